// Runs the `sh` and `js` blocks of each page, in order. A `bash` block installs something or needs another program.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, dirname, join, resolve } from 'node:path';
import { expect, test } from 'vitest';
import { BIN, ENV, folderWith } from '../support.js';

const PAGES = [
  'README.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const blocksOf = (page, language) =>
  [...readFileSync(page, 'utf8').matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms'))]
    .map(([, code]) => code)
    .join('\n');
const RUNNERS = { sh: ['bash', '-e', '-o', 'pipefail', 'example.sh'], js: [process.execPath, 'example.mjs'] };
const examples = PAGES.flatMap((page) =>
  Object.keys(RUNNERS).map((language) => [page, language, blocksOf(page, language)]),
).filter(([, , code]) => code !== '');

test.each(examples)('%s: its %s examples run', (_, language, code) => {
  const [command, ...args] = RUNNERS[language];
  const cwd = folderWith({ [args.at(-1)]: code, 'path/rheo': `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n` });
  chmodSync(join(cwd, 'path/rheo'), 0o755);
  cpSync('fixtures', join(cwd, 'fixtures'), { recursive: true });
  mkdirSync(join(cwd, 'node_modules'));
  symlinkSync(resolve('.'), join(cwd, 'node_modules/rheo-cli'));
  const { status, stdout, stderr } = spawnSync(command, args, {
    cwd,
    encoding: 'utf8',
    env: { ...ENV, PATH: join(cwd, 'path') + delimiter + ENV.PATH },
  });
  expect(status, stderr).toBe(0);
  expect(stdout).not.toMatch(/^$|NaN|undefined/);
});

test.each(PAGES)('the links of %s lead to files', (page) => {
  const targets = [...readFileSync(page, 'utf8').matchAll(/\]\(([\w./-]+)(?:#[\w-]+)?\)/g)].map(([, target]) => target);
  expect(targets.filter((target) => !existsSync(join(dirname(page), target)))).toEqual([]);
});

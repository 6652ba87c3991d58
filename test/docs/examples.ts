// Runs a page's blocks of one language, in order. A `bash` block installs something or needs another program.
import { spawnSync } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { expect } from 'vitest';
import { BIN, ENV, folderWith } from '../support.js';

export const MANUAL = [
  'README.md',
  'CONTRIBUTING.md',
  ...readdirSync('docs')
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];

/** generated.test.ts runs the `sh` blocks of these pages, because it keeps what they print and draw. */
export const RECIPES = 'docs/recipes.md';
export const TUTORIAL = 'docs/tutorial.md';

export const RUNNERS = {
  sh: ['bash', '-e', '-o', 'pipefail', 'example.sh'],
  js: [process.execPath, 'example.mjs'],
  python: ['python3', 'example.py'],
  r: ['Rscript', 'example.R'],
};

export const blocksOf = (page, language) =>
  [...readFileSync(page, 'utf8').matchAll(new RegExp(`^\`\`\`${language}\\n(.*?)^\`\`\``, 'gms'))]
    .map(([, code]) => code)
    .join('\n');

/** Expects the code to succeed in a new folder with the fixtures, and returns that folder and what was printed. */
export function runCode(code, language) {
  const [command, ...args] = RUNNERS[language];
  const cwd = folderWith({
    [args.at(-1)]: code,
    'path/rheo': `#!/bin/sh\nexec "${process.execPath}" "${BIN}" "$@"\n`,
  });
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
  return { cwd, stdout, stderr };
}

export const runExamples = (page, language) => runCode(blocksOf(page, language), language);

import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { COMMANDS } from '../../src/cli/commands/index.js';
import { blocksOf } from '../docs/examples.js';
import { folderWith, rheo } from '../support.js';

const flagsOf = ({ groups }) => groups.flatMap(({ flags }) => Object.values(flags));
const linesOf = (text) => text.trimEnd().split('\n');
const tooWide = (lines) => lines.filter((line) => line.length > 80);

test.each(COMMANDS)('$name -h has a dozen flags at most, in 80 columns, and examples from the manual', ({ name }) => {
  const { status, stdout, stderr } = rheo([name, '-h']);
  const lines = linesOf(stdout);
  expect([status, stderr, tooWide(lines)]).toEqual([0, '', []]);
  expect(lines.filter((line) => line.startsWith('  -')).length).toBeLessThanOrEqual(12);
  expect(lines.at(-1)).toContain(`rheo ${name} --help`);

  const examples = stdout.replace(/\|\n +/g, '| ').match(/(?<=^ {2})rheo .+/gm);
  expect([2, 3]).toContain(examples.length);
  // docs/examples.test.ts runs these blocks.
  expect(linesOf(blocksOf('docs/commands.md', 'sh'))).toEqual(expect.arrayContaining(examples));
});

test('a flag is marked only for the short help of commands that take it', () => {
  for (const { syntax, brief, briefIn = [] } of COMMANDS.flatMap(flagsOf)) {
    const takers = COMMANDS.filter((command) => flagsOf(command).some((flag) => brief && flag.syntax === syntax));
    expect(
      takers.map(({ name }) => name),
      syntax,
    ).toEqual(expect.arrayContaining(briefIn));
  }
});

test.each([[['fit', '--help']], [['help', 'fit']], [['fit', '-h', '--help']], [['fit', '--formula', '-h', '--help']]])(
  '%j shows every flag and example',
  (args) => {
    const fit = COMMANDS.find(({ name }) => name === 'fit');
    const { status, stdout } = rheo(args);
    const wanted = [...flagsOf(fit).map(({ syntax }) => syntax), ...fit.examples];
    expect([status, wanted.filter((text) => !stdout.includes(text))]).toEqual([0, []]);
  },
);

test('-h may end a command that is half typed', () => {
  expect(rheo(['fit', 'a.csv', '-m', 'maxwell', '-h']).stdout).toBe(rheo(['fit', '-h']).stdout);
});

test('rheo -h names every command, a first step, and a tutorial that is found from any folder', () => {
  const { status, stdout } = rheo(['-h'], { cwd: folderWith() });
  const [tutorial] = stdout.match(/\S.*tutorial\.md/);
  expect([status, existsSync(tutorial), tooWide(linesOf(stdout.replace(tutorial, '')))]).toEqual([0, true, []]);
  expect(COMMANDS.filter(({ name }) => !stdout.includes(`\n  ${name} `))).toEqual([]);
  expect(stdout).toContain('rheo compare FILE');
});

test('rheo alone shows the same, as bad usage', () => {
  expect(rheo([])).toMatchObject({ status: 2, stdout: '', stderr: rheo(['-h']).stdout });
});

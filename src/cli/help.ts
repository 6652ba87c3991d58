import { resolve } from 'node:path';
import { Help, type Command as Parser } from 'commander';
import { wrap } from '../output/tables/terminal-text.js';
import type { CommandInfo } from './command.js';
import { COMMANDS } from './commands/index.js';

/** The two lengths of help: -h fits one small screen, and --help has every flag. */

const SHORT_WIDTH = 80;
const SHORT_EXAMPLES = 3;
const INDENT = '  ';
const FIRST_EXAMPLES = ['rheo compare fixtures/gel.csv', 'rheo fit fixtures/gel.csv -m fractional_maxwell'];

const section = (title: string, lines: readonly string[]): string =>
  [title, ...lines.map((line) => INDENT + line)].join('\n');

function aligned(rows: readonly (readonly [term: string, text: string])[]): string[] {
  const width = Math.max(...rows.map(([term]) => term.length));
  return rows.map(([term, text]) => term.padEnd(width) + INDENT + text);
}

/** A shell reads on after a pipe at the end of a line, so the example can still be pasted. */
const folded = (example: string): string[] =>
  INDENT.length + example.length <= SHORT_WIDTH ? [example] : example.replaceAll(' | ', ` |\n${INDENT}`).split('\n');

function commandHelp({ name, argument, description, groups, examples }: CommandInfo): string[] {
  const flags = groups
    .flatMap((group) => Object.values(group.flags))
    .flatMap(({ syntax, brief, briefIn }) =>
      brief && (briefIn?.includes(name) ?? true) ? [[syntax, brief] as const] : [],
    );
  return [
    `Usage: rheo ${name} ${argument[0]}${flags.length > 0 ? ' [flags]' : ''}`,
    wrap(description, SHORT_WIDTH).join('\n'),
    aligned([argument, ...flags])
      .map((line) => INDENT + line)
      .join('\n'),
    section('Examples, to run in rheo’s folder:', examples.slice(0, SHORT_EXAMPLES).flatMap(folded)),
    `For every flag: rheo ${name} --help`,
  ];
}

function programHelp(description: string, folder: string): string[] {
  return [
    'Usage: rheo <command> [flags]',
    description,
    section('Commands:', aligned(COMMANDS.map(({ name, brief }) => [name, brief]))),
    section('New to rheo? Start with a file as your rheometer wrote it:', ['rheo inspect FILE', 'rheo compare FILE']),
    section('Or take the tutorial, in ten minutes:', [resolve(folder, 'docs', 'tutorial.md')]),
    'rheo COMMAND -h shows the usual flags, and rheo COMMAND --help all of them.',
  ];
}

/** Commander has taken the flags' values out of `args`, so the -h of `--formula -h` is not among them. */
function wantsShortHelp({ args, parent }: Parser): boolean {
  if (!parent && args.length === 0) return true;
  return args.includes('-h') && !args.includes('--help');
}

/** The help of the program or of one command. `folder` is where rheo is installed. */
export function helpText(parser: Parser, helper: Help, folder: string): string {
  const command = COMMANDS.find(({ name }) => name === parser.name());
  if (wantsShortHelp(parser))
    return `${(command ? commandHelp(command) : programHelp(parser.description(), folder)).join('\n\n')}\n`;
  const full = Help.prototype.formatHelp.call(helper, parser, helper);
  return `${full}\n${section('Examples:', command?.examples ?? FIRST_EXAMPLES)}\n`;
}

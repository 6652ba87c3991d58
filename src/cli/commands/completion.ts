import { oneOf } from '../../base/errors.js';
import type { Command, CommandInfo, SimpleCommand } from '../command.js';
import { type CommandOutline, type FlagOutline, SCRIPTS } from '../completion-scripts.js';
import { print } from '../console.js';
import { modelsAndFamilies } from '../flags/fitting.js';
import type { Flag } from '../flags/flag.js';
import { TRANSFORM } from '../flags/reading.js';
import { testNames } from './registries.js';

const SHELLS = Object.keys(SCRIPTS);

function flagOutline({ syntax, help, choices }: Flag): FlagOutline {
  const [, short, long, placeholder] = /^(?:(-\w), )?(\S+)(?: <(.+)>)?/.exec(syntax) as string[];
  if (!placeholder) return { long, short, help };
  const value = {
    isPath: /^(file|folder|\w+\.json)$/.test(placeholder),
    words: choices?.() ?? [],
    isList: placeholder === 'a,b',
  };
  return { long, short, help, value };
}

function outlinesOf(commands: readonly CommandInfo[]): CommandOutline[] {
  // The other commands take files.
  const argumentChoices: Record<string, readonly string[] | undefined> = {
    models: modelsAndFamilies(),
    transforms: TRANSFORM.transform.choices?.(),
    findings: testNames(),
    completion: SHELLS,
  };
  const outlines = commands.map(({ name, description, groups }) => ({
    name,
    help: description,
    flags: [
      ...groups.flatMap(({ flags }) => Object.values(flags)).map(flagOutline),
      { long: '--help', short: '-h', help: 'show the flags and examples' },
    ],
    argument: { isPath: !argumentChoices[name], words: argumentChoices[name] ?? [] },
  }));
  const names = commands.map(({ name }) => name);
  return [
    ...outlines,
    {
      name: 'help',
      help: 'Show a command’s flags and examples.',
      flags: [],
      argument: { isPath: false, words: names },
    },
  ];
}

export function completionScript(shell: string, commands: readonly CommandInfo[]): string {
  return SCRIPTS[oneOf('the shell', shell, SHELLS)](outlinesOf(commands));
}

/** `commands` is a function because their list holds this command too. */
export function completionCommand(commands: () => readonly Command[]): SimpleCommand {
  return {
    name: 'completion',
    argument: ['<shell>', SHELLS.join(', ')],
    brief: 'set up a shell’s completion',
    description: 'Print a script that lets a shell complete rheo’s words.',
    groups: [],
    examples: ['rheo completion bash > rheo.bash', 'rheo completion fish > rheo.fish'],
    run(inputs) {
      // The parser hands over a lone argument without a list around it.
      const [shell] = [inputs].flat();
      print(completionScript(shell, commands()));
      return 0;
    },
  };
}

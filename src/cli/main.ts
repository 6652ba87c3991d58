import { CommanderError, Option, Command as Parser } from 'commander';
import { isRheoError, messageOf } from '../base/errors.js';
import { VERSION } from '../base/version.js';
import { runBatch } from './batch.js';
import type { BatchCommand, Command } from './command.js';
import { COMMANDS } from './commands/index.js';
import { applyConfig } from './config.js';
import { clearProgress, print, printRaw, report, setUpConsole } from './console.js';
import type { Flags } from './flags.js';
import type { Host } from './host.js';
import type { Outcome } from './outcome.js';
import { loadPlugins } from './plugins.js';
import type { Task } from './pool.js';
import { createWorker, type Worker } from './worker.js';

const examplesText = (examples: readonly string[]): string =>
  `\nExamples:\n${examples.map((line) => `  ${line}`).join('\n')}`;

function declare(
  program: Parser,
  { name, description, argument, groups, examples }: Command,
  withFlags: boolean,
): Parser {
  const parser = program
    .command(name)
    .description(description)
    .argument(...argument)
    .addHelpText('after', examplesText(examples));
  for (const { title, flags } of withFlags ? groups : []) {
    for (const [syntax, help, many] of flags) {
      const option = new Option(syntax, help).helpGroup(`${title}:`);
      parser.addOption(many ? option.argParser((text: string, earlier: string[] = []) => [...earlier, text]) : option);
    }
  }
  return parser;
}

async function dispatch(args: readonly string[], host: Host): Promise<number> {
  const program = new Parser('rheo')
    .description('Fit rheology models to the files that rheometers write.')
    .version(VERSION)
    .exitOverride()
    .configureOutput({ writeOut: print, writeErr: printRaw })
    .configureHelp({ helpWidth: 100 })
    .showHelpAfterError('Add --help for the commands, flags and examples.')
    .addHelpText(
      'after',
      examplesText(['rheo compare fixtures/gel.csv', 'rheo fit fixtures/gel.csv -m fractional_maxwell']),
    );
  let status = 0;
  for (const command of COMMANDS) {
    // Declaring every command's flags takes longer than a small fit. Only a settings file needs them all.
    const parser = declare(
      program,
      command,
      args.some((arg) => arg === command.name || arg.startsWith('--config')),
    );
    parser.action(async (inputs: string[]) => {
      if (parser.opts().config !== undefined) applyConfig(parser, parser.opts().config);
      const flags: Flags = parser.opts();
      await loadPlugins(flags.plugin ?? [], host);
      status = await ('run' in command
        ? command.run(inputs, flags, args)
        : runBatch(command, inputs, flags, args, host));
    });
  }
  await program.parseAsync(args, { from: 'user' });
  return status;
}

/** Runs the command line, and returns the exit status. */
export async function main(args: readonly string[], host: Host): Promise<number> {
  try {
    await setUpConsole();
    return await dispatch(args, host);
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : 2;
    report([
      {
        level: 'error',
        text: isRheoError(error)
          ? error.message
          : `an unexpected fault in rheo or a plugin: ${messageOf(error)}. Please report it, with this command.`,
      },
    ]);
    return 2;
  } finally {
    clearProgress();
  }
}

let worker: Promise<Worker> | undefined;

/** What a worker thread does with a chunk of files. */
export async function work({ command, flags, layout, paths }: Task, host: Host): Promise<Outcome[]> {
  worker ??= loadPlugins(flags.plugin ?? [], host).then(() =>
    createWorker(COMMANDS.find(({ name }) => name === command) as BatchCommand, flags, layout),
  );
  const ready = await worker;
  return paths.flatMap((path) => ready([path]));
}

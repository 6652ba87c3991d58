import { CommanderError, Option, Command as Parser } from 'commander';
import { isRheoError, messageOf, refuseOption } from '../base/errors.js';
import { VERSION } from '../base/version.js';
import { withMemberCurves } from './batch/grouping.js';
import { help } from './batch/helper.js';
import type { Task } from './batch/lane.js';
import type { Outcome } from './batch/outcome.js';
import { runBatch } from './batch/run.js';
import { createWorker, type Worker } from './batch/worker.js';
import type { BatchCommand, Command } from './command.js';
import { COMMANDS } from './commands/index.js';
import { clearProgress, print, printRaw, report, setUpConsole } from './console.js';
import { applyConfig } from './flags/config.js';
import type { Flags } from './flags/declarations.js';
import { helpText } from './help.js';
import type { Host } from './host.js';
import { loadPlugins } from './plugins.js';

function declare(program: Parser, { name, description, argument, groups }: Command, withFlags: boolean): Parser {
  const parser = program
    .command(name)
    .description(description)
    .argument(...argument);
  parser.version(VERSION).options[0].hideHelp();
  for (const { title, flags } of withFlags ? groups : []) {
    for (const { syntax, help, repeats } of Object.values(flags)) {
      const option = new Option(syntax, help).helpGroup(`${title}:`);
      parser.addOption(
        repeats ? option.argParser((text: string, earlier: string[] = []) => [...earlier, text]) : option,
      );
    }
  }
  return parser;
}

/** A value may start with a dash. But in -o --json the value was forgotten, and a file named --json is not what was meant. */
function refuseForgottenValues(parser: Parser, args: readonly string[]): void {
  const options = parser.options.filter(({ hidden }) => !hidden);
  for (const [i, arg] of args.entries()) {
    if (arg === '--') return;
    const taker = options.find(({ long, short, required }) => required && (arg === long || arg === short));
    const next = args[i + 1];
    if (taker && options.some(({ long }) => long === next))
      refuseOption(`${arg} needs a value, but ${next} follows. If that is the value, write ${taker.long}=${next}.`);
  }
}

/** In --group a.csv, the flag takes the input for its pattern. */
function explainMissingInput(parser: Parser): void {
  const outputError = (text: string, write: (text: string) => void): void => {
    const { group } = parser.opts();
    write(text);
    if (typeof group === 'string' && text.includes('missing required argument'))
      write(`--group took "${group}" as its pattern. If that is an input, put --group after it.\n`);
  };
  parser.configureOutput({ outputError });
}

async function dispatch(args: readonly string[], host: Host): Promise<number> {
  const program = new Parser('rheo')
    .description('Fit rheology models to the files that rheometers write.')
    .version(VERSION)
    // Otherwise the program's own -V is also found in a command's values, as in --formula '-V*x+b'.
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ writeOut: print, writeErr: printRaw })
    .helpOption('-h, --help', '-h shows a short help, and --help this one')
    .configureHelp({ helpWidth: 100, formatHelp: (parser, helper) => helpText(parser, helper, host.folder) })
    .showHelpAfterError('Add -h for a short help with examples, or --help for all of it.');
  let status = 0;
  // Declaring every command and its flags takes longer than a small fit. Only a settings file needs them all.
  const hasSettings = args.some((arg) => arg.startsWith('--config'));
  const chosen = COMMANDS.find(({ name }) => name === args[0]);
  for (const command of chosen && !hasSettings ? [chosen] : COMMANDS) {
    const parser = declare(program, command, hasSettings || args.includes(command.name));
    explainMissingInput(parser);
    parser.action(async (inputs: string[]) => {
      refuseForgottenValues(parser, args);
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

/** What a worker thread does with a task. Help with another thread's input gives no outcomes. */
export async function work(task: Task, host: Host): Promise<Outcome[]> {
  if ('invitation' in task) {
    help(task.invitation);
    return [];
  }
  const { command, flags, layout, paths } = task;
  worker ??= loadPlugins(flags.plugin ?? [], host).then(() =>
    createWorker(withMemberCurves(COMMANDS.find(({ name }) => name === command) as BatchCommand), flags, layout),
  );
  const ready = await worker;
  return ready.each(paths);
}

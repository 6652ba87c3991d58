import { mkdirSync } from 'node:fs';
import { type RheoError, refuseOption, wholeNumber } from '../../base/errors.js';
import { writeFault } from '../../output/atomic-write.js';
import { pipeline } from '../../transforms/pipeline.js';
import type { BatchCommand } from '../command.js';
import { progressBar } from '../console.js';
import { failIfCutShort } from '../early-exit.js';
import type { Flags } from '../flags/declarations.js';
import { given, numberIn } from '../flags/parse-values.js';
import type { Host } from '../host.js';
import { usualJobs } from './crew.js';
import { checkDrawsFlag } from './draws-file.js';
import { checkGrouping, Grouping, tryGroupPattern, withMemberCurves } from './grouping.js';
import { listInputs, protectInputs, shardOf } from './inputs.js';
import { needsIsolation } from './isolation.js';
import { runOneInput } from './one-input.js';
import { failedOutcome, layoutOf, type Outcome } from './outcome.js';
import { runAll } from './pool.js';
import { MOST_FIGURES, Sink } from './sink.js';
import { createWorker, failureOf } from './worker.js';

/** From this many files on, the compiler is held back. */
const LARGE_BATCH = 200;
/** By the time that this many are done, the workers have loaded. */
const FIRST_FILES = 30;

function checkFlags(flags: Flags, together: boolean, files: number): void {
  if (flags.resume && flags.outDir === undefined)
    refuseOption('--resume needs --out-dir, where finished results are kept.');
  if (flags.shard !== undefined && together)
    refuseOption('--shard cannot split inputs that are treated together. Leave it out.');
  if (
    flags.plot &&
    flags.plot !== '-' &&
    flags.outDir === undefined &&
    !together &&
    !flags.group &&
    files > MOST_FIGURES
  )
    refuseOption(`one image cannot hold ${files} plots. Add --out-dir for one each.`);
}

function makeFolder(path: string): void {
  try {
    mkdirSync(path, { recursive: true });
  } catch (error) {
    throw writeFault(path, error);
  }
}

export async function runBatch(
  command: BatchCommand,
  inputs: string[],
  flags: Flags,
  args: readonly string[],
  host: Host,
): Promise<number> {
  const jobs = given('--jobs', flags.jobs, (flag, text) => wholeNumber(flag, numberIn(flag, text), 1, 256));
  checkGrouping(flags);
  const grouped = flags.group !== undefined;
  const together = flags.joint === true || pipeline(flags.transform ?? []).combines;
  const { paths: all, expanded } = listInputs(inputs, flags);
  checkFlags(flags, together, all.length);
  tryGroupPattern(flags, all);
  checkDrawsFlag(flags, together ? 1 : all.length);
  protectInputs(all, flags);
  const isBatch = grouped || (!together && (expanded || all.length > 1));
  const layout = { ...layoutOf(flags, isBatch, command.writesData), searched: expanded };
  const worker = await createWorker(withMemberCurves(command), flags, layout);
  const paths = flags.shard === undefined ? all : shardOf(all, flags.shard);
  if (flags.outDir !== undefined) makeFolder(flags.outDir);
  const sink = new Sink(flags, layout, args, all);
  const grouping = grouped ? new Grouping(flags, layout) : undefined;
  const add = (outcomes: Outcome[]): void => sink.add(grouping?.take(outcomes) ?? outcomes);
  const progress = progressBar();
  const isolated = !together && needsIsolation(paths, flags);
  const consume = (outcomes: Outcome[], done: number): boolean => {
    add(outcomes);
    if (paths.length >= LARGE_BATCH && done >= FIRST_FILES) host.tuneCompiler('batch');
    if (paths.length > 1) progress?.(done, paths.length);
    return !sink.abandoned;
  };
  return failIfCutShort('the run stopped before every input was done', async () => {
    if (together || (paths.length === 1 && !isolated))
      add(runOneInput({ host, command, flags, layout, jobs, progress }, (onStep) => worker(paths, onStep)));
    else {
      const setup = { command: command.name, flags, layout };
      const fail = (error: RheoError, path: string): Outcome =>
        failedOutcome(failureOf(error, path, path), layout, flags, command.writesData);
      const cores = jobs ?? usualJobs();
      await runAll({ host, setup, paths, worker, jobs: cores, eager: jobs !== undefined, isolated, fail, consume });
    }
    if (grouping) sink.add(await grouping.outcomes());
    return sink.finish();
  });
}

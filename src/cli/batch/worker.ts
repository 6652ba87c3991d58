import { existsSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Progress } from '../../analysis/record/fields.js';
import { attempt, isRheoError, messageOf, RheoError } from '../../base/errors.js';
import { sha256 } from '../../base/hash.js';
import { once } from '../../base/lazy.js';
import { BUILD } from '../../base/version.js';
import { writeAtomically } from '../../output/atomic-write.js';
import { imageFormatOf, renderImage } from '../../output/plots/render/image.js';
import { CSV_START } from '../../output/tables/summary.js';
import { readBytes } from '../../readers/grid/bytes.js';
import { parseDatasets } from '../../readers/read.js';
import { pipeline } from '../../transforms/pipeline.js';
import { type BatchCommand, type Failure, type Job, type Result, warningsOf } from '../command.js';
import { styleFor } from '../console.js';
import type { Flags } from '../flags/declarations.js';
import { unusedFlags } from '../flags/flag.js';
import { readOptions } from '../flags/library-options.js';
import { BATCH, CHECKS, GROUP, OUTPUT } from '../flags/results.js';
import { notesOfCuts } from '../results/of-datasets.js';
import { ahead } from './ahead.js';
import { type Drawings, drawingsOf } from './drawings.js';
import { filesInFlags, readInput, STDIN } from './inputs.js';
import { failedOutcome, type Layout, type Outcome, outcomeOf, skippedOutcome } from './outcome.js';
import { resultName, SUPERSEDED } from './result-names.js';
import { makeStamp, stampIn } from './stamps.js';

/** The work on one input, from its bytes to its outcomes. The main thread and the workers run the same code. */

export interface Worker {
  /** Treats the files together, as one input. */
  (paths: readonly string[], progress?: Progress): Outcome[];
  /** Treats each file by itself. */
  each(paths: readonly string[]): Outcome[];
}

/** No more files are read ahead once this many bytes wait for their turn, so large ones are held one at a time. */
const READ_AHEAD = 1 << 18;

const withDatasets = (job: Job): Job => ({ ...job, datasets: ahead(job.datasets) });

/** Anything but our own errors is a bug here or in a plugin. It still must not stop the other files. */
export function failureOf(error: unknown, label: string, source: string, dataset?: string): Failure {
  const fault = isRheoError(error)
    ? error
    : new RheoError(
        'internal_error',
        `${label}: an unexpected fault in rheo or a plugin: ${messageOf(error)}. Please report it, with this file.`,
      );
  return { label, source, dataset, error: { code: fault.code, message: fault.message } };
}

/** A digest of everything besides the data that decides a result. */
function settingsDigest(command: string, flags: Flags): string {
  const idle = ['configured', ...Object.keys({ ...BATCH.flags, ...CHECKS.flags, ...OUTPUT.flags, ...GROUP })];
  // A plot that --resume keeps must be the one that was asked for.
  const deciding = Object.entries(flags)
    .filter(([name]) => !idle.includes(name) || ['view', 'figure'].includes(name))
    .sort(([a], [b]) => (a < b ? -1 : 1));
  // The settings file has already gone into the flags.
  const files = filesInFlags({ ...flags, config: undefined });
  return sha256(BUILD, command, JSON.stringify(deciding), ...files.map(readBytes));
}

const isSummary = (content: Uint8Array): boolean =>
  String.fromCharCode(...content.subarray(0, CSV_START.length)) === CSV_START;

const textAt = (path: string): string => (existsSync(path) ? readFileSync(path, 'utf8') : '');

/** The whole result with this stamp, from the folder or from among those that a later run set aside. */
function savedResult(folder: string, name: string, stamp: string): string | undefined {
  for (const path of [join(folder, name), join(folder, SUPERSEDED, name)]) {
    const text = textAt(path);
    if (text.includes(stamp) && text.endsWith('}\n')) return text;
  }
  return undefined;
}

const hashesOf = (inputs: Job['inputs']): string[] => inputs.map(({ content }) => sha256(content));

/** The plot goes first: a result on disk then means that its plot is of the same data. */
function store(result: Result, flags: Flags): Drawings | undefined {
  const { file } = result;
  const { plot } = flags;
  if (!file) return undefined;
  const present = file.kept ? textAt(file.path) : '';
  let drawings: Drawings | undefined;
  if (plot && plot !== '-') {
    const path = file.path.replace(/\w+$/, imageFormatOf(plot));
    const isDue = stampIn(present) !== stampIn(file.content) || !existsSync(path);
    if (isDue || flags.view) drawings = drawingsOf(result, flags);
    const image = isDue && attempt(() => renderImage(drawings?.own ?? [], imageFormatOf(plot)));
    if (isRheoError(image)) {
      // The result is worth keeping without its plot, but an earlier plot must not pass for its own.
      rmSync(path, { force: true });
      result.messages.push(...warningsOf(result.label, [{ message: `its plot was not drawn: ${image.message}` }]));
    } else if (image) writeAtomically(path, image);
  }
  if (present !== file.content) writeAtomically(file.path, file.content);
  return drawings;
}

export async function createWorker(command: BatchCommand, flags: Flags, layout: Layout): Promise<Worker> {
  const work = command.prepare(flags);
  const reading = readOptions(flags);
  const transforms = pipeline(flags.transform ?? []);
  const style = await styleFor(layout.colour);
  const settings = once(() => settingsDigest(command.name, flags));
  const detailed = layout.printed === 'details' || flags.report !== undefined;
  // Every input is asked about its flags, so those that were not given are left out once.
  const watched = command.groups.map((group) => ({
    ...group,
    flags: Object.fromEntries(Object.entries(group.flags).filter(([name]) => name in flags)),
  }));

  const jobOf = (paths: readonly string[], progress: Progress | undefined): Job => {
    const inputs = paths.map(readInput);
    const sources = inputs.map(({ source }) => source);
    const stamp = once(() => makeStamp(settings(), hashesOf(inputs), sources));
    const asRead = once(() => inputs.flatMap(({ source, content }) => parseDatasets(content, { source, ...reading })));
    return {
      inputs,
      progress,
      batch: layout.batch,
      asRead,
      datasets: () => transforms.apply(asRead()),
      unusedFlags: (done) => unusedFlags(watched, flags, { ...done, searched: layout.searched, detailed }),
      slot(suffix) {
        if (flags.outDir === undefined) return undefined;
        const name = resultName(paths, suffix);
        const saved = flags.resume ? savedResult(flags.outDir, name, stamp()) : undefined;
        return { path: join(flags.outDir, name), stamp: stamp(), saved };
      },
    };
  };

  const outcomesOf = (paths: readonly string[], start: () => Job): Outcome[] => {
    let inputs: Job['inputs'] | undefined;
    const inputHashes = once(() => (inputs && flags.outDir !== undefined ? hashesOf(inputs) : undefined));
    const failed = (failure: Failure): Outcome => ({
      ...failedOutcome(failure, layout, flags, command.writesData),
      inputHashes: inputHashes(),
    });
    try {
      const job = start();
      inputs = job.inputs;
      if (layout.batch && isSummary(job.inputs[0].content))
        return [skippedOutcome(paths[0], 'passed over, since it is a summary that rheo wrote.')];
      return work(job).map((result, i) => {
        if ('error' in result) return failed(result);
        if (i === 0 && flags.trim && !result.file?.kept && (flags.transform || command.writesData))
          result.messages.unshift(...notesOfCuts(job.asRead()));
        return outcomeOf(result, layout, flags, style, store(result, flags));
      });
    } catch (error) {
      const source = paths.map((path) => (path === STDIN ? 'stdin' : path)).join(' + ');
      return [{ ...failed(failureOf(error, source, source)), failedInput: paths[0] }];
    }
  };

  /** The jobs of the first few files, with their bytes read. */
  const firstJobs = (paths: readonly string[]): (() => Job)[] => {
    const jobs: (() => Job)[] = [];
    let bytes = 0;
    const read = (path: string): Job => {
      const job = jobOf([path], undefined);
      bytes += job.inputs[0].content.length;
      return job;
    };
    for (const path of paths) {
      jobs.push(ahead(() => read(path)));
      if (bytes > READ_AHEAD) break;
    }
    return jobs;
  };

  // One stage is done for many files before the next begins. All stages together overflow the processor's caches, so
  // that file after file takes a third longer.
  const each = (paths: readonly string[]): Outcome[] => {
    const outcomes: Outcome[] = [];
    for (let done = 0; done < paths.length; ) {
      const jobs = firstJobs(paths.slice(done));
      // A result that --resume keeps may need no datasets.
      const ready = flags.resume ? jobs : jobs.map((job) => ahead(() => withDatasets(job())));
      for (const job of ready) outcomes.push(...outcomesOf([paths[done++]], job));
    }
    return outcomes;
  };

  const together = (paths: readonly string[], progress?: Progress): Outcome[] =>
    outcomesOf(paths, () => jobOf(paths, progress));
  return Object.assign(together, { each });
}

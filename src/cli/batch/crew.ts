import type * as Os from 'node:os';
import { spareDescriptors } from '../../base/descriptors.js';
import { RheoError } from '../../base/errors.js';
import { load } from '../../base/lazy.js';
import type { Host } from '../host.js';
import { Lane, type Loss, OUT_OF_MEMORY, type Setup, startProcess, startThread } from './lane.js';
import type { Outcome } from './outcome.js';
import type { Worker } from './worker.js';

/** The workers of a batch, and what becomes of the files of one that dies. */

export interface Assignment {
  host: Host;
  setup: Setup;
  paths: string[];
  /** Does files on the main thread. */
  worker: Worker;
  /** Files go to processes, and the main thread only gathers their outcomes. */
  isolated: boolean;
  fail(error: RheoError, path: string): Outcome;
}

/** A thread takes about this many milliseconds to start and warm up, so less work than that is not worth one. */
export const THREAD_COST = 400;

export const usualJobs = (): number => load<typeof Os>('node:os').availableParallelism();

/** Enough for a thread's event loop, its input and output, and the thread and process that read its workbooks. */
const DESCRIPTORS_PER_WORKER = 16;

/** Workers that took the last descriptors would leave none for the files, so the spare ones are counted first. */
export function affordableWorkers(wanted: number): number {
  const spare = spareDescriptors((wanted + 1) * DESCRIPTORS_PER_WORKER);
  // One share is the main thread's.
  return Math.max(0, Math.floor(spare / DESCRIPTORS_PER_WORKER) - 1);
}

function errorOf({ reason }: Loss, path: string): RheoError {
  if (reason === OUT_OF_MEMORY)
    return new RheoError(
      'too_large',
      `${path}: the memory ran out on this file. Split it, or allow more, as with NODE_OPTIONS=--max-old-space-size=8192.`,
    );
  return new RheoError(
    'internal_error',
    `${path}: the worker stopped on this file (${reason}). Check that no plugin exits, and that the machine has memory to spare.`,
  );
}

export class Crew {
  private readonly lanes: Lane[];
  /** It redoes lost files, one at a time. */
  private readonly reserve: Lane;
  private lastRetry: Promise<unknown> = Promise.resolve();
  private closed = false;

  constructor(
    private readonly assignment: Assignment,
    wanted: number,
  ) {
    const { host, setup, isolated } = assignment;
    const starter = isolated ? startProcess : startThread;
    // A process has descriptors of its own, so one is always worth a try.
    const size = Math.max(isolated ? 1 : 0, affordableWorkers(wanted));
    this.lanes = Array.from({ length: size }, () => new Lane(starter, host.worker, setup));
    this.reserve = new Lane(startProcess, host.worker, setup);
  }

  /** Whether any worker is running, or may yet start. */
  get usable(): boolean {
    return this.lanes.some((lane) => lane.usable);
  }

  /** The least busy worker, if it has fewer than `depth` tasks. */
  freeLane(depth: number): Lane | undefined {
    return this.lanes.filter((lane) => lane.usable && lane.load < depth).sort((a, b) => a.load - b.load)[0];
  }

  /** Every path gets its outcomes, or an error of its own. */
  async run(lane: Lane, paths: string[]): Promise<Outcome[]> {
    const answer = await lane.run({ paths });
    if (Array.isArray(answer)) return answer;
    const culpritIsKnown = this.assignment.isolated && answer.begun && paths.length === 1;
    if (culpritIsKnown) return [this.failure(answer, paths[0])];
    return (await Promise.all(paths.map((path) => this.queueRetry(path)))).flat();
  }

  close(): void {
    this.closed = true;
    for (const lane of [...this.lanes, this.reserve]) lane.close();
  }

  private failure(loss: Loss, path: string): Outcome {
    return this.assignment.fail(errorOf(loss, path), path);
  }

  private queueRetry(path: string): Promise<Outcome[]> {
    const retry = this.lastRetry.then(() => this.retry(path));
    this.lastRetry = retry;
    return retry;
  }

  /** What killed one worker may kill the next, so the main thread steps in only where no process can start. */
  private async retry(path: string): Promise<Outcome[]> {
    if (this.closed) return [];
    const answer = await this.reserve.run({ paths: [path] });
    if (Array.isArray(answer)) return answer;
    return answer.begun ? [this.failure(answer, path)] : this.assignment.worker([path]);
  }
}

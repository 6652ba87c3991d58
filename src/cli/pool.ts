import { createRequire } from 'node:module';
import { pathToFileURL } from 'node:url';
import type { Tinypool } from 'tinypool';
import { clamp } from '../math/arrays.js';
import type { Flags } from './flags.js';
import type { Host } from './host.js';
import type { Layout, Outcome } from './outcome.js';
import type { Worker } from './worker.js';

/** Spreads files over threads, and hands on their outcomes in order. The main thread works too. */

export interface Task {
  command: string;
  flags: Flags;
  layout: Layout;
  paths: string[];
}

export interface Plan {
  host: Host;
  task: Task;
  worker: Worker;
  threads: number;
  /** Starts the threads at once, where they would otherwise wait until the job proves large. */
  eager: boolean;
  /** Returns false to stop. */
  consume(outcomes: Outcome[], done: number): boolean;
}

/** A thread takes about this many milliseconds to start and warm up, so less work than that is not worth one. */
const THREAD_COST = 400;
/** Files go out in chunks of about this many milliseconds. */
const CHUNK_TIME = 20;

async function startPool({ host, threads }: Plan): Promise<Tinypool> {
  const library = await host.importModule(pathToFileURL(createRequire(host.worker).resolve('tinypool')).href);
  // A small young generation keeps memory flat, and costs no time, since a fit's garbage is short-lived.
  const resourceLimits = { maxYoungGenerationSizeMb: 16 };
  return new (library.Tinypool as typeof Tinypool)({
    filename: pathToFileURL(host.worker).href,
    minThreads: threads - 1,
    maxThreads: threads - 1,
    concurrentTasksPerWorker: 3,
    resourceLimits,
  });
}

const turn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

export async function runAll(plan: Plan): Promise<void> {
  const { task, worker, threads, consume } = plan;
  const { paths } = task;
  const queue: { end: number; outcomes?: Outcome[]; settled?: Promise<void> }[] = [];
  let [next, away, perFile, going] = [0, 0, CHUNK_TIME, true];
  let pool: Tinypool | undefined;
  const take = (): string[] => {
    const size = clamp(Math.floor(Math.min(CHUNK_TIME / perFile, (paths.length - next) / (4 * threads))), 1, 64);
    next += size;
    return paths.slice(next - size, next);
  };
  const send = (to: Tinypool): void => {
    const chunk = take();
    const entry: (typeof queue)[number] = { end: next };
    away++;
    // If a thread dies, the main thread does its share.
    entry.settled = to
      .run({ ...task, paths: chunk })
      .catch(() => chunk.flatMap((path) => worker([path])))
      .then((outcomes) => {
        entry.outcomes = outcomes;
        away--;
      });
    queue.push(entry);
  };
  try {
    while (going && (next < paths.length || queue.length > 0)) {
      const left = paths.length - next;
      if (
        !pool &&
        threads > 1 &&
        left > 1 &&
        (plan.eager || left > 300 || (next > 1 && left * perFile > 2 * THREAD_COST))
      )
        pool = await startPool(plan);
      // The queue is bounded, so that one slow file cannot make finished ones pile up behind it.
      const hasRoom = (): boolean => next < paths.length && queue.length < 64 * threads;
      while (pool && hasRoom() && away < (left > 4 * threads ? 3 : 1) * (threads - 1)) send(pool);
      if (hasRoom()) {
        const [chunk, started] = [take(), process.uptime()];
        queue.push({ end: next, outcomes: chunk.flatMap((path) => worker([path])) });
        perFile = (1000 * (process.uptime() - started)) / chunk.length;
        await turn();
      } else await queue[0].settled;
      while (going && queue[0]?.outcomes) going = consume(queue[0].outcomes, (queue.shift() as { end: number }).end);
    }
  } finally {
    going = false;
    await pool?.destroy();
  }
}

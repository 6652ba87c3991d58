import { clamp } from '../../math/arrays.js';
import { type Assignment, Crew, THREAD_COST } from './crew.js';
import { belongsToThisProcess } from './isolation.js';
import type { Outcome } from './outcome.js';

/** Spreads files over workers, and hands on their outcomes in order. Unless it is isolated, the main thread works too. */

export interface BatchPlan extends Assignment {
  /** The most files to work on at once. */
  jobs: number;
  /** Starts the threads at once, where they would otherwise wait until the job proves large. */
  eager: boolean;
  /** Returns false to stop. */
  consume(outcomes: Outcome[], done: number): boolean;
}

/** This many files repay a thread, however quick each is. */
const MANY_FILES = 300;
/** Files go out in chunks of about this many milliseconds: enough for dozens of small ones to share each stage. */
const CHUNK_TIME = 100;
const LARGEST_CHUNK = 64;
/** Near the end, chunks shrink to leave each job this many, so that all finish together. */
const LAST_CHUNKS = 4;
/** A worker holds this many chunks, so that it does not idle while the main thread is busy. */
const CHUNKS_IN_HAND = 3;
/** The queue of chunks is bounded, so that one slow file cannot make finished ones pile up behind it. */
const QUEUED_PER_JOB = 16;

interface Chunk {
  /** The number of files up to and including this chunk. */
  end: number;
  outcomes?: Outcome[];
}

const turn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

class Schedule {
  private readonly paths: string[];
  private readonly jobs: number;
  private readonly queue: Chunk[] = [];
  private crew: Crew | undefined;
  private taken = 0;
  /** Milliseconds a file, as last timed on the main thread. */
  private perFile = CHUNK_TIME;
  private wake: () => void = () => undefined;

  constructor(private readonly plan: BatchPlan) {
    this.paths = plan.paths;
    this.jobs = Math.min(plan.jobs, this.paths.length);
  }

  async run(): Promise<void> {
    try {
      while (this.left > 0 || this.queue.length > 0) {
        this.hireIfWorthwhile();
        this.feedWorkers();
        if (this.hasRoom && this.mainThreadIsNeeded) await this.workHere();
        else await this.nextAnswer();
        if (!this.handOnFinished()) return;
      }
    } finally {
      this.crew?.close();
    }
  }

  private get left(): number {
    return this.paths.length - this.taken;
  }

  private get hasRoom(): boolean {
    return this.left > 0 && this.queue.length < QUEUED_PER_JOB * this.jobs;
  }

  private get mainThreadIsNeeded(): boolean {
    return !this.plan.isolated || !this.crew?.usable || belongsToThisProcess(this.paths[this.taken]);
  }

  private get threadsWouldPay(): boolean {
    if (this.jobs === 1 || this.left <= 1) return false;
    // The first file's time is mostly warm-up.
    const provedSlow = this.taken > 1 && this.left * this.perFile > 2 * THREAD_COST;
    return this.plan.eager || this.left > MANY_FILES || provedSlow;
  }

  private hireIfWorthwhile(): void {
    if (this.crew) return;
    if (this.plan.isolated) this.crew = new Crew(this.plan, this.jobs);
    else if (this.threadsWouldPay) this.crew = new Crew(this.plan, this.jobs - 1);
  }

  /** The next files. One that only this process can read goes alone. */
  private take(): string[] {
    const share = Math.min(CHUNK_TIME / this.perFile, this.left / (LAST_CHUNKS * this.jobs));
    const size = this.plan.isolated ? 1 : clamp(Math.floor(share), 1, LARGEST_CHUNK);
    const next = this.paths.slice(this.taken, this.taken + size);
    const paths = next.some(belongsToThisProcess) ? next.slice(0, 1) : next;
    this.taken += paths.length;
    return paths;
  }

  private feedWorkers(): void {
    const depth = this.left > LAST_CHUNKS * this.jobs ? CHUNKS_IN_HAND : 1;
    while (this.crew && this.hasRoom && !belongsToThisProcess(this.paths[this.taken])) {
      const lane = this.crew.freeLane(depth);
      if (!lane) return;
      const paths = this.take();
      const chunk: Chunk = { end: this.taken };
      this.queue.push(chunk);
      void this.crew.run(lane, paths).then((outcomes) => {
        chunk.outcomes = outcomes;
        this.wake();
      });
    }
  }

  private async workHere(): Promise<void> {
    const paths = this.take();
    const started = process.uptime();
    this.queue.push({ end: this.taken, outcomes: this.plan.worker.each(paths) });
    this.perFile = (1000 * (process.uptime() - started)) / paths.length;
    // The workers' answers come in only between turns of the event loop.
    await turn();
  }

  private nextAnswer(): Promise<void> {
    return new Promise((resolve) => {
      this.wake = resolve;
    });
  }

  /** Returns false if no more is wanted. */
  private handOnFinished(): boolean {
    while (this.queue[0]?.outcomes) {
      const { outcomes, end } = this.queue.shift() as Required<Chunk>;
      if (!this.plan.consume(outcomes, end)) return false;
    }
    return true;
  }
}

export function runAll(plan: BatchPlan): Promise<void> {
  return new Schedule(plan).run();
}

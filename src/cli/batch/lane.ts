import type * as Processes from 'node:child_process';
import type * as Threads from 'node:worker_threads';
import { messageOf } from '../../base/errors.js';
import { load } from '../../base/lazy.js';
import { PARENT_WATCH } from '../../base/parent-watch.js';
import { printRaw } from '../console.js';
import type { Flags } from '../flags/declarations.js';
import type { Invitation } from './helper.js';
import type { Layout, Outcome } from './outcome.js';

/** One worker thread or process. Every task sent to it is answered, however it ends. */

/** What all tasks of a run have in common. */
export interface Setup {
  command: string;
  flags: Flags;
  layout: Layout;
}

/** Files to do, or an invitation to help with the pieces of the main thread's input. */
type Request = { paths: string[] } | { invitation: Invitation };

export type Task = Setup & Request;

/** Why a task has no outcomes. */
export interface Loss {
  reason: string;
  /** The worker was on this task when it ended. Otherwise the task was only waiting. */
  begun: boolean;
}

export const OUT_OF_MEMORY = 'out of memory';

interface Connection {
  send(task: Task): void;
  stop(): void;
}

/** Starts a worker. `ended` may be called more than once. */
export type Starter = (
  file: string,
  replied: (outcomes: Outcome[]) => void,
  ended: (reason: string) => void,
) => Connection;

/** Each reply leaves before the next task begins, so the first task without one is the one that ended the worker. */
const SERVE = `
function serve(port, work, reply) {
  let last = Promise.resolve();
  port.on('message', (task) => {
    last = last.then(() => work(task)).then(reply);
  });
}`;

const THREAD = `${SERVE}
const { parentPort, workerData: file } = require('node:worker_threads');
serve(parentPort, require(file), (outcomes) => parentPort.postMessage(outcomes));`;

const PROCESS = `${SERVE}
${PARENT_WATCH}
process.on('disconnect', () => process.exit());
serve(process, require(process.argv[1]), (outcomes) => new Promise((sent) => process.send(outcomes, sent)));`;

export const startThread: Starter = (file, replied, ended) => {
  const { Worker } = load<typeof Threads>('node:worker_threads');
  // A small young generation keeps memory flat, and costs no time, since a fit's garbage is short-lived.
  const resourceLimits = { maxYoungGenerationSizeMb: 16 };
  const thread = new Worker(THREAD, { eval: true, workerData: file, resourceLimits });
  thread.on('message', replied);
  thread.on('error', (error) => ended(messageOf(error)));
  thread.on('exit', (status) => ended(`exit status ${status}`));
  const send = (task: Task): void => thread.postMessage(task, 'invitation' in task ? [task.invitation.port] : []);
  return { send, stop: () => void thread.terminate() };
};

export const startProcess: Starter = (file, replied, ended) => {
  const heapFlags = process.execArgv.filter((flag) => /^--max[-_].*size/.test(flag));
  const child = load<typeof Processes>('node:child_process').spawn(
    process.execPath,
    [...heapFlags, '-e', PROCESS, file],
    {
      stdio: ['ignore', 'inherit', 'pipe', 'ipc'],
      serialization: 'advanced',
      windowsHide: true,
    },
  );
  // What a plugin prints is held until its task is answered, so that V8's dump on a crash is never shown.
  let printed = '';
  child.on('error', (error) => ended(error.message));
  child.stderr?.setEncoding('utf8').on('data', (text) => {
    printed += text;
  });
  child.on('message', (outcomes) => {
    if (printed) printRaw(printed);
    printed = '';
    replied(outcomes as Outcome[]);
  });
  child.on('close', (status, signal) => {
    const heapWasFull = /out of memory|invalid size error/i.test(printed);
    ended(heapWasFull ? OUT_OF_MEMORY : (signal ?? `exit status ${status}`));
  });
  // A task that cannot be sent is answered when the process closes.
  return { send: (task) => child.send?.(task, () => undefined), stop: () => child.kill('SIGKILL') };
};

/** It starts its worker at the first task, and a new one after that has ended. */
export class Lane {
  /** False once it is closed, or a worker has failed to start. */
  usable = true;
  private connection: Connection | undefined;
  private ready = false;
  private waiting: ((answer: Outcome[] | Loss) => void)[] = [];

  constructor(
    private readonly starter: Starter,
    private readonly file: string,
    private readonly setup: Setup,
  ) {}

  /** The number of tasks that are not yet answered. */
  get load(): number {
    return this.waiting.length;
  }

  run(request: Request): Promise<Outcome[] | Loss> {
    if (!this.usable) return Promise.resolve({ reason: 'no worker', begun: false });
    return new Promise((resolve) => {
      this.waiting.push(resolve);
      try {
        this.connection ??= this.connect();
        this.connection.send({ ...this.setup, ...request });
      } catch (error) {
        this.lose(messageOf(error));
      }
    });
  }

  /** Tasks that are under way are dropped. */
  close(): void {
    this.usable = false;
    this.connection?.stop();
    this.connection = undefined;
  }

  private connect(): Connection {
    const connection = this.starter(
      this.file,
      (outcomes) => {
        if (this.connection === connection) this.receive(outcomes);
      },
      (reason) => {
        if (this.connection === connection) this.lose(reason);
      },
    );
    // The reply to an empty task shows that the worker and its plugins have loaded.
    connection.send({ ...this.setup, paths: [] });
    return connection;
  }

  private receive(outcomes: Outcome[]): void {
    if (this.ready) this.waiting.shift()?.(outcomes);
    this.ready = true;
  }

  private lose(reason: string): void {
    const hadStarted = this.ready;
    this.close();
    this.usable = hadStarted;
    this.ready = false;
    for (const [i, answer] of this.waiting.splice(0).entries()) answer({ reason, begun: hadStarted && i === 0 });
  }
}

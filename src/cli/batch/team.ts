import type * as Threads from 'node:worker_threads';
import type { Pieces, Recipe, Sharer } from '../../analysis/pieces.js';
import { RheoError } from '../../base/errors.js';
import { load } from '../../base/lazy.js';
import type { Host } from '../host.js';
import { ahead } from './ahead.js';
import { affordableWorkers, THREAD_COST, usualJobs } from './crew.js';
import { type Answer, type Board, takePiece } from './helper.js';
import { Lane, type Setup, startThread } from './lane.js';

/**
 * Shares the pieces of one input, its datasets or its models, between the main thread and helpers. The main thread
 * stays within the library's synchronous code meanwhile, and does whatever piece a helper fails to answer.
 */

/** A thread that dies cannot say so. But if the process uses less than `cpu` ms in `wall` ms, no helper is at work. */
const SILENCE = { wall: 2000, cpu: 10 };

const now = (): number => 1000 * process.uptime();

function cpuTime(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1000;
}

/** One set of pieces, and the values that are ready before their turn. */
class Round<T> {
  /** The main thread is within a piece. */
  busy = false;
  private readonly ready = new Map<number, () => T>();
  private readonly ports: Threads.MessagePort[] = [];
  private readonly board: Board;
  private readonly began = now();
  /** Every piece before this one is taken. */
  private next = 0;
  private doneHere = 0;

  constructor(
    private readonly pieces: Pieces<T>,
    private readonly recipe: Recipe,
  ) {
    this.board = {
      taken: new Uint8Array(new SharedArrayBuffer(pieces.count)),
      answers: new Int32Array(new SharedArrayBuffer(4)),
    };
    for (const piece of pieces.unwanted ?? []) takePiece(this.board, piece);
  }

  get helpers(): number {
    return this.ports.length;
  }

  /** How many helpers are worth starting for the remaining pieces, going by the pace so far. */
  helpersWanted(eager: boolean): number {
    const spent = now() - this.began;
    const isEager = eager || this.pieces.costly;
    // The first pieces' time is mostly warm-up.
    if (!isEager && spent < THREAD_COST) return 0;
    let free = 0;
    for (let piece = this.next; piece < this.pieces.count; piece++) free += 1 - this.board.taken[piece];
    const timeLeft = (free * spent) / (this.doneHere + 1);
    return isEager ? free : Math.min(free, Math.floor(timeLeft / (2 * THREAD_COST)));
  }

  invite(lane: Lane): void {
    const { port1, port2 } = new (load<typeof Threads>('node:worker_threads').MessageChannel)();
    const recipe = { ...this.recipe, options: { ...this.recipe.options, onProgress: undefined } };
    this.ports.push(port1);
    // A helper that never starts takes no piece, so its loss needs no answer.
    void lane.run({ invitation: { recipe, board: this.board, port: port2 } });
  }

  /** `hire` is called whenever the main thread has taken a piece, before it begins. */
  valueFor(piece: number, hire: () => void): T {
    while (this.next < piece) takePiece(this.board, this.next++);
    for (;;) {
      const answers = Atomics.load(this.board.answers, 0);
      this.collect();
      const value = this.ready.get(piece);
      if (value && this.ready.delete(piece)) return value();
      const free = this.takeNext();
      if (free !== undefined) {
        hire();
        const own = ahead(() => this.runHere(free));
        this.ready.set(free, own);
      } else if (!this.awaitAnswer(answers)) return this.runHere(piece);
    }
  }

  /** Helpers take no more of its pieces. */
  close(): void {
    this.board.taken.fill(1);
    for (const port of this.ports) port.close();
  }

  private takeNext(): number | undefined {
    while (this.next < this.pieces.count) if (takePiece(this.board, this.next++)) return this.next - 1;
    return undefined;
  }

  private runHere(piece: number): T {
    this.busy = true;
    try {
      return this.pieces.run(piece);
    } finally {
      this.busy = false;
      this.doneHere++;
    }
  }

  private collect(): void {
    for (const port of this.ports) {
      const { receiveMessageOnPort } = load<typeof Threads>('node:worker_threads');
      for (let mail = receiveMessageOnPort(port); mail; mail = receiveMessageOnPort(port)) {
        const answer: Answer = mail.message;
        this.ready.set(answer.piece, () => this.open(answer));
      }
    }
  }

  private open({ piece, packed, error }: Answer): T {
    if (error) throw new RheoError(error.code, error.message);
    if (packed === undefined) return this.runHere(piece);
    return this.pieces.unpack ? this.pieces.unpack(packed as never, piece) : (packed as T);
  }

  /** Waits for more than this many answers. False if none will come. */
  private awaitAnswer(answers: number): boolean {
    for (;;) {
      const before = cpuTime();
      if (Atomics.wait(this.board.answers, 0, answers, SILENCE.wall) !== 'timed-out') return true;
      if (cpuTime() - before < SILENCE.cpu) return false;
    }
  }
}

export class Team {
  private readonly lanes: Lane[] = [];
  private round: Round<unknown> | undefined;
  private mostHelpers: number | undefined;

  /** Where the user has given `jobs`, helpers start at once. Otherwise they wait until the work proves large. */
  constructor(
    private readonly host: Host,
    private readonly setup: Setup,
    private readonly jobs: number | undefined,
  ) {}

  readonly share: Sharer = (pieces, recipe) => {
    // Only the outermost pieces are shared: those of a file's datasets, or else the models of its one dataset.
    if (this.round?.busy || pieces.count - (pieces.unwanted?.length ?? 0) < 2) return pieces.run;
    this.round?.close();
    const round = new Round(pieces, recipe);
    this.round = round;
    return (piece) => round.valueFor(piece, () => this.hireIfWorthwhile());
  };

  /** A long piece may call this as it goes, so that helpers need not wait for its end. */
  hireIfWorthwhile(): void {
    const { round, lanes } = this;
    if (!round || round.helpers === this.mostHelpers) return;
    const wanted = round.helpersWanted(this.jobs !== undefined);
    if (wanted === 0) return;
    this.mostHelpers ??= affordableWorkers((this.jobs ?? usualJobs()) - 1);
    while (round.helpers < Math.min(wanted, this.mostHelpers)) {
      lanes[round.helpers] ??= new Lane(startThread, this.host.worker, this.setup);
      round.invite(lanes[round.helpers]);
    }
  }

  close(): void {
    this.round?.close();
    for (const lane of this.lanes) lane.close();
  }
}

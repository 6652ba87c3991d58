import type { Signal } from '../../data/experiment.js';
import { indices } from '../../math/arrays.js';
import { type Complex, complex } from '../../math/complex.js';

/**
 * What a signal leaves in complex Maxwell modes whose rates lie on a hyperbola. No model enters here, so one table
 * serves every model and every curve of that signal.
 */

/** A point of the upper half of a contour. The inverse Laplace transform of F is Σ Re(weight·F(s)·exp(s·t)). */
interface ContourNode {
  s: Complex;
  weight: Complex;
}

/** The spacing at which a history keeps its states. Whatever shares those states must use it too. */
export const USUAL_SPACING = 0.16;

/** The hyperbola that holds for times from `shortest` to `longest`. Its error is about exp(−π²/(2·spacing)). */
export function hyperbola(shortest: number, longest: number, spacing: number): ContourNode[] {
  const scale = 4 / longest;
  // Past this reach, a mode falls by exp(−32) within the shortest time.
  const reach = Math.acosh(Math.SQRT2 * (1 + 32 / (scale * shortest)));
  const width = (spacing * scale) / (Math.PI * Math.SQRT2);
  return indices(Math.ceil(reach / spacing)).map((k) => {
    const cosh = Math.cosh(spacing * (k + 0.5));
    const sinh = Math.sinh(spacing * (k + 0.5));
    return {
      s: complex(scale * (1 - cosh / Math.SQRT2), (scale * sinh) / Math.SQRT2),
      weight: complex(width * cosh, width * sinh),
    };
  });
}

/** The numbers kept for one signal, and for all that are remembered: 224 MB, which holds 100,000 rows of 140 modes. */
const MOST_KEPT = 2.8e7;
const MOST_SIGNALS = 64;
/** Below exp of this, nothing is left of a mode's past. */
const FORGOTTEN = -40;
/** Below this |s·h|², five terms of a series give (exp(s·h) − 1)/(s·h) to round-off. */
const SHORT_STEP = 9e-6;

/** Takes the modes at `rates` (real and imaginary parts in turn) through a `change` that lasts `step`, or a jump. */
function advance(state: Float64Array, rates: Float64Array, step: number, change: number): void {
  for (let at = 0; at < rates.length; at += 2) {
    const x = rates[at] * step;
    const y = rates[at + 1] * step;
    const square = x * x + y * y;
    // exp(s·h) − 1, and that over s·h.
    let growthRe = -1;
    let growthIm = 0;
    let gainRe = 1;
    let gainIm = 0;
    if (square < SHORT_STEP) {
      for (let n = 5; n > 1; n--) {
        const re = 1 + (gainRe * x - gainIm * y) / n;
        gainIm = (gainRe * y + gainIm * x) / n;
        gainRe = re;
      }
      growthRe = gainRe * x - gainIm * y;
      growthIm = gainRe * y + gainIm * x;
    } else {
      if (x > FORGOTTEN) {
        const grown = Math.expm1(x);
        const sine = Math.sin(y / 2);
        growthRe = grown - 2 * sine * sine * (grown + 1);
        growthIm = 2 * sine * Math.cos(y / 2) * (grown + 1);
      }
      gainRe = (growthRe * x + growthIm * y) / square;
      gainIm = (growthIm * x - growthRe * y) / square;
    }
    const re = state[at];
    const im = state[at + 1];
    state[at] = re + (growthRe * re - growthIm * im) + change * gainRe;
    state[at + 1] = im + (growthRe * im + growthIm * re) + change * gainIm;
  }
}

function shortestStep(time: Float64Array): number {
  let shortest = Infinity;
  for (let i = 1; i < time.length; i++) {
    if (time[i] > time[i - 1]) shortest = Math.min(shortest, time[i] - time[i - 1]);
  }
  return shortest;
}

export class SignalStates {
  readonly span: number;
  readonly shortest: number;
  readonly nodes: ContourNode[];
  /** The numbers in one state: the real and the imaginary part of each mode in turn. */
  readonly width: number;
  /** The state at every `stride`th row, and then room for one more. */
  readonly table: Float64Array;
  private readonly stride: number;
  private readonly rates: Float64Array;
  private readonly spare: Float64Array;

  constructor(
    readonly signal: Signal,
    readonly spacing: number,
    mostKept = MOST_KEPT,
  ) {
    const { time } = signal;
    // A signal of one instant has only jumps, and any contour will do.
    this.span = time[time.length - 1] - time[0] || 1;
    this.shortest = Math.min(shortestStep(time), this.span);
    this.nodes = hyperbola(this.shortest, this.span, spacing);
    this.rates = Float64Array.from(this.nodes.flatMap(({ s }) => [s.re, s.im]));
    this.width = this.rates.length;
    this.stride = Math.ceil((time.length * this.width) / mostKept);
    this.table = new Float64Array((Math.ceil(time.length / this.stride) + 1) * this.width);
    this.spare = this.table.subarray(-this.width);
    for (let row = 0; row < time.length; row++) {
      this.advanceTo(row);
      if (row % this.stride === 0) this.table.set(this.spare, (row / this.stride) * this.width);
    }
  }

  private advanceTo(row: number): void {
    const { time, values } = this.signal;
    if (row === 0) advance(this.spare, this.rates, 0, values[0]);
    else advance(this.spare, this.rates, time[row] - time[row - 1], values[row] - values[row - 1]);
  }

  /** Where in `table` the state of a row lies, until the next call. */
  locate(row: number): number {
    const past = row % this.stride;
    const kept = ((row - past) / this.stride) * this.width;
    if (past === 0) return kept;
    const last = this.table.length - this.width;
    this.table.copyWithin(last, kept, kept + this.width);
    for (let next = row - past + 1; next <= row; next++) this.advanceTo(next);
    return last;
  }
}

/** The newest comes first. */
let remembered: SignalStates[] = [];

/** A signal is known by its arrays, which must not change afterwards. */
export function statesOf(signal: Signal, spacing: number, shareOfMemory = 1): SignalStates {
  const known = remembered.find(
    (one) => one.signal.time === signal.time && one.signal.values === signal.values && one.spacing === spacing,
  );
  if (known) return known;
  const states = new SignalStates(signal, spacing, shareOfMemory * MOST_KEPT);
  let room = MOST_KEPT - states.table.length;
  const kept = [states];
  for (const older of remembered.slice(0, MOST_SIGNALS - 1)) {
    room -= older.table.length;
    if (room >= 0) kept.push(older);
  }
  remembered = kept;
  return states;
}

import { once } from '../../base/lazy.js';
import type { Signal } from '../../data/experiment.js';
import { indices } from '../../math/arrays.js';
import {
  abs,
  type Complex,
  complex,
  conjugate,
  exp,
  expm1,
  inverse,
  log,
  minus,
  over,
  plus,
  times,
  timesReal,
} from '../../math/complex.js';
import { complexRow, type Loaded, modulusAt, stepTransform } from './transfer.js';

/** Inertia gives F(s) one pair of complex poles. A contour cannot enclose them, so they are a mode of their own. */

/** Near its pole p, F or one of its derivatives is simple/(s − p) + double/(s − p)², and something smooth. */
interface PolePart {
  simple: Complex;
  double: Complex;
}

export interface Ringing {
  pole: Complex;
  /** For F, and then for each derivative. */
  parts: PolePart[];
}

/** A pole within this angle of the negative real axis lies well inside the contour. */
const DAMPED = 0.05;
/** A search that has not settled this near that axis is circling real poles. A pole there would cost under 1e-8. */
const NEARLY_DAMPED = 0.3;
/** So does a pole that turns by less than this angle during the whole record. */
const SLOW = 0.01;
const MOST_STEPS = 80;
const LONGEST_STEP = 0.5;
/** Newton's method doubles its digits, so a step this short leaves only round-off. */
const SETTLED = 1e-9;
/** Of ln s, for the slope that steers the search. The root does not depend on it. */
const NUDGE = 1e-6;

/** ln(−I·s²/G(s)) at s = eˣ, which is zero at the pole, and its slope by x. */
function imbalance({ law, values, inertia }: Loaded, x: Complex): { value: Complex; slope: Complex } {
  const points = [0, -NUDGE, NUDGE].map((nudge) => exp(complex(x.re + nudge, x.im)));
  const stiffness = modulusAt(law, points)(values, false).values;
  const [here, below, above] = indices(3).map((i) => complex(stiffness[i], stiffness[3 + i]));
  return {
    value: minus(complex(Math.log(inertia) + 2 * x.re, 2 * x.im - Math.PI), log(here)),
    slope: minus(complex(2), timesReal(log(over(above, below)), 0.5 / NUDGE)),
  };
}

/** The root of I·s² + G(s) above the real axis: undefined if the motion is overdamped, and NaN if the search fails. */
function findPole(loaded: Loaded, span: number): Complex | undefined {
  // Start where I·ω² = |G|. As |G| rises no faster than ω, each of these steps at least halves the distance.
  let x = complex(-Math.log(span), Math.PI / 2);
  for (let n = 0; n < MOST_STEPS; n++) {
    const excess = imbalance(loaded, x).value.re;
    x = complex(x.re - excess / 2, x.im);
    if (!(Math.abs(excess) > LONGEST_STEP / 2)) break;
  }
  for (let n = 0; n < MOST_STEPS; n++) {
    const { value, slope } = imbalance(loaded, x);
    const step = timesReal(over(value, slope), -1);
    const length = abs(step);
    const halfway = step.im > 0 ? (Math.PI - x.im) / 2 / step.im : 1;
    x = plus(x, timesReal(step, Math.min(1, LONGEST_STEP / length, halfway)));
    if (length < SETTLED) return x.im < Math.PI - DAMPED ? exp(x) : undefined;
    if (Math.PI - x.im < NUDGE) return undefined;
  }
  return x.im > Math.PI - NEARLY_DAMPED ? undefined : complex(Number.NaN, Number.NaN);
}

/** Cauchy's integral on a circle a tenth as wide as the way to the next singularity is exact to 0.1¹⁴. */
const circle = once(() => indices(14).map((k) => timesReal(exp(complex(0, (2 * Math.PI * k) / 14)), 0.1)));

export function ringingOf(loaded: Loaded, span: number): Ringing | undefined {
  const pole = findPole(loaded, span);
  if (!pole || abs(pole) * span < SLOW) return undefined;
  const offsets = circle().map((point) => timesReal(point, pole.im));
  const points = offsets.map((offset) => plus(pole, offset));
  const around = stepTransform(loaded, points, modulusAt(loaded.law, points));
  const mean = (terms: Complex[]): Complex => timesReal(terms.reduce(plus), 1 / terms.length);
  const parts = indices(loaded.slopes + 1).map((j) => {
    const moments = complexRow(around, points.length, j).map((value, k) => times(value, offsets[k]));
    const double = j === 0 ? complex(0) : mean(moments.map((moment, k) => times(moment, offsets[k])));
    return { simple: mean(moments), double };
  });
  return { pole, parts };
}

/** Takes the two poles out of F and its derivatives at these points, in place. */
export function removeRinging(transform: Float64Array, points: readonly Complex[], { pole, parts }: Ringing): void {
  const share = ({ simple, double }: PolePart, near: Complex): Complex =>
    times(near, plus(simple, times(double, near)));
  for (const [k, s] of points.entries()) {
    const upper = inverse(minus(s, pole));
    const lower = inverse(minus(conjugate(s), pole));
    for (let j = 0, at = 2 * k; j < parts.length; j++, at += 2 * points.length) {
      const { re, im } = plus(share(parts[j], upper), conjugate(share(parts[j], lower)));
      transform[at] -= re;
      transform[at + 1] -= im;
    }
  }
}

/** Below this |p·h|², the slope of (exp(p·h) − 1)/(p·h) keeps more digits as a series. */
const SHORT_STEP = 1e-8;

/** For each row that `states` has room for, four numbers: the state of the mode at `pole`, and its derivative by the pole. */
export function fillRingingStates({ time, values }: Signal, pole: Complex, states: Float64Array): void {
  let state = complex(values[0]);
  let slope = complex(0);
  states[0] = values[0];
  for (let row = 1; 4 * row < states.length; row++) {
    const step = time[row] - time[row - 1];
    const change = values[row] - values[row - 1];
    const x = timesReal(pole, step);
    const growth = expm1(x);
    const decay = complex(growth.re + 1, growth.im);
    const gain = step === 0 ? complex(1) : over(growth, x);
    const isShort = x.re * x.re + x.im * x.im < SHORT_STEP;
    const gainSlope = isShort ? complex(0.5 + x.re / 3, x.im / 3) : over(minus(decay, gain), x);
    slope = plus(times(decay, plus(slope, timesReal(state, step))), timesReal(gainSlope, change * step));
    state = plus(times(decay, state), timesReal(gain, change));
    states[4 * row] = state.re;
    states[4 * row + 1] = state.im;
    states[4 * row + 2] = slope.re;
    states[4 * row + 3] = slope.im;
  }
}

/** The share of both poles in the response at a row. */
export function ringingAt({ simple, double }: PolePart, states: Float64Array, row: number): number {
  const at = 4 * row;
  return (
    2 * (simple.re * states[at] - simple.im * states[at + 1] + double.re * states[at + 2] - double.im * states[at + 3])
  );
}

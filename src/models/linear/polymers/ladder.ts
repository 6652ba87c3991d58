import { once } from '../../../base/lazy.js';
import { tabulate } from '../../../math/arrays.js';
import { type Complex, complex, plus, timesReal } from '../../../math/complex.js';
import { gamma } from '../../../math/gamma.js';
import { modulusOfModes, relaxationOfModes } from './rate-grid.js';

/**
 * A ladder has unit modes at the rates (first + k)^power, k = 0, 1, …, for real first ≥ 1 and power > 1. Its sum
 * converges slowly, so all but the first rungs are integrated, with the Euler-Maclaurin correction at the joint.
 */

/** From this rung on, the terms vary so slowly that the correction leaves eleven digits. */
const RUNGS = 16;

/** The correction δ/24 − 17δ³/5760 + 367δ⁵/967680 − 27859δ⁷/464486400, by rung above the joint. Below, it is negated. */
const CORRECTION = [
  1 / 24 + (3 * 17) / 5760 + (10 * 367) / 967680 + (35 * 27859) / 464486400,
  -17 / 5760 - (5 * 367) / 967680 - (21 * 27859) / 464486400,
  367 / 967680 + (7 * 27859) / 464486400,
  -27859 / 464486400,
];

/** The weight of rung `k`, where the integral stands for all from `rungs` on. */
function weightOf(k: number, rungs: number): number {
  if (k >= rungs) return CORRECTION[k - rungs];
  return k < rungs - CORRECTION.length ? 1 : 1 - CORRECTION[rungs - 1 - k];
}

/** The integral has one series for |s| below the rate at the joint and one above. Each needs a gap of this factor. */
const GAP = 3;
const NEGLIGIBLE = 1e-17;

/** Σ wᵏ/(power·k + offset) over k ≥ 1, for |w| ≤ 1/GAP. */
function series(w: Complex, power: number, offset: number): Complex {
  const total = complex(0);
  let { re, im } = w;
  // On the imaginary axis, the real part begins only with w².
  const least = NEGLIGIBLE * (re * re + im * im);
  for (let k = 1; Math.abs(re) + Math.abs(im) > least; k++) {
    total.re += re / (power * k + offset);
    total.im += im / (power * k + offset);
    const next = re * w.re - im * w.im;
    im = re * w.im + im * w.re;
    re = next;
  }
  return total;
}

/** The rungs that are summed one by one, and the joint from which the rest are integrated. */
interface Rungs {
  rates: Float64Array;
  weights: Float64Array;
  joint: number;
  jointRate: number;
}

function rungsOf(first: number, power: number, count: number): Rungs {
  const joint = first + count - 0.5;
  const rates = tabulate(count + CORRECTION.length, (k) => (first + k) ** power);
  return { rates, weights: rates.map((_, k) => weightOf(k, count)), joint, jointRate: joint ** power };
}

/** ∫ s/(s + p^power) dp from the joint up. From 0 up, it would be `whole`·s^(1/power). */
function tail(s: Complex, size: number, { joint, jointRate }: Rungs, power: number, whole: number): Complex {
  if (size < jointRate) return timesReal(series(timesReal(s, -1 / jointRate), power, -1), -joint);
  const length = whole * Math.exp(Math.log(size) / power);
  const angle = Math.atan2(s.im, s.re) / power;
  const ratio = jointRate / size;
  const below = series(complex(-ratio * (s.re / size), ratio * (s.im / size)), power, 1);
  return complex(length * Math.cos(angle) - joint * (1 + below.re), length * Math.sin(angle) - joint * below.im);
}

/** G(s) of a ladder, for s off the negative real axis. */
export function ladderModulus(first: number, power: number): (s: Complex) => Complex {
  const usual = rungsOf(first, power, RUNGS);
  // Where |s| is too near the usual joint's rate, one at GAP² times that rate leaves the gap.
  const further = once(() => rungsOf(first, power, Math.ceil(usual.joint * GAP ** (2 / power) - first + 0.5)));
  const whole = Math.PI / power / Math.sin(Math.PI / power);
  return (s) => {
    const size = Math.sqrt(s.re * s.re + s.im * s.im);
    const rungs = size * GAP > usual.jointRate && size < GAP * usual.jointRate ? further() : usual;
    return plus(modulusOfModes(rungs.rates, rungs.weights, s), tail(s, size, rungs, power, whole));
  };
}

/** Once the joint has decayed by this exponent, the plain sum is short, and the integral would lose digits. */
const DECAYED = 15;

function plainSum(first: number, power: number, time: number): number {
  let total = 0;
  let term = 1;
  for (let p = first; term > NEGLIGIBLE * total; p++) {
    term = Math.exp(-time * p ** power);
    total += term;
  }
  return total;
}

/** G(t) of a ladder, for t > 0. */
export function ladderRelaxation(first: number, power: number): (time: number) => number {
  const { rates, weights, joint, jointRate } = rungsOf(first, power, RUNGS);
  const whole = gamma(1 + 1 / power);
  return (time) => {
    const decay = time * jointRate;
    if (decay > DECAYED) return plainSum(first, power, time);
    // The integral from 0, less the part below the joint: the series of the lower incomplete gamma function.
    let total = whole * time ** (-1 / power);
    let term = joint * Math.exp(-decay);
    for (let k = 1; term > NEGLIGIBLE; k++) {
      total -= term;
      term *= decay / (k + 1 / power);
    }
    return total + relaxationOfModes(rates, weights, time);
  };
}

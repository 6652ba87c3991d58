import { conformationEquation, type Relaxation, traceOf } from './conformation.js';
import type { Equation, Stress } from './equation.js';

const TAU = 0;
const TAU_RATIO = 1;
const BETA = 2;
const DELTA = 3;

/** `excess` is Λ² − 1. */
function relaxAt(excess: number, p: Float64Array, r: Relaxation): void {
  const stretch = Math.sqrt(1 + excess);
  // The usual delta needs no power, which would cost more than all the rest.
  const release = p[DELTA] === -0.5 ? p[BETA] / stretch : p[BETA] * (1 + excess) ** p[DELTA];
  r.identity = (2 * p[TAU_RATIO] * excess) / (p[TAU] * (1 + excess + stretch));
  r.linear = 1 / p[TAU] + r.identity * (1 + release);
}

/** The search for the stretch ends with a step in its logarithm that is this short. */
const SETTLED = 1e-10;
const MOST_ROUNDS = 100;

const steady: Relaxation = { identity: 0, linear: 0, square: 0 };

/** At a given stretch the equation is linear in c, and its trace gives the rate. This is 2·ln(that rate/`rate`). */
function missAt(logExcess: number, rate: number, p: Float64Array): number {
  const excess = Math.exp(logExcess);
  relaxAt(excess, p, steady);
  return Math.log(
    (1.5 * (excess * steady.linear + steady.identity) * (steady.linear / rate) ** 2) /
      (steady.linear - steady.identity),
  );
}

/** The miss rises steadily, and nearly in a straight line, so a few secants find its root. It leaves `steady` there. */
function findStretch(rate: number, p: Float64Array): void {
  // The excess is at most that of a Maxwell mode, and retraction divides it by less than (1 + 5·tau_ratio)³.
  let high = 2 * Math.log(Math.abs(rate) * p[TAU]);
  let low = high - 1 - 3 * Math.log1p(5 * p[TAU_RATIO]);
  let place = high - Math.log1p(p[TAU_RATIO]);
  let miss = missAt(place, rate, p);
  let slope = 1.5;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    if (miss > 0) high = place;
    else low = place;
    const secant = place - miss / slope;
    const step = (secant >= low && secant <= high ? secant : (low + high) / 2) - place;
    const next = missAt(place + step, rate, p);
    if (Math.abs(step) < SETTLED) return;
    slope = (next - miss) / step;
    place += step;
    miss = next;
  }
  steady.linear = Number.NaN;
}

function steadyShear(rate: number, p: Float64Array, out: Stress): void {
  if (rate === 0) relaxAt(0, p, steady);
  else findStretch(rate, p);
  out.shear = (rate * (steady.linear - steady.identity)) / steady.linear ** 2;
  out.normal = (2 * rate * out.shear) / steady.linear;
}

export const ROLIE_POLY: Equation = conformationEquation({
  relax: (c, p, r) => relaxAt(traceOf(c) / 3, p, r),
  steadyShear,
});

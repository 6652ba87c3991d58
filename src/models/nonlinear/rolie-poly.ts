import { findRoot } from '../../math/roots.js';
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

/** At a given stretch the equation is linear in c. Its trace then gives the rate, which rises with the stretch. */
function steadyShear(rate: number, p: Float64Array, out: Stress): void {
  const r: Relaxation = { identity: 0, linear: 0, square: 0 };
  const miss = (logExcess: number): number => {
    const excess = Math.exp(logExcess);
    relaxAt(excess, p, r);
    return Math.log((1.5 * (excess * r.linear + r.identity) * (r.linear / rate) ** 2) / (r.linear - r.identity));
  };
  // The excess is at most that of a Maxwell mode, and retraction divides it by less than (1 + 5·tau_ratio)³.
  const most = Math.log((rate * p[TAU]) ** 2);
  const least = most - 1 - 3 * Math.log1p(5 * p[TAU_RATIO]);
  relaxAt(most > -Infinity ? Math.exp(findRoot(miss, least, most, 1e-13)) : 0, p, r);
  out.shear = (rate * (r.linear - r.identity)) / r.linear ** 2;
  out.normal = (2 * rate * out.shear) / r.linear;
}

export const ROLIE_POLY: Equation = conformationEquation({
  relax: (c, p, r) => relaxAt(traceOf(c) / 3, p, r),
  steadyShear,
});

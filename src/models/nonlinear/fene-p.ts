import { convect, TENSOR_SIZE, workOf, XX, XY, YY, ZZ } from './conformation.js';
import type { Equation, Flow } from './equation.js';
import { cubicStrain, writeStrain } from './steady-shear.js';

/**
 * After the tensor, the state has f − 1, where f = (L2 − 3)/(L2 − tr A). In fast flow tr A is so near L2 that f could
 * not be found from it. Any disagreement between the two decays at the rate f/tau.
 */
const TENSION = TENSOR_SIZE;
const TAU = 0;
const L2 = 1;

/** Newton's method ends with a step of this share of f − 1, and so errs by about its square. */
const SETTLED = 1e-6;
const MOST_ROUNDS = 20;

const byTension = new Float64Array(TENSOR_SIZE);

/** At a given f the tensor's equation is linear. Writes the tensor after `span`, and in `byTension` its derivative. */
function tensorAfter(base: Float64Array, span: number, flow: Flow, tau: number, c: Float64Array): void {
  const shear = span * flow.shear;
  const extension = span * flow.extension;
  const share = span / tau;
  const pull = share * c[TENSION];
  const drag = 1 + share + pull;
  const across = 1 / (drag + extension);
  const skew = 1 / (drag - extension / 2);
  const along = drag > 2 * extension ? 1 / (drag - 2 * extension) : Number.NaN;
  c[YY] = (base[YY] - extension - pull) * across;
  c[ZZ] = (base[ZZ] - extension - pull) * across;
  c[XY] = (base[XY] + shear * (1 + c[YY])) * skew;
  c[XX] = (base[XX] + 2 * (shear * c[XY] + extension) - pull) * along;
  byTension[YY] = -share * (1 + c[YY]) * across;
  byTension[ZZ] = -share * (1 + c[ZZ]) * across;
  byTension[XY] = (shear * byTension[YY] - share * c[XY]) * skew;
  byTension[XX] = (2 * shear * byTension[XY] - share * (1 + c[XX])) * along;
}

/** As L2 nears 3, f follows each change of rate at once. Solving for it passes over that jump, and holds at 3 itself. */
function implicitSlope(base: Float64Array, span: number, flow: Flow, p: Float64Array, out: Float64Array): void {
  const c = out;
  const slack = (p[L2] - 3) / span;
  const decay = p[L2] / p[TAU];
  // After a jump in f, a base may lie where no state can.
  c[TENSION] = base[TENSION] > -1 ? base[TENSION] : 0;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    tensorAfter(base, span, flow, p[TAU], c);
    const perF = 1 / (1 + c[TENSION]);
    const rise = c[TENSION] - base[TENSION];
    const miss = slack * rise * perF * perF + decay * c[TENSION] - 2 * workOf(c, flow);
    const step = -miss / (slack * (1 - 2 * rise * perF) * perF * perF + decay - 2 * workOf(byTension, flow));
    const isSettled = Math.abs(step) <= SETTLED * Math.abs(c[TENSION]) + Number.EPSILON;
    c[TENSION] += Math.max(step, -0.5 / perF);
    if (!isSettled) continue;
    for (let i = 0; i < TENSOR_SIZE; i++) out[i] = (c[i] - base[i] + step * byTension[i]) / span;
    out[TENSION] = (rise + step) / span;
    return;
  }
  out.fill(Number.NaN);
}

export const FENE_P: Equation = {
  size: TENSOR_SIZE + 1,
  slope(c, flow, p, out) {
    const f = 1 + c[TENSION];
    const pull = c[TENSION] / p[TAU];
    const decay = f / p[TAU];
    convect(c, flow, out);
    out[XX] -= decay * c[XX] + pull;
    out[YY] -= decay * c[YY] + pull;
    out[ZZ] -= decay * c[ZZ] + pull;
    out[XY] -= decay * c[XY];
    out[TENSION] = f > 0 ? (f * f * (2 * workOf(c, flow) - p[L2] * pull)) / (p[L2] - 3) : Number.NaN;
  },
  implicitSlope,
  stress(c, _, __, out) {
    out.shear = (1 + c[TENSION]) * c[XY];
    out.normal = (1 + c[TENSION]) * (c[XX] - c[YY]);
  },
  // With w = σ/G, f = 1 + 2·w²/L2, and f·w = rate·tau.
  steadyShear: (rate, p, out) => writeStrain(cubicStrain(2 / p[L2], rate * p[TAU]), out),
};

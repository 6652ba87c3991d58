import { convect, TENSOR_SIZE, workOf, XX, XY, YY, ZZ } from './conformation.js';
import type { Equation } from './equation.js';
import { cubicStrain, writeStrain } from './steady-shear.js';

/**
 * After the tensor, the state has f − 1, where f = (L2 − 3)/(L2 − tr A). In fast flow tr A is so near L2 that f could
 * not be found from it. Any disagreement between the two decays at the rate f/tau.
 */
const TENSION = TENSOR_SIZE;
const TAU = 0;
const L2 = 1;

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
  stress(c, _, __, out) {
    out.shear = (1 + c[TENSION]) * c[XY];
    out.normal = (1 + c[TENSION]) * (c[XX] - c[YY]);
  },
  // With w = σ/G, f = 1 + 2·w²/L2, and f·w = rate·tau.
  steadyShear: (rate, p, out) => writeStrain(cubicStrain(2 / p[L2], rate * p[TAU]), out),
};

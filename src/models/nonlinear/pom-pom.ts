import { convect, TENSOR_SIZE, traceOf, workOf, XX, XY, YY } from './conformation.js';
import type { Equation } from './equation.js';
import { convexRoot } from './steady-shear.js';

/** After the tensor, the state has Λ − 1, where Λ is the stretch of the backbone. */
const STRETCH = TENSOR_SIZE;
const TAU = 0;
const ARMS = 1;
const TAU_S = 2;

/** (Λ − 1)/(q − 1) is at most 1, but a step may pass that before it is put back. With few arms, exp would overflow there. */
const MOST_WITHDRAWN = 2;

/** The Λ − 1 at which (Λ − 1)·exp(2·(Λ − 1)/(q − 1)) = pull·Λ, or `most`, which is q − 1, if the pull is stronger. */
function steadyExcess(pull: number, most: number): number {
  if (pull * (1 + most) >= most * Math.exp(2)) return most;
  const step = (excess: number): number => {
    const withdrawn = (2 * excess) / most;
    const speedUp = Math.exp(withdrawn);
    return (excess * speedUp - pull * (1 + excess)) / ((1 + withdrawn) * speedUp - pull);
  };
  return convexRoot(step, pull < 1 ? Math.min(pull / (1 - pull), most) : most);
}

export const POM_POM: Equation = {
  size: TENSOR_SIZE + 1,
  limits(p, low, high) {
    low[STRETCH] = 0;
    high[STRETCH] = p[ARMS] - 1;
  },
  slope(c, flow, p, out) {
    convect(c, flow, out);
    for (let i = 0; i < TENSOR_SIZE; i++) out[i] -= c[i] / p[TAU];
    const excess = c[STRETCH];
    const withdrawn = p[ARMS] > 1 ? Math.min(excess / (p[ARMS] - 1), MOST_WITHDRAWN) : 0;
    out[STRETCH] = ((1 + excess) * workOf(c, flow)) / (3 + traceOf(c)) - (excess * Math.exp(2 * withdrawn)) / p[TAU_S];
  },
  stress(c, _, __, out) {
    const factor = (3 * (1 + c[STRETCH]) ** 2) / (3 + traceOf(c));
    out.shear = factor * c[XY];
    out.normal = factor * (c[XX] - c[YY]);
  },
  steadyShear(rate, p, out) {
    const wi = rate * p[TAU];
    const trace = 3 + 2 * wi * wi;
    const excess = steadyExcess((p[TAU_S] * rate * wi) / trace, p[ARMS] - 1);
    out.shear = (3 * (1 + excess) ** 2 * wi) / trace;
    out.normal = 2 * wi * out.shear;
  },
};

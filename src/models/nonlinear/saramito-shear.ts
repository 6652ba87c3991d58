import { withinBracket } from '../../math/ode/bracket.js';
import type { Equation, Flow } from './equation.js';

/** Saramito's stiff steps in shear. The state is c_xx and c_xy. */

/** Places among the parameters. */
export const G = 0;
export const SIGMA_Y = 1;
export const K = 2;
export const N = 3;

/** Newton's method ends with a step in the logarithm that is this short, and so errs by about its square. */
const SETTLED = 1e-5;
const MOST_ROUNDS = 60;

const sizeOf = (normal: number, shear: number): number => Math.sqrt((normal * normal) / 3 + shear * shear);

/**
 * The rate r of relaxation over `span`, after which c_xy = kept·shear and c_xx = kept·(normal + kept·gained), with
 * kept = 1/(1 + span·r). What the stress loses, and K·(r·size)^n, use up its excess over the yield stress.
 */
function relaxationRate(normal: number, gained: number, shear: number, span: number, p: Float64Array): number {
  const modulus = p[G];
  const n = p[N];
  const elastic = sizeOf(normal + gained, shear);
  const excess = modulus * elastic - p[SIGMA_Y];
  if (!(excess > 0)) return 0;
  let low = -Infinity;
  let high = Infinity;
  let logRate = Math.min(Math.log(excess / p[K]) / n, Math.log(excess / (modulus * span))) - Math.log(elastic);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const rate = Math.exp(logRate);
    const kept = 1 / (1 + span * rate);
    const lost = span * rate * kept;
    const xx = kept * (normal + kept * gained);
    const size = sizeOf(xx, kept * shear);
    // The fall in size, from that in its square, which does not cancel.
    const squares = shear * shear * (1 + kept) + ((normal + gained * (1 + kept)) * (normal + gained + xx)) / 3;
    const viscous = p[K] * Math.exp(n * (logRate + Math.log(size)));
    const used = (modulus * lost * squares) / (elastic + size) + viscous;
    const fall = (kept * lost * (kept * shear * shear + (xx * (normal + 2 * kept * gained)) / 3)) / size;
    const step = (Math.log(excess / used) * used) / (modulus * fall + n * viscous * (1 - fall / size));
    if (Math.abs(step) < SETTLED) return rate * (1 + step * (1 + step / 2));
    if (used < excess) low = logRate;
    else high = logRate;
    logRate = withinBracket(logRate + step, low, high);
  }
  return Number.NaN;
}

function implicitSlope(base: Float64Array, span: number, flow: Flow, p: Float64Array, out: Float64Array): void {
  const shear = base[1] + span * flow.shear;
  const gained = 2 * span * flow.shear * shear;
  const rate = relaxationRate(base[0], gained, shear, span, p);
  const kept = 1 / (1 + span * rate);
  out[0] = kept * (2 * flow.shear * shear - rate * (base[0] + kept * gained));
  out[1] = flow.shear - rate * kept * shear;
}

const overstrain: Equation['overstrain'] = (state, p, side) =>
  side > 0 ? sizeOf(state[0], state[1]) - p[SIGMA_Y] / p[G] : -1;

/** Where n·K is below these shares of sigma_y or G, only a thin band of stress flows. */
const NEARLY_PLASTIC = { yield: 1e-4, modulus: 1e-6 };

/**
 * A Rosenbrock step follows the tangent of the flow rule. That misses a thin band, and is vertical at the yield point where
 * n is above 1. There the stiff steps are solved exactly, which elsewhere would take twice as long.
 */
export function withPlasticShear(equation: Equation): Equation {
  const inShear = { ...(equation.inShear as Equation), overstrain };
  const suits = (p: Float64Array): boolean =>
    p[N] > 1 || p[N] * p[K] < Math.max(NEARLY_PLASTIC.yield * p[SIGMA_Y], NEARLY_PLASTIC.modulus * p[G]);
  return {
    ...equation,
    inShear: { ...inShear, variant: { suits, equation: { ...inShear, implicitSlope } } },
  };
}

import type { Solution } from '../../../fitting/problem/problem.js';
import { exactFloor, Residuals } from '../../../fitting/problem/residuals.js';
import { dot } from '../../../math/arrays.js';
import { columnsOf } from '../../../math/linear.js';

/**
 * A weak term trades off against the others in proportion to its size, and not to its logarithm. In logarithms its
 * valley is an L, which no one metric suits. So it is sampled on a scale that is logarithmic while the term is too
 * small to see, and linear beyond: its size is softplus(u) times that at the knee.
 */
export interface Knee {
  /** The logarithm of the value at which the term moves the curve by one standard deviation. */
  level: number;
  /** 1 if the term grows with the parameter, and −1 if with its inverse. */
  sign: number;
}

/** The factor by which a parameter is tried either way, to see on which side its term fades. */
const TRIAL = 1e3;

/** Undefined for a parameter that is no term, such as the time of a peak or the size of the whole curve. */
export function kneeOf({ problem, values }: Solution, j: number): Knee | undefined {
  const residuals = new Residuals(problem);
  const [below, above] = [1 / TRIAL, TRIAL].map((by) => {
    residuals.update(values.with(j, values[j] * by), false);
    return residuals.residuals.slice();
  });
  const variance = (residuals.evaluate(values, true) + exactFloor(problem)) / residuals.residuals.length;
  const column = columnsOf(residuals.jacobian, values.length)[j];
  const squares = values[j] ** 2 * dot(column, column);
  const effect = Math.sqrt(squares / variance);
  const sign = dot(above, above) < dot(below, below) ? -1 : 1;
  // What a term takes away as it fades follows from its slope. A knee on anything else squeezes one side of its posterior.
  const misses = (sign > 0 ? below : above).map(
    (faded, i) => faded - residuals.residuals[i] + sign * values[j] * column[i],
  );
  if (effect > 1 && dot(misses, misses) > squares) return undefined;
  const level = Math.log(values[j]) - sign * Math.log(effect);
  return Number.isFinite(level) ? { level, sign } : undefined;
}

/** Past this either way, softplus equals its asymptote to the last digit. */
const ASYMPTOTIC = 37;

/** The sampler's coordinate `u` at this level: the inverse of `unbent`. */
export function bent({ level: knee, sign }: Knee, level: number): number {
  const logSize = sign * (level - knee);
  if (logSize < -ASYMPTOTIC) return logSize;
  const size = Math.exp(logSize);
  return size + Math.log(-Math.expm1(-size));
}

/** The level at `u`, its derivative by `u`, and the derivative of the logarithm of that. */
export function unbent({ level: knee, sign }: Knee, u: number): { level: number; slope: number; growth: number } {
  if (u < -ASYMPTOTIC) return { level: knee + sign * u, slope: sign, growth: 0 };
  const size = u > ASYMPTOTIC ? u : Math.log1p(Math.exp(u));
  const rise = 1 / (1 + Math.exp(-u));
  return { level: knee + sign * Math.log(size), slope: (sign * rise) / size, growth: 1 - rise - rise / size };
}

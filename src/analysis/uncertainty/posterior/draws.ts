import type { Solution } from '../../../fitting/problem/problem.js';
import type { FitRecord } from '../../record/fields.js';

/** Every draw of a posterior. A record holds only a few hundred, so the rest are kept beside it while it lives. */

/** CmdStan's names for the sampler's own figures. */
export const SAMPLER_COLUMNS = [
  'lp__',
  'accept_stat__',
  'stepsize__',
  'treedepth__',
  'n_leapfrog__',
  'divergent__',
  'energy__',
];

export interface Chain {
  /** Each draw's values of all the problem's parameters, fixed ones included. */
  values: Float64Array[];
  /** Each draw's standard deviation of a weighted residual. */
  scatter: number[];
  /** Each draw's drift; undefined for independent errors. */
  drift: ({ white: number; length: number } | undefined)[];
  /** Each draw's figures, by the names in `SAMPLER_COLUMNS`. */
  sampler: Record<string, number[]>;
}

/** What the warm-up, and any later adaptation, arrived at. All chains share it. */
export interface Adaptation {
  /** Its iterations in each chain. */
  length: number;
  stepSize: number;
  /** The rows of the inverse mass matrix that the transport map amounts to at its middle, on the sampler's own axes. */
  inverseMetric: number[][];
}

export interface Draws {
  solution: Solution;
  adaptation: Adaptation;
  /** Equally long, and without their warm-up. */
  chains: Chain[];
}

const kept = new WeakMap<object, Draws>();

export function keepDraws({ posterior }: FitRecord, draws: Draws): void {
  if (posterior) kept.set(posterior, draws);
}

/** Undefined for a record that was loaded from a file. */
export function drawsOf({ posterior }: FitRecord): Draws | undefined {
  return posterior && kept.get(posterior);
}

import { isIntegrated } from '../../models/search-needs.js';
import type { FitObjective } from '../problem/objective.js';
import type { Optimum } from '../problem/problem.js';
import { levenbergMarquardt } from '../solvers/levenberg-marquardt.js';
import type { MinimizeSettings } from '../solvers/optimizer.js';
import { descend } from './descent.js';

/** A descent creeps once a step gains less than this share. All the steps that it has left would gain about a tenth. */
const CREEPING = 1e-3;
/** One that creeps at more than this many times the best cost is out of the running. */
const BEHIND = 1.3;

/**
 * Where each step integrates every test, most of the time can go to starts that creep along, far above the best. A halt
 * to look costs steps too, so it is made only once a start has ended up there. `found` has the best first.
 */
export function descendOrGiveUp(
  objective: FitObjective,
  start: Float64Array,
  settings: MinimizeSettings,
  found: readonly Optimum[],
): Optimum {
  const { model, observations, optimizer } = objective.problem;
  const isBehind = ({ cost }: Optimum): boolean => cost > BEHIND * found[0].cost;
  if (!found.some(isBehind) || optimizer !== levenbergMarquardt || !isIntegrated(model.search, observations)) {
    return descend(objective, start, settings);
  }
  const early = descend(objective, start, { ...settings, tolerance: CREEPING });
  if (!early.converged || isBehind(early)) return early;
  return descend(objective, objective.coordinates.toPoint(early.values), settings);
}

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

/** Where each step integrates every test, most of the time would go to starts that creep along, far above the `best`. */
export function descendOrGiveUp(
  objective: FitObjective,
  start: Float64Array,
  settings: MinimizeSettings,
  best: Optimum | undefined,
): Optimum {
  const { model, observations, optimizer } = objective.problem;
  if (!best || optimizer !== levenbergMarquardt || !isIntegrated(model.search, observations)) {
    return descend(objective, start, settings);
  }
  const early = descend(objective, start, { ...settings, tolerance: CREEPING });
  if (!early.converged || early.cost > BEHIND * best.cost) return early;
  return descend(objective, objective.coordinates.toPoint(early.values), settings);
}

import { clamp } from '../../math/arrays.js';
import { isIntegrated } from '../../models/search-needs.js';
import type { Search } from './search.js';

/** Where each start integrates every test many times, a search takes few, and looks further by the cost alone. */

/** With so few free parameters, a look along each one covers much of the space. */
const FEW = 2;
/** The e-folds by which a positive parameter is moved: a factor of 100, and one of 100,000, either way. */
const LEAPS = [-11.5, -4.6, 4.6, 11.5];
/** The starts that a search may spend on one start-up or extension. Several tests share them. */
const STARTS_ON_ONE_TEST = 24;

function isCostly({ problem: { model } }: Search): boolean {
  return model.search.costly === true;
}

/** Whether enough starts have ended at one cost, with none that ended elsewhere. */
export function agreesEarly(search: Search): boolean {
  const enough = search.objective.lower.length <= FEW ? 2 : 3;
  return isCostly(search) && search.levels === 1 && search.found.length >= enough;
}

/**
 * One or two tests at a steady rate are quick to integrate, and leave a paste many valleys, of which one start in ten may
 * find the best. A history costs a run for each change of rate, and a series finds its modes one by one.
 */
function tryMoreStarts(search: Search): void {
  const { model, observations } = search.problem;
  if (model.series || !isIntegrated(model.search, observations)) return;
  if (search.levels === 1 || observations.some(({ imposed }) => imposed?.signal)) return;
  while (search.found.length * observations.length < STARTS_ON_ONE_TEST && !search.exact) search.tryFrom();
}

/** Starts come from a parameter's usual range, and a ridge may hide a better valley beyond it, as with FENE-P's L2. */
function tryFarValues(search: Search): void {
  const { objective } = search;
  const { lower, upper, logarithmic, coordinates } = objective;
  const best = coordinates.toPoint(search.best.values);
  for (let c = 0; c < best.length; c++) {
    const places = logarithmic[c] ? LEAPS.map((leap) => clamp(best[c] + leap, lower[c], upper[c])) : [];
    for (const place of new Set(places)) {
      const point = best.with(c, place);
      if (objective.costWithoutPenalties(point) < search.best.cost) search.descendFrom(point);
    }
  }
}

/** What a costly search does in place of many random starts. */
export function lookFurther(search: Search): void {
  if (!isCostly(search) || search.exact) return;
  if (search.objective.lower.length > FEW) tryMoreStarts(search);
  else tryFarValues(search);
}

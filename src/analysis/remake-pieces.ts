import type { Dataset } from '../data/dataset.js';
import { observe } from '../fitting/problem/observe.js';
import { analyzeClaim } from './findings/analyze.js';
import { claimsIn } from './findings/claims.js';
import { type FitOptions, fit } from './fit.js';
import type { Pieces, Recipe } from './pieces.js';
import { compare } from './selection/compare.js';
import { crossValidate } from './selection/cross-validation.js';
import { entrantsOf } from './selection/entrants.js';
import { planTrials } from './selection/trials.js';

/** The ways to fit data, by their commands' names. Each gives its records, best first. */
export const FITTINGS = {
  fit: (datasets: readonly Dataset[], options: FitOptions) => [fit(datasets, options)],
  compare,
  cv: crossValidate,
};

/** The pieces that another thread has shared out. */
export function remakePieces({ work, datasets, options }: Recipe): Pieces<unknown> {
  if (work === 'models') return entrantsOf(observe(datasets, options), options).pieces;
  if (work === 'folds') return planTrials(datasets, options).pieces;
  if (work !== 'analyze') return { count: datasets.length, run: (d) => FITTINGS[work]([datasets[d]], options) };
  const claims = claimsIn(datasets);
  return { count: claims.length, run: (c) => analyzeClaim(claims[c], options) };
}

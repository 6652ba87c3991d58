import { RheoError } from '../../base/errors.js';
import { once } from '../../base/lazy.js';
import type { SolveOptions } from '../../fitting/options.js';
import { FitObjective } from '../../fitting/problem/objective.js';
import type { Solution } from '../../fitting/problem/problem.js';
import { Residuals } from '../../fitting/problem/residuals.js';
import { refine } from '../../fitting/search/descent.js';
import { sum } from '../../math/arrays.js';
import { standardDeviation } from '../../math/statistics/summaries.js';
import type { Criterion, FitRecord, Metrics } from '../record/fields.js';
import { finishedRecord } from '../record/finish.js';
import { criterionOf, misfitOf, scoreOf, solutionMetrics } from '../record/metrics.js';
import type { IntervalOptions } from '../uncertainty/interval-options.js';
import { drawsOf } from '../uncertainty/posterior/draws.js';
import { looOf } from '../uncertainty/posterior/loo.js';

/** How the models of a comparison are scored. Lower is better, and a difference of 2 is little. */

export interface Entry {
  solution: Solution;
  /** The user's settings that concern this model. */
  settings: SolveOptions & IntervalOptions;
  metrics: Metrics;
  /** It is made at its first use. Intervals cost a third as much as a search, and most callers show only two records. */
  record(): FitRecord;
  score: number;
  /** Under leave-one-out, each row's share of the elpd. */
  pointwise?: Float64Array;
}

export const modelNameOf = ({ solution }: Entry): string => solution.problem.model.name;

/** Scores this close differ by the optimiser's round-off alone. */
export const TIE = 1e-3;

/** Its intervals come from the covariance, since only one model of a comparison gets slower ones. */
export function scoredByCriterion(solution: Solution, settings: Entry['settings'], by: Criterion): Entry {
  const record = once(() =>
    finishedRecord(solution, { ...settings, ci: undefined, samples: undefined, priors: undefined }),
  );
  const { problem, values } = solution;
  const residuals = new Residuals(problem);
  // With the Jacobian, as for the record, so that the two agree to the last digit.
  residuals.evaluate(values, true);
  const metrics = solutionMetrics(solution, misfitOf(problem.observations, residuals));
  const score = scoreOf(by, solution, metrics);
  if (!Number.isNaN(score)) return { solution, settings, metrics, record, score };
  const message = `AICc needs at least ${metrics.k + 2} points for ${problem.model.name}. Use --by aic.`;
  throw new RheoError('too_few_points', message);
}

/** −2·elpd, which is on the scale of AIC. */
export function scoredByLoo(solution: Solution, settings: Entry['settings']): Entry {
  const fitted = finishedRecord(solution, settings);
  if (!drawsOf(fitted))
    throw new RheoError('no_fit', 'its posterior is improper, so it has no score. Give it --bound or --prior.');
  const { loo, pointwise, warnings } = looOf(fitted);
  const record = { ...fitted, loo, warnings: [...fitted.warnings, ...warnings] };
  return { solution, settings, metrics: record.metrics, record: () => record, score: -2 * loo.elpd, pointwise };
}

/** The standard error of an elpd's difference from the first model's, from the rows that they share. */
export function looDifferenceError({ pointwise }: Entry, first: Entry): number {
  if (!pointwise || !first.pointwise) return Number.NaN;
  const differences = first.pointwise.map((own, i) => own - pointwise[i]);
  return Math.sqrt(differences.length) * standardDeviation(differences);
}

/** Outliers swamp the rss, so under a robust loss its cost takes that place, at the smallest scatter of any model. */
export function robustlyScored(entries: readonly Entry[], by: Criterion): Entry[] {
  const scale = Math.min(...entries.map(({ solution }) => solution.problem.loss.scale));
  return entries.map((entry) => {
    const { problem, values } = entry.solution;
    const { n, k } = entry.metrics;
    const { cost } = refine(new FitObjective({ ...problem, loss: { ...problem.loss, scale } }), values, 1e-9);
    // With rss = n, a criterion is its penalty alone.
    return { ...entry, score: cost / scale ** 2 + criterionOf(by, n, n, k) };
  });
}

/** Best first. Tied models keep the catalogue's order, which has the plainer name first. */
export function ranked<T extends Pick<Entry, 'score'>>(entries: readonly T[]): T[] {
  const tied = (entry: T): number =>
    Math.min(...entries.map(({ score }) => (entry.score - score < TIE ? score : Infinity)));
  return entries.toSorted((a, b) => tied(a) - tied(b));
}

/** Each entry's place, its distance from the best score, and its Akaike weight. */
export function rankingsOf(order: readonly Pick<Entry, 'score'>[]): NonNullable<FitRecord['ranking']>[] {
  const least = Math.min(...order.map(({ score }) => score));
  const odds = order.map(({ score }) => Math.exp((least - score) / 2));
  return order.map(({ score }, i) => ({
    rank: i + 1,
    delta: score - least < TIE ? 0 : score - least,
    weight: odds[i] / sum(odds),
  }));
}

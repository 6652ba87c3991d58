import { RheoError } from '../../base/errors.js';
import { FitObjective } from '../../fitting/problem/objective.js';
import { countOf, type Observations, subset } from '../../fitting/problem/observations.js';
import { freeCount } from '../../fitting/problem/parameters.js';
import type { Solution } from '../../fitting/problem/problem.js';
import { refine } from '../../fitting/search/descent.js';
import { inOrder } from '../../fitting/search/search.js';
import { dot, indices } from '../../math/arrays.js';
import { randomIndex, seededRandom } from '../../math/random.js';
import { studentQuantile, studentTail } from '../../math/statistics/student.js';
import { centred, quantile, standardDeviation } from '../../math/statistics/summaries.js';
import { finiteOrNull, type Interval, NO_INTERVAL, type Progress } from '../record/fields.js';
import type { Estimate } from './estimates.js';

/** In a sum of squares, a row that is drawn m times is that row once with √m times its weight. That spares a third of the rows. */
function weightedSubset(one: Observations, drawn: readonly number[]): Observations {
  const counts = new Float64Array(one.x.length);
  for (const row of drawn) counts[row]++;
  const distinct = indices(counts.length).filter((row) => counts[row] > 0);
  const kept = subset(one, distinct);
  const { weights } = kept;
  for (let i = 0; i < weights.length; i++) weights[i] *= Math.sqrt(counts[distinct[i % distinct.length]]);
  return kept;
}

/** The parameters of each refit that succeeded. Rows are drawn with replacement, within each dataset. */
export function resampledFits({ problem, values }: Solution, samples: number, progress?: Progress): Float64Array[] {
  const random = seededRandom(problem.seed);
  const resample = problem.loss.name === 'squared' && !problem.objective ? weightedSubset : subset;
  const fits = indices(samples).flatMap((sample) => {
    progress?.(sample, samples);
    const draws = problem.observations.map(({ x }) => indices(x.length).map(() => randomIndex(random, x.length)));
    const distinct = draws.reduce(
      (total, rows, d) => total + new Set(rows).size * problem.observations[d].columns.length,
      0,
    );
    if (distinct < freeCount(problem)) return [];
    const observations = problem.observations.map((one, d) => resample(one, draws[d]));
    const refit = refine(new FitObjective({ ...problem, observations }), values, 1e-7);
    return refit.converged && Number.isFinite(refit.cost) ? [inOrder(problem, refit.values)] : [];
  });
  if (fits.length >= samples / 2) return fits;
  throw new RheoError(
    'no_fit',
    `${samples - fits.length} of ${samples} bootstrap refits failed. Use --ci profile, or a simpler model.`,
  );
}

/**
 * Percentile intervals, widened for the size of the sample as Student's t widens a normal interval (Hesterberg,
 * The American Statistician 69, 2015). Plain percentiles cover too seldom on a few dozen rows.
 */
export function bootstrapIntervals(
  { problem }: Solution,
  fits: readonly Float64Array[],
  estimates: readonly Estimate[],
  level: number,
): Interval[] {
  const n = countOf(problem.observations);
  const dof = n - freeCount(problem);
  // Twice k, since a row that is drawn also pulls its own residual towards zero.
  const reach = Math.sqrt(n / Math.max(2 * dof - n, dof / 2)) * studentQuantile(level, dof);
  const tail = studentTail(reach, 1e5) / 2;
  return estimates.map(({ target, status, error }) => {
    const drawn = Float64Array.from(fits, target.of).filter(Number.isFinite);
    // Refits start at the optimum, so a parameter that the data do not see stays put and would look precise.
    if (status === 'fixed' || error === Infinity || drawn.length < 0.9 * fits.length) return NO_INTERVAL;
    return {
      stderr: finiteOrNull(standardDeviation(drawn)),
      low: quantile(drawn, tail),
      high: quantile(drawn, 1 - tail),
    };
  });
}

/** The covariance of these parameters over the refits, with positive ones as logarithms. */
export function bootstrapCovariance(
  { problem }: Solution,
  fits: readonly Float64Array[],
  members: readonly number[],
): number[][] {
  const columns = members.map((j) =>
    centred(fits.map((fit) => (problem.parameters[j].scale === 'log' ? Math.log(fit[j]) : fit[j]))),
  );
  return columns.map((a) => columns.map((b) => dot(a, b) / (fits.length - 1)));
}

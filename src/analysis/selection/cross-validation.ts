import { at, attempt, RheoError } from '../../base/errors.js';
import { formatNumber } from '../../base/text.js';
import { type Dataset, jointLabel } from '../../data/dataset.js';
import { checkKeys } from '../../fitting/options.js';
import { softened } from '../../fitting/problem/loss.js';
import type { Problem } from '../../fitting/problem/problem.js';
import { exactFloor } from '../../fitting/problem/residuals.js';
import { concat, indices } from '../../math/arrays.js';
import { mean, rootMeanSquare, standardDeviation } from '../../math/statistics/summaries.js';
import { shareOut } from '../pieces.js';
import type { CrossValidation, FitRecord } from '../record/fields.js';
import { withoutOutliers } from '../record/fit-warnings.js';
import { type Misfit, mapMisfit, metricsOf } from '../record/metrics.js';
import { withSuspectRows } from '../record/suspect-rows.js';
import { isModelFault, modelFailure, noModelFitted, unusedModes } from './candidates.js';
import { dataToFit, namedCandidates } from './data-choice.js';
import { withLinearFit } from './held-modes.js';
import { withNeglected } from './neglected.js';
import { type CrossValidationOptions, planTrials, type Trial, type WholeFit } from './trials.js';

export { type CrossValidationOptions, checkGridSize, type Grid } from './trials.js';

/** A trial's fit to all rows, and its misfit on the held-out rows of each fold. */
interface Validated extends WholeFit {
  parts: Misfit[];
  choices: Trial['choices'];
}

function pooled(parts: readonly Misfit[]): Misfit {
  return mapMisfit((field) => concat(parts.map((part) => part[field])));
}

/** Under a robust loss, the RMSE is that of the loss at the `scale` that all trials share; the rest leave outliers out. */
function summarize(
  { parts, loss }: Validated,
  residual: Problem['residual'],
  rowsPerFold: number,
  scale: number,
): Pick<CrossValidation, 'r2_mean' | 'r2_std' | 'rmse' | 'mape'> {
  const { name } = loss;
  const { residuals } = pooled(parts);
  const rmse = rootMeanSquare(name === 'squared' ? residuals : residuals.map((r) => softened(name, scale, r)));
  const kept = parts.map((part) => withoutOutliers({ loss }, part));
  const { r2, mape } = metricsOf(pooled(kept), residual, 0);
  const each = kept.flatMap((part) => metricsOf(part, residual, 0).r2 ?? []);
  // A span of a history may be a plateau, where R² by itself means nothing.
  const hasHistory = parts.some(({ sizes }) => sizes.some((size) => size > 0));
  const apart = rowsPerFold >= 3 && each.length === parts.length && !hasHistory;
  return { r2_mean: apart ? mean(each) : r2, r2_std: apart ? standardDeviation(each) : null, rmse, mape };
}

function closeRivals([first, second]: FitRecord[]): string[] {
  const doubt = first.cv?.by_rate ? 'is too little to choose by' : 'another --seed may reverse';
  const best = first.cv?.rmse ?? 0;
  const next = second?.cv?.rmse ?? Infinity;
  if (!(next < 1.05 * best)) return [];
  return [
    `The held-out errors of the first two differ by ${formatNumber(Math.max(0, 100 * (next / best - 1)), 2)}%, which ${doubt}.`,
  ];
}

function run(datasets: readonly Dataset[], options: CrossValidationOptions): FitRecord[] {
  const { models, failures, trials, scored, residual, folds, blocked, byRate, pieces } = planTrials(datasets, options);
  const fitted = shareOut(pieces, { work: 'folds', datasets, options });
  const validate = ({ choices }: Trial, t: number): Validated => {
    const first = t * (folds.count + 1);
    const onAllRows = fitted(first) as WholeFit;
    const parts = indices(folds.count).map((fold) => {
      options.onProgress?.(t * folds.count + fold, trials.length * folds.count);
      return fitted(first + 1 + fold) as Misfit;
    });
    if (!parts.every(({ residuals }) => residuals.every(Number.isFinite))) {
      const message = 'a fold gave no finite prediction for its held-out rows. Try more folds, or a simpler model.';
      throw new RheoError('no_fit', message);
    }
    return { ...onAllRows, parts, choices };
  };

  const validated: Validated[] = [];
  trials.forEach((trial, t) => {
    const result = attempt(() => validate(trial, t));
    const label = [trial.model.name, ...Object.entries(trial.choices).map((pair) => pair.join('='))].join(' ');
    if (isModelFault(result)) failures.push(modelFailure(label, result));
    else validated.push(result);
  });
  if (validated.length === 0) throw noModelFitted(failures);
  const scale = Math.min(...validated.map(({ loss }) => loss.scale));
  const rowsPerFold = Math.floor(folds.of.flat().filter((fold) => fold >= 0).length / folds.count);
  const records = validated.map(
    (one): FitRecord => ({
      ...one.whole,
      cv: {
        folds: folds.count,
        ...summarize(one, residual, rowsPerFold, scale),
        rank: 0,
        blocked: blocked && !byRate,
        ...(byRate && { by_rate: true }),
        ...(Object.keys(one.choices).length > 0 && { grid: one.choices }),
      },
    }),
  );
  const floor = Math.sqrt(exactFloor({ observations: scored, residual }) / records[0].metrics.n);
  const errorOf = ({ cv }: FitRecord): number => Number(Math.max(cv?.rmse ?? 0, floor).toPrecision(5));
  records.sort((a, b) => errorOf(a) - errorOf(b) || a.metrics.k - b.metrics.k);
  records[0].warnings.push(...unusedModes(models, options));
  const notes = closeRivals(records);
  if (validated[0].loss.name !== 'squared')
    notes.push('The held-out RMSE goes by the robust loss. Held-out R² and error leave outliers out.');
  return records.map((record, i) => ({
    ...record,
    cv: { ...(record.cv as CrossValidation), rank: i + 1 },
    ...(i === 0 && { comparison: { by: 'cv' as const, notes, failures } }),
  }));
}

/**
 * Ranks models by their error on rows that they were not fitted to. Each fold is searched afresh.
 *
 * @param data - One dataset, or several to fit jointly.
 * @param options - The candidates, the number of `folds`, a `grid` of settings to try, and those that the fits share.
 * @returns The fits to all rows, best first, with the held-out errors in `cv`.
 * @throws A `RheoError`: `too_few_points` if the rows are too few for the folds.
 * @example
 * ```ts
 * const [gel] = readDatasets('fixtures/gel.csv');
 * const [best] = crossValidate(gel, { models: ['maxwell', 'fractional_maxwell'], folds: 3 });
 * best.model_type; // the winner
 * best.cv?.rmse; // its error on held-out rows
 * ```
 */
export function crossValidate(data: Dataset | readonly Dataset[], options: CrossValidationOptions = {}): FitRecord[] {
  checkKeys(options, ['models', 'include', 'folds', 'blocked', 'grid', 'linear']);
  const datasets = dataToFit(data, () => namedCandidates(options), options);
  const settings = withLinearFit(options);
  const records = at(jointLabel(datasets), () => run(datasets, settings));
  const refit = (sound: Dataset[]): FitRecord => run(sound, { ...settings, onProgress: undefined })[0];
  return withNeglected(withSuspectRows(records, datasets, refit), datasets, settings);
}

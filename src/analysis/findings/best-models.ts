import { attempt, isRheoError, type Warning } from '../../base/errors.js';
import { isFitted } from '../../data/kinds.js';
import type { FitRecord, Progress } from '../record/fields.js';
import { leadingFits, recommendedAmong } from '../selection/compare.js';
import type { Claim } from './claims.js';
import type { FindingsRecord } from './record.js';

/** Up and down are two curves. More than that are cycles of one, and a model for each would only bury the findings. */
const MOST_CURVES = 2;

export type BestModels = Pick<FindingsRecord, 'fits' | 'notes' | 'warnings'>;

const FAILED_FIT = 'no model was fitted: ';

export const isFailedFitNote = (note: string): boolean => note.startsWith(FAILED_FIT);

/** How a warning of the record names the fit that it is about. */
export const fitPrefix = ({ model_type }: FitRecord, step: number | undefined): string =>
  `the fit of ${model_type}${step === undefined ? '' : ` to dataset ${step}`}: `;

/** The models that `compare` ranks first and recommends, for each curve of a test. A curve that no model fits keeps its findings. */
export function bestModels({ steps, numbers }: Claim, onProgress?: Progress): BestModels {
  const curves = steps.map((dataset, i) => ({ dataset, step: numbers[i] })).filter((one) => isFitted(one.dataset.kind));
  const best: BestModels = { fits: [], notes: [], warnings: [] };
  if (curves.length > MOST_CURVES)
    return { ...best, notes: [`its ${curves.length} curves were not fitted. For one, use rheo fit --dataset N.`] };
  for (const { dataset, step } of curves) {
    const ranking = attempt(() => leadingFits(dataset, { onProgress }));
    if (isRheoError(ranking)) {
      best.notes.push(FAILED_FIT + ranking.message);
      continue;
    }
    const [result] = ranking;
    // The record has the warnings about the data already.
    const isOfFit = ({ code, message }: Warning): boolean =>
      code !== 'outside_limits' && dataset.warnings.every((read) => read.message !== message);
    const whose = fitPrefix(result, curves.length > 1 ? step : undefined);
    best.fits.push({ step, fit: result, recommended: recommendedAmong(ranking) });
    best.warnings.push(
      ...result.warnings.filter(isOfFit).map(({ code, message }) => ({ code, message: whose + message })),
    );
  }
  return best;
}

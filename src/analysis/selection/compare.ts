import { at, attempt, oneOf, refuseOption, type Warning } from '../../base/errors.js';
import { formatNumber } from '../../base/text.js';
import { type Dataset, jointLabel } from '../../data/dataset.js';
import { KINDS } from '../../data/kinds.js';
import { checkKeys, type SolveOptions } from '../../fitting/options.js';
import type { Observations } from '../../fitting/problem/observations.js';
import { observe } from '../../fitting/problem/observe.js';
import { shareOut } from '../pieces.js';
import { type Comparison, CRITERIA, type FitRecord } from '../record/fields.js';
import { finishedRecord } from '../record/finish.js';
import { scoreOf } from '../record/metrics.js';
import { suspectRowsIn } from '../record/suspect-rows.js';
import { driftBic } from '../uncertainty/drift.js';
import { type IntervalOptions, intervalSettings, PLAIN_INTERVALS } from '../uncertainty/interval-options.js';
import { type CandidateOptions, isModelFault, modelFailure, noModelFitted, unusedModes } from './candidates.js';
import { dataToFit, namedCandidates } from './data-choice.js';
import { complexity, entrantsOf } from './entrants.js';
import { type LinearOptions, withLinearFit } from './held-modes.js';
import { misfitAdvice } from './misfit-advice.js';
import { withNeglected } from './neglected.js';
import { networkBeside } from './network-offer.js';
import { furtherModelsNote, rankingNotes, sparedNote } from './ranking-notes.js';
import { contenderOf, recommend } from './recommend.js';
import { type Entry, looDifferenceError, modelNameOf, ranked, rankingsOf, robustlyScored } from './scores.js';

export const RANKINGS = [...CRITERIA, 'loo'] as const;

/** `ci` and `samples` apply to the first model. The others get intervals from their covariance, except under `loo`. */
export interface CompareOptions extends SolveOptions, IntervalOptions, CandidateOptions, LinearOptions {
  /** `aic` by default. `loo` samples every model's posterior. */
  by?: (typeof RANKINGS)[number];
  /** Tries models from simple to complex, and puts first the one that reaches this R². */
  untilR2?: number;
}

interface Contest {
  by: (typeof RANKINGS)[number];
  /** Best first. */
  order: Entry[];
  failures: Comparison['failures'];
  recommended: Entry;
  advice: Pick<Comparison, 'recommended' | 'recommendation' | 'none_fits' | 'network'>;
  /** About the comparison as a whole. */
  warnings: Warning[];
}

function reaches({ metrics }: Entry, r2: number | undefined): boolean {
  return r2 !== undefined && (metrics.r2 ?? -Infinity) >= r2;
}

/** Refuses what is wrong without looking at any data, and returns the options with what `loo` implies. */
export function checkedComparison(options: CompareOptions): CompareOptions {
  checkKeys(options, [
    'models',
    'include',
    'by',
    'untilR2',
    'ci',
    'level',
    'samples',
    'correlation',
    'priors',
    'linear',
  ]);
  const isLoo = oneOf('--by', options.by ?? 'aic', RANKINGS) === 'loo';
  if (isLoo && (options.ci ?? 'bayes') !== 'bayes')
    refuseOption(`--by loo needs posteriors, and cannot go with --ci ${options.ci}. Leave --ci out.`);
  const checked: CompareOptions = isLoo ? { ...options, ci: 'bayes' } : options;
  intervalSettings(checked);
  if (options.objective)
    refuseOption('AIC and BIC need a sum of squares. Use a custom residual, not a custom objective.');
  if (!((options.untilR2 ?? 1) <= 1)) refuseOption('--until-r2 must be a number up to 1, as in 0.95.');
  return checked;
}

/** A model's BIC under the errors that suit it best. */
function bicFor(order: readonly Entry[], { noise }: CompareOptions): (entry: Entry) => number {
  if (order[0].solution.problem.loss.name !== 'squared') {
    const robust = robustlyScored(order, 'bic');
    return (entry) => robust[order.indexOf(entry)].score;
  }
  if (noise === 'independent') return ({ solution, metrics }) => scoreOf('bic', solution, metrics);
  return ({ solution }) => driftBic(solution);
}

function adviceOn(order: readonly Entry[], options: CompareOptions): Pick<Contest, 'recommended' | 'advice'> {
  const isPositive = order[0].solution.problem.observations.every(({ kind }) => KINDS[kind].logarithmic);
  const contenders = order.map((entry) =>
    Object.assign(contenderOf(entry.solution.problem.model, entry, isPositive), { entry }),
  );
  const bicOf = bicFor(order, options);
  const { chosen, noneFits, why } = recommend(contenders, ({ entry }) => bicOf(entry));
  const network = noneFits ? undefined : networkBeside(chosen.entry, order);
  const advice = {
    recommended: chosen.name,
    recommendation: noneFits ? `${why} ${misfitAdvice(order)}` : why,
    ...(noneFits && { none_fits: true as const }),
    ...(network && { network }),
  };
  return { recommended: chosen.entry, advice };
}

function hold(datasets: readonly Dataset[], observations: Observations[], options: CompareOptions): Contest {
  const { by = 'aic', untilR2, onProgress } = options;
  const { models, failures, pieces } = entrantsOf(observations, options);
  // A search that may stop early gains nothing from fits made ahead.
  const enter = untilR2 === undefined ? shareOut(pieces, { work: 'models', datasets, options }) : pieces.run;
  const entries: Entry[] = [];
  for (const [i, model] of models.entries()) {
    // Models of one size are equally simple, so all of them are tried before the search stops.
    if (entries.some((entry) => reaches(entry, untilR2)) && complexity(model) > complexity(models[i - 1])) break;
    onProgress?.(i, models.length);
    const result = attempt(() => enter(i));
    if (isModelFault(result)) failures.push(modelFailure(model.name, result));
    else entries.push(result);
  }
  if (entries.length === 0) throw noModelFitted(failures);
  const isRobust = by !== 'loo' && entries[0].solution.problem.loss.name !== 'squared';
  const order = ranked(isRobust ? robustlyScored(entries, by) : entries);
  order.sort((a, b) => Number(reaches(b, untilR2)) - Number(reaches(a, untilR2)));
  return { by, order, failures, ...adviceOn(order, options), warnings: unusedModes(models, options) };
}

/** The entry's record with the intervals that were asked for, and with what holds for the whole comparison. */
function leadingRecord({ solution, settings, record }: Entry, contest: Contest, notes: string[]): FitRecord {
  const { by, failures, advice, warnings } = contest;
  const isFinished = by === 'loo' || (settings.ci ?? 'covariance') === 'covariance';
  const own = isFinished ? record() : finishedRecord(solution, settings);
  return {
    ...own,
    warnings: [...own.warnings, ...warnings],
    comparison: { by, notes, failures, ...advice },
  };
}

/** The first record, and those of the others that are `wanted`. */
function recordsOf(contest: Contest, { untilR2, models }: CompareOptions, wanted: readonly Entry[]): FitRecord[] {
  const { order, by } = contest;
  const [first] = order;
  const notes = [
    ...rankingNotes(order, by),
    ...(contest.advice.none_fits ? [] : furtherModelsNote(order, contest.recommended)),
    ...sparedNote(order, models),
  ];
  const leading = leadingRecord(first, contest, notes);
  if (reaches(first, untilR2)) {
    notes.unshift(`${leading.model_type} is the simplest model with R² ≥ ${untilR2}. Larger ones were not tried.`);
  } else if (untilR2 !== undefined) {
    const message = `no model reaches R² ${untilR2}; the best has ${formatNumber(leading.metrics.r2)}. Lower --until-r2, or narrow --range.`;
    leading.warnings.push({ code: 'target_missed', message });
    notes.unshift(`None of the models reaches R² ${untilR2}.`);
  }
  return rankingsOf(order).flatMap((ranking, i) => {
    if (i > 0 && !wanted.includes(order[i])) return [];
    const record = i === 0 ? leading : order[i].record();
    const loo = record.loo && { ...record.loo, delta_stderr: looDifferenceError(order[i], first) };
    return { ...record, ranking, ...(loo && { loo }) };
  });
}

/** The contest again on other rows, with no slow intervals, since only its values and its advice are needed. */
function rerun(datasets: readonly Dataset[], options: CompareOptions): Contest {
  const plain = { ...options, ...PLAIN_INTERVALS, by: options.by === 'loo' ? undefined : options.by };
  return hold(datasets, observe(datasets, plain), plain);
}

/** Adds `suspect_rows` to the first record, and to that of the recommended model. Each speaks of its own values. */
function warned(records: FitRecord[], datasets: readonly Dataset[], options: CompareOptions): FitRecord[] {
  const [first] = records;
  const recommended = recommendedAmong(records);
  const warningsFor = suspectRowsIn(datasets);
  let sound: Contest | undefined;
  return records.map((record) => {
    if (record !== first && record !== recommended) return record;
    const refit = (trimmed: Dataset[]): FitRecord => {
      sound ??= rerun(trimmed, options);
      const same = sound.order.find((entry) => modelNameOf(entry) === record.model_type);
      const adviceStands = sound.advice.recommended === recommended.model_type;
      return leadingRecord(adviceStands && same ? same : sound.recommended, sound, []);
    };
    const added = warningsFor({ ...record, comparison: first.comparison }, refit);
    return { ...record, warnings: [...record.warnings, ...added] };
  });
}

function onData(
  data: Dataset | readonly Dataset[],
  options: CompareOptions,
  take: (contest: Contest) => FitRecord[],
): FitRecord[] {
  const checked = withLinearFit(checkedComparison(options));
  const datasets = dataToFit(data, () => namedCandidates(options), options);
  const observations = observe(datasets, checked);
  const records = at(jointLabel(datasets), () => take(hold(datasets, observations, checked)));
  return withNeglected(warned(records, datasets, checked), datasets, checked);
}

/**
 * Fits every model that suits the data, and ranks them.
 *
 * @param data - One dataset, or several to fit jointly.
 * @param options - The candidates (`models`, `include`), the criterion (`by`), and the settings that the fits share.
 * @returns The records, best first. The first one's `comparison` names the recommended model, and those that failed.
 * @example
 * ```ts
 * const [gel] = readDatasets('fixtures/gel.csv');
 * const ranked = compare(gel, { models: ['maxwell', 'fractional_maxwell'], by: 'bic' });
 * ranked.map(({ model_type, ranking }) => [model_type, ranking?.weight]); // best first
 * ```
 */
export function compare(data: Dataset | readonly Dataset[], options: CompareOptions = {}): FitRecord[] {
  return onData(data, options, (contest) => recordsOf(contest, options, contest.order));
}

/** Of the records of `compare`, the first, and then that of the recommended model if it is another. */
export function leadingFits(data: Dataset | readonly Dataset[], options: CompareOptions): FitRecord[] {
  return onData(data, options, (contest) => recordsOf(contest, options, [contest.recommended]));
}

/** The fit of the model that `compare` recommends. */
export function recommendedFit(data: Dataset | readonly Dataset[], options: CompareOptions): FitRecord {
  return onData(data, options, (contest) => [leadingRecord(contest.recommended, contest, [])])[0];
}

/** The record of the recommended model, among those of a comparison. Without a recommendation it is the first. */
export function recommendedAmong(records: readonly FitRecord[]): FitRecord {
  const [first] = records;
  return records.find(({ model_type }) => model_type === first.comparison?.recommended) ?? first;
}

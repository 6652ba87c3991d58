import { RheoError, type Warning } from '../../base/errors.js';
import { checkOptionKeys } from '../../base/options.js';
import { listOf } from '../../base/text.js';
import { KINDS } from '../../data/kinds.js';
import { sum } from '../../math/arrays.js';
import { mean } from '../../math/statistics/summaries.js';
import type { FitRecord } from '../record/fields.js';
import { levelOf } from '../uncertainty/interval-options.js';
import { type Member, memberOfFit } from '../uncertainty/member.js';
import { type Group, type GroupOptions, type GroupRecord, groupRecords, groupsOf } from '../uncertainty/replicates.js';
import { type Contender, contenderOf, fitsAboutAsWell, modelNamedIn, recommend, withFigures } from './recommend.js';
import { ranked, rankingsOf } from './scores.js';

/** One model for all samples of a group, so that their parameters can be averaged and compared. */

/** One model's place among the fits to all samples. */
export interface GroupRank {
  model: string;
  rank: number;
  /** The distance of its summed score from the best sum, and its Akaike weight. */
  delta: number;
  weight: number;
  /** Means over the samples: the number of free parameters, and the error in percent. */
  k: number;
  mape: number | null;
  /** In how many samples it leaves a parameter undetermined, fits poorly, and is the sample's own recommendation. */
  undetermined: number;
  poor: number;
  preferred: number;
}

/** The record of a group whose model was chosen by a comparison. Its `values` are those of the `recommended` model. */
export interface GroupComparison extends GroupRecord {
  recommended: string;
  recommendation: string;
  /** The recommended model is only the least bad. */
  none_fits?: true;
  /** The models that could be fitted to every sample, best first. */
  ranking: GroupRank[];
}

/** One model's fit to one sample, in as little as the group needs. */
export interface SampleFit extends Contender {
  member: Member;
  delta: number;
  bic: number;
  isPreferred: boolean;
  remarks: Pick<Warning, 'message'>[];
}

/** A sample whose model is still to be chosen. */
export interface ComparedSample extends Member {
  fits: SampleFit[];
}

/** One model's fits to all samples. */
interface Pooled extends Contender {
  fits: SampleFit[];
  score: number;
}

/** In a large group, a few odd samples must not decide the model of all. */
const ODD_SHARE = 0.1;
const MODE_PARAMETER = /^(G|J|tau)_[1-9]\d*$/;

/** `remarksOn` gives what is to be said of a fit, should its model be chosen. */
export function comparedSample(
  records: readonly FitRecord[],
  remarksOn: (record: FitRecord) => SampleFit['remarks'] = () => [],
): ComparedSample {
  const [first] = records;
  const fits = records.map((record) => ({
    ...contenderOf(
      modelNamedIn(record),
      { metrics: record.metrics, record: () => record },
      KINDS[first.metadata.kind].logarithmic === true,
    ),
    member: memberOfFit(record),
    delta: record.ranking?.delta ?? 0,
    bic: record.metrics.bic ?? -Infinity,
    isPreferred: record.model_type === first.comparison?.recommended,
    remarks: remarksOn(record),
  }));
  return { ...fits[0].member, subject: '', fits };
}

const countWhere = (fits: readonly SampleFit[], test: (fit: SampleFit) => boolean): number => fits.filter(test).length;
const meanOf = (fits: readonly SampleFit[], value: (fit: SampleFit) => number): number => mean(fits.map(value));
const votesFor = ({ fits }: Pooled): number => countWhere(fits, ({ isPreferred }) => isPreferred);

/** A mode of one series is no replicate of a mode of a longer one. */
const isAlike = ({ fits }: Pooled): boolean => fits.every(({ member }) => member.subject === fits[0].member.subject);

function pooled(fits: SampleFit[]): Pooled {
  const common = (field: 'undetermined' | 'atBound'): string[] =>
    countWhere(fits, (fit) => fit[field].length > 0) > ODD_SHARE * fits.length
      ? [...new Set(fits.flatMap((fit) => fit[field]))]
      : [];
  return {
    name: fits[0].name,
    isSeries: fits[0].isSeries,
    size: meanOf(fits, ({ size }) => size),
    mape: fits.some(({ mape }) => mape === null) ? null : meanOf(fits, ({ mape }) => mape ?? 0),
    rmse: fits[0].rmse === undefined ? undefined : meanOf(fits, ({ rmse }) => rmse ?? 0),
    poor: meanOf(fits, ({ poor }) => poor),
    undetermined: common('undetermined'),
    atBound: common('atBound'),
    score: sum(fits.map(({ delta }) => delta)),
    fits,
  };
}

/** Each sample has its own parameters and scatter, so the scores of the samples add up. */
function pooledRanking(name: string, samples: readonly ComparedSample[]): Pooled[] {
  const shared = samples[0].fits
    .map((own) => samples.flatMap(({ fits }) => fits.filter((fit) => fit.name === own.name)))
    .filter((fits) => fits.length === samples.length);
  if (shared.length > 0) return ranked(shared.map(pooled));
  throw new RheoError(
    'no_fit',
    `group ${name}: no model could be fitted to every sample. Compare them without --group.`,
  );
}

function rankingOf(order: readonly Pooled[]): GroupRank[] {
  return rankingsOf(order).map((place, i) => ({
    model: order[i].name,
    ...place,
    k: order[i].size,
    mape: order[i].mape,
    undetermined: countWhere(order[i].fits, ({ undetermined }) => undetermined.length > 0),
    poor: countWhere(order[i].fits, ({ poor }) => poor > 0),
    preferred: votesFor(order[i]),
  }));
}

/** Series of different lengths share only what does not belong to a mode. */
function withoutModes({ values, ...member }: Member, subject: string): Member {
  const kept = Object.entries(values).filter(([name]) => !MODE_PARAMETER.test(name));
  return { ...member, subject, values: Object.fromEntries(kept) };
}

function unlikeSeriesAdvice(series: Pooled): string {
  return `The fits of ${withFigures(series)} differ in length, so their modes cannot be averaged: give all one length with --modes.`;
}

const NO_FIT_ADVICE = 'For what the residuals suggest, compare the samples with --details and without --group.';

function poorSamplesText({ fits }: Pooled): string | false {
  const poor = countWhere(fits, (fit) => fit.poor > 0);
  return poor > 0 && `It fits ${poor} of the ${fits.length} samples poorly, and they are still in the means.`;
}

function missingModelsText(samples: readonly ComparedSample[], order: readonly Pooled[]): string | false {
  const tried = new Set(samples.flatMap(({ fits }) => fits.map(({ name }) => name)));
  const missing = [...tried].filter((name) => order.every((one) => one.name !== name));
  return missing.length > 0 && `Not every sample could be fitted with ${listOf(missing, 4)}.`;
}

type Choice = Pick<GroupComparison, 'recommended' | 'recommendation' | 'none_fits' | 'ranking'>;

/** A group whose members are the fits of its recommended model. */
export interface DecidedGroup extends Group {
  choice: Choice;
  fits: SampleFit[];
}

function decided(group: Group<ComparedSample>): DecidedGroup {
  const order = pooledRanking(group.name, group.members);
  const alike = order.filter(isAlike);
  const open = alike.length > 0 ? alike : order;
  // A sample's own recommendation has allowed for errors that drift, which the plain BIC of its record has not.
  const elected = open.find((one) => votesFor(one) > one.fits.length / 2 && fitsAboutAsWell(one, open[0]));
  const first = recommend(open, ({ fits }) => meanOf(fits, ({ bic }) => bic), elected);
  // Where only a series fits, its limits are worth more than the parameters of a network that misses.
  const { chosen, noneFits, why } = first.noneFits && order[0].poor < 0.5 ? recommend([order[0]], () => 0) : first;
  const isSeriesMissed = !isAlike(order[0]) && (chosen === order[0] || !fitsAboutAsWell(chosen, order[0]));
  const isElected = chosen === elected && chosen !== open[0] && !noneFits;
  const reason = isElected
    ? `${withFigures(chosen)} is the choice of most samples, and fits about as well as ${withFigures(open[0])}.`
    : why;
  const sentences = [
    chosen === first.chosen ? reason : 'Only a series fits these samples.',
    noneFits ? NO_FIT_ADVICE : poorSamplesText(chosen),
    isSeriesMissed && !noneFits && unlikeSeriesAdvice(order[0]),
    missingModelsText(group.members, order),
  ];
  return {
    ...group,
    fits: chosen.fits,
    members: chosen.fits.map(({ member }, i) => ({
      ...(isAlike(chosen) ? member : withoutModes(member, chosen.name)),
      curve: group.members[i].curve,
    })),
    choice: {
      recommended: chosen.name,
      recommendation: sentences.filter(Boolean).join(' '),
      ...(noneFits && { none_fits: true }),
      ranking: rankingOf(order),
    },
  };
}

export function decidedGroups(samples: readonly ComparedSample[], pattern: string | undefined): DecidedGroup[] {
  return groupsOf(samples, pattern).map(decided);
}

export function comparisonRecords(groups: readonly DecidedGroup[], level: number): GroupComparison[] {
  return groupRecords(groups, level).map((record, g) => ({ ...record, ...groups[g].choice }));
}

/**
 * Chooses one model for all samples of each group, and summarises its parameters as `groupReplicates` does.
 *
 * @param comparisons - What `compare` gave for each sample.
 * @param options - The `pattern` that takes a group's name from a sample's, and the `level` of the intervals.
 * @returns One record for each group, with the `recommended` model, the `ranking` of all, and the mean of each value.
 * @throws A `RheoError`: `no_fit` if the samples of a group have no model in common.
 * @example
 * ```ts
 * const samples = ['gel_1', 'gel_2'].flatMap((name) => readDatasets(`fixtures/replicates/${name}.csv`));
 * const [gel] = groupComparisons(samples.map((sample) => compare(sample)));
 * gel.recommended; // one model for both
 * gel.values; // the means of its parameters
 * ```
 */
export function groupComparisons(
  comparisons: readonly (readonly FitRecord[])[],
  options: GroupOptions = {},
): GroupComparison[] {
  checkOptionKeys(options);
  const isComparison = (records: readonly FitRecord[]): boolean =>
    Array.isArray(records) && records.length > 0 && records.every((record) => record?.ranking);
  if (!comparisons.every(isComparison))
    throw new RheoError(
      'bad_record',
      'groupComparisons takes one result of compare for each sample. For fits of one model, use groupReplicates.',
    );
  return comparisonRecords(
    decidedGroups(
      comparisons.map((records) => comparedSample(records)),
      options.pattern,
    ),
    levelOf(options),
  );
}

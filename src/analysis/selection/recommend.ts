import { count, formatNumber, listOf } from '../../base/text.js';
import { EXACT } from '../../fitting/problem/residuals.js';
import type { Model } from '../../models/model.js';
import type { FitRecord, Metrics, Status } from '../record/fields.js';

/**
 * The answer to "which model is my material?": the simplest one that the data cannot tell from the best, or one that
 * fits about as well and whose parameters can be reported.
 */

/** What the choice needs to know of a model's fit to one sample, or of its fits to a group. */
export interface Contender {
  name: string;
  /** The number of free parameters. */
  size: number;
  isSeries: boolean;
  /** The mean error in percent, where there is one. */
  mape: number | null;
  /** Stands in for the mean error where a curve may pass through zero. */
  rmse?: number;
  /** The share of the samples that it fits poorly. */
  poor: number;
  undetermined: string[];
  atBound: string[];
}

export interface Recommendation<T extends Contender> {
  chosen: T;
  /** It is only the least bad. */
  noneFits: boolean;
  /** A sentence or two. */
  why: string;
}

/** Drift can stand in for misfit, so a model that errs by more than this many times the winner is not considered. */
const MOST_ERROR = 2;
/** A smaller difference of BIC is no evidence (Kass and Raftery, J. Am. Stat. Assoc. 90, 1995). */
const NO_EVIDENCE = 2;
/**
 * A model fits about as well if its error is at most `ratio` times the winner's. So does one that errs by `points` of
 * percent more, since two loadings of one sample differ by more than that; but not beside a fit `mostRatio` times closer.
 */
const ABOUT_AS_WELL = { ratio: 1.5, points: 1, mostRatio: 10 };
/** A series with over this many times the parameters of a model that fits about as well only traces the curve. */
const LONG_SERIES = 2;

export const fitsPoorly = ({ warnings }: Pick<FitRecord, 'warnings'>): boolean =>
  warnings.some(({ code }) => code === 'poor_fit');

export const namesWith = ({ status }: Pick<FitRecord, 'status'>, wanted: Status): string[] =>
  Object.keys(status).filter((name) => status[name] === wanted);

type Named = Pick<Model, 'name' | 'definition'>;

export const modelNamedIn = ({ model_type, metadata }: FitRecord): Named => ({
  name: model_type,
  definition: metadata.model_definition,
});

/** A user's own model may have the name of a series. */
export const isPronyModel = ({ name, definition }: Named): boolean =>
  /^generalized_(maxwell|kelvin_voigt)$/.test(name) && !definition;

export const isProny = (record: FitRecord): boolean => isPronyModel(modelNamedIn(record));

/**
 * `isPositive` says that the curves cannot pass through zero, so that an error in percent means something. The record
 * is asked for only if the choice comes to need it.
 */
export function contenderOf(
  model: Named,
  { metrics, record }: { metrics: Metrics; record(): FitRecord },
  isPositive: boolean,
): Contender {
  return {
    name: model.name,
    size: metrics.k,
    isSeries: isPronyModel(model),
    mape: metrics.mape,
    rmse: isPositive ? undefined : metrics.rmse,
    get poor() {
      return Number(fitsPoorly(record()));
    },
    get undetermined() {
      return namesWith(record(), 'undetermined');
    },
    get atBound() {
      return namesWith(record(), 'at_bound');
    },
  };
}

const errorOf = ({ mape, rmse }: Contender): number => rmse ?? Math.max(mape ?? Infinity, 100 * EXACT);
const isMostlyPoor = ({ poor }: Contender): boolean => poor > 0.5;

/** Of equal sizes, a named model says more than a series. */
const bySimplicity = (a: Contender, b: Contender): number => a.size - b.size || Number(a.isSeries) - Number(b.isSeries);

export function fitsAboutAsWell(one: Contender, winner: Contender): boolean {
  const { ratio, points, mostRatio } = ABOUT_AS_WELL;
  const least = errorOf(winner);
  const repeatable = winner.rmse === undefined ? Math.min(least + points, mostRatio * least) : 0;
  return errorOf(one) <= Math.max(ratio * least, repeatable) && one.poor <= winner.poor;
}

/** The simplest model that the data cannot tell from the first. */
function simplestAsGood<T extends Contender>(ranked: readonly T[], bicOf: (one: T) => number): T {
  const [first] = ranked;
  const rivals = ranked.filter((one) => bySimplicity(one, first) < 0 && errorOf(one) <= MOST_ERROR * errorOf(first));
  const close = [first, ...rivals];
  const scores = close.map((one) => (close.length > 1 ? bicOf(one) : 0));
  const asGood = close.filter((_, i) => !(scores[i] - Math.min(...scores) >= NO_EVIDENCE));
  // The sort is stable, so among equally simple models the ranking decides.
  return asGood.toSorted(bySimplicity)[0];
}

/** The models that are better to report than the `favourite` of the statistics, and fit about as well. */
function betterToReport<T extends Contender>(favourite: T, ranked: readonly T[]): T[] {
  const isDetermined = favourite.undetermined.length + favourite.atBound.length === 0;
  // The common case comes first, since it needs no other model's record.
  if (isDetermined && !favourite.isSeries) return [];
  const determined = ranked.filter((one) => fitsAboutAsWell(one, ranked[0]) && one.undetermined.length === 0);
  const isTracing = (series: T): boolean =>
    series.isSeries && determined.some((one) => !one.isSeries && series.size > LONG_SERIES * one.size);
  const plain = determined.filter((one) => !isTracing(one));
  const free = plain.filter(({ atBound }) => atBound.length === 0);
  const best = free.length > 0 ? free : plain;
  const isFaultless = isDetermined && !isTracing(favourite);
  return isFaultless || best.includes(favourite) ? [] : best;
}

function figuresOf({ size, mape }: Contender): string {
  const error = mape === null ? '' : `, mean error ${mape < 0.001 ? '<0.001' : formatNumber(mape, 2)}%`;
  return `${count(Math.round(size), 'parameter')}${error}`;
}

export const withFigures = (one: Contender): string => `${one.name} (${figuresOf(one)})`;

function faultOf({ undetermined, atBound }: Contender): string {
  if (undetermined.length > 0) return `which leaves ${listOf(undetermined, 4)} undetermined`;
  return atBound.length > 0 ? `which ends with ${listOf(atBound, 4)} at a limit` : 'and is far simpler';
}

function reasonFor(chosen: Contender, favourite: Contender, ranked: readonly Contender[]): string {
  const [first] = ranked;
  const own = withFigures(chosen);
  if (chosen !== favourite) return `${own} fits about as well as ${withFigures(favourite)}, ${faultOf(favourite)}.`;
  if (chosen !== first)
    return `${own} is simpler than ${withFigures(first)}, and the data give no reason to prefer that.`;
  if (ranked.length === 1) return `${own} is the only candidate.`;
  const smaller = ranked.find(({ size }) => size < chosen.size);
  if (!smaller) return `${own} fits best, and none of the others is simpler.`;
  if (chosen.isSeries && !smaller.isSeries)
    return `No small network will do as well as the series (${figuresOf(chosen)}): the best is ${withFigures(smaller)}.`;
  return `${own} fits clearly better than the best simpler model, ${withFigures(smaller)}.`;
}

/** Where the chosen model's parameters cannot be reported, names the best model whose parameters can. */
function reportableInstead(chosen: Contender, ranked: readonly Contender[]): string {
  if (chosen.isSeries || chosen.undetermined.length === 0) return '';
  const other = ranked.find((one) => !one.isSeries && one.undetermined.length === 0);
  if (!other || isMostlyPoor(other)) return '';
  return ` But it leaves ${listOf(chosen.undetermined, 4)} undetermined. The best model whose parameters are all determined is ${withFigures(other)}.`;
}

/**
 * `ranked` has the winner first. `bicOf` gives a model's BIC under the errors that suit it best. `favourite` is the
 * choice of the statistics, where that has been made already.
 */
export function recommend<T extends Contender>(
  ranked: readonly T[],
  bicOf: (one: T) => number,
  favourite: T = simplestAsGood(ranked, bicOf),
): Recommendation<T> {
  const better = betterToReport(favourite, ranked);
  const chosen = better.length > 0 ? simplestAsGood(better, bicOf) : favourite;
  const noneFits = isMostlyPoor(chosen) && isMostlyPoor(ranked[0]);
  const why = noneFits
    ? `None of these models describes the data well, and ${withFigures(chosen)} is only the least bad.`
    : `${reasonFor(chosen, favourite, ranked)}${reportableInstead(chosen, ranked)}`;
  return { chosen, noneFits, why };
}

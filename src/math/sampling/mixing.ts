import { concat, intervalOf, type Numbers, tabulate } from '../arrays.js';
import { centred, mean, sortedQuantile, standardDeviation } from '../statistics/summaries.js';

/** How well Markov chains have mixed, after Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021). */

export interface Mixing {
  /** Rank-normalised and split; the worse of those for location and for spread. */
  rhat: number;
  bulk: number;
  tail: number;
}

/** The normal quantile to 4.5e-4, which is ample for scores of ranks (Abramowitz and Stegun 26.2.23). */
function normalScore(share: number): number {
  const t = Math.sqrt(-2 * Math.log(Math.min(share, 1 - share)));
  const size = t - (2.515517 + t * (0.802853 + t * 0.010328)) / (1 + t * (1.432788 + t * (0.189269 + t * 0.001308)));
  return share < 0.5 ? -size : size;
}

/** Tied values share their mean rank. To look each one up among the `sorted` is far faster than to sort their places. */
function rankScores(values: Float64Array, sorted: Float64Array): Float64Array {
  const { length } = values;
  const scores = new Float64Array(length);
  for (let first = 0, end = 1; first < length; first = end++) {
    while (end < length && sorted[end] === sorted[first]) end++;
    scores[end - 1] = normalScore(((first + end + 1) / 2 - 3 / 8) / (length + 1 / 4));
  }
  return tabulate(length, (i) => scores[values[i] === sorted[length - 1] ? length - 1 : intervalOf(sorted, values[i])]);
}

interface Spread {
  deviations: Float64Array[];
  within: number;
  /** The estimate of the variance that also counts the differences between chains. */
  pooled: number;
}

function autocovariance(deviations: readonly Float64Array[], lag: number): number {
  let total = 0;
  for (const chain of deviations) {
    for (let i = lag; i < chain.length; i++) total += chain[i] * chain[i - lag];
  }
  return total / (deviations.length * deviations[0].length);
}

function spreadOf(values: Float64Array, length: number): Spread {
  const chains = Array.from({ length: values.length / length }, (_, c) =>
    values.subarray(c * length, (c + 1) * length),
  );
  const deviations = chains.map(centred);
  const variance = autocovariance(deviations, 0);
  return {
    deviations,
    within: (variance * length) / (length - 1),
    pooled: variance + standardDeviation(chains.map(mean)) ** 2,
  };
}

const rhatOf = ({ within, pooled }: Spread): number => Math.sqrt(pooled / within);

/** Sums pairs of autocorrelations while they stay positive, and makes them fall (Geyer's rule). */
function effectiveSize({ deviations, within, pooled }: Spread): number {
  const { length } = deviations[0];
  const correlation = (lag: number): number =>
    lag === 0 ? 1 : 1 - (within - autocovariance(deviations, lag)) / pooled;
  if (!(pooled > 0)) return Number.NaN;
  let time = -1;
  let pair = Infinity;
  for (let lag = 0; lag + 1 < length; lag += 2) {
    pair = Math.min(pair, correlation(lag) + correlation(lag + 1));
    if (pair <= 0) break;
    time += 2 * pair;
  }
  const draws = deviations.length * length;
  return draws / Math.max(time, 1 / Math.log10(draws));
}

/** The chains must be equally long. Figures are NaN for a value that never changes. */
export function mixingOf(chains: readonly Numbers[]): Mixing {
  const half = Math.floor(chains[0].length / 2);
  const values = concat(chains.map((chain) => tabulate(2 * half, (i) => chain[i])));
  const sorted = values.toSorted();
  const middle = sortedQuantile(sorted, 0.5);
  const distances = values.map((value) => Math.abs(value - middle));
  const location = spreadOf(rankScores(values, sorted), half);
  const spread = spreadOf(rankScores(distances, distances.toSorted()), half);
  const tails = [0.05, 0.95].map((share) => {
    const edge = sortedQuantile(sorted, share);
    const below = values.map((value) => Number(value <= edge));
    return effectiveSize(spreadOf(below, half));
  });
  return { rhat: Math.max(rhatOf(location), rhatOf(spread)), bulk: effectiveSize(location), tail: Math.min(...tails) };
}

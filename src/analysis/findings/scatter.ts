import { attempt, isRheoError } from '../../base/errors.js';
import { type Dataset, shownX } from '../../data/dataset.js';
import { byFrequency } from '../../experiments/signals/frequencies.js';
import { clamp, indices, pick, tabulate } from '../../math/arrays.js';
import { type Random, randomIndex, seededRandom } from '../../math/random.js';
import { mean, median, standardDeviation } from '../../math/statistics/summaries.js';
import type { Findings } from './finding.js';

/**
 * The uncertainty of any finding, by a local residual bootstrap: each row is moved by the residual of a row near it,
 * and the findings are read again. One row lends all its columns, so that noise which they share stays shared.
 */

const MEASURED = /^(storage|loss|tan_delta|magnitude|modulus|compliance|stress|strain|shear_rate|.*viscosity)$/;
/** A residual is a row's distance from the cubic through the two rows on each side. */
const STENCIL = 5;
/** In a shorter curve, the residuals show its shape rather than its scatter. */
const LEAST_ROWS = 8;
/** Scatter changes along a curve, so rows borrow within stretches of about this many. */
const STRETCH = 30;
/** A residual beyond this many median ones, or three deviations, is a corner of the curve, and is capped. */
const CAP = 4.5;
/** Long curves get fewer draws, to keep to about this many rows in all. */
const DRAWS = { least: 12, most: 40, rows: 40_000 };
/** Noise biases a highest row in proportion to its size. A draw has √2 times the noise, so adds this share of that bias. */
const BIAS_SEEN = Math.SQRT2 - 1;
const SEED = 1;
/** A spread below this share of the value is round-off. */
const ROUND_OFF = 1e-12;

interface Stretch {
  rows: number[];
  /** By column, and then by row. Those of a column that is all positive are of its logarithm. */
  columns: { name: string; isLog: boolean; residuals: Float64Array }[];
}

/** The weights of a fourth divided difference, scaled so that noise keeps its size. Where x turns or stalls, rows count as even. */
function differenceWeights(x: Float64Array): Float64Array {
  const runsOneWay = x.every((value, i) => i === 0 || (value - x[i - 1]) * (x[1] - x[0]) > 0);
  const at = runsOneWay ? x : tabulate(STENCIL, (i) => i);
  const weights = at.map(
    (own, i) => 1 / at.reduce((product, other, k) => (k === i ? product : product * (own - other)), 1),
  );
  const size = Math.hypot(...weights);
  return weights.map((weight) => weight / size);
}

function stretchOf(dataset: Dataset, rows: number[], names: string[]): Stretch {
  const axis = shownX(dataset);
  const along = pick(dataset.columns[axis], rows);
  const x = axis !== 'temperature' && along.every((value) => value > 0) ? along.map(Math.log) : along;
  const weights = indices(rows.length - STENCIL + 1).map((i) => differenceWeights(x.subarray(i, i + STENCIL)));
  const columns = names.map((name) => {
    const values = pick(dataset.columns[name], rows);
    const isLog = values.every((value) => !(value <= 0));
    const y = isLog ? values.map(Math.log) : values;
    const raw = tabulate(weights.length, (i) => weights[i].reduce((total, weight, k) => total + weight * y[i + k], 0));
    const cap = CAP * median(raw.filter(Number.isFinite).map(Math.abs));
    return { name, isLog, residuals: raw.map((value) => (Number.isFinite(value) ? clamp(value, -cap, cap) : 0)) };
  });
  return { rows, columns };
}

function stretchesIn(dataset: Dataset): Stretch[] {
  const names = Object.keys(dataset.columns).filter((name) => MEASURED.test(name) && name !== shownX(dataset));
  // A file may pad its rows with blanks, as where each has a waveform beside it.
  const x = dataset.columns[shownX(dataset)];
  const all = indices(dataset.points).filter((row) => Number.isFinite(x[row]));
  const curves = dataset.kind === 'other' ? byFrequency(dataset, all).map(({ rows }) => rows) : [all];
  return curves
    .filter((rows) => rows.length >= LEAST_ROWS)
    .flatMap((rows) => {
      const parts = Math.max(1, Math.round(rows.length / STRETCH));
      const edge = (part: number): number => Math.round((part * rows.length) / parts);
      return indices(parts).map((part) => stretchOf(dataset, rows.slice(edge(part), edge(part + 1)), names));
    });
}

/** Moves each row by the residual that its draw picks. The draw's last bit gives the sign. */
function addScatter(
  values: Float64Array,
  rows: readonly number[],
  { isLog, residuals }: Stretch['columns'][number],
  draws: readonly number[],
): void {
  for (let i = 0; i < rows.length; i++) {
    const shift = (draws[i] % 2 === 0 ? 1 : -1) * residuals[draws[i] >> 1];
    values[rows[i]] += isLog ? values[rows[i]] * Math.expm1(shift) : shift;
  }
}

/** Makes copies of a step, each with fresh scatter. */
function resampler(dataset: Dataset, random: Random): () => Dataset {
  const stretches = stretchesIn(dataset);
  const untrimmed = dataset.untrimmed && resampler(dataset.untrimmed, random);
  return () => {
    const columns = { ...dataset.columns };
    for (const { name } of stretches[0]?.columns ?? []) columns[name] = columns[name].slice();
    for (const stretch of stretches) {
      const draws = stretch.rows.map(() => randomIndex(random, 2 * (stretch.rows.length - STENCIL + 1)));
      for (const column of stretch.columns) addScatter(columns[column.name], stretch.rows, column, draws);
    }
    return { ...dataset, columns, ...(untrimmed && { untrimmed: untrimmed() }) };
  };
}

/**
 * The standard uncertainty of each of the `values` that `find` read off the `steps`. It is null where the scatter
 * cannot be told or does not move the value, and where most draws lose the finding.
 */
export function uncertaintiesOf(
  values: Readonly<Record<string, number | null>>,
  steps: readonly Dataset[],
  find: (steps: Dataset[]) => Findings,
): Record<string, number | null> {
  if (Object.values(values).every((value) => value === null)) return { ...values };
  const random = seededRandom(SEED);
  const resamplers = steps.map((step) => resampler(step, random));
  const rows = steps.reduce((total, { points }) => total + points, 0);
  const draws = indices(clamp(Math.round(DRAWS.rows / rows), DRAWS.least, DRAWS.most)).map(() => {
    const found = attempt(() => find(resamplers.map((resample) => resample())));
    return isRheoError(found) ? {} : found.values;
  });
  const spreadOf = (name: string, value: number | null): number | null => {
    const again = draws.map((draw) => draw[name]).filter((one): one is number => Number.isFinite(one));
    if (value === null || again.length < draws.length / 2) return null;
    const spread = Math.hypot(standardDeviation(again), (mean(again) - value) / BIAS_SEEN);
    return spread > ROUND_OFF * Math.abs(value) ? spread : null;
  };
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [name, spreadOf(name, value)]));
}

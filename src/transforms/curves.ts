import { oneOf, RheoError, type Warning } from '../base/errors.js';
import { formatNumber, listOf } from '../base/text.js';
import { type Dataset, xName, yNames } from '../data/dataset.js';
import { positiveRule, usableRows } from '../data/rows.js';
import { linearGrid, pick, sortedOrder } from '../math/arrays.js';
import { interpolateCubic } from '../math/polynomial.js';

/** The usable rows of a dataset as curves over rising x. */
export interface Curves {
  /** The dataset's row, from 0, for each x. */
  rows: number[];
  x: Float64Array;
  y: Float64Array[];
  warnings: Warning[];
}

export function needColumns({ columns }: Dataset, names: readonly string[]): void {
  const missing = names.filter((name) => !(name in columns));
  if (missing.length === 0) return;
  throw new RheoError(
    'missing_column',
    `it needs ${listOf(missing)}, and the data have ${listOf(Object.keys(columns))}. Name the columns with --columns.`,
  );
}

export function chosenColumns(dataset: Dataset, column: string | undefined): string[] {
  return column === undefined ? yNames(dataset) : [oneOf('column', column, Object.keys(dataset.columns))];
}

export function curvesOf(
  dataset: Dataset,
  names: readonly string[],
  settings: { x?: string; positive?: readonly string[]; least?: number } = {},
): Curves {
  const { x = xName(dataset), positive = [], least = 2 } = settings;
  needColumns(dataset, [x, ...names]);
  const { rows, warnings } = usableRows(
    dataset,
    [x, ...names],
    positive.length > 0 ? [positiveRule(dataset, positive)] : [],
  );
  if (rows.length < least)
    throw new RheoError(
      'too_few_points',
      `it needs at least ${least} usable rows, and there are ${rows.length}. Measure more points.`,
    );
  const order = sortedOrder(pick(dataset.columns[x], rows)).map((i) => rows[i]);
  return {
    rows: order,
    x: pick(dataset.columns[x], order),
    y: names.map((name) => pick(dataset.columns[name], order)),
    warnings,
  };
}

/** Averages the rows that share an x. */
export function withoutRepeats({ x, y }: Pick<Curves, 'x' | 'y'>): Pick<Curves, 'x' | 'y'> {
  const starts = [...x.keys()].filter((i) => i === 0 || x[i] > x[i - 1]);
  if (starts.length === x.length) return { x, y };
  const average = (values: Float64Array): Float64Array =>
    Float64Array.from(starts, (start, g) =>
      values.subarray(start, starts[g + 1]).reduce((total, value, _, all) => total + value / all.length, 0),
    );
  return { x: pick(x, starts), y: y.map(average) };
}

/** Curves on an even grid, as a Fourier transform needs them. */
export function evenCurves(dataset: Dataset, names: readonly string[]): Curves & { step: number } {
  const curves = curvesOf(dataset, names, { least: 4 });
  const n = curves.x.length;
  const step = (curves.x[n - 1] - curves.x[0]) / (n - 1);
  if (!(step > 0))
    throw new RheoError('bad_data', `${xName(dataset)} does not advance. Name the right column with --columns.`);
  const x = linearGrid(curves.x[0], curves.x[n - 1], n);
  const offset = x.reduce((most, even, i) => Math.max(most, Math.abs(curves.x[i] - even) / step), 0);
  // Times that were rounded on export are still even.
  if (offset < 0.02) return { ...curves, x, step };
  const distinct = withoutRepeats(curves);
  const message = `the sampling is uneven by up to ${formatNumber(offset, 2)} steps, so it was interpolated on to ${n} even points. The highest frequencies are less certain.`;
  const y = distinct.y.map((values) => x.map((at) => interpolateCubic(distinct.x, values, at)));
  return { ...curves, x, y, step, warnings: [...curves.warnings, { code: 'resampled', message }] };
}

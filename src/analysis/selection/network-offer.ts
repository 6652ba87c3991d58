import type { Comparison } from '../record/fields.js';
import { type FittedRow, fittedRows } from './fitted-curve.js';
import { isPronyModel, namesWith } from './recommend.js';
import { type Entry, modelNameOf } from './scores.js';

/** A series says little about a material, so a small network is offered beside it, with the range over which it holds. */

/** In percent. The looser tolerance serves where no network meets the tighter one. */
const TOLERANCES = [5, 10];
/** A network must hold over this share of the rows, and of the decades, to be worth offering. */
const LEAST_SHARE = 0.5;
/** A simpler network is preferred if it holds over this share of the widest range of any. */
const NEARLY_AS_WIDE = 0.9;

const decadesOf = (run: readonly FittedRow[]): number =>
  run.length === 0 ? 0 : Math.log10(run[run.length - 1].x / run[0].x);

/** The network is held against the series and not the data, so that one noisy row does not cut its range in two. */
function widestRun(rows: readonly FittedRow[], series: readonly FittedRow[], tolerance: number): FittedRow[] {
  const runs: FittedRow[][] = [[]];
  for (const [i, row] of rows.entries()) {
    const holds = row.predicted.every((y, c) => 100 * Math.abs(y / series[i].predicted[c] - 1) <= tolerance);
    if (holds) runs[runs.length - 1].push(row);
    else runs.push([]);
  }
  return runs.reduce((widest, run) => (decadesOf(run) > decadesOf(widest) ? run : widest));
}

/** Undefined unless `recommended` is a series, and a smaller network with determined parameters follows much of it. */
export function networkBeside(recommended: Entry, order: readonly Entry[]): Comparison['network'] {
  const series = isPronyModel(recommended.solution.problem.model) ? fittedRows(recommended.solution) : undefined;
  if (!series) return undefined;
  const networks = order
    .filter(({ metrics }) => metrics.k < recommended.metrics.k)
    .filter(({ solution }) => solution.problem.model.law && !isPronyModel(solution.problem.model))
    .toSorted((a, b) => a.metrics.k - b.metrics.k)
    .map((entry) => ({ entry, rows: fittedRows(entry.solution) ?? [] }));
  for (const tolerance of TOLERANCES) {
    const offers = networks
      .map(({ entry, rows }) => ({ entry, run: widestRun(rows, series, tolerance) }))
      .filter(
        ({ run }) => run.length >= LEAST_SHARE * series.length && decadesOf(run) >= LEAST_SHARE * decadesOf(series),
      )
      .filter(({ entry }) => namesWith(entry.record(), 'undetermined').length === 0);
    const widest = Math.max(...offers.map(({ run }) => decadesOf(run)));
    const offer = offers.find(({ run }) => decadesOf(run) >= NEARLY_AS_WIDE * widest);
    if (offer)
      return {
        model: modelNameOf(offer.entry),
        x_range: [offer.run[0].x, offer.run[offer.run.length - 1].x],
        tolerance,
      };
  }
  return undefined;
}

import { count, formatNumber } from '../../base/text.js';
import { labelOf } from '../../data/dataset.js';
import type { FittedKind } from '../../data/kinds.js';
import type { Observations } from '../../fitting/problem/observations.js';
import { dot, indices, sum } from '../../math/arrays.js';
import { median } from '../../math/statistics/summaries.js';
import { type FittedRow, fittedRows, spanText } from './fitted-curve.js';
import { isPronyModel } from './recommend.js';
import type { Entry } from './scores.js';

/** Where no model fits, what the residuals of the closest one suggest. */

/** A few rows are to blame if they hold this share of the squared residuals. */
const MOST_OF_MISFIT = 0.7;
/** The largest shares of the rows that count as an end of the curve, and as stray rows. */
const END = 0.25;
const STRAYS = 0.1;
/** Residuals have a pattern where neighbours correlate above this. */
const PATTERN = 0.5;
/** A curve runs the wrong way if it turns back by this factor, and by this many times the scatter of its rows and `margin` more on each side. */
const TURN = { factor: 1.15, scatters: 4, margin: 2 };
/** In percent. A poor fit with a smaller error is poor only by its R². */
const SMALL_ERROR = 5;

/** The way in which a column must go as x grows, and what it means if it does not. */
const TRENDS: Partial<Record<FittedKind, { column: string; sign: number; fault: string; cause: string }>> = {
  relaxation: {
    column: 'modulus',
    sign: -1,
    fault: 'The modulus rises',
    cause: 'the step was not over, the torque drifted, or the sample dried or aged',
  },
  creep: {
    column: 'compliance',
    sign: 1,
    fault: 'The compliance falls',
    cause: 'the tool rang, the load came off, or the sample dried or aged',
  },
  flow: {
    column: 'stress',
    sign: 1,
    fault: 'The stress falls',
    cause: 'the flow was not steady, the torque was too low to measure, or the sample banded or left the gap',
  },
};

const cutAdvice = ({ dataset }: Observations): string =>
  dataset.metadata.trimmed ? 'Try a narrower --range.' : 'Try --trim, or a narrower --range.';

const squareOf = ({ residuals }: FittedRow): number => dot(residuals, residuals);

/** The span over which the curve turns back furthest, if that is beyond its noise. Medians of three pass over spikes. */
function reversal(rows: readonly FittedRow[], sign: number): number[] | undefined {
  const raw = rows.map(({ observed }) => sign * Math.log(observed[0]));
  const inner = indices(Math.max(0, raw.length - 2));
  const levels = inner.map((i) => median(raw.slice(i, i + 3)));
  let peak = 0;
  let worst = { fall: 0, from: 0, to: 0 };
  for (const [i, level] of levels.entries()) {
    if (level > levels[peak]) peak = i;
    if (levels[peak] - level > worst.fall) worst = { fall: levels[peak] - level, from: peak, to: i };
  }
  // Noise grows where the signal fades, so it is measured around the turn.
  const near = inner.slice(Math.max(0, worst.from - TURN.margin), worst.to + TURN.margin + 1);
  const scatter = median(near.map((i) => Math.abs(raw[i + 1] - (raw[i] + raw[i + 2]) / 2)));
  const isReal = worst.fall > Math.max(Math.log(TURN.factor), TURN.scatters * scatter);
  return isReal ? [rows[worst.from + 1].x, rows[worst.to + 1].x] : undefined;
}

/** The first few of these rows, if no more than `share` of all hold most of the misfit. */
function fewToBlame(rows: readonly FittedRow[], share: number): FittedRow[] | undefined {
  let left = MOST_OF_MISFIT * sum(rows.map(squareOf));
  for (let i = 0; i < Math.floor(share * rows.length); i++) {
    left -= squareOf(rows[i]);
    if (left <= 0) return rows.slice(0, i + 1);
  }
  return undefined;
}

function hasPattern(rows: readonly FittedRow[]): boolean {
  const products = rows.slice(1).map(({ residuals }, i) => dot(residuals, rows[i].residuals));
  return sum(products) > PATTERN * sum(rows.map(squareOf));
}

function shapeAdvice(rows: readonly FittedRow[], order: readonly Entry[]): string {
  const { mape } = order[0].metrics;
  if (!hasPattern(rows) && mape !== null && mape < SMALL_ERROR)
    return `The curve hardly changes beyond its scatter of ${formatNumber(mape, 2)}%, so it says little about any model. Measure over a wider range.`;
  if (!hasPattern(rows))
    return 'The residuals scatter with little pattern, so the data may be too noisy for any model. Look at --plot, and measure with a stronger signal.';
  const hasFreeSeries = order.some(
    ({ solution, settings }) => isPronyModel(solution.problem.model) && settings.modes === undefined,
  );
  const cut = cutAdvice(order[0].solution.problem.observations[0]);
  return hasFreeSeries
    ? `The residuals have a pattern that even a series cannot follow: some rows may show the instrument, or the sample changed or left its linear range. ${cut}`
    : `The residuals have a pattern all along: an end may show the instrument, or the curve has a shape that these models lack. ${cut} For other shapes, try --models all or a --formula.`;
}

/** For a joint fit, a history or a plain curve. */
function adviceWithoutRows(order: readonly Entry[]): string {
  const { solution } = order[0];
  const record = order[0].record();
  const worst = record.datasets?.reduce((most, one) => (one.rmse > most.rmse ? one : most));
  if (worst)
    return `The misfit is largest in ${labelOf({ source: worst.data_source, name: worst.dataset })}. If each dataset fits by itself, they do not share one set of parameters.`;
  const [{ imposed }] = solution.problem.observations;
  const allLinear = order.every((entry) => entry.solution.problem.model.law);
  if (!imposed?.signal || !allLinear) return 'Look at --plot for where the residuals are largest.';
  const way =
    record.metadata.control === 'stress' ? 'Measure at a lower stress.' : 'Try --models nonlinear,thixotropic.';
  return `All of them are linear, so the sample may have left its linear range, or changed as it was deformed. ${way}`;
}

/** One or two sentences. `order` has the closest fit first. */
export function misfitAdvice(order: readonly Entry[]): string {
  const { solution, record } = order[0];
  const rows = fittedRows(solution);
  if (record().warnings.some(({ code }) => code === 'time_offset'))
    return 'The clock does not start with the load, which no model allows for. Mend that first, as the warning says.';
  if (!rows) return adviceWithoutRows(order);
  const [data] = solution.problem.observations;
  const trend = TRENDS[data.kind];
  const turn = trend?.column === data.columns[0] ? reversal(rows, trend.sign) : undefined;
  if (trend && turn)
    return `${trend.fault} over ${spanText(data, turn)}, which suggests that ${trend.cause}. ${cutAdvice(data)}`;
  const end = fewToBlame(rows, END) ?? fewToBlame(rows.toReversed(), END)?.reverse();
  if (end) {
    const span = spanText(data, [end[0].x, end[end.length - 1].x]);
    return `Most of the misfit lies in ${count(end.length, 'row')} at one end (${span}), which may show the instrument and not the sample. ${cutAdvice(data)}`;
  }
  const worstFirst = rows.toSorted((a, b) => squareOf(b) - squareOf(a));
  const strays = hasPattern(rows) ? undefined : fewToBlame(worstFirst, STRAYS);
  if (!strays) return shapeAdvice(rows, order);
  return `Most of the misfit lies in ${count(strays.length, 'stray row')}, the worst at ${spanText(data, [strays[0].x])}. Look at --plot, and try --loss cauchy.`;
}

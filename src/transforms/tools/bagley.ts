import { RheoError } from '../../base/errors.js';
import { formatNumber } from '../../base/text.js';
import { interpolate, sum } from '../../math/arrays.js';
import { fitLine, mean, median } from '../../math/statistics/summaries.js';
import { differ } from '../../models/conditions/geometry/capillary.js';
import {
  covers,
  type FlowPoint,
  type Log,
  logRates,
  mapPoints,
  type PlotLine,
  smoothFlowCurve,
  spanWithUnit,
  stressReader,
} from './flow-points.js';

/** Bagley: at one apparent rate, ΔP = 4σ·L/D + the entrance loss, so a line through several L/D gives both. */

export interface Die {
  diameter: number;
  /** L/D. */
  ratio: number;
  points: FlowPoint[];
}

/** Cogswell (1972): the mean stress and rate of the stretching flow at a flat entrance. `slope` is n′. */
function cogswell({ rate, stress }: FlowPoint, loss: number, slope: number): Record<string, number> {
  const tension = loss > 0 && slope > 0 ? (3 / 8) * (slope + 1) * loss : Number.NaN;
  const stretching = (stress * rate) / (2 * tension);
  return { entrance_loss: loss, extension_rate: stretching, extensional_viscosity: tension / stretching };
}

function reportLosses(points: readonly FlowPoint[], losses: readonly number[], diameter: number, log: Log): void {
  const usual = median(losses.map((loss, i) => loss / points[i].stress));
  log.notes.push(
    `Bagley, ${formatNumber(1000 * diameter)} mm: the entrance loss is ${spanWithUnit(losses, 'Pa')}, typically ${formatNumber(usual, 3)} times the wall stress.`,
  );
  const negative = points.filter((_, i) => losses[i] < 0).map(({ rate }) => rate);
  if (negative.length === 0) return;
  const message = `the entrance loss is negative at apparent rates of ${spanWithUnit(negative, '1/s')}, so those rows have no extensional viscosity. It may be lost in noise, or pressure may raise the viscosity. See the Bagley plot (--plot), and add a shorter die.`;
  log.warnings.push({ code: 'correction_doubtful', message });
}

/** Where the standard error of the usual line's slope is over this share of it, the dies fix no wall stress. */
const LOOSEST_SLOPE = 0.25;

/** The standard error of a line's slope, as a share of it. It takes three points. */
function slopeError({ x, y, slope, intercept }: PlotLine): number {
  const misses = sum(x.map((at, i) => (y[i] - intercept - slope * at) ** 2));
  const centre = mean(x);
  return Math.sqrt(misses / (x.length - 2) / sum(x.map((at) => (at - centre) ** 2))) / slope;
}

function checkStraight(lines: readonly PlotLine[]): void {
  const errors = lines.filter(({ x }) => x.length > 2).map(slopeError);
  if (errors.length === 0 || median(errors) <= LOOSEST_SLOPE) return;
  throw new RheoError(
    'bad_data',
    `the dies' pressures lie on no straight line against L/D: its slope, the wall stress, is uncertain by ${formatNumber(100 * median(errors), 2)}%, so they fix no entrance loss. Check that all dies had the same sample, or correct one die, with --dataset.`,
  );
}

/** The wall stress, at the rates of the longest die that a die of another L/D also covers. */
export function withoutEntrance(dies: readonly Die[], log: Log): FlowPoint[] {
  const longest = dies.reduce((best, die) => (die.ratio > best.ratio ? die : best));
  const readers = dies.map(({ points }) => stressReader(points));
  const lines: PlotLine[] = [];
  const points = mapPoints(
    longest.points,
    log,
    'no two lengths share the rate, or the longer die takes no more pressure',
    ({ rate, stress }) => {
      const read = dies.flatMap((die, d) => {
        const apparent = die === longest ? stress : readers[d](rate);
        return apparent === undefined ? [] : [[die.ratio, 4 * die.ratio * apparent]];
      });
      const [x, y] = [0, 1].map((c) => read.map((pair) => pair[c]));
      if (!differ(x)) return undefined;
      const line = fitLine(x, y);
      if (!(line.slope > 0)) return undefined;
      lines.push({ at: rate, x, y, ...line });
      return { rate, stress: line.slope / 4 };
    },
  );
  checkStraight(lines);
  const losses = lines.map(({ intercept }) => intercept);
  log.bagley.push({ diameter: longest.diameter, lines });
  reportLosses(points, losses, longest.diameter, log);
  const curve = smoothFlowCurve(points);
  return points.map((point, i) => ({
    ...point,
    found: cogswell(point, losses[i], curve.at(Math.log(point.rate)).slope),
  }));
}

/** For a diameter with one length: its loss is as many wall stresses as that of `known` at the same apparent rate. */
export function withBorrowedEntrance(die: Die, known: readonly FlowPoint[], log: Log): FlowPoint[] {
  const x = logRates(known);
  const shares = known.map(({ stress, found }) => Number(found?.entrance_loss) / stress);
  log.notes.push(
    `The ${formatNumber(1000 * die.diameter)} mm die has one length, so it takes its entrance loss from another diameter.`,
  );
  return mapPoints(die.points, log, 'the entrance loss is not known', ({ rate, stress }) => {
    const factor = 1 + interpolate(x, shares, Math.log(rate)) / (4 * die.ratio);
    return covers(x, Math.log(rate)) && factor > 0 ? { rate, stress: stress / factor } : undefined;
  });
}

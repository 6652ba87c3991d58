import { largestSize } from '../../data/control.js';
import type { Experiment, Signal } from '../../data/experiment.js';
import { rateOf } from '../../data/kinds.js';
import type { RowRule } from '../../experiments/trust/rows.js';
import { extent, logGrid, pick } from '../../math/arrays.js';
import type { Outline } from '../../models/model.js';

/** What a fit needs to know of a loading history, whose clock alone does not tell the rates that it probes. */

/** A change of this share of the largest load, from one row to the next, starts a new transient. */
const ABRUPT = 0.1;
const OUTLINE_RATES = 16;

/** Rows under a signal, and what was measured there. */
interface Measured extends Experiment {
  rows: number[];
  y: Float64Array;
}

/** The time of the last row at rest before the load begins. */
function startOf({ time, values }: Signal): number {
  const firstLoaded = values.findIndex((value) => value !== 0);
  return time[Math.max(0, firstLoaded - 1)];
}

/** How far the load travels, in units of its peak. Small moves do not add up, so noise does not count. */
export function swingsOf({ values }: Signal): number {
  const peak = largestSize(values) || 1;
  let level = 0;
  let travel = 0;
  for (const value of values) {
    const move = Math.abs(value - level) / peak;
    if (move < ABRUPT) continue;
    travel += move;
    level = value;
  }
  return travel;
}

/** A search asks many times, and a signal may have a million rows. */
const knownAges = new WeakMap<Signal, Float64Array>();

/** For each row, the time since the load began or last changed abruptly. It is 0 at a jump, and before the load. */
function agesOf(signal: Signal): Float64Array {
  const known = knownAges.get(signal);
  if (known) return known;
  const { time, values } = signal;
  const abrupt = ABRUPT * largestSize(values);
  const ages = new Float64Array(time.length);
  let since = startOf(signal);
  for (let row = 1; row < time.length; row++) {
    if (Math.abs(values[row] - values[row - 1]) > abrupt) since = time[row - 1];
    ages[row] = Math.max(0, time[row] - since);
  }
  knownAges.set(signal, ages);
  return ages;
}

/** The slowest and the fastest rate at which the rows probe the material. */
export function rateRange({ kind, x, imposed, rows }: Experiment): [number, number] {
  const signal = imposed?.signal;
  if (!signal) return extent(extent(x).map((end) => rateOf(kind, end)));
  const ages = (rows ? pick(agesOf(signal), rows) : agesOf(signal)).filter((age) => age > 0);
  if (ages.length === 0) return [1, 1];
  return [1 / (extent(x)[1] - startOf(signal)), 1 / extent(ages)[0]];
}

/** The time scale that each row probes. */
export function timeScalesOf(experiment: Experiment & { rows: number[] }): Float64Array {
  const { kind, x, imposed, rows } = experiment;
  if (!imposed?.signal) return x.map((at) => 1 / rateOf(kind, at));
  const shortest = 1 / rateRange(experiment)[1];
  return pick(agesOf(imposed.signal), rows).map((age) => Math.max(age, shortest));
}

function isJump({ time, values }: Signal, row: number): boolean {
  return row === 0 ? values[0] !== 0 : time[row] === time[row - 1] && values[row] !== values[row - 1];
}

/** For each row, how many abrupt jumps the load has made so far. */
export function jumpCounts(signal: Signal): Float64Array {
  const ages = agesOf(signal);
  let jumps = 0;
  return ages.map((age, row) => {
    if (age === 0 && isJump(signal, row)) jumps++;
    return jumps;
  });
}

/**
 * At a jump of strain, a dashpot's stress is infinite and a spring's is not, and all models must be compared on the same
 * rows. At a jump of stress, every strain is finite.
 */
export function jumpRules(signal: Signal | undefined): RowRule[] {
  if (signal?.control !== 'strain') return [];
  return [
    ['at the instant of a jump in strain, where some models have no finite stress', (row) => isJump(signal, row)],
  ];
}

/**
 * Stiffness against rate. G(s) is the ratio of the Laplace transforms of stress and strain. Those of their sizes are
 * near enough for a guess, and never cancel.
 */
export function historyOutline(one: Measured, signal: Signal): Outline {
  const { x, y, rows } = one;
  const start = startOf(signal);
  const first = extent(x.filter((time) => time > start))[0];
  const rates = logGrid(...rateRange(one), OUTLINE_RATES);
  const sizes = rates.map((rate) => {
    let load = 0;
    let response = 0;
    for (let i = 0; i < x.length; i++) {
      if (x[i] <= start) continue;
      const step = Math.abs(x[i] - (i > 0 ? x[i - 1] : start));
      const weight = step * Math.exp(-rate * (x[i] - first));
      load += weight * Math.abs(signal.values[rows[i]]);
      response += weight * Math.abs(y[i]);
    }
    return signal.control === 'strain' ? response / load : load / response;
  });
  return { rates, sizes };
}

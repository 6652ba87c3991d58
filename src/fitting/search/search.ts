import type { Signal } from '../../data/experiment.js';
import { clamp, extent, pick } from '../../math/arrays.js';
import { type Random, seededRandom } from '../../math/random.js';
import { baseName, sortGroups } from '../../models/model.js';
import { swingsOf } from '../problem/histories.js';
import { FitObjective } from '../problem/objective.js';
import { freeIndices } from '../problem/parameters.js';
import type { Optimum, Problem } from '../problem/problem.js';
import { autocorrelation, EXACT, exactFloor, Residuals } from '../problem/residuals.js';
import { ROUGH, refine } from './descent.js';
import { descendOrGiveUp } from './integrated-descent.js';
import { binnedOnce, sampledHistory, strided } from './thinning.js';

/** A history keeps the rows of one curve for each swing of its load, within these limits. Ringing takes the most. */
const LEAST_CURVES = 2;
const MOST_CURVES = 5;

/** A curve is merged to this many rows a decade, up to a limit. Rows that are only picked keep their noise, so more stay. */
const ROWS_A_DECADE = 6;
const MOST_MERGED_ROWS = 60;
const MOST_PICKED_ROWS = 500;
/** Thinning costs a second polish, so it must save this factor, and a short curve is left whole. */
const LEAST_SAVING = 1.5;
const SHORT_CURVE = 50;

function curvesIn(signal: Signal, mayRing: boolean): number {
  return mayRing ? MOST_CURVES : clamp(Math.round(swingsOf(signal)), LEAST_CURVES, MOST_CURVES);
}

/** The problem on few enough rows for a search. The result is polished on all of them. */
export function thinned(problem: Problem): Problem {
  const { model, residual, loss, objective, drift } = problem;
  // Merged rows would not have the errors that the drift describes.
  if (drift) return problem;
  const bins = Math.max(model.search.thinnedRows, 4 * model.parameters.length);
  const averages = model.search.mergesRows && typeof residual === 'string' && loss.name === 'squared';
  const observations = problem.observations.map((one) => {
    if (one.imposed?.signal) {
      const rows = curvesIn(one.imposed.signal, one.mayRing === true) * bins;
      const isKept = objective || problem.starts === 1 || one.x.length <= LEAST_SAVING * rows;
      return isKept ? one : sampledHistory(one, rows, loss.name === 'squared' && one.size !== undefined);
    }
    const [low, high] = extent(one.x);
    const rows = Math.max(bins, Math.min(Math.ceil(ROWS_A_DECADE * Math.log10(high / low)), MOST_MERGED_ROWS));
    if (objective || problem.starts === 1 || one.x.length <= Math.max(SHORT_CURVE, LEAST_SAVING * rows)) return one;
    return averages ? binnedOnce(one, rows, residual !== 'linear') : strided(one, MOST_PICKED_ROWS);
  });
  return observations.every((one, d) => one === problem.observations[d]) ? problem : { ...problem, observations };
}

/** Residuals are mere noise below this share of the data, this correlation of neighbours, and this many mean squares each. */
const NOISE = { share: 0.05, correlation: 0.3, spike: 12 };
/** Two starts have ended at one optimum if their costs agree to this share, and their coordinates to this distance. */
const SAME_COST = 1e-4;
const SAME_PLACE = 0.02;
/** The draws that may be spent on finding one start with a finite cost. */
const MOST_DRAWS = 20;

/** The optima found so far, best first, and the means to find more. */
export class Search {
  readonly found: Optimum[] = [];
  readonly objective: FitObjective;
  readonly random: Random;
  private readonly floor: number;

  constructor(readonly problem: Problem) {
    this.objective = new FitObjective(problem);
    this.random = seededRandom(problem.seed);
    this.floor = problem.objective ? -Infinity : exactFloor(problem);
  }

  get best(): Optimum {
    return this.found[0];
  }

  /** No other start can do better in any way that counts. */
  get exact(): boolean {
    return this.best.cost < this.floor;
  }

  /** A random start at which the cost is finite, if a few draws find one. Values in `kept` other than NaN stay. */
  private draw(kept?: Float64Array): Float64Array {
    const { coordinates } = this.objective;
    for (let attempt = 1; ; attempt++) {
      const drawn = coordinates.toValues(this.objective.sample(this.random));
      const point = coordinates.toPoint(
        kept ? drawn.map((value, j) => (Number.isNaN(kept[j]) ? value : kept[j])) : drawn,
      );
      if (attempt === MOST_DRAWS || this.objective.costWithoutPenalties(point) < Infinity) return point;
    }
  }

  /** Descends from a new start, and says whether that found a clearly better optimum. */
  tryFrom(kept?: Float64Array): boolean {
    const before = this.found.at(0);
    const isChosen = before !== undefined && kept?.some((value) => !Number.isNaN(value)) === true;
    const optimum = this.descendFrom(this.draw(kept), isChosen);
    return !before || (optimum.cost < before.cost && !agree(optimum, before));
  }

  /** A start that was `chosen` for its place stays local, where a global method would throw it away. */
  descendFrom(point: Float64Array, chosen = true): Optimum {
    const settings = {
      tolerance: ROUGH,
      refine: chosen && this.problem.optimizer.global === true,
      random: this.random,
    };
    const optimum = descendOrGiveUp(this.objective, point, settings, this.found);
    const place = this.found.findIndex(({ cost }) => optimum.cost < cost);
    this.found.splice(place < 0 ? this.found.length : place, 0, optimum);
    return optimum;
  }

  /** How many different costs the starts have ended at. */
  get levels(): number {
    return this.found.filter((one, i) => i === 0 || !agree(one, this.found[i - 1])).length;
  }

  /**
   * Keeps the best optimum but draws one part anew. Most poor optima are those of a simpler model, in which a part
   * has faded away; this gives that part a new place on the curve.
   */
  redrawParts(patience: number): void {
    const { model, parameters } = this.problem;
    const free = freeIndices(this.problem);
    const parts = model.parts
      .map((part) => free.filter((j) => part.includes(baseName(parameters[j].name))))
      .filter((p) => p.length > 0);
    if (parts.length < 2) return;
    let failures = 0;
    for (let turn = 0; turn < 10 * patience && failures < patience && !this.exact; turn++) {
      const part = parts[turn % parts.length];
      const improved = this.tryFrom(this.best.values.map((value, j) => (part.includes(j) ? Number.NaN : value)));
      failures = improved ? 0 : failures + 1;
    }
  }

  /** Whether the best optimum leaves only small, patternless residuals on the rows of `whole`. */
  leavesNoise(whole: Problem): boolean {
    const residuals = whole === this.problem ? this.objective.residuals : new Residuals(whole);
    const rss = residuals.evaluate(this.best.values, false);
    const [least, most] = extent(residuals.residuals);
    const hasSpike = Math.max(least ** 2, most ** 2) > (NOISE.spike * rss) / residuals.residuals.length;
    const isSmall = rss < (NOISE.share / EXACT) ** 2 * exactFloor(whole);
    return (
      !hasSpike && isSmall && Math.abs(autocorrelation(whole.observations, residuals.residuals)) < NOISE.correlation
    );
  }

  /** Whether every start so far ended at the same parameters, not merely at the same cost. */
  unanimous(): boolean {
    const { coordinates } = this.objective;
    const best = coordinates.toPoint(inOrder(this.problem, this.best.values));
    return this.found.every((other) => {
      const near = (position: number, c: number): boolean => Math.abs(position - best[c]) < SAME_PLACE;
      return agree(other, this.best) && coordinates.toPoint(inOrder(this.problem, other.values)).every(near);
    });
  }
}

function agree(a: Optimum, b: Optimum): boolean {
  return Math.abs(a.cost - b.cost) <= SAME_COST * Math.abs(a.cost);
}

export function inOrder(problem: Problem, values: Float64Array): Float64Array {
  if (!problem.sortable || problem.model.interchangeable.length < 2) return values;
  const sorted = values.slice();
  for (const slot of problem.slots) {
    const own = sortGroups(problem.model, pick(values, slot));
    for (let j = 0; j < slot.length; j++) sorted[slot[j]] = own[j];
  }
  return sorted;
}

/** Thinning shifts costs, so an optimum within this factor of the best may be the better one on all rows. */
function rivalFactor(problem: Problem, searched: Problem): number {
  if (searched === problem) return 1.002;
  // The rows of a history are picked, which shifts costs far more than merging does.
  return problem.observations.some(({ imposed }) => imposed?.signal) ? 1.3 : 1.03;
}

/** Brings the best few of a search to full precision on every row. */
export function polish(problem: Problem, search: Search): Optimum {
  const { tolerance } = problem.model.search;
  const whole = search.problem === problem ? search.objective : new FitObjective(problem);
  const reach = search.best.cost * rivalFactor(problem, search.problem);
  const rivals = search.found.filter((one, i) => i === 0 || (one.cost < reach && !agree(one, search.found[i - 1])));
  const polished = rivals.slice(0, 3).map(({ values }) => {
    const settled = refine(search.objective, values, tolerance);
    return whole === search.objective ? settled : refine(whole, settled.values, tolerance);
  });
  const best = polished.reduce((a, b) => (b.cost < a.cost ? b : a));
  return { ...best, values: inOrder(problem, best.values) };
}

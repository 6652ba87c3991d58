import { dot, scratch, tabulate } from '../../math/arrays.js';
import { between, type Random } from '../../math/random.js';
import type { Outline } from '../../models/model.js';
import { isIntegrated } from '../../models/search-needs.js';
import type { Linearization, Objective } from '../solvers/optimizer.js';
import { Coordinates } from './coordinates.js';
import { Whitener } from './drift.js';
import { ROBUST_LOSSES } from './loss.js';
import { countOf } from './observations.js';
import { outlineOf, reducedRateRange } from './outline.js';
import type { Problem } from './problem.js';
import { excess, sizeOf } from './relations.js';
import { Residuals } from './residuals.js';

/** Inequalities are aimed this far inside, so that round-off cannot leave them broken. */
const MARGIN = 1e-10;
/** A positive start is drawn within this many e-folds of the bound that cut its guess off. */
const DRAWN_E_FOLDS = 3;

function logMiddleRate(problem: Problem): number {
  const logs = problem.observations.flatMap((one) => reducedRateRange(one).map(Math.log));
  return (Math.min(...logs) + Math.max(...logs)) / 2 || 0;
}

/** A problem as an optimiser sees it: the residuals under their loss, then one penalty row for each relation. */
export class FitObjective implements Objective {
  readonly coordinates: Coordinates;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  readonly logarithmic: readonly boolean[];
  readonly residuals: Residuals;
  readonly linearize?: (point: Float64Array) => Linearization;
  private readonly values: Float64Array;
  private readonly state: Linearization;
  private readonly rows: number;
  private readonly whitener: Whitener | undefined;
  /** Copies from the problem, whose many shapes would slow each evaluation. */
  private readonly isRobust: boolean;
  private readonly custom: Problem['objective'];
  private outline: Outline | undefined;
  private stiffness = 0;
  private sizes: number[] = [];

  constructor(readonly problem: Problem) {
    this.coordinates = new Coordinates(problem, logMiddleRate(problem));
    this.lower = this.coordinates.lower;
    this.upper = this.coordinates.upper;
    this.logarithmic = this.coordinates.logarithmic;
    this.isRobust = problem.loss.name !== 'squared';
    this.custom = problem.objective;
    this.residuals = new Residuals(problem);
    this.whitener = problem.drift && new Whitener(problem.observations, problem.drift);
    this.values = problem.fixed.slice();
    this.rows = countOf(problem.observations);
    const all = this.rows + problem.relations.length;
    this.state = { cost: Infinity, residuals: scratch(all), jacobian: scratch(all * this.lower.length) };
    // V8 puts a function that is assigned straight to a property among its old objects. From there, this one would keep
    // every array of the fit alive until the next full collection, so it gets a name first.
    const linearize = (point: Float64Array): Linearization => this.evaluate(point, true);
    const deferred = (point: Float64Array): Linearization => this.deferringSlopes(point);
    if (!problem.objective)
      this.linearize = isIntegrated(problem.model.search, problem.observations) ? deferred : linearize;
  }

  /** Finds the derivatives only if they are read, which spares them for each step that is refused. */
  private deferringSlopes(point: Float64Array): Linearization {
    const { cost, residuals } = this.evaluate(point, false);
    const place = point.slice();
    const slopes = (): Float64Array => this.evaluate(place, true).jacobian;
    return {
      cost,
      residuals,
      get jacobian() {
        return slopes();
      },
    };
  }

  /** Makes a broken relation cost (stiffness × excess)², judged by the size of its sides at `point`. */
  penalize(stiffness: number, point: Float64Array): void {
    const values = this.coordinates.toValues(point);
    this.stiffness = stiffness;
    this.sizes = this.problem.relations.map((relation) => sizeOf(relation, values));
  }

  cost(point: Float64Array): number {
    return this.evaluate(point, false).cost;
  }

  costWithoutPenalties(point: Float64Array): number {
    const { stiffness } = this;
    this.stiffness = 0;
    this.state.residuals.fill(0, this.rows);
    const cost = this.cost(point);
    this.stiffness = stiffness;
    return cost;
  }

  gradient(point: Float64Array): Float64Array {
    if (this.problem.objective) return tabulate(point.length, (c) => this.difference(point, c));
    const { residuals, jacobian } = this.evaluate(point, true);
    return tabulate(point.length, (c) => 2 * dot(residuals, jacobian.subarray(c * residuals.length)));
  }

  /** A custom objective is a black box, so its slope comes from a central difference within the bounds. */
  private difference(point: Float64Array, c: number): number {
    const step = 1e-6 * (this.logarithmic[c] ? 1 : Math.abs(point[c]) || 1);
    const low = Math.max(point[c] - step, this.lower[c]);
    const high = Math.min(point[c] + step, this.upper[c]);
    return (this.cost(point.with(c, high)) - this.cost(point.with(c, low))) / (high - low);
  }

  sample(random: Random): Float64Array {
    const { model, slots, observations, parameters } = this.problem;
    this.outline ??= outlineOf(observations, model.search.guessesFrom === 'stiffness');
    const guess = model.guess(this.outline, random);
    const values = scratch(parameters.length);
    for (const slot of slots) for (let j = 0; j < slot.length; j++) values[slot[j]] = guess[j];
    const point = this.coordinates.toPoint(values);
    for (let c = 0; c < point.length; c++) point[c] = this.offBounds(point[c], c, random);
    return point;
  }

  /** A guess that the user's bounds cut off would pile up on them, so it is drawn between them instead. */
  private offBounds(position: number, c: number, random: Random): number {
    const low = this.lower[c];
    const high = this.upper[c];
    if (position !== low && position !== high) return position;
    const width = high - low < Infinity ? high - low : Math.abs(position) || 1;
    const step = between(random, 0, this.logarithmic[c] ? Math.min(width, DRAWN_E_FOLDS) : width);
    return position === low ? low + step : high - step;
  }

  private evaluate(point: Float64Array, withJacobian: boolean): Linearization {
    const { state, rows, residuals, coordinates, values, custom } = this;
    const stride = state.residuals.length;
    coordinates.writeValues(point, values);
    residuals.update(values, withJacobian);
    state.residuals.set(residuals.residuals);
    if (withJacobian) coordinates.chain(values, residuals.jacobian, rows, state.jacobian, stride, 0);
    if (this.whitener) this.whiten(this.whitener, withJacobian);
    if (this.isRobust) this.applyLoss(withJacobian);
    if (this.stiffness > 0) this.applyPenalties(withJacobian);
    const penalties = custom ? state.residuals.subarray(rows) : state.residuals;
    const cost = dot(penalties, penalties) + (custom?.(residuals.predicted, residuals.observed) ?? 0);
    state.cost = Number.isNaN(cost) ? Infinity : cost;
    return state;
  }

  /** Makes the cost that of generalised least squares. The penalty rows stay as they are. */
  private whiten(whitener: Whitener, withJacobian: boolean): void {
    const { residuals, jacobian } = this.state;
    whitener.applyScaled(residuals.subarray(0, this.rows));
    for (let first = 0; withJacobian && first < jacobian.length; first += residuals.length)
      whitener.applyScaled(jacobian.subarray(first, first + this.rows));
  }

  /** Replaces each residual by the signed root of its loss, which keeps the problem one of least squares. */
  private applyLoss(withJacobian: boolean): void {
    const { name, scale } = this.problem.loss;
    const loss = ROBUST_LOSSES[name as keyof typeof ROBUST_LOSSES];
    const { residuals, jacobian } = this.state;
    const threshold = loss.threshold * scale;
    for (let i = 0; i < this.rows; i++) {
      const z = residuals[i] / threshold;
      const root = Math.sign(z) * Math.sqrt(loss.value(z));
      residuals[i] = threshold * root;
      const factor = root === 0 ? 1 : loss.slope(z) / root;
      for (let at = i; withJacobian && at < jacobian.length; at += residuals.length) jacobian[at] *= factor;
    }
  }

  private applyPenalties(withJacobian: boolean): void {
    const { state, values, rows } = this;
    const gradient = withJacobian ? scratch(values.length) : undefined;
    this.problem.relations.forEach((relation, r) => {
      const over = excess(relation, values, this.sizes[r], gradient) + (relation.type === '==' ? 0 : MARGIN);
      const weight = relation.type === '==' || !(over <= 0) ? this.stiffness : 0;
      state.residuals[rows + r] = weight && weight * over;
      if (!gradient) return;
      const slopes = gradient.map((slope) => weight && weight * slope);
      this.coordinates.chain(values, slopes, 1, state.jacobian, state.residuals.length, rows + r);
    });
  }
}

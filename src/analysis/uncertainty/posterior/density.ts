import { type Drift, Whitener } from '../../../fitting/problem/drift.js';
import type { Problem, Solution } from '../../../fitting/problem/problem.js';
import { holds, type Relation } from '../../../fitting/problem/relations.js';
import { exactFloor, Residuals } from '../../../fitting/problem/residuals.js';
import { dot, tabulate } from '../../../math/arrays.js';
import { columnsOf } from '../../../math/linear.js';
import { type Random, randomIndex } from '../../../math/random.js';
import type { Site } from '../../../math/sampling/nuts.js';
import type { SamplingAxis } from './axes.js';
import { unbent } from './knees.js';
import { meet, ordersOf, type Tie } from './ties.js';

export interface Place extends Site {
  /** Of all the parameters. */
  values: number[];
  /** Which of the noise models holds. */
  noise: number;
  /** The generalised sum of squares under it. */
  squares: number;
}

/** Drifts that are proposed between two draws. Each costs one pass over the residuals, and no gradient. */
const PROPOSALS = 8;
/** One over the variance of the logit of a flat share: the curvature along an axis about which nothing is known. */
const FLAT_CURVATURE = 3 / Math.PI ** 2;

/**
 * The log posterior over the axes, and its gradient. Under a prior of 1/σ the scatter integrates out, which leaves a
 * likelihood of |C|^(−1/2)·Q^(−n/2) for errors with correlations C and a generalised sum of squares Q.
 */
export class Density {
  /** How often the model has been evaluated. */
  evaluations = 0;
  readonly points: number;
  /** Equally likely before the data. One with no drift stands for independent errors. */
  readonly noises: { drift?: Drift; whitener?: Whitener }[];
  private readonly problem: Problem;
  private readonly residuals: Residuals;
  private readonly columns: Float64Array[];
  private readonly walls: Relation[];
  private readonly orders: [number, number][];
  private readonly floor: number;
  private readonly optimum: Float64Array;
  private readonly values: Float64Array;
  /** The derivative of each axis's parameter by its position. */
  private readonly stretches: Float64Array;
  private readonly slopes: Float64Array;
  private readonly work: Float64Array;
  /** As long as the values. Copying an array is the fastest way to a new one. */
  private readonly blank: number[];

  constructor(
    solution: Solution,
    readonly axes: readonly SamplingAxis[],
    private readonly ties: readonly Tie[],
    drifts: readonly Drift[],
  ) {
    const { problem, values } = solution;
    this.problem = problem;
    this.residuals = new Residuals(problem);
    this.points = this.residuals.residuals.length;
    this.columns = columnsOf(this.residuals.jacobian, values.length);
    this.walls = problem.relations.filter(({ type }) => type !== '==');
    this.orders = ordersOf(solution);
    this.floor = exactFloor(problem);
    this.optimum = values;
    this.values = values.slice();
    this.blank = [...values];
    this.stretches = new Float64Array(axes.length);
    this.slopes = new Float64Array(values.length);
    this.work = new Float64Array(this.points);
    const drifting = drifts.map((drift) => ({ drift, whitener: new Whitener(problem.observations, drift) }));
    this.noises = drifting.length > 0 ? drifting : [{}];
  }

  at(position: number[], noise: number): Place {
    const { axes, values, slopes, stretches, work } = this;
    const gradient = position.slice();
    const logPrior = this.moveTo(position, gradient);
    if (!Number.isFinite(logPrior)) return { position, gradient, logDensity: -Infinity, values: [], noise, squares: 0 };
    this.residuals.forward(values);
    const squares = this.squaresUnder(noise);
    this.noises[noise].whitener?.applyTransposed(work);
    this.residuals.backward(work, slopes);
    this.passOn(slopes);
    for (let a = 0; a < axes.length; a++) gradient[a] -= (this.points / squares) * slopes[axes[a].index] * stretches[a];
    const logDensity = gradient.every(Number.isFinite) ? logPrior + this.logLikelihood(squares, noise) : Number.NaN;
    const own = this.blank.slice();
    for (let j = 0; j < values.length; j++) own[j] = values[j];
    return { position, gradient, logDensity, values: own, noise, squares };
  }

  /** A few Metropolis steps among the drifts, with the parameters held. */
  withNewNoise(place: Place, random: Random): Place {
    if (this.noises.length === 1) return place;
    this.evaluateAt(place);
    let { noise } = place;
    let height = this.logLikelihood(place.squares, noise);
    for (let i = 0; i < PROPOSALS; i++) {
      const other = randomIndex(random, this.noises.length);
      const otherHeight = this.logLikelihood(this.squaresUnder(other), other);
      if (!(Math.log(random()) < otherHeight - height)) continue;
      noise = other;
      height = otherHeight;
    }
    return noise === place.noise ? place : this.at(place.position, noise);
  }

  withLikeliestNoise(place: Place): Place {
    this.evaluateAt(place);
    const heights = this.noises.map((_, noise) => this.logLikelihood(this.squaresUnder(noise), noise));
    return this.at(place.position, heights.indexOf(Math.max(...heights)));
  }

  /** The Gauss-Newton curvature of minus the log density, row by row. */
  curvature({ position, noise }: Place): Float64Array {
    const { axes, stretches, slopes, points } = this;
    const { squares, values } = this.at(position, noise);
    this.residuals.update(this.values, true);
    const moves = axes.map(() => new Float64Array(points));
    for (let i = 0; i < points; i++) {
      for (let j = 0; j < slopes.length; j++) slopes[j] = this.columns[j][i];
      this.passOn(slopes);
      for (let a = 0; a < axes.length; a++) moves[a][i] = slopes[axes[a].index] * stretches[a];
    }
    for (const move of moves) this.noises[noise].whitener?.apply(move);
    const size = axes.length;
    const matrix = tabulate(
      size * size,
      (at) => (points / squares) * dot(moves[at % size], moves[Math.floor(at / size)]),
    );
    for (const [a, { prior, index }] of axes.entries()) {
      matrix[a * (size + 1)] += FLAT_CURVATURE + (prior ? (stretches[a] / prior.width(values[index])) ** 2 : 0);
    }
    return matrix;
  }

  private evaluateAt(place: Place): void {
    this.evaluations++;
    this.values.set(place.values);
    this.residuals.update(this.values, false);
  }

  /** Sets the values, and returns the log prior of the position, whose gradient it writes. */
  private moveTo(position: number[], gradient: number[]): number {
    const { axes, values, stretches } = this;
    this.evaluations++;
    let logPrior = 0;
    for (let a = 0; a < axes.length; a++) {
      const { index, range, knee, logarithmic, prior } = axes[a];
      const share = 1 / (1 + Math.exp(-position[a]));
      const u = range[0] + (range[1] - range[0]) * share;
      const uSlope = (range[1] - range[0]) * share * (1 - share);
      const { level, slope, growth } = knee ? unbent(knee, u) : { level: u, slope: 1, growth: 0 };
      const value = logarithmic ? Math.exp(level) : level;
      const levelSlope = slope * uSlope;
      values[index] = value;
      stretches[a] = logarithmic ? value * levelSlope : levelSlope;
      logPrior += Math.log(Math.abs(levelSlope));
      gradient[a] = 1 - 2 * share + growth * uSlope;
      if (!prior) continue;
      // A user's prior is a density over the value, and the default is flat in the level.
      logPrior += prior.logDensity(value) + (logarithmic ? level : 0);
      gradient[a] += prior.slope(value) * stretches[a] + (logarithmic ? levelSlope : 0);
    }
    for (const tie of this.ties) {
      values[tie.follower] = this.optimum[tie.follower];
      if (!meet(tie, this.problem, values)) return -Infinity;
    }
    for (const pair of this.orders) if (!(values[pair[0]] <= values[pair[1]])) return -Infinity;
    return this.walls.every((wall) => holds(wall, values)) ? logPrior : -Infinity;
  }

  /** Adds each follower's slope to those of the parameters that it follows. */
  private passOn(slopes: Float64Array): void {
    for (let t = this.ties.length - 1; t >= 0; t--) {
      const tie = this.ties[t];
      const factor = slopes[tie.follower] / tie.slopes[tie.follower];
      for (const j of tie.relation.involves) slopes[j] -= factor * tie.slopes[j];
    }
  }

  /** Leaves the whitened residuals in `work`. The floor keeps the posterior of exact data from shrinking to a point. */
  private squaresUnder(noise: number): number {
    this.work.set(this.residuals.residuals);
    this.noises[noise].whitener?.apply(this.work);
    return dot(this.work, this.work) + this.floor;
  }

  private logLikelihood(squares: number, noise: number): number {
    return -(this.points * Math.log(squares) + (this.noises[noise].whitener?.logDeterminant ?? 0)) / 2;
  }
}

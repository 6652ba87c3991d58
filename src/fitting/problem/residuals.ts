import { type Experiment, measuredColumns } from '../../data/experiment.js';
import { type FittedKind, type ImpliedColumn, KINDS } from '../../data/kinds.js';
import { dot, logarithms, scratch, sortedOrder } from '../../math/arrays.js';
import { type Curve, type ReverseCurve, reverseOf } from '../../models/curve.js';
import type { Model } from '../../models/model.js';
import type { ResidualFunction } from '../options.js';
import { countOf, type Observations, residualOf } from './observations.js';
import type { Problem } from './problem.js';

/** The factors that pick a measured column out of a curve's halves, or imply another from them. */
function factorsFor(kind: FittedKind, column: string): ImpliedColumn {
  const { y, implied } = KINDS[kind];
  const picked: [number, number] = column === y[0] ? [1, 0] : [0, 1];
  return implied?.[column] ?? (() => picked);
}

/** The curves of `k` parameters as one, with the rows of each after those of the one before. */
function stacked(curves: readonly Curve[], size: number, k: number): Curve {
  const out = { values: scratch(size), jacobian: scratch(size * k), logScale: scratch(size) };
  return (parameters, withJacobian) => {
    let first = 0;
    for (const curve of curves) {
      const { values, jacobian, logScale } = curve(parameters, withJacobian);
      const n = values.length;
      out.values.set(values, first);
      out.logScale.set(logScale, first);
      for (let j = 0; withJacobian && j < k; j++)
        out.jacobian.set(jacobian.subarray(j * n, (j + 1) * n), j * size + first);
      first += n;
    }
    return out;
  };
}

/** The model's curve for just these columns, one after another. */
export function columnCurve(model: Model, experiment: Experiment, columns: readonly string[], precise = false): Curve {
  const { n1 } = model;
  if (!n1 || !columns.includes('n1')) return measuredCurve(model, experiment, columns, precise);
  const curves = columns.map((name) =>
    name === 'n1' ? n1(experiment) : measuredCurve(model, experiment, [name], precise),
  );
  return stacked(curves, experiment.x.length * columns.length, model.parameters.length);
}

function measuredCurve(model: Model, experiment: Experiment, columns: readonly string[], precise: boolean): Curve {
  const { kind, x } = experiment;
  const curve = model.curve(experiment, precise);
  if (columns.join() === measuredColumns(experiment).join() || model.opaque) return curve;
  const n = x.length;
  const k = model.parameters.length;
  const size = n * columns.length;
  const factors = columns.map((column) => factorsFor(kind, column));
  const out = { values: scratch(size), jacobian: scratch(size * k), logScale: scratch(size) };
  return (parameters, withJacobian) => {
    const { values, jacobian } = curve(parameters, withJacobian);
    const stride = values.length;
    const second = values.length - n;
    factors.forEach((factorsAt, c) => {
      for (let i = 0; i < n; i++) {
        const [a, b] = factorsAt(values[i], values[second + i], x[i]);
        out.values[c * n + i] = a * values[i] + b * values[second + i];
        for (let j = 0; withJacobian && j < k; j++) {
          out.jacobian[j * size + c * n + i] = a * jacobian[j * stride + i] + b * jacobian[j * stride + second + i];
        }
      }
    });
    return out;
  };
}

function customSlope(residual: ResidualFunction, model: number, data: number, x: number): number {
  const step = 1e-6 * (Math.abs(model) || Math.abs(data) || 1);
  return (residual(model + step, data, x) - residual(model - step, data, x)) / (2 * step);
}

/**
 * One dataset's share of the residuals. Problems and observations come in many shapes, and V8 recompiles a loop for each
 * new one, so the loops below read only this copy.
 */
interface Part extends Pick<Observations, 'x' | 'y' | 'weights'> {
  curve: Curve;
  residual: Problem['residual'];
  /** Where each of the model's parameters stands among the problem's. */
  slot: Int32Array;
  /** The place of its first residual. */
  first: number;
}

function partsOf({ model, observations, slots, fixed, residual }: Problem): Part[] {
  const parts: Part[] = [];
  let first = 0;
  for (const [d, one] of observations.entries()) {
    const { kind, x, y, weights, imposed, rows } = one;
    const wanted = slots[d].map((j) => Number.isNaN(fixed[j]));
    const curve = columnCurve(model, { kind, x, imposed, rows, wanted }, one.columns);
    parts.push({ curve, residual: residualOf(one, residual), slot: new Int32Array(slots[d]), first, x, y, weights });
    first += y.length;
  }
  return parts;
}

/** The weighted residuals of a problem and their derivatives by every parameter. Its arrays are reused. */
export class Residuals {
  readonly residuals: Float64Array;
  readonly predicted: Float64Array;
  readonly observed: Float64Array;
  readonly jacobian: Float64Array;
  private readonly parts: Part[];
  private readonly logObserved: Float64Array;
  private readonly slopes: Float64Array;
  private readonly own: Float64Array;
  /** For each part, made at the first call of `forward`. */
  private reverses: { curve: ReverseCurve; pulls: Float64Array }[] = [];

  constructor(problem: Problem) {
    const { model, observations, parameters } = problem;
    const n = countOf(observations);
    this.residuals = scratch(n);
    this.predicted = scratch(n);
    this.slopes = scratch(n);
    this.jacobian = scratch(n * parameters.length);
    this.observed = scratch(n);
    this.parts = partsOf(problem);
    for (const { y, first } of this.parts) this.observed.set(y, first);
    this.logObserved = logarithms(this.observed);
    this.own = scratch(model.parameters.length);
  }

  /** Fills the arrays, and returns the sum of squares. */
  evaluate(values: Float64Array, withJacobian: boolean): number {
    this.update(values, withJacobian);
    return dot(this.residuals, this.residuals);
  }

  /** Fills the arrays. */
  update(values: Float64Array, withJacobian: boolean): void {
    const { own, parts } = this;
    for (let d = 0; d < parts.length; d++) {
      const part = parts[d];
      for (let j = 0; j < own.length; j++) own[j] = values[part.slot[j]];
      const evaluation = part.curve(own, withJacobian);
      this.compare(part, evaluation.values, evaluation.logScale);
      if (withJacobian) this.chain(part, evaluation.jacobian);
    }
  }

  /** Fills the arrays but for the Jacobian, and prepares for `backward`. */
  forward(values: Float64Array): void {
    const { own, parts } = this;
    if (this.reverses.length === 0)
      this.reverses = parts.map(({ curve, y }) => ({ curve: reverseOf(curve), pulls: scratch(y.length) }));
    for (let d = 0; d < parts.length; d++) {
      const part = parts[d];
      for (let j = 0; j < own.length; j++) own[j] = values[part.slot[j]];
      const evaluation = this.reverses[d].curve.forward(own);
      this.compare(part, evaluation.values, evaluation.logScale);
    }
  }

  /** Writes the gradient of weights·residuals, at the values of the last `forward`. */
  backward(weights: Float64Array, gradient: Float64Array): void {
    const { own, parts, slopes } = this;
    gradient.fill(0);
    for (let d = 0; d < parts.length; d++) {
      const { slot, first } = parts[d];
      const { curve, pulls } = this.reverses[d];
      for (let i = 0; i < pulls.length; i++) pulls[i] = weights[first + i] * slopes[first + i];
      curve.backward(pulls, own);
      for (let j = 0; j < slot.length; j++) gradient[slot[j]] += own[j];
    }
  }

  private compare({ residual, first, x, y, weights }: Part, values: Float64Array, logScale: Float64Array): void {
    const { residuals, predicted, slopes, logObserved } = this;
    for (let i = 0, at = first; i < values.length; i++, at++) {
      const scale = logScale[i] === 0 ? 1 : Math.exp(logScale[i]);
      predicted[at] = values[i] * scale;
      if (residual === 'log') {
        residuals[at] = weights[i] * (Math.log(values[i]) + logScale[i] - logObserved[at]);
        slopes[at] = weights[i] / values[i];
      } else if (typeof residual === 'string') {
        const weight = residual === 'relative' ? weights[i] / y[i] : weights[i];
        residuals[at] = weight * (predicted[at] - y[i]);
        slopes[at] = weight * scale;
      } else {
        residuals[at] = weights[i] * residual(predicted[at], y[i], x[i % x.length]);
        slopes[at] = weights[i] * scale * customSlope(residual, predicted[at], y[i], x[i % x.length]);
      }
    }
  }

  /** Turns the derivatives of a part's curve into those of its residuals. */
  private chain({ slot, first, y }: Part, from: Float64Array): void {
    const { jacobian, slopes } = this;
    for (let j = 0; j < slot.length; j++) {
      const to = slot[j] * slopes.length + first;
      const at = j * y.length;
      for (let i = 0; i < y.length; i++) jacobian[to + i] = slopes[first + i] * from[at + i];
    }
  }
}

/** A misfit this small, as a share of the data, is round-off: it must never buy a parameter. */
export const EXACT = 1e-6;

/** The sum of squares of one dataset's residuals, were every point missed by the share `EXACT`. */
function exactSquares({ x, y, weights }: Observations, residual: Problem['residual']): number {
  if (residual === 'log' || residual === 'relative') return EXACT * EXACT * dot(weights, weights);
  const misses = y.map((value, i) => {
    const miss = residual === 'linear' ? EXACT * value : residual(value * (1 + EXACT), value, x[i % x.length]);
    return weights[i] * miss;
  });
  return dot(misses, misses);
}

/** The sum of squares of a model that misses every point by the share `EXACT`. */
export function exactFloor({ observations, residual }: Pick<Problem, 'observations' | 'residual'>): number {
  let total = 0;
  for (const one of observations) total += exactSquares(one, residualOf(one, residual));
  return Math.max(total, 1e-300);
}

/** n·ln(rss/n) + penalty·k, the form that AIC and BIC share. */
export function criterion(rss: number, n: number, k: number, penalty: number): number {
  return n * Math.log(rss / n) + penalty * k;
}

/** The correlation of each residual with its neighbour along x, within each column. */
export function autocorrelation(observations: readonly Observations[], residuals: Float64Array): number {
  let first = 0;
  let products = 0;
  for (const { x, y } of observations) {
    const order = sortedOrder(x);
    for (const end = first + y.length; first < end; first += x.length) {
      for (let i = 1; i < order.length; i++) products += residuals[first + order[i]] * residuals[first + order[i - 1]];
    }
  }
  return products / dot(residuals, residuals);
}

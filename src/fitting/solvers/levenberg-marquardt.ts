import { levenbergMarquardt as library } from 'ml-levenberg-marquardt';
import { clamp, indices } from '../../math/arrays.js';
import { cholesky, solveLower } from '../../math/linear.js';
import { isUniform, type Linearization, type Objective, type Optimizer } from './optimizer.js';

/**
 * ml-levenberg-marquardt takes each damped step. Its own loop keeps uphill steps and has no relative stopping test,
 * so this driver owns the scaling, the damping, the bounds and the decision to accept or to stop.
 */

/** The Gauss-Newton model of the cost: JᵀJ and Jᵀr. */
interface Quadratic {
  curvature: Float64Array;
  slope: Float64Array;
}

/** False if a derivative is not finite. */
function fillQuadratic({ residuals, jacobian }: Linearization, { curvature, slope }: Quadratic): boolean {
  const n = residuals.length;
  const k = slope.length;
  let check = 0;
  for (let a = 0; a < k; a++) {
    let along = 0;
    for (let i = 0, p = a * n; i < n; i++, p++) along += jacobian[p] * residuals[i];
    slope[a] = along;
    for (let b = 0; b <= a; b++) {
      let total = 0;
      for (let p = a * n, q = b * n, end = p + n; p < end; p++, q++) total += jacobian[p] * jacobian[q];
      curvature[a * k + b] = total;
      curvature[b * k + a] = total;
    }
    check += curvature[a * k + a];
  }
  return Number.isFinite(check);
}

/**
 * The damped step for the coordinates in `moving`. The library gets the triangular system that has the same normal
 * equations as the data, so its work does not grow with the number of rows. Half of the damping goes into that
 * system, to keep it regular.
 */
function dampedStep(
  { curvature, slope }: Quadratic,
  moving: readonly number[],
  scales: Float64Array,
  brakes: Float64Array,
  damping: number,
): number[] | undefined {
  const m = moving.length;
  const lower = new Float64Array(m * m);
  for (let i = 0; i < m; i++) {
    const a = moving[i];
    for (let j = 0; j <= i; j++)
      lower[i * m + j] = curvature[a * slope.length + moving[j]] / (scales[a] * scales[moving[j]]);
    lower[i * m + i] += brakes[a] / (scales[a] * scales[a]) + damping / 2;
  }
  if (!cholesky(lower, m)) return undefined;
  const y = moving.map((a) => -slope[a] / scales[a]);
  solveLower(lower, y);
  const rows = moving.map((_, row) => moving.map((_, j) => (j < row ? 0 : lower[j * m + row])));
  // The library wants two rows at least.
  if (m === 1) {
    rows.push([0]);
    y.push(0);
  }
  const predict = (step: number[]) => (row: number) => {
    let total = 0;
    for (let j = row; j < m; j++) total += rows[row][j] * step[j];
    return total;
  };
  return library({ x: indices(y.length), y }, predict, {
    initialValues: moving.map(() => 0),
    minValues: moving.map(() => -Infinity),
    maxValues: moving.map(() => Infinity),
    damping: damping / 2,
    maxIterations: 1,
    errorTolerance: 0,
    jacobianFunction: () => (row: number) => rows[row],
  }).parameterValues;
}

function predictedGain({ curvature, slope }: Quadratic, from: Float64Array, to: Float64Array): number {
  const k = slope.length;
  let gain = 0;
  for (let a = 0; a < k; a++) {
    let bend = 0;
    for (let b = 0; b < k; b++) bend += curvature[a * k + b] * (to[b] - from[b]);
    gain -= (to[a] - from[a]) * (2 * slope[a] + bend);
  }
  return gain;
}

/** Uniform coordinates share one scale. Others each keep the largest column norm seen so far, as in MINPACK. */
function updateScales(scales: Float64Array, { curvature }: Quadratic, uniform: boolean): void {
  const k = scales.length;
  let largest = 1e-150;
  for (let a = 0; a < k; a++) {
    const norm = Math.sqrt(curvature[a * k + a]);
    largest = Math.max(largest, norm);
    scales[a] = Math.max(scales[a], norm) || 1e-150;
  }
  if (uniform) scales.fill(largest);
}

/** The furthest that a logarithm may move in one step. */
const LONGEST_STEP = 4;
const LEAST_DAMPING = 1e-15;

function minimize(
  objective: Objective,
  start: Float64Array,
  tolerance: number,
  refine: boolean,
): ReturnType<Optimizer['minimize']> {
  const { lower, upper, logarithmic } = objective;
  const linearize = (objective.linearize as (point: Float64Array) => Linearization).bind(objective);
  const k = start.length;
  const uniform = isUniform(objective);
  let [model, spare] = [0, 1].map(() => ({ curvature: new Float64Array(k * k), slope: new Float64Array(k) }));
  let [point, trial] = [start.slice(), start.slice()];
  const [scales, brakes] = [new Float64Array(k), new Float64Array(k)];
  const first = linearize(point);
  let { cost } = first;
  if (!(cost < Infinity && fillQuadratic(first, model))) return { point, converged: false };
  let damping = refine ? 1e-8 : 1e-3;
  let growth = 3;
  const limit = !uniform ? 20_000 : tolerance < 1e-8 ? 1000 : 120;
  for (let iteration = 0; iteration < limit; iteration++) {
    updateScales(scales, model, uniform);
    const moving: number[] = [];
    for (let a = 0; a < k; a++) {
      const slope = model.slope[a];
      if (!(point[a] <= lower[a] && slope >= 0) && !(point[a] >= upper[a] && slope <= 0)) moving.push(a);
      // The curvature that exp adds. Without it, a parameter on its way to 0 or ∞ would take ever longer steps.
      brakes[a] = logarithmic[a] ? Math.abs(slope) / 2 : 0;
    }
    if (moving.length === 0 || cost === 0 || damping > 1e20) return { point, converged: true };
    const step = dampedStep(model, moving, scales, brakes, damping);
    let shrink = 1;
    for (let i = 0; step && i < moving.length; i++) {
      if (logarithmic[moving[i]]) shrink = Math.min(shrink, (LONGEST_STEP * scales[moving[i]]) / Math.abs(step[i]));
    }
    trial.set(point);
    for (let i = 0; step && i < moving.length; i++) {
      const a = moving[i];
      trial[a] = clamp(point[a] + (shrink * step[i]) / scales[a], lower[a], upper[a]);
    }
    const expected = predictedGain(model, point, trial);
    const next = expected > 0 ? linearize(trial) : undefined;
    const gain = next ? cost - next.cost : 0;
    const slight = step !== undefined && expected >= 0 && expected <= tolerance * cost;
    if (next && gain > 0 && fillQuadratic(next, spare)) {
      [point, trial, model, spare, cost] = [trial, point, spare, model, next.cost];
      // A slight gain proves nothing while the damping, and not the optimum, is what keeps the step short.
      if (slight && gain <= tolerance * cost && (damping <= 1e-7 || growth > 3)) return { point, converged: true };
      damping = Math.max(
        damping * (slight ? 1e-3 : Math.max(0.15, 1 - ((2 * gain) / expected - 1) ** 3)),
        LEAST_DAMPING,
      );
      growth = 3;
    } else {
      if (slight) return { point, converged: true };
      damping *= growth;
      growth *= 2;
    }
  }
  return { point, converged: false };
}

export const levenbergMarquardt: Optimizer = {
  name: 'lm',
  minimize: (objective, start, { tolerance, refine }) => minimize(objective, start, tolerance, refine),
};

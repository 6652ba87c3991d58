import { clamp } from '../../math/arrays.js';
import { DampedSystem, Quadratic } from './damped-step.js';
import {
  isUniform,
  type Linearization,
  type MinimizeSettings,
  type Minimum,
  type Objective,
  type Optimizer,
} from './optimizer.js';

/**
 * The loop of ml-levenberg-marquardt keeps uphill steps and has no relative stopping test. So this driver owns the
 * scaling, the damping, the bounds and the decision to accept or to stop, and the library takes the steps that bring a
 * fit to full precision.
 */

/** The furthest that a logarithm may move in one step. */
const LONGEST_STEP = 4;
const LEAST_DAMPING = 1e-15;
/** Below this tolerance, a descent is the polish of a result. */
const POLISH = 1e-10;

/** Uniform coordinates share one scale. Others each follow their column's norm, upwards at once and downwards slowly. */
function updateScales(scales: Float64Array, { curvature }: Quadratic, uniform: boolean): void {
  const k = scales.length;
  let largest = 1e-150;
  for (let a = 0; a < k; a++) {
    const norm = Math.sqrt(curvature[a * k + a]);
    largest = Math.max(largest, norm);
    scales[a] = Math.max(0.8 * scales[a], norm) || 1e-150;
  }
  for (let a = 0; uniform && a < k; a++) scales[a] = largest;
}

/** A coordinate at a bound is held while the slope presses it there. */
function chooseMoving(
  system: DampedSystem,
  { lower, upper, logarithmic }: Objective,
  point: Float64Array,
  { slope: slopes, curvature }: Quadratic,
): void {
  system.size = 0;
  for (let a = 0; a < point.length; a++) {
    const slope = slopes[a];
    if (!(point[a] <= lower[a] && slope >= 0) && !(point[a] >= upper[a] && slope <= 0))
      system.moving[system.size++] = a;
    // The curvature that exp adds. Without it, a parameter on its way to 0 or ∞ would take ever longer steps. One
    // that still shapes the curve needs no such brake, which would only slow it along a valley.
    system.brakes[a] = logarithmic[a] ? Math.max(0, Math.abs(slope) / 2 - 0.03 * curvature[a * point.length + a]) : 0;
  }
}

function takeStep(
  { moving, size, scales, step }: DampedSystem,
  { lower, upper, logarithmic }: Objective,
  from: Float64Array,
  to: Float64Array,
): void {
  let shrink = 1;
  for (let i = 0; i < size; i++) {
    if (logarithmic[moving[i]]) shrink = Math.min(shrink, (LONGEST_STEP * scales[moving[i]]) / Math.abs(step[i]));
  }
  for (let a = 0; a < from.length; a++) to[a] = from[a];
  for (let i = 0; i < size; i++) {
    const a = moving[i];
    to[a] = clamp(from[a] + (shrink * step[i]) / scales[a], lower[a], upper[a]);
  }
}

/** Whether a step has thrown a parameter on to a plateau, from which no slope leads back. */
function evaporates(before: Quadratic, after: Quadratic): boolean {
  const k = before.slope.length;
  return before.slope.some((_, a) => after.curvature[a * k + a] < 1e-4 * before.curvature[a * k + a]);
}

function minimize(objective: Objective, start: Float64Array, { tolerance, refine }: MinimizeSettings): Minimum {
  const linear = objective as Objective & { linearize(point: Float64Array): Linearization };
  const uniform = isUniform(objective);
  const system = new DampedSystem(start.length);
  let model = new Quadratic(start.length);
  let spare = new Quadratic(start.length);
  let point = start.slice();
  let trial = start.slice();

  const first = linear.linearize(point);
  let { cost } = first;
  if (!(cost < Infinity && model.fill(first))) return { point, converged: false };

  let damping = refine ? 1e-8 : 1e-3;
  let growth = 3;
  const limit = !uniform ? 20_000 : tolerance < 1e-8 || refine ? 1000 : 120;
  for (let iteration = 0; iteration < limit; iteration++) {
    updateScales(system.scales, model, uniform);
    chooseMoving(system, objective, point, model);
    if (system.size === 0 || cost === 0 || damping > 1e20) return { point, converged: true };
    const solved = tolerance < POLISH ? system.solveByLibrary(model, damping) : system.solve(model, damping);
    if (solved) takeStep(system, objective, point, trial);
    const expected = solved ? model.gain(point, trial) : Number.NaN;
    let next = expected > 0 ? linear.linearize(trial) : undefined;
    const disappoints =
      next && next.cost < Infinity && cost - next.cost < 0.25 * expected && expected > tolerance * cost;
    if (disappoints && system.correct(model, (next as Linearization).residuals, point, trial)) {
      takeStep(system, objective, trial, trial);
      next = linear.linearize(trial);
    }
    const gain = next ? cost - next.cost : 0;
    const slight = expected >= 0 && expected <= tolerance * cost;
    if (next && gain > 0 && spare.fill(next) && (uniform || !evaporates(model, spare))) {
      const left = point;
      point = trial;
      trial = left;
      const old = model;
      model = spare;
      spare = old;
      cost = next.cost;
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

export const levenbergMarquardt: Optimizer = { name: 'lm', minimize };

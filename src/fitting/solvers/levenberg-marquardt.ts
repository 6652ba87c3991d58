import { addScaled, clamp } from '../../math/arrays.js';
import { DampedSystem, Quadratic } from './damped-step.js';
import {
  isUniform,
  type Linearization,
  type MinimizeSettings,
  type Minimum,
  type Objective,
  type Optimizer,
} from './optimizer.js';
import { Swings } from './swings.js';

/**
 * The loop of ml-levenberg-marquardt keeps uphill steps and has no relative stopping test. So this driver owns the
 * scaling, the damping, the bounds and the decision to accept or to stop, and the library takes the steps that bring a
 * fit to full precision.
 */

/** The furthest that a logarithm may move in one step. */
const LONGEST_STEP = 4;
const LEAST_DAMPING = 1e-15;
/** Below this the damping no longer shortens a step, and above the next no step is left. */
const FREE_DAMPING = 1e-7;
const MOST_DAMPING = 1e20;
const FIRST_GROWTH = 3;
/** Below this tolerance, a descent is the polish of a result. */
const POLISH = 1e-10;
/** A parameter still shapes the curve while half of its slope is below this share of its curvature. */
const SHAPING = 0.03;
/** A step that gains less than this share of what was expected disappoints. */
const POOR_GAIN = 0.25;

/** Most descents have nearly ended after this many steps, a stride. A longer one also damps oscillation: see `Swings`. */
const STRIDE = 8;
/** After this many steps, a descent is crawling along a valley. It then extrapolates its path, or leaps, after each stride. */
const CRAWLING = 3 * STRIDE;
/** A leap goes this many times as far as the last stride or leap, and moves no coordinate by more than `longest`. */
const LEAP = { factor: 3, longest: 8 };
/** The most leaps in a row: enough to carry a coordinate across half of its range. */
const MOST_LEAPS = 20;
/** A leap lands beside a curved valley, and gets `steps` steps to find the floor, starting with `damping` times the damping. */
const LANDING = { steps: 4, damping: 10 };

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
    const pressesDown = slope >= 0;
    const pressesUp = slope <= 0;
    const isHeld = (pressesDown && point[a] <= lower[a]) || (pressesUp && point[a] >= upper[a]);
    if (!isHeld) system.moving[system.size++] = a;
    // The curvature that exp adds. Without it, a parameter on its way to 0 or ∞ would take ever longer steps. One
    // that still shapes the curve needs no such brake, which would only slow it along a valley.
    const brake = Math.abs(slope) / 2 - SHAPING * curvature[a * point.length + a];
    system.brakes[a] = logarithmic[a] ? Math.max(0, brake) : 0;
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

/** Badly scaled formulas creep along for thousands of steps. A start that is only being tried gets few. */
function stepLimit(uniform: boolean, { tolerance, refine }: MinimizeSettings): number {
  if (!uniform) return 20_000;
  return tolerance < 1e-8 || refine ? 1000 : 120;
}

/** Nielsen's rule: the better the model foretold the gain, the less damping. A slight gain asks for a far longer step. */
function dampingAfterGain(damping: number, gain: number, expected: number, slight: boolean): number {
  const factor = slight ? 1e-3 : Math.max(0.15, 1 - ((2 * gain) / expected - 1) ** 3);
  return Math.max(damping * factor, LEAST_DAMPING);
}

/** The state of one descent. It swaps two points and two quadratic models, so that a step allocates nothing. */
class Descent {
  point: Float64Array;
  private trial: Float64Array;
  private model: Quadratic;
  private spare: Quadratic;
  private readonly system: DampedSystem;
  private readonly tolerance: number;
  cost: number;
  /** Whether the start has a finite cost and slope. */
  readonly canBegin: boolean;
  private damping: number;
  /** The factor by which the next failure raises the damping. */
  private growth = FIRST_GROWTH;
  private readonly swings: Swings;
  private steps = 0;

  constructor(
    private readonly objective: Required<Objective>,
    start: Float64Array,
    private readonly settings: MinimizeSettings,
    private readonly uniform: boolean,
  ) {
    const { tolerance, refine } = settings;
    this.tolerance = tolerance;
    this.point = start.slice();
    this.trial = start.slice();
    const first = objective.linearize(this.point);
    this.model = new Quadratic(start.length, first.residuals.length);
    this.spare = new Quadratic(start.length, first.residuals.length);
    this.system = new DampedSystem(start.length);
    this.swings = new Swings(start.length);
    this.damping = refine ? 1e-8 : 1e-3;
    this.cost = first.cost;
    this.canBegin = first.cost < Infinity && this.model.fill(first);
  }

  /** Tries one step, and says whether the descent has converged. */
  step(): boolean {
    const { system, model, objective, cost } = this;
    updateScales(system.scales, model, this.uniform);
    chooseMoving(system, objective, this.point, model);
    addScaled(system.brakes, 1, this.swings.curvature);
    this.steps++;
    if (system.size === 0 || cost === 0 || this.damping > MOST_DAMPING) return true;

    const negligible = this.tolerance * cost;
    const expected = this.propose();
    const next = expected > 0 ? this.evaluateTrial(expected, negligible) : undefined;
    const gain = next ? cost - next.cost : 0;
    const slight = expected >= 0 && expected <= negligible;
    const accepted = next && gain > 0 && this.spare.fill(next) && (this.uniform || !evaporates(model, this.spare));
    if (!accepted) {
      this.damping *= this.growth;
      this.growth *= 2;
      return slight;
    }
    if (this.uniform && this.steps > STRIDE)
      this.swings.learn(this.point, this.trial, model, this.spare, next.residuals);
    this.moveToTrial(next.cost);
    // A slight gain proves nothing while the damping, and not the optimum, is what keeps the step short.
    const isUnhindered = this.damping <= FREE_DAMPING || this.growth > FIRST_GROWTH;
    this.damping = dampingAfterGain(this.damping, gain, expected, slight);
    this.growth = FIRST_GROWTH;
    return slight && gain <= negligible && isUnhindered;
  }

  /** A new descent, from further along the line that leads here from an `earlier` point. */
  leapFrom(earlier: Float64Array): Descent {
    const { point, objective } = this;
    const moved = Math.max(...point.map((place, a) => Math.abs(place - earlier[a])));
    const factor = Math.min(LEAP.factor, LEAP.longest / moved);
    const start = point.map((place, a) =>
      clamp(place + factor * (place - earlier[a]), objective.lower[a], objective.upper[a]),
    );
    const landed = new Descent(objective, start, this.settings, this.uniform);
    landed.damping = LANDING.damping * this.damping;
    for (let step = 0; step < LANDING.steps && landed.canBegin; step++) if (landed.step()) break;
    // Across a curved valley, swings are the way down, and a brake on them would slow the next leap.
    landed.steps = 0;
    return landed;
  }

  /** Puts the damped step into `trial`, and returns the gain that the quadratic model expects of it. */
  private propose(): number {
    const { system, model, damping } = this;
    const isPolish = this.tolerance < POLISH;
    const solved = isPolish ? system.solveByLibrary(model, damping) : system.solve(model, damping);
    if (!solved) return Number.NaN;
    takeStep(system, this.objective, this.point, this.trial);
    return model.gain(this.point, this.trial) - this.swings.loss(this.point, this.trial);
  }

  /** A step that disappoints may have left a curved valley, so it gets one correction back towards the floor. */
  private evaluateTrial(expected: number, negligible: number): Linearization {
    const { objective, system, trial } = this;
    const next = objective.linearize(trial);
    const disappoints = next.cost < Infinity && this.cost - next.cost < POOR_GAIN * expected && expected > negligible;
    const corrected = disappoints && system.correct(this.model, next.residuals, this.point, trial);
    if (!corrected) return next;
    takeStep(system, objective, trial, trial);
    return objective.linearize(trial);
  }

  private moveToTrial(cost: number): void {
    const { point, model } = this;
    this.point = this.trial;
    this.trial = point;
    this.model = this.spare;
    this.spare = model;
    this.cost = cost;
  }
}

/** Leaps on for as long as that gains. A valley can be hundreds of steps long, as where a time heads for 0. */
function leapAlong(from: Descent, earlier: Float64Array, tolerance: number, most = MOST_LEAPS): Descent {
  const landed = from.leapFrom(earlier);
  const gain = landed.canBegin ? from.cost - landed.cost : 0;
  if (!(gain > 0)) return from;
  const isLast = most === 1 || gain <= tolerance * landed.cost;
  return isLast ? landed : leapAlong(landed, from.point, tolerance, most - 1);
}

function minimize(objective: Objective, start: Float64Array, settings: MinimizeSettings): Minimum {
  const uniform = isUniform(objective);
  let descent = new Descent(objective as Required<Objective>, start, settings, uniform);
  const steps = descent.canBegin ? stepLimit(uniform, settings) : 0;
  let earlier = start;
  let converged = false;
  let nextLeap = uniform ? CRAWLING : Infinity;
  for (let step = 0; step < steps && !converged; step++) {
    if (step === nextLeap) {
      const landed = leapAlong(descent, earlier, settings.tolerance);
      // A leap that fails wastes its steps, so the next waits until twice as many steps have been taken.
      nextLeap += landed === descent ? step : STRIDE;
      descent = landed;
    }
    if (step === nextLeap - STRIDE) earlier = descent.point.slice();
    converged = descent.step();
  }
  return { point: descent.point, converged };
}

export const levenbergMarquardt: Optimizer = { name: 'lm', minimize };

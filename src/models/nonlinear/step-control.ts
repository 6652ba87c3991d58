import { DormandPrince } from '../../math/ode/dormand-prince.js';
import { SAFETY, type Stepper, stepFactor, type Trajectory } from '../../math/ode/trajectory.js';
import type { Equation } from './equation.js';
import type { Stage } from './schedule.js';

/** The relative error of a step. */
const TOLERANCE = 1e-6;

/** Another solution's steps no longer suit where they err by more than this. */
const REPLAY_TOLERANCE = 300 * TOLERANCE;

/** A run that has tried more steps than this, and so many more for each change of rate, has failed. */
export const MOST_TRIES = 5000;
const TRIES_PER_STAGE = 300;

/** The strain of the first step to be tried. */
export const FIRST_STRAIN = 1e-2;

/**
 * An accurate step is shorter than `STIFF` of the fastest time scale, unless that motion has died away. An implicit step
 * costs several explicit ones, so these go on, within `STABLE`, if the stage ends within `NEAR_END` of that time scale.
 */
const STIFF = 1.5;
const STABLE = 3;
const NEAR_END = 50;

/**
 * An explicit step across a yield point can be right while its derivatives are far out. An implicit one never looks at
 * its start, and misses a brief flow before the stress falls below yield. So each goes this share of the way to the
 * yield point, and crosses it with this share of its length.
 */
const EXPLICIT_YIELD = { approach: 1, crossing: 1e-2 };
const IMPLICIT_YIELD = { approach: 0.8, crossing: 1e-4 };
/** A stiff flow may hold the strain this near to the yield point, on either side. */
const AT_YIELD = 1e-12;
/** Steps that stop short may get no nearer, where their stages cancel. After this many, the long step is taken. */
const MOST_APPROACHES = 30;

/** A step stalls if it errs by over this share of the tolerance, and moves by less than this share of that error. */
const STALL = 0.1;

/** Chooses the method and the length of each step of a transient, and leaves the step tried on the trajectory. */
export class StepControl {
  isStiff = false;
  /** The fastest rate that the slopes of a step have met, where the equation tells it. */
  fastest = 0;
  private readonly explicit: DormandPrince;
  /** The next step to try, and the one that suited the beginning of the last stage. */
  private proposed = Infinity;
  private opening = Infinity;
  /** The step that may cross the yield point ahead, or 0 if none is in sight. */
  private crossing = 0;
  private approaches = 0;
  private triesLeft = 0;

  constructor(
    private readonly equation: Equation,
    private readonly path: Trajectory,
    private readonly implicit: Stepper,
  ) {
    this.explicit = new DormandPrince(path);
  }

  get stepper(): Stepper {
    return this.isStiff ? this.implicit : this.explicit;
  }

  /** An implicit step may leap over the quick response to a new rate, and then nothing within it can be interpolated. */
  private mayPassPoints(time: number): boolean {
    return !this.equation.isSteep && this.stepper.interpolate !== undefined && !(this.isStiff && time === 0);
  }

  beginRun(): void {
    this.triesLeft = MOST_TRIES;
    this.opening = Infinity;
  }

  /** A new rate wakes the fast motions, so each stage tries the explicit method first. */
  beginStage({ rate, points }: Stage): void {
    this.triesLeft += TRIES_PER_STAGE + points.length;
    this.isStiff = false;
    this.crossing = 0;
    this.proposed = this.opening < Infinity ? this.opening : FIRST_STRAIN / Math.abs(rate);
  }

  /** Finds a step from `time` that is accurate enough, and gives its length, or NaN. */
  find(p: Float64Array, time: number, nextPoint: number, duration: number): number {
    const { path, explicit } = this;
    this.fastest = 0;
    this.stepper.prepare();
    const atStart = this.fastest;
    while (this.triesLeft > 0) {
      this.triesLeft--;
      const h = Math.min(this.proposed, (this.mayPassPoints(time) ? duration : nextPoint) - time);
      if (!(time + h > time)) break;
      this.fastest = atStart;
      this.stepper.attempt(h);
      const stiffness = this.isStiff ? 0 : h * this.fastest || explicit.stiffness;
      if (!(stiffness <= STIFF || stiffness * (duration - time) <= NEAR_END * h)) {
        this.isStiff = true;
        this.stepper.prepare();
        continue;
      }
      const error = path.error() / TOLERANCE;
      this.proposed = h * Math.min(stepFactor(error), (SAFETY * STABLE) / stiffness);
      if (!(error <= 1 && stiffness <= STABLE) || this.stalls(h, error)) continue;
      if (!(this.mindsYield(p, h, 1) && this.mindsYield(p, h, -1))) continue;
      if (time === 0) this.opening = this.proposed;
      return h;
    }
    return Number.NaN;
  }

  /** Just above yield, the stages of an implicit step can cancel, step after step. A shorter one then gets on. */
  private stalls(h: number, error: number): boolean {
    const isSuspect = this.isStiff && this.equation.overstrain !== undefined && error > STALL;
    if (!(isSuspect && this.path.change() < STALL * error * TOLERANCE)) return false;
    this.proposed = h * STALL;
    return true;
  }

  /** Whether the last attempt passes no yield point on this side, or does so briefly. If not, it proposes to stop short. */
  private mindsYield(p: Float64Array, h: number, side: number): boolean {
    const { equation, path, isStiff } = this;
    if (!equation.overstrain) return true;
    const before = equation.overstrain(path.state, p, side);
    const after = equation.overstrain(path.next, p, side);
    if (!(isStiff ? before > AT_YIELD && after < -AT_YIELD : before * after < 0)) return true;
    const { approach, crossing } = isStiff ? IMPLICIT_YIELD : EXPLICIT_YIELD;
    if (this.crossing === 0) {
      this.crossing = h * crossing;
      this.approaches = 0;
    }
    if (h <= this.crossing || ++this.approaches > MOST_APPROACHES) {
      this.crossing = 0;
      return true;
    }
    this.proposed = Math.max((approach * h * before) / (before - after) - this.crossing / 2, this.crossing);
    return false;
  }

  /** Takes a step of a nearby solution, which is negative if implicit. It gives its length, or NaN if it does not suit. */
  repeat(noted: number): number {
    const h = this.retrace(noted, 0);
    return this.path.error() <= REPLAY_TOLERANCE ? h : Number.NaN;
  }

  /** Takes a step of this very solution again. Only one that passes the next point needs more than its end. */
  retrace(noted: number, toPoint: number): number {
    this.isStiff = noted < 0;
    const { stepper } = this;
    const h = Math.abs(noted);
    stepper.prepare();
    if (h <= toPoint && stepper.advance) stepper.advance(h);
    else stepper.attempt(h);
    return h;
  }
}

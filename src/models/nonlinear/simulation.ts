import { DormandPrince } from '../../math/ode/dormand-prince.js';
import { Equilibrium } from '../../math/ode/equilibrium.js';
import { Rosenbrock } from '../../math/ode/rosenbrock.js';
import { type Stepper, type System, stepFactor, Trajectory } from '../../math/ode/trajectory.js';
import type { Equation, Flow, Stress } from './equation.js';
import type { Stage } from './schedule.js';

/** The relative error of a step. On the way to a steady state only the end counts, and that is found to round-off. */
const TOLERANCE = 1e-6;
const MARCHING_TOLERANCE = 1e-3;

/** Another solution's steps no longer suit where they err by more than this. */
const REPLAY_TOLERANCE = 300 * TOLERANCE;

/** A run that has tried more steps than this, and so many more for each change of rate, has failed. */
const MOST_STEPS = 5000;
const STEPS_PER_STAGE = 300;

/** The strain of the first step to be tried. */
const FIRST_STRAIN = 1e-2;

/** A flow is steady when a step of this much strain changes the state by less than this share. */
const STEADY_STRAIN = 1e4;
const STEADY_CHANGE = 1e-8;

/** Writes a mode's stress. `nearby` says that `p` is a small step from the last that was not, and may follow its path. */
export type Run = (p: Float64Array, out: Float64Array, nearby: boolean) => void;

/** Runs one equation through tests, and reads one component of its stress. */
export class Simulation implements System {
  readonly size: number;
  private p: Float64Array = new Float64Array(0);
  private readonly flow: Flow = { shear: 0, extension: 0 };
  private readonly still: Flow = { shear: 0, extension: 0 };
  private readonly stress: Stress = { shear: 0, normal: 0 };
  private readonly path: Trajectory;
  private readonly explicit: DormandPrince;
  private readonly implicit: Rosenbrock;
  private readonly equilibrium: Equilibrium;
  private readonly between: Float64Array;
  /** How a transient stands: the method in use, the next step to try, and the tries that it has left. */
  private isStiff = false;
  private proposed = Infinity;
  private allowed = 0;

  constructor(
    private readonly equation: Equation,
    private readonly motion: keyof Flow,
    private readonly component: keyof Stress,
  ) {
    this.size = equation.size;
    this.path = new Trajectory(this);
    this.explicit = new DormandPrince(this.path);
    this.implicit = new Rosenbrock(this.path);
    this.equilibrium = new Equilibrium(this.path);
    this.between = new Float64Array(equation.size);
  }

  slope(state: Float64Array, out: Float64Array): void {
    this.equation.slope(state, this.flow, this.p, out);
  }

  private begin(p: Float64Array, from?: Float64Array): void {
    const { path, equation } = this;
    this.p = p;
    path.state.fill(0);
    if (from) path.state.set(from);
    else equation.start?.(p, path.state);
    equation.limits?.(p, path.low, path.high);
    path.restart();
  }

  private setRate(rate: number): void {
    if (this.motion === 'shear') this.flow.shear = rate;
    else this.flow.extension = rate;
  }

  private read(state: Float64Array, flow: Flow): number {
    this.path.confine(state, this.between);
    this.equation.stress(this.between, flow, this.p, this.stress);
    const value = this.component === 'shear' ? this.stress.shear : this.stress.normal;
    return Number.isFinite(value) ? value : Number.NaN;
  }

  private get stepper(): Stepper {
    return this.isStiff ? this.implicit : this.explicit;
  }

  /** Finds a step from `time` of at most `left` that is accurate enough, and gives its length, or NaN. */
  private findStep(time: number, left: number): number {
    const { path, explicit } = this;
    this.stepper.prepare();
    while (this.allowed > 0) {
      this.allowed--;
      const h = Math.min(this.proposed, left);
      if (!(time + h > time)) break;
      this.stepper.attempt(h);
      if (!this.isStiff && explicit.isStiff) {
        this.isStiff = true;
        this.stepper.prepare();
        continue;
      }
      const error = path.error() / TOLERANCE;
      this.proposed = h * stepFactor(error);
      if (error <= 1) return h;
    }
    return Number.NaN;
  }

  /** Takes a noted step, and gives its length, or NaN if it does not suit. */
  private repeatStep(noted: number): number {
    this.isStiff = noted < 0;
    this.stepper.prepare();
    this.stepper.attempt(Math.abs(noted));
    return this.path.error() <= REPLAY_TOLERANCE ? Math.abs(noted) : Number.NaN;
  }

  /**
   * Writes the stress at each point of the stages, and says whether it got through. It notes its steps in `steps`, the
   * implicit ones as negative, or with `replay` takes those: two solutions differ smoothly only after the same steps.
   */
  transient(p: Float64Array, stages: readonly Stage[], out: Float64Array, steps: number[], replay: boolean): boolean {
    const { path, between } = this;
    this.begin(p);
    this.allowed = MOST_STEPS;
    this.proposed = Infinity;
    let taken = 0;
    for (let s = 0; s < stages.length; s++) {
      const { rate, duration, isJump, points, times } = stages[s];
      const flow = isJump ? this.still : this.flow;
      this.setRate(rate);
      this.allowed += STEPS_PER_STAGE;
      // A new rate wakes the fast motions, so each stage tries the explicit method first.
      this.isStiff = false;
      if (this.proposed === Infinity) this.proposed = FIRST_STRAIN / Math.abs(rate);
      let point = 0;
      for (; point < points.length && times[point] === 0; point++) out[points[point]] = this.read(path.state, flow);
      let time = 0;
      while (time < duration) {
        const goal = this.equation.isSteep && point < points.length ? times[point] : duration;
        const h = replay ? this.repeatStep(steps[taken]) : this.findStep(time, goal - time);
        if (Number.isNaN(h)) return false;
        steps[taken++] = this.isStiff ? -h : h;
        const end = h === goal - time ? goal : time + h;
        for (; point < points.length && times[point] <= end; point++) {
          const isInside = times[point] < end;
          if (isInside) this.stepper.interpolate((times[point] - time) / h, between);
          out[points[point]] = this.read(isInside ? between : path.next, flow);
        }
        path.accept();
        time = end;
      }
    }
    return true;
  }

  /** The steady stress that Newton's method finds from `state`, which it moves there, or NaN. */
  settle(p: Float64Array, rate: number, state: Float64Array): number {
    this.begin(p, state);
    this.setRate(rate);
    // Without flow a sample stays as it was made.
    if (rate === 0 || !this.equilibrium.settle()) return Number.NaN;
    state.set(this.path.state);
    return this.read(state, this.flow);
  }

  /** Whether the state that `settle` has just found is stable. */
  isStable(): boolean {
    return this.equilibrium.isStable();
  }

  /** The stress at the end of an endless start-up, or NaN. It leaves that state in `state`. */
  march(p: Float64Array, rate: number, state: Float64Array): number {
    const { path, implicit } = this;
    this.begin(p);
    this.setRate(rate);
    let h = FIRST_STRAIN / Math.abs(rate);
    let isSteady = rate === 0;
    implicit.prepare();
    for (let tried = 0; !isSteady; tried++) {
      if (tried > MOST_STEPS) return Number.NaN;
      implicit.attempt(h);
      const error = path.error() / MARCHING_TOLERANCE;
      if (error <= 1) {
        isSteady = h * Math.abs(rate) >= STEADY_STRAIN && path.change() < STEADY_CHANGE;
        path.accept();
        if (!isSteady) implicit.prepare();
      }
      h *= stepFactor(error);
    }
    state.set(path.state);
    return this.read(path.state, this.flow);
  }
}

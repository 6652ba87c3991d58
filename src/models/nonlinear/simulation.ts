import { Equilibrium } from '../../math/ode/equilibrium.js';
import { Rosenbrock } from '../../math/ode/rosenbrock.js';
import { Sdirk } from '../../math/ode/sdirk.js';
import { type Stepper, type System, stepFactor, Trajectory } from '../../math/ode/trajectory.js';
import type { Equation, Flow, Stress, Variations } from './equation.js';
import type { Stage } from './schedule.js';
import { FIRST_STRAIN, MOST_TRIES, StepControl } from './step-control.js';

/** The relative error of a step on the way to a steady state. Only the end counts, and that is found to round-off. */
const MARCHING_TOLERANCE = 1e-3;

/** A flow is steady when a step of this much strain changes the state by less than this share. */
const STEADY_STRAIN = 1e4;
const STEADY_CHANGE = 1e-8;

/** Writes a mode's stress. `nearby` says that `p` is a small step from the last that was not, and may follow its path. */
export type ModeRun = (p: Float64Array, out: Float64Array, nearby: boolean) => void;

/** Runs one equation through tests, and reads one component of its stress, or with `variations` its derivatives. */
export class Simulation implements System {
  readonly size: number;
  private p: Float64Array = new Float64Array(0);
  private readonly flow: Flow = { shear: 0, extension: 0 };
  private readonly still: Flow = { shear: 0, extension: 0 };
  private readonly stress: Stress = { shear: 0, normal: 0 };
  private readonly path: Trajectory;
  private readonly control: StepControl;
  private readonly implicit: Stepper;
  private readonly equilibrium: Equilibrium;
  private readonly between: Float64Array;

  constructor(
    private readonly equation: Equation,
    private readonly motion: keyof Flow,
    private readonly component: keyof Stress,
    private readonly variations?: Variations,
  ) {
    this.size = equation.size * (1 + (variations?.count ?? 0));
    this.path = new Trajectory(this);
    this.implicit = equation.implicitSlope
      ? new Sdirk(this.path, this.implicitSlope.bind(this))
      : new Rosenbrock(this.path);
    this.control = new StepControl(equation, this.path, this.implicit);
    this.equilibrium = new Equilibrium(this.path);
    this.between = new Float64Array(this.size);
  }

  slope(state: Float64Array, out: Float64Array): void {
    this.equation.slope(state, this.flow, this.p, out);
    const { variations } = this.equation;
    if (this.variations) this.variations.slope(state, 0, this.p, out);
    else if (variations) this.control.fastest = Math.max(this.control.fastest, variations.fastestRate(this.p));
  }

  private implicitSlope(base: Float64Array, span: number, out: Float64Array): void {
    this.equation.implicitSlope?.(base, span, this.flow, this.p, out);
    this.variations?.slope(base, span, this.p, out);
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

  /** Derivatives are written one parameter after another. */
  private write(state: Float64Array, flow: Flow, out: Float64Array, point: number): void {
    const { variations } = this;
    if (!variations) out[point] = this.read(state, flow);
    for (let j = 0; variations && j < variations.count; j++) {
      out[j * (out.length / variations.count) + point] = variations.stress(state, this.p, j);
    }
  }

  private replayStep(noted: number, toPoint: number): number {
    return this.variations ? this.control.retrace(noted, toPoint) : this.control.repeat(noted);
  }

  /**
   * Writes the stress at each point of the stages, and says whether it got through. It notes its steps in `steps`, the
   * implicit ones as negative, or with `replay` takes those: two solutions differ smoothly only after the same steps.
   */
  transient(p: Float64Array, stages: readonly Stage[], out: Float64Array, steps: number[], replay: boolean): boolean {
    const { path, between, control } = this;
    this.begin(p);
    control.beginRun();
    let taken = 0;
    for (let s = 0; s < stages.length; s++) {
      const { rate, duration, isJump, points, times } = stages[s];
      const flow = isJump ? this.still : this.flow;
      this.setRate(rate);
      control.beginStage(stages[s]);
      let point = 0;
      for (; point < points.length && times[point] === 0; point++) this.write(path.state, flow, out, points[point]);
      let time = 0;
      while (time < duration) {
        const nextPoint = point < points.length ? times[point] : duration;
        const h = replay ? this.replayStep(steps[taken], nextPoint - time) : control.find(p, time, nextPoint, duration);
        if (Number.isNaN(h)) return false;
        steps[taken++] = control.isStiff ? -h : h;
        const goal = h === nextPoint - time ? nextPoint : duration;
        const end = h === goal - time ? goal : time + h;
        for (; point < points.length && times[point] <= end; point++) {
          const isInside = times[point] < end;
          if (isInside) control.stepper.interpolate?.((times[point] - time) / h, between);
          this.write(isInside ? between : path.next, flow, out, points[point]);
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
      if (tried > MOST_TRIES) return Number.NaN;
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

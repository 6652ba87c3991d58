/** dy/dt, which does not depend on t. The variables have no unit. NaN marks a state that cannot be. */
export interface System {
  readonly size: number;
  slope(state: Float64Array, out: Float64Array): void;
}

/** A way to advance a trajectory. */
export interface Stepper {
  /** Call before the attempts from a new state, or under a new system. */
  prepare(): void;
  /** Tries a step of length `h`, and writes the trajectory's `next`, `last` and `estimate`. */
  attempt(h: number): void;
  /** Writes only `next`, for a step that is known to suit. */
  advance?(h: number): void;
  /** The state at a share of the last attempt, which has not been accepted yet. */
  interpolate?(share: number, out: Float64Array): void;
}

/** A variable's error is judged against itself, or against this share of the largest so far, if that is below 1. */
const FLOOR = 1e-3;

/** The Jacobian's difference, as a share of a variable or of `LEAST_SIZE`. Round-off in it would roughen the solution. */
const NUDGE = 1e-7;
const LEAST_SIZE = 1e-2;

/** A step aims at this share of the longest that would pass. */
export const SAFETY = 0.9;

/** By how much to multiply a step whose error was `error` times the tolerance, for a method of order 4 or more. */
export function stepFactor(error: number): number {
  if (Number.isNaN(error)) return 0.1;
  return Math.min(6, Math.max(0.1, SAFETY / Math.sqrt(Math.sqrt(error))));
}

/** The solution of a differential equation so far, and the step that is being tried. Steppers can take turns on it. */
export class Trajectory {
  readonly state: Float64Array;
  /** Where the last attempt ended, and the estimate of its error. */
  readonly next: Float64Array;
  readonly estimate: Float64Array;
  /** The slopes at the start of the attempt, and at its end. */
  readonly first: Float64Array;
  readonly last: Float64Array;
  /** Limits on the variables. One rests on its limit while its slope points outwards. */
  readonly low: Float64Array;
  readonly high: Float64Array;
  /** For each variable, 1 or −1 if it began the step resting on its upper or lower limit, and else 0. */
  private readonly resting: Float64Array;
  private isAnyResting = false;
  private peak = 0;

  constructor(private readonly system: System) {
    const vector = (): Float64Array => new Float64Array(system.size);
    this.state = vector();
    this.next = vector();
    this.estimate = vector();
    this.first = vector();
    this.last = vector();
    this.low = vector().fill(-Infinity);
    this.high = vector().fill(Infinity);
    this.resting = vector();
  }

  /** Call after setting `state` or the limits. */
  restart(): void {
    this.peak = 0;
    this.next.set(this.state);
    this.accept();
  }

  slope(at: Float64Array, out: Float64Array): void {
    this.system.slope(at, out);
    if (!this.isAnyResting) return;
    for (let i = 0; i < out.length; i++) {
      if (out[i] * this.resting[i] > 0 || this.low[i] === this.high[i]) out[i] = 0;
    }
  }

  /** Finds the first slope. It decides who rests, so that the slope stays continuous within the step. */
  begin(): void {
    const { state, first, low, high, resting } = this;
    this.system.slope(state, first);
    this.isAnyResting = false;
    for (let i = 0; i < state.length; i++) {
      const pointsOut = first[i] > 0 ? state[i] >= high[i] : state[i] <= low[i];
      resting[i] = pointsOut ? Math.sign(first[i]) : 0;
      if (!pointsOut) continue;
      first[i] = 0;
      this.isAnyResting = true;
    }
  }

  /** Finds the first slope, and writes its derivatives by the state, row after row, from differences. */
  linearize(jacobian: Float64Array): void {
    const { state, next, first, last } = this;
    const n = state.length;
    this.begin();
    for (let j = 0; j < n; j++) next[j] = state[j];
    for (let j = 0; j < n; j++) {
      const size = NUDGE * Math.max(Math.abs(state[j]), LEAST_SIZE);
      // Towards zero, which is away from any pole.
      next[j] += state[j] > size ? -size : size;
      const inverse = 1 / (next[j] - state[j]);
      this.slope(next, last);
      for (let i = 0; i < n; i++) jacobian[i * n + j] = (last[i] - first[i]) * inverse;
      next[j] = state[j];
    }
  }

  /** The relative error of the last attempt. It is NaN where that failed. */
  error(): number {
    const { state, next, estimate, last, low, high } = this;
    const floor = this.floor();
    let worst = 0;
    for (let i = 0; i < state.length; i++) {
      // A variable that passed its limit and has turned back should have left from the limit itself.
      const overshoot = last[i] < 0 ? next[i] - high[i] : low[i] - next[i];
      const size = Math.max(Math.abs(state[i]), Math.abs(next[i]), floor);
      worst = Math.max(worst, Math.max(Math.abs(estimate[i]), overshoot) / size);
    }
    return worst;
  }

  /** The largest relative change in the last attempt. */
  change(): number {
    const { state, next } = this;
    const floor = this.floor();
    let worst = 0;
    for (let i = 0; i < state.length; i++) {
      worst = Math.max(worst, Math.abs(next[i] - state[i]) / Math.max(Math.abs(next[i]), floor));
    }
    return worst;
  }

  private floor(): number {
    let largest = this.peak;
    for (let i = 0; i < this.next.length; i++) largest = Math.max(largest, Math.abs(this.next[i]));
    return FLOOR * Math.min(1, largest) + Number.MIN_VALUE;
  }

  /** Writes `values` within the limits. */
  confine(values: Float64Array, out: Float64Array): void {
    const { low, high } = this;
    for (let i = 0; i < out.length; i++) {
      out[i] = values[i];
      if (values[i] < low[i]) out[i] = low[i];
      if (values[i] > high[i]) out[i] = high[i];
    }
  }

  accept(): void {
    const { state, next } = this;
    this.confine(next, state);
    for (let i = 0; i < state.length; i++) {
      if (Math.abs(state[i]) > this.peak) this.peak = Math.abs(state[i]);
    }
  }
}

import type { Stepper, Trajectory } from './trajectory.js';

/**
 * Steps of SDIRK4, a diagonally implicit method of order 4 with an error estimate of order 3 (Hairer and Wanner, Solving
 * Ordinary Differential Equations II, table 6.5). The system solves each stage exactly, so a kink such as a yield point
 * does it no harm, where a Rosenbrock method would follow the tangent of the wrong side.
 */

/** Writes the slope k at base + span·k. */
export type ImplicitSlope = (base: Float64Array, span: number, out: Float64Array) => void;

const GAMMA = 1 / 4;

/** The weights of the earlier stages in a stage's state (A), and in the error (E). */
const A21 = 1 / 2;
const A31 = 17 / 50;
const A32 = -1 / 25;
const A41 = 371 / 1360;
const A42 = -137 / 2720;
const A43 = 15 / 544;
const A51 = 25 / 24;
const A52 = -49 / 48;
const A53 = 125 / 16;
const A54 = -85 / 12;
const E1 = -3 / 16;
const E2 = -27 / 32;
const E3 = 25 / 32;

export class Sdirk implements Stepper {
  private readonly stages: Float64Array[];
  private readonly base: Float64Array;

  constructor(
    private readonly path: Trajectory,
    private readonly slope: ImplicitSlope,
  ) {
    this.stages = Array.from({ length: 4 }, () => path.state.slice());
    this.base = path.state.slice();
  }

  /** It needs no slope at the start. */
  prepare(): void {}

  advance(h: number): void {
    const { stages, base, slope } = this;
    const { state: y, next, last: k5 } = this.path;
    const n = y.length;
    const span = GAMMA * h;
    const k1 = stages[0];
    const k2 = stages[1];
    const k3 = stages[2];
    const k4 = stages[3];
    slope(y, span, k1);
    for (let i = 0; i < n; i++) base[i] = y[i] + h * A21 * k1[i];
    slope(base, span, k2);
    for (let i = 0; i < n; i++) base[i] = y[i] + h * (A31 * k1[i] + A32 * k2[i]);
    slope(base, span, k3);
    for (let i = 0; i < n; i++) base[i] = y[i] + h * (A41 * k1[i] + A42 * k2[i] + A43 * k3[i]);
    slope(base, span, k4);
    for (let i = 0; i < n; i++) base[i] = y[i] + h * (A51 * k1[i] + A52 * k2[i] + A53 * k3[i] + A54 * k4[i]);
    slope(base, span, k5);
    for (let i = 0; i < n; i++) next[i] = base[i] + span * k5[i];
  }

  attempt(h: number): void {
    this.advance(h);
    const { stages: k, base } = this;
    const { next, estimate, last } = this.path;
    const span = GAMMA * h;
    // The plain estimate overstates the error of stiff motions, so it is passed through the last stage, which damps them.
    for (let i = 0; i < base.length; i++) {
      base[i] += h * (E1 * k[0][i] + E2 * k[1][i] + E3 * k[2][i] + GAMMA * last[i]);
    }
    this.slope(base, span, estimate);
    for (let i = 0; i < base.length; i++) estimate[i] = base[i] + span * estimate[i] - next[i];
  }
}

import type { Stepper, Trajectory } from './trajectory.js';

/**
 * Steps of Dormand and Prince's explicit method of order 5, with an error estimate and dense output of order 4 (Hairer,
 * Nørsett and Wanner, Solving Ordinary Differential Equations I). It is the cheaper where an equation is not stiff.
 */

/** The weights of the earlier stages in a stage's state (A), in the error (E), and in the dense output (D). */
const A21 = 1 / 5;
const A31 = 3 / 40;
const A32 = 9 / 40;
const A41 = 44 / 45;
const A42 = -56 / 15;
const A43 = 32 / 9;
const A51 = 19372 / 6561;
const A52 = -25360 / 2187;
const A53 = 64448 / 6561;
const A54 = -212 / 729;
const A61 = 9017 / 3168;
const A62 = -355 / 33;
const A63 = 46732 / 5247;
const A64 = 49 / 176;
const A65 = -5103 / 18656;
const A71 = 35 / 384;
const A73 = 500 / 1113;
const A74 = 125 / 192;
const A75 = -2187 / 6784;
const A76 = 11 / 84;
const E1 = 71 / 57600;
const E3 = -71 / 16695;
const E4 = 71 / 1920;
const E5 = -17253 / 339200;
const E6 = 22 / 525;
const E7 = -1 / 40;
const D1 = -12715105075 / 11282082432;
const D3 = 87487479700 / 32700410799;
const D4 = -10690763975 / 1880347072;
const D5 = 701980252875 / 199316789632;
const D6 = -1453857185 / 822651844;
const D7 = 69997945 / 29380423;

export class DormandPrince implements Stepper {
  /** The last attempt's length over the fastest time scale that it met. Beyond about 3.3 the method is unstable. */
  stiffness = 0;
  private h = Number.NaN;
  private readonly stages: Float64Array[];
  private readonly trial: Float64Array;

  constructor(private readonly path: Trajectory) {
    this.stages = Array.from({ length: 5 }, () => path.state.slice());
    this.trial = path.state.slice();
  }

  prepare(): void {
    this.path.begin();
  }

  advance(h: number): void {
    const { path, stages, trial } = this;
    const { state: y, next, first: k1 } = path;
    const n = y.length;
    const k2 = stages[0];
    const k3 = stages[1];
    const k4 = stages[2];
    const k5 = stages[3];
    const k6 = stages[4];
    for (let i = 0; i < n; i++) trial[i] = y[i] + h * A21 * k1[i];
    path.slope(trial, k2);
    for (let i = 0; i < n; i++) trial[i] = y[i] + h * (A31 * k1[i] + A32 * k2[i]);
    path.slope(trial, k3);
    for (let i = 0; i < n; i++) trial[i] = y[i] + h * (A41 * k1[i] + A42 * k2[i] + A43 * k3[i]);
    path.slope(trial, k4);
    for (let i = 0; i < n; i++) trial[i] = y[i] + h * (A51 * k1[i] + A52 * k2[i] + A53 * k3[i] + A54 * k4[i]);
    path.slope(trial, k5);
    for (let i = 0; i < n; i++) {
      trial[i] = y[i] + h * (A61 * k1[i] + A62 * k2[i] + A63 * k3[i] + A64 * k4[i] + A65 * k5[i]);
    }
    path.slope(trial, k6);
    for (let i = 0; i < n; i++) {
      next[i] = y[i] + h * (A71 * k1[i] + A73 * k3[i] + A74 * k4[i] + A75 * k5[i] + A76 * k6[i]);
    }
  }

  attempt(h: number): void {
    this.advance(h);
    const { path, stages: k, trial } = this;
    const { next, estimate, first: k1, last: k7 } = path;
    const n = next.length;
    const k3 = k[1];
    const k4 = k[2];
    const k5 = k[3];
    const k6 = k[4];
    path.slope(next, k7);
    // The last two stages are at one time, so their slopes and states differ by about the fastest rate.
    let slopeGap = 0;
    let stateGap = 0;
    for (let i = 0; i < n; i++) {
      estimate[i] = h * (E1 * k1[i] + E3 * k3[i] + E4 * k4[i] + E5 * k5[i] + E6 * k6[i] + E7 * k7[i]);
      slopeGap += Math.abs(k7[i] - k6[i]);
      stateGap += Math.abs(next[i] - trial[i]);
    }
    this.stiffness = slopeGap === 0 ? 0 : (h * slopeGap) / stateGap;
    this.h = h;
  }

  interpolate(share: number, out: Float64Array): void {
    const { state, next, first, last } = this.path;
    const { h, stages: k } = this;
    const rest = 1 - share;
    for (let i = 0; i < state.length; i++) {
      const rise = next[i] - state[i];
      const bend = h * first[i] - rise;
      const twist = rise - h * last[i] - bend;
      const ripple = h * (D1 * first[i] + D3 * k[1][i] + D4 * k[2][i] + D5 * k[3][i] + D6 * k[4][i] + D7 * last[i]);
      out[i] = state[i] + share * (rise + rest * (bend + share * (twist + rest * ripple)));
    }
  }
}

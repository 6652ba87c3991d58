import { SmallLu } from './small-lu.js';
import type { Stepper, Trajectory } from './trajectory.js';

/**
 * Steps of RODAS4, a Rosenbrock method of order 4 for stiff equations, with an error estimate and dense output of
 * order 3 (Hairer and Wanner, Solving Ordinary Differential Equations II). The Jacobian is found by differences.
 */

const GAMMA = 0.25;

/** The weights of the earlier stages in a stage's state (A), in its right-hand side (C), and in the dense output (D). */
const A21 = 1.544;
const A31 = 0.9466785280815826;
const A32 = 0.2557011698983284;
const A41 = 3.314825187068521;
const A42 = 2.896124015972201;
const A43 = 0.9986419139977817;
const A51 = 1.221224509226641;
const A52 = 6.019134481288629;
const A53 = 12.53708332932087;
const A54 = -0.687886036105895;
const C21 = -5.6688;
const C31 = -2.430093356833875;
const C32 = -0.2063599157091915;
const C41 = -0.1073529058151375;
const C42 = -9.594562251023355;
const C43 = -20.47028614809616;
const C51 = 7.496443313967647;
const C52 = -10.24680431464352;
const C53 = -33.99990352819905;
const C54 = 11.7089089320616;
const C61 = 8.083246795921522;
const C62 = -7.981132988064893;
const C63 = -31.52159432874371;
const C64 = 16.31930543123136;
const C65 = -6.058818238834054;
const D21 = 10.12623508344586;
const D22 = -7.487995877610167;
const D23 = -34.80091861555747;
const D24 = -7.992771707568823;
const D25 = 1.025137723295662;
const D31 = -0.6762803392801253;
const D32 = 6.087714651680015;
const D33 = 16.43084320892478;
const D34 = 24.76722511418386;
const D35 = -6.594389125716872;

export class Rosenbrock implements Stepper {
  private readonly stages: Float64Array[];
  private readonly jacobian: Float64Array;
  private readonly lu: SmallLu;

  constructor(private readonly path: Trajectory) {
    const size = path.state.length;
    this.stages = Array.from({ length: 5 }, () => new Float64Array(size));
    this.jacobian = new Float64Array(size ** 2);
    this.lu = new SmallLu(size);
  }

  prepare(): void {
    this.path.linearize(this.jacobian);
  }

  attempt(h: number): void {
    const { path, jacobian, lu, stages } = this;
    const { state: y, next, first, last: f, estimate: k6 } = path;
    const n = y.length;
    const k1 = stages[0];
    const k2 = stages[1];
    const k3 = stages[2];
    const k4 = stages[3];
    const k5 = stages[4];
    const perH = 1 / h;
    for (let i = 0; i < n * n; i++) lu.matrix[i] = -jacobian[i];
    for (let i = 0; i < n; i++) lu.matrix[i * n + i] += perH / GAMMA;
    lu.factor();

    for (let i = 0; i < n; i++) k1[i] = first[i];
    lu.solve(k1);

    for (let i = 0; i < n; i++) next[i] = y[i] + A21 * k1[i];
    path.slope(next, f);
    for (let i = 0; i < n; i++) k2[i] = f[i] + perH * C21 * k1[i];
    lu.solve(k2);

    for (let i = 0; i < n; i++) next[i] = y[i] + A31 * k1[i] + A32 * k2[i];
    path.slope(next, f);
    for (let i = 0; i < n; i++) k3[i] = f[i] + perH * (C31 * k1[i] + C32 * k2[i]);
    lu.solve(k3);

    for (let i = 0; i < n; i++) next[i] = y[i] + A41 * k1[i] + A42 * k2[i] + A43 * k3[i];
    path.slope(next, f);
    for (let i = 0; i < n; i++) k4[i] = f[i] + perH * (C41 * k1[i] + C42 * k2[i] + C43 * k3[i]);
    lu.solve(k4);

    for (let i = 0; i < n; i++) next[i] = y[i] + A51 * k1[i] + A52 * k2[i] + A53 * k3[i] + A54 * k4[i];
    path.slope(next, f);
    for (let i = 0; i < n; i++) k5[i] = f[i] + perH * (C51 * k1[i] + C52 * k2[i] + C53 * k3[i] + C54 * k4[i]);
    lu.solve(k5);

    for (let i = 0; i < n; i++) next[i] += k5[i];
    path.slope(next, f);
    for (let i = 0; i < n; i++) {
      k6[i] = f[i] + perH * (C61 * k1[i] + C62 * k2[i] + C63 * k3[i] + C64 * k4[i] + C65 * k5[i]);
    }
    lu.solve(k6);
    for (let i = 0; i < n; i++) next[i] += k6[i];
  }

  interpolate(share: number, out: Float64Array): void {
    const { state, next } = this.path;
    const k = this.stages;
    const rest = 1 - share;
    for (let i = 0; i < state.length; i++) {
      const bend = D21 * k[0][i] + D22 * k[1][i] + D23 * k[2][i] + D24 * k[3][i] + D25 * k[4][i];
      const twist = D31 * k[0][i] + D32 * k[1][i] + D33 * k[2][i] + D34 * k[3][i] + D35 * k[4][i];
      out[i] = rest * state[i] + share * (next[i] + rest * (bend + share * twist));
    }
  }
}

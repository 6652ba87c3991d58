import { scratch } from '../../math/arrays.js';
import type { Quadratic } from './damped-step.js';

/** The share of a coordinate's curvature that is kept after each step in which it does not turn back. */
const KEPT = 0.8;

/**
 * Gauss-Newton leaves out the curvature Σ r·∇²r. Where two elements of a model are nearly alike, that is all the
 * curvature that their difference has. They then swing to and fro, and the damping that holds them slows every other
 * parameter to a crawl. So a coordinate that turns back gets the missing term from a secant, as in NL2SOL (Dennis, Gay
 * and Welsch, 1981), but on the diagonal alone.
 */
export class Swings {
  readonly curvature: Float64Array;
  private readonly lastMoves: Float64Array;

  constructor(size: number) {
    this.curvature = scratch(size);
    this.lastMoves = scratch(size);
  }

  /** Learns from a step between two points. The `residuals` are those at its end. */
  learn(from: Float64Array, to: Float64Array, before: Quadratic, after: Quadratic, residuals: Float64Array): void {
    const { curvature, lastMoves } = this;
    const n = residuals.length;
    for (let a = 0; a < from.length; a++) {
      const move = to[a] - from[a];
      let secant = 0;
      if (move * lastMoves[a] < 0) {
        let change = after.slope[a];
        for (let i = 0; i < n; i++) change -= before.jacobian[a * n + i] * residuals[i];
        secant = change / move;
      }
      curvature[a] = secant > 0 ? secant : KEPT * curvature[a];
      lastMoves[a] = move;
    }
  }

  /** What this curvature takes from the gain of a step. */
  loss(from: Float64Array, to: Float64Array): number {
    let loss = 0;
    for (let a = 0; a < from.length; a++) loss += this.curvature[a] * (to[a] - from[a]) ** 2;
    return loss;
  }
}

import { dot, indices, tabulate } from '../arrays.js';
import { solveUpper } from '../linear.js';
import { PolynomialTerms } from './polynomial-terms.js';

/**
 * A triangular transport map (Parno and Marzouk 2018), which lets a sampler move in coordinates z where a bent valley is
 * straight and round. A position is centre + Σ yₖ·directionₖ, and yₖ = widthₖ·zₖ + a polynomial in the earlier y.
 * Its determinant is constant, so a density keeps its values. A poor map costs time, and never changes the distribution.
 */

export interface TransportFrame {
  centre: Float64Array;
  directions: Float64Array[];
  /** The rows of the inverse of `directions`, which give y from a position. */
  inverses: Float64Array[];
}

/** How one y follows from its z and from the earlier y. */
export interface Conditional {
  width: number;
  /** Of the terms in the earlier y. */
  coefficients: Float64Array;
}

export class Transport {
  /** The terms at the point that was last mapped, either way, and the derivatives by them. */
  private readonly values: Float64Array;
  private readonly slopes: Float64Array;

  constructor(
    private readonly frame: TransportFrame,
    private readonly terms: PolynomialTerms,
    private readonly conditionals: readonly Conditional[],
  ) {
    this.values = tabulate(terms.count, (t) => Number(t === 0));
    this.slopes = new Float64Array(terms.count);
  }

  toPosition(z: number[]): number[] {
    const { frame, terms, conditionals, values } = this;
    const position = z.slice();
    for (let a = 0; a < z.length; a++) position[a] = frame.centre[a];
    for (let k = 0; k < z.length; k++) {
      const { width, coefficients } = conditionals[k];
      const direction = frame.directions[k];
      let y = width * z[k];
      for (let t = 0; t < coefficients.length; t++) y += coefficients[t] * values[t];
      terms.write(values, k, y);
      for (let a = 0; a < direction.length; a++) position[a] += y * direction[a];
    }
    return position;
  }

  fromPosition(position: number[]): number[] {
    const { frame, terms, conditionals, values } = this;
    const z = position.slice();
    for (let k = 0; k < z.length; k++) {
      const y = coordinateIn(frame, position, k);
      z[k] = (y - dot(conditionals[k].coefficients, values)) / conditionals[k].width;
      terms.write(values, k, y);
    }
    return z;
  }

  /** Turns a gradient by the position into one by z, at the point that was last mapped. */
  pullBack(gradient: number[]): number[] {
    const { frame, terms, conditionals, values, slopes } = this;
    const byZ = gradient.slice();
    for (let t = 0; t < slopes.length; t++) slopes[t] = 0;
    for (let k = byZ.length - 1; k >= 0; k--) {
      const { width, coefficients } = conditionals[k];
      const direction = frame.directions[k];
      let slope = terms.slopeBy(values, slopes, k);
      for (let a = 0; a < direction.length; a++) slope += direction[a] * gradient[a];
      for (let t = 0; t < coefficients.length; t++) slopes[t] += slope * coefficients[t];
      byZ[k] = slope * width;
    }
    return byZ;
  }

  /** The covariance of the positions for z of unit spread, were the map as straight everywhere as at its middle. */
  covariance(): number[][] {
    const axes = indices(this.conditionals.length);
    const middle = axes.map(() => 0);
    this.toPosition(middle);
    const rows = axes.map((a) => this.pullBack(middle.with(a, 1)));
    return rows.map((a) => rows.map((b) => dot(a, b)));
  }
}

export function coordinateIn({ centre, inverses }: TransportFrame, position: number[], k: number): number {
  let y = 0;
  for (let a = 0; a < centre.length; a++) y += inverses[k][a] * (position[a] - centre[a]);
  return y;
}

/** The map centre + L·z, for the lower triangle L of a Cholesky `factor`. */
export function linearTransport(centre: number[], factor: Float64Array): Transport {
  const size = centre.length;
  const directions = indices(size).map((k) => tabulate(size, (a) => (a >= k ? factor[a * size + k] : 0)));
  const inverses = indices(size).map((k) => tabulate(size, (a) => Number(a === k)));
  for (const row of inverses) solveUpper(factor, row, size);
  return new Transport(
    { centre: Float64Array.from(centre), directions, inverses },
    new PolynomialTerms(size, 0),
    centre.map(() => ({ width: 1, coefficients: new Float64Array(0) })),
  );
}

/**
 * The terms of a polynomial in coordinates y of unit spread: 1, each y, and products of the leading ones. They are listed
 * so that those of the first k coordinates come first.
 */

/** Beyond this many standard deviations a factor grows only as its root, since a polynomial extrapolates wildly. */
const SOFTENED = 6;
/** The leading coordinates that enter products of three. */
const CUBIC = 4;

export class PolynomialTerms {
  readonly count: number;
  /**
   * The place of each coordinate's own term, and so the number of terms in earlier ones. A leading coordinate is followed
   * by its softened value, and then by the products of that with other terms.
   */
  readonly starts: Int32Array;
  /** For each product, the place of that other term. */
  private readonly partners: Int32Array;

  constructor(
    size: number,
    private readonly leading: number,
  ) {
    const starts: number[] = [];
    const partners = [0];
    const factors: number[] = [];
    const pairs: number[] = [];
    for (let k = 0; k < size; k++) {
      starts.push(partners.push(0) - 1);
      if (k >= leading) continue;
      factors.push(partners.push(0) - 1);
      for (const factor of factors) pairs.push(partners.push(factor) - 1);
      if (k < CUBIC) partners.push(...pairs);
    }
    this.count = partners.length;
    this.starts = Int32Array.from([...starts, this.count]);
    this.partners = Int32Array.from(partners);
  }

  /** Writes the terms that coordinate `k` adds to those of the earlier ones. */
  write(values: Float64Array, k: number, y: number): void {
    const { starts, partners } = this;
    const own = starts[k];
    values[0] = 1;
    values[own] = y;
    if (k >= this.leading) return;
    const soft = y / Math.sqrt(Math.sqrt(1 + (y * y) / (SOFTENED * SOFTENED)));
    values[own + 1] = soft;
    for (let t = own + 2; t < starts[k + 1]; t++) values[t] = soft * values[partners[t]];
  }

  /**
   * Turns `slopes`, the derivatives of a function by each term, into its derivative by coordinate `k`. Call it from the last
   * coordinate to the first, since it passes slopes on to earlier terms.
   */
  slopeBy(values: Float64Array, slopes: Float64Array, k: number): number {
    const { starts, partners } = this;
    const own = starts[k];
    if (k >= this.leading) return slopes[own];
    for (let t = starts[k + 1] - 1; t > own + 1; t--) {
      slopes[own + 1] += slopes[t] * values[partners[t]];
      slopes[partners[t]] += slopes[t] * values[own + 1];
    }
    const base = 1 + (values[own] * values[own]) / (SOFTENED * SOFTENED);
    return slopes[own] + (slopes[own + 1] * (base + 1)) / (2 * base * Math.sqrt(Math.sqrt(base)));
  }
}

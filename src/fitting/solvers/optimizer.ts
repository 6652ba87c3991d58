/** The residuals at a point, and their derivatives, one coordinate after another. The next call reuses the arrays. */
export interface Linearization {
  cost: number;
  residuals: Float64Array;
  jacobian: Float64Array;
}

/** A cost over a box. It is Infinity where the model cannot be evaluated. */
export interface Objective {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** Which coordinates are logarithms of parameters. */
  readonly logarithmic: readonly boolean[];
  cost(point: Float64Array): number;
  gradient(point: Float64Array): Float64Array;
  /** Present when the cost is a sum of squares. */
  linearize?(point: Float64Array): Linearization;
  /** A plausible point, drawn from the data. */
  sample(random: () => number): Float64Array;
}

export interface MinimizeSettings {
  /** Stop when the cost falls by less than this share. */
  tolerance: number;
  /** The start is already near the optimum that is wanted. */
  refine: boolean;
  /** Seeded, and uniform on [0, 1). */
  random: () => number;
}

export interface Minimum {
  point: Float64Array;
  converged: boolean;
}

export interface Optimizer {
  readonly name: string;
  /** A global method looks beyond its start, and so needs few starts. */
  readonly global?: boolean;
  minimize(objective: Objective, start: Float64Array, settings: MinimizeSettings): Minimum;
}

/** Logarithms and short intervals share one natural scale. Any other coordinate has a scale of its own. */
export function isUniform({ lower, upper, logarithmic }: Objective): boolean {
  return logarithmic.every((log, c) => log || (upper[c] - lower[c] >= 0.01 && upper[c] - lower[c] <= 10));
}

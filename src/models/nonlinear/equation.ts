/** The velocity gradient, in 1/s: the rate of simple shear, or the Hencky rate of uniaxial extension. One is 0. */
export interface Flow {
  shear: number;
  extension: number;
}

export interface Stress {
  /** σ_xy. */
  shear: number;
  /** σ_xx − σ_yy: N1 in shear, and the tensile stress in extension. */
  normal: number;
}

/**
 * A material, or one mode of it, as a differential equation. Its state has no unit, and `p` holds its parameters.
 * These functions run in the inner loop, so they should allocate nothing. Destructuring an array does.
 */
export interface Equation {
  /** The number of state variables. */
  readonly size: number;
  /** The stress may be so steep in the state that an interpolated state will not do, so steps end at each point. */
  readonly isSteep?: boolean;
  /** The same equation without the variables that stay 0 in shear, which is cheaper to integrate. */
  readonly inShear?: Equation;
  /** Writes the state at rest, where it is not 0. */
  start?(p: Float64Array, state: Float64Array): void;
  /** Writes the limits of those variables that have any. One rests on its limit while its slope points outwards. */
  limits?(p: Float64Array, low: Float64Array, high: Float64Array): void;
  /** Writes d(state)/dt. NaN marks a state that cannot be. */
  slope(state: Float64Array, flow: Flow, p: Float64Array, out: Float64Array): void;
  stress(state: Float64Array, flow: Flow, p: Float64Array, out: Stress): void;
  /** Writes the stress in steady shear, where that is known without integrating. */
  steadyShear?(rate: number, p: Float64Array, out: Stress): void;
}

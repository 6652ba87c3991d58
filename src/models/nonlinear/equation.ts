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
 * The exact derivatives of an equation by its first `count` parameters. They follow its state in one long array: after
 * the state itself comes its derivative by the first parameter, and so on. At rest they are 0.
 */
export interface Variations {
  readonly count: number;
  /** Writes the derivatives of the slope that the equation has just found from this `base`, after that slope. */
  slope(base: Float64Array, span: number, p: Float64Array, out: Float64Array): void;
  /** The rate of the fastest motion at that slope, in 1/s. A step too long for it would blow the derivatives up. */
  fastestRate(p: Float64Array): number;
  /** The derivative of the shear stress by parameter `j`. */
  stress(state: Float64Array, p: Float64Array, j: number): number;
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
  /** The same equation in a form that is the quicker to integrate where `suits` says so. */
  readonly variant?: { suits(p: Float64Array): boolean; equation: Equation };
  /** Writes the state at rest, where it is not 0. */
  start?(p: Float64Array, state: Float64Array): void;
  /** Writes the limits of those variables that have any. One rests on its limit while its slope points outwards. */
  limits?(p: Float64Array, low: Float64Array, high: Float64Array): void;
  /** Writes d(state)/dt. NaN marks a state that cannot be. */
  slope(state: Float64Array, flow: Flow, p: Float64Array, out: Float64Array): void;
  /** The elastic strain beyond the yield point, forwards (`side` 1) or backwards (−1). At 0 the slope has a kink. */
  overstrain?(state: Float64Array, p: Float64Array, side: number): number;
  /** Writes the slope k at base + span·k, where the equation can solve for it. Stiff steps then use this. */
  implicitSlope?(base: Float64Array, span: number, flow: Flow, p: Float64Array, out: Float64Array): void;
  /** These need `implicitSlope`. */
  readonly variations?: Variations;
  stress(state: Float64Array, flow: Flow, p: Float64Array, out: Stress): void;
  /** Writes the stress in steady shear, where that is known without integrating. */
  steadyShear?(rate: number, p: Float64Array, out: Stress): void;
}

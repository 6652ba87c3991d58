/** A curve's output. An oscillation has all G′ and then all G″. The arrays are reused by the next call. */
export interface Evaluation {
  values: Float64Array;
  /** The derivatives of `values`, one parameter after another. */
  jacobian: Float64Array;
  /** True values and derivatives are these times exp(logScale), which keeps ln G finite far down a decay. */
  logScale: Float64Array;
}

/** A model bound to one experiment. A value that cannot be computed is NaN. */
export interface Curve {
  (parameters: Float64Array, withJacobian: boolean): Evaluation;
  /** Optional: a faster way to a gradient than through the Jacobian. */
  reverse?(): ReverseCurve;
}

/** A curve that is differentiated in reverse mode. A sampler needs only the gradient of one sum, and no Jacobian. */
export interface ReverseCurve {
  forward(parameters: Float64Array): Pick<Evaluation, 'values' | 'logScale'>;
  /** Writes Jᵀ·weights to `gradient`, for the parameters of the last `forward`. */
  backward(weights: Float64Array, gradient: Float64Array): void;
}

export function reverseOf(curve: Curve): ReverseCurve {
  if (curve.reverse) return curve.reverse();
  let last: Evaluation;
  return {
    forward(parameters) {
      last = curve(parameters, true);
      return last;
    },
    backward(weights, gradient) {
      const { jacobian } = last;
      for (let j = 0, at = 0; j < gradient.length; j++) {
        let total = 0;
        for (let i = 0; i < weights.length; i++, at++) total += weights[i] * jacobian[at];
        gradient[j] = total;
      }
    },
  };
}

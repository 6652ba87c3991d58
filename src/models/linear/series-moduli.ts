import { scratch } from '../../math/arrays.js';
import type { Curve, ReverseCurve } from '../curve.js';
import { emptyEvaluation } from '../model.js';

/**
 * G′ and G″ of the two Prony series, straight from their parameters. The general way through poles gives the same, but
 * carries a gradient with each pole, and must find the poles of a Kelvin-Voigt series as roots.
 */

/**
 * Adds Σ weight·iωτ/(1 + iωτ) to `values` if `sign` is 1, and Σ weight/(1 + iωτ) if it is −1, and writes the derivatives.
 * The parameters from `first` on are each mode's weight and τ.
 */
function addModes(
  p: Float64Array,
  first: number,
  sign: number,
  omega: Float64Array,
  values: Float64Array,
  jacobian: Float64Array | undefined,
): void {
  const n = omega.length;
  for (let j = first; j < p.length; j += 2) {
    const weight = p[j];
    const rate = 1 / p[j + 1];
    const pull = sign * weight * rate;
    for (let i = 0, at = 2 * n * j; i < n; i++, at++) {
      const shrink = 1 / (omega[i] * omega[i] + rate * rate);
      const unrelaxed = omega[i] * omega[i] * shrink;
      const relaxed = rate * rate * shrink;
      const loss = omega[i] * rate * shrink;
      const re = sign > 0 ? unrelaxed : relaxed;
      values[i] += weight * re;
      values[n + i] += weight * sign * loss;
      if (!jacobian) continue;
      jacobian[at] = re;
      jacobian[at + n] = sign * loss;
      jacobian[at + 2 * n] = 2 * pull * loss * loss;
      jacobian[at + 3 * n] = pull * loss * (relaxed - unrelaxed);
    }
  }
}

/** With z = ωτ and d = 1/(1 + z²), a mode has G′ = G·z²·d and G″ = G·z·d. Each d is kept for the way back. */
function maxwellReverse(size: number, omega: Float64Array): ReverseCurve {
  const n = omega.length;
  const out = { values: scratch(2 * n), logScale: scratch(2 * n) };
  const { values } = out;
  const p = scratch(size);
  const shares = scratch((n * (size - 1)) / 2);
  return {
    forward(parameters) {
      p.set(parameters);
      for (let i = 0, at = 0; i < n; i++) {
        const frequency = omega[i];
        let storage = p[0];
        let loss = 0;
        for (let j = 1; j < size; j += 2, at++) {
          const z = frequency * p[j + 1];
          const share = 1 / (1 + z * z);
          const own = p[j] * (z * share);
          shares[at] = share;
          loss += own;
          storage += own * z;
        }
        values[i] = storage;
        values[n + i] = loss;
      }
      return out;
    },
    backward(weights, gradient) {
      const modes = (size - 1) / 2;
      gradient[0] = 0;
      for (let i = 0; i < n; i++) gradient[0] += weights[i];
      for (let j = 1; j < size; j += 2) {
        const time = p[j + 1];
        let byWeight = 0;
        let byLogTime = 0;
        for (let i = 0, at = j >> 1; i < n; i++, at += modes) {
          const z = omega[i] * time;
          const share = shares[at];
          const loss = z * share;
          const both = loss * (weights[i] * z + weights[n + i]);
          byWeight += both;
          byLogTime += 2 * share * both - loss * weights[n + i];
        }
        gradient[j] = byWeight;
        gradient[j + 1] = (byLogTime * p[j]) / time;
      }
    },
  };
}

/** Its parameters are G_e and then the modes. */
export function maxwellModuli(size: number, omega: Float64Array): Curve {
  const n = omega.length;
  const out = emptyEvaluation('oscillation', n, size);
  const { values, jacobian } = out;
  const curve: Curve = (p, withJacobian) => {
    for (let i = 0; i < n; i++) {
      values[i] = p[0];
      values[n + i] = 0;
      jacobian[i] = 1;
      jacobian[n + i] = 0;
    }
    addModes(p, 1, 1, omega, values, withJacobian ? jacobian : undefined);
    return out;
  };
  curve.reverse = () => maxwellReverse(size, omega);
  return curve;
}

/** Its parameters are J_0, then eta_0 if it `flows`, and then the modes. G* is 1/J*, so dG* is −G*²·dJ*. */
export function kelvinVoigtModuli(size: number, flows: boolean, omega: Float64Array): Curve {
  const n = omega.length;
  const out = emptyEvaluation('oscillation', n, size);
  const { values, jacobian } = out;
  const compliance = scratch(2 * n);
  return (p, withJacobian) => {
    for (let i = 0; i < n; i++) {
      compliance[i] = p[0];
      compliance[n + i] = flows && omega[i] > 0 ? -1 / (p[1] * omega[i]) : 0;
      jacobian[i] = 1;
      jacobian[n + i] = 0;
      if (!flows) continue;
      jacobian[2 * n + i] = 0;
      jacobian[3 * n + i] = -compliance[n + i] / p[1];
    }
    addModes(p, flows ? 2 : 1, -1, omega, compliance, withJacobian ? jacobian : undefined);
    for (let i = 0; i < n; i++) {
      // A liquid at rest is infinitely compliant.
      const shrink = flows && omega[i] === 0 ? 0 : 1 / (compliance[i] ** 2 + compliance[n + i] ** 2);
      const storage = compliance[i] * shrink;
      const loss = -compliance[n + i] * shrink;
      values[i] = storage;
      values[n + i] = loss;
      const factorRe = (loss - storage) * (loss + storage);
      const factorIm = -2 * storage * loss;
      for (let at = i; withJacobian && at < jacobian.length; at += 2 * n) {
        const re = factorRe * jacobian[at] - factorIm * jacobian[at + n];
        jacobian[at + n] = factorRe * jacobian[at + n] + factorIm * jacobian[at];
        jacobian[at] = re;
      }
    }
    return out;
  };
}

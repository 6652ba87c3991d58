import type { Curve } from '../curve.js';
import { emptyEvaluation } from '../model.js';

/**
 * Saramito's flow curve without marching, which is slow across the yield point. Steady shear has c_xy = w and
 * c_xx = 2w², so the equation becomes G·w·s = sigma_y + K·(rate·s)^n, with s² = 1 + 4w²/3.
 */

/** Each round shrinks the error by a factor under n/2. For n > 2 a fast flow has no steady state, and w runs away. */
const MOST_ROUNDS = 1000;
const SETTLED = 1e-14;

const normalFactor = (w: number): number => Math.sqrt(1 + (4 * w * w) / 3);

/** The rounds rise from rest to the least root, which is the one that a sample reaches. NaN if there is none. */
export function steadyStrain([G, sigma_y, K, n]: Float64Array, rate: number): number {
  let w = 0;
  for (let round = 0; round < MOST_ROUNDS && Number.isFinite(w); round++) {
    const size = (sigma_y + K * (rate * normalFactor(w)) ** n) / G;
    const next = size * Math.sqrt(2 / (1 + Math.hypot(1, (4 * size) / Math.sqrt(3))));
    if (Math.abs(next - w) <= SETTLED * next) return next;
    w = next;
  }
  return Number.NaN;
}

/** The parameters are G, sigma_y, K, n and eta_inf. */
export function saramitoFlowCurve(rates: Float64Array): Curve {
  const out = emptyEvaluation('flow', rates.length, 5);
  return (p, withJacobian) => {
    const [G, , K, n, eta_inf] = p;
    out.values.fill(0);
    if (withJacobian) out.jacobian.fill(0);
    rates.forEach((signed, i) => {
      if (signed === 0) return;
      const sign = Math.sign(signed);
      const rate = Math.abs(signed);
      const w = steadyStrain(p, rate);
      out.values[i] = sign * (G * w + eta_inf * rate);
      if (!withJacobian) return;
      const s = normalFactor(w);
      const sSlope = (4 * w) / (3 * s);
      const power = (rate * s) ** n;
      // How much the shear stress rises with the right-hand side.
      const gain = G / (G * (s + w * sSlope) - (n * K * power * sSlope) / s);
      const slopes = [w * (1 - gain * s), gain, gain * power, gain * K * power * Math.log(rate * s), rate];
      for (const [j, slope] of slopes.entries()) out.jacobian[j * rates.length + i] = sign * slope;
    });
    return out;
  };
}

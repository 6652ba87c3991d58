import type { Stress } from './equation.js';

/** Pieces of the exact solutions for steady shear. `wi` is the Weissenberg number, rate·tau. */

/** A mode whose stress relaxes as a multiple of itself has N1/G = 2·(σ/G)². */
export function writeStrain(strain: number, out: Stress): void {
  out.shear = strain;
  out.normal = 2 * strain * strain;
}

/** The real root of w + a·w³ = wi, in the hyperbolic form, which does not cancel. */
export function cubicStrain(a: number, wi: number): number {
  const scale = Math.sqrt(3 * a);
  return scale === 0 ? wi : (2 * Math.sinh(Math.asinh(1.5 * scale * wi) / 3)) / scale;
}

/** Newton's method ends with a step of this share, and so errs by about its square. */
const SETTLED = 1e-9;

/** Newton's method falls steadily to the root of a convex function, from a `start` above it. `step` gives f/f′. */
export function convexRoot(step: (x: number) => number, start: number): number {
  let x = start;
  for (let change = Infinity; change > SETTLED * x; x -= change) change = step(x);
  return x;
}

/** The root of w·exp(a·w²) = wi. With u = 2·a·w², that is Lambert's u·exp(u) = 2·a·wi². */
export function exponentialStrain(a: number, wi: number): number {
  const z = 2 * a * wi * wi;
  return wi * Math.exp(-0.5 * convexRoot((u) => (u - z * Math.exp(-u)) / (1 + u), Math.log1p(z)));
}

/**
 * Giesekus's solution (1982) has χ² = 2/(1 + √(1 + 16·alpha·(1 − alpha)·wi²)) and c_yy = −(1 − χ)/(1 + (1 − 2·alpha)·χ).
 * Here 1 − χ is written as alpha·(1 − alpha)·u, so that no digits are lost in slow flow, nor at alpha = 0 or 1.
 */
export function giesekusStress(alpha: number, wi: number, out: Stress): void {
  const square = 2 / (1 + Math.sqrt(1 + 16 * alpha * (1 - alpha) * wi * wi));
  const chi = Math.sqrt(square);
  const u = (2 * wi * square) ** 2 / (1 + chi);
  const divisor = alpha * u + 2 * chi;
  out.shear = (2 * wi * square) / divisor;
  out.normal = (u * (1 + chi)) / (chi * divisor);
}

import { type Complex, complex } from '../../math/complex.js';
import type { Stieltjes } from '../../math/stieltjes.js';
import type { Curve, Evaluation } from '../curve.js';

/** A linear viscoelastic material is its G(s). Every test of it follows from that, in responses.ts. */

/** Fixed complex factors z. */
export interface Nodes {
  re: number[];
  im: number[];
}

/** The points s = rate·z for every rate and every node, the nodes of one rate together. */
export interface Points {
  rates: Float64Array;
  nodes: Nodes;
}

export function pointsOf({ rates, nodes }: Points): Complex[] {
  return [...rates].flatMap((rate) => nodes.re.map((re, j) => complex(rate * re, rate * nodes.im[j])));
}

export const IMAGINARY_AXIS: Nodes = { re: [0], im: [1] };

/** The term coefficient·s^order that is left of G(s) as s goes to zero (`slow`) or to infinity (`fast`). */
export interface Asymptote {
  coefficient: number;
  order: number;
}

/** Adds one share's response, and perhaps its derivatives, to the output that it was bound to. */
export type AddResponse = (values: Float64Array, withJacobian: boolean) => void;

/** A share that may lose digits adds the size of the terms that it summed to `gross`. */
export type Share = (time: Float64Array, out: Evaluation, gross: Float64Array) => AddResponse;

/** G(s), or 1/G(s), as a sum. Its shares are inverted apart, each in the way that is fastest and most exact for it. */
export interface Shares {
  /** The share that is a sum of exponential modes, as G(s)/s or 1/G(s). */
  modes?(values: Float64Array): Stieltjes;
  others: Share[];
}

export interface LinearLaw {
  /** The number of parameters. */
  readonly size: number;
  /** G(s) and its derivatives at these points: all real parts, then all imaginary parts. */
  modulus(points: Points): Curve;
  asymptote(values: Float64Array, end: 'slow' | 'fast'): Asymptote;
  /** The derivatives of G(∞) (`sign` 1) or of 1/G(∞) (`sign` −1), where that is finite. */
  instantSlopes(values: Float64Array, sign: 1 | -1): Float64Array;

  // The rest is optional. It changes no curve, and only reaches it faster or with more digits.

  /** G(s) (`sign` 1) or 1/G(s) (`sign` −1) in shares. Without it, the whole is inverted on a contour. */
  shares?(sign: 1 | -1, precise?: boolean): Shares | undefined;
  /** The same law, which may leave at 0 the derivatives that are not `wanted`. */
  forWanted?(wanted: readonly boolean[]): LinearLaw;
  /** G(s)/s as exact modes, at values for which it has them. */
  exactModes?(values: Float64Array): Stieltjes | undefined;
  /** G(t) by a slow way that holds where a contour does not: far down a tail, and at t = 0. */
  carefulModulus?(values: Float64Array, time: number): number;
}

/** The limit of G(s) at one end, which may be infinite. */
export function limitOf({ coefficient, order }: Asymptote, end: 'slow' | 'fast'): number {
  if (order === 0 || coefficient === 0) return coefficient;
  return end === 'slow' ? 0 : Infinity;
}

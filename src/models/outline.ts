import { clamp, interpolate } from '../math/arrays.js';
import type { Random } from '../math/random.js';
import type { Outline } from './model.js';

/** The rate that lies `share` of the way through the data on a log axis. Shares outside 0 to 1 lie beyond them. */
export function rateAt({ rates }: Outline, share: number): number {
  return rates[0] * (rates[rates.length - 1] / rates[0]) ** share;
}

export function sizeAt({ rates, sizes }: Outline, rate: number): number {
  return interpolate(rates, sizes, rate);
}

/** A random place on the curve, even in log rate however the rows are spaced. The ends get more than their share. */
export function randomSpot(outline: Outline, random: Random): { rate: number; size: number } {
  const share = 1.3 * random() - 0.15;
  const rate = rateAt(outline, clamp(share, 0, 1)) * Math.exp(10 * (share - clamp(share, 0, 1)));
  return { rate, size: sizeAt(outline, rate) };
}

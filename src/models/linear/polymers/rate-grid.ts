import { once } from '../../../base/lazy.js';
import { indices, tabulate } from '../../../math/arrays.js';
import { type Complex, complex } from '../../../math/complex.js';

/**
 * Modes on an even grid in ln rate. A mode between nodes is spread over its neighbours with Lagrange weights, which
 * keeps its curve to about seven digits. Products of decays then cost little, since their weights depend only on distance.
 */

const STEP = 0.2;
const STENCIL = 8;
const BELOW = STENCIL / 2 - 1;

/** Node k has the rate exp(STEP·(first + k)). What is faster than the last node is left out. */
export interface RateGrid {
  first: number;
  weights: Float64Array;
  /** The weight of all that is slower than the first node, which is taken never to decay. */
  frozen: number;
}

export function emptyGrid(logSlowest: number, logFastest: number): RateGrid {
  const first = Math.floor(logSlowest / STEP);
  return { first, weights: new Float64Array(Math.ceil(logFastest / STEP) - first + STENCIL), frozen: 0 };
}

/** Π (j − m) over the other nodes m of a stencil. */
const DENOMINATORS = [-5040, 720, -240, 144, -144, 240, -720, 5040];
const partial = new Float64Array(STENCIL);

export function addMode(grid: RateGrid, weight: number, logRate: number): void {
  const place = logRate / STEP - grid.first;
  const start = Math.floor(place) - BELOW;
  if (start < 0) grid.frozen += weight;
  if (start < 0 || start + STENCIL > grid.weights.length) return;
  // The weight of node j has a factor for each other node. Those below j are gathered going up, and the rest going down.
  const offset = place - start;
  for (let j = 0, below = weight; j < STENCIL; below *= offset - j++) partial[j] = below;
  for (let j = STENCIL - 1, above = 1; j >= 0; above *= offset - j--) {
    grid.weights[start + j] += (partial[j] * above) / DENOMINATORS[j];
  }
}

/** exp(−t/2)·I₀(t/2) has the rates sech²v with the density (2/π)·sech v, v > 0. The midpoint rule converges fast on it. */
const besselGrid = once((): RateGrid => {
  const step = 0.05;
  const reach = 45;
  const grid = emptyGrid(-2 * reach, 0);
  for (let v = step / 2; v < reach; v += step) {
    addMode(grid, (2 * step) / (Math.PI * Math.cosh(v)), -2 * Math.log(Math.cosh(v)));
  }
  return grid;
});

/** Turns each decay exp(−x) into exp(−x/2)·I₀(x/2), that of a long Rouse chain whose fastest mode it is. */
export function asRouseChains({ first, weights, frozen }: RateGrid): RateGrid {
  const kernel = besselGrid();
  const out = { first, weights: new Float64Array(weights.length), frozen };
  for (let i = 0; i < weights.length; i++) {
    if (weights[i] === 0) continue;
    const offset = i + kernel.first;
    const end = Math.min(kernel.weights.length, weights.length - offset);
    let placed = 0;
    for (let k = Math.max(0, -offset); k < end; k++) {
      out.weights[offset + k] += weights[i] * kernel.weights[k];
      placed += kernel.weights[k];
    }
    out.frozen += weights[i] * (1 - placed);
  }
  return out;
}

/** A rate this many nodes slower than another changes their sum by less than 1e-8. */
const BAND = 93;
/** The sum of two rates lies at most ln 2 above the faster, so its stencil fits within this many nodes. */
const SPAN = STENCIL + Math.floor(Math.LN2 / STEP);

/** By their distance, where the sum of two rates falls, counted from BELOW nodes under the faster. */
const sumStencils = once(() =>
  indices(BAND).map((distance) => {
    const grid = { first: -BELOW, weights: new Float64Array(SPAN), frozen: 0 };
    addMode(grid, 1, Math.log1p(Math.exp(-STEP * distance)));
    const start = grid.weights.findIndex((weight) => weight !== 0);
    return { start, weights: grid.weights.slice(start, start + STENCIL) };
  }),
);

/** The product of two decays on the same grid. `a` has nothing frozen, and nothing on its first nodes. */
export function product({ first, weights: a }: RateGrid, { weights: b, frozen }: RateGrid): RateGrid {
  const stencils = sumStencils();
  const out = new Float64Array(a.length + SPAN);
  let farA = 0;
  let farB = frozen;
  for (let i = 0; i < a.length; i++) {
    if (i >= BAND) farA += a[i - BAND];
    if (i >= BAND) farB += b[i - BAND];
    out[i] += a[i] * farB + b[i] * farA;
    for (let distance = 0; distance < BAND && distance <= i; distance++) {
      const weight = distance === 0 ? a[i] * b[i] : a[i] * b[i - distance] + b[i] * a[i - distance];
      if (weight === 0) continue;
      const { start, weights } = stencils[distance];
      const at = i - BELOW + start;
      for (let j = 0; j < STENCIL; j++) out[at + j] += weight * weights[j];
    }
  }
  const start = Math.max(0, out.findIndex(Boolean));
  return { first: first + start, weights: out.subarray(start), frozen: 0 };
}

function ratesOf({ first, weights }: RateGrid): Float64Array {
  return tabulate(weights.length, (k) => Math.exp(STEP * (first + k)));
}

/** A mode whose exponent is this far beyond the slowest one's adds only round-off. */
const OUTLASTED = 45;
/** Below this exponent, three terms of its series give a decay, and far more quickly. */
const YOUNG = 1e-5;

/** G(t) of Maxwell modes, of which the first is the slowest, beside a modulus that is `frozen`. */
export function relaxationOfModes(rates: Float64Array, weights: Float64Array, time: number, frozen = 0): number {
  const last = rates[0] * time + OUTLASTED;
  let total = frozen;
  for (let k = 0; k < rates.length; k++) {
    const x = rates[k] * time;
    if (x < last) total += weights[k] * (x < YOUNG ? 1 - x * (1 - x / 2) : Math.exp(-x));
  }
  return total;
}

export function gridRelaxation(grid: RateGrid): (time: number) => number {
  const rates = ratesOf(grid);
  return (time) => relaxationOfModes(rates, grid.weights, time, grid.frozen);
}

/** G(s) of Maxwell modes, beside a modulus that is `frozen`. */
export function modulusOfModes(rates: Float64Array, weights: Float64Array, { re, im }: Complex, frozen = 0): Complex {
  let plain = 0;
  let byRate = 0;
  for (let k = 0; k < rates.length; k++) {
    const shifted = re + rates[k];
    const share = weights[k] / (shifted * shifted + im * im);
    plain += share;
    byRate += share * rates[k];
  }
  return complex(frozen + (re * re + im * im) * plain + re * byRate, im * byRate);
}

export function gridModulus(grid: RateGrid): (s: Complex) => Complex {
  const rates = ratesOf(grid);
  return (s) => modulusOfModes(rates, grid.weights, s, grid.frozen);
}

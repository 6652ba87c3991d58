import { indices, scratch } from '../../../math/arrays.js';
import { Formula } from '../../../math/formula/formula.js';
import type { Expression } from '../../../math/formula/parser.js';
import { BLOCK } from '../../model.js';
import { remainderOf } from './remainder.js';

/** A continuous spectrum as Maxwell modes, by the trapezoid rule in ln τ. */

export interface SpectrumFormulas {
  /** H, in `tau`. */
  density: Expression;
  /** The name of τ in `density`. */
  variable: string;
  tauMin?: Expression;
  tauMax?: Expression;
  equilibrium?: Expression;
}

/** Each list of terms has a value and then its derivatives. */
export interface SpectrumModes {
  /** The number of modes. The arrays may have room for more. */
  count: number;
  rates: Float64Array;
  /** The strength of each mode, and then an array for each derivative. */
  strengths: Float64Array[];
  /** Modes far from the times of interest count only by their moments Σ g·τⁿ. */
  slow: [zeroth: Float64Array, inverse: Float64Array];
  fast: [first: Float64Array, second: Float64Array];
}

/** Leaves about twelve digits for s within 120° of the real axis. The contours give little weight to the rest. */
const STEP = 0.2;
const FINEST_STEP = STEP / 64;
/** The second difference of ln H at a peak, up to which the rule keeps those digits. */
const SHARPEST_PEAK = 0.6;
/** Two moments stand for the modes beyond this factor of the times of interest, with an error of its inverse square. */
const FAR = 1e5;
/** How far in ln τ the grid of an open end first runs past that, and how far at most. */
const REACH = 10;
const FARTHEST_REACH = 320;
/** The share of a moment by which its remainder past an open end may be off. */
const TOLERANCE = 1e-10;
/** Nodes close in on a cut end exponentially, and from this depth on doubly so. The last is within e⁻⁴⁰ of it. */
const SLOW_DEPTH = 7;
const DEPTH = 10.5;

/** The sign of H is checked this far in ln τ to either side of 1 s, which is twelve decades. */
const SIGN_REACH = 28;

/** Each of the two ends of a spectrum may add a mode. */
const ENDS = 2;

interface Grid {
  times: Float64Array;
  widths: Float64Array;
}

/** `low` and `high` are the ends of the spectrum in ln τ. Where one is infinite, the grid stops at `from` or `to`. */
function gridOf(low: number, high: number, from: number, to: number, step: number): Grid {
  const first = Math.floor((low > -Infinity ? low - DEPTH : from) / step);
  const last = Math.ceil((high < Infinity ? high + DEPTH : to) / step);
  const times = scratch(last - first + 1);
  const widths = scratch(times.length);
  const shortest = Math.exp(low);
  const longest = Math.exp(high);
  for (let i = 0; i < times.length; i++) {
    const u = (first + i) * step;
    const down = low > -Infinity ? Math.exp(low - SLOW_DEPTH - u) : 0;
    const up = high < Infinity ? Math.exp(u - high - SLOW_DEPTH) : 0;
    const free = Math.exp(u - down + up);
    const squeeze = 1 + free / longest;
    times[i] = (shortest + free) / squeeze;
    widths[i] = (step * (1 + down + up) * (1 - shortest / longest)) / ((1 + shortest / free) * squeeze);
  }
  return { times, widths };
}

function hasSharpPeak(heights: Float64Array): boolean {
  for (let i = 1; i < heights.length - 1; i++) {
    const isPeak = heights[i] > heights[i - 1] && heights[i] >= heights[i + 1];
    if (isPeak && Math.log((heights[i] / heights[i - 1]) * (heights[i] / heights[i + 1])) > SHARPEST_PEAK) return true;
  }
  return false;
}

/** A formula of the parameters alone, as its value and then its derivatives. */
function constantOf(expression: Expression | undefined, names: readonly string[], otherwise: number) {
  const formula = expression && new Formula(expression, names);
  return (values: Float64Array): Float64Array => {
    const terms = scratch(names.length + 1);
    terms[0] = formula ? formula.evaluate(values) : otherwise;
    formula?.differentiate(terms.subarray(1));
    return terms;
  };
}

export class Spectrum {
  private readonly density: Formula;
  private readonly constants: ((values: Float64Array) => Float64Array)[];

  constructor({ density, variable, tauMin, tauMax, equilibrium }: SpectrumFormulas, names: readonly string[]) {
    this.density = new Formula(density, [...names, variable], BLOCK);
    this.constants = [
      constantOf(tauMin, names, 0),
      constantOf(tauMax, names, Infinity),
      constantOf(equilibrium, names, 0),
    ];
  }

  /** H at all the times, and then each of `slopes` derivatives at all of them. */
  private heightsAt(values: Float64Array, times: Float64Array, slopes: number): Float64Array {
    const n = times.length;
    const heights = scratch(n * (slopes + 1));
    for (let first = 0; first < n; first += BLOCK) {
      const block = times.subarray(first, first + BLOCK);
      heights.set(this.density.evaluateAll(values, block).subarray(0, block.length), first);
      if (slopes > 0) this.density.addDerivatives(heights.subarray(n), slopes, n, first, block.length);
    }
    return heights;
  }

  /** Modes that hold from the `first` to the `last` time. There are none where the integral does not converge. */
  modes(values: Float64Array, [first, last]: readonly number[], slopes: number): SpectrumModes | undefined {
    const [tauMin, tauMax, equilibrium] = this.constants.map((constant) => constant(values));
    const low = Math.log(tauMin[0]);
    const high = Math.log(tauMax[0]);
    if (!(low < high)) return undefined;
    const near = [first / FAR, last * FAR];
    let step = STEP;
    let reach = REACH;
    while (step >= FINEST_STEP && reach <= FARTHEST_REACH) {
      const from = Math.min(Math.log(near[0]), high) - reach;
      const to = Math.max(Math.log(near[1]), low) + reach;
      const grid = gridOf(low, high, from, to, step);
      const heights = this.heightsAt(values, grid.times, slopes);
      if (hasSharpPeak(heights.subarray(0, grid.times.length))) {
        step /= 2;
        continue;
      }
      const sums = new ModeSums(near, slopes + 1, grid.times.length + ENDS);
      sums.addGrid(grid, heights);
      const isEmpty = heights.every((height) => height === 0) && reach < FARTHEST_REACH;
      const fastIsDone = low > -Infinity || sums.addRemainder(grid, heights, 'fast');
      const slowIsDone = high < Infinity || sums.addRemainder(grid, heights, 'slow');
      if (isEmpty || !fastIsDone || !slowIsDone) {
        reach *= 2;
        continue;
      }
      sums.add(Infinity, equilibrium);
      if (slopes > 0 && low > -Infinity) sums.add(tauMin[0], this.endTerms(values, tauMin, -1));
      if (slopes > 0 && high < Infinity) sums.add(tauMax[0], this.endTerms(values, tauMax, 1));
      return sums;
    }
    return undefined;
  }

  /** Whether no mode has a negative strength. A user's formula may dip below 0, as a difference of two peaks can. */
  isNonNegative(values: Float64Array): boolean {
    const [tauMin, tauMax, equilibrium] = this.constants.map((constant) => constant(values)[0]);
    if (!(tauMin < tauMax && equilibrium >= 0)) return false;
    const [low, high] = [Math.log(tauMin), Math.log(tauMax)];
    const { times } = gridOf(low, high, Math.min(0, high) - SIGN_REACH, Math.max(0, low) + SIGN_REACH, STEP);
    return !this.heightsAt(values, times, 0).some((height) => height < 0);
  }

  /** Leibniz's rule: moving an end adds a mode there, which has derivatives but no strength. */
  private endTerms(values: Float64Array, end: Float64Array, sign: number): Float64Array {
    const [height] = this.heightsAt(values, end.subarray(0, 1), 0);
    return end.map((slope, j) => (j === 0 ? 0 : (sign * height * slope) / end[0]));
  }
}

class ModeSums implements SpectrumModes {
  count = 0;
  readonly rates: Float64Array;
  readonly strengths: Float64Array[];
  readonly slow: SpectrumModes['slow'];
  readonly fast: SpectrumModes['fast'];

  constructor(
    private readonly near: readonly number[],
    private readonly width: number,
    room: number,
  ) {
    this.rates = scratch(room);
    this.strengths = indices(width).map(() => scratch(room));
    this.slow = [scratch(width), scratch(width)];
    this.fast = [scratch(width), scratch(width)];
  }

  add(tau: number, terms: Float64Array): void {
    const { near, width, slow, fast } = this;
    if (tau > near[1]) {
      for (let j = 0; j < width; j++) {
        slow[0][j] += terms[j];
        slow[1][j] += terms[j] / tau;
      }
    } else if (tau < near[0]) {
      for (let j = 0; j < width; j++) {
        fast[0][j] += terms[j] * tau;
        fast[1][j] += terms[j] * tau * tau;
      }
    } else {
      for (let j = 0; j < width; j++) this.strengths[j][this.count] = terms[j];
      this.rates[this.count++] = 1 / tau;
    }
  }

  addGrid({ times, widths }: Grid, heights: Float64Array): void {
    const terms = scratch(this.width);
    for (let i = 0; i < times.length; i++) {
      let isIdle = true;
      for (let j = 0; j < terms.length; j++) {
        terms[j] = heights[j * times.length + i] * widths[i];
        if (terms[j] !== 0) isIdle = false;
      }
      if (!isIdle) this.add(times[i], terms);
    }
  }

  /** Adds what lies past an open end to the leading moment there, and tells whether that is known well enough. */
  addRemainder({ times, widths }: Grid, heights: Float64Array, end: 'slow' | 'fast'): boolean {
    const n = times.length;
    const [last, previous, earlier] = end === 'fast' ? [0, 1, 2] : [n - 1, n - 2, n - 3];
    const term = (i: number, j: number): number => heights[j * n + i] * widths[i] * (end === 'fast' ? times[i] : 1);
    const { ofLast, ofPrevious, doubt } = remainderOf(term(last, 0), term(previous, 0), term(earlier, 0));
    const [moment] = this[end];
    for (let j = 0; j < this.width; j++) moment[j] += ofLast * term(last, j) + ofPrevious * term(previous, j);
    return doubt <= TOLERANCE * Math.abs(moment[0]);
  }
}

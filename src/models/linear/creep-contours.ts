import { extent, indices } from '../../math/arrays.js';
import type { Complex } from '../../math/complex.js';
import { hyperbola } from './history-states.js';
import type { LinearLaw, Share } from './law.js';
import { modulusAt, stepTransform, weighRows } from './transfer.js';

/**
 * J(t) of a law whose G(s) is costly. A Talbot contour takes 13 values of G(s) for each time, and a hyperbola about 50
 * for all the times of two decades.
 */

/** J(t) rises no faster than t, so the first time on a hyperbola loses at most two digits to the last. */
const DECADES = 2;
/** The spacing of the nodes. A fit gets eleven digits, and a precise curve all but round-off. */
const SPACING = { usual: 0.14, precise: 0.115 };

/** The times that share a hyperbola. */
interface Span {
  rows: number[];
  /** The place of its nodes among those of all spans, and their number. */
  first: number;
  count: number;
  /** For each row and each node, the real and the imaginary part of exp(s·t). */
  decays: Float64Array;
}

interface Hyperbolas {
  spans: Span[];
  points: Complex[];
  weights: Complex[];
}

/** The rows of each hyperbola. A time of zero is a limit, which the caller supplies. */
function rowsBySpan(time: Float64Array): number[][] {
  const rows = indices(time.length).filter((i) => time[i] > 0);
  const [shortest] = extent(rows.map((i) => time[i]));
  const spans = time.map((t) => Math.floor((Math.log10(t) - Math.log10(shortest)) / DECADES));
  return [...new Set(rows.map((i) => spans[i]))].map((span) => rows.filter((i) => spans[i] === span));
}

function decaysAt(times: readonly number[], points: readonly Complex[]): Float64Array {
  const decays = new Float64Array(2 * times.length * points.length);
  for (let row = 0, at = 0; row < times.length; row++) {
    for (let k = 0; k < points.length; k++, at += 2) {
      const size = Math.exp(points[k].re * times[row]);
      if (size < Number.EPSILON) continue;
      decays[at] = size * Math.cos(points[k].im * times[row]);
      decays[at + 1] = size * Math.sin(points[k].im * times[row]);
    }
  }
  return decays;
}

function hyperbolasFor(time: Float64Array, spacing: number): Hyperbolas {
  const all: Hyperbolas = { spans: [], points: [], weights: [] };
  for (const rows of rowsBySpan(time)) {
    const times = rows.map((i) => time[i]);
    const nodes = hyperbola(...extent(times), spacing);
    const points = nodes.map(({ s }) => s);
    all.spans.push({ rows, first: all.points.length, count: nodes.length, decays: decaysAt(times, points) });
    all.points.push(...points);
    all.weights.push(...nodes.map(({ weight }) => weight));
  }
  return all;
}

/** The models of a comparison share one array of times, and so its hyperbolas. That array must never be changed. */
const known = new WeakMap<Float64Array, Hyperbolas>();

function usualHyperbolas(time: Float64Array): Hyperbolas {
  const hyperbolas = known.get(time) ?? hyperbolasFor(time, SPACING.usual);
  known.set(time, hyperbolas);
  return hyperbolas;
}

/** Adds the inverse of the row of `factors` that begins at `from` to `sums`, and the size of its terms to `gross`. */
function addInverse(span: Span, factors: Float64Array, from: number, sums: Float64Array, gross?: Float64Array): void {
  const { rows, first, count, decays } = span;
  for (let r = 0, at = 0; r < rows.length; r++) {
    let total = 0;
    let size = 0;
    for (let k = from + 2 * first, end = k + 2 * count; k < end; k += 2, at += 2) {
      const term = factors[k] * decays[at] + factors[k + 1] * decays[at + 1];
      total += term;
      size += Math.abs(term);
    }
    sums[rows[r]] += total;
    if (gross) gross[rows[r]] += size;
  }
}

/** It holds for a sum of decays with positive weights, whose 1/G(s) is singular only on the negative real axis. */
export function hyperbolaShare(law: LinearLaw, precise: boolean): Share {
  return (time, out, gross) => {
    const { spans, points, weights } = precise ? hyperbolasFor(time, SPACING.precise) : usualHyperbolas(time);
    const modulus = modulusAt(law, points);
    const columns = indices(law.size).map((j) => out.jacobian.subarray(j * time.length));
    return (values, withJacobian) => {
      const slopes = withJacobian ? law.size : 0;
      const factors = stepTransform({ law, values, control: 'stress', inertia: 0, slopes }, points, modulus);
      weighRows(factors, points.length, weights);
      for (const span of spans) {
        addInverse(span, factors, 0, out.values, gross);
        for (let j = 0; j < slopes; j++) addInverse(span, factors, 2 * points.length * (j + 1), columns[j]);
      }
    };
  };
}

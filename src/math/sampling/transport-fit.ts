import { addScaled, addScaledAt, dot, indices, scratch, tabulate } from '../arrays.js';
import { cholesky, principalAxes, solveLower, solveUpper } from '../linear.js';
import { centred, mean } from '../statistics/summaries.js';
import type { Site } from './nuts.js';
import { PolynomialTerms } from './polynomial-terms.js';
import { type Conditional, coordinateIn, Transport, type TransportFrame } from './transport.js';

/**
 * Learns a transport map from draws and their gradients. Where y is normal about m with the variance v, the slope g of the
 * log density is (m − y)/v. So v = sd(y)/sd(g) and m = y + v·g hold at every draw, and a few hundred suffice.
 */

/** The broadest principal axes, along which a valley may bend. */
const MOST_LEADING = 8;
const SITES_PER_TERM = 5;
/** Added for each site to the squares of the terms, some of which are nearly alike. */
const RIDGE = 1e-6;
/** An axis with less than this share of the largest variance is round-off. */
const LEAST_VARIANCE = 1e-14;
/** Against a wall the slope hardly varies, and would make a width of many times the spread. It is held to this many. */
const WIDEST = 2;

/** The principal axes of the positions' correlations, the broadest first. */
function principalFrame(sites: readonly Site[]): TransportFrame | undefined {
  const size = sites[0].position.length;
  const columns = indices(size).map((a) => tabulate(sites.length, (i) => sites[i].position[a]));
  const deviations = columns.map(centred);
  const norms = deviations.map((column) => Math.sqrt(dot(column, column)));
  if (!norms.every((norm) => norm > 0)) return undefined;
  const { variances, directions } = principalAxes(
    deviations.map((a, i) => deviations.map((b, j) => dot(a, b) / (norms[i] * norms[j]))),
  );
  if (!(variances[size - 1] > LEAST_VARIANCE * variances[0])) return undefined;
  const spread = (k: number, a: number): number => norms[a] * Math.sqrt(variances[k] / sites.length);
  return {
    centre: Float64Array.from(columns, mean),
    directions: directions.map((unit, k) => tabulate(size, (a) => unit[a] * spread(k, a))),
    inverses: directions.map((unit, k) => tabulate(size, (a) => unit[a] / spread(k, a))),
  };
}

/** As many terms as the sites can determine. */
function termsFor(size: number, sites: number): PolynomialTerms | undefined {
  for (let leading = Math.min(MOST_LEADING, size - 1); leading >= 0; leading--) {
    const terms = new PolynomialTerms(size, leading);
    if (terms.count * SITES_PER_TERM <= sites) return terms;
  }
  return undefined;
}

/** Least squares on the first `count` columns, with the norm of what is left. */
type Regression = (target: Float64Array, count: number) => { coefficients: Float64Array; rest: number };

/** The Cholesky factor of all the columns holds that of the first few, so one serves every count. */
function regressionOn(columns: readonly Float64Array[]): Regression | undefined {
  const size = columns.length;
  const factor = new Float64Array(size * size);
  for (let a = 0; a < size; a++) {
    for (let b = 0; b <= a; b++) factor[a * size + b] = dot(columns[a], columns[b]);
    factor[a * size + a] += RIDGE * columns[a].length;
  }
  if (!cholesky(factor, size)) return undefined;
  return (target, count) => {
    const coefficients = tabulate(size, (t) => (t < count ? dot(columns[t], target) : 0));
    solveLower(factor, coefficients);
    solveUpper(factor, coefficients.fill(0, count), size);
    const rest = target.slice();
    for (let t = 0; t < count; t++) addScaled(rest, -coefficients[t], columns[t]);
    return { coefficients: coefficients.slice(0, count), rest: Math.sqrt(dot(rest, rest)) };
  };
}

/** Undefined if the sites are too few, or do not spread in every direction. */
export function fitTransport(sites: readonly Site[]): Transport | undefined {
  const size = sites[0].position.length;
  const terms = termsFor(size, sites.length);
  const frame = terms && principalFrame(sites);
  if (!terms || !frame) return undefined;
  const values = sites.map(({ position }) => {
    const own = scratch(terms.count);
    for (let k = 0; k < size; k++) terms.write(own, k, coordinateIn(frame, position, k));
    return own;
  });
  const columns = indices(terms.count).map((t) => tabulate(sites.length, (i) => values[i][t]));
  const regress = regressionOn(columns);
  if (!regress) return undefined;
  const slopes = sites.map(() => scratch(terms.count));
  const conditionals: Conditional[] = [];
  // Each slope is taken with the later z held, so the later conditionals must be known first.
  for (let k = size - 1; k >= 0; k--) {
    const byY = tabulate(
      sites.length,
      (i) => terms.slopeBy(values[i], slopes[i], k) + dot(frame.directions[k], sites[i].gradient),
    );
    const earlier = terms.starts[k];
    const { coefficients, rest } = regress(columns[earlier], earlier);
    const slope = regress(byY, earlier);
    const variance = Math.min(rest / slope.rest, (WIDEST * rest) ** 2 / sites.length);
    if (!(variance > 0)) return undefined;
    addScaled(coefficients, variance, slope.coefficients);
    conditionals.unshift({ width: Math.sqrt(variance), coefficients });
    for (let i = 0; i < sites.length; i++) addScaledAt(slopes[i], 0, byY[i], coefficients);
  }
  return new Transport(frame, terms, conditionals);
}

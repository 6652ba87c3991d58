import { dot, type Numbers, sum, tabulate } from '../arrays.js';

export function mean(values: Numbers): number {
  return sum(values) / values.length;
}

export function centred(values: Numbers): Float64Array {
  const middle = mean(values);
  return tabulate(values.length, (i) => values[i] - middle);
}

export function rootMeanSquare(values: Numbers): number {
  return Math.sqrt(dot(values, values) / values.length);
}

export function standardDeviation(values: Numbers): number {
  const deviations = centred(values);
  return Math.sqrt(dot(deviations, deviations) / (values.length - 1));
}

/** The value below which `fraction` of the values lie, interpolated between neighbours. */
export function quantile(values: Numbers, fraction: number): number {
  return sortedQuantile(new Float64Array(values).sort(), fraction);
}

/** For values in rising order, so that several quantiles cost one sort. */
export function sortedQuantile(sorted: Float64Array, fraction: number): number {
  const position = fraction * (sorted.length - 1);
  const below = Math.floor(position);
  return position === below ? sorted[below] : sorted[below] + (position - below) * (sorted[below + 1] - sorted[below]);
}

export function median(values: Numbers): number {
  return quantile(values, 0.5);
}

/** The least-squares straight line through the points. */
export function fitLine(x: Numbers, y: Numbers): { slope: number; intercept: number } {
  const dx = centred(x);
  const slope = dot(dx, y) / dot(dx, dx);
  return { slope, intercept: mean(y) - slope * mean(x) };
}

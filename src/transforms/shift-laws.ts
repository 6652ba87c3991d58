import { dot, extent, linearGrid } from '../math/arrays.js';
import { inverseGram } from '../math/linear.js';
import { findMinimum } from '../math/roots.js';

/** The WLF and Arrhenius laws for log₁₀ aT, with temperatures in °C. */

const GAS_CONSTANT = 8.314462618;

export function wlfShift(c1: number, c2: number, reference: number, temperature: number): number {
  return (-c1 * (temperature - reference)) / (c2 + temperature - reference);
}

/** `energy` is in J/mol. */
export function arrheniusShift(energy: number, reference: number, temperature: number): number {
  return (energy / (GAS_CONSTANT * Math.LN10)) * (1 / (temperature + 273.15) - 1 / (reference + 273.15));
}

/** The multiple of `shape` that is nearest to `shifts`, and the sum of squares that it leaves. */
function proportion(shape: Float64Array, shifts: Float64Array): { factor: number; rss: number } {
  const factor = dot(shape, shifts) / dot(shape, shape);
  return { factor, rss: shifts.reduce((total, shift, i) => total + (shift - factor * shape[i]) ** 2, 0) };
}

/** The reference has a shift of 0 by definition, so it is no evidence. */
const evidence = (temperatures: Float64Array, reference: number): number =>
  temperatures.filter((t) => t !== reference).length;

export interface Wlf {
  reference: number;
  c1: number;
  c2: number;
  c1_stderr: number | null;
  c2_stderr: number | null;
  /** In decades. */
  rmse: number;
}

/** Undefined where the shifts are too few, or do not bend enough to tell the two constants apart. */
export function fitWlf(temperatures: Float64Array, shifts: Float64Array, reference: number): Wlf | undefined {
  const n = evidence(temperatures, reference);
  const pole = Math.max(0, reference - extent(temperatures)[0]);
  const shapeAt = (c2: number): Float64Array => temperatures.map((t) => wlfShift(1, c2, reference, t));
  const misfit = (log: number): number => proportion(shapeAt(pole + Math.exp(log)), shifts).rss;
  const logs = linearGrid(0, 9, 46);
  const misfits = logs.map(misfit);
  const best = misfits.indexOf(extent(misfits)[0]);
  if (n < 2 || best < 1 || best === logs.length - 1) return undefined;
  const c2 = pole + Math.exp(findMinimum(misfit, logs[best - 1], logs[best + 1], 1e-9));
  const { factor: c1, rss } = proportion(shapeAt(c2), shifts);
  const { inverse } = inverseGram([
    shapeAt(c2),
    shapeAt(c2).map((value, i) => (-c1 * value) / (c2 + temperatures[i] - reference)),
  ]);
  const stderr = (j: number): number | null => (n > 2 ? Math.sqrt((inverse[j][j] * rss) / (n - 2)) : null);
  return c1 > 0 && (stderr(1) ?? 0) < c2 / 2
    ? { reference, c1, c2, c1_stderr: stderr(0), c2_stderr: stderr(1), rmse: Math.sqrt(rss / n) }
    : undefined;
}

export interface Arrhenius {
  reference: number;
  /** In J/mol. */
  activation_energy: number;
  stderr: number | null;
  rmse: number;
}

export function fitArrhenius(
  temperatures: Float64Array,
  shifts: Float64Array,
  reference: number,
): Arrhenius | undefined {
  const n = evidence(temperatures, reference);
  if (n === 0) return undefined;
  const shape = temperatures.map((t) => arrheniusShift(1, reference, t));
  const { factor, rss } = proportion(shape, shifts);
  return {
    reference,
    activation_energy: factor,
    stderr: n > 1 ? Math.sqrt(rss / (n - 1) / dot(shape, shape)) : null,
    rmse: Math.sqrt(rss / n),
  };
}

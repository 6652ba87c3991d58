import { dot, extent, indices } from './arrays.js';
import { fourier } from './fourier.js';
import { leastSquares } from './linear.js';
import { findMinimum } from './roots.js';
import { centred } from './statistics.js';

export interface Harmonics {
  offset: number;
  /** The coefficients of sin nθ and cos nθ, from n = 1. */
  sines: number[];
  cosines: number[];
  /** The share of the variance that is left over. */
  unexplained: number;
}

/** The least-squares Fourier series of `y` in the angles `theta`, which need be neither even nor whole cycles. */
export function fitHarmonics(theta: Float64Array, y: Float64Array, count: number): Harmonics {
  const waves = indices(count).flatMap((m) =>
    [Math.sin, Math.cos].map((wave) => theta.map((angle) => wave((m + 1) * angle))),
  );
  const columns = [theta.map(() => 1), ...waves];
  const terms = leastSquares(columns, y);
  const rest = y.map((value, i) => columns.reduce((left, column, j) => left - terms[j] * column[i], value));
  const deviations = centred(y);
  return {
    offset: terms[0],
    sines: terms.filter((_, j) => j % 2 === 1),
    cosines: terms.filter((_, j) => j % 2 === 0).slice(1),
    unexplained: dot(rest, rest) / dot(deviations, deviations),
  };
}

/** The angular frequency of the strongest tone in evenly spaced values, between the FFT's bins as well. */
export function strongestTone(step: number, y: Float64Array, harmonics = 1): number {
  const { re, im } = fourier(centred(y));
  const power = re.subarray(0, (y.length + 1) >> 1).map((part, k) => (k === 0 ? 0 : part * part + im[k] * im[k]));
  const bin = power.indexOf(extent(power)[1]);
  const misfit =
    (count: number) =>
    (cycles: number): number =>
      fitHarmonics(
        y.map((_, i) => (2 * Math.PI * cycles * i) / y.length),
        y,
        count,
      ).unexplained;
  const rough = findMinimum(misfit(1), Math.max(bin - 0.6, 0.4), bin + 0.6, harmonics > 1 ? 1e-3 : 1e-9);
  // Overtones pull a lone sinusoid off the true period, most of all on a short record.
  const cycles =
    harmonics > 1 && rough > 1.5 ? findMinimum(misfit(harmonics), rough - 0.08, rough + 0.08, 1e-9) : rough;
  return (2 * Math.PI * cycles) / (y.length * step);
}

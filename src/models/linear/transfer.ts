import type { Control } from '../../data/experiment.js';
import { indices, scratch } from '../../math/arrays.js';
import { type Complex, complex } from '../../math/complex.js';
import type { Curve } from '../curve.js';
import type { LinearLaw } from './law.js';

/** A sample in an instrument. */
export interface Loaded {
  law: LinearLaw;
  values: Float64Array;
  control: Control;
  inertia: number;
  /** The derivatives that are wanted: none, those by the law's parameters, or those and then the one by inertia. */
  slopes: number;
}

export function modulusAt(law: LinearLaw, points: readonly Complex[]): Curve {
  const nodes = { re: points.map(({ re }) => re), im: points.map(({ im }) => im) };
  return law.modulus({ rates: Float64Array.of(1), nodes });
}

/**
 * F(s), the transform of the response to a unit step: G/s under strain control, and 1/(s·(I·s² + G)) under stress
 * control. It gives a row for F and one for each derivative, with the real and imaginary part of each point in turn.
 * The complex arithmetic is spelt out, since this runs for every point and parameter of every step of a search.
 */
export function stepTransform(loaded: Loaded, points: readonly Complex[], modulus: Curve): Float64Array {
  const { law, control, inertia, slopes } = loaded;
  const { values, jacobian } = modulus(loaded.values, slopes > 0);
  const n = points.length;
  const rows = scratch(2 * n * (slopes + 1));
  for (let i = 0; i < n; i++) {
    const { re, im } = points[i];
    const squareRe = control === 'stress' ? re * re - im * im : 0;
    const squareIm = control === 'stress' ? 2 * re * im : 0;
    // The response to a unit load: G, or the compliance of sample and instrument together.
    let responseRe = values[i] + inertia * squareRe;
    let responseIm = values[n + i] + inertia * squareIm;
    if (control === 'stress') {
      const shrink = 1 / (responseRe * responseRe + responseIm * responseIm);
      responseRe *= shrink;
      responseIm *= -shrink;
    }
    // dF/dG, which is 1/s under strain control.
    let byStiffnessRe = re / (re * re + im * im);
    let byStiffnessIm = -im / (re * re + im * im);
    const stepRe = responseRe * byStiffnessRe - responseIm * byStiffnessIm;
    const stepIm = responseRe * byStiffnessIm + responseIm * byStiffnessRe;
    if (control === 'stress') {
      byStiffnessRe = stepIm * responseIm - stepRe * responseRe;
      byStiffnessIm = -stepRe * responseIm - stepIm * responseRe;
    }
    rows[2 * i] = stepRe;
    rows[2 * i + 1] = stepIm;
    for (let j = 0, at = 2 * (n + i); j < slopes; j++, at += 2 * n) {
      const slopeRe = j < law.size ? jacobian[2 * n * j + i] : squareRe;
      const slopeIm = j < law.size ? jacobian[2 * n * j + n + i] : squareIm;
      rows[at] = byStiffnessRe * slopeRe - byStiffnessIm * slopeIm;
      rows[at + 1] = byStiffnessRe * slopeIm + byStiffnessIm * slopeRe;
    }
  }
  return rows;
}

/** One row of a transform at `n` points, as complex numbers. */
export function complexRow(transform: Float64Array, n: number, row: number): Complex[] {
  return indices(n).map((i) => complex(transform[2 * (n * row + i)], transform[2 * (n * row + i) + 1]));
}

/**
 * Turns the first points of each row into the conjugate of weight·F, in place. Σ Re(weight·F·state) is then the plain dot
 * product of that row with the states.
 */
export function weighRows(transform: Float64Array, n: number, weights: readonly Complex[]): void {
  for (let first = 0; first < transform.length; first += 2 * n) {
    for (let i = 0, at = first; i < weights.length; i++, at += 2) {
      const { re, im } = weights[i];
      const real = re * transform[at] - im * transform[at + 1];
      transform[at + 1] = -(re * transform[at + 1] + im * transform[at]);
      transform[at] = real;
    }
  }
}

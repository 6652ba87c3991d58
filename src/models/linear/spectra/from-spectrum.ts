import { extent } from '../../../math/arrays.js';
import type { Complex } from '../../../math/complex.js';
import type { Curve } from '../../curve.js';
import { emptyEvaluation } from '../../model.js';
import type { FormulaCurves } from '../declared-model.js';
import { type Points, pointsOf } from '../law.js';
import { Spectrum, type SpectrumFormulas, type SpectrumModes } from './spectrum-modes.js';

/** G(s) = ∫ H·sτ/(1 + sτ) dlnτ and G(t) = ∫ H·exp(−t/τ) dlnτ. */

/** Writes the value and the derivatives at the point `i` into `terms`: for each of them, one number for each column. */
type Response = (modes: SpectrumModes, i: number, width: number, terms: Float64Array) => void;

/** `times` has the time that each point probes. One of zero or infinity is a limit, which the caller supplies. */
function curveOf(spectrum: Spectrum, size: number, times: Float64Array, columns: number, respond: Response): Curve {
  const n = times.length;
  const out = emptyEvaluation('xy', columns * n, size);
  const probed = times.filter((time) => time > 0 && time < Infinity);
  const range = probed.length > 0 ? extent(probed) : [1, 1];
  const terms = new Float64Array(columns * (size + 1));
  return (values, withJacobian) => {
    const width = withJacobian ? size + 1 : 1;
    const modes = spectrum.modes(values, range, width - 1);
    for (let i = 0; i < n; i++) {
      if (modes) respond(modes, i, width, terms);
      else terms.fill(Number.NaN);
      for (let c = 0; c < columns; c++) out.values[c * n + i] = terms[c];
      for (let c = columns; c < columns * width; c++) out.jacobian[(c - columns) * n + i] = terms[c];
    }
    return out;
  };
}

/**
 * With d = 1/|s + rate|², a mode of strength g adds g·d·(|s|² + s·rate) to G(s). This writes Σ g·d and Σ g·d·rate for each
 * column of strengths. It is most of a spectrum's time, so three columns share each division.
 */
function sumModes({ count, rates, strengths }: SpectrumModes, { re, im }: Complex, sums: Float64Array): void {
  const last = strengths.length - 1;
  for (let a = 0; a <= last; a += 3) {
    const b = Math.min(a + 1, last);
    const c = Math.min(a + 2, last);
    const ofA = strengths[a];
    const ofB = strengths[b];
    const ofC = strengths[c];
    let plainA = 0;
    let plainB = 0;
    let plainC = 0;
    let byRateA = 0;
    let byRateB = 0;
    let byRateC = 0;
    for (let m = 0; m < count; m++) {
      const shifted = re + rates[m];
      const share = 1 / (shifted * shifted + im * im);
      const rateShare = rates[m] * share;
      plainA += ofA[m] * share;
      plainB += ofB[m] * share;
      plainC += ofC[m] * share;
      byRateA += ofA[m] * rateShare;
      byRateB += ofB[m] * rateShare;
      byRateC += ofC[m] * rateShare;
    }
    sums[2 * a] = plainA;
    sums[2 * b] = plainB;
    sums[2 * c] = plainC;
    sums[2 * a + 1] = byRateA;
    sums[2 * b + 1] = byRateB;
    sums[2 * c + 1] = byRateC;
  }
}

function modulusCurve(spectrum: Spectrum, size: number, at: Points): Curve {
  const points = pointsOf(at);
  const probed = Float64Array.from(points, ({ re, im }) => 1 / Math.hypot(re, im));
  return curveOf(spectrum, size, probed, 2, (modes, i, width, terms) => {
    const { slow, fast } = modes;
    const { re, im } = points[i];
    const square = re * re + im * im;
    sumModes(modes, points[i], terms);
    for (let j = 0; j < width; j++) {
      const plain = terms[2 * j];
      const byRate = terms[2 * j + 1];
      const far = slow[0][j] - (slow[1][j] * re) / square + fast[0][j] * re - fast[1][j] * (re * re - im * im);
      terms[2 * j] = far + square * plain + re * byRate;
      terms[2 * j + 1] = im * (slow[1][j] / square + fast[0][j] - 2 * fast[1][j] * re + byRate);
    }
  });
}

/** exp(−x) underflows from here on. */
const DECAYED = 746;

function relaxationCurve(spectrum: Spectrum, size: number, time: Float64Array): Curve {
  return curveOf(spectrum, size, time, 1, ({ count, rates, strengths, slow }, i, width, terms) => {
    for (let j = 0; j < width; j++) terms[j] = slow[0][j] - slow[1][j] * time[i];
    for (let m = 0; m < count; m++) {
      if (time[i] * rates[m] > DECAYED) continue;
      const decay = Math.exp(-time[i] * rates[m]);
      for (let j = 0; j < width; j++) terms[j] += strengths[j][m] * decay;
    }
  });
}

export function fromSpectrum(formulas: SpectrumFormulas, names: readonly string[]): FormulaCurves {
  const spectrum = new Spectrum(formulas, names);
  return {
    modulus: (points) => modulusCurve(spectrum, names.length, points),
    relaxation: (time) => relaxationCurve(spectrum, names.length, time),
    isSumOfDecays: (values) => spectrum.isNonNegative(values),
  };
}

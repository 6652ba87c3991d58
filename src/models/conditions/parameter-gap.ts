import type { Experiment } from '../../data/experiment.js';
import type { Dual } from '../../math/stieltjes.js';
import type { Curve } from '../curve.js';
import type { LinearLaw } from '../linear/law.js';
import type { Model } from '../model.js';

/** Room among a model's parameters for others that are not the material's: an inertia, or a shift law's constants. */

export interface Gap {
  place: number;
  count: number;
}

/** The parameters of a series must end with its modes, so the gap comes before those. */
export function gapIn({ parameters, series }: Model, count: number): Gap {
  return { place: parameters.length - 2 * (series?.modes ?? 0), count };
}

/** The model's own values. */
export function without(values: Float64Array, { place, count }: Gap): Float64Array {
  return values.filter((_, j) => j < place || j >= place + count);
}

/** Where the model's own parameter `j` stands among all. */
export function placeAround(j: number, { place, count }: Gap): number {
  return j < place ? j : j + count;
}

/** The experiment as the model itself sees it, which knows only of its own parameters. */
export function withOwnWanted(experiment: Experiment, { place, count }: Gap): Experiment {
  return { ...experiment, wanted: experiment.wanted?.toSpliced(place, count) };
}

/** Copies `rows` derivatives by each of the model's own parameters into `wide`, and leaves those in the gap alone. */
export function copyAround(slopes: Float64Array, wide: Float64Array, rows: number, { place, count }: Gap): void {
  wide.set(slopes.subarray(0, rows * place));
  wide.set(slopes.subarray(rows * place, wide.length - rows * count), rows * (place + count));
}

/** The same curve, with parameters in the gap on which it does not depend. */
export function curveWithGap(curve: Curve, gap: Gap): Curve {
  let jacobian: Float64Array | undefined;
  return (values, withJacobian) => {
    const out = curve(without(values, gap), withJacobian);
    const rows = out.values.length;
    jacobian ??= new Float64Array(rows * values.length);
    if (withJacobian) copyAround(out.jacobian, jacobian, rows, gap);
    return { ...out, jacobian };
  };
}

/** The same material, with parameters in the gap on which it does not depend. */
export function lawWithGap(law: LinearLaw, gap: Gap): LinearLaw {
  const size = law.size + gap.count;
  const wideSlopes = (slopes: Float64Array): Float64Array => {
    const wide = new Float64Array(size);
    copyAround(slopes, wide, 1, gap);
    return wide;
  };
  const wideDual = ({ value, gradient }: Dual): Dual => ({ value, gradient: wideSlopes(gradient) });
  return {
    size,
    modulus: (points) => curveWithGap(law.modulus(points), gap),
    asymptote: (values, end) => law.asymptote(without(values, gap), end),
    instantSlopes: (values, sign) => wideSlopes(law.instantSlopes(without(values, gap), sign)),
    exactModes: (values) => {
      const modes = law.exactModes?.(without(values, gap));
      if (!modes) return undefined;
      const poles = modes.poles.map(({ rate, weight }) => ({ rate: wideDual(rate), weight: wideDual(weight) }));
      return { constant: wideDual(modes.constant), poles };
    },
  };
}

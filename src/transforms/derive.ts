import { RheoError } from '../base/errors.js';
import { formatNumber } from '../base/text.js';
import { type Columns, type Dataset, unitOf, xName } from '../data/dataset.js';
import { indices } from '../math/arrays.js';
import { median } from '../math/statistics.js';
import { curvesOf } from './curves.js';
import { amended, type Change, type Transform } from './transform.js';

function derivedColumns({ storage, loss, omega, magnitude: given, stress, shear_rate: rate }: Columns): Columns {
  const magnitude = storage && loss ? storage.map((value, i) => Math.hypot(value, loss[i])) : given;
  const ratio = (top: Float64Array, bottom: Float64Array): Float64Array =>
    top.map((value, i) => (bottom[i] === 0 ? Number.NaN : value / bottom[i]));
  return {
    ...(storage &&
      loss && {
        tan_delta: ratio(loss, storage),
        phase: loss.map((value, i) => Math.atan2(value, storage[i])),
        magnitude,
        storage_compliance: ratio(ratio(storage, magnitude), magnitude),
        loss_compliance: ratio(ratio(loss, magnitude), magnitude),
      }),
    ...(magnitude && omega && { complex_viscosity: ratio(magnitude, omega) }),
    ...(stress && rate && magnitude === undefined ? { viscosity: ratio(stress, rate) } : {}),
  };
}

/** The place `share` of the way from row i to the next, on a log axis where there is one. */
function partWay(values: Float64Array, i: number, share: number): number {
  return values[i] > 0
    ? values[i] * (values[i + 1] / values[i]) ** share
    : values[i] + share * (values[i + 1] - values[i]);
}

function crossovers(dataset: Dataset, x: Float64Array, [storage, loss]: Float64Array[]): Omit<Change, 'columns'> {
  const gap = storage.map((value, i) => Math.log(value / loss[i]));
  const name = xName(dataset);
  const found = indices(x.length - 1)
    .filter((i) => gap[i] > 0 !== gap[i + 1] > 0)
    .map((i) => {
      const share = gap[i] / (gap[i] - gap[i + 1]);
      return { [name]: partWay(x, i, share), modulus: partWay(storage, i, share) };
    });
  const places = found
    .slice(0, 4)
    .map(
      (one) =>
        `${name} = ${`${formatNumber(one[name])} ${unitOf(dataset, name)}`.trim()} (${formatNumber(one.modulus)} Pa)`,
    );
  const more = found.length > 4 ? `, and at ${found.length - 4} more` : '';
  return {
    metadata: { crossovers: found },
    notes: [
      found.length > 0 ? `G′ and G″ cross at ${places.join(', ')}${more}.` : 'G′ and G″ do not cross within the data.',
    ],
  };
}

/** The strain from which G′ stays further than `tolerance` from its plateau. Noise at small strains does not end it. */
function linearRange(
  strain: Float64Array,
  [storage, loss]: Float64Array[],
  tolerance: number,
): Omit<Change, 'columns'> {
  const flatness = (i: number): number =>
    Math.max(...storage.subarray(i, i + 3)) / Math.min(...storage.subarray(i, i + 3)) - 1;
  const start = indices(Math.ceil(strain.length / 2)).find(
    (i) => i + 3 <= strain.length && flatness(i) < tolerance / 2,
  );
  const none = (note: string): Omit<Change, 'columns'> => ({ metadata: { linear_limit: null }, notes: [note] });
  if (start === undefined) return none('G′ has no plateau at small strains, so the sweep shows no linear range.');
  const plateau = median(storage.subarray(start, start + 3));
  const off = storage.map((value) => Math.abs(value / plateau - 1));
  const end = off.findIndex((value, i) => i > start && value > tolerance && !(off[i + 1] <= tolerance));
  if (end < 0)
    return none(
      `G′ stays within ${100 * tolerance}% of its plateau up to the last strain, ${formatNumber(strain[strain.length - 1])}.`,
    );
  const share = (tolerance - off[end - 1]) / (off[end] - off[end - 1]);
  const limit = partWay(strain, end - 1, share);
  const stress = limit * Math.hypot(partWay(storage, end - 1, share), partWay(loss, end - 1, share));
  const note = `the linear range ends at a strain of ${formatNumber(limit, 3)} (${formatNumber(stress, 3)} Pa), where G′ is ${100 * tolerance}% off its plateau of ${formatNumber(plateau)} Pa.`;
  return { metadata: { linear_limit: { strain: limit, stress, plateau, tolerance } }, notes: [note] };
}

export const derive: Transform<{ tolerance: number }> = {
  name: 'derive',
  description: 'Adds tan δ, δ, |G*|, |η*|, J′, J″ or the viscosity; finds crossovers and the end of the linear range.',
  source: 'Ferry, Viscoelastic Properties of Polymers (1980), ch. 1',
  kinds: ['oscillation', 'amplitude', 'flow', 'other'],
  options: {
    tolerance: {
      type: 'number',
      default: 0.05,
      min: 1e-4,
      max: 0.9,
      description: 'the change of G′, as a fraction, that ends the linear range',
    },
  },
  apply(dataset, { tolerance }) {
    const added = derivedColumns(dataset.columns);
    if (Object.keys(added).length === 0)
      throw new RheoError('wrong_kind', 'it needs storage and loss, or stress and shear_rate. See rheo inspect.');
    // Columns that the instrument gave stay as they are.
    const result = amended(dataset, { columns: { ...dataset.columns, ...added, ...dataset.columns } });
    if (!added.tan_delta) return result;
    const { x, y, warnings } = curvesOf(dataset, ['storage', 'loss'], { positive: ['storage', 'loss'], least: 1 });
    const findings = [
      { ...crossovers(dataset, x, y), warnings },
      ...(dataset.kind === 'amplitude' ? [linearRange(x, y, tolerance)] : []),
    ];
    return findings.reduce((so, finding) => amended(so, { ...finding, columns: so.columns }), result);
  },
};

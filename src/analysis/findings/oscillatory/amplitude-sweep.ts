import { formatNumber } from '../../../base/text.js';
import type { Dataset } from '../../../data/dataset.js';
import { pick } from '../../../math/arrays.js';
import { mixedCurveWarnings } from '../../../transforms/curves/branches.js';
import { linearRange } from '../../../transforms/curves/linear-range.js';
import type { Analysis, Findings } from '../finding.js';
import { merged, oneStepOf, readBetween, restingOn, unreached } from '../report.js';
import { gapBetween, screened } from '../sound-rows.js';
import { crossingFindings, SEVERAL_CROSSINGS } from './crossing.js';
import { curveRows, fromModuli, LEAST_ROWS, STORAGE_NOTE, sortedBy, storageRows } from './moduli.js';
import { isQuiet, plateauNoise, scatteredRange } from './scattered-plateau.js';

const SOURCE = 'Mezger, The Rheology Handbook, on amplitude sweeps';
const LINEAR_NAMES = ['G_linear', 'strain_linear', 'stress_linear'];

const hasAmplitude = ({ columns }: Dataset): boolean => 'strain' in columns || 'stress' in columns;

/** A sweep that gives only the stress has the strain σ/|G*|. */
function withStrain(dataset: Dataset): Dataset {
  const { strain, stress, storage, loss } = dataset.columns;
  if (strain || !stress || !storage || !loss) return dataset;
  const implied = stress.map((value, i) => value / Math.hypot(storage[i], loss[i]));
  return { ...dataset, columns: { ...dataset.columns, strain: implied } };
}

function linearFindings(dataset: Dataset, rows: number[], tolerance: number): Findings {
  const { columns } = dataset;
  const [strain, ...moduli] = [columns.strain, columns.storage, columns.loss ?? columns.storage].map((values) =>
    pick(values, rows),
  );
  const noise = plateauNoise(moduli[0]);
  const plain = linearRange(strain, moduli, tolerance);
  const isScattered = noise > tolerance / 2 && !isQuiet(plain, strain, moduli[0], tolerance);
  const scattered = isScattered ? scatteredRange(strain, moduli, tolerance, noise) : undefined;
  const range = scattered ?? plain;
  if ('reason' in range) {
    const advice = ` It scatters by ${formatNumber(100 * noise, 2)}%: raise linear_limit well above that.`;
    return unreached(LINEAR_NAMES, range.reason + (isScattered && !scattered ? advice : ''));
  }
  const { plateau, span, limit } = range;
  // Where most of a sweep is lost, a few level rows beyond it are no sign of a linear range.
  const lostBelow = dataset.columns.strain.filter((value) => value < strain[0]).length;
  if (range.isShort && dataset.metadata.trimmed?.length && lostBelow > rows.length)
    return unreached(LINEAR_NAMES, 'the linear range lies among the trimmed rows, or too little of it beyond them.');
  const smoothing = `G′ scatters by ${formatNumber(100 * noise, 2)}%, so its plateau is judged within that, and its limit on a smooth curve.`;
  const level = {
    values: { G_linear: plateau },
    notes: scattered ? [smoothing] : [],
    warnings: restingOn(dataset, 'G_linear', rows.slice(...span)),
  };
  if (range.isShort)
    level.warnings.push({
      code: 'short_plateau',
      message:
        'fewer than three points lie well inside the linear range, so G_linear and its limit depend on where the sweep starts. Start at a smaller strain.',
    });
  if ('reason' in limit) return merged([level, unreached(['strain_linear', 'stress_linear'], limit.reason)]);
  const { after, ...at } = limit;
  const beside = rows.slice(after - 1, after + 1);
  const gap = gapBetween(dataset, beside);
  if (gap) return merged([level, unreached(['strain_linear', 'stress_linear'], gap)]);
  return merged([
    level,
    {
      values: {
        strain_linear: at.strain,
        stress_linear: columns.loss ? at.stress : { reason: 'the data have no G″.' },
      },
      marks: [{ label: 'linear limit', at: columns.loss ? at : { strain: at.strain, storage: at.storage } }],
      warnings: readBetween(dataset, 'strain_linear', 'strain', beside),
      notes: at.storage > plateau ? ['the linear range ends with a rise of G′.'] : [],
    },
  ]);
}

/** The linear range of a sweep that has no G″. */
function storageAlone(dataset: Dataset, tolerance: number): Partial<Findings> {
  const { strain, storage, loss } = dataset.columns;
  if (!strain || !storage || loss) return {};
  const { rows, warnings } = curveRows(dataset, ['strain', 'storage'], ['strain', 'storage']);
  if (rows.length < LEAST_ROWS) return { warnings };
  return merged([{ warnings }, linearFindings(dataset, sortedBy(strain, rows), tolerance)]);
}

export const amplitudeSweep: Analysis = {
  name: 'amplitude_sweep',
  description: 'The plateau, the end of the linear range and the flow point.',
  findings: {
    G_linear: {
      unit: 'Pa',
      definition:
        'The median of G′ from the start of its first lasting plateau to a third of the strain at which that ends, over at least three points. Where G′ scatters by over half of linear_limit, up to strain_linear.',
      source: SOURCE,
    },
    strain_linear: {
      unit: '',
      definition:
        'The strain from which G′ stays further than linear_limit from G_linear, interpolated on a log axis of strain. Where G′ scatters by over half of linear_limit, it is read off a fit of ln G′ = a + b·γ^m to the bend.',
      source: SOURCE,
    },
    stress_linear: { unit: 'Pa', definition: 'The stress amplitude γ·|G*| at strain_linear.', source: SOURCE },
    strain_flow: {
      unit: '',
      definition: `The strain at which G′ falls below G″, interpolated on log axes. ${SEVERAL_CROSSINGS}`,
      source: SOURCE,
    },
    stress_flow: { unit: 'Pa', definition: 'The stress amplitude at strain_flow.', source: SOURCE },
  },
  variants: {
    linear_limit: {
      description: 'the change of G′, as a fraction, that ends the linear range',
      default: 0.05,
      min: 1e-4,
      max: 0.9,
    },
  },
  claims: oneStepOf('amplitude_sweep'),
  trim: (steps) => steps.map((step) => (hasAmplitude(step) ? screened(step) : step)),
  find([step], variants) {
    if (!hasAmplitude(step) && step.columns.angle)
      return unreached(Object.keys(amplitudeSweep.findings), 'the data have an angle, but no strain. Add --geometry.');
    const dataset = withStrain(step);
    const ofStorage = storageRows(dataset, 'strain');
    const linear =
      ofStorage && merged([linearFindings(dataset, ofStorage, variants.linear_limit), { notes: [STORAGE_NOTE] }]);
    const found = fromModuli(dataset, 'strain', Object.keys(amplitudeSweep.findings), (usable) => {
      const rows = sortedBy(dataset.columns.strain, usable);
      return merged([
        { warnings: mixedCurveWarnings(dataset, rows, 'strain') },
        linear ?? linearFindings(dataset, rows, variants.linear_limit),
        crossingFindings(dataset, rows, {
          x: 'strain',
          label: 'flow point',
          names: { strain_flow: 'strain', stress_flow: 'stress' },
          among: (found) => found.filter(({ rises }) => !rises),
        }),
      ]);
    });
    // Where too few rows have both moduli, G′ alone may still give the linear range.
    if (linear && !found.notes?.includes(STORAGE_NOTE)) return merged([found, linear]);
    return merged([found, storageAlone(dataset, variants.linear_limit)]);
  },
};

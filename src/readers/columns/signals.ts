import type { Warning } from '../../base/errors.js';
import { formatNumber, listOf } from '../../base/text.js';
import { type Columns, filterColumns } from '../../data/dataset.js';
import { extent } from '../../math/arrays.js';
import { holdsData } from '../layout/samples.js';
import type { Table } from '../layout/table.js';
import type { ReadOptions } from '../options.js';
import { findContradiction } from '../review/columns-agree.js';
import { isOscillatory } from '../tests/classify.js';
import { gapsIn, STEADY_GAP } from '../vendors/constants.js';
import { fromBar } from './axial.js';
import type { Bar } from './bar.js';
import { parseGeometry, type ToolConstants } from './geometry.js';
import type { Supplied } from './supplied.js';

/** Stress, strain and rate for a table that has only raw signals, or only the response to a step. */

/** The standard oilfield viscometer (rotor R1, bob B1, spring F1): 1.7023 1/s for each rpm, and 0.511 Pa a degree. */
const OILFIELD = { strainPerAngle: (1.7023 * 30) / Math.PI, stressPerDegree: 0.511 };

const has = (c: Columns, name: string): boolean => name in c && holdsData(c[name]);

const unused = (flag: string, why: string): Warning => ({
  code: 'option_unused',
  message: `${flag} was not used, since ${why}.`,
});

/** The file's own values come first, and so do those that follow from its viscosity. */
function isWanted(c: Columns, name: string): boolean {
  if (has(c, name)) return false;
  if (name === 'stress') return !(has(c, 'viscosity') && has(c, 'shear_rate'));
  return name === 'strain' || !(has(c, 'viscosity') && has(c, 'stress'));
}

type Scaling = [name: string, signal: string, factor: number | undefined];

function scaled(c: Columns, scalings: readonly Scaling[], from: string): Supplied {
  const supplied: Supplied = { columns: {}, origins: {}, warnings: [] };
  for (const [name, signal, factor] of scalings) {
    if (!factor || !has(c, signal) || !isWanted(c, name)) continue;
    supplied.columns[name] = c[signal].map((value) => value * factor);
    supplied.origins[name] = { derived: `${signal} and ${from}`, signal };
  }
  return supplied;
}

const isEmpty = ({ columns }: Supplied): boolean => Object.keys(columns).length === 0;

function fromDial(c: Columns): Supplied {
  const { stressPerDegree, strainPerAngle } = OILFIELD;
  const from = 'the R1-B1-F1 viscometer';
  const scalings: Scaling[] = [
    ['stress', 'dial', stressPerDegree],
    ['shear_rate', 'speed', strainPerAngle],
  ];
  const supplied = scaled(c, scalings, from);
  if (isEmpty(supplied)) return supplied;
  const message =
    'dial readings were taken as those of a standard oilfield viscometer (R1, B1, F1): 0.511 Pa a degree, and 1.7023 1/s for each rpm. For another rotor, bob or spring, add columns of stress and shear rate.';
  const geometry = { from, stress_per_degree: stressPerDegree, strain_per_angle: strainPerAngle };
  return { ...supplied, geometry, warnings: [{ code: 'geometry_assumed', message }] };
}

/** The stress goes first: a raw torque also turns the motor and the tool, which the file's moduli allow for. */
function withoutContradicted(supplied: Supplied, own: Columns): Supplied {
  const name = Object.keys(supplied.columns).find((one) => findContradiction(one, own, supplied.columns));
  if (!name) return supplied;
  const { [name]: _, ...columns } = supplied.columns;
  const { [name]: origin, ...origins } = supplied.origins;
  const message = `the ${name} from ${origin.derived} was left out, since the file contradicts it: ${findContradiction(name, own, supplied.columns)}. The torque may include inertia. If not, check the geometry, on which any other derived column rests too.`;
  const warnings: Warning[] = [...supplied.warnings, { code: 'columns_disagree', message }];
  return withoutContradicted({ ...supplied, columns, origins, warnings }, own);
}

/** The flag's gap stands, since a gap column can be off by its zero. But the two must not differ unnoticed. */
function gapWarnings({ columns }: Supplied, table: Table, { tool, gap }: ToolConstants): Warning[] {
  const derived = Object.keys(columns).filter((name) => name !== 'stress');
  const gaps = gapsIn(table);
  if (tool?.shape !== 'plate' || !gap || table.gap || !gaps || derived.length === 0) return [];
  const [least, most] = extent(gaps);
  if (Math.max(gap - least, most - gap) <= STEADY_GAP * gap) return [];
  const [given, low, high] = [gap, least, most].map((size) => formatNumber(1000 * size, 3));
  const isSteady = most - least <= STEADY_GAP * most;
  const way = isSteady
    ? `reads ${high} mm. If the column is right, write gap=${high}mm.`
    : `moves between ${low} and ${high} mm. Rows at another gap are off in proportion: leave them out.`;
  const message = `the ${listOf(derived)} came from the gap in --geometry, ${given} mm, but the file's own gap ${way}`;
  return [{ code: 'columns_disagree', message }];
}

function fromGeometry(c: Columns, table: Table, { geometry }: ReadOptions): Supplied {
  const from = geometry ?? 'the file’s geometry';
  const constants: ToolConstants = geometry === undefined ? (table.geometry ?? {}) : parseGeometry(geometry);
  const { stressPerTorque, radius } = constants;
  const strainPerAngle = table.gap && radius ? radius / table.gap : constants.strainPerAngle;
  const scalings: Scaling[] = [
    ['stress', 'torque', stressPerTorque],
    ['strain', 'angle', strainPerAngle],
    ['shear_rate', 'speed', strainPerAngle],
  ];
  const supplied = scaled(c, scalings, from);
  if (isEmpty(supplied)) return supplied;
  return {
    ...supplied,
    geometry: { from, stress_per_torque: stressPerTorque, strain_per_angle: strainPerAngle },
    warnings: gapWarnings(supplied, table, constants),
  };
}

/** Undefined where neither the flag nor the file's header speaks of a bar. */
function fromAxial(c: Columns, table: Table, { geometry }: ReadOptions): Supplied | undefined {
  const stated = geometry === undefined ? undefined : parseGeometry(geometry).bar;
  if (!stated && !(table.bar && geometry === undefined)) return undefined;
  const data = filterColumns(c, (name) => has(c, name));
  if (!stated) {
    const hasOwn = data.stress || data.strain || data.modulus || data.compliance;
    return hasOwn ? undefined : fromBar(data, table, table.bar as Bar, 'the file’s geometry');
  }
  const bar = {
    area: stated.area,
    length: stated.length ?? table.bar?.length,
    loading: stated.loading ?? table.bar?.loading,
  };
  const supplied = fromBar(data, table, bar, geometry as string);
  const why =
    data.stress && data.strain
      ? 'the file has a stress and a strain of its own'
      : 'there is no force with a displacement, or with a gap that moves';
  return isEmpty(supplied) ? { ...supplied, warnings: [unused('--geometry bar', why)] } : supplied;
}

/** `c` has the table's columns whose units are sound. */
export function supplyColumns(c: Columns, table: Table, options: ReadOptions): Supplied {
  const hasSignal = c.dial || c.torque || c.angle || c.speed;
  const axial = fromAxial(c, table, options);
  if (!hasSignal && !options.step) return axial ?? { columns: {}, origins: {}, warnings: [] };
  const byDial = has(c, 'dial') && !has(c, 'torque');
  const supplied = axial ?? (byDial ? fromDial(c) : withoutContradicted(fromGeometry(c, table, options), c));
  const all = { ...c, ...supplied.columns };
  for (const [name, size] of Object.entries(options.step ?? {})) {
    const response = name === 'strain' ? 'stress' : 'strain';
    if (has(all, name)) supplied.warnings.push(unused('--step', `the file has a ${name} of its own`));
    else if (!has(all, 'time') || !has(all, response) || isOscillatory(all))
      supplied.warnings.push(unused('--step', `the data are not a ${response} against time`));
    else {
      supplied.columns[name] = new Float64Array(table.rows).fill(size);
      supplied.origins[name] = { derived: '--step' };
    }
  }
  return supplied;
}

import type { Tool } from '../../data/tool.js';
import { conversionOf, LENGTHS } from '../../data/units.js';
import { extent } from '../../math/arrays.js';
import { median } from '../../math/statistics/summaries.js';
import { unitSplits } from '../columns/headings.js';
import { formOf, numberOf } from '../grid/cells.js';
import { labelled, type Table } from '../layout/table.js';

/** The constants of the instrument and its geometry, as a file's header states them. */
export type HeaderConstants = Pick<Table, 'geometry' | 'bar' | 'statedTool' | 'inertia' | 'minimumTorque'>;

/** The factor that brings a unit to SI, if it is known. */
type Scale = (unit: string) => number | undefined;

/** A gap that moves by more than this share within a step has no single strain constant. */
export const STEADY_GAP = 0.02;

function scaleOf(dimension: 'torque' | 'angle', unit = ''): number | undefined {
  const conversion = conversionOf(dimension, unit);
  return typeof conversion === 'object' ? conversion.factor : undefined;
}

const length: Scale = (unit) => LENGTHS.get(unit.normalize('NFKC'));
const torque: Scale = (unit) => scaleOf('torque', unit);
const angle: Scale = (unit) => scaleOf('angle', unit);
const inertia: Scale = (unit) => scaleOf('torque', /^(.+?)[.· ]?s\^?[2²]$/.exec(unit)?.[1]);
const perRadian: Scale = (unit) => (['', '1/rad'].includes(unit) ? 1 : undefined);

const perTorque: Scale = (unit) => {
  if (/^1\/m\^?[3³]$/.test(unit)) return 1;
  const factor = scaleOf('torque', /^Pa\/(.+)$/.exec(unit)?.[1]);
  return factor && 1 / factor;
};

/** A positive number and its unit, in SI. Zero is what a program writes for a constant that it does not have. */
function measure(text: string | undefined, scale: Scale): number | undefined {
  const [, digits = '', unit = ''] = /^([\d.,]+(?:e[-+]?\d+)?)\s*(.*)$/i.exec(text?.trim() ?? '') ?? [];
  const value = numberOf(digits, formOf(digits)) * (scale(unit) ?? Number.NaN);
  return value > 0 ? value : undefined;
}

/** The readings of the table's column of gaps, in metres. */
export function gapsIn({ columns }: Table): Float64Array | undefined {
  for (const { heading, unit, values } of columns) {
    const split = unit ? { name: heading, unit } : unitSplits(heading)[0];
    const scale =
      split && /^(gap|Spalt|entrefer|ギャップ)$/i.test(split.name) && length(split.unit.replace(/[[\]()]/g, ''));
    if (!scale) continue;
    const gaps = Float64Array.from(values.filter((value) => value > 0)).map((gap) => gap * scale);
    if (gaps.length > 0) return gaps;
  }
  return undefined;
}

/**
 * The gap between plates, in metres. A header has the gap of one moment, so the table's own column comes first.
 * Undefined if the gap moves.
 */
export function gapOf(table: Table, stated: string | undefined): number | undefined {
  const gaps = gapsIn(table);
  if (!gaps) return measure(stated, length);
  const [least, most] = extent(gaps);
  return most - least <= STEADY_GAP * most ? median(gaps) : undefined;
}

/** A DMA's clamp, unless it shears. Its constants hold for bending too, where no area or length would. */
function clampOf(text: (label: RegExp) => string | undefined, shape: string): Table['bar'] {
  const perForce = measure(text(/^stress constant$/i), (unit) => (/^(Pa\/N|1\/m\^?[2²])$/.test(unit) ? 1 : undefined));
  const perLength = measure(text(/^strain constant$/i), (unit) => (unit === '1/m' ? 1 : undefined));
  if (!perForce || !perLength || /shear/i.test(shape)) return undefined;
  return { area: 1 / perForce, length: 1 / perLength, loading: /compression/i.test(shape) ? 'compression' : 'tension' };
}

/** What a header of TA Instruments says, in rows of a label and its value. */
export function headerConstants(header: readonly string[][], table: Table): HeaderConstants {
  const text = (label: RegExp): string | undefined => labelled(header, label)?.join(' ');
  const shape = `${text(/^geometry type$/i)} ${text(/^geometry name$/i)}`;
  const isCone = /\bcone\b/i.test(shape);
  const isPlate = !isCone && /\bplates?\b/i.test(shape);
  const diameter = measure(text(/^(plate |cone )?diameter$/i), length);
  const radius = diameter && diameter / 2;

  let stressPerTorque = measure(text(/^(stress constant|shear stress factor)$/i), perTorque);
  let strainPerAngle = measure(text(/^(strain constant|shear rate factor)$/i), perRadian);
  let tool: Tool | undefined = isCone ? { shape: 'cone' } : undefined;
  if (isCone && radius) {
    const slope = measure(text(/^(cone )?angle$/i), angle);
    stressPerTorque ??= 3 / (2 * Math.PI * radius ** 3);
    strainPerAngle ??= slope && 1 / slope;
  }
  if (isPlate && radius) {
    const gap = gapOf(table, text(/^gap$/i));
    stressPerTorque ??= 2 / (Math.PI * radius ** 3);
    tool = { shape: 'plate', gap };
    if (gap) strainPerAngle = radius / gap;
    else if (text(/^gap$/i)) strainPerAngle = undefined;
  }

  // Either part alone would be too little, and would pass for the whole.
  const instrument = measure(text(/^instrument inertia$/i), inertia);
  const ofTool = measure(text(/^geometry inertia$/i), inertia);
  const minimumTorque = measure(text(/^minimum torque$/i), torque);
  const bar = clampOf(text, shape);
  return {
    ...(bar && { bar }),
    ...((stressPerTorque || strainPerAngle) && { geometry: { stressPerTorque, strainPerAngle } }),
    ...(instrument && ofTool && { inertia: instrument + ofTool }),
    ...(tool && { statedTool: { tool, radius } }),
    ...(minimumTorque && { minimumTorque }),
  };
}

import { RheoError, type Warning } from '../../../base/errors.js';
import { formatNumber } from '../../../base/text.js';
import type { Dataset } from '../../../data/dataset.js';
import { contactLaw, type Tip } from '../../../data/tip.js';
import { extent } from '../../../math/arrays.js';
import { median } from '../../../math/statistics/summaries.js';

/** What a force curve shows before any model is fitted: where it touches, and whether the theory covers it. */

/** A signal that turns back by less than this share of its range only wavers. */
const WAVER = 0.05;
/** A force stands out from this many times its noise. */
const CLEAR = 8;
/** The median second difference of white noise, in standard deviations. */
const MEDIAN_BEND = 1.65;
/** The share of the approach, at its start, that gives a first baseline. */
const FAR = 0.1;
/** The share of the peak force from which the contact is extrapolated. */
const FOOT = 0.2;
/** Hertz's paraboloid overstates a sphere's force by about depth/(10·radius), which is 3% here. */
const DEEPEST_OVER_RADIUS = 0.3;
/** A pull beyond this share of the peak force is adhesion. */
const STICKY = 0.02;
/** Ting's time is found to within a row, so no row may hold more than this share of the depth. */
const COARSEST = 0.25;

export interface Touch {
  contact: number;
  baseline: number;
  /** The greatest depth, and the greatest force over the baseline. */
  depth: number;
  peak: number;
  noise: number;
}

/** The last row at the greatest value. */
export const deepestRow = (values: Float64Array): number => values.lastIndexOf(extent(values)[1]);

/** Without a `given` contact it is estimated. A baseline needs rows before the contact. */
export function touchOf({ columns }: Dataset, tip: Tip, given: number | undefined, hasBaseline: boolean): Touch {
  const { strain: travel, stress: force } = columns;
  const deepest = deepestRow(travel);
  const approach = force.subarray(0, deepest + 1);
  const known = approach.filter(Number.isFinite);
  const baseline = hasBaseline ? median(known.slice(0, Math.ceil(FAR * known.length))) : 0;
  const peak = extent(known)[1] - baseline;
  const bends = known.slice(2).map((value, i) => Math.abs(value - 2 * known[i + 1] + known[i]));
  const noise = bends.length > 2 ? median(bends) / MEDIAN_BEND : 0;
  const top = approach.indexOf(extent(known)[1]);
  const foot = approach.findLastIndex((value, row) => row < top && value - baseline < FOOT * peak);
  const share = (Math.max(0, force[foot] - baseline) / peak) ** (1 / contactLaw(tip).power);
  const contact = given ?? (foot < 0 ? 0 : (travel[foot] - share * travel[top]) / (1 - share));
  const depth = travel[deepest] - contact;
  if (peak > CLEAR * noise && depth > 0) return { contact, baseline, depth, peak, noise };
  const cause =
    peak > CLEAR * noise ? 'the displacement never passes the contact' : 'the force does not rise above its noise';
  throw new RheoError(
    'bad_data',
    `the tip never touches the sample: ${cause}. Check --contact, and that force and displacement both grow as the tip goes in.`,
  );
}

/** The first row at which the signal has turned against `sign`, walking from `from` to `to`. */
function turningRow(values: Float64Array, from: number, to: number, sign: number, slack: number): number | undefined {
  let farthest = -Infinity;
  for (let row = from; row <= to; row++) {
    farthest = Math.max(farthest, sign * values[row]);
    if (sign * values[row] < farthest - slack) return row;
  }
  return undefined;
}

/** The theory covers one way in and, where the displacement is imposed, one way out. */
export function checkStroke({ columns, metadata }: Dataset, { contact, depth, peak }: Touch): void {
  const last = columns.time.length - 1;
  const refuse = (cause: string): never => {
    throw new RheoError('bad_data', cause);
  };
  if (metadata.control === 'stress') {
    const row = turningRow(columns.stress, 0, last, 1, 2 * WAVER * peak);
    if (row !== undefined)
      refuse(
        `the force falls at row ${row + 1}, and unloading needs the displacement as imposed. Add --control strain.`,
      );
    return;
  }
  const pressed = columns.strain.map((value) => Math.max(0, value - contact));
  const deepest = deepestRow(pressed);
  const row =
    turningRow(pressed, 0, deepest, 1, WAVER * depth) ?? turningRow(pressed, deepest, last, -1, WAVER * depth);
  if (row !== undefined)
    refuse(
      `the tip goes in more than once (see row ${row + 1}), and the theory covers one stroke. Delete the later rows.`,
    );
  const isCoarse = pressed.some(
    (value, i) => i <= deepest + 1 && Math.abs(value - (pressed[i - 1] ?? 0)) > COARSEST * depth,
  );
  if (isCoarse && pressed[last] < (1 - WAVER) * depth)
    refuse('the tip moves too far in one row for its retraction to be followed. Delete the rows of the retraction.');
}

export function strokeWarnings({ columns }: Dataset, tip: Tip, { baseline, depth, peak, noise }: Touch): Warning[] {
  const warnings: Warning[] = [];
  if (tip.shape === 'sphere' && depth > DEEPEST_OVER_RADIUS * tip.size)
    warnings.push({
      code: 'deep_indentation',
      message: `the depth reaches about ${formatNumber(depth / tip.size, 2)} times the sphere's radius, and Hertz's theory holds to ${DEEPEST_OVER_RADIUS}. The moduli are apparent ones. Press less deeply, or use a larger tip.`,
    });
  const pull = baseline - extent(columns.stress)[0];
  if (pull > Math.max(STICKY * peak, CLEAR * noise))
    warnings.push({
      code: 'adhesion',
      message: `the force falls below its baseline by ${formatNumber((100 * pull) / peak, 2)}% of its peak. The theory has no adhesion, and takes it for viscous loss. Fit the approach alone with --range, or, if the baseline is off, add --contact fit.`,
    });
  return warnings;
}

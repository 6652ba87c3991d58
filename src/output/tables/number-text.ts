import { type Interval, NO_INTERVAL, type SavedFit, type Status } from '../../analysis/record/fields.js';
import { modelOf } from '../../analysis/record/restore.js';
import { attempt, isRheoError } from '../../base/errors.js';
import { formatNumber } from '../../base/text.js';
import { clamp } from '../../math/arrays.js';

/** The numbers of a fit, as every table lists and rounds them. */

export interface ShownValue extends Interval {
  name: string;
  value: number;
  unit: string;
  status: Status | '';
  /** Set for a derived value. */
  description?: string;
}

/** A file written by hand has no units, but its model does. */
function unitsOf(fit: SavedFit): Record<string, string> {
  if (fit.units) return fit.units;
  const model = attempt(() => modelOf(fit));
  return isRheoError(model) ? {} : Object.fromEntries(model.parameters.map(({ name, unit }) => [name, unit]));
}

export function entriesOf(fit: SavedFit): ShownValue[] {
  const own = <T>(record: Record<string, T> | undefined, name: string): T | undefined =>
    record && Object.hasOwn(record, name) ? record[name] : undefined;
  const units = unitsOf(fit);
  return [
    ...Object.entries(fit.parameters).map(
      ([name, value]): ShownValue => ({
        name,
        value,
        unit: own(units, name) ?? '',
        status: own(fit.status, name) ?? '',
        ...NO_INTERVAL,
        ...own(fit.uncertainty, name),
      }),
    ),
    ...Object.entries(fit.derived ?? {}).map(([name, derived]) => ({ name, ...derived })),
  ];
}

/** Enough digits to show two of the standard error. */
function digitsOf({ value, stderr }: ShownValue): number {
  if (!stderr || value === 0) return 5;
  return clamp(2 + Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(stderr)), 3, 7);
}

/** A value that the data do not determine is never shown as a plain number. */
export function valueText(entry: ShownValue): string {
  return entry.status === 'undetermined'
    ? `(~${formatNumber(entry.value, 1)})`
    : formatNumber(entry.value, digitsOf(entry));
}

const STATUS_TEXT = { fixed: 'fixed', at_bound: 'at a bound', undetermined: 'undetermined', fitted: '', '': '' };

export function errorText({ status, stderr }: ShownValue): string {
  return STATUS_TEXT[status] || (stderr === null ? '' : formatNumber(stderr, 2));
}

/** To show the smaller end of an interval, the larger gets no more than this many digits beyond its own. */
const MOST_ADDED_DIGITS = 2;

const exponentOf = (value: number): number => Number(value.toExponential().split('e')[1]);

/** Both ends with the same decimals: the larger has `digits` digits, or more if the smaller would have under two. */
export function boundsText(low: number, high: number, digits = 4): string {
  const ends = [low, high];
  const apart = ends.map((end) => formatNumber(end, digits));
  const exponents = apart
    .map(Number)
    .filter((end) => end !== 0 && Number.isFinite(end))
    .map(exponentOf);
  if (exponents.length < 2) return apart.join(' to ');
  const usual = Math.max(...exponents) - digits + 1;
  const last = Math.min(usual, Math.min(...exponents) - 1);
  if (usual - last > MOST_ADDED_DIGITS) return apart.join(' to ');
  const needsExponents = apart.every((end) => end.includes('e')) || apart.some((end) => end.includes('e-'));
  const text = needsExponents
    ? (end: number) => end.toExponential(digits - 1).replace('e+', 'e')
    : (end: number) => (last > 0 ? String(Math.round(end / 10 ** last) * 10 ** last) : end.toFixed(-last));
  return ends.map(text).join(' to ');
}

export function intervalText(entry: ShownValue): string {
  const { low, high, status } = entry;
  const digits = status === 'undetermined' ? 2 : digitsOf(entry);
  if (low === null) return high === null ? '' : `below ${formatNumber(high, digits)}`;
  if (high === null) return `above ${formatNumber(low, digits)}`;
  // Limits that only give an order of magnitude have no decimals to match.
  if (status === 'undetermined') return `${formatNumber(low, digits)} to ${formatNumber(high, digits)}`;
  return boundsText(low, high, digits);
}

/** An R² within this of 1 differs from it by round-off alone. */
const EXACT_R2 = 1e-9;

/** Never rounded up to 1, unless the fit is exact. */
export function r2Text(r2: number | null | undefined): string {
  if (r2 === null || r2 === undefined) return '-';
  if (r2 > 1 - EXACT_R2) return '1.0000';
  if (r2 > 0.9999) return (Math.floor(r2 * 1e6) / 1e6).toFixed(6);
  // Decimals say nothing of a fit that is this far off.
  return r2 < -9 ? formatNumber(r2, 2) : r2.toFixed(4);
}

export function percentText(value: number | null | undefined): string {
  if (value === null || value === undefined) return '-';
  if (value < 0.001) return '<0.001%';
  const digits = value < 1 || value > 1e5 ? 2 : 3;
  return `${formatNumber(value, digits)}%`;
}

/** A level of confidence, given as a share. */
export function levelText(level: number): string {
  return `${formatNumber(100 * level)}%`;
}

/** A criterion, such as `aicc`, as it is printed. */
export function criterionText(by: string): string {
  return by === 'aicc' ? 'AICc' : by.toUpperCase();
}

export function scoreText(value: number | null | undefined): string {
  return value === null || value === undefined ? '-' : value.toFixed(Math.abs(value) < 1e4 ? 1 : 0);
}

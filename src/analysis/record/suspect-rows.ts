import { attempt, isRheoError, type Warning } from '../../base/errors.js';
import { once } from '../../base/lazy.js';
import { formatNumber } from '../../base/text.js';
import { type Dataset, labelOf } from '../../data/dataset.js';
import { KINDS } from '../../data/kinds.js';
import { soundStretch } from '../../experiments/trust/stretch.js';
import { keepStretch, keptRange, listCuts, rangeOfCuts } from '../../experiments/trust/trim.js';
import type { FitRecord } from './fields.js';
import { modelOf } from './restore.js';

/** Without `--trim` every row is fitted. This says so where the rows that it would drop change the answer. */

/** A value has moved if it changes by more than this share, and leaves the interval that the sound rows give it. */
const LEAST_MOVE = 0.05;
/** Where there are no parameters to compare, as in a series, the error must fall by this factor, and by this many percent. */
const ERROR_FACTOR = 2;
const LEAST_ERROR_DROP = 2;
const MOST_NAMED = 3;

/** In percent. A suspect row misses by 6% or more, and a fit as close as this leaves no room for many. */
const CLOSE_RMS = 2;

/** A linear model is itself a sum of modes with positive weights. A formula or a weight could hide anything. */
function meetsEveryRow({ metrics, metadata: { residual, options, model_definition } }: FitRecord): boolean {
  const isPlain = residual === 'log' && options.weight === undefined && model_definition?.formula === undefined;
  return isPlain && 100 * metrics.rmse < CLOSE_RMS;
}

const isSeries = (record: FitRecord): boolean => modelOf(record).series !== undefined;

function movedValues(whole: FitRecord, sound: FitRecord): string[] {
  const parameters = isSeries(sound) ? [] : Object.entries(sound.parameters);
  const own = parameters.map(([name, value]) => ({
    name,
    value,
    old: whole.parameters[name],
    status: sound.status[name],
    ...sound.uncertainty[name],
  }));
  const derived = Object.entries(sound.derived).map(([name, one]) => ({
    name,
    old: whole.derived[name]?.value,
    ...one,
  }));
  return (own.length > 0 ? own : derived)
    .filter(({ value, old, status, low, high }) => {
      const isOutside = old < (low ?? value) || old > (high ?? value);
      return status === 'fitted' && isOutside && Math.abs(old - value) > LEAST_MOVE * Math.abs(value);
    })
    .map(({ name, value, old }) => `${name} is ${formatNumber(value, 3)}, not ${formatNumber(old, 3)}`);
}

/** What the fit to the sound rows says otherwise; nothing if it agrees. */
function changesOf(whole: FitRecord, sound: FitRecord): string[] {
  const [before, after] = [whole, sound].map(({ metrics }) => metrics.mape ?? 0);
  const error = `the mean error is ${formatNumber(after, 2)}%, not ${formatNumber(before, 2)}%`;
  const fitsBetter = before > ERROR_FACTOR * after && before - after > LEAST_ERROR_DROP;
  const [old, chosen] = [whole, sound].map(({ comparison, model_type }) => comparison?.recommended ?? model_type);
  const moved = whole.model_type === sound.model_type ? movedValues(whole, sound).slice(0, MOST_NAMED) : [];
  const changes = old === chosen ? moved : [`the model to report is ${chosen}, not ${old}`];
  // Where the sound rows leave parameters open, no interval can show that they moved.
  const errorDecides =
    isSeries(sound) || whole.model_type !== sound.model_type || Object.values(sound.status).includes('undetermined');
  return fitsBetter && (changes.length > 0 || errorDecides) ? [...changes, error] : changes;
}

/** Each change has a comma of its own, so the last needs one before its "and". */
function joined(changes: readonly string[]): string {
  const last = changes.length - 1;
  return changes.map((change, i) => (i > 0 && i === last ? `and ${change}` : change)).join(last > 1 ? '; ' : ', ');
}

function describe(trimmed: readonly Dataset[], isJoint: boolean): { rows: string; way: string } {
  const [{ kind, metadata }] = trimmed;
  const cuts = metadata.trimmed ?? [];
  const rows = listCuts(cuts, KINDS[kind].x);
  if (isJoint) {
    const others = trimmed.length > 1 ? ` (and rows of ${trimmed.length - 1} more datasets)` : '';
    return { rows: `in ${labelOf(trimmed[0])}, ${rows}${others}`, way: 'Add --trim.' };
  }
  const range = rangeOfCuts(cuts, keptRange(trimmed[0]));
  const [low, high] = range.split(':');
  const crop = [low && `min=${low}`, high && `max=${high}`].filter(Boolean).join(',');
  // Both flags act on the file's rows, before any transform.
  return {
    rows,
    way: metadata.transforms ? `Add --trim, or end with -t crop:${crop}.` : `Add --trim, or --range ${range}.`,
  };
}

/** Each search is made once, however many records are judged by it. */
function soundDatasets(datasets: readonly Dataset[]): (record: FitRecord) => Dataset[] {
  const [unsearched, searched] = (['never', 'if_odd'] as const).map((search) =>
    once(() => datasets.map((one) => (one.metadata.trimmed ? one : keepStretch(one, soundStretch(one, search))))),
  );
  return (record) => (meetsEveryRow(record) ? unsearched() : searched());
}

/** Repeats on other datasets the work that gave a record. It is called only where some rows are suspect. */
type Refit = (datasets: Dataset[]) => FitRecord;

/** `all` are the `datasets` without their suspect rows. */
function suspectRowWarnings(record: FitRecord, datasets: readonly Dataset[], all: Dataset[], refit: Refit): Warning[] {
  const trimmed = all.filter((one, d) => one !== datasets[d]);
  const sound = trimmed.length > 0 ? attempt(() => refit(all)) : undefined;
  const changes = sound && !isRheoError(sound) ? changesOf(record, sound) : [];
  if (changes.length === 0) return [];
  const { rows, way } = describe(trimmed, datasets.length > 1);
  return [
    {
      code: 'suspect_rows',
      message: `some fitted rows may not show the material: ${rows}. Without them, ${joined(changes)}. ${way}`,
    },
  ];
}

/** Gives the warning, if any, for each of several fits to these datasets. */
export function suspectRowsIn(datasets: readonly Dataset[]): (record: FitRecord, refit: Refit) => Warning[] {
  const soundFor = soundDatasets(datasets);
  return (record, refit) => suspectRowWarnings(record, datasets, soundFor(record), refit);
}

/** The first record speaks for a ranking, so it alone gets the warning. */
export function withSuspectRows(records: FitRecord[], datasets: readonly Dataset[], refit: Refit): FitRecord[] {
  const [first] = records;
  const warnings = suspectRowsIn(datasets)(first, refit);
  return warnings.length === 0 ? records : records.with(0, { ...first, warnings: [...first.warnings, ...warnings] });
}

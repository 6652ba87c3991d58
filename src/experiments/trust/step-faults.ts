import type { Warning } from '../../base/errors.js';
import { once } from '../../base/lazy.js';
import { formatNumber } from '../../base/text.js';
import type { Dataset } from '../../data/dataset.js';
import { KINDS } from '../../data/kinds.js';
import { extent, pick, sortedOrder } from '../../math/arrays.js';
import { scatterOf } from '../../math/polynomial.js';
import { despiked } from '../../math/signal/smoothing.js';
import { median } from '../../math/statistics/summaries.js';

/** Signs that a creep or relaxation test did not begin with the ideal step that its models assume. */

export interface StepFault {
  /** What the data show, as a clause. */
  sign: string;
  /** Rows before this time, in s, are affected. */
  until: number;
  /** The time, in s, before which `--trim` keeps no row. After ringing it looks for itself where the swings end. */
  seen?: number;
  /** It shows in the response, and not in the imposed signal. */
  rang?: boolean;
}

/** A controller holds its target to within this share. */
const HELD = 0.02;
/** So many rows in a run must be on target, or an overshoot that passes through it would count. */
const SETTLED_ROWS = 5;
/** The customary wait: ten rise times after its start, a ramp is like a step to a few percent. */
const RISE_TIMES = 10;
/** That wait is given up where it would leave less than this factor in time. */
const LEAST_SPAN_LEFT = 3;
/** Ringing dies away exponentially, so it is gone by twice the time at which it was last seen. */
const RINGING_TIMES = 2;
/** A move the wrong way counts from this share, and from this many times the noise. */
const LEAST_REVERSAL = 0.05;
const NOISE_MARGIN = 6;
/** A row is compared with those back to this factor in time, so that an old overshoot stops counting. */
const LOOK_BACK = 1.5;
/** The faults lie at the start, so a very long record is not searched to its end. */
const MOST_ROWS = 20_000;

interface Trace {
  time: Float64Array;
  values: Float64Array;
}

/** A column's rows after t = 0, in order of time. */
function traceOf({ columns }: Dataset, name: string): Trace | undefined {
  const values = columns[name];
  if (!values) return undefined;
  const rows = sortedOrder(columns.time)
    .filter((i) => columns.time[i] > 0 && !Number.isNaN(values[i]))
    .slice(0, MOST_ROWS);
  return rows.length < SETTLED_ROWS ? undefined : { time: pick(columns.time, rows), values: pick(values, rows) };
}

/** The time at which the imposed signal has reached its level, unless it was there from the first row. */
function settlingTime({ time, values }: Trace): number | undefined {
  const late = values.subarray(values.length >> 1);
  const level = median(late);
  const wobble = median(late.map((value) => Math.abs(value - level)));
  const tolerance = Math.max(HELD * Math.abs(level), NOISE_MARGIN * wobble);
  const onTarget = (value: number): boolean => Math.abs(value - level) <= tolerance;
  const settled = values.findIndex((_, i) => values.subarray(i, i + SETTLED_ROWS).every(onTarget));
  return settled > 0 ? time[settled] : undefined;
}

/** The share by which row `i` has moved back, against `direction`, from rows shortly before it. */
function reversalAt({ time, values }: Trace, i: number, direction: 1 | -1, peak: number): number {
  let most = 0;
  for (let back = 1; back <= i && (back === 1 || time[i - back] > time[i] / LOOK_BACK); back *= 2) {
    const before = values[i - back];
    // The tail of a decay is mostly noise, so a rise is judged against the peak.
    const size = direction > 0 ? before : peak;
    if (size > 0) most = Math.max(most, (direction * (before - values[i])) / size);
  }
  return most;
}

/** The last time, in the first half of the test, at which the response is still going the wrong way. */
function lastReversal({ time, values }: Trace, direction: 1 | -1): number | undefined {
  // One stray row is no sign of anything. A running median leaves the ends alone, so they take their neighbours' values.
  const smooth = { time, values: despiked(values) };
  smooth.values[0] = values[1];
  smooth.values[values.length - 1] = values[values.length - 2];
  const peak = extent(smooth.values)[1];
  const half = time[time.length - 1] / 2;
  const back = time.map((at, i) => (at < half ? reversalAt(smooth, i, direction, peak) : 0));
  if (!back.some((share) => share > LEAST_REVERSAL)) return undefined;
  const noise = scatterOf(time.map(Math.log), values.map(Math.log));
  const row = back.findLastIndex((share) => share > Math.max(LEAST_REVERSAL, NOISE_MARGIN * noise));
  return row < 0 ? undefined : time[row];
}

function findFault(dataset: Dataset): StepFault | undefined {
  const { stepped: imposed, y, yIsCompliance } = KINDS[dataset.kind];
  if (!imposed) return undefined;
  const input = traceOf(dataset, imposed);
  const settled = input && settlingTime(input);
  if (settled !== undefined) {
    const sign = `the ${imposed} rises to its level only at t = ${formatNumber(settled)} s`;
    const until = RISE_TIMES * settled;
    const canWait = LEAST_SPAN_LEFT * until <= extent(dataset.columns.time)[1];
    return { sign, until, seen: canWait ? until : settled };
  }
  const output = traceOf(dataset, y[0]);
  const reversal = output && lastReversal(output, yIsCompliance ? 1 : -1);
  if (reversal === undefined) return undefined;
  const when = `as late as t = ${formatNumber(reversal)} s`;
  if (yIsCompliance) {
    const sign = `the compliance swings back ${when}, as when the instrument's inertia makes the sample ring`;
    return { sign, until: RINGING_TIMES * reversal, seen: reversal, rang: true };
  }
  return {
    sign: `the modulus rises ${when}, as under a slow or ringing strain`,
    until: RISE_TIMES * reversal,
    seen: reversal,
    rang: true,
  };
}

const searches = new WeakMap<Dataset, () => StepFault | undefined>();

/** A copy that is searched only once. It serves one fit, since a caller may change its own columns before the next. */
export function rememberingStepFault(dataset: Dataset): Dataset {
  if (!KINDS[dataset.kind].stepped) return dataset;
  const copy = { ...dataset };
  const search = once(() => findFault(dataset));
  searches.set(copy, search);
  return copy;
}

export function stepFaultOf(dataset: Dataset): StepFault | undefined {
  const search = searches.get(dataset) ?? (() => findFault(dataset));
  return (dataset.metadata.step_fault as StepFault | undefined) ?? search();
}

/** Notes the fault in the metadata. A crop calls this first, since it may cut away the rows that show it. */
export function withStepFault(dataset: Dataset): Dataset {
  const fault = stepFaultOf(dataset);
  return fault ? { ...dataset, metadata: { ...dataset.metadata, step_fault: fault } } : dataset;
}

/** Warns if any of the fitted `times` lies before the step has settled. */
export function stepWarnings(dataset: Dataset, times: Float64Array): Warning[] {
  const fault = stepFaultOf(dataset);
  const affected = fault ? times.filter((time) => time < fault.until).length : 0;
  if (!fault || affected === 0) return [];
  // The rows that trimming kept after ringing have been tested, which a rule of thumb cannot overrule.
  if (dataset.metadata.trimmed?.length && fault.rang) return [];
  const until = formatNumber(fault.until);
  const way =
    affected < times.length
      ? `Leave them out with --trim, or --range ${until}:`
      : 'Measure for longer, or with a faster step.';
  const hasSignals = 'strain' in dataset.columns && 'stress' in dataset.columns;
  const level = hasSignals ? '' : ' (it needs the strain and the stress)';
  const inertia = KINDS[dataset.kind].yIsCompliance ? ', and --inertia fit for ringing' : '';
  const whole = `To fit the loading as it was, add --kind history${level}${inertia}.`;
  const message = `${fault.sign}, but the model assumes an ideal step. That biases the rows before t = ${until} s (${affected} of the ${times.length} fitted), by more than the intervals show. ${whole} ${way}`;
  return [{ code: 'imperfect_step', message }];
}

import { formatNumber } from '../../../base/text.js';
import { extent, indices, type Numbers } from '../../../math/arrays.js';
import type { Axis, Figure, Panel, Series } from '../figure.js';

export interface Tick {
  value: number;
  /** The label, and its exponent where it is a power of ten. Minor ticks have neither. */
  text?: string;
  power?: string;
}

export interface Scale {
  /** From 0 at the low end to 1 at the high end. NaN for a value that the axis cannot show. */
  place(value: number): number;
  ticks: Tick[];
}

const minus = (text: string): string => text.replaceAll('-', '−');

function plainTick(value: number): Tick {
  const [text, power] = minus(formatNumber(value, 10)).split('e');
  return power ? { value, text: `${text}×10`, power } : { value, text };
}

/** Round steps grow by 2.5 times at most, so room for this many always holds two ticks. */
const STEPS_FOR_TWO_TICKS = 5;

/** Zero, and to either side of it the largest round number within reach. */
function mirroredTicks(reach: number): Tick[] {
  const decade = 10 ** Math.floor(Math.log10(reach));
  const end = ([8, 6, 5, 4, 3, 2, 1.5].find((factor) => factor * decade <= reach) ?? 1) * decade;
  return [-end, 0, end].map(plainTick);
}

function linearTicks(low: number, high: number, most: number): Tick[] {
  const decade = 10 ** Math.floor(Math.log10((high - low) / most));
  const step = ([1, 2, 5, 10].find((factor) => (high - low) / (factor * decade) <= most) ?? 10) * decade;
  // At either end of the floating-point range there is no step to count in.
  if (!(step > 0 && step < Infinity)) return [];
  const first = Math.ceil(low / step);
  const ticks = indices(Math.max(0, Math.floor(high / step) - first + 1)).map((i) => plainTick((first + i) * step));
  if (ticks.length > 1 || most >= STEPS_FOR_TWO_TICKS) return ticks;
  // One number alone gives an axis no scale.
  return low === -high ? mirroredTicks(high) : linearTicks(low, high, most + 1);
}

/** In decades. A log axis under the first has linear ticks, and one under the second also labels 2 and 5. */
const NEARLY_LINEAR = 0.7;
const FEW_DECADES = 1.8;
/** A decade needs the room of this many steps, or its 2 and 5 would crowd its 1. */
const STEPS_IN_A_NAMED_DECADE = 2;
/** A decay can fall by hundreds of decades, which would flatten all that matters. */
const MOST_DECADES = 30;
/** The share of their span that is left free on either side of the values. */
const MARGIN = 0.045;
/** Values that differ by less than this share are one value with round-off. */
const ROUND_OFF = 1e-9;
/** Beside measured points, a log axis reaches this many times further for a line, and for faint points. */
const LINE_REACH = 10;
const POINT_REACH = 1000;

/** `low` and `high` are exponents of ten. */
function logTicks(low: number, high: number, most: number): Tick[] {
  if (high - low < NEARLY_LINEAR) return linearTicks(10 ** low, 10 ** high, Math.min(most, 6));
  const labelled = (step: number): number => Math.floor(high / step) - Math.ceil(low / step) + 1;
  let every = Math.ceil((high - low) / most);
  // One number alone gives an axis no scale.
  while (every > 1 && labelled(every) < 2) every--;
  const multiples = every > 1 ? [1] : [1, 2, 3, 4, 5, 6, 7, 8, 9];
  const isShort = high - low < Math.min(FEW_DECADES, most / STEPS_IN_A_NAMED_DECADE) || labelled(1) < 2;
  const tickAt = (multiple: number, power: number): Tick => {
    const value = multiple * 10 ** power;
    const exponent = minus(String(power));
    if (multiple === 1 && power % every === 0) return { value, text: '10', power: exponent };
    const isNamed = isShort && (multiple === 2 || multiple === 5);
    return isNamed ? { value, text: `${multiple}×10`, power: exponent } : { value };
  };
  const powers = indices(Math.ceil(high) - Math.floor(low) + 1).map((i) => Math.floor(low) + i);
  const ticks = powers.flatMap((power) => multiples.map((multiple) => tickAt(multiple, power)));
  return ticks.filter(({ value }) => Math.log10(value) >= low && Math.log10(value) <= high);
}

function marginOf(low: number, high: number, log: boolean): number {
  if (high - low > ROUND_OFF * Math.abs(high)) return MARGIN * (high - low);
  // One value stands in the middle of a decade, or of a fifth of itself.
  return log ? 0.5 : 0.1 * Math.abs(high) || 1;
}

function scaleOf({ log, limits }: Axis, lists: readonly Numbers[], most: number, centred = false): Scale {
  const along = (value: number): number => {
    const position = log ? Math.log10(value) : value;
    return Number.isFinite(position) ? position : Number.NaN;
  };
  let [low, high] = extent(lists.flatMap((list) => extent(Array.from(list, along))).filter(Number.isFinite));
  if (low > high) [low, high] = [0, 1];
  if (centred) [low, high] = [-1.1, 1.1].map((side) => side * Math.max(-low, high));
  if (log) low = Math.max(low, high - MOST_DECADES);
  const margin = marginOf(low, high, log);
  const [least, greatest] = (limits ?? [null, null]).map((end) => (end === null ? undefined : along(end)));
  // An open end stays beyond the fixed one, even where all data lie on the other side.
  const from = least ?? Math.min(low, greatest ?? low) - margin;
  const to = greatest ?? Math.max(high, from) + margin;
  const place = (value: number): number => (along(value) - from) / (to - from);
  const ticks = (log ? logTicks : linearTicks)(from, to, most);
  return { place, ticks: ticks.filter(({ value }) => Number.isFinite(place(value))) };
}

/** A row without a value has no marker, and so needs no room. */
const drawnX = ({ x, y, marker }: Series): Numbers =>
  marker ? Array.from(x).filter((_, i) => !Number.isNaN(y[i])) : x;

export function xScale({ x, panels }: Figure, most: number): Scale {
  return scaleOf(
    x,
    panels.flatMap(({ series }) => series.filter(({ setsNoScale }) => !setsNoScale).map(drawnX)),
    most,
  );
}

/** Measured points set the range where there are any, so that a poor model cannot squeeze them. */
export function yScale({ y, series: all, residual }: Panel, most: number): Scale {
  const series = all.filter(({ setsNoScale }) => !setsNoScale);
  const strong = series.filter(({ faint }) => !faint);
  const points = strong.filter(({ marker }) => marker);
  if (points.length === 0 || residual)
    return scaleOf(
      y,
      strong.flatMap((one) => [one.y, ...(one.band && !y.log ? [one.band.low, one.band.high] : [])]),
      most,
      residual,
    );
  const [low, high] = extent(
    points
      .flatMap((one) => extent(Array.from(one.y, (value) => (y.log && value <= 0 ? Number.NaN : value))))
      .filter(Number.isFinite),
  );
  const bars = points.flatMap(({ errors }) => (errors ? [errors.low, errors.high] : []));
  const near = (value: number, factor: number): boolean =>
    y.log ? value > low / factor && value < high * factor : Math.abs(value - (low + high) / 2) < high - low;
  const nearby = series.map((one) => [...one.y].filter((value) => near(value, one.marker ? POINT_REACH : LINE_REACH)));
  return scaleOf(y, [[low, high], ...bars, ...nearby], most);
}

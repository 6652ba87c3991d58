import { RheoError } from '../../base/errors.js';
import { printable } from '../../base/text.js';
import { type Dimension, quantityOf } from '../../data/quantities.js';
import { bareUnit, conversionOf, isPerSecond, UNIT_EXAMPLES } from '../../data/units.js';
import { readHeading, readLabelledHeading, unitSplits } from '../columns/headings.js';
import { Form, formOf, numberOf } from './cells.js';
import { isPlainNumber, type Measure, measureOf, type RawCell, SECONDS_PER_DAY, tidy } from './measures.js';

/** Brings the cells of one column to one unit: its heading's, or else that of its first cell. */

export interface CellColumn {
  heading: string;
  /** Undefined unless the heading names a quantity. */
  dimension?: Dimension;
  /** A plain "frequency", for which 1/s may mean Hz or rad/s. */
  cyclic?: boolean;
  unit?: string;
  /** The unit came from the cells, so a bare number among them has none. */
  lifted?: boolean;
  /** For readings of a calendar or a wall clock: the first one, and the latest. */
  wallClock?: { start: number; latest: number };
  /** Writes a unit into the heading, or into its cell in the row of units. */
  relabel(unit: string): void;
}

/** These stand in a heading as its unit. They are no known unit, so a column that is needed is refused until --unit. */
const TIME_OF_DAY = 'date or time of day, as s from the first row';
const UNCLEAR_PAIR = 'min:s or h:min';
const PARTLY = 'in some cells only';

const CLOCK_UNIT = /^(?:(h+|hrs?|ч+)|m+|min|м+)\s*:\s*[a-zмс:.]+$/i;
/** A stopwatch starts within a few steps of zero. One that starts after an hour, and this many steps, is a wall clock. */
const STEPS_FROM_ZERO = 10;
const HOUR = 3600;

const DIMENSIONS = (Object.keys(UNIT_EXAMPLES) as Dimension[]).filter((dimension) => dimension !== 'any');

export const isQuantity = ({ dimension }: CellColumn): boolean => dimension !== undefined;

export function columnUnder(header: RawCell[], position: number, units?: RawCell[]): CellColumn {
  const heading = String(header[position]);
  const unitCell = units && String(units[position] ?? '');
  // The bracket of G(t) is a part of its name.
  const split =
    readHeading(heading)?.unit === null && /\(t\)$/.test(heading)
      ? undefined
      : unitSplits(heading).find(({ marked }) => marked);
  const written = bareUnit(unitCell || (split?.unit ?? ''));
  const clock = CLOCK_UNIT.test(written);
  const reading = clock
    ? readHeading(split?.name ?? heading, 's')
    : (readHeading(heading, unitCell) ?? readLabelledHeading(heading, unitCell));
  const relabel = (unit: string): void => {
    if (units) units[position] = `[${unit}]`;
    if (units && !split) return;
    const own = unitSplits(heading).find((one) => bareUnit(one.unit) === (reading?.unit ?? written));
    header[position] = `${(split ?? own)?.name ?? heading} [${unit}]`;
  };
  return {
    heading,
    dimension: reading && quantityOf(reading.name)?.dimension,
    cyclic: reading?.cyclic,
    unit: clock ? written : (reading?.unit ?? (written.replace(/^-$/, '') || /%/.exec(heading)?.[0])),
    relabel,
  };
}

/** A bare heading may owe its meaning to the unit of its cells, as "gamma" does to % or 1/s. */
export function interpretBy(column: CellColumn, first: Measure | undefined): void {
  if (!first || first.clock || column.unit !== undefined) return;
  const reading = readHeading(column.heading, first.unit);
  const dimension = reading && quantityOf(reading.name)?.dimension;
  if (dimension && conversionOf(dimension, first.unit)) column.dimension = dimension;
}

/** Text such as 5% or 25C is a label, unless its heading names a quantity. */
function measureIn(column: CellColumn, cell: RawCell | undefined): Measure | undefined {
  const measure = isQuantity(column) || typeof cell === 'object' ? measureOf(cell) : undefined;
  const strayClock = measure?.clock && isQuantity(column) && !['time', 'any'].includes(column.dimension as string);
  return strayClock ? undefined : measure;
}

const dimensionsOf = ({ dimension }: CellColumn): Dimension[] =>
  dimension && dimension !== 'any' ? [dimension] : DIMENSIONS;

/** Whether the cell could be a value of this column. */
export function fits(column: CellColumn, cell: RawCell | undefined): boolean {
  if (isPlainNumber(cell)) return true;
  const measure = measureIn(column, cell);
  if (!measure) return false;
  return measure.clock !== undefined || dimensionsOf(column).some((one) => conversionOf(one, measure.unit));
}

function isWallClock([first, second]: readonly Measure[]): boolean {
  if (first.clock !== 'full') return first.clock === 'date';
  const start = Number(first.amount);
  return second !== undefined && start >= HOUR && start > STEPS_FROM_ZERO * Math.abs(Number(second.amount) - start);
}

/** The unit of the first field of 3:20, as far as the heading tells it. */
function pairUnit(unit = ''): string {
  const clock = CLOCK_UNIT.exec(unit);
  if (clock) return clock[1] ? 'h' : 'min';
  const conversion = conversionOf('time', unit);
  if (typeof conversion !== 'object') return UNCLEAR_PAIR;
  return conversion.factor < HOUR ? 'min' : 'h';
}

function adopt(column: CellColumn, unit: string): void {
  column.unit = unit;
  column.relabel(unit);
}

function settleClock(column: CellColumn, measures: readonly Measure[]): void {
  const [first] = measures;
  if (isWallClock(measures)) {
    column.wallClock = { start: Number(first.amount), latest: Number(first.amount) };
    adopt(column, TIME_OF_DAY);
  } else if (first.clock === 'pair') adopt(column, pairUnit(column.unit));
  else if (column.unit === undefined || CLOCK_UNIT.test(column.unit)) adopt(column, 's');
}

/** Gives the column the unit that its first values call for, and writes it into the heading. */
export function settleUnit(column: CellColumn, values: readonly RawCell[]): void {
  const measures = values.flatMap((cell) => measureIn(column, cell) ?? []);
  if (measures.length === 0) return;
  const [first] = measures;
  const hasBare = values.some((cell) => isPlainNumber(cell) && Number(cell) !== 0);
  if (first.clock) {
    // A spreadsheet turns 1.5 into the first of May. Such a cell stays text, and counts as missing.
    if (hasBare && (first.clock !== 'full' || column.unit === undefined)) return;
    settleClock(column, measures);
    return;
  }
  if (column.unit !== undefined) return;
  // A workbook holds a percentage as a fraction, like the bare numbers beside it.
  if (hasBare && first.formatted && first.unit === '%') column.unit = '1';
  else if (hasBare) adopt(column, `${first.unit} ${PARTLY}`);
  else {
    adopt(column, first.unit);
    column.lifted = true;
  }
}

function refusal(column: CellColumn, text: RawCell, line: number, cause: string): RheoError {
  return new RheoError(
    'bad_unit',
    `"${printable(String(text))}" in column "${printable(column.heading)}", line ${line}, ${cause}. Give the column plain numbers, with one unit in its heading.`,
  );
}

function elapsed(clock: NonNullable<CellColumn['wallClock']>, reading: number): number {
  // A wall clock starts again at midnight.
  const days = reading < SECONDS_PER_DAY ? Math.round((clock.latest - reading) / SECONDS_PER_DAY) : 0;
  clock.latest = reading + SECONDS_PER_DAY * Math.max(days, 0);
  return Number((clock.latest - clock.start).toFixed(6));
}

function converted(column: CellColumn, { amount, unit, text }: Measure, line: number): number {
  const target = column.unit ?? '';
  const form = formOf(amount);
  if (form === Form.MaybeComma) throw refusal(column, text, line, 'may have a decimal comma or a thousands separator');
  if (column.cyclic && (isPerSecond(unit) || isPerSecond(target)))
    throw refusal(column, text, line, `stands under ${target}, and 1/s may mean Hz or rad/s`);
  for (const dimension of dimensionsOf(column)) {
    const from = conversionOf(dimension, unit);
    const to = conversionOf(dimension, target);
    if (typeof from === 'object' && typeof to === 'object')
      return tidy((numberOf(amount, form) * from.factor + (from.offset - to.offset)) / to.factor);
  }
  throw refusal(column, text, line, `cannot be converted to the column's unit (${target || 'none'})`);
}

/** The cell as a number in its column's unit. A cell that is no measure comes back as it is. */
export function inColumnUnit(column: CellColumn, cell: RawCell, line: number): RawCell {
  if (column.lifted && isPlainNumber(cell) && Number(cell) !== 0)
    throw refusal(column, cell, line, 'has no unit, where the cells above it have one');
  const measure = measureIn(column, cell);
  if (!measure) return typeof cell === 'object' ? cell.text : cell;
  const { amount, unit, clock, text } = measure;
  if (column.wallClock) return clock && clock !== 'pair' ? elapsed(column.wallClock, Number(amount)) : text;
  if (clock === 'date' || (clock && column.unit === undefined)) return text;
  if (clock === 'pair') return ['h', 'min', UNCLEAR_PAIR].includes(column.unit as string) ? amount : text;
  if (column.unit === unit || column.unit === `${unit} ${PARTLY}`) return amount;
  // A column that names no quantity must not cost the file its reading.
  const foreign =
    !isQuantity(column) && !DIMENSIONS.some((one) => conversionOf(one, unit) && conversionOf(one, column.unit ?? ''));
  return foreign ? text : converted(column, measure, line);
}

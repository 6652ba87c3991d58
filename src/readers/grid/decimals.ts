import { RheoError } from '../../base/errors.js';
import { count } from '../../base/text.js';
import { sum } from '../../math/arrays.js';
import type { RawColumn, Table } from '../layout/table.js';
import { Form } from './cells.js';

export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** By how many cells the decimal points outnumber the decimal commas. */
function leadOfPoints({ forms }: RawColumn): number {
  let lead = 0;
  for (let i = 0; i < forms.length; i++) {
    if (forms[i] === Form.Point) lead++;
    else if (forms[i] === Form.Comma) lead--;
  }
  return lead;
}

function leader(lead: number): DecimalMark | undefined {
  if (lead === 0) return undefined;
  return lead > 0 ? 'point' : 'comma';
}

function settleColumn(table: Table, column: RawColumn, mark: DecimalMark): void {
  const grouped = mark === 'point' ? Form.MaybeComma : Form.MaybePoint;
  const foreign = mark === 'point' ? Form.Comma : Form.Point;
  const { forms, values } = column;
  if (!forms.includes(grouped) && !forms.includes(foreign)) return;
  let lost = 0;
  for (let i = 0; i < forms.length; i++) {
    if (forms[i] === grouped) values[i] = Math.round(values[i] * 1000);
    if (forms[i] !== foreign) continue;
    // A spreadsheet in the wrong locale rewrites some cells, and changes their size as it does.
    values[i] = Number.NaN;
    lost++;
  }
  if (lost > 0)
    column.damage = `${count(lost, 'cell')} in "${column.heading}" of the table at line ${table.line} do not use its decimal ${mark}, and count as missing. Export the file again.`;
}

const LEDGER_NEGATIVE = /^(?:\([\d.,]+(?:e[-+]?\d+)?\)|[\d.,]+(?:e[-+]?\d+)?-)$/i;

/** A ledger writes -1.5 as (1.5) or 1.5-. A laboratory may bracket a doubtful value, so neither is guessed at. */
function noteLedgerNegatives(table: Table, column: RawColumn): void {
  const cells = column.texts.filter((text) => LEDGER_NEGATIVE.test(text));
  if (cells.length === 0) return;
  column.damage ??= `"${column.heading}" of the table at line ${table.line} has ${count(cells.length, 'cell')} such as ${cells[0]}, counted as missing. Write a negative number with a minus sign before it.`;
}

/** A spreadsheet in the other locale keeps 0,017 as text, and takes 1,017 for a thousand and seventeen. */
function noteLostMarks(table: Table, column: RawColumn): void {
  const { forms, values, heading } = column;
  const isWhole = (i: number): boolean => forms[i] === Form.Plain && Math.abs(values[i]) >= 1000;
  const first = values.findIndex((_, i) => isWhole(i));
  if (first < 0 || values.some((value, i) => Math.abs(value) >= 1 && !isWhole(i))) return;
  column.damage ??= `"${heading}" of the table at line ${table.line} has decimals only below 1, and else only whole numbers from 1000 up, such as ${values[first]}. A spreadsheet may have made that of ${values[first] / 1000}. Export the file again.`;
}

/** With nothing else to go by, 1,234 is unclear. So is 1.234, where it stands among whole hundreds such as 870. */
function checkClear(table: Table, { forms, values }: RawColumn): void {
  const hundreds = forms.some(
    (form, i) => form === Form.Plain && Math.abs(values[i]) >= 100 && Math.abs(values[i]) < 1000,
  );
  const row = forms.findIndex((form) => form === Form.MaybeComma || (form === Form.MaybePoint && hundreds));
  if (row < 0) return;
  const [word, sign] = forms[row] === Form.MaybeComma ? ['comma', ','] : ['point', '.'];
  throw new RheoError(
    'ambiguous_number',
    `the ${word} in "${values[row].toFixed(3).replace('.', sign)}" (row ${row + 1} of the table at line ${table.line}) may be a decimal mark or a thousands separator. Add --decimal comma or --decimal point.`,
  );
}

/** Decides what 1,234 and 1.234 mean: by the rest of their column, or else by the rest of the file. */
export function settleDecimals(tables: readonly Table[], given: DecimalMark | undefined): void {
  const leads = tables.map(({ columns }) => columns.map(leadOfPoints));
  const overall = leader(sum(leads.map(sum)));
  tables.forEach((table, i) => {
    table.columns.forEach((column, j) => {
      const mark = given ?? leader(leads[i][j]) ?? overall;
      if (!mark) checkClear(table, column);
      settleColumn(table, column, mark ?? 'point');
      // In a workbook, only text has a decimal mark.
      if (leads[i][j] !== 0 && (table.sheet !== undefined || leader(leads[i][j]) !== overall))
        noteLostMarks(table, column);
      noteLedgerNegatives(table, column);
    });
  });
}

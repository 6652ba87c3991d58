import CliTable from 'cli-table3';
import { printable } from '../../base/text.js';
import type { Block, TextTable } from './blocks.js';

export const WIDTH = 100;

/** How text is stressed. Both do nothing in a pipe. */
export interface Style {
  bold(text: string): string;
  dim(text: string): string;
}

export const PLAIN: Style = { bold: (text) => text, dim: (text) => text };

const WIDE = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6]/g;

function widthOf(text: string): number {
  return /^[ -\u02ff]*$/.test(text) ? text.length : text.replace(/[\u0300-\u036f]/g, '').replace(WIDE, '..').length;
}

/** Where a word that is too long is cut: after a slash, failing that after a _ or a -, and otherwise at `end`. */
function cutWithin(word: string, end: number): number {
  const after = (mark: string): number => word.lastIndexOf(mark, end - 1) + 1;
  // A cut after the first character, such as the slash of an absolute path, would leave a line all but blank.
  return [after('/'), Math.max(after('_'), after('-'))].find((cut) => cut > 1) ?? end;
}

/** Breaks at spaces where it can, and within a word where it must. */
export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  let rest = text;
  while (widthOf(rest) > width) {
    let end = width;
    while (end > 1 && widthOf(rest.slice(0, end)) > width) end--;
    const space = rest.lastIndexOf(' ', end);
    const cut = space > 0 ? space : cutWithin(rest, end);
    lines.push(rest.slice(0, cut));
    rest = rest.slice(space > 0 ? cut + 1 : cut);
  }
  return [...lines, rest];
}

const BORDERS =
  'top top-mid top-left top-right bottom bottom-mid bottom-left bottom-right left left-mid mid mid-mid right right-mid';
const NO_BORDERS = Object.fromEntries(BORDERS.split(' ').map((name) => [name, '']));

/** Text that is wrapped more tightly than this cannot be read. */
const NARROWEST_TEXT = 12;
/** A table that is too wide by more than this must wrap anyway, and then it keeps its wide gaps. */
const MOST_SQUEEZED = 12;
/** cli-table3's layout is quadratic in the rows, so it gets this many at a time. */
const ROWS_AT_ONCE = 20;

/** Characters that are each one column wide. */
const NARROW = /^[ -~°±²³µ·×Α-ω′″]*$/;

/** A row that needs no wrapping and no measuring. cli-table3 would give the same line, at ten times the cost. */
function paddedRow(row: readonly string[], widths: readonly number[], align: string, gap: string): string | undefined {
  let line = '';
  for (let c = 0; c < row.length; c++) {
    const cell = row[c];
    if (cell.length > widths[c] || !NARROW.test(cell)) return undefined;
    line += (c > 0 ? gap : '') + (align[c] === 'l' ? cell.padEnd(widths[c]) : cell.padStart(widths[c]));
  }
  return line.trimEnd();
}

/** Narrows the gaps, and then the widest columns of text, until the table fits. */
function layoutOf(rows: readonly string[][], align: string): { widths: number[]; gap: number } {
  const widths = [...align].map((_, c) => rows.reduce((most, row) => Math.max(most, widthOf(row[c])), 1));
  const total = (gap: number): number => widths.reduce((sum, width) => sum + width + gap, -gap);
  const gap = total(2) <= WIDTH || total(1) > WIDTH + MOST_SQUEEZED ? 2 : 1;
  while (total(gap) > WIDTH) {
    const texts = widths.map((width, c) => (align[c] === 'l' ? width : 0));
    if (Math.max(...texts) <= NARROWEST_TEXT) break;
    widths[texts.indexOf(Math.max(...texts))]--;
  }
  return { widths, gap };
}

export function breaksFirstColumn({ head, rows, align }: TextTable): boolean {
  const [width] = layoutOf([head, ...rows], align).widths;
  return rows.some(([cell]) => widthOf(cell) > width);
}

/** A table that is still too wide continues below, with its first column repeated. */
function renderTable({ head, rows, align }: TextTable, style: Style): string {
  const all = [head, ...rows].map((row) => row.map(printable));
  const { widths, gap } = layoutOf(all, align);
  const ends = widths.map((_, c) => widths.slice(0, c + 1).reduce((sum, width) => sum + width + gap, -gap));
  const cut = ends.findIndex((end) => end > WIDTH);
  if (cut > 1) {
    const part = (keep: (c: number) => boolean): string => {
      const take = <T>(list: readonly T[]): T[] => list.filter((_, c) => keep(c));
      return renderTable({ head: take(head), rows: rows.map(take), align: take([...align]).join('') }, style);
    };
    return `${part((c) => c < cut)}\n\n${part((c) => c === 0 || c >= cut)}`;
  }
  const space = ' '.repeat(gap);
  const draw = (some: string[][]): string => {
    const lines = some.map((row) => paddedRow(row, widths, align, space));
    if (!lines.includes(undefined)) return lines.join('\n');
    const table = new CliTable({
      chars: { ...NO_BORDERS, middle: space },
      style: { head: [], border: [], 'padding-left': 0, 'padding-right': 0 },
      colWidths: widths,
      colAligns: [...align].map((side) => (side === 'l' ? 'left' : 'right')),
    });
    table.push(...some.map((row) => row.map((cell, c) => wrap(cell, widths[c]).join('\n'))));
    return table.toString().replace(/ +$/gm, '');
  };
  const body: string[] = [];
  for (let row = 1; row < all.length; row += ROWS_AT_ONCE) body.push(draw(all.slice(row, row + ROWS_AT_ONCE)));
  return [style.bold(draw([all[0]])), style.dim('─'.repeat(ends[ends.length - 1])), ...body].join('\n');
}

const paragraph = (text: string): string => wrap(printable(text), WIDTH).join('\n');

function renderBlock(block: Block, style: Style): string {
  if ('heading' in block) return style.bold(paragraph(block.heading));
  if ('text' in block) return paragraph(block.text);
  const { caption } = block.table;
  return (caption ? `${paragraph(caption)}\n` : '') + renderTable(block.table, style);
}

export function renderText(blocks: readonly Block[], style: Style = PLAIN): string {
  const parts = blocks.map((block, i) => {
    const standsApart = i > 0 && ('heading' in block || 'table' in block || 'table' in blocks[i - 1]);
    return (standsApart ? '\n' : '') + renderBlock(block, style);
  });
  return `${parts.join('\n')}\n`;
}

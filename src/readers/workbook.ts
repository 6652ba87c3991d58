import type * as Zlib from 'node:zlib';
import type * as Sheets from '@e965/xlsx';
import { messageOf, RheoError } from '../base/errors.js';
import { load } from '../base/lazy.js';
import type { Cell } from './cells.js';
import { MAX_UNPACKED_BYTES } from './limits.js';

const ZIP = 0x04034b50;
const COMPOUND_FILE = 0xe011cfd0;
const DIRECTORY_END = Buffer.from([0x50, 0x4b, 5, 6]);

/** The library "opens" any junk as a one-cell sheet, so only the first bytes can say what a file is. */
export function isWorkbook(bytes: Buffer): boolean {
  return bytes.length >= 4 && [ZIP, COMPOUND_FILE].includes(bytes.readUInt32LE(0));
}

/** Checks the sizes that the archive declares, and then that no member is larger than it says. */
function checkUnpackedSize(zip: Buffer): void {
  const end = zip.lastIndexOf(DIRECTORY_END);
  if (end < 0) throw new Error('its end is missing');
  const members = [];
  for (let i = 0, at = zip.readUInt32LE(end + 16); i < zip.readUInt16LE(end + 10); i++) {
    const [packed, size, offset] = [20, 24, 42].map((field) => zip.readUInt32LE(at + field));
    members.push({ packed, size, offset, deflated: zip.readUInt16LE(at + 10) === 8 });
    at += 46 + zip.readUInt16LE(at + 28) + zip.readUInt16LE(at + 30) + zip.readUInt16LE(at + 32);
  }
  if (members.reduce((total, { size }) => total + size, 0) > MAX_UNPACKED_BYTES) {
    throw new RheoError('too_large', 'the workbook unpacks to over 512 MB. Save the sheets that you need as CSV.');
  }
  for (const { packed, size, offset } of members.filter(({ deflated }) => deflated)) {
    const start = offset + 30 + zip.readUInt16LE(offset + 26) + zip.readUInt16LE(offset + 28);
    load<typeof Zlib>('node:zlib').inflateRawSync(zip.subarray(start, start + packed), { maxOutputLength: size + 1 });
  }
}

function cellOf(cell: Sheets.CellObject | undefined): Cell {
  if (cell?.t === 'e') return '#N/A';
  return typeof cell?.v === 'number' ? cell.v : String(cell?.v ?? '').trim();
}

/** The library prints a line for each xls record that it does not know, and reads on. A run of them means damage. */
function heedingComplaints<T>(work: () => T): T {
  const { error } = console;
  let complaints = 0;
  Object.assign(console, { error: () => complaints++ });
  try {
    const result = work();
    if (complaints > 5) throw new Error(`${complaints} of its records are unreadable`);
    return result;
  } finally {
    Object.assign(console, { error });
  }
}

export function readSheets(bytes: Buffer): { name: string; rows: Cell[][] }[] {
  try {
    if (bytes.readUInt32LE(0) === ZIP) checkUnpackedSize(bytes);
    const options = {
      type: 'buffer',
      dense: true,
      cellFormula: false,
      cellHTML: false,
      cellText: false,
      WTF: false,
    } as const;
    const book = heedingComplaints(() => load<typeof Sheets>('@e965/xlsx').read(bytes, options));
    return book.SheetNames.map((name) => {
      if (!book.Sheets[name]) throw new Error(`sheet "${name}" is damaged`);
      const rows: (Sheets.CellObject[] | undefined)[] = book.Sheets[name]['!data'] ?? [];
      return { name, rows: Array.from(rows, (row) => Array.from(row ?? [], cellOf)) };
    });
  } catch (error) {
    if (error instanceof RheoError) throw error;
    throw new RheoError(
      'corrupt_file',
      `the workbook cannot be opened (${messageOf(error)}). Save it again, as xlsx or CSV.`,
    );
  }
}

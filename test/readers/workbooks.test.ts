// Number formats, and workbooks other than xls and xlsx.
import * as Sheets from '@e965/xlsx';
import { expect, test } from 'vitest';
import { parseDatasets } from '../../src/index.js';
import { expectNear } from '../support.js';

/** A workbook whose first column has this format. */
function workbook(headings, values, format, bookType = 'xlsx') {
  const rows = values.map((v, i) => [{ t: 'n', v, z: format }, ...headings.slice(1).map(() => 900 - 100 * i)]);
  const book = Sheets.utils.book_new();
  Sheets.utils.book_append_sheet(book, Sheets.utils.aoa_to_sheet([headings, ...rows]), 'data');
  return Sheets.write(book, { type: 'buffer', bookType });
}
const read = (content, options?) => parseDatasets(content, { source: 'a.xls', ...options })[0];

const TYPES = ['xlsx', 'biff8', 'ods', 'xlml'];
const STRAINS = [0.00123456789, 0.01, 0.07, 1];
const SECONDS = [1, 200, 3600, 90000];
const DAYS = SECONDS.map((seconds) => seconds / 86400);

test.each(TYPES)('percent and clock formats are read as shown, with every digit, in %s', (type) => {
  for (const heading of ['Strain', 'Strain (%)', 'Strain (-)']) {
    const { columns } = read(workbook([heading, "G' (Pa)", "G'' (Pa)"], STRAINS, '0.0%', type));
    expectNear(columns, { strain: STRAINS }, 1e-14);
  }
  for (const heading of ['Time', 'Time (s)', 'Time (min)'])
    expectNear(read(workbook([heading, 'G(t) (Pa)'], DAYS, '[h]:mm:ss', type)).columns, { time: SECONDS }, 1e-13);
});

test.each(['hh:mm:ss', '[h]:mm', 'mm:ss.0', '[ss]', '[$-F400]h:mm:ss\\ AM/PM'])('%s is a duration', (format) => {
  expect([...read(workbook(['Time', 'G(t) (Pa)'], DAYS, format)).columns.time]).toEqual(SECONDS);
});

test.each([
  ['Stress', '0.0" kPa"', 1000],
  ['Stress', '0.0\\ \\k\\P\\a', 1000],
  ['Stress (kPa)', '0.0" kPa"', 1000],
  ['Stress (kPa)', '#,##0.0,', 1],
  ['Stress', '0.0,," MPa"', 1],
  ['Stress (Pa)', '0.0,"k"', 1],
  ['Stress', '[>=1000]0.0," kPa";0" Pa"', 1],
  ['Stress (Pa)', '_(* #,##0.00_);_(* \\(#,##0.00\\);_(* "-"??_);_(@_)', 1],
  ['Stress (Pa)', '0.00E+00;[Red]-0.00E+00', 1],
])('"%s" in the format %s', (heading, format, factor) => {
  const values = [25000.125, 1234.5678, 12.5];
  const { columns } = read(workbook([heading, 'Shear rate (1/s)'], values, format));
  expectNear(columns, { stress: values.map((value) => factor * value) }, 1e-14);
});

test('a percent sign in quotes does not scale its number', () => {
  const { columns } = read(workbook(['Strain', "G' (Pa)", "G'' (Pa)"], [0.1, 1, 10, 100], '0.0"%"'));
  expectNear(columns, { strain: [0.001, 0.01, 0.1, 1] }, 1e-14);
});

test('dates are no elapsed times until --unit says so', () => {
  const stamps = DAYS.map((days) => 45000.5 + days);
  const book = workbook(['Time', 'G(t) (Pa)'], stamps, 'yyyy-mm-dd hh:mm:ss');
  expect(() => read(book)).toThrow(/date or time of day/);
  expect([...read(book, { units: { time: 's' } }).columns.time]).toEqual([0, 199, 3599, 89999]);
});

test('OpenDocument styles, as LibreOffice writes them, are followed', () => {
  const text = (words) => `<table:table-cell office:value-type="string"><text:p>${words}</text:p></table:table-cell>`;
  const row = (t, i) => `<table:table-row>
    <table:table-cell office:value-type="time" office:time-value="PT00H01M0${t}S"><text:p>1:0${t}</text:p></table:table-cell>
    <table:table-cell table:style-name="ce1" office:value-type="percentage" office:value="0.0${i + 1}"></table:table-cell>
    <table:table-cell office:value-type="float" office:value="10"/></table:table-row>`;
  const document = `<?xml version="1.0"?><office:document xmlns:office="urn:oasis:names:tc:opendocument:xmlns:office:1.0">
    <office:automatic-styles><number:percentage-style style:name="N11">
    <number:number number:decimal-places="2" number:min-integer-digits="1"/><number:text> %</number:text>
    </number:percentage-style><style:style style:name="ce1" style:family="table-cell" style:data-style-name="N11"/>
    </office:automatic-styles><office:body><office:spreadsheet><table:table table:name="creep">
    <table:table-row>${['Time', 'Strain (%)', 'Stress (Pa)'].map(text).join('')}</table:table-row>
    ${[1, 2.5, 4].map(row).join('')}</table:table></office:spreadsheet></office:body></office:document>`;
  expectNear(
    read(Buffer.from(document)).columns,
    { time: [61, 62.5, 64], strain: [0.01, 0.02, 0.03], stress: [10, 10, 10] },
    1e-13,
  );
});

const PAGE = `<!DOCTYPE html><html><head><style>td {a: b; c: d}</style></head><body><table>
<thead><tr><th>&omega; (rad/s)</th><th>G&#39; (Pa)</th><th><b>G&quot;</b> (Pa)</th><th>T (°C)</th></tr></thead>
<tr><td>0,5</td><td>1,25</td><td>3</td><td>25</td></tr>
<tr><td>1</td><td></td><td>4</td><td>25</td></tr>
<tr><td>2</td><td>1.200,5</td><td>5&nbsp;</td><td>25</td></tr></table></body></html>`;

test.each(['utf8', 'utf16le', 'latin1'])('an HTML table in %s keeps its decimal commas and its gaps', (encoding) => {
  const { columns, metadata } = read(Buffer.from(PAGE, encoding));
  expect([...columns.storage]).toEqual([1.25, Number.NaN, 1200.5]);
  expect([...columns.loss]).toEqual([3, 4, 5]);
  expect(metadata.temperature).toBe(25);
});

test('a workbook of text that is cut off is refused', () => {
  const xml = workbook(['Time (s)', 'G(t) (Pa)'], SECONDS, '0', 'xlml');
  for (const whole of [xml, Buffer.from(PAGE)]) expect(() => read(whole.subarray(0, -40))).toThrow('cut off');
});

test('times that a spreadsheet took for thousands, after those that it left as text, are warned of', () => {
  const rows = ['0,017', '0,517', 1017, 1517, 2017].map((time, i) => [time, 900.5 - 100 * i]);
  const book = Sheets.utils.book_new();
  Sheets.utils.book_append_sheet(book, Sheets.utils.aoa_to_sheet([['Time (s)', 'G(t) (Pa)'], ...rows]), 'data');
  expect(read(Sheets.write(book, { type: 'buffer' })).warnings.map(({ code }) => code)).toEqual(['damaged_cells']);
});

import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, truncateSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { fit, parseDatasets, readDatasets } from '../../src/index.js';
import { codes, expectNear, fixture, fixturePath, folderWith } from '../support.js';

const TRIOS = 'amplitude oscillation flow';
const KINDS = {
  'dma.txt': 'oscillation oscillation',
  'haake.txt': 'flow oscillation',
  'haake.xlsx': 'flow oscillation',
  'kinexus.csv': 'oscillation flow',
  'reptate.creep': 'creep',
  'reptate.gt': 'relaxation',
  'rheocompass-laos.csv': 'amplitude waveform waveform',
  'rheoplus.txt': 'creep other',
  'sets.csv': 'oscillation oscillation',
  'side-by-side.csv': 'flow flow',
  'trios.csv': TRIOS,
  'trios.txt': TRIOS,
  'trios.xls': TRIOS,
};
const TRUTH = { maxwell: { G_s: 1000, eta_s: 500 }, herschel_bulkley: { sigma_y: 10, K: 2, n: 0.5 } };
const parse = (text, options?) => parseDatasets(text, options);

test.each(readdirSync(fixturePath('instruments')))('%s gives its tests, and each gives the true parameters', (name) => {
  const datasets = readDatasets(fixturePath(`instruments/${name}`), { poisson: 0.5 });
  expect(datasets.map(({ kind }) => kind).join(' ')).toBe(KINDS[name] ?? 'oscillation');
  for (const dataset of datasets.filter(({ kind }) => ['oscillation', 'relaxation', 'creep', 'flow'].includes(kind))) {
    const model = dataset.kind === 'flow' ? 'herschel_bulkley' : 'maxwell';
    expectNear(fit(dataset, { model }).parameters, TRUTH[model], 1e-5);
  }
});

test('the fixtures are what their script writes', () => {
  const folder = folderWith();
  execFileSync(process.execPath, ['fixtures/generate.js', folder]);
  const names = readdirSync(folder, { recursive: true }).filter((name) => String(name).includes('.'));
  expect(names.length).toBeGreaterThan(30);
  for (const name of names)
    expect(readFileSync(join(folder, name)).equals(readFileSync(fixturePath(name))), name).toBe(true);
});

test('flagged rows keep their values, and are left out of a fit and counted', () => {
  const data = fixture('instruments/rheocompass.csv');
  expect([data.points, data.metadata.flagged_rows]).toEqual([10, [3]]);
  const record = fit(data, { model: 'maxwell' });
  expect([record.metrics.n, codes(record)]).toEqual([18, ['rows_dropped']]);
});

test('tensile data stay marked as tensile', () => {
  const record = fit(fixture('instruments/dma.txt', { dataset: '40 °C' }), { model: 'maxwell' });
  expectNear(record, { parameters: { G_s: 3000 }, metadata: { tensile: true, temperature: 40 } }, 1e-5);
});

test.each([
  ['a bare frequency', "Frequency,G' (Pa),G'' (Pa)\n1,2,3\n2,3,4\n", /--unit omega=Hz/],
  ['an unknown unit', 'Shear rate (1/s),Stress (furlong)\n1,2\n2,3\n', /unknown unit "furlong".*--unit stress/],
  ['milli or mega', 'Shear rate (1/s),Stress (MPA)\n1,2\n2,3\n', /milli or mega/],
  ['an unclear comma', 'Shear rate (1/s);Stress (Pa)\n1;1,234\n2;2,345\n', /--decimal/],
  ['a multiplier in a heading', 'Shear rate (1/s),Stress [Pa] x 1000\n1,2\n2,3\n', /--columns/],
  ['a column without numbers', 'Shear rate (1/s),Stress (Pa)\n1,\n2,\n', /"Stress \(Pa\)" holds no number/],
  ['no header', '1,2\n2,3\n3,4\n', /--columns/],
  ['a cut-off row', "omega (rad/s),G' (Pa),G'' (Pa)\n1,2,3\n2,3,4\n3,4", /line 4/],
  ['binary data', Buffer.from([1, 2, 0, 3, 4, 5, 6, 7, 8, 1, 2]), /binary/],
  ['a cut-off workbook', readFileSync(fixturePath('instruments/haake.xlsx')).subarray(0, 2000), /again/],
])('%s is refused, with the way out', (_, content, message) => {
  expect(() => parse(content)).toThrow(message);
});

test('a file over the limits is refused', () => {
  const folder = folderWith({ 'large.csv': '', 'long.csv': '1,2\n'.repeat(5_002_000) });
  truncateSync(join(folder, 'large.csv'), 257 * 1024 * 1024);
  expect(() => readDatasets(join(folder, 'large.csv'))).toThrow(/256 MB/);
  expect(() => readDatasets(join(folder, 'long.csv'))).toThrow(/5 million rows/);
});

test('unquoted thousands separators are joined again, by the row before where it is unclear', () => {
  const [{ columns }] = parse('Point,Time (s),Shear rate (1/s),Stress (Pa)\n1,90.5,1.5,1,900\n2,103.5,2.5,2,332\n');
  expectNear(columns, { time: [90.5, 103.5], stress: [1900, 2332] }, 0);
});

test('quotes around every cell, and a spoilt first cell, leave the table readable', () => {
  expect(parse('"Set","Shear rate (1/s)","Stress (Pa)"\n"A","1.5","2"\n"A","3","4"\n')[0].points).toBe(2);
  expectNear(parse('Shear rate (1/s),Stress (Pa)\nca. 1,2\n2,3\n4,5\n')[0].columns.stress, [2, 3, 5], 0);
});

test('a sweep that lacks one modulus is fitted with a warning', () => {
  const [data] = parse("omega (rad/s),G' (Pa),Visk. Modul (Pa)\n1,200,400\n2,500,500\n4,800,400\n");
  expect(codes(fit(data, { model: 'maxwell' }))).toEqual(['one_modulus']);
});

test('a time sweep is no frequency sweep, and two sweeps in one table stay apart', () => {
  expect(fixture('curing.csv').kind).toBe('other');
  const sweep = '1,2,3\n2,3,4\n4,5,6\n8,7,8\n';
  expect(parse(`omega (rad/s),G' (Pa),G'' (Pa)\n${sweep}${sweep}`).map(({ points }) => points)).toEqual([4, 4]);
});

test('moduli are derived from tan δ and the complex viscosity', () => {
  const [{ columns }] = parse(
    'Angular frequency (rad/s),Complex viscosity (mPa.s),tan(delta)\n2,2500,0.75\n4,2500,0.75\n',
  );
  expectNear(columns, { storage: [4, 8], loss: [3, 6] }, 1e-12);
});

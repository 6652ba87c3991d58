import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { misnamedExport, misnamedOutput } from '../../../src/cli/output-name.js';
import { fixturePath, folderWith, jsonIn, rheo } from '../../support.js';

test('fits saved under the name of a workbook are still JSON, with one warning that --strict lets pass', () => {
  const cwd = folderWith();
  const done = rheo(['fit', fixturePath('replicates'), '-m', 'herschel_bulkley', '--strict', '-o', 't.xlsx'], { cwd });
  expect(done.status).toBe(0);
  expect(done.stderr.match(/t\.xlsx holds JSON.*rheo export FIT\.json --to xlsx/g)).toHaveLength(1);
  expect(jsonIn(readFileSync(join(cwd, 't.xlsx'), 'utf8'))).toHaveLength(6);
});

test('a comparison saved under the name of a picture is warned of', () => {
  const { stderr } = rheo(['compare', fixturePath('paste.csv'), '-o', 't.PDF'], { cwd: folderWith() });
  expect(stderr).toMatch(/t\.PDF holds JSON.*--plot/);
});

test.each([
  ['t.csv', 'json', /holds JSON.*Leave out --json/],
  ['t.json', 'csv', /holds CSV.*Leave out --csv/],
  ['t.xlsx', 'json', /-o FILE\.csv/],
  ['t.html', 'json', /--report/],
])('%s, written as %s, names its way out', (output, written, way) => {
  expect(misnamedOutput(output, written, false)[0]).toMatch(way);
});

test.each(['t.json', 't.jsonl', 't.txt', 'fit', '-', 't.constructor'])('%s promises nothing false', (output) => {
  expect(misnamedOutput(output, 'json', true)).toEqual([]);
});

test('a transform saved under the name of a workbook is said to be CSV', () => {
  const { stderr } = rheo(['transform', fixturePath('gel.csv'), '-o', 't.xlsx'], { cwd: folderWith() });
  expect(stderr).toMatch(/t\.xlsx holds CSV/);
});

test('an export is warned of only under a plainly wrong name', () => {
  const pairs = ['t.xlsx csv', 't.csv xlsx', 't.pdf latex', 't.xlsx XLSX', 't.inp abaqus', 't.csv curve'];
  expect(pairs.map((pair) => misnamedExport(...pair.split(' ')).length)).toEqual([1, 1, 1, 0, 0, 0]);
});

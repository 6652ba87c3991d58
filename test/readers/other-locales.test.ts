import { expect, test } from 'vitest';
import { parseDatasets } from '../../src/index.js';
import { codes } from '../support.js';

function relaxation(times) {
  const rows = times.map((time, i) => `${time}\t${(100 / (i + 1) + 0.25).toFixed(2)}`);
  return parseDatasets(`Time (s)\tRelaxation modulus (Pa)\n${rows.join('\n')}\n`)[0];
}

test('a column that lost its decimal commas from 1 up is warned of', () => {
  const { warnings } = relaxation(['0,017', '0,517', 1017, 1517, 2017, 2517]);
  expect(warnings).toEqual([{ code: 'damaged_cells', message: expect.stringMatching(/such as 1017.*of 1\.017/) }]);
});

test('one that only has a mark of its own, or a first row near zero, is not', () => {
  expect(codes(relaxation(['0,017', '0,517', '12,5', 1517, 2017, 2517]))).toEqual([]);
  expect(codes(relaxation([0.01, 1001, 2001, 3001, 4001]))).toEqual([]);
});

test('a clock may be headed in Russian', () => {
  const rows = ['0:00:10', '0:00:30', '0:01:00', '0:05:00'].map((time, i) => `${time};${100 - 10 * i}`);
  const [{ columns }] = parseDatasets(`Время;Relaxation modulus\nчч:мм:сс;Pa\n${rows.join('\n')}\n`);
  expect([...columns.time]).toEqual([10, 30, 60, 300]);
});

test('RheoWin’s δ-R is the raw phase', () => {
  const rows = [1, 10, 100].map((omega) => `${omega};100;10;90`);
  const [{ columns }] = parseDatasets(`ω in rad/s;G' in Pa;G'' in Pa;δ-R in °\n${rows.join('\n')}\n`);
  expect(columns.raw_phase[0]).toBeCloseTo(Math.PI / 2, 12);
  expect(columns.phase).toBeUndefined();
});

import { expect, test } from 'vitest';
import { parseDatasets } from '../../src/index.js';

function creep(gapAt, geometry = 'plate:diameter=25mm,gap=2mm') {
  const rows = [1, 2, 4, 8, 16, 32].map((t) => [t, 1, 0.001 * Math.sqrt(t), gapAt(t)]);
  return parseDatasets(`Time (s),Torque (mN.m),Displacement (rad),Gap (mm)\n${rows.join('\n')}\n`, { geometry })[0];
}

test('a gap in --geometry that the file contradicts is used, with a warning', () => {
  const { columns, warnings } = creep(() => 1);
  expect(columns.strain[0]).toBeCloseTo((0.001 * 12.5) / 2, 12);
  expect(warnings).toEqual([{ code: 'columns_disagree', message: expect.stringMatching(/2 mm.*write gap=1mm/) }]);
});

test('so is one that the file moves away from', () => {
  expect(creep((t) => 2 - t / 64).warnings[0].message).toMatch(/moves between 1.5 and 1.98 mm/);
});

test('a gap that agrees is not warned of, nor that at the tip of a cone', () => {
  expect(creep(() => 2.01).warnings).toEqual([]);
  expect(creep(() => 0.05, 'cone:diameter=25mm,angle=2').warnings).toEqual([]);
});

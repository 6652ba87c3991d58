import { expect, test } from 'vitest';
import { fit } from '../../../src/index.js';
import { fitFigures } from '../../../src/output/plots/figures/fit-figure.js';
import { textsIn } from '../../../src/output/plots/layout/drawing.js';
import { drawFigures } from '../../../src/output/plots/layout/layout.js';
import { findingShapes } from '../../../src/output/plots/layout/marks.js';
import { yScale } from '../../../src/output/plots/layout/scales.js';
import { fixture } from '../../support.js';

test.each([55, 70, 110])('at 85 × %d mm the names of the y axes keep apart, and on the page', (height) => {
  const paste = fixture('paste.csv');
  const [figure] = fitFigures([fit(paste, { model: 'herschel_bulkley' })], [paste]);
  const { shapes } = drawFigures([{ ...figure, title: '', size: { width: 85, height } }]);
  const reaches = new Map();
  for (const { move, shapes: line } of shapes[1].shapes.filter(({ turn }) => turn === -90)) {
    const [{ spans, size }] = textsIn(line);
    // DejaVu Sans takes under 0.55 of its size for a letter of these names.
    reaches.set(move[1], Math.max(reaches.get(move[1]) ?? 0, (0.55 * size * spans[0].text.length) / 2));
  }
  const edges = [0, ...[...reaches].flatMap(([middle, reach]) => [middle - reach, middle + reach])];
  expect(edges).toHaveLength(7);
  expect(edges).toEqual(edges.toSorted((a, b) => a - b));
});

test('the lowest panel has two numbers on any axis, and three for residuals', () => {
  const numbers = (y, log, residual) =>
    yScale({ y: { label: '', log }, series: [{ x: y, y, marker: 'filled' }], residual }, 2.9).ticks.filter(
      ({ text }) => text,
    ).length;
  for (let size = 1; size < 10; size += 0.1) {
    expect(numbers([-size / 2, size], false, true)).toBe(3);
    expect(numbers([3, 3 + size], false, false)).toBeGreaterThan(1);
    expect(numbers([1.5, 1.5 * 10 ** (size / 2)], true, false)).toBeGreaterThan(1);
  }
});

test('each name on a flight of close steps has a short line to its own mark', () => {
  const marks = Array.from({ length: 14 }, (_, i) => ({ label: `η at ${i} s⁻¹`, x: (i + 1) / 15, y: (i + 1) / 15 }));
  const axis = { place: (value) => value, ticks: [] };
  const shapes = findingShapes({ top: 0, width: 500, height: 330, x: axis, y: axis }, { marks, series: [] });
  for (const { label, x, y } of marks) {
    const leader = shapes[shapes.findIndex(({ spans }) => spans?.[0].text === label) - 1];
    const [fromX, fromY, toX, toY] = leader.data.match(/[\d.]+/g).map(Number);
    expect(Math.hypot(fromX - 86 - 500 * x, fromY - 330 * (1 - y))).toBeLessThan(8);
    expect(Math.hypot(toX - fromX, toY - fromY)).toBeGreaterThan(8);
    expect(Math.hypot(toX - fromX, toY - fromY)).toBeLessThan(50);
  }
});

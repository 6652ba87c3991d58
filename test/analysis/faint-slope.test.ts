import { expect, test } from 'vitest';
import { faintSlope } from '../../src/analysis/uncertainty/reported-values.js';

const problemWith = (min, max) => ({ parameters: [{ name: 'Z', scale: 'log', min, max }] });

test('the slope by a faded parameter is that of the value’s linear term', () => {
  const target = { of: ([Z]) => 3 + 6 * Z };
  expect(faintSlope(target, problemWith(0, Infinity), Float64Array.of(1e-15), 0) / 2e-15).toBeCloseTo(1, 4);
});

test('a value that a bounded parameter does not move is never asked for outside the bounds', () => {
  const asked = [];
  const target = { of: ([Z]) => asked.push(Z) && 3 };
  expect(faintSlope(target, problemWith(2, 1000), Float64Array.of(10), 0)).toBe(0);
  expect(asked.toSorted((a, b) => a - b)).toEqual([5, 10, 20, 600]);
});

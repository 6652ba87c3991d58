import { expect, test } from 'vitest';
import { levenbergMarquardt } from '../../src/fitting/solvers/levenberg-marquardt.js';

/** Descends as a start of a search does. `rows` gives each residual with its slopes by the two coordinates. */
function descend(rows, start) {
  const linearize = ([x, y]) => {
    const all = rows(x, y);
    const residuals = Float64Array.from(all, ([value]) => value);
    const jacobian = Float64Array.from([1, 2].flatMap((column) => all.map((row) => row[column])));
    return { cost: residuals.reduce((total, value) => total + value * value, 0), residuals, jacobian };
  };
  const [lower, upper] = [Float64Array.of(-5, -5), Float64Array.of(5, 5)];
  const objective = { lower, upper, logarithmic: [false, false], linearize };
  return levenbergMarquardt.minimize(objective, Float64Array.from(start), { tolerance: 1e-7, refine: false });
}

test('a start reaches the end of a long, narrow and curved valley', () => {
  // Rosenbrock's valley with far steeper walls. The least cost lies at (4, 1.6).
  const rows = (x, y) => [
    [3e5 * (y - x * x * 0.1), -6e4 * x, 3e5],
    [x - 4, 1, 0],
    [1, 0, 0],
  ];
  const { point, converged } = descend(rows, [-4, 1.6]);
  expect(converged).toBe(true);
  expect(point[0]).toBeCloseTo(4, 2);
});

test('a coordinate whose curvature is all in a large residual does not hold back a faint one', () => {
  // The least cost lies at (0, 4), where the first residual has no slope.
  const rows = (x, y) => [
    [1 + x * x, 2 * x, 0],
    [0.02 * (y - 4), 0, 0.02],
  ];
  const { point, converged } = descend(rows, [1.3, -4]);
  expect(converged).toBe(true);
  expect(point[0]).toBeCloseTo(0, 2);
  expect(point[1]).toBeCloseTo(4, 1);
});

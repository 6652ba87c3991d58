import { expect, test } from 'vitest';
import { FitObjective } from '../../src/fitting/problem/objective.js';
import { observe } from '../../src/fitting/problem/observe.js';
import { createProblem } from '../../src/fitting/problem/problem.js';
import { createDataset } from '../../src/index.js';
import { findModel } from '../../src/models/registry.js';
import { expectNear } from '../support.js';

test('an integrated model finds its derivatives only once they are read', () => {
  const oldroyd = findModel('oldroyd_b');
  const asked: boolean[] = [];
  const curve = (experiment) => {
    const inner = oldroyd.curve(experiment);
    return (values, withJacobian) => {
      asked.push(withJacobian);
      return inner(values, withJacobian);
    };
  };
  const columns = { time: [1, 2, 3], stress: [1, 2, 3] };
  const observations = observe([createDataset({ kind: 'startup', columns, metadata: { rate: 1 } })], {});
  const objective = new FitObjective(
    createProblem({ ...oldroyd, curve }, observations, { fix: { eta_inf: 0, tau_1: 1 } }),
  );
  const linear = objective.linearize?.(objective.coordinates.toPoint(Float64Array.of(0, 5, 1)));
  expect(asked).toEqual([false]);
  // The stress is in proportion to G_1, and both are taken by their logarithms.
  expectNear(linear?.jacobian, [1, 1, 1], 1e-12);
});

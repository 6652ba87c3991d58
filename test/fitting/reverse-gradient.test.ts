import { expect, test } from 'vitest';
import { observe } from '../../src/fitting/problem/observe.js';
import { createProblem } from '../../src/fitting/problem/problem.js';
import { Residuals } from '../../src/fitting/problem/residuals.js';
import { readDatasets } from '../../src/index.js';
import { dot } from '../../src/math/arrays.js';
import { applyConditions } from '../../src/models/conditions/index.js';
import { defineModel, findModel } from '../../src/models/registry.js';
import { fixturePath } from '../support.js';

const series = (name) => findModel(name).series.resized(3);

test.each([
  ['a Maxwell series', series('prony'), { shift: 'wlf' }],
  ['a Kelvin-Voigt series', series('generalized_kelvin_voigt'), { shift: 'arrhenius' }],
  ['springpots', findModel('fractional_maxwell'), { shift: 'wlf' }],
  ['a formula for G(s)', findModel('havriliak_negami'), { shift: 'wlf' }],
  ['a formula in x', defineModel({ name: 'own', formula: 'a*x^n' }), { shift: 'wlf', only: ['storage'] }],
])('the Jacobian and the reverse gradient of %s under a shift law are those of differences', (_, model, given) => {
  const options = { ...given, reference: 20 };
  const observations = observe(readDatasets(fixturePath('isotherms.csv')), options);
  const problem = createProblem(applyConditions(model, observations, options), observations, options);
  const usual = { c1: 8, c2: 120, E_a: 6e4 };
  const values = Float64Array.from(problem.parameters, ({ name }, j) => usual[name] ?? 0.9 / (1 + j));
  const residuals = new Residuals(problem);
  const weights = residuals.residuals.map((_, i) => 1 + Math.sin(i));
  const sumAt = (at) => {
    residuals.update(at, false);
    return dot(weights, residuals.residuals);
  };
  const gradient = new Float64Array(values.length);
  residuals.forward(values);
  const forward = dot(weights, residuals.residuals);
  residuals.backward(weights, gradient);
  expect(forward).toBeCloseTo(sumAt(values), 9);
  residuals.update(values, true);
  const jacobian = residuals.jacobian.slice();
  for (const [j, value] of values.entries()) {
    const byLog = (sumAt(values.with(j, value * (1 + 1e-5))) - sumAt(values.with(j, value * (1 - 1e-5)))) / 2e-5;
    expect(gradient[j] * value).toBeCloseTo(byLog, 5);
    expect(dot(weights, jacobian.subarray(j * weights.length)) * value).toBeCloseTo(byLog, 5);
  }
});

test('a Kelvin-Voigt liquid has no modulus at rest, whatever its parameters', () => {
  const curve = series('generalized_kelvin_voigt').curve({ kind: 'oscillation', x: Float64Array.of(0) });
  const { values, jacobian } = curve(Float64Array.of(1, 2, 3, 4, 5, 6, 7, 8), true);
  expect([...values, ...jacobian].filter((value) => value !== 0)).toEqual([]);
});

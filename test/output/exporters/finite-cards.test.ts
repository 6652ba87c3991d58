import { expect, test } from 'vitest';
import { attempt, isRheoError } from '../../../src/base/errors.js';
import { exportFits } from '../../../src/index.js';
import { EXPORTERS } from '../../../src/output/exporters/index.js';

const fene = (L2) => ({ model_type: 'fene_p', parameters: { eta_inf: 0, L2, G_1: 100, tau_1: 2 } });

test.each([3, 3 + 1e-14])('a FENE-P at L2 = %d has no card, and the error gives the way out', (L2) => {
  expect(() => exportFits(fene(L2), 'rheotool', { density: 1000 })).toThrow(/L2 is at its limit of 3.*--fix L2=/);
});

test('just above that limit it has one', () => {
  expect(exportFits(fene(4), 'rheotool', { density: 1000 }).content).toMatch(/lambda \[0 0 1 0 0 0 0\] 8;/);
});

const EXTREMES = [
  { model_type: 'maxwell', parameters: { G_s: 1e-300, eta_s: 1e300 } },
  { model_type: 'maxwell', parameters: { G_s: 1e308, eta_s: 1e308 } },
  { model_type: 'zener', parameters: { G_s: 1e308, G_p: 1e308, eta_p: 1 } },
  { model_type: 'giesekus', parameters: { eta_inf: 0, alpha: 0.2, G_1: 1e200, tau_1: 1e200 } },
  { model_type: 'power_law', parameters: { K: 1e306, n: 0.01 } },
  { model_type: 'newtonian', parameters: { eta: 1e308 } },
];

test.each(EXPORTERS.filter(({ card }) => card).map(({ name }) => name))('no %s card holds Infinity or NaN', (name) => {
  const options = { poisson: 0.499, density: 1e-3, rates: [1e-6, 1] as const, frequencies: [1, 10] };
  const results = EXTREMES.map((fit) => attempt(() => exportFits(fit, name, options).content));
  expect(results.filter((result) => !isRheoError(result)).join()).not.toMatch(/Infinity|NaN|∞/);
  expect(results.filter(isRheoError).join()).toMatch(/not a finite number/);
});

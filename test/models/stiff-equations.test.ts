import { describe, expect, test } from 'vitest';
import { createDataset, fit } from '../../src/index.js';
import { linearGrid, logGrid } from '../../src/math/arrays.js';
import { seededRandom } from '../../src/math/random.js';
import { defineModel, findModel } from '../../src/models/registry.js';
import { expectNear } from '../support.js';
import { historyOf, rateSteps, stressOf } from './thixotropic/experiments.js';

const IKH = {
  G: 300,
  delta_sigma_y: 8,
  K: 2,
  delta_K: 3,
  n: 0.7,
  C: 40,
  q: 10,
  k_build: 0.05,
  k_break: 0.3,
  lambda_0: 0.8,
};
const time = linearGrid(0, 6, 61);
const cycles = historyOf(
  time,
  time.map((t) => 0.5 * Math.sin(2 * t)),
);
const reversals = rateSteps([0.1, -1, 0, 10, -0.05], 8, 10);

function largestMiss(found, expected) {
  return Math.max(...found.map((value, i) => Math.abs(value - expected[i])));
}

describe('ikh', () => {
  test('flows on after a reversal until the stress is down to yield, however brief that is', () => {
    // With n = 1 and no hardening, the stress above yield relaxes in K/G, and below yield it is elastic.
    const parameters = { ...IKH, G: 100, delta_sigma_y: 50, K: 0.01, delta_K: 0, n: 1, C: 0, k_break: 0, lambda_0: 1 };
    const [rate, back, tau] = [100, 0.1, 1e-4];
    const toYield = tau * Math.log(1 + rate / back);
    const found = stressOf('ikh', parameters, historyOf([0, 1, 3], [0, rate, rate - 2 * back]));
    expectNear(found.slice(1), [51, 50 - 100 * back * (2 - toYield)], 1e-5);
  });

  test('is perfectly plastic without a viscous stress', () => {
    const parameters = { ...IKH, K: 1e-9, delta_K: 0, n: 0.05, C: 0, k_break: 0, lambda_0: 1 };
    const strain = cycles.imposed.signal.values;
    const expected = [0];
    for (let i = 1; i < strain.length; i++) {
      expected.push(Math.max(-8, Math.min(8, expected[i - 1] + 300 * (strain[i] - strain[i - 1]))));
    }
    expect(largestMiss(stressOf('ikh', parameters, cycles), expected)).toBeLessThan(1e-5);
  });

  test('agrees with its equation as a user would write it', () => {
    const effective = '(G*e - C*b)';
    const excess = `(abs(${effective}) - delta_sigma_y*s)`;
    const speed = `((${excess} + abs(${excess}))/2/(K + delta_K*s))^(1/n)`;
    const plastic = `${speed}*${effective}/(abs(${effective}) + 1e-30)`;
    const states = {
      e: `rate - ${plastic}`,
      b: `${plastic} - q*b*${speed}`,
      s: `k_build*(1 - s) - k_break*s*${speed}`,
    };
    const own = defineModel({ name: 'own', states, initial: { s: 'lambda_0' }, stress: 'G*e' });
    const values = Float64Array.from(own.parameters, ({ name }) => IKH[name]);
    for (const experiment of [cycles, reversals]) {
      expect(largestMiss(stressOf('ikh', IKH, experiment), own.curve(experiment)(values, false).values)).toBeLessThan(
        2e-3,
      );
    }
  });

  test.each([
    ['soft', IKH],
    ['stiff', { ...IKH, G: 3e4, K: 0.1, delta_K: 0.2, n: 0.2 }],
  ])('has derivatives that match wide central differences where it is %s', (_, parameters) => {
    const values = Float64Array.from(Object.values(parameters));
    for (const experiment of [cycles, reversals]) {
      const curve = findModel('ikh').curve(experiment);
      const { values: base, jacobian } = structuredClone(curve(values, true));
      for (const [j, value] of values.entries()) {
        const [up, down] = [1.002, 0.998].map((factor) => curve(values.with(j, value * factor), false).values.slice());
        const found = base.map((_, i) => value * jacobian[j * base.length + i]);
        const expected = base.map((_, i) => (up[i] - down[i]) / 0.004);
        expect(largestMiss(found, expected) / Math.max(...base), `parameter ${j}`).toBeLessThan(2e-3);
      }
    }
  });
});

test('a mode that is far quicker than the rows follows each step in rate', () => {
  const rates = [1, 100, 0, -3];
  const found = stressOf('giesekus', { eta_inf: 0, alpha: 0, G_1: 1e8, tau_1: 1e-8 }, rateSteps(rates, 8, 5));
  expect(largestMiss(found, [0, ...rates.flatMap((rate) => Array(5).fill(rate))])).toBeLessThan(1e-4);
});

test.each([
  [0.1, 0.5],
  [0.1, 1.7],
  [1e-3, 0.5],
  [1e-4, 1.7],
])('a stiff saramito with K = %d and n = %d follows its flow curve, and rests at its yield stress', (K, n) => {
  const rates = [0.1, 10, -0.5, 0];
  const found = stressOf('saramito', { G: 1e7, sigma_y: 8, K, n, eta_inf: 0 }, rateSteps(rates, 8, 2));
  const expected = rates.flatMap((rate) => Array(2).fill((Math.sign(rate) || -1) * (8 + K * Math.abs(rate) ** n)));
  expect(largestMiss(found, [0, ...expected])).toBeLessThan(3e-5);
});

// The stresses at the end of each step are those of SciPy's Radau method, at a tolerance of 1e-8.
test.each([
  [
    'ikh',
    { G: 51, delta_sigma_y: 0.21, K: 0.0016, delta_K: 0.02, n: 1.6, C: 2.2, q: 0.11 },
    rateSteps([0.54, -0.061, 0, 0.055], 7, 7),
    [6.673867, 5.406784, 5.406851, 6.094256],
  ],
  [
    'saramito',
    { G: 7500, sigma_y: 1, K: 1.1, n: 2.6 },
    rateSteps([1.4, -9.6, 0, 0.0015], 0.5, 7),
    [3.638309, -395.9889, -0.9981467, 0.9999985],
  ],
  [
    'saramito',
    { G: 91, sigma_y: 1, K: 0.00033, n: 0.55 },
    rateSteps([9.5, -0.037, 0, 0.023], 8, 7),
    [1.001058, -0.9999733, -0.9999195, 0.999961],
  ],
])('%s comes to rest at its yield point, and flows again, with %o', (name, given, steps, expected) => {
  const parameters = { ...given, eta_inf: 0, k_build: 0.0013, k_break: 0.28, lambda_0: 0.77 };
  const found = stressOf(name, parameters, steps).filter((_, row) => row > 0 && row % 7 === 0);
  expectNear(found, expected, 5e-6);
});

test('FENE-P at L2 = 3 has a tension that follows the rate at once, and ends on its steady flow', () => {
  // There f = 1 + 2·rate·tau·c_xy/3, and a steady stress w = f·c_xy has rate·tau = w + 2·w³/3.
  const rate = 3 + 18;
  const parameters = { eta_inf: 0, L2: 3, G_1: 1, tau_1: 1 };
  const steps = rateSteps([1, rate], 30, 2);
  expectNear(stressOf('fene_p', parameters, steps).at(-1), 3, 1e-6);
  const near = stressOf('fene_p', { ...parameters, L2: 3 + 1e-6 }, cycles);
  expect(largestMiss(stressOf('fene_p', parameters, cycles), near)).toBeLessThan(1e-5);
});

test('ikh finds its own start-up again where the first six starts all miss it', () => {
  const melt = { G: 46e3, delta_sigma_y: 6600, K: 1000, delta_K: 28e3, n: 2, C: 3300, q: 0.13 };
  const x = logGrid(0.01, 30, 30);
  const parameters = { ...melt, k_build: 1e-3, k_break: 0.084, lambda_0: 1 };
  const stress = stressOf('ikh', parameters, { kind: 'startup', x, imposed: { rate: 1 } });
  const data = createDataset({ kind: 'startup', columns: { time: x, stress }, metadata: { rate: 1 } });
  expect(fit(data, { model: 'ikh', seed: 7 }).metrics.rss).toBeLessThan(1e-10);
});

test.each(['saramito', 'moore', 'houska', 'ikh'])('every start of %s is finite, wherever the clock begins', (name) => {
  const random = seededRandom(1);
  for (const first of [0, -1, -5]) {
    const outline = { rates: Float64Array.of(first, first + 1, first + 2), sizes: Float64Array.of(40, 90, 60) };
    for (let draw = 0; draw < 20; draw++)
      expect(findModel(name).guess(outline, random).every(Number.isFinite)).toBe(true);
  }
});

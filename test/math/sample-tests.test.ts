import { expect, test } from 'vitest';
import { equalMeansTest, grubbsTest, welchTest } from '../../src/math/statistics/sample-tests.js';
import { expectNear, reference } from '../support.js';

const scipy = reference('scipy').samples;

test('Welch’s test agrees with scipy.stats.ttest_ind(equal_var=False)', () => {
  expectNear(welchTest([10, 12, 14], [30, 31, 35, 41], 0.95), scipy.welch, 1e-8);
});

test('Welch’s test is not made of one value, or of round-off', () => {
  expect(welchTest([1], [2, 3], 0.95)).toBeUndefined();
  expect(welchTest([2, 2 + 1e-14], [2 + 1e-12, 2 + 1e-12], 0.95)).toBeUndefined();
});

test('the analysis of variance agrees with scipy.stats.f_oneway', () => {
  expectNear(
    equalMeansTest([
      [1, 2, 4],
      [3, 5, 6, 9],
      [2, 2.5],
    ]),
    scipy.anova,
    1e-9,
  );
});

test('Grubbs’s test agrees with the t form of his statistic, evaluated in SciPy', () => {
  expectNear(grubbsTest([10, 11, 12, 10.5, 19]), { index: 4, p: scipy.grubbs }, 1e-9);
  expect(grubbsTest([3, 3, 3]).p).toBe(1);
});

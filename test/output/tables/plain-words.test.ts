import { expect, test } from 'vitest';
import { compare, crossValidate, readDatasets } from '../../../src/index.js';
import { boundsText } from '../../../src/output/tables/number-text.js';
import { rankingBlocks } from '../../../src/output/tables/ranking-blocks.js';
import { fixture, fixturePath } from '../../support.js';

test.each([
  [37.861, 42.001, 4, '37.86 to 42.00'],
  [9.52, 14.93, 3, '9.5 to 14.9'],
  [9.5, 9.9999, 3, '9.5 to 10.0'],
  [0.523, 14.93, 3, '0.52 to 14.93'],
  [-0.31, 2, 3, '-0.31 to 2.00'],
  [987, 1234, 3, '990 to 1230'],
  [98000, 120000, 3, '98000 to 120000'],
  [1.1e5, 1.25e5, 3, '1.10e5 to 1.25e5'],
  [9e-4, 0.0012, 3, '9.00e-4 to 1.20e-3'],
  [0.00123, 456, 3, '0.00123 to 456'],
  [0, 2.5, 3, '0 to 2.5'],
])('the interval from %d to %d, at %d digits, is "%s"', (low, high, digits, text) => {
  expect(boundsText(low, high, digits)).toBe(text);
});

test('the changes that trimming would make are kept apart', () => {
  const cream = readDatasets(fixturePath('raw/cream.txt'))[2];
  const [{ warnings }] = compare(cream, { models: ['carreau', 'herschel_bulkley'] });
  expect(warnings.at(-1).message).toContain('is herschel_bulkley, not carreau, and the mean error');
});

test('cross-validation says what its winner is best at, and does not recommend it', () => {
  const records = crossValidate(fixture('paste.csv'), { models: ['bingham', 'herschel_bulkley'] });
  const [{ heading }, , { text }] = rankingBlocks(records);
  expect(heading).toMatch(/^Predicts best: herschel_bulkley/);
  expect(text).toMatch(/does not favour simple models.*rheo compare/);
});

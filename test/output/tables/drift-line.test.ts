import { expect, test } from 'vitest';
import { fit } from '../../../src/index.js';
import { fitBlocks } from '../../../src/output/tables/fit-blocks.js';
import { maxwellSweep } from '../../support.js';

test.each([
  [1.02, 'are about as wide as for purely random scatter'],
  [2.2, 'are about 2.2 times as wide as for purely random scatter'],
])('errors that a drift has grown by %f %s', (growth, words) => {
  const record = fit(maxwellSweep([[100, 1]], { share: 0.01 }), { model: 'maxwell' });
  record.intervals.drift = { white: 0, length: 1, growth };
  expect(JSON.stringify(fitBlocks(record))).toContain(words);
});

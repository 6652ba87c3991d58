import { expect, test, vi } from 'vitest';
import { compare, leadingFits, recommendedAmong } from '../../../src/analysis/selection/compare.js';
import { fit } from '../../../src/index.js';
import { codes, ENV, fixture, synthetic } from '../../support.js';

vi.stubEnv('SOURCE_DATE_EPOCH', ENV.SOURCE_DATE_EPOCH);

test.each(['gel.csv', 'melt.csv', 'paste.csv'])('the leading fits of %s are those of the whole ranking', (name) => {
  const all = compare(fixture(name));
  expect(leadingFits(fixture(name), {})).toEqual([...new Set([all[0], recommendedAmong(all)])]);
});

test('a step is searched afresh for each fit, since its columns may have changed', () => {
  const times = Array.from({ length: 60 }, (_, i) => 0.01 * 1.15 ** i);
  const creep = synthetic('creep', times, (t) => 1e-3 + t / 500);
  expect(codes(fit(creep, { model: 'maxwell' }))).not.toContain('imperfect_step');
  for (const row of [4, 5, 6]) creep.columns.compliance[row] *= 1.5;
  expect(codes(fit(creep, { model: 'maxwell' }))).toContain('imperfect_step');
});

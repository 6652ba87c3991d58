import { expect, test, vi } from 'vitest';
import { withSharer } from '../../src/analysis/pieces.js';
import { remakePieces } from '../../src/analysis/remake-pieces.js';
import { drawsOf } from '../../src/analysis/uncertainty/posterior/draws.js';
import { compare, crossValidate, readDatasets } from '../../src/index.js';
import { ENV, fixture, fixturePath, maxwellSweep } from '../support.js';

vi.stubEnv('SOURCE_DATE_EPOCH', ENV.SOURCE_DATE_EPOCH);

/** Does every piece as another thread would: from a copy of the recipe, and with a copy of the value. */
function elsewhere(pieces, recipe) {
  const remade = remakePieces(structuredClone(recipe));
  return (piece) => pieces.unpack?.(structuredClone(remade.pack?.(remade.run(piece))), piece) ?? remade.run(piece);
}

const modes = [
  [1000, 0.1],
  [100, 10],
];
const sweep = maxwellSweep(modes, { share: 0.01, points: 15 });
const SERIES = { models: ['maxwell', 'prony'] };

test.each([
  ['a series that drops a term', sweep, { ...SERIES, set: { G_e: 5 }, ci: 'profile' }],
  ['a robust loss', sweep, { ...SERIES, loss: 'cauchy' }],
  ['correlated noise', sweep, { ...SERIES, noise: 'correlated' }],
  ['relations', sweep, { ...SERIES, modes: 2, constraints: ['tau_2>=200*tau_1'], ci: 'bootstrap', samples: 20 }],
  ['a formula', fixture('paste.csv'), { models: ['bingham', { name: 'own', formula: 'a+b*x^n' }] }],
  ['a shift law', readDatasets(fixturePath('isotherms.csv')), { ...SERIES, modes: 3, shift: 'wlf', reference: 20 }],
  ['a nonlinear series', sweep, { models: ['oldroyd_b', 'maxwell'], modes: 2, ci: 'profile' }],
])('a comparison with %s is the same when its models are fitted elsewhere', (_, data, options) => {
  const shared = withSharer(elsewhere, () => compare(data, options));
  expect(JSON.stringify(shared)).toBe(JSON.stringify(compare(data, options)));
});

test('a posterior from elsewhere keeps all its draws', () => {
  const options = { models: ['bingham', 'power_law'], by: 'loo' };
  const [shared] = withSharer(elsewhere, () => compare(fixture('paste.csv'), options));
  const [own] = compare(fixture('paste.csv'), options);
  expect(JSON.stringify(shared)).toBe(JSON.stringify(own));
  expect(drawsOf(shared).chains).toEqual(drawsOf(own).chains);
});

test('a cross-validation gives the same records when its folds are fitted elsewhere', () => {
  const options = { models: ['bingham', 'herschel_bulkley'], folds: 3, grid: { fix: { n: [0.4, 0.5] } } };
  const shared = withSharer(elsewhere, () => crossValidate(fixture('paste.csv'), options));
  expect(JSON.stringify(shared)).toBe(JSON.stringify(crossValidate(fixture('paste.csv'), options)));
});

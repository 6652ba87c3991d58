import { expect, test } from 'vitest';
import { logGrid } from '../../src/math/arrays.js';
import { findModel } from '../../src/models/registry.js';
import { expectNear } from '../support.js';

// With beta = 1 and no G_e, Havriliak-Negami is a spring and a springpot in series: J = (1 + (t/τ)^α/Γ(1 + α))/G_0.
test.each([
  [0.5, Math.sqrt(Math.PI) / 2],
  [1, 1],
])('creep over nine decades has ten digits in a fit, and twelve when precise, at alpha = %d', (alpha, gamma) => {
  const x = logGrid(1e-4, 1e5, 181);
  const wanted = [...x].map((t) => (1 + (t / 3) ** alpha / gamma) / 50);
  const values = Float64Array.of(0, 50, 3, alpha, 1);
  const creep = (precise) => [
    ...findModel('havriliak_negami').curve({ kind: 'creep', x }, precise)(values, false).values,
  ];
  expectNear(creep(false), wanted, 1e-10);
  expectNear(creep(true), wanted, 1e-12);
});

test.each(['oscillation', 'relaxation', 'creep'])('in %s, a polymer spares only unwanted derivatives', (kind) => {
  const x = logGrid(1e-3, 10, 5);
  const values = Float64Array.of(5e5, 1e-4, 20, 0.1);
  const slopes = (wanted) => [...findModel('likhtman_mcleish').curve({ kind, x, wanted })(values, true).jacobian];
  const all = slopes(undefined);
  const last = (3 * all.length) / 4;
  expect(all[last]).not.toBe(0);
  expect(slopes([true, true, true, false])).toEqual(all.fill(0, last));
});

import { expect, test } from 'vitest';
import { logSpaced, range, total } from '../../../fixtures/materials.js';
import { drawsOf } from '../../../src/analysis/uncertainty/posterior/draws.js';
import { createDataset, fit } from '../../../src/index.js';
import { seededRandom } from '../../../src/math/random.js';
import { normalDraw } from '../../../src/math/sampling/variates.js';
import { median } from '../../../src/math/statistics/summaries.js';
import { codes, expectNear, fixture, synthetic } from '../../support.js';

const bayes = (data, model, options = {}) => fit(data, { model, ci: 'bayes', noise: 'independent', ...options });
const formula = (text, parameters = {}) => ({ name: 'own', formula: text, parameters });
const xy = (x, y) => createDataset({ kind: 'xy', columns: { x, y } });
const rates = [...logSpaced(0.1, 100, 12)];
const powerLaw = synthetic('flow', rates, (rate) => 3 * rate ** 0.5, 0.05);

const x = range(12, (i) => i - 5.5);
const y = [-9.1, -8.4, -5.2, -4.6, -1.1, -0.7, 2.9, 3.2, 6.8, 7.1, 10.6, 11.3];
const line = xy(x, y);

/** The 2.5%, 50% and 97.5% points must lie within 5% of the interval's width: about three times their sampling error. */
function expectQuantiles({ uncertainty, posterior }, name, want) {
  const got = [uncertainty[name].low, posterior.median[name], uncertainty[name].high];
  for (const [i, value] of got.entries())
    expect(Math.abs(value - want[i]) / (want[2] - want[0]), `${name}: ${got}, not ${want}`).toBeLessThan(0.05);
}

/** The same points of a density, by the midpoint rule. */
function quantilesOf(density, low, high) {
  const grid = range(4000, (i) => low + ((high - low) * (i + 0.5)) / 4000);
  let area = 0;
  const areas = grid.map((at) => {
    area += density(at);
    return area;
  });
  return [0.025, 0.5, 0.975].map((share) => grid[areas.findIndex((below) => below >= share * area)]);
}

test('a straight line has Student’s posterior, and its scatter that of rss/χ²', () => {
  const record = bayes(line, formula('a+b*x'), { samples: 3000 });
  const squares = total(x.map((at) => at * at));
  const a = total(y) / 12;
  const b = total(x.map((at, i) => at * y[i])) / squares;
  const rss = total(x.map((at, i) => (y[i] - a - b * at) ** 2));
  // With 10 degrees of freedom, t is 2.228 at 97.5%, and the median of χ² is 9.342.
  const student = (middle, weight) => [-1, 0, 1].map((side) => middle + side * 2.228 * Math.sqrt(rss / 10 / weight));
  expectQuantiles(record, 'a', student(a, 12));
  expectQuantiles(record, 'b', student(b, squares));
  expectNear(median(drawsOf(record).chains.flatMap(({ scatter }) => scatter)), Math.sqrt(rss / 9.342), 0.02);
  expect(record.posterior.ess).toBeGreaterThanOrEqual(3000);
  expect(record.posterior.rhat).toBeLessThanOrEqual(1.01);
  expect(record.warnings).toEqual([]);
});

test('a parameter that the data do not see keeps its prior', () => {
  const positive = { min: 0, start: 1 };
  const record = bayes(line, formula('1+2*x+0*(a+b+c+d)', { b: positive, c: positive, d: { min: 0, max: 1 } }), {
    priors: { a: 'normal(3, 2)', b: 'lognormal(1e3, 0.2)', c: 'uniform(2, 6)', d: 'beta(2, 1)' },
    samples: 3000,
  });
  const scores = [-1.96, 0, 1.96];
  expectQuantiles(
    record,
    'a',
    scores.map((z) => 3 + 2 * z),
  );
  expectQuantiles(
    record,
    'b',
    scores.map((z) => 1e3 * Math.exp(0.2 * z)),
  );
  expectQuantiles(record, 'c', [2.1, 4, 5.9]);
  expectQuantiles(record, 'd', [0.025, 0.5, 0.975].map(Math.sqrt));
});

test('a bound or an inequality cuts the posterior off, and an equality ties two parameters', () => {
  const likelihood = (curve) => total(x.map((at, i) => (y[i] - curve(at)) ** 2)) ** -6;
  const cut = quantilesOf((b) => likelihood((at) => 1 + b * at), 1, 1.9);
  for (const limit of [{ bounds: { b: [null, 1.9] } }, { constraints: ['b<1.9'] }])
    expectQuantiles(bayes(line, formula('1+b*x'), { ...limit, samples: 3000 }), 'b', cut);
  const tied = bayes(line, formula('a+b*x'), { constraints: ['b==2*a'], samples: 3000 });
  expectQuantiles(
    tied,
    'a',
    quantilesOf((a) => likelihood((at) => a + 2 * a * at), 0.5, 1.5),
  );
  expectNear(tied.posterior.median.b, 2 * tied.posterior.median.a, 1e-9);
});

test('a weak term keeps its prior flat in the logarithm, whether it fades towards 0 or ∞', () => {
  const likelihood = (size) => total(x.map((at, i) => (y[i] - 0.8 - size - 1.9 * at) ** 2)) ** -6;
  for (const [term, sign] of [
    ['a', 1],
    ['1/a', -1],
  ]) {
    const model = formula(`0.8+${term}+1.9*x`, { a: { min: 0, start: 1 } });
    const { uncertainty, posterior } = bayes(line, model, { bounds: { a: [1e-3, 1e3] }, samples: 2000 });
    const want = quantilesOf((level) => likelihood(Math.exp(sign * level)), Math.log(1e-3), Math.log(1e3));
    const got = [uncertainty.a.low, posterior.median.a, uncertainty.a.high].map(Math.log);
    for (const i of [0, 1, 2]) expect(Math.abs(got[i] - want[i]) / (want[2] - want[0])).toBeLessThan(0.05);
  }
});

test('two peaks of different widths get their true weights', () => {
  const slope = (a) => 1.9 + 0.12 * (a * a - 1) * Math.exp(a / 2);
  const model = formula('b-a+(1.9+0.12*(a^2-1)*exp(a/2))*x', {
    a: { min: -2, max: 2, start: 1 },
    b: { min: -50, max: 50, start: 2 },
  });
  // The intercept integrates out, and takes one degree of freedom with it.
  const density = (a) => total(x.map((at, i) => (y[i] - total(y) / 12 - slope(a) * at) ** 2)) ** -5.5;
  const grid = range(400, (i) => -2 + (i + 0.5) / 100);
  const want = total(grid.filter((a) => a > 0).map(density)) / total(grid.map(density));
  const record = bayes(line, model, { samples: 2000 });
  const place = Object.keys(record.parameters).indexOf('a');
  const sides = drawsOf(record).chains.flatMap(({ values }) => values.map((draw) => Number(draw[place] > 0)));
  // Three standard errors of a share near 0.28 in 2,000 draws.
  expect(Math.abs(total(sides) / sides.length - want)).toBeLessThan(0.03);
});

test('the time of a peak is no weak term, so chains mix between the two times that suit a poor fit', () => {
  const record = bayes(fixture('melt.csv'), 'havriliak_negami', { noise: 'correlated' });
  expect(codes(record)).not.toContain('not_mixed');
  expect(codes(record)).not.toContain('divergences');
  expect(record.uncertainty.tau.high / record.uncertainty.tau.low).toBeGreaterThan(100);
});

test('an improper posterior gets no number, nor does one that only its bounds hold', () => {
  const open = bayes(powerLaw, 'herschel_bulkley');
  expect(codes(open)).toContain('improper_posterior');
  const boxed = bayes(powerLaw, 'herschel_bulkley', { bounds: { sigma_y: [1e-6, 1e-4] } });
  expect(codes(boxed)).toContain('held_by_bounds');
  for (const { posterior, uncertainty, status } of [open, boxed]) {
    expect(posterior.median.sigma_y).toBeNull();
    expect(uncertainty.sigma_y).toEqual({ stderr: null, low: null, high: null });
    expect(status.sigma_y).toBe('undetermined');
    expectNear(posterior.median.n, 0.5, 0.05);
  }
  const oneSided = bayes(powerLaw, 'herschel_bulkley', { bounds: { sigma_y: [1e-6, 100] } });
  expect(codes(oneSided)).toContain('leans_on_bound');
  expect(codes(oneSided)).not.toContain('not_mixed');
  expect(oneSided.uncertainty.sigma_y.high).toBeLessThan(1);
});

test('a prior that the data contradict is named', () => {
  expect(codes(bayes(powerLaw, 'power_law', { priors: { n: 'uniform(0.7, 0.9)' } }))).toContain('prior_conflict');
});

test('a drift is sampled where the residuals show one, and widens the posterior', () => {
  const drifting = synthetic(
    'flow',
    [...logSpaced(0.1, 100, 30)],
    (rate) => 3 * rate ** 0.5 * (1 + 0.05 * Math.sin(2 * Math.log(rate))),
    0.005,
  );
  const [plain, auto] = ['independent', 'auto'].map((noise) => bayes(drifting, 'power_law', { noise }));
  expect([plain.intervals.noise, auto.intervals.noise]).toEqual(['independent', 'correlated']);
  expect(auto.uncertainty.n.stderr).toBeGreaterThan(1.5 * plain.uncertainty.n.stderr);
  expect(new Set(drawsOf(auto).chains[0].drift).size).toBeGreaterThan(1);
});

test('the modes of a series stay in order, and a seed repeats its draws', () => {
  const decay = synthetic(
    'relaxation',
    [...logSpaced(0.01, 10, 20)],
    (t) => 50 + 900 * Math.exp(-t / 0.1) + 300 * Math.exp(-t),
    0.02,
  );
  const record = bayes(decay, 'generalized_maxwell', { modes: 2 });
  const { tau_1, tau_2 } = record.posterior.sample;
  expect(tau_1.every((tau, i) => tau <= tau_2[i])).toBe(true);
  expectNear(record.posterior.median, { tau_1: 0.1, tau_2: 1 }, 0.15);
  const [first, again, other] = [1, 1, 2].map((seed) => bayes(powerLaw, 'power_law', { seed }).posterior);
  expect(again).toEqual(first);
  expect(other.median).not.toEqual(first.median);
});

test.each([
  [{ priors: { n: 'gamma(1,2)' } }, /no such distribution/],
  [{ priors: { n: 'normal(1,0)' } }, /sd above 0/],
  [{ priors: { n: 'normal(1,)' } }, /two plain numbers/],
  [{ priors: { n: '0.5' } }, /this is no prior/],
  [{ priors: { m: 'normal(1,1)' } }, /no such parameter/],
  [{ priors: { K: 'uniform(-2,-1)' } }, /no weight within the bounds/],
  [{ priors: { K: 'beta(2,2)' } }, /between 0 and 1/],
  [{ priors: { n: 'normal(1,1)' }, fix: { n: 0.5 } }, /held fixed/],
  [{ priors: { n: 'normal(1,1)' }, ci: 'profile' }, /--prior needs --ci bayes/],
  [{ loss: 'huber' }, /assumes normal errors/],
])('%j is refused before any fitting', (options, message) => {
  expect(() => bayes(fixture('paste.csv'), 'power_law', options)).toThrow(message);
});

test.each([
  ['prony', { priors: { G_x: 'normal(1,1)' } }, /no such parameter/],
  ['prony', { priors: { G_3: 'normal(1,1)' }, modes: 2 }, /no such parameter/],
  ['prony', { priors: { tau_4: 'uniform(-2,-1)' } }, /no weight within the bounds/],
  ['pom_pom', { priors: { q_2: 'normal(5,1)' }, fix: { q_2: 5 } }, /held fixed/],
])('a prior on the series %s with %j is refused before any fitting', (model, options, message) => {
  expect(() => bayes(fixture('gel.csv'), model, options)).toThrow(message);
});

test('true values drawn from the prior rank evenly among the draws', () => {
  const random = seededRandom(7);
  const trials = 60;
  const priors = { sigma_y: 'lognormal(5, 0.2)', K: 'lognormal(2, 0.2)', n: 'uniform(0.4, 0.6)' };
  const ranks = range(trials, (seed) => {
    const [sigma_y, K] = [5, 2].map((middle) => middle * Math.exp(0.2 * normalDraw(random)));
    const n = 0.4 + 0.2 * random();
    const stress = rates.map((rate) => (sigma_y + K * rate ** n) * Math.exp(0.08 * normalDraw(random)));
    const data = createDataset({ kind: 'flow', columns: { shear_rate: rates, stress } });
    const { sample } = bayes(data, 'herschel_bulkley', { priors, seed, samples: 100 }).posterior;
    return Object.entries({ sigma_y, K, n }).map(
      ([name, truth]) => sample[name].filter((draw) => draw < truth).length / sample[name].length,
    );
  });
  // Kolmogorov's distance at 1%: of the ranks, for a bias, and of their distance from the middle, for a wrong width.
  const distance = (shares) =>
    Math.max(
      ...shares.toSorted((a, b) => a - b).map((share, i) => Math.abs(share - (i + 0.5) / trials) + 0.5 / trials),
    );
  for (const j of [0, 1, 2]) {
    const own = ranks.map((rank) => rank[j]);
    expect(distance(own)).toBeLessThan(1.63 / Math.sqrt(trials));
    expect(distance(own.map((rank) => Math.abs(2 * rank - 1)))).toBeLessThan(1.63 / Math.sqrt(trials));
  }
}, 60_000);

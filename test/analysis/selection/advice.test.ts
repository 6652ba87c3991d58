import { expect, test } from 'vitest';
import { logSpaced } from '../../../fixtures/materials.js';
import { type Contender, recommend } from '../../../src/analysis/selection/recommend.js';
import { analyze, compare, fit, groupComparisons, groupReplicates, parseFits, predict } from '../../../src/index.js';
import { expectNear, maxwellSweep, synthetic } from '../../support.js';

const contender = (name, size, mape, rest = {}): Contender => ({
  name,
  size,
  mape,
  isSeries: name === 'series',
  poor: 0,
  undetermined: [],
  atBound: [],
  ...rest,
});

/** The first is far ahead by BIC, so only the rules of reporting can displace it. */
const choiceAmong = (...ranked) => recommend(ranked, (one) => 100 * ranked.indexOf(one));
const vague = (mape) => contender('vague', 6, mape, { undetermined: ['K'] });

test.each([
  [4, 5.9, 'plain'],
  [4, 6.1, 'vague'],
  [0.5, 1.4, 'plain'],
  [0.5, 1.6, 'vague'],
  [0.01, 0.2, 'vague'],
])('beside an undetermined fit with %s percent error, a determined one with %s gives %s', (least, error, wanted) => {
  expect(choiceAmong(vague(least), contender('plain', 4, error)).chosen.name).toBe(wanted);
});

test('where the chosen model leaves a parameter open, the best one that does not is named, unless it fits poorly', () => {
  const [plain, worse] = [contender('plain', 4, 4), contender('worse', 2, 9)];
  expect(choiceAmong(vague(1), plain, worse).why).toMatch(/But it leaves K undetermined.* is plain \(4 parameters/);
  expect(choiceAmong(vague(1), { ...plain, poor: 1 }).why).not.toMatch(/But/);
});

test('a poor fit never replaces a good one, and the reason for a change names the parameter', () => {
  expect(choiceAmong(vague(4.5), contender('plain', 4, 5.5, { poor: 1 })).chosen.name).toBe('vague');
  expect(choiceAmong(vague(1), contender('plain', 4, 1.2)).why).toMatch(
    /about as well as vague .* leaves K undetermined/,
  );
});

test('a model that ends at a limit is the second choice', () => {
  const bounded = contender('bounded', 5, 1.1, { atBound: ['beta'] });
  expect(choiceAmong(vague(1), bounded, contender('plain', 4, 1.2)).chosen.name).toBe('plain');
  expect(choiceAmong(vague(1), bounded, contender('plain', 4, 3)).chosen.name).toBe('bounded');
});

test('a long series gives way to a network that fits about as well, and a short one does not', () => {
  const network = contender('network', 4, 0.6);
  expect(choiceAmong(contender('series', 11, 0.2), network).chosen.name).toBe('network');
  expect(choiceAmong(contender('series', 6, 0.2), network).chosen.name).toBe('series');
});

test('the network beside a series holds over the range that is given, and no further', () => {
  // A slow Maxwell liquid, with a fast mode that only the last decade shows.
  const modes = [
    [1000, 1],
    [1500, 0.002],
  ];
  const data = maxwellSweep(modes, { share: 0.001, low: 0.001, high: 10, points: 33 });
  const offered = compare(data, { models: ['maxwell', 'prony'] });
  const { recommended, network } = offered[0].comparison;
  expect([recommended, network.model, network.tolerance]).toEqual(['generalized_maxwell', 'maxwell', 5]);
  const x = data.columns.omega;
  const [full, simple] = offered.map((record) => predict(record, { x }).columns);
  const holds = (i) => ['storage', 'loss'].every((name) => Math.abs(simple[name][i] / full[name][i] - 1) <= 0.05);
  const last = x.indexOf(network.x_range[1]);
  expect(network.x_range[0]).toBe(x[0]);
  expect([...x.keys()].slice(0, last + 2).map(holds)).toEqual([...Array(last + 1).fill(true), false]);
  expect(parseFits(JSON.stringify(offered[0]))[0].comparison.network).toEqual(network);
});

const RATES = logSpaced(0.01, 1000, 41);
const paste = (rate, yieldStress = 20) => yieldStress + 5 * rate ** 0.5;
const flowModels = ['newtonian', 'power_law', 'bingham', 'herschel_bulkley'];

test.each([
  [
    'a stress that collapses',
    (rate) => paste(rate) / (1 + (rate / 30) ** 1.5),
    0.01,
    /The stress falls over γ̇ \d+.* to \d+/,
  ],
  ['a bad first row', (rate) => paste(rate) / (rate < 0.011 ? 300 : 1), 0.01, /1 row at one end \(γ̇ 0.01 1\/s\)/],
  ['a stray row', (rate) => paste(rate) * (rate === RATES[16] ? 300 : 1), 0.01, /1 stray row, the worst at γ̇ 1 1\/s/],
  ['heavy noise', paste, 0.4, /scatter with little pattern/],
  [
    'another shape',
    (rate) => rate * Math.exp(0.7 * Math.sin(1.2 * Math.log(rate))),
    0.01,
    /a shape that these models lack/,
  ],
])('with %s no model fits, and the advice says why', (_, stress, share, advice) => {
  const { comparison } = compare(synthetic('flow', RATES, stress, share), { models: flowModels })[0];
  expect(comparison.none_fits).toBe(true);
  expect(comparison.recommendation).toMatch(advice);
});

test('where a joint fit fails, the advice names the dataset that it misses most', () => {
  const pastes = [20, 21, 200].map((yieldStress) =>
    sample(`paste_${yieldStress}`, (rate) => paste(rate, yieldStress), 1),
  );
  expect(compare(pastes, { models: flowModels })[0].comparison.recommendation).toMatch(/largest in paste_200/);
});

const sample = (name, stress, seed) => ({ ...synthetic('flow', RATES, stress, 0.02, seed), source: name });

test('a group gets one model, though one sample by itself would get another', () => {
  const samples = [
    ...[18, 20, 22].map((yieldStress, i) => sample(`gel_${i}`, (rate) => paste(rate, yieldStress), i + 1)),
    sample('gel_3', (rate) => 20 + 0.5 * rate, 4),
  ];
  const comparisons = samples.map((one) => compare(one, { models: flowModels }));
  expect(comparisons[3][0].comparison.recommended).toBe('bingham');
  const [group, ...others] = groupComparisons(comparisons);
  expect([group.recommended, group.n, group.none_fits, others]).toEqual(['herschel_bulkley', 4, undefined, []]);
  expectNear(group.values.sigma_y.mean, 20, 0.02);
  const fits = samples.map((one) => fit(one, { model: 'herschel_bulkley' }));
  expectNear(group.values.n.mean, groupReplicates(fits)[0].values.n.mean, 1e-6);
  const aicOf = (model) =>
    comparisons.flat().reduce((total, one) => total + (one.model_type === model ? one.metrics.aic : 0), 0);
  expect(group.ranking[0]).toMatchObject({ model: 'herschel_bulkley', rank: 1, delta: 0, preferred: 3 });
  expectNear(group.ranking[1].delta, aicOf(group.ranking[1].model) - aicOf('herschel_bulkley'), 1e-5);
  expect(() => groupComparisons(fits as never)).toThrow(/use groupReplicates/);
});

test('a group says how many of its samples the model misses', () => {
  const waves = (rate) => paste(rate) * Math.exp(0.4 * Math.sin(2 * Math.log(rate)));
  const samples = [paste, paste, waves].map((stress, i) => sample(`gel_${i}`, stress, i + 1));
  const [group] = groupComparisons(samples.map((one) => compare(one, { models: flowModels })));
  expect(group.recommendation).toMatch(/fits 1 of the 3 samples poorly/);
});

test('the modes of series that differ in length are never averaged', () => {
  const modes = [
    [100, 20],
    [300, 0.7],
    [900, 0.02],
  ];
  const comparisons = [2, 3].map((length) =>
    compare(
      { ...maxwellSweep(modes.slice(0, length), { share: 0.01 }), source: `melt_${length}` },
      { models: ['maxwell', 'prony'] },
    ),
  );
  const [group] = groupComparisons(comparisons);
  expect([group.recommended, group.n]).toEqual(['generalized_maxwell', 2]);
  expect(group.recommendation).toMatch(/--modes/);
  expect(Object.keys(group.values).filter((name) => /_[1-9]$/.test(name))).toEqual([]);
});

test('analyze keeps the first-ranked fit, and adds the recommended one', () => {
  const data = sample('gel', paste, 1);
  const [{ fit: first, recommended }] = analyze(data)[0].fits;
  expect(first.model_type).toBe(compare(data)[0].model_type);
  expect(recommended.model_type).toBe('herschel_bulkley');
  expectNear(recommended.parameters, { sigma_y: 20, K: 5, n: 0.5 }, 0.05);
});

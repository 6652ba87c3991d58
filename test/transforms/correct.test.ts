import { expect, test } from 'vitest';
import { createDataset, fit, pipeline } from '../../src/index.js';
import { logGrid } from '../../src/math/arrays.js';
import { seededRandom } from '../../src/math/random.js';
import { dataFigures } from '../../src/output/plots/figures/data-figure.js';
import { fitFigures } from '../../src/output/plots/figures/fit-figure.js';

const flow = (tool, rows, metadata = {}) =>
  createDataset({
    kind: 'flow',
    columns: { shear_rate: rows.map((row) => row[0]), stress: rows.map((row) => row[1]) },
    metadata: { tool, ...metadata },
  });
const grid = (low, high, points = 25) => [...logGrid(low, high, points)];
const run = (data, step = 'correct') => pipeline([step]).apply(data);
const codes = ({ warnings }) => warnings.map(({ code }) => code);
const worst = ({ columns }, law) =>
  Math.max(...columns.stress.map((stress, i) => Math.abs(stress / law(columns.shear_rate[i]) - 1)));

const paste = (rate) => 30 + 8 * rate ** 0.45;
const plateStress = (rate) => 40 + (32 / 3.45) * rate ** 0.45;
const melt = (rate) => 100 * Math.sqrt(rate);
/** For n = 1/2 the apparent rate is 4/5 of the wall's. The entrance loses 6 wall stresses, and u = beta·σ. */
const die = (diameter, ratio, beta = 0, metadata = {}) =>
  flow(
    { shape: 'capillary', diameter, length: ratio * diameter },
    grid(300, 3000).map((stress) => [
      0.8 * (stress / 100) ** 2 + (8 * beta * stress) / diameter,
      stress * (1 + 6 / (4 * ratio)),
    ]),
    metadata,
  );

test('plates give the stress at the rim, whatever convention the columns follow', () => {
  const rows = grid(0.01, 1000).map((rate) => [rate / 1.5, plateStress(rate)]);
  const [result] = run(flow({ shape: 'plate', rate_factor: 1.5 }, rows));
  expect(worst(result, paste)).toBeLessThan(0.002);
  expect(result.metadata.tool).toEqual({ shape: 'plate', corrected: true });
});

test('the slope adds little to the noise of dense data', () => {
  const random = seededRandom(1);
  const rows = grid(0.01, 1000, 400).map((rate) => [rate, plateStress(rate) * (1 + 0.04 * (random() - 0.5))]);
  expect(worst(run(flow({ shape: 'plate' }, rows))[0], paste)).toBeLessThan(0.03);
});

test.each([1.02, 1.1, 2, 4])('a Bingham fluid follows Reiner and Riwlin in a cup %s times the bob', (cup) => {
  const kappa = cup ** -2;
  // The curve bends sharply where the gap has just yielded throughout, which takes close rows to follow.
  const rows = grid(0.3, 1000, 60).map((excess) => {
    const stress = 30 + excess;
    const outer = Math.max(kappa * stress, 30);
    return [(stress - outer - 30 * Math.log(stress / outer)) / (1 - kappa), stress];
  });
  const [result] = run(flow({ shape: 'couette', bob: 0.01, cup: 0.01 * cup }, rows));
  expect(result.points).toBe(60);
  expect(worst(result, (rate) => 30 + rate)).toBeLessThan(0.01);
});

test('several lengths give the entrance loss and the extensional viscosity of Cogswell', () => {
  const [result] = run([5, 10, 30].map((ratio) => die(1e-3, ratio)));
  expect(worst(result, melt)).toBeLessThan(1e-6);
  expect(result.columns.entrance_loss[0]).toBeCloseTo(1800, 3);
  // 9(n + 1)²·ΔP²/(32·σ·γ̇), at σ = 300 Pa and an apparent 7.2 1/s.
  expect(result.columns.extensional_viscosity[0]).toBeCloseTo(949.21875, 2);
  expect(codes(result)).toEqual([]);
});

test.each([[[5, 20]], [[10]]])('two diameters give the slip, with L/D of %j in the second', (ratios) => {
  const [result] = run([die(1e-3, 5, 2e-6), die(1e-3, 20, 2e-6), ...ratios.map((ratio) => die(2e-3, ratio, 2e-6))]);
  expect(worst(result, melt)).toBeLessThan(0.01);
  expect(result.columns.slip_velocity[5] / result.columns.stress[5] / 2e-6).toBeCloseTo(1, 1);
  expect(dataFigures([result]).map(({ title }) => title)).toEqual(
    expect.arrayContaining(['Bagley plot, D = 1 mm', 'Mooney plot']),
  );
});

test('two gaps give the slip of a Newtonian liquid, and none where there is none', () => {
  const gaps = (beta) =>
    [5e-4, 1e-3].map((gap) =>
      flow(
        { shape: 'plate', gap },
        grid(1, 100).map((stress) => [stress / 2 + (2 * beta * stress) / gap, stress]),
      ),
    );
  const [slipping] = run(gaps(1e-4));
  expect(worst(slipping, (rate) => 2 * rate)).toBeLessThan(1e-6);
  expect(slipping.columns.slip_velocity[0]).toBeCloseTo(1e-4, 8);
  expect(run(gaps(0))[0].columns.slip_velocity).toBeUndefined();
  expect(codes(run(gaps(-5e-5))[0])).toContain('correction_doubtful');
});

test('one short die is warned of, and dies at two temperatures stay apart', () => {
  const results = run([die(1e-3, 5, 0, { temperature: 180 }), die(1e-3, 20, 0, { temperature: 200 })]);
  expect(results.map(codes)).toEqual([['short_die'], ['short_die']]);
});

test('nothing is corrected twice', () => {
  const [once] = run(die(1e-3, 50));
  const [twice] = run(once);
  expect(twice.columns).toEqual(once.columns);
  expect(codes(twice)).toEqual(['option_unused']);
});

test('what cannot be corrected is refused with a reason', () => {
  const level = grid(1, 100).map((rate) => [rate, 30]);
  expect(() => run(flow(undefined, level))).toThrow(/--geometry/);
  expect(() => run(flow({ shape: 'couette', bob: 0.02, cup: 0.01 }, level))).toThrow(/wider than its bob/);
  expect(() => run(flow({ shape: 'couette', bob: 0.01, cup: 0.02 }, level))).toThrow(/does not rise/);
  expect(() => run(die(1e-3, 5), 'correct:slip=true')).toThrow(/two diameters/);
  expect(() => run([die(1e-3, 5), die(1e-3, 5), die(1e-3, 20)])).toThrow(/come twice/);
});

test('two loadings at nearly one gap stay apart', () => {
  const rows = grid(0.01, 1000).map((rate) => [rate, plateStress(rate)]);
  expect(run([1e-3, 1.05e-3].map((gap) => flow({ shape: 'plate', gap }, rows)))).toHaveLength(2);
});

test('the plot of a corrected fit has the apparent curve and the true one', () => {
  const data = flow(
    { shape: 'plate' },
    grid(1, 1000).map((rate) => [rate, plateStress(rate)]),
  );
  const [{ panels }] = fitFigures([fit(data, { model: 'herschel_bulkley', correct: true })], [data]);
  const first = (name) => panels[0].series.find(({ label }) => label === name).y[0];
  expect(first('Herschel-Bulkley')).toBeCloseTo(plateStress(1), 2);
  expect(first('true flow curve')).toBeCloseTo(paste(1), 2);
});

test('dies that share no diameter give an entrance loss only if the user rules out slip', () => {
  const dies = [die(1e-3, 40), die(2e-3, 20), die(3e-3, 10)];
  expect(() => run(dies)).toThrow(/no two dies share a diameter.*slip=false/);
  const [{ columns }] = run(dies, 'correct:slip=false');
  expect(columns.entrance_loss[3] / columns.stress[3]).toBeCloseTo(6, 2);
});

test('dies whose pressures lie on no line give no entrance loss', () => {
  const dies = [die(1e-3, 20), die(1e-3, 25), die(1e-3, 30)];
  dies[1].columns.stress = dies[1].columns.stress.map((stress) => 1.4 * stress);
  expect(() => run(dies)).toThrow(/no straight line/);
});

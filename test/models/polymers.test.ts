import { describe, expect, test } from 'vitest';
import { fit, parseDatasets } from '../../src/index.js';
import { logGrid } from '../../src/math/arrays.js';
import { ladderModulus, ladderRelaxation } from '../../src/models/linear/polymers/ladder.js';
import { findModel } from '../../src/models/registry.js';
import { replaced } from '../../src/transforms/transform.js';

const curve = (name, values, kind, x) => {
  const out = findModel(name).curve({ kind, x: Float64Array.from(x) })(Float64Array.from(values), false);
  return [...out.values].map((value, i) => value * Math.exp(out.logScale[i]));
};

function expectClose(got, expected, tolerance) {
  expect(got).toHaveLength(expected.length);
  for (const [i, value] of expected.entries()) expect(Math.abs(got[i] / value - 1)).toBeLessThan(tolerance);
}

const derived = (name, values, sample) =>
  Object.fromEntries(
    findModel(name)
      .derived(Float64Array.from(values), sample)
      .map((one) => [one.name, one.value]),
  );

const total = (count, term) => Array.from({ length: count }, (_, k) => term(k)).reduce((a, b) => a + b);

describe('ladders', () => {
  test('the Rouse ladder is (πb·coth πb − 1)/2 with b = √s, on both sides of its joint', () => {
    const rates = [...logGrid(0.1, 1e6, 40)];
    const ladder = ladderModulus(1, 2);
    const exact = rates.map((s) => Math.PI * Math.sqrt(s)).map((x) => (x / Math.tanh(x) - 1) / 2);
    expectClose(
      rates.map((re) => ladder({ re, im: 0 }).re),
      exact,
      1e-10,
    );
  });

  test.each([
    [1, 1.5],
    [1, 2],
    [19.4, 2],
  ])('from rung %s with power %s, G(t) is the Prony series summed term by term', (first, power) => {
    const times = [...logGrid(1e-4, 1, 9)];
    const prony = times.map((t) => total(6000, (k) => Math.exp(-t * (first + k) ** power)));
    expectClose(
      times.map((t) => ladderRelaxation(first, power)(t)),
      prony,
      1e-7,
    );
  });
});

describe('rouse and zimm', () => {
  test('rouse ends as a Maxwell element, and begins as a springpot of order 1/2', () => {
    expectClose(curve('rouse', [5, 2], 'relaxation', [20, 200]), [5 * Math.exp(-10), 5 * Math.exp(-100)], 1e-10);
    const springpot = (5 * Math.PI * Math.sqrt(1e14)) / 2;
    expectClose(curve('rouse', [5, 2], 'oscillation', [1e14]), [springpot, springpot], 1e-6);
  });

  test('rouse flows with η = G·τ·π²/6 and a recoverable compliance of 0.4/G', () => {
    const eta = (10 * Math.PI ** 2) / 6;
    expectClose(curve('rouse', [5, 2], 'creep', [50]), [0.08 + 50 / eta], 1e-9);
    expectClose(curve('rouse', [5, 2], 'oscillation', [1e-9]), [0.08 * (1e-9 * eta) ** 2, 1e-9 * eta], 1e-9);
    expect(derived('rouse', [5, 2])).toEqual({ eta_0: expect.closeTo(eta, 8), tau_R: 4 });
  });

  test('zimm at nu = 2/3 is rouse beside a dashpot', () => {
    const [storage, loss] = curve('rouse', [5, 2], 'oscillation', [30]);
    expectClose(curve('zimm', [5, 2, 2 / 3, 0.1], 'oscillation', [30]), [storage, loss + 3], 1e-12);
  });

  test('in a theta solvent the polymer adds G·τ·ζ(3/2) to the viscosity', () => {
    const { eta_0, eta_p } = derived('zimm', [5, 2, 0.5, 1]);
    expectClose([eta_0, eta_p], [27.12375348685488, 26.12375348685488], 1e-9);
  });
});

describe('likhtman_mcleish', () => {
  const Z = 9;
  const tauD = 3 * Z ** 3 * (1 - 3.38 / 3 + 4.17 / 9 - 1.55 / 27);
  const first = (8 / Math.PI ** 2) * (1 - 1.69 / 3 + 2 / 9 - 1.24 / 27);

  test('without constraint release it ends as one Maxwell element of reptation', () => {
    expectClose(
      curve('likhtman_mcleish', [1, 1, Z, 0], 'relaxation', [20 * tauD]),
      [0.8 * first * Math.exp(-20)],
      1e-9,
    );
  });

  test('at whole Z and short times it is the plateau and the Prony series of the paper’s Rouse modes', () => {
    const t = 1e-6;
    const along = total(Z - 1, (k) => Math.exp((-t * (k + 1) ** 2) / Z ** 2)) / (5 * Z);
    const within = total(40_000, (k) => Math.exp((-2 * t * (Z + k) ** 2) / Z ** 2)) / Z;
    // Fluctuations have by then emptied 1.224·Γ(3/4)·t^(1/4)/Z of the tube.
    const occupied = 1 - (1.224 * 1.2254167025 * t ** 0.25) / Z;
    expectClose(curve('likhtman_mcleish', [1, 1, Z, 0], 'relaxation', [t]), [0.8 * occupied + along + within], 1e-8);
  });

  test('its zero-shear viscosity is the integral of G(t)', () => {
    const values = [2e5, 0.01, 25.5, 1];
    const times = Array.from({ length: 200 }, (_, k) => Math.exp(-40 + k / 4));
    const moduli = curve('likhtman_mcleish', values, 'relaxation', times);
    expectClose([derived('likhtman_mcleish', values).eta_0], [total(200, (k) => (moduli[k] * times[k]) / 4)], 1e-6);
  });

  test('it has no jump where the paper’s sum gains a mode', () => {
    const [below, above] = [90 - 1e-7, 90 + 1e-7].map((z) =>
      curve('likhtman_mcleish', [1, 1, z, 0.1], 'oscillation', [1e-6, 1e-4]),
    );
    expectClose(below, above, 1e-7);
  });

  test('it quotes the plateau, both times, and M_e only with a molar mass', () => {
    const quoted = derived('likhtman_mcleish', [10, 2, Z, 0.1], { molarMass: 45 });
    expect(quoted).toMatchObject({ G_N: 8, tau_d: expect.closeTo(2 * tauD, 8), tau_R: 162, M_e: 5 });
    expect(derived('likhtman_mcleish', [10, 2, Z, 0.1])).not.toHaveProperty('M_e');
  });
});

describe('the molar mass', () => {
  const omega = [...logGrid(1e-4, 1e3, 12)];
  const melt = (Z, mass, options) => {
    const moduli = curve('likhtman_mcleish', [5e5, 0.01, Z, 0.1], 'oscillation', omega);
    const rows = omega.map((at, i) => `${at} ${moduli[i]} ${moduli[omega.length + i]}`);
    return parseDatasets([`Mw=${mass};T=25;`, ...rows].join('\n'), { source: 'melt.tts', ...options })[0];
  };
  const fix = { G_e: 5e5, tau_e: 0.01 };

  test('comes from a RepTate file, in a fit that needs no start', () => {
    expect(fit(melt(20, 100), { model: 'likhtman_mcleish' }).derived.M_e.value).toBeCloseTo(5, 4);
  });

  test('is the user’s where one is given, and outlasts a transform', () => {
    const given = melt(20, 100, { molarMass: 80 });
    expect(replaced(given, { columns: given.columns }).metadata).toMatchObject({
      molar_mass: 80,
      parameters: { Mw: 100 },
    });
    const record = fit(given, { model: 'likhtman_mcleish', fix });
    expect(record.derived.M_e.value).toBeCloseTo(4, 4);
  });

  test.each([
    [['Z'], 40, 6],
    [[], 20, 12],
  ])('is each dataset’s own in a joint fit with %j separate', (separate, Z, expected) => {
    const { derived } = fit([melt(20, 100), melt(Z, 240)], { model: 'likhtman_mcleish', fix, separate });
    expectClose([derived['M_e@1'].value, derived['M_e@2'].value], [5, expected], 1e-5);
  });

  test('must be positive', () => {
    expect(() => melt(20, 100, { molarMass: 0 })).toThrow(/--molar-mass must be a positive number/);
  });
});

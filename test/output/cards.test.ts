import { describe, expect, test } from 'vitest';
import { fractionalModuli, GEL, logSpaced, maxwellModuli, range, total } from '../../fixtures/materials.js';
import { exportFits, fit, pipeline, readDatasets } from '../../src/index.js';
import { expectNear, fixturePath } from '../support.js';

// Each parser reads a card as its solver would, and gives back modes [G, τ] and a spring, in the card's units.

const numbers = (line) => line.split(',').map(Number);
const fromRatios = (young, poisson, pairs) => {
  const glassy = young / (2 * (1 + poisson));
  expect(total(pairs.map(([g]) => g))).toBeLessThanOrEqual(1);
  return { modes: pairs.map(([g, tau]) => [g * glassy, tau]), spring: glassy * (1 - total(pairs.map(([g]) => g))) };
};

const PARSERS = {
  abaqus(card) {
    const rows = (keyword) => card.split(`${keyword}\n`)[1].split('*')[0].trim().split('\n').map(numbers);
    const modes = rows('*VISCOELASTIC, TIME=PRONY');
    for (const [g, k] of modes) expect(k).toBe(g);
    return fromRatios(
      ...rows('*ELASTIC, MODULI=INSTANTANEOUS')[0],
      modes.map(([g, , tau]) => [g, tau]),
    );
  },
  ansys(card) {
    const [, count, table] = /TB,PRONY,1,1,(\d+),SHEAR\n((?:TBDATA.*\n)+)/.exec(card);
    const values = [];
    for (const [, start, ...six] of table.trim().split('\n').map(numbers)) {
      expect(six.length).toBeLessThanOrEqual(6);
      values.splice(start - 1, six.length, ...six);
    }
    const property = (name) => Number(new RegExp(`^MP,${name},1,(.*)$`, 'm').exec(card)[1]);
    return fromRatios(
      property('EX'),
      property('PRXY'),
      range(Number(count), (m) => values.slice(2 * m, 2 * m + 2)),
    );
  },
  lsdyna(card) {
    const [, blank, ...lines] = card
      .split('VISCOELASTIC\n')[1]
      .split('\n*END')[0]
      .split('\n')
      .filter((line) => !line.startsWith('$'));
    expect([blank, lines.length <= 18]).toEqual(['', true]);
    const rows = lines.map((line) => [Number(line.slice(0, 10)), Number(line.slice(10, 20))]);
    return {
      modes: rows.filter(([, beta]) => beta > 0).map(([g, beta]) => [g, 1 / beta]),
      spring: total(rows.map(([g, beta]) => (beta === 0 ? g : 0))),
    };
  },
  rheotool(card) {
    const all = (name) =>
      [...card.matchAll(new RegExp(`${name} \\[.*\\] (.*);`, 'g'))].map((match) => Number(match[1]));
    return {
      modes: all('lambda').map((tau, m) => [all('etaP')[m] / tau, tau]),
      spring: 0,
      solvent: total(all('etaS')),
    };
  },
};

const OPTIONS = { poisson: 0.45, density: 1000 };
const card = (saved, to, options = {}) => exportFits(saved, to, { ...OPTIONS, ...options }).content as string;
const measured = { kind: 'oscillation' as const, x_range: [0.01, 100] };
const ZENER = { model_type: 'zener', parameters: { G_s: 200, G_p: 800, eta_p: 1600 } };

function expectCurve(text, to, truth, share) {
  const { modes, spring, solvent = 0 } = PARSERS[to](text);
  for (const omega of logSpaced(0.01, 100, 30)) {
    const [storage, loss] = maxwellModuli(modes, omega, spring);
    expectNear([storage, loss + solvent * omega], truth(omega), share, `ω = ${omega}`);
  }
}

describe.each(Object.keys(PARSERS))('a card for %s', (to) => {
  test('rebuilds a liquid of several modes, in either system of units', () => {
    const modes = [
      [3e5 / 7, 0.013],
      [1e3 / 3, 0.7],
      [77.7, 4],
      [1.1, 30],
    ];
    const parameters = {
      G_e: 0,
      ...Object.fromEntries(
        modes.flatMap(([g, tau], m) => [
          [`G_${m + 1}`, g],
          [`tau_${m + 1}`, tau],
        ]),
      ),
    };
    for (const [units, factor] of [
      ['si', 1],
      ['mm-mpa', 1e-6],
    ]) {
      expectCurve(
        card({ model_type: 'prony', parameters }, to, { units }),
        to,
        (omega) => maxwellModuli(modes, omega).map((g) => g * factor),
        2e-5,
      );
    }
  });

  test('rebuilds a fractional model within the error that it states', () => {
    const text = card({ model_type: 'fractional_maxwell', parameters: GEL, metadata: measured }, to);
    const stated = Number(/G'' is ([\d.]+)%/.exec(text)[1]) / 100;
    expect(stated).toBeLessThan(0.006);
    expectCurve(text, to, (omega) => fractionalModuli(GEL, omega), 1.1 * stated);
  });

  test('rebuilds a liquid with a solvent', () => {
    const text = card(
      { model_type: 'jeffreys', parameters: { eta_p: 3, G_s: 1000, eta_s: 500 }, metadata: measured },
      to,
    );
    expectCurve(text, to, (omega) => maxwellModuli([[1000, 0.5]], omega).map((g, part) => g + part * 3 * omega), 0.005);
  });
});

test.each(['abaqus', 'ansys', 'lsdyna'])('a tensile solid is converted to shear for %s', (to) => {
  expectCurve(
    card({ ...ZENER, metadata: { tensile: true } }, to),
    to,
    (omega) => maxwellModuli([[800, 2]], omega, 200).map((e) => e / 2.9),
    1e-6,
  );
});

test("an Abaqus card carries a master curve's WLF constants", () => {
  const [master] = pipeline(['mastercurve:reference=20']).apply(readDatasets(fixturePath('isotherms.csv')));
  const text = card(fit(master, { model: 'fractional_maxwell' }), 'abaqus');
  expectNear(numbers(text.split('*TRS, DEFINITION=WLF\n')[1]), [20, 8, 120], 0.05);
});

const FOAM = {
  Newtonian: (c) => c.nu,
  powerLaw: (c, rate) => Math.max(c.nuMin, Math.min(c.nuMax, c.k * rate ** (c.n - 1))),
  HerschelBulkley: (c, rate) => Math.min(c.nu0, (c.tau0 + c.k * rate ** c.n) / rate),
  Casson: (c, rate) => Math.max(c.nuMin, Math.min(c.nuMax, (Math.sqrt(c.tau0 / rate) + Math.sqrt(c.m)) ** 2)),
  CrossPowerLaw: (c, rate) => c.nuInf + (c.nu0 - c.nuInf) / (1 + (c.m * rate) ** c.n),
  BirdCarreau: (c, rate) => c.nuInf + (c.nu0 - c.nuInf) * (1 + (c.k * rate) ** c.a) ** ((c.n - 1) / c.a),
};

test.each([
  ['newtonian', { eta: 2 }, () => 2],
  ['power_law', { K: 2, n: 0.4 }, (rate) => 2 * rate ** -0.6],
  ['bingham', { sigma_y: 5, eta_p: 2 }, (rate) => 5 / rate + 2],
  ['herschel_bulkley', { sigma_y: 5, K: 2, n: 0.4 }, (rate) => 5 / rate + 2 * rate ** -0.6],
  ['casson', { sigma_y: 4, eta_p: 9 }, (rate) => (2 / Math.sqrt(rate) + 3) ** 2],
  ['cross', { eta_0: 9, eta_inf: 1, tau: 3, m: 0.7 }, (rate) => 1 + 8 / (1 + (3 * rate) ** 0.7)],
  ['carreau', { eta_0: 9, eta_inf: 1, tau: 3, n: 0.4 }, (rate) => 1 + 8 * (1 + (3 * rate) ** 2) ** -0.3],
  ['carreau_yasuda', { eta_0: 9, eta_inf: 1, tau: 3, n: 0.4, a: 0.6 }, (rate) => 1 + 8 / (1 + (3 * rate) ** 0.6)],
])('both OpenFOAM dialects rebuild %s as a kinematic viscosity', (model_type, parameters, viscosity) => {
  for (const dialect of ['com', 'org']) {
    const text = card({ model_type, parameters }, 'openfoam', { dialect });
    const law = /^\s*(?:transportModel|viscosityModel) +(\w+);/m.exec(text)?.[1] ?? 'Newtonian';
    const c = Object.fromEntries(
      [...text.matchAll(/(\w+) +([-+\d.e]+);/g)].map(([, name, value]) => [name, Number(value)]),
    );
    for (const rate of [0.01, 1, 300]) expectNear(FOAM[law]({ nu0: c.nu, ...c }, rate), viscosity(rate) / 1000, 1e-9);
  }
});

test('what a target cannot express, or lacks, is refused', () => {
  expect(() => card(ZENER, 'rheotool')).toThrow(/solid/);
  expect(() => card(ZENER, 'openfoam')).toThrow(/no law that expresses zener/);
  expect(() => card({ model_type: 'sisko', parameters: { eta_inf: 1, K: 1, n: 0.5 } }, 'openfoam')).toThrow(/sisko/);
  expect(() => card(ZENER, 'abaqus', { poisson: undefined })).toThrow(/--poisson/);
  expect(() => card(ZENER, 'lsdyna', { density: undefined })).toThrow(/--density/);
  expect(() => card({ model_type: 'fractional_maxwell', parameters: GEL }, 'abaqus')).toThrow(/--times/);
});

import { describe, expect, test } from 'vitest';
import { logSpaced } from '../../fixtures/materials.js';
import { fit, predict, registerModel, toProny } from '../../src/index.js';
import { withShift } from '../../src/models/conditions/shift/shifted-model.js';
import { defineModel, findModel } from '../../src/models/registry.js';
import { expectNear } from '../support.js';

const X = [0.01, 0.3, 4];
const HISTORY = { time: [0, 0.3, 1, 1, 4], stress: [1, 2, -1, 0.5, 3] };
const CURVES = ['oscillation', 'relaxation', 'creep'].map((kind) => ({ kind, x: X }));
const TESTS = [...CURVES, { history: HISTORY }];

function expectSame([model_type, parameters], [other, values], tolerance, tests = TESTS) {
  for (const where of tests) {
    const wanted = predict({ model_type: other, parameters: values }, where).columns;
    expectNear(predict({ model_type, parameters }, where).columns, wanted, tolerance);
  }
}

const derived = (name, values) =>
  Object.fromEntries(
    findModel(name)
      .derived(Float64Array.from(values))
      .map((one) => [one.name, one.value]),
  );

const SOLID = { G_e: 2, G_0: 8, tau: 0.5 };
const ZENER = ['zener', { G_s: 2, G_p: 8, eta_p: 4 }];

describe('the limits that are networks', () => {
  test('kww with beta = 1 is a Zener solid', () => expectSame(['kww', { ...SOLID, beta: 1 }], ZENER, 1e-8));

  test('kww with beta = 1 and no G_e creeps as a Maxwell liquid, over twelve decades in any order', () => {
    const x = [1e6, 0, 3e-4, 1e-6, 0.02, 1, 70, 99, 101, 5e3];
    const liquid = { model_type: 'kww', parameters: { ...SOLID, G_e: 0, beta: 1 } };
    const wanted = x.map((t) => 1 / 8 + t / 4);
    expectNear(predict(liquid, { kind: 'creep', x }).columns.compliance, wanted, 1e-12);
  });

  test('havriliak_negami with beta = 1 is a fractional Zener solid', () => {
    const network = ['fractional_zener_ss', { G_e: 2, G_s: 8, V: 8 * 0.5 ** 0.6, alpha: 0.6 }];
    expectSame(['havriliak_negami', { ...SOLID, alpha: 0.6, beta: 1 }], network, 1e-9);
  });

  test('a narrow log_normal is a Zener solid, to the order of sigma²', () =>
    expectSame(['log_normal', { ...SOLID, sigma: 0.05 }], ZENER, 2 * 0.05 ** 2, CURVES));

  test('sgr far below its attempt rate is a springpot', () => {
    const V = (3 * 0.3 * 1e-20 ** 0.3 * Math.PI) / Math.sin(0.3 * Math.PI);
    expectSame(['sgr', { G_0: 3, tau_0: 1e-20, x: 1.3 }], ['springpot', { V, alpha: 0.3 }], 1e-9, CURVES);
    expectNear(derived('sgr', [3, 1e-20, 1.3]), { alpha: 0.3, V }, 1e-12);
  });
});

describe('derived values', () => {
  test('those of bsw are the terminal limits of its moduli', () => {
    const parameters = { G_N: 2e5, tau_max: 60, n_e: 0.23, tau_0: 4e-4, n_g: 0.67 };
    const { storage, loss } = predict({ model_type: 'bsw', parameters }, { kind: 'oscillation', x: [1e-8] }).columns;
    const wanted = { eta_0: loss[0] / 1e-8, J_e: storage[0] / loss[0] ** 2, tau_w: storage[0] / loss[0] / 1e-8 };
    expectNear(derived('bsw', Object.values(parameters)), wanted, 1e-9);
  });

  test('kww with beta = 1/2 has twice tau as its mean time', () => {
    expectNear(derived('kww', [0, 5, 3, 0.5]), { G_g: 5, tau_mean: 6, eta_0: 30 }, 1e-12);
  });

  test('the loss of havriliak_negami is level at tau_peak', () => {
    const parameters = { ...SOLID, alpha: 0.7, beta: 0.3 };
    const { tau_peak } = derived('havriliak_negami', Object.values(parameters));
    const x = [1 / 1.001 / tau_peak, 1.001 / tau_peak];
    const { loss } = predict({ model_type: 'havriliak_negami', parameters }, { kind: 'oscillation', x }).columns;
    expectNear(loss[0], loss[1], 1e-9);
  });
});

describe('a user’s own', () => {
  test.each([
    { name: 'by_spectrum', spectrum: 'V*sin(pi*alpha)/pi*tau^-alpha' },
    { name: 'by_modulus', modulus: 'V*s^alpha' },
    { name: 'by_relaxation', relaxation: 'V*t^-alpha/gamma(1 - alpha)' },
  ])('a power law declared $name is a springpot', (definition) => {
    registerModel(definition);
    const parameters = { V: 3, alpha: 0.4 };
    expectSame([definition.name, parameters], ['springpot', parameters], 1e-8);
  });

  const BOX = { name: 'box', spectrum: 'H_0', tau_min: 'tau_1', tau_max: 'tau_2' };
  const parameters = { H_0: 40, tau_1: 0.02, tau_2: 7 };
  const saved = { model_type: 'box', parameters, metadata: { model_definition: BOX } };
  const x = logSpaced(0.01, 1000, 12);

  test('a box spectrum has its closed form', () => {
    const storage = x.map((w) => 20 * Math.log((1 + (7 * w) ** 2) / (1 + (0.02 * w) ** 2)));
    const loss = x.map((w) => 40 * (Math.atan(7 * w) - Math.atan(0.02 * w)));
    expectNear(predict(saved, { kind: 'oscillation', x }).columns, { storage, loss }, 1e-10);
  });

  test('it is fitted without a guess, and its saved fit gives a Prony series', () => {
    const record = JSON.parse(JSON.stringify(fit(predict(saved, { kind: 'oscillation', x }), { model: BOX })));
    expectNear(record.parameters, parameters, 1e-6);
    expect(toProny(record).error).toBeLessThan(0.005);
  });

  test('a mildly compressed exponential settles into the flow that its moments give', () => {
    const model = defineModel({ name: 'm', relaxation: 'G_0*exp(-(t/tau)^n)' });
    const x = Float64Array.of(0.01, 1, 30);
    const { values } = model.curve({ kind: 'creep', x }, true)(Float64Array.of(1, 1, 1.5), false);
    // ∫G dt is Γ(5/3), and ∫t·G dt is Γ(4/3)/1.5.
    const viscosity = 0.9027452929509336;
    const recoverable = 0.8929795115692493 / 1.5 / viscosity ** 2;
    expectNear(values[2], 30 / viscosity + recoverable, 1e-5);
  });

  test('a Gaussian decay has the loss modulus of its Fourier transform', () => {
    const model = defineModel({ name: 'm', relaxation: 'G_0*exp(-(t/tau)^n)' });
    const x = Float64Array.of(0.01, 0.1, 1, 4);
    const { values } = model.curve({ kind: 'oscillation', x })(Float64Array.of(1, 1, 2), false);
    const loss = [...x].map((omega) => (omega * Math.sqrt(Math.PI) * Math.exp(-(omega ** 2) / 4)) / 2);
    expectNear([...values.subarray(x.length)], loss, 1e-10);
  });

  test('at low frequency, a decay with the exponent 4 has the viscosity Γ(5/4)', () => {
    const model = defineModel({ name: 'm', relaxation: 'G_0*exp(-(t/tau)^n)' });
    const { values } = model.curve({ kind: 'oscillation', x: Float64Array.of(1e-6) })(Float64Array.of(1, 1, 4), false);
    expectNear(values[1], 0.906402477055477e-6, 1e-10);
  });

  test('a shift moves all its times, and is refused where the units would miss one', () => {
    const shift = { law: 'arrhenius', reference: 20 };
    const relaxation = 'G_1*exp(-(t/tau)^n) + G_2*exp(-k*t)';
    const shifted = (definition) => withShift(defineModel({ name: 'm', ...definition }), shift);
    expect(() => shifted({ relaxation })).toThrow(/No unit is given for n and k/);
    expect(() => shifted({ modulus: 'G*s/(s + 10)' })).toThrow(/do not account for all its times/);
    expect(() => shifted(BOX)).not.toThrow();

    const model = shifted({ relaxation, parameters: { k: { unit: '1/s' } } });
    const curve = model.curve({ kind: 'relaxation', x: Float64Array.of(1), imposed: { temperature: 30 } });
    const reduced = Math.exp((5e4 / 8.314462618) * (1 / 293.15 - 1 / 303.15));
    const wanted = 2 * Math.exp(-Math.sqrt(reduced / 3)) + 5 * Math.exp(-0.7 * reduced);
    expectNear(curve(Float64Array.of(2, 3, 0.5, 5, 0.7, 5e4), false).values[0], wanted, 1e-12);
  });

  test('the creep of a spectrum that dips below 0 does not depend on the other times asked for', () => {
    const model = defineModel({ name: 'm', spectrum: 'exp(-log(tau)^2) - c*exp(-4*log(tau)^2)' });
    const { values } = model.curve({ kind: 'creep', x: Float64Array.of(1, 99) })(Float64Array.of(1.8), false);
    // From ∫G(t − u)·J(u) du = t, solved step by step with the midpoint rule and extrapolated to a step of 0.
    expectNear(values[0], 13.49512744, 1e-8);
  });

  test('a spectrum whose integral diverges gives no number', () => {
    const curve = defineModel({ name: 'm', spectrum: 'H*tau' }).curve({ kind: 'relaxation', x: Float64Array.of(1) });
    expect(curve(Float64Array.of(1), false).values[0]).toBeNaN();
  });

  test.each([
    [{ modulus: 'G*x' }, /formula in s/],
    [{ modulus: 'G*sin(s)' }, /since s is complex/],
    [{ modulus: 'G*s', relaxation: 'G/t' }, /Keep one/],
    [{ relaxation: 'G/t', tau_max: '1' }, /only a spectrum takes tau_max/],
    [{ spectrum: 'min(H, tau)' }, /must be smooth/],
  ])('%j is refused', (formulas, message) => {
    expect(() => defineModel({ name: 'm', ...formulas })).toThrow(message);
  });
});

import { describe, expect, test } from 'vitest';
import { range } from '../../fixtures/materials.js';
import { isStable } from '../../src/math/ode/equilibrium.js';
import { seededRandom } from '../../src/math/random.js';
import { defineModel, findModel } from '../../src/models/registry.js';
import { expectNear } from '../support.js';

function run(model, parameters, kind, x, rate?, column = 'curve') {
  const values = Float64Array.from(model.parameters, ({ name }) => parameters[name]);
  return [...model[column]({ kind, x: Float64Array.from(x), imposed: { rate } })(values, false).values];
}

const MODE = { G_1: 1, tau_1: 2, eta_inf: 0 };

describe('steady shear in closed form is the end of a long start-up', () => {
  const random = seededRandom(3);
  const within = (low, high) => low * (high / low) ** random();
  const draws = {
    oldroyd_b: () => ({}),
    giesekus: () => ({ alpha: within(0.01, 0.99) }),
    ptt_linear: () => ({ epsilon: within(1e-4, 10) }),
    ptt_exponential: () => ({ epsilon: within(1e-4, 10) }),
    fene_p: () => ({ L2: within(3.1, 1e4) }),
    rolie_poly: () => ({ tau_ratio: within(1, 1e3), beta: random(), delta: -random() }),
    pom_pom: () => ({ q_1: within(1, 30), tau_s_1: within(0.01, 40) }),
    saramito: () => ({ G: within(10, 1e3), sigma_y: within(1, 30), K: within(1, 10), n: within(0.3, 1) }),
  };

  test.each(Object.entries(draws))('%s', (name, draw) => {
    for (let trial = 0; trial < 25; trial++) {
      const parameters = { ...MODE, ...draw() };
      const rate = within(1e-2, 300) * (trial % 2 ? 1 : -1);
      for (const column of ['curve', 'n1']) {
        const end = run(findModel(name), parameters, 'startup', [1e4], rate, column);
        expectNear(run(findModel(name), parameters, 'flow', [rate], undefined, column), end, 1e-5);
        expect(run(findModel(name), parameters, 'flow', [0], undefined, column)).toEqual([0]);
      }
    }
  });

  test('Giesekus is Maxwell at alpha = 0, and has the corotational viscosity at 1', () => {
    const flow = (alpha, column?) => run(findModel('giesekus'), { ...MODE, alpha }, 'flow', [1e-9, 5], 0, column);
    expectNear(flow(0), [2e-9, 10], 1e-14);
    expectNear(flow(0, 'n1'), [8e-18, 200], 1e-14);
    expectNear(flow(1), [2e-9, 10 / 101], 1e-14);
  });
});

describe('the flow curve of a user’s equation', () => {
  const rates = range(30, (i) => 10 ** (((i * 7) % 30) / 5 - 3));

  test.each([0.1, 0.9])('is that of Giesekus with alpha = %d, at rates in any order', (alpha) => {
    const own = defineModel({ name: 'own', conformation: '(c + alpha*c^2)/tau' });
    const [found, exact] = [own, findModel('giesekus')].map((model) => run(model, { ...MODE, alpha }, 'flow', rates));
    expectNear(found, exact, 1e-9);
  });

  test.each([-3, 3])('keeps to the branch that is reached from a = %d, where there are two', (start) => {
    const model = defineModel({
      name: 'own',
      states: { a: 'k*(rate - 5 + 3*a - a^3)' },
      initial: { a: start },
      stress: 'a',
    });
    // Both branches exist at rates from 3 to 7, and there the roots are 2·cos of these angles.
    const rates = range(20, (i) => 0.25 + i / 2);
    const found = run(model, { k: 1 }, 'flow', rates).slice(6, 14);
    const angles = rates.slice(6, 14).map((rate) => (Math.acos((rate - 5) / 2) + (start > 0 ? 0 : 2 * Math.PI)) / 3);
    expectNear(
      found,
      angles.map((angle) => 2 * Math.cos(angle)),
      1e-8,
    );
  });

  test('has no value where the steady state is unstable, and the stress swings for ever', () => {
    // The Brusselator rests at a = 1 while its second constant, here 4 − (rate − 3)², is below 2.
    const drive = '(4 - (rate - 3)^2)';
    const states = { a: `k*(1 - (${drive} + 1)*a + a^2*b)`, b: `k*(${drive}*a - a^2*b)` };
    const found = run(defineModel({ name: 'own', states, stress: 'a' }), { k: 1 }, 'flow', [1.1, 1.3, 3, 4.7, 4.9]);
    expect(found[2]).toBeNaN();
    expectNear(found.toSpliced(2, 1), [1, 1, 1, 1], 1e-8);
  });
});

test('a matrix is stable only if all of its eigenvalues lie to the left', () => {
  // Its eigenvalues are real ± 5i, last and −2.
  const matrix = (real, last) => Float64Array.of(real, 5, 1, 2, -5, real, 3, 4, 0, 0, last, 7, 0, 0, 0, -2);
  const verdicts = [matrix(-0.1, -9), matrix(0.1, -9), matrix(-3, 0.1), matrix(-3, 0)].map((one) => isStable(one, 4));
  expect(verdicts).toEqual([true, false, false, false]);
});

import { between } from '../../math/random.js';
import { bounded, type Model, positive } from '../model.js';
import type { SearchNeeds } from '../search-needs.js';
import { conformationEquation, XX, XY, YY, ZZ } from './conformation.js';
import { EQUATION_SEARCH, equationModel } from './equation-model.js';
import { saramitoFlowCurve, steadyStrain } from './saramito-flow.js';
import { G, K, N, SIGMA_Y, withPlasticShear } from './saramito-shear.js';
import { drawScales } from './scales.js';
import { writeStrain } from './steady-shear.js';

/** √(c′:c′/2) of the three-dimensional deviator c′, from differences, which keep their digits. */
function deviatorSize(c: Float64Array): number {
  const normal = (c[XX] - c[YY]) ** 2 + (c[YY] - c[ZZ]) ** 2 + (c[ZZ] - c[XX]) ** 2;
  return Math.sqrt(normal / 6 + c[XY] * c[XY]);
}

const DYNAMICS = conformationEquation({
  isMultipleOfC: true,
  relax(c, p, r) {
    const size = deviatorSize(c);
    const excess = p[G] * size - p[SIGMA_Y];
    // A power would take longer than this logarithm and exponential.
    r.linear = excess > 0 ? Math.exp(Math.log(excess / p[K]) / p[N]) / size : 0;
  },
  steadyShear: (rate, p, out) => writeStrain(Math.sign(rate) * steadyStrain(p, Math.abs(rate)), out),
});

/** Most starts end at one optimum, but two may agree on a poor one, so it takes three. Each further valley buys more. */
const SEARCH: SearchNeeds = {
  ...EQUATION_SEARCH,
  guessesFrom: 'curve',
  effort: 1,
  starts: (_, valleys) => Math.min(1 + 2 * valleys, 8),
  patience: () => 0,
};

export function saramito(): Model {
  return equationModel({
    name: 'saramito',
    family: 'nonlinear',
    description: 'An elastic solid that flows like Herschel-Bulkley above its yield stress.',
    equation: 'dA/dt = L·A + A·Lᵀ - G·(max(0, J - sigma_y)/K)^(1/n)·c/J, c = A - I, J = √(τ′:τ′/2), τ = G·c',
    source: 'Saramito, J. Non-Newtonian Fluid Mech. 158, 154 (2009)',
    parameters: [
      positive('G', 'Pa', 'elastic modulus'),
      positive('sigma_y', 'Pa', 'yield stress'),
      positive('K', 'Pa·s^n', 'consistency', 'n'),
      bounded('n', 'flow index', 0.05, 3),
      positive('eta_inf', 'Pa·s', 'viscosity of the solvent'),
    ],
    dynamics: withPlasticShear(DYNAMICS),
    modes: [{ slots: [G, SIGMA_Y, K, N], weight: G, byRatio: [G, SIGMA_Y, K] }],
    solvent: 'eta_inf',
    flowCurve: ({ x }) => saramitoFlowCurve(x),
    search: SEARCH,
    // Random starts all yield early, and so miss the solid that never does.
    additions: [{ scale: 'sigma_y', order: undefined, sign: -1 }],
    isCandidate: (kinds) => kinds.includes('startup'),
    guess(outline, random) {
      const { stress, rate, yieldStrain, near } = drawScales(outline, random);
      const n = between(random, 0.3, 1);
      return [stress / yieldStrain, near(stress / 3), near(stress / 3 / rate ** n), n, near(stress / rate / 100)];
    },
    derived: (values) => [
      { name: 'gamma_y', unit: '', description: 'yield strain, sigma_y/G', value: values[SIGMA_Y] / values[G] },
    ],
  });
}

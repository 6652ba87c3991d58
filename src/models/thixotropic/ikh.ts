import { between } from '../../math/random.js';
import { type Model, namesOf, positive } from '../model.js';
import { EQUATION_SEARCH, equationModel } from '../nonlinear/equation-model.js';
import { drawScales } from '../nonlinear/scales.js';
import { BUILDING, C, IKH, Q } from './ikh-equation.js';
import { houskaStress } from './inelastic.js';
import { inelasticCurve, type StressLaw } from './inelastic-curve.js';
import {
  buildingTime,
  DELTA_SIGMA_Y,
  hasStartup,
  K_BREAK,
  K_BUILD,
  KINETICS,
  LAMBDA_0,
  VISCOUS,
} from './parameters.js';

const PARAMETERS = [
  positive('G', 'Pa', 'elastic modulus'),
  DELTA_SIGMA_Y,
  ...VISCOUS,
  positive('C', 'Pa', 'modulus of the back stress'),
  positive('q', '', 'recovery of the back strain; C/q is the yield stress without structure'),
  K_BUILD,
  { ...K_BREAK, description: 'structure broken by a unit of plastic strain' },
  LAMBDA_0,
];

/** In steady flow the back stress has risen to C/q, and acts as Houška's `sigma_y`. */
const steadyStress: StressLaw = (p, rate, structure) => {
  const stress = houskaStress({ ...p, sigma_y: p.C / p.q }, rate, structure);
  return { ...stress, slopes: { ...stress.slopes, G: 0, C: 1 / p.q, q: -p.C / p.q ** 2 } };
};

export function ikh(): Model {
  return equationModel({
    name: 'ikh',
    family: 'thixotropic',
    description:
      'Isotropic-kinematic hardening: an elastic paste whose yield stress follows a structure and a back strain.',
    equation:
      'σ = G·γ_e, dγ_e/dt = γ̇ - γ̇_p, |γ̇_p| = (max(0, |σ - C·b| - delta_sigma_y·λ)/(K + delta_K·λ))^(1/n), ' +
      `db/dt = γ̇_p - q·b·|γ̇_p|, ${KINETICS}|γ̇_p|`,
    source: 'Dimitriou and McKinley, Soft Matter 10, 6619 (2014), with delta_K added',
    parameters: PARAMETERS,
    dynamics: IKH,
    shearOnly: true,
    flowCurve: (experiment) => inelasticCurve('ikh', namesOf({ parameters: PARAMETERS }), steadyStress, experiment),
    // Whole starts find the optimum, so single parameters are not drawn anew: each try costs many integrations.
    search: { ...EQUATION_SEARCH, guessesFrom: 'curve', thinnedRows: 100, effort: 1, patience: () => 0 },
    isCandidate: hasStartup,
    guess(outline, random) {
      const { stress, rate, time, yieldStrain, near } = drawScales(outline, random);
      const n = between(random, 0.3, 1.1);
      const share = stress / 3;
      const q = near(0.3 / yieldStrain);
      const resistances = [share, share / rate ** n, share / rate ** n].map(near);
      const kinetics = [near(1 / time), near(1 / (time * rate)), random()];
      return [stress / yieldStrain, ...resistances, n, near(share * q), q, ...kinetics];
    },
    derived: (values) => [
      { name: 'sigma_y', unit: 'Pa', description: 'yield stress without structure', value: values[C] / values[Q] },
      buildingTime(values[BUILDING]),
    ],
  });
}

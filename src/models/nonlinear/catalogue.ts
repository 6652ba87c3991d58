import { bounded, entryOf, positive, type RegistryEntry } from '../model.js';
import { conformationEquation, traceOf } from './conformation.js';
import { FENE_P } from './fene-p.js';
import { type MultimodeDeclaration, multimodeModel, type NonlinearParameter } from './multimode.js';
import { POM_POM } from './pom-pom.js';
import { ROLIE_POLY } from './rolie-poly.js';
import { cubicStrain, exponentialStrain, giesekusStress, writeStrain } from './steady-shear.js';

/** In each equation, p[0] is the mode's `tau`, and the model's own parameters follow in their order. */

const entry = (declaration: MultimodeDeclaration): RegistryEntry =>
  entryOf({ name: declaration.name, aliases: [...(declaration.aliases ?? [])] }, () => multimodeModel(declaration));

const EPSILON: NonlinearParameter = {
  ...positive('epsilon', '', 'how much faster a stretched network relaxes'),
  usual: [0.02, 1],
};

export const NONLINEAR_MODELS: RegistryEntry[] = [
  entry({
    name: 'oldroyd_b',
    description: 'Upper-convected Maxwell modes in a solvent: elastic, with a constant shear viscosity.',
    equation: 'dA/dt = L·A + A·Lᵀ - c/tau, c = A - I',
    source: 'Oldroyd, Proc. R. Soc. A 200, 523 (1950)',
    dynamics: conformationEquation({
      isMultipleOfC: true,
      relax(_, p, r) {
        r.linear = 1 / p[0];
      },
      steadyShear: (rate, p, out) => writeStrain(rate * p[0], out),
    }),
  }),
  entry({
    name: 'giesekus',
    description: 'Modes with anisotropic drag: shear thinning, with a bounded extensional viscosity.',
    equation: 'dA/dt = L·A + A·Lᵀ - (c + alpha·c·c)/tau, c = A - I',
    source: 'Giesekus, J. Non-Newtonian Fluid Mech. 11, 69 (1982)',
    shared: [{ ...bounded('alpha', 'anisotropy of the drag', 0, 1), usual: [0.05, 0.5] }],
    dynamics: conformationEquation({
      relax(_, p, r) {
        r.linear = 1 / p[0];
        r.square = p[1] / p[0];
      },
      steadyShear: (rate, p, out) => giesekusStress(p[1], rate * p[0], out),
    }),
  }),
  entry({
    name: 'ptt_linear',
    description: 'Phan-Thien and Tanner’s network, whose rate of relaxation rises linearly with its stress.',
    equation: 'dA/dt = L·A + A·Lᵀ - (1 + epsilon·tr c)·c/tau, c = A - I',
    source: 'Phan-Thien and Tanner, J. Non-Newtonian Fluid Mech. 2, 353 (1977)',
    shared: [EPSILON],
    dynamics: conformationEquation({
      isMultipleOfC: true,
      relax(c, p, r) {
        r.linear = (1 + p[1] * traceOf(c)) / p[0];
      },
      steadyShear: (rate, p, out) => writeStrain(cubicStrain(2 * p[1], rate * p[0]), out),
    }),
  }),
  entry({
    name: 'ptt_exponential',
    description: 'Phan-Thien and Tanner’s network, whose rate of relaxation rises exponentially with its stress.',
    equation: 'dA/dt = L·A + A·Lᵀ - exp(epsilon·tr c)·c/tau, c = A - I',
    source: 'Phan-Thien, J. Rheol. 22, 259 (1978)',
    shared: [EPSILON],
    dynamics: conformationEquation({
      isMultipleOfC: true,
      relax(c, p, r) {
        r.linear = Math.exp(p[1] * traceOf(c)) / p[0];
      },
      steadyShear: (rate, p, out) => writeStrain(exponentialStrain(2 * p[1], rate * p[0]), out),
    }),
  }),
  entry({
    name: 'fene_p',
    description: 'Dumbbells of finite length, for dilute polymer solutions.',
    equation: 'dA/dt = L·A + A·Lᵀ - (f·A - I)/tau, f = (L2 - 3)/(L2 - tr A)',
    source: 'Bird, Dotson and Johnson, J. Non-Newtonian Fluid Mech. 7, 213 (1980)',
    shared: [{ ...positive('L2', '', 'square of the greatest extension'), min: 3, usual: [6, 300] }],
    dynamics: FENE_P,
  }),
  entry({
    name: 'rolie_poly',
    description: 'Entangled linear chains that reptate, retract and release constraints.',
    equation:
      'dA/dt = L·A + A·Lᵀ - c/tau - 2·(tau_ratio/tau)·(1 - 1/Λ)·(A + beta·Λ^(2·delta)·c), c = A - I, Λ² = tr A/3',
    source: 'Likhtman and Graham, J. Non-Newtonian Fluid Mech. 114, 1 (2003)',
    shared: [
      { ...positive('tau_ratio', '', 'reptation time over Rouse time'), min: 1, usual: [2, 100] },
      { ...bounded('beta', 'strength of convective constraint release', 0, 1), usual: [0.1, 0.9] },
      { ...bounded('delta', 'how stretch weakens constraint release', -1, 0), held: -0.5, usual: [-1, 0] },
    ],
    dynamics: ROLIE_POLY,
  }),
  entry({
    name: 'pom_pom',
    description: 'Branched chains whose backbone stretches until its arms withdraw: hardening in extension.',
    equation:
      'dA/dt = L·A + A·Lᵀ - c/tau, dΛ/dt = Λ·(L:A)/tr A - (Λ - 1)·exp(2·(Λ - 1)/(q - 1))/tau_s, c = A - I, 1 ≤ Λ ≤ q',
    source: 'McLeish and Larson, J. Rheol. 42, 81 (1998); Blackwell, McLeish and Harlen, J. Rheol. 44, 121 (2000)',
    perMode: [
      { ...positive('q', '', 'number of arms'), min: 1, max: 100, usual: [2, 15] },
      { ...positive('tau_s', 's', 'stretch relaxation time'), belowTau: true, usual: [0.1, 0.8] },
    ],
    dynamics: POM_POM,
  }),
];

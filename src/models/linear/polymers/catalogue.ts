import { formatNumber } from '../../../base/text.js';
import { type Complex, complex, plus, timesReal } from '../../../math/complex.js';
import { between, type Random } from '../../../math/random.js';
import {
  bounded,
  type DerivedValue,
  entryOf,
  type Model,
  type Outline,
  positive,
  type RegistryEntry,
} from '../../model.js';
import { randomSpot, sizeAt } from '../../outline.js';
import { declaredModel, type PlainLaw, plainLaw } from '../declared-model.js';
import type { Asymptote, LinearLaw } from '../law.js';
import { LIMITS } from '../network-model.js';
import { ladderModulus, ladderRelaxation } from './ladder.js';
import { chainOf, PLATEAU, reptationTime } from './tube.js';

/** Molecular theories of linear polymers. */

/** A liquid's G(s)/s at s = TERMINAL/τ, for its longest time τ, is its viscosity to double precision. */
const TERMINAL = 1e-18;

interface Liquid extends Omit<PlainLaw, 'asymptote'> {
  longestTime(values: Float64Array): number;
  fast(values: Float64Array): Asymptote;
}

function liquidLaw(liquid: Liquid): LinearLaw {
  const slow = (values: Float64Array): Asymptote => {
    const rate = TERMINAL / liquid.longestTime(values);
    return { coefficient: liquid.modulus(values)(complex(rate)).re / rate, order: 1 };
  };
  return plainLaw({ ...liquid, asymptote: (values, end) => (end === 'slow' ? slow(values) : liquid.fast(values)) });
}

function viscosity(law: LinearLaw, values: Float64Array): DerivedValue {
  return { ...LIMITS.viscosity, value: law.asymptote(values, 'slow').coefficient };
}

/** G(s) of modes of one strength at the times tau/p^power. */
function beadModulus(strength: number, tau: number, power: number): (s: Complex) => Complex {
  const ladder = ladderModulus(1, power);
  return (s) => timesReal(ladder(timesReal(s, tau)), strength);
}

function beadRelaxation(strength: number, tau: number, power: number): (time: number) => number {
  const ladder = ladderRelaxation(1, power);
  return (time) => strength * ladder(time / tau);
}

/** The power law that those modes follow at high rates. */
function beadAsymptote(strength: number, tau: number, power: number): Asymptote {
  const order = 1 / power;
  return { coefficient: (strength * tau ** order * Math.PI * order) / Math.sin(Math.PI * order), order };
}

/** A curve rises with a log slope of 1 where the material flows, and of at most 2/3 above its slowest mode. */
const FLOWING_SLOPE = 0.7;

/** About where the material stops flowing, judged over a factor of 3 in rate so that noise does not decide. */
function terminalSpot(outline: Outline, random: Random): { rate: number; size: number } {
  const { rates, sizes } = outline;
  const last = rates[rates.length - 1];
  const bend = rates.find((rate, i) => sizeAt(outline, 3 * rate) < sizes[i] * 3 ** FLOWING_SLOPE) ?? last;
  const size = sizeAt(outline, 2 * bend);
  return { rate: 2 * bend * Math.exp(between(random, -1, 1)), size };
}

const BEAD_PARAMETERS = [
  positive('G_0', 'Pa', 'modulus of each mode, ρRT/M'),
  positive('tau_1', 's', 'longest stress relaxation time'),
];

function rouse(): Model {
  const law = liquidLaw({
    parameters: BEAD_PARAMETERS,
    modulus: ([G, tau]) => beadModulus(G, tau, 2),
    relaxation: ([G, tau]) => beadRelaxation(G, tau, 2),
    longestTime: ([, tau]) => tau,
    fast: ([G, tau]) => beadAsymptote(G, tau, 2),
  });
  return declaredModel({
    name: 'rouse',
    family: 'polymer',
    description: 'Chains without entanglements, as in a melt of low molar mass.',
    equation: 'G(t) = G_0·Σ exp(−p²·t/tau_1)',
    source: 'Rouse, J. Chem. Phys. 21, 1272 (1953)',
    parameters: BEAD_PARAMETERS,
    law,
    guess: (outline, random) => {
      const { rate, size } = terminalSpot(outline, random);
      return [size, 1 / rate];
    },
    derived: (values) => [
      viscosity(law, values),
      { name: 'tau_R', unit: 's', description: 'Rouse time of the tube model, 2·tau_1', value: 2 * values[1] },
    ],
  });
}

function zimm(): Model {
  const parameters = [
    ...BEAD_PARAMETERS,
    bounded('nu', 'Flory exponent: 1/2 in a theta solvent, 0.588 in a good one', 1 / 2, 2 / 3),
    positive('eta_s', 'Pa·s', 'solvent viscosity'),
  ];
  const law = liquidLaw({
    parameters,
    modulus: ([G, tau, nu, solvent]) => {
      const polymer = beadModulus(G, tau, 3 * nu);
      return (s) => plus(polymer(s), timesReal(s, solvent));
    },
    relaxation: ([G, tau, nu]) => beadRelaxation(G, tau, 3 * nu),
    longestTime: ([, tau]) => tau,
    fast: ([G, tau, nu, solvent]) => (solvent > 0 ? { coefficient: solvent, order: 1 } : beadAsymptote(G, tau, 3 * nu)),
  });
  return declaredModel({
    name: 'zimm',
    family: 'polymer',
    description: 'Chains in dilute solution, with hydrodynamic interaction, in the scaling form.',
    equation: 'G(t) = G_0·Σ exp(−p^(3·nu)·t/tau_1) + eta_s·δ(t)',
    source: 'Zimm, J. Chem. Phys. 24, 269 (1956)',
    parameters,
    law,
    hiddenIn: { relaxation: ['eta_s'] },
    guess: (outline, random) => {
      const { rate, size } = terminalSpot(outline, random);
      const solvent = randomSpot(outline, random);
      return [size, 1 / rate, between(random, 0.51, 0.66), (0.1 * solvent.size) / solvent.rate];
    },
    derived: (values) => [
      viscosity(law, values),
      {
        ...viscosity(law, values.with(3, 0)),
        name: 'eta_p',
        description: 'the polymer’s share of the zero-shear viscosity',
      },
    ],
  });
}

function tubeValues([G, tau, Z]: Float64Array, molarMass: number | undefined): DerivedValue[] {
  const values = [
    { name: 'G_N', unit: 'Pa', description: 'plateau modulus, 0.8·G_e', value: PLATEAU * G },
    { name: 'tau_d', unit: 's', description: 'reptation time, with fluctuations', value: tau * reptationTime(Z) },
    { name: 'tau_R', unit: 's', description: 'Rouse time, Z²·tau_e', value: tau * Z * Z },
  ];
  if (molarMass === undefined) return values;
  const description = `entanglement molar mass, M/Z with M = ${formatNumber(molarMass)} kg/mol`;
  return [...values, { name: 'M_e', unit: 'kg/mol', description, value: molarMass / Z }];
}

function likhtmanMcLeish(): Model {
  const parameters = [
    positive('G_e', 'Pa', 'entanglement modulus'),
    positive('tau_e', 's', 'Rouse time of one entanglement'),
    { ...positive('Z', '', 'entanglements in a chain, M/M_e'), min: 2, max: 1000 },
    { ...bounded('c_nu', 'strength of constraint release', 0, 10), held: 0.1 },
  ];
  const law = liquidLaw({
    parameters,
    modulus: ([G, tau, Z, release]) => {
      const chain = chainOf(Z, release);
      return (s) => timesReal(chain.modulus(timesReal(s, tau)), G);
    },
    relaxation: ([G, tau, Z, release]) => {
      const chain = chainOf(Z, release);
      return (time) => G * chain.relaxation(time / tau);
    },
    longestTime: ([, tau, Z]) => tau * reptationTime(Z),
    fast: ([G, tau]) => beadAsymptote(G, tau / 2, 2),
  });
  return declaredModel({
    name: 'likhtman_mcleish',
    family: 'polymer',
    description: 'Entangled linear melts of narrow distribution: reptation, fluctuations and constraint release.',
    equation: 'G(t) = G_e·[0.8·μ(t)·R(t) + Rouse modes]',
    source: 'Likhtman and McLeish, Macromolecules 35, 6332 (2002)',
    parameters,
    law,
    guess: (outline, random) => {
      const { rate, size } = terminalSpot(outline, random);
      const Z = Math.exp(between(random, Math.log(3), Math.log(300)));
      // At the terminal time, about a third of G_e is left.
      return [3 * size, 1 / (rate * reptationTime(Z)), Z, 0.1];
    },
    derived: (values, sample) => [viscosity(law, values), ...tubeValues(values, sample?.molarMass)],
  });
}

export const POLYMER_MODELS: RegistryEntry[] = [
  entryOf({ name: 'rouse' }, rouse),
  entryOf({ name: 'zimm' }, zimm),
  entryOf({ name: 'likhtman_mcleish' }, likhtmanMcLeish),
];

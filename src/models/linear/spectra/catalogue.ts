import { gamma } from '../../../math/gamma.js';
import { between, type Random } from '../../../math/random.js';
import {
  bounded,
  type DerivedValue,
  entryOf,
  type LawFormulas,
  type Outline,
  type Parameter,
  positive,
  type RegistryEntry,
} from '../../model.js';
import { rateAt, sizeAt } from '../../outline.js';
import { type Declaration, declaredModel } from '../declared-model.js';
import type { Asymptote } from '../law.js';
import { LIMITS } from '../network-model.js';
import { equationOf, formulaLaw, parseLaw } from './formula-law.js';

/** Empirical spectra, each declared as a user would, with its ends in closed form and a guess of its own. */

interface Entry extends Omit<Declaration, 'family' | 'equation' | 'law'> {
  formulas: LawFormulas;
  /** The name of τ in a spectrum that has a parameter `tau`. */
  variable?: string;
  slow(values: Float64Array): Asymptote;
  fast(values: Float64Array): Asymptote;
}

function spectrumEntry({ formulas, variable, slow, fast, ...rest }: Entry): RegistryEntry {
  return entryOf({ name: rest.name }, () => {
    const parsed = parseLaw(formulas, variable);
    const law = formulaLaw(parsed, rest.parameters, {
      asymptote: (values, end) => (end === 'slow' ? slow(values) : fast(values)),
      isSumOfDecays: () => true,
    });
    return declaredModel({ ...rest, family: 'spectrum', equation: equationOf(parsed), law });
  });
}

const time = (name: string, description: string, value: number): DerivedValue => ({
  name,
  unit: 's',
  description,
  value,
});

/** What the models share that relax by G_0, around a time tau, down to G_e. Their values come in that order. */
function relaxing(tau: string, shape: Parameter[], flow: (values: Float64Array) => Asymptote) {
  return {
    parameters: [
      positive('G_e', 'Pa', 'equilibrium modulus'),
      positive('G_0', 'Pa', 'modulus that relaxes'),
      positive('tau', 's', tau),
      ...shape,
    ],
    additions: [{ scale: 'G_e', order: undefined, sign: 1 }],
    parts: [['G_e'], ['G_0', 'tau', ...shape.map(({ name }) => name)]],
    slow: (values: Float64Array): Asymptote => (values[0] > 0 ? { coefficient: values[0], order: 0 } : flow(values)),
    fast: ([G_e, G_0]: Float64Array): Asymptote => ({ coefficient: G_e + G_0, order: 0 }),
    guess(outline: Outline, random: Random): number[] {
      const softest = sizeAt(outline, rateAt(outline, 0));
      const stiffest = sizeAt(outline, rateAt(outline, 1));
      // The loss peaks about where half of the modulus has relaxed.
      const halfway = outline.rates[outline.sizes.findIndex((size) => size >= (softest + stiffest) / 2)];
      const rate = (halfway ?? rateAt(outline, 1)) * Math.exp(between(random, -3, 3));
      const shapes = shape.map(({ min, max }) => min + (max - min) * between(random, 0.2, 0.8));
      return [softest * Math.exp(between(random, -5, 0)), stiffest, 1 / rate, ...shapes];
    },
  };
}

/** The glassy modulus, the mean time where there is one, and for a liquid the viscosity that follows from it. */
function relaxingValues([G_e, G_0]: Float64Array, mean?: number): DerivedValue[] {
  const glassy = { ...LIMITS.instantaneous, name: 'G_g', description: 'glassy modulus', value: G_e + G_0 };
  if (mean === undefined) return [glassy];
  const viscosity = G_e === 0 ? [{ ...LIMITS.viscosity, value: G_0 * mean }] : [];
  return [glassy, time('tau_mean', 'mean relaxation time', mean), ...viscosity];
}

const kwwMean = ([, , tau, beta]: Float64Array): number => tau * gamma(1 + 1 / beta);
const logNormalMean = ([, , tau, sigma]: Float64Array): number => tau * Math.exp(sigma ** 2 / 2);

/** ∫ H·τⁿ dlnτ. */
function bswMoment([G_N, tau_max, n_e, tau_0, n_g]: Float64Array, n: number): number {
  return n_e * G_N * tau_max ** n * (1 / (n + n_e) + (tau_0 / tau_max) ** n_g / (n - n_g));
}

/** ∫ z^−n·s/(s + 1/z) dlnz over all z is this times sⁿ, for 0 < n < 1. */
const powerLawFactor = (n: number): number => Math.PI / Math.sin(Math.PI * n);

function sgrSlow([G_0, tau_0, x]: Float64Array): Asymptote {
  if (x >= 2) return { coefficient: (G_0 * tau_0 * (x - 1)) / (x - 2), order: 1 };
  return { coefficient: G_0 * (x - 1) * tau_0 ** (x - 1) * powerLawFactor(x - 1), order: x - 1 };
}

function sgrValues(values: Float64Array): DerivedValue[] {
  const { coefficient, order } = sgrSlow(values);
  if (order === 1) return coefficient < Infinity ? [{ ...LIMITS.viscosity, value: coefficient }] : [];
  return [
    { name: 'alpha', unit: '', description: 'exponent of the power law at low frequency', value: order },
    { name: 'V', unit: 'Pa·s^alpha', description: 'quasi-property of that power law', value: coefficient },
  ];
}

const ENTRIES: Entry[] = [
  {
    name: 'bsw',
    description: 'The Baumgaertel-Schausberger-Winter spectrum, for melts of narrow distribution.',
    source: 'Baumgaertel, Schausberger and Winter, Rheol. Acta 29, 400 (1990)',
    formulas: { spectrum: 'n_e*G_N*((tau/tau_max)^n_e + (tau/tau_0)^-n_g)', tau_max: 'tau_max' },
    parameters: [
      positive('G_N', 'Pa', 'plateau modulus'),
      positive('tau_max', 's', 'longest relaxation time'),
      bounded('n_e', 'slope of the entanglement wedge', 0.01, 1),
      positive('tau_0', 's', 'time of the crossover to the glassy wedge'),
      bounded('n_g', 'slope of the glassy wedge', 0.01, 0.95),
    ],
    slow: (values) => ({ coefficient: bswMoment(values, 1), order: 1 }),
    fast: ([G_N, , n_e, tau_0, n_g]) => ({ coefficient: n_e * G_N * tau_0 ** n_g * powerLawFactor(n_g), order: n_g }),
    guess(outline, random) {
      const terminal = between(random, -0.1, 0.6);
      const slow = rateAt(outline, terminal);
      const fast = rateAt(outline, between(random, terminal + 0.1, 1.1));
      return [sizeAt(outline, Math.sqrt(slow * fast)), 1 / slow, 0.23, 1 / fast, 0.67];
    },
    derived: (values) => [
      { ...LIMITS.viscosity, value: bswMoment(values, 1) },
      {
        name: 'J_e',
        unit: '1/Pa',
        description: 'steady-state compliance',
        value: bswMoment(values, 2) / bswMoment(values, 1) ** 2,
      },
      time('tau_w', 'terminal relaxation time, eta_0·J_e', bswMoment(values, 2) / bswMoment(values, 1)),
    ],
  },
  {
    name: 'kww',
    description: 'The stretched exponential of Kohlrausch, Williams and Watts.',
    source: 'Williams and Watts, Trans. Faraday Soc. 66, 80 (1970)',
    formulas: { relaxation: 'G_e + G_0*exp(-(t/tau)^beta)' },
    ...relaxing('time of the decay to 1/e', [bounded('beta', 'stretching exponent', 0.05, 1)], (values) => ({
      coefficient: values[1] * kwwMean(values),
      order: 1,
    })),
    derived: (values) => relaxingValues(values, kwwMean(values)),
  },
  {
    name: 'log_normal',
    description: 'A spectrum that is a Gaussian in the logarithm of time.',
    source: 'Nowick and Berry, Anelastic Relaxation in Crystalline Solids (1972)',
    formulas: { spectrum: 'G_0/(sigma*sqrt(2*pi))*exp(-ln(lambda/tau)^2/(2*sigma^2))', equilibrium: 'G_e' },
    variable: 'lambda',
    ...relaxing('median relaxation time', [bounded('sigma', 'standard deviation of ln τ', 0.05, 10)], (values) => ({
      coefficient: values[1] * logNormalMean(values),
      order: 1,
    })),
    derived: (values) => relaxingValues(values, logNormalMean(values)),
  },
  {
    name: 'havriliak_negami',
    description: 'A broad and skewed loss peak, as of a glass transition.',
    source: 'Havriliak and Negami, Polymer 8, 161 (1967)',
    // G_e + G_0·[1 − (1 + (sτ)^α)^−β], in a form that does not cancel at low frequency.
    formulas: { modulus: 'G_e - G_0*expm1(-beta*log1p((s*tau)^alpha))' },
    ...relaxing(
      'characteristic time',
      [bounded('alpha', 'exponent of the width', 0.01, 1), bounded('beta', 'exponent of the skew', 0.05, 1)],
      ([, G_0, tau, alpha, beta]) => ({ coefficient: G_0 * beta * tau ** alpha, order: alpha }),
    ),
    derived(values) {
      const [, , tau, alpha, beta] = values;
      const angle = (Math.PI * alpha) / (2 + 2 * beta);
      const peak = tau * (Math.sin(beta * angle) / Math.sin(angle)) ** (1 / alpha);
      return [...relaxingValues(values), time('tau_peak', '1/ω at the peak of the loss modulus', peak)];
    },
  },
  {
    name: 'sgr',
    description: 'Soft glassy rheology above its glass transition, for foams, emulsions and pastes.',
    source: 'Sollich, Phys. Rev. E 58, 738 (1998)',
    formulas: { spectrum: 'G_0*(x - 1)*(tau/tau_0)^(1 - x)', tau_min: 'tau_0' },
    parameters: [
      positive('G_0', 'Pa', 'instantaneous modulus'),
      positive('tau_0', 's', 'attempt time'),
      // There is no equilibrium at x = 1 itself.
      bounded('x', 'noise temperature', 1.0001, 4),
    ],
    slow: sgrSlow,
    fast: ([G_0]) => ({ coefficient: G_0, order: 0 }),
    guess(outline, random) {
      const rate = rateAt(outline, between(random, 0.2, 1.2));
      return [sizeAt(outline, rate), 1 / rate, 1 + Math.exp(between(random, -2.5, 0.7))];
    },
    derived: sgrValues,
  },
];

export const SPECTRUM_MODELS: RegistryEntry[] = ENTRIES.map(spectrumEntry);

import { KINDS } from '../../data/kinds.js';
import { indices } from '../../math/arrays.js';
import { between, type Random } from '../../math/random.js';
import { dual, reciprocal, type Stieltjes } from '../../math/stieltjes.js';
import type { SpareTerm } from '../model.js';
import { type DerivedValue, entryOf, type Model, type Outline, positive, type RegistryEntry } from '../model.js';
import { rateAt, sizeAt } from '../outline.js';
import { type SearchNeeds, USUAL_SEARCH } from '../search-needs.js';
import { IMAGINARY_AXIS, type LinearLaw } from './law.js';
import { modesLaw } from './modes-law.js';
import { LIMITS } from './network-model.js';
import { areLinearTests, LINEAR_KINDS, linearCurve } from './responses.js';
import { kelvinVoigtModuli, maxwellModuli } from './series-moduli.js';

export type SeriesName = 'generalized_maxwell' | 'generalized_kelvin_voigt';

/** How a series is built: a Kelvin-Voigt series without `flows` has no dashpot eta_0, and is a solid. */
interface SeriesShape {
  name: SeriesName;
  modes: number;
  flows: boolean;
}

const FORMS = {
  generalized_maxwell: {
    aliases: ['prony'],
    description: 'Maxwell modes beside a spring: the Prony series of a relaxation modulus.',
    equation: 'G(t) = G_e + Σ G_i·exp(-t/tau_i)',
  },
  generalized_kelvin_voigt: {
    aliases: [],
    description: 'Kelvin-Voigt modes in series with a spring and a dashpot: the Prony series of a creep compliance.',
    equation: 'J(t) = J_0 + t/eta_0 + Σ J_i·(1 - exp(-t/tau_i))',
  },
};

export const SERIES_NAMES = Object.keys(FORMS) as SeriesName[];

const isMaxwell = (shape: SeriesShape): boolean => shape.name === 'generalized_maxwell';

/** The parameters that come before the modes. */
const leading = (shape: SeriesShape): number => (!isMaxwell(shape) && shape.flows ? 2 : 1);

/** The series as G(s)/s (`sign` 1) or as 1/G(s) (`sign` −1). */
function seriesModes(shape: SeriesShape, p: Float64Array, sign: number): Stieltjes {
  const k = p.length;
  const zero = dual(k, 0);
  const poles = indices(shape.modes).map((i) => {
    const w = leading(shape) + 2 * i;
    const t = leading(shape) + 2 * i + 1;
    const rate = dual(k, 1 / p[t], [t, -1 / p[t] / p[t]]);
    if (isMaxwell(shape)) return { rate, weight: dual(k, p[w], [w, 1]) };
    return { rate, weight: dual(k, p[w] / p[t], [w, 1 / p[t]], [t, -p[w] / p[t] / p[t]]) };
  });
  const first = dual(k, p[0], [0, 1]);
  if (isMaxwell(shape)) poles.push({ rate: zero, weight: first });
  else if (shape.flows) poles.push({ rate: zero, weight: dual(k, 1 / p[1], [1, -1 / p[1] / p[1]]) });
  const own = { constant: isMaxwell(shape) ? zero : first, poles };
  return isMaxwell(shape) === sign > 0 ? own : reciprocal(own);
}

function seriesLaw(shape: SeriesShape): LinearLaw {
  const size = leading(shape) + 2 * shape.modes;
  const law = modesLaw(size, (values, sign) => seriesModes(shape, values, sign));
  return {
    ...law,
    modulus(points) {
      if (points.nodes !== IMAGINARY_AXIS) return law.modulus(points);
      return isMaxwell(shape) ? maxwellModuli(size, points.rates) : kelvinVoigtModuli(size, shape.flows, points.rates);
    },
  };
}

/** A start for the weight of a mode at `rate`: how much the curve changes over `width`, in ln rate, around it. */
function modeWeight(name: SeriesName, outline: Outline, rate: number, width: number): number {
  const power = name === 'generalized_maxwell' ? 1 : -1;
  const [slow, here, fast] = [-0.5, 0, 0.5].map((step) => sizeAt(outline, rate * Math.exp(step * width)) ** power);
  return Math.min(Math.max(Math.abs(fast - slow), 0.05 * here), 3 * here);
}

/** Times spread evenly over the data, reaching a little past either end. */
function guessSeries(shape: SeriesShape, outline: Outline, random: Random): number[] {
  const fastest = Math.log(rateAt(outline, 1)) + between(random, 0, 1.5);
  const width = (fastest - Math.log(rateAt(outline, 0)) + between(random, -0.5, 1)) / Math.max(1, shape.modes - 0.5);
  const modes = indices(shape.modes).flatMap((i) => {
    const rate = Math.exp(fastest - width * (i + between(random, -0.1, 0.5)));
    return [modeWeight(shape.name, outline, rate, Math.abs(width)), 1 / rate];
  });
  const softest = outline.sizes[0];
  const stiffest = outline.sizes[outline.sizes.length - 1];
  const share = between(random, 0.1, 0.7);
  if (isMaxwell(shape)) return [share * softest, ...modes];
  return [share / stiffest, ...(shape.flows ? [softest / outline.rates[0] / share] : []), ...modes];
}

function derivedValues(shape: SeriesShape, values: Float64Array): DerivedValue[] {
  const { constant, poles } = seriesModes(shape, values, 1);
  const modes = poles.filter((pole) => pole.rate.value > 0).map(({ rate, weight }) => [weight.value, 1 / rate.value]);
  const equilibrium = poles.find((pole) => pole.rate.value === 0)?.weight.value ?? 0;
  const moment = (power: number): number => modes.reduce((sum, [g, tau]) => sum + g * tau ** power, 0);
  const meanTime = {
    name: 'tau_w',
    unit: 's',
    description: 'mean relaxation time',
    value: moment(2) / moment(1),
    limit: LIMITS.viscosity.limit,
  };
  const instant = constant.value === 0 ? [{ ...LIMITS.instantaneous, value: equilibrium + moment(0) }] : [];
  if (!(equilibrium > 0)) return [...instant, { ...LIMITS.viscosity, value: constant.value + moment(1) }, meanTime];
  // A Maxwell series has its equilibrium modulus as a parameter.
  return isMaxwell(shape) ? instant : [...instant, { ...LIMITS.equilibrium, value: equilibrium }];
}

/** The ways to do without a term: a lone mode beside a dashpot, the dashpot, and the spring. */
function spareTerms(shape: SeriesShape, automatic: boolean): SpareTerm[] {
  if (isMaxwell(shape)) return [{ names: ['G_e'], fix: { G_e: 0 } }];
  const lone = automatic && shape.modes === 1 ? [{ names: ['J_1', 'tau_1'], fix: { J_1: 0, tau_1: 1 } }] : [];
  return [...lone, { names: ['eta_0'] }, { names: ['J_0'], fix: { J_0: 0 } }];
}

/** Evenly spread times are a good start, so few are needed. Modes can bend the curve anywhere, so more rows are kept. */
const SERIES_SEARCH: SearchNeeds = {
  ...USUAL_SEARCH,
  starts: (k) => (k > 20 ? 2 : 4),
  patience: () => 6,
  thinnedRows: 40,
};

function seriesModel(shape: SeriesShape): Model {
  const [letter, unit, word] = isMaxwell(shape) ? ['G', 'Pa', 'modulus'] : ['J', '1/Pa', 'compliance'];
  const modes = indices(shape.modes).map((i) => [
    positive(`${letter}_${i + 1}`, unit, `${word} of mode ${i + 1}`),
    positive(`tau_${i + 1}`, 's', `${isMaxwell(shape) ? 'relaxation' : 'retardation'} time of mode ${i + 1}`),
  ]);
  const head = isMaxwell(shape)
    ? [positive('G_e', 'Pa', 'equilibrium modulus; 0 for a liquid')]
    : [positive('J_0', '1/Pa', 'instantaneous compliance'), positive('eta_0', 'Pa·s', 'viscosity; absent for a solid')];
  const groups = modes.map((mode) => mode.map(({ name }) => name));
  const law = seriesLaw(shape);
  return {
    name: shape.name,
    ...FORMS[shape.name],
    family: 'series',
    source: 'Tschoegl, The Phenomenological Theory of Linear Viscoelastic Behavior (1989), ch. 3',
    kinds: LINEAR_KINDS,
    parameters: [...head.slice(0, leading(shape)), ...modes.flat()],
    relations: [],
    interchangeable: groups,
    parts: groups,
    search: SERIES_SEARCH,
    series: {
      modes: shape.modes,
      weight: letter,
      resized: (count, keeps) => seriesModel({ name: shape.name, modes: count, flows: keeps?.('eta_0') ?? true }),
      weightAt: (outline, rate) => modeWeight(shape.name, outline, rate, 1),
      spareTerms: (automatic) => spareTerms(shape, automatic),
    },
    // The two series give the same curves, so only the one that is direct for these data takes part.
    isCandidate: (kinds) =>
      areLinearTests(kinds) && isMaxwell(shape) !== kinds.every((kind) => KINDS[kind].yIsCompliance),
    law,
    curve: (experiment) => linearCurve(law, experiment),
    guess: (outline, random) => guessSeries(shape, outline, random),
    derived: (values) => derivedValues(shape, values),
  };
}

export const SERIES_MODELS: RegistryEntry[] = SERIES_NAMES.map((name) =>
  entryOf({ name, aliases: FORMS[name].aliases }, () => seriesModel({ name, modes: 1, flows: true })),
);

/** The parameters of the series `name` that has these modes: G(s)/s for a Maxwell series, else 1/G(s). */
export function seriesParameters(name: SeriesName, { constant, poles }: Stieltjes): Record<string, number> {
  const maxwell = name === 'generalized_maxwell';
  const atRest = poles.reduce((sum, pole) => sum + (pole.rate.value === 0 ? pole.weight.value : 0), 0);
  const modes = poles.filter((pole) => pole.rate.value > 0).sort((a, b) => b.rate.value - a.rate.value);
  const head = maxwell ? { G_e: atRest } : { J_0: constant.value, ...(atRest > 0 && { eta_0: 1 / atRest }) };
  const entries = modes.flatMap(({ rate, weight }, i) => [
    maxwell ? [`G_${i + 1}`, weight.value] : [`J_${i + 1}`, weight.value / rate.value],
    [`tau_${i + 1}`, 1 / rate.value],
  ]);
  return { ...head, ...Object.fromEntries(entries) };
}

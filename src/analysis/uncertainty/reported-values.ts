import type { Dataset } from '../../data/dataset.js';
import type { Experiment } from '../../data/experiment.js';
import { KINDS } from '../../data/kinds.js';
import { rateRange } from '../../fitting/problem/histories.js';
import { reducedRateRange } from '../../fitting/problem/outline.js';
import type { Problem } from '../../fitting/problem/problem.js';
import { extent, pick } from '../../math/arrays.js';
import type { Approximation } from '../../models/conditions/cross-wlf.js';
import { LIMITS } from '../../models/linear/network-model.js';
import { baseName, type DerivedValue, namesOf, type Parameter, positive } from '../../models/model.js';
import { stretchOf } from './covariance.js';

/** A number that gets an interval: a parameter, or a value derived from the parameters. */
export interface Target extends Parameter {
  /** Its place among the parameters, or −1 if it is derived. */
  index: number;
  /** It belongs to a part of the curve that lies well beyond the data. */
  extrapolated?: boolean;
  /** NaN where it does not exist. */
  of(values: Float64Array): number;
}

function ratesOf({ observations }: Problem): [number, number] {
  return extent(observations.flatMap(reducedRateRange));
}

/** A history sees no further than a step test that lasts as long. */
function asStepTest(experiment: Experiment): Experiment {
  const control = experiment.imposed?.signal?.control;
  if (!control) return experiment;
  return { kind: control === 'strain' ? 'relaxation' : 'creep', x: Float64Array.of(1 / rateRange(experiment)[0]) };
}

/** The factor by which what was measured (G′, G(t) or J(t)) at its slow end still lies from its plateau. */
function plateauShortfall({ model, observations }: Problem, values: Float64Array): number {
  const factors = observations.map((one) => {
    const { kind, x } = asStepTest(one);
    const [first, last] = extent(x);
    const ends = KINDS[kind].xIsTime ? Float64Array.of(last, 1e12 * last) : Float64Array.of(first, 1e-12 * first);
    const curve = model.curve({ kind, x: ends, imposed: { temperature: one.imposed?.temperature } })(values, false);
    const [edge, far] = [0, 1].map((i) => curve.values[i] * Math.exp(curve.logScale[i]));
    return Math.max(edge / far, far / edge) || Infinity;
  });
  return Math.min(...factors);
}

/** The factor by which |G*|/ω^order at that end of the data still lies from where it finally settles. */
function shortfall(problem: Problem, values: Float64Array, { end, order }: NonNullable<DerivedValue['limit']>): number {
  const [slowest, fastest] = ratesOf(problem);
  const omega = end === 'slow' ? Float64Array.of(slowest, 1e-12 * slowest) : Float64Array.of(fastest, 1e12 * fastest);
  const moduli = problem.model.curve({ kind: 'oscillation', x: omega })(values, false).values;
  const [edge, far] = omega.map((at, i) => Math.hypot(moduli[i], moduli[2 + i]) / at ** order);
  const factor = Math.max(edge / far, far / edge);
  // G″ fades only as ω, so |G*| lags far behind a plateau that the measured curve has plainly reached.
  return end === 'slow' && order === 0 ? Math.min(factor, plateauShortfall(problem, values)) : factor;
}

/** Terms of a series that stand for whatever is slower than the data, and are no property of the material. */
function standIns(problem: Problem, values: Float64Array): number[] {
  const { model, slots } = problem;
  const { series } = model;
  if (!series || !model.law) return [];
  return slots.flatMap((slot) => {
    const modes = slot.slice(-2 * series.modes);
    const slow = modes.filter((_, m) => values[modes[m | 1]] * ratesOf(problem)[0] > 10);
    const plateau =
      model.parameters[0].name === 'G_e' && shortfall(problem, pick(values, slot), LIMITS.equilibrium.limit) > 1.5;
    return plateau ? [slot[0], ...slow] : slow;
  });
}

/** In kg/mol, as is the Mw of a RepTate file. The user's value comes before the file's. */
function molarMassOf({ metadata }: Dataset): number | undefined {
  const mass = metadata.molar_mass ?? (metadata.parameters as { Mw?: unknown } | undefined)?.Mw;
  return typeof mass === 'number' && mass > 0 ? mass : undefined;
}

/** A simpler law stands for the fit while it stays within this share of it, at every fitted row. */
const NEGLIGIBLE_SHARE = 0.01;

/** The largest share of the fitted curves that is lost when a parameter is set to zero. */
function shareOf(name: string, { model, observations, slots }: Problem, values: Float64Array): number {
  const place = namesOf(model).indexOf(name);
  const shares = observations.map((one, d) => {
    const own = pick(values, slots[d]);
    const curve = model.curve(one);
    const whole = curve(own, false).values.slice();
    return extent(curve(own.with(place, 0), false).values.map((rest, i) => Math.abs(1 - rest / whole[i]) || 0))[1];
  });
  return Math.max(...shares);
}

/** Where a simpler law would miss the fit, its constants are withheld, and this takes their place to say why. */
function neglectedShare(problem: Problem, values: Float64Array): Target | undefined {
  const derived: Approximation[] = problem.model.derived(pick(values, problem.slots[0]));
  const neglected = derived.find(({ neglects }) => neglects)?.neglects;
  if (!neglected) return undefined;
  const { parameter, law } = neglected;
  const of = (at: Float64Array): number => shareOf(parameter, problem, at);
  if (of(values) <= NEGLIGIBLE_SHARE) return undefined;
  const description = `too large for ${law} constants: --fix ${parameter}=0`;
  return { ...positive(`${parameter}_share`, '', description), max: 1, index: -1, of };
}

function derivedTargets(problem: Problem, values: Float64Array): Target[] {
  const { model, slots, parameters } = problem;
  const samples = problem.observations.map(({ dataset }) => ({ molarMass: molarMassOf(dataset) }));
  const share = neglectedShare(problem, values);
  const derivedOf = (at: Float64Array, d: number): DerivedValue[] =>
    model.derived(pick(at, slots[d]), samples[d]).filter(({ neglects }: Approximation) => !(share && neglects));
  // Datasets that share all parameters can still differ in what follows from their molar masses.
  const isLikeFirst = (slot: number[], d: number): boolean =>
    slot.join() === slots[0].join() &&
    (samples[d].molarMass === samples[0].molarMass ||
      JSON.stringify(derivedOf(values, d)) === JSON.stringify(derivedOf(values, 0)));
  const own = slots.every(isLikeFirst) ? [slots[0]] : slots;
  const targets = own.flatMap((slot, d) =>
    derivedOf(values, d)
      .filter(
        ({ name, value }) => value > 1e-100 && value < 1e100 && !parameters.some((p) => baseName(p.name) === name),
      )
      .map(
        ({ name, unit, description, limit }): Target => ({
          // The last mode of a series always settles just past the data, whatever the material goes on to do.
          extrapolated: limit && !(shortfall(problem, pick(values, slot), limit) < (model.series ? 1.03 : 1.5)),
          name: own.length > 1 ? `${name}@${d + 1}` : name,
          unit,
          description,
          min: 0,
          max: Infinity,
          scale: 'log',
          index: -1,
          of: (at) => derivedOf(at, d).find((one) => one.name === name)?.value ?? Number.NaN,
        }),
      ),
  );
  return share ? [...targets, share] : targets;
}

export function targetsOf(problem: Problem, values: Float64Array): Target[] {
  const beyond = standIns(problem, values);
  const parameters = problem.parameters.map(
    (parameter, index): Target => ({
      extrapolated: beyond.includes(index),
      index,
      of: (at) => at[index],
      ...parameter,
    }),
  );
  return [...parameters, ...derivedTargets(problem, values)];
}

/** The derivative of a derived value's logarithm by the coordinate of parameter `j`, by a central difference. */
export function logSlope(target: Target, { parameters }: Problem, values: Float64Array, j: number): number {
  const step = 1e-6;
  const moved = (sign: number): number =>
    target.of(values.with(j, values[j] + sign * step * stretchOf(parameters[j], values[j])));
  return Math.log(moved(1) / moved(-1)) / (2 * step);
}

/** A change of a logarithm that stands well clear of round-off, and is still linear. */
const VISIBLE_CHANGE = 1e-7;

/** `logSlope` by a parameter that has all but faded to 0 or ∞. The value is linear in it, or in its inverse, out there. */
export function faintSlope(target: Target, problem: Problem, values: Float64Array, j: number): number {
  const { scale, min, max } = problem.parameters[j];
  if (scale !== 'log') return logSlope(target, problem, values, j);
  const own = target.of(values);
  // Beyond its bounds a model may mean nothing, or never finish: a chain of 1e50 entanglements has as many modes.
  const changeAt = (value: number): number =>
    value < min || value > max ? 0 : Math.log(target.of(values.with(j, value)) / own);
  for (let factor = 2; factor < 1e100; factor *= 30) {
    const [up, down] = [factor, 1 / factor].map((by) => changeAt(values[j] * by));
    const change = Math.abs(up) > Math.abs(down) ? up : -down;
    if (Math.abs(change) > VISIBLE_CHANGE) return change / (factor - 1);
  }
  return 0;
}

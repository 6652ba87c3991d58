import type { Problem } from '../fitting/problem.js';
import { extent, pick } from '../math/arrays.js';
import type { DerivedValue, Parameter } from '../models/model.js';

/** A number that gets an interval: a parameter, or a value derived from the parameters. */
export interface Target extends Parameter {
  /** Its place among the parameters, or −1 if it is derived. */
  index: number;
  /** It is a limit of the curve that lies well beyond the data. */
  extrapolated?: boolean;
  /** NaN where it does not exist. */
  of(values: Float64Array): number;
}

/** Whether |G*|/ω^order at that end of the data is close to where it finally settles. */
function reaches(
  { model, observations }: Problem,
  values: Float64Array,
  { end, order }: NonNullable<DerivedValue['limit']>,
): boolean {
  const rates = observations.flatMap(({ kind, x }) => extent(x).map((at) => (kind === 'oscillation' ? at : 1 / at)));
  const omega =
    end === 'slow'
      ? Float64Array.of(1, 1e-12).map((share) => share * Math.min(...rates))
      : Float64Array.of(1, 1e12).map((share) => share * Math.max(...rates));
  const moduli = model.curve('oscillation', omega)(values, false).values;
  const [edge, far] = omega.map((at, i) => Math.hypot(moduli[i], moduli[2 + i]) / at ** order);
  // The last mode of a series always settles just past the data, whatever the material goes on to do.
  return Math.abs(Math.log(edge / far)) < Math.log(model.family === 'series' ? 1.03 : 1.5);
}

function derivedTargets(problem: Problem, values: Float64Array): Target[] {
  const { model, slots, parameters } = problem;
  const own = slots.every((slot) => slot.join() === slots[0].join()) ? [slots[0]] : slots;
  return own.flatMap((slot, d) =>
    model
      .derived(pick(values, slot))
      .filter(
        ({ name, value }) => value > 1e-100 && value < 1e100 && !parameters.some((p) => p.name.split('@')[0] === name),
      )
      .map(
        ({ name, unit, description, limit }): Target => ({
          extrapolated: limit && !reaches(problem, pick(values, slot), limit),
          name: own.length > 1 ? `${name}@${d + 1}` : name,
          unit,
          description,
          min: 0,
          max: Infinity,
          scale: 'log',
          index: -1,
          of: (at) => model.derived(pick(at, slot)).find((one) => one.name === name)?.value ?? Number.NaN,
        }),
      ),
  );
}

export function targetsOf(problem: Problem, values: Float64Array): Target[] {
  const parameters = problem.parameters.map(
    (parameter, index): Target => ({ ...parameter, index, of: (at) => at[index] }),
  );
  return [...parameters, ...derivedTargets(problem, values)];
}

/** The derivative of a derived value's logarithm by the coordinate of parameter `j`, by a central difference. */
export function logSlope(target: Target, { parameters }: Problem, values: Float64Array, j: number): number {
  const step = 1e-6;
  const moved = (sign: number): number =>
    target.of(values.with(j, values[j] + sign * step * (parameters[j].scale === 'log' ? values[j] : 1)));
  return Math.log(moved(1) / moved(-1)) / (2 * step);
}

import type { Problem } from '../fitting/problem.js';
import { pick } from '../math/arrays.js';
import type { Parameter } from '../models/model.js';

/** A number that gets an interval: a parameter, or a value derived from the parameters. */
export interface Target extends Parameter {
  /** Its place among the parameters, or −1 if it is derived. */
  index: number;
  /** NaN where it does not exist. */
  of(values: Float64Array): number;
}

function derivedTargets({ model, slots, parameters }: Problem, values: Float64Array): Target[] {
  const own = slots.every((slot) => slot.join() === slots[0].join()) ? [slots[0]] : slots;
  return own.flatMap((slot, d) =>
    model
      .derived(pick(values, slot))
      .filter(
        ({ name, value }) => value > 1e-100 && value < 1e100 && !parameters.some((p) => p.name.split('@')[0] === name),
      )
      .map(
        ({ name, unit, description }): Target => ({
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

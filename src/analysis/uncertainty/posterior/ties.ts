import { RheoError } from '../../../base/errors.js';
import { freeIndices } from '../../../fitting/problem/parameters.js';
import type { Problem, Solution } from '../../../fitting/problem/problem.js';
import { excess, type Relation, sizeOf } from '../../../fitting/problem/relations.js';
import { namesOf } from '../../../models/model.js';
import type { Prior } from './priors.js';

/** An equality, and the parameter that is not sampled because it follows from it. */
export interface Tie {
  relation: Relation;
  follower: number;
  size: number;
  /** The derivatives of its excess by each parameter, where it was last met. */
  slopes: Float64Array;
}

/** In an order in which each can be met without breaking those before it. */
export function tiesOf({ problem, values }: Solution, priors: readonly (Prior | undefined)[]): Tie[] {
  const free = freeIndices(problem);
  let left = problem.relations.filter(({ type, involves }) => type === '==' && involves.some((j) => free.includes(j)));
  const followerOf = (relation: Relation): number | undefined =>
    relation.involves.find(
      (j) => free.includes(j) && !priors[j] && left.every((other) => other === relation || !other.involves.includes(j)),
    );
  const ties: Tie[] = [];
  while (left.length > 0) {
    const relation = left.find((one) => followerOf(one) !== undefined);
    if (!relation) {
      throw new RheoError(
        'bad_option',
        `--ci bayes needs a parameter that follows from ${left[0].text} alone and has no prior. Leave out a prior, or use --fix.`,
      );
    }
    const follower = followerOf(relation) as number;
    ties.unshift({ relation, follower, size: sizeOf(relation, values), slopes: new Float64Array(values.length) });
    left = left.filter((other) => other !== relation);
  }
  return ties;
}

/** Newton's method settles in a few steps, or not at all. */
const NEWTON_STEPS = 30;
/** A relative miss that is only round-off. */
const MET = 1e-12;

/** Moves the follower until the equality holds. False if it cannot within its bounds. */
export function meet({ relation, follower, size, slopes }: Tie, problem: Problem, values: Float64Array): boolean {
  const { scale, min, max } = problem.parameters[follower];
  for (let step = 0; step < NEWTON_STEPS; step++) {
    const miss = excess(relation, values, size, slopes);
    if (Math.abs(miss) < MET) return values[follower] >= min && values[follower] <= max;
    const change = -miss / slopes[follower];
    values[follower] =
      scale === 'log' ? values[follower] * Math.exp(change / values[follower]) : values[follower] + change;
  }
  return false;
}

/** Pairs of parameters, the lesser first, that keep twin parts in their listed order, which a fit gets by sorting. */
export function ordersOf({ problem, values }: Solution): [number, number][] {
  const { model, slots, sortable } = problem;
  const keys = sortable ? model.interchangeable.map((group) => namesOf(model).indexOf(group[group.length - 1])) : [];
  return slots.flatMap((slot) =>
    keys.slice(1).map((key, i): [number, number] => {
      const [a, b] = [slot[keys[i]], slot[key]];
      return values[a] <= values[b] ? [a, b] : [b, a];
    }),
  );
}

import type { SolveOptions } from '../../fitting/options.js';
import type { Observations } from '../../fitting/problem/observations.js';
import { createProblem, type Optimum, type Problem, type Solution } from '../../fitting/problem/problem.js';
import type { Model } from '../../models/model.js';
import { sizedFor } from '../../models/series.js';

/** A solution as plain data. It leaves out the code and the rows, which the thread that takes it has already. */
export interface PackedSolution extends Optimum {
  problem: Omit<Problem, 'model' | 'observations' | 'relations' | 'optimizer'>;
}

export function packSolution(solution: Solution): PackedSolution {
  const { model, observations, relations, optimizer, ...problem } = solution.problem;
  return { ...solution, problem };
}

/** The last three arguments are those that `solve` was given. */
export function unpackSolution(
  packed: PackedSolution,
  model: Model,
  observations: Observations[],
  settings: SolveOptions,
): Solution {
  const names = packed.problem.parameters.map(({ name }) => name);
  // A start value may name a term that the series has since dropped.
  const fresh = createProblem(sizedFor(model, names), observations, { ...settings, set: undefined, from: undefined });
  return { ...packed, problem: Object.assign(fresh, packed.problem) };
}

import type { Optimum, Problem } from '../problem/problem.js';
import { agreesEarly, lookFurther } from './costly-starts.js';
import { tryNested } from './nested-starts.js';
import { polish, Search, thinned } from './search.js';

/** How many starts a search takes, and from where. */

function startsWanted({ problem: { model, optimizer }, objective, levels }: Search): number {
  return optimizer.global ? model.search.globalStarts : model.search.starts(objective.lower.length, levels);
}

/** Residuals other than the log have rougher surfaces. A start on a history costs much more, so it gets fewer of them. */
function usualEffort({ residual, observations }: Problem): number {
  if (residual === 'log') return 1;
  return observations.every(({ imposed }) => imposed?.signal) ? 1.4 : 2;
}

function explore(search: Search, whole: Problem, hints: readonly Float64Array[]): void {
  const { starts, model, start } = search.problem;
  const k = search.objective.lower.length;
  const { firstStart = Number.NaN, effort = usualEffort(search.problem), patience } = model.search;
  search.tryFrom(start.map((value) => (Number.isNaN(value) ? firstStart : value)));
  if (starts !== undefined) {
    for (let i = 1; i < starts; i++) search.tryFrom();
    return;
  }
  for (const hint of hints) search.tryFrom(hint);
  for (let i = 1; i < effort * startsWanted(search) && !search.exact && !agreesEarly(search); i++) search.tryFrom();
  lookFurther(search);
  if (agreesEarly(search)) return;
  const settled = effort === 1 && search.unanimous();
  // Where all starts agree and nothing but noise is left, no faint element has anything to explain.
  if (settled && search.leavesNoise(whole)) return;
  tryNested(search);
  if (!settled) search.redrawParts(effort * patience(k));
}

/** The best optimum that a seeded multi-start finds. `hints` are further starts. */
export function searchOptimum(problem: Problem, hints: readonly Float64Array[] = []): Optimum {
  const searchOn = (rows: Problem): Optimum => {
    const search = new Search(rows);
    explore(search, problem, hints);
    return polish(problem, search);
  };
  const thin = thinned(problem);
  const optimum = searchOn(thin);
  // A curve can be finite on the thinned rows and lost on the very last of the real ones.
  return optimum.cost < Infinity || thin === problem ? optimum : searchOn(problem);
}

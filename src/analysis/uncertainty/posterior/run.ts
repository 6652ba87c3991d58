import { KINDS } from '../../../data/kinds.js';
import { driftGrid } from '../../../fitting/problem/drift.js';
import { freeIndices } from '../../../fitting/problem/parameters.js';
import type { Problem, Solution } from '../../../fitting/problem/problem.js';
import { clamp } from '../../../math/arrays.js';
import type { Progress } from '../../record/fields.js';
import type { Estimate } from '../estimates.js';
import { USUAL_ESS } from '../interval-options.js';
import { axesOf, type SamplingAxis } from './axes.js';
import { CHAINS, Chains } from './chains.js';
import { Density } from './density.js';
import type { Adaptation, Chain } from './draws.js';
import { priorsOf } from './priors.js';
import { type Summary, summaryOf, worstMixing } from './summaries.js';
import { type Tie, tiesOf } from './ties.js';
import { isShown, type PosteriorVerdict, verdictsOf } from './verdicts.js';

/** Samples until the chains have mixed, or until the work allowed is spent. */

export interface RunSettings {
  /** The effective sample size to reach. */
  ess: number;
  drifting: boolean;
  priors: Readonly<Record<string, string>> | undefined;
  onProgress: Progress | undefined;
}

export interface Run {
  axes: SamplingAxis[];
  chains: Chain[];
  /** One for each axis. */
  verdicts: PosteriorVerdict[];
  /** One for each estimate. */
  summaries: (Summary | undefined)[];
}

/** Vehtari and others' limit. */
export const MIXED_RHAT = 1.01;

/** Entries of Jacobians that a run of the usual size may compute: about a minute at most. Time itself would not repeat. */
const WORK = 3e9;
const LEAST_EVALUATIONS = 5_000;
const MOST_EVALUATIONS = 600_000;
/** A network's response in time takes an inverse transform, which costs about this many times its moduli. */
const COST_IN_TIME = 5;
/** Draws a chain before the first look at them, and the fewest of which diagnostics can be made. */
const FIRST_DRAWS = 250;
const LEAST_DRAWS = 20;
/** Chains that need more draws than this for each effective one will not mix by running longer. */
const MOST_DRAWS_EACH = 50;
/** Draws for each effective one at the first look, which is what an easy posterior needs. */
const FIRST_DRAWS_EACH = 1.5;
/** Chains grow by what their ESS lacks and a margin, within limits: a look is costly, and an early ESS is rough. */
const GROWTH = { margin: 1.2, least: 1.4, most: 2 };
/** Below this share of the ESS that is wanted, the sampler adapts again, unless this share of the work is spent. */
const FAR_SHORT = 0.7;
const LAST_ADAPTATION = 0.7;

function evaluationsAllowed({ observations, parameters, model }: Problem, ess: number): number {
  let cost = 0;
  for (const { kind, y } of observations) {
    const needsInversion = model.law && !model.series && !KINDS[kind].oscillates;
    cost += y.length * (parameters.length + 2) * (needsInversion ? COST_IN_TIME : 1);
  }
  return clamp(WORK / cost, LEAST_EVALUATIONS, MOST_EVALUATIONS) * Math.max(ess / USUAL_ESS, 1);
}

function judged(
  problem: Problem,
  axes: SamplingAxis[],
  ties: Tie[],
  estimates: readonly Estimate[],
  chains: Chain[],
): Run {
  const draws = chains.flatMap(({ values }) => values);
  const verdicts = verdictsOf(problem, axes, estimates, draws);
  const lost = axes.filter((_, a) => !isShown(verdicts[a])).map(({ index }) => index);
  for (const { relation, follower } of ties) {
    if (relation.involves.some((j) => lost.includes(j))) lost.push(follower);
  }
  return { axes, chains, verdicts, summaries: estimates.map((estimate) => summaryOf(estimate, chains, lost)) };
}

export function runChains(
  solution: Solution,
  estimates: readonly Estimate[],
  settings: RunSettings,
): Run & { adaptation: Adaptation } {
  const { problem } = solution;
  const priors = priorsOf(problem, settings.priors, problem.model.series !== undefined);
  const ties = tiesOf(solution, priors);
  const sampled = freeIndices(problem).filter((j) => !ties.some(({ follower }) => follower === j));
  const axes = axesOf(solution, sampled, priors, estimates);
  const density = new Density(solution, axes, ties, settings.drifting ? driftGrid(problem.observations) : []);
  const allowed = evaluationsAllowed(problem, settings.ess);
  let percent = 0;
  const report = (share = 0): void => {
    const now = Math.min(Math.floor(100 * Math.max(share, density.evaluations / allowed)), 99);
    if (now <= percent) return;
    percent = now;
    settings.onProgress?.(percent, 100);
  };
  const sampler = new Chains(density, problem.seed);
  sampler.warmUp(allowed / 2, report);
  const most = Math.ceil((MOST_DRAWS_EACH * Math.max(settings.ess, USUAL_ESS)) / CHAINS);
  let length = 0;
  const canGoOn = (): boolean => length < LEAST_DRAWS || (density.evaluations < allowed && length < most);
  let goal = Math.max(FIRST_DRAWS, (FIRST_DRAWS_EACH * settings.ess) / CHAINS);
  for (;;) {
    for (; length < goal && canGoOn(); length++) {
      sampler.draw();
      report(length / (goal + FIRST_DRAWS));
    }
    const run = judged(problem, axes, ties, estimates, sampler.chains);
    const worst = worstMixing(run.summaries);
    if (!worst || !canGoOn() || (worst.ess >= settings.ess && worst.rhat <= MIXED_RHAT))
      return { ...run, adaptation: sampler.adaptation };
    const isFar = worst.ess < FAR_SHORT * settings.ess;
    if (isFar && density.evaluations < LAST_ADAPTATION * allowed) sampler.adaptAgain(allowed, report);
    goal = length * clamp((GROWTH.margin * settings.ess) / worst.ess, GROWTH.least, GROWTH.most);
  }
}

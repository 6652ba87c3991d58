import type { Warning } from '../../../base/errors.js';
import { listOf } from '../../../base/text.js';
import type { Problem } from '../../../fitting/problem/problem.js';
import { extent, tabulate } from '../../../math/arrays.js';
import { sortedQuantile } from '../../../math/statistics/summaries.js';
import { baseName } from '../../../models/model.js';
import type { Estimate } from '../estimates.js';
import { levelOn, type SamplingAxis } from './axes.js';

/** Whether the data and the priors hold a parameter, or only its bounds do, or nothing does. */

export type PosteriorVerdict = 'held' | 'leans_on_bound' | 'only_bounds' | 'improper';

/** The share of the draws, at each side, that is passed over as strays. */
const STRAYS = 0.005;
/** Draws reach an end if they come nearer to it than this share of their own range. */
const REACHED = 0.04;

/** Which of the two ends the user has moved from where the model has them. */
function userEnds({ model, parameters }: Problem, j: number): [boolean, boolean] {
  const { name, min, max } = parameters[j];
  const own = model.parameters.find((parameter) => parameter.name === baseName(name));
  return [own !== undefined && min !== own.min, own !== undefined && max !== own.max];
}

function verdictOn(problem: Problem, axis: SamplingAxis, draws: readonly Float64Array[]): PosteriorVerdict {
  const levels = tabulate(draws.length, (i) => levelOn(axis, draws[i][axis.index])).sort();
  // One draw out there is enough: the plateau that it has found goes on for ever, so it would outweigh the peak.
  const [least, most] = extent(levels);
  if (least < (axis.runaway[0] ?? -Infinity) || most > (axis.runaway[1] ?? Infinity)) return 'improper';
  const [low, high] = [STRAYS, 1 - STRAYS].map((share) => sortedQuantile(levels, share));
  const reached = [low - axis.ends[0], axis.ends[1] - high].map((gap) => gap < REACHED * (high - low));
  if (!axis.prior && reached[0] && reached[1]) return 'only_bounds';
  return userEnds(problem, axis.index).some((moved, side) => moved && reached[side]) ? 'leans_on_bound' : 'held';
}

export const isShown = (verdict: PosteriorVerdict): boolean => verdict === 'held' || verdict === 'leans_on_bound';

/** One verdict for each axis. */
export function verdictsOf(
  problem: Problem,
  axes: readonly SamplingAxis[],
  estimates: readonly Estimate[],
  draws: readonly Float64Array[],
): PosteriorVerdict[] {
  const { parameters } = problem;
  const isHelped = ({ prior, index }: SamplingAxis): boolean =>
    prior !== undefined || userEnds(problem, index).includes(true);
  const isVague = ({ index }: SamplingAxis): boolean => estimates[index].status === 'undetermined';
  // Chains can miss the end of a narrow valley that the fit has followed. Help for one parameter in it may close it.
  const valleyIsOpen = !axes.some((axis) => isVague(axis) && isHelped(axis));
  const own = axes.map((axis): PosteriorVerdict => {
    const isFenced = axis.runaway.some((level) => level !== undefined);
    return valleyIsOpen && isVague(axis) && isFenced ? 'improper' : verdictOn(problem, axis, draws);
  });
  // The exponent of a term that can fade is then free to fill whatever room its relations leave it.
  const lostExponents = axes.filter((_, a) => own[a] === 'improper').map(({ index }) => parameters[index].exponent);
  const fillsItsRoom = (axis: SamplingAxis): boolean =>
    !axis.prior && isVague(axis) && lostExponents.includes(parameters[axis.index].name);
  return axes.map((axis, a) => (isShown(own[a]) && fillsItsRoom(axis) ? 'only_bounds' : own[a]));
}

export function verdictWarnings(names: readonly string[], verdicts: readonly PosteriorVerdict[]): Warning[] {
  const messages: Record<Exclude<PosteriorVerdict, 'held'>, (list: string) => Warning> = {
    improper: (list) => ({
      code: 'improper_posterior',
      message: `the posterior is improper: the data let ${list} run on without limit, so no number is given there, and the other figures are rough. Add --prior or --bound, or use --fix or a simpler model.`,
    }),
    only_bounds: (list) => ({
      code: 'held_by_bounds',
      message: `only the bounds hold the posterior of ${list}, so no number is given there. Add --prior, or use --fix or a simpler model.`,
    }),
    leans_on_bound: (list) => ({
      code: 'leans_on_bound',
      message: `the data limit ${list} on one side only, so the median and the other end depend on your --bound. Report the side that the data give, or try another bound.`,
    }),
  };
  return Object.entries(messages).flatMap(([verdict, warning]) => {
    const own = names.filter((_, a) => verdicts[a] === verdict);
    return own.length > 0 ? [warning(listOf(own))] : [];
  });
}

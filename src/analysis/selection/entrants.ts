import type { SolveOptions } from '../../fitting/options.js';
import type { Observations } from '../../fitting/problem/observations.js';
import { solve } from '../../fitting/solve.js';
import type { Model } from '../../models/model.js';
import type { Pieces } from '../pieces.js';
import type { Comparison, Criterion, FitRecord } from '../record/fields.js';
import type { IntervalOptions } from '../uncertainty/interval-options.js';
import { type Draws, drawsOf, keepDraws } from '../uncertainty/posterior/draws.js';
import { type CandidateOptions, candidatesFor, settingsFor } from './candidates.js';
import { holdingModes, type LinearOptions } from './held-modes.js';
import { type PackedSolution, packSolution, unpackSolution } from './packed-solution.js';
import { type Entry, scoredByCriterion, scoredByLoo } from './scores.js';

/** The models of a comparison, and the fit and score of each. */

interface EntrantOptions extends SolveOptions, IntervalOptions, CandidateOptions, LinearOptions {
  by?: Criterion | 'loo';
  untilR2?: number;
}

interface Entrants {
  /** In the order in which they are tried. */
  models: Model[];
  /** Those that cannot take part. */
  failures: Comparison['failures'];
  /** One for each model. */
  pieces: Pieces<Entry>;
}

type Packed<T> = Omit<T, 'solution' | 'settings'> & { solution: PackedSolution };
type PackedEntry = Omit<Packed<Entry>, 'record'> & { record: FitRecord; draws?: Packed<Draws> };

/** The size of a series is not known before its fit, so it comes last. */
export const complexity = ({ series, parameters }: Model): number => (series ? 1e3 : parameters.length);

function packEntry({ solution, settings, ...entry }: Entry): PackedEntry {
  const record = entry.record();
  const draws = drawsOf(record);
  return {
    ...entry,
    record,
    solution: packSolution(solution),
    draws: draws && { ...draws, solution: packSolution(draws.solution) },
  };
}

export function entrantsOf(observations: Observations[], options: EntrantOptions): Entrants {
  const { models: _, include: __, ...shared } = options;
  const { by = 'aic', untilR2 } = options;
  const { models: candidates, failures } = candidatesFor(observations, options);
  const models = untilR2 === undefined ? candidates : candidates.toSorted((a, b) => complexity(a) - complexity(b));
  const settingsOf = (model: Model): Entry['settings'] => {
    const settings = holdingModes(model, settingsFor(model, models, shared));
    return by === 'loo' ? { ...settings, onProgress: undefined } : settings;
  };
  const run = (m: number): Entry => {
    const settings = settingsOf(models[m]);
    const solution = solve(models[m], observations, settings);
    return by === 'loo' ? scoredByLoo(solution, settings) : scoredByCriterion(solution, settings, by);
  };
  const unpack = ({ draws, record, ...entry }: PackedEntry, m: number): Entry => {
    const settings = settingsOf(models[m]);
    const [solution, sampled] = [entry, draws ?? entry].map((one) =>
      unpackSolution(one.solution, models[m], observations, settings),
    );
    if (draws) keepDraws(record, { ...draws, solution: sampled });
    return { ...entry, solution, settings, record: () => record };
  };
  const costly = by === 'loo' || models.filter(({ search }) => search.costly || search.slow).length > 1;
  return { models, failures, pieces: { count: models.length, costly, run, pack: packEntry, unpack } };
}

import { at, RheoError, refuseOption } from '../../base/errors.js';
import type { Dataset } from '../../data/dataset.js';
import type { ResidualName, SolveOptions } from '../../fitting/options.js';
import { robustScatter } from '../../fitting/problem/loss.js';
import { type Observations, residualFor, subset } from '../../fitting/problem/observations.js';
import { observe } from '../../fitting/problem/observe.js';
import { freeCount } from '../../fitting/problem/parameters.js';
import type { Problem, Solution } from '../../fitting/problem/problem.js';
import { Residuals } from '../../fitting/problem/residuals.js';
import { solve } from '../../fitting/solve.js';
import { indices } from '../../math/arrays.js';
import type { Model } from '../../models/model.js';
import type { Pieces } from '../pieces.js';
import { recordOf } from '../record/build.js';
import type { Comparison, FitRecord, Progress } from '../record/fields.js';
import { type Misfit, mapMisfit, misfitOf } from '../record/metrics.js';
import { assess } from '../uncertainty/assess.js';
import { type CandidateOptions, candidatesFor, hasParameter, settingsFor } from './candidates.js';
import { assignFolds, type FoldOptions, foldsByRate } from './folds.js';
import { holdingModes, type LinearOptions } from './held-modes.js';

/** The fits of a cross-validation: each model under each choice of the grid, on all rows and without each fold. */

/** Lists of settings. Every combination is cross-validated. */
export interface Grid {
  set?: Readonly<Record<string, readonly number[]>>;
  fix?: Readonly<Record<string, readonly number[]>>;
  modes?: readonly (number | 'auto')[];
  residual?: readonly ResidualName[];
}

export interface CrossValidationOptions extends SolveOptions, CandidateOptions, FoldOptions, LinearOptions {
  grid?: Grid;
  onProgress?: Progress;
}

export interface Trial {
  model: Model;
  settings: SolveOptions;
  /** The grid's choices, such as `fix.alpha`. */
  choices: Record<string, number | string>;
}

/** Each combination is fitted once for every fold and keeps its record, so more would take hours and fill the heap. */
const MOST_COMBINATIONS = 20_000;

export function checkGridSize({ set = {}, fix = {}, modes, residual }: Grid): void {
  const lists = [...Object.values(set), ...Object.values(fix), modes, residual];
  const size = lists.reduce((product: number, list) => product * (list?.length || 1), 1);
  if (size > MOST_COMBINATIONS)
    refuseOption(
      `--grid makes ${size} combinations, and ${MOST_COMBINATIONS} is the limit. Search a coarse grid first, then a fine one around its best.`,
    );
}

function trialsOf(model: Model, settings: SolveOptions, grid: Grid): Trial[] {
  let trials: Trial[] = [{ model, settings, choices: {} }];
  const branch = <V extends number | string>(
    key: string,
    values: readonly V[] | undefined,
    change: (old: SolveOptions, value: V) => SolveOptions,
  ): void => {
    if (!values?.length) return;
    trials = trials.flatMap((old) =>
      values.map((value) => ({
        model,
        settings: { ...old.settings, ...change(old.settings, value) },
        choices: { ...old.choices, [key]: value },
      })),
    );
  };
  for (const field of ['set', 'fix'] as const) {
    for (const [name, values] of Object.entries(grid[field] ?? {})) {
      if (hasParameter(model, name))
        branch(`${field}.${name}`, values, (old, value) => ({ [field]: { ...old[field], [name]: value } }));
    }
  }
  if (model.series) branch('modes', grid.modes, (_, modes) => ({ modes }));
  branch('residual', grid.residual, (_, residual) => ({ residual }));
  return trials;
}

/** The data under each residual, on the rows that all of them can use. */
function observeAll(datasets: readonly Dataset[], options: CrossValidationOptions): Map<unknown, Observations[]> {
  const residuals = [...new Set([options.residual, ...(options.grid?.residual ?? [])])];
  const all = residuals.map((residual) => observe(datasets, { ...options, residual }));
  const common = (one: Observations, d: number): Observations => {
    const { rows, warnings } = all.map((list) => list[d]).reduce((a, b) => (b.rows.length < a.rows.length ? b : a));
    const kept = new Set(rows);
    return {
      ...subset(
        one,
        indices(one.rows.length).filter((i) => kept.has(one.rows[i])),
      ),
      warnings,
    };
  };
  return new Map(residuals.map((residual, i) => [residual, all[i].map(common)]));
}

/** The loss of a solution, with its scale measured under the scoring residual where a grid changed that. */
function scoringLoss(
  { problem, values }: Solution,
  scored: Observations[],
  residual: Problem['residual'],
): Problem['loss'] {
  if (problem.loss.name === 'squared' || problem.residual === residual) return problem.loss;
  const residuals = new Residuals({ ...problem, observations: scored, residual });
  residuals.evaluate(values, false);
  return { ...problem.loss, scale: robustScatter(residuals.residuals, freeCount(problem)) };
}

function checkGrid(grid: Grid, models: readonly Model[]): void {
  const stranger = Object.keys({ ...grid.set, ...grid.fix }).find(
    (name) => !models.some((model) => hasParameter(model, name)),
  );
  if (stranger)
    throw new RheoError(
      'bad_option',
      `--grid: none of these models has a parameter ${stranger}. See rheo models NAME.`,
    );
  if (grid.modes && !models.some(({ series }) => series))
    throw new RheoError('bad_option', '--grid modes needs a Prony series among the models.');
}

/** A trial's fit to all rows. */
export interface WholeFit {
  whole: FitRecord;
  /** With the scatter of this fit, under the residual by which trials are scored. */
  loss: Problem['loss'];
}

interface TrialPlan {
  models: Model[];
  /** The models that cannot take part. */
  failures: Comparison['failures'];
  trials: Trial[];
  /** The rows and the residual by which every trial is scored. */
  scored: Observations[];
  residual: Problem['residual'];
  folds: ReturnType<typeof assignFolds>;
  blocked: boolean;
  byRate: boolean;
  /** Trial after trial: its fit to all rows, and then its misfit on the held-out rows of each fold. */
  pieces: Pieces<WholeFit | Misfit>;
}

/** A short list is a view of a long buffer, and a thread would be sent all of that. */
const pack = (value: WholeFit | Misfit): WholeFit | Misfit =>
  'whole' in value ? value : mapMisfit((field) => value[field].slice());

export function planTrials(datasets: readonly Dataset[], options: CrossValidationOptions): TrialPlan {
  const { models: _, include: __, grid = {}, ...shared } = options;
  const data = observeAll(datasets, options);
  // Held-out errors are all measured with one residual, or those of a grid could not be compared.
  const scored = data.get(options.residual) as Observations[];
  const residual = residualFor(datasets, options);
  const { models, failures } = candidatesFor(scored, options);
  checkGrid(grid, models);
  checkGridSize(grid);
  if (grid.modes && options.linear)
    refuseOption('--linear holds one set of modes, so --grid cannot vary them. Drop one of the two.');
  // A row of a history is all but given away by its neighbours, so whole spans of time are held out.
  const blocked = options.blocked ?? (options.folds !== 'loo' && scored.some(({ imposed }) => imposed?.signal));
  const byRate = foldsByRate(scored, options);
  const folds = byRate ?? assignFolds(scored, { ...options, blocked });
  const trials = models.flatMap((model) => trialsOf(model, settingsFor(model, models, shared), grid));
  const part = (all: Observations[], fold: number, held: boolean): Observations[] => {
    const parts = all.map((one, d) =>
      subset(
        one,
        indices(one.x.length).filter((i) => (folds.of[d][i] === fold) === held),
      ),
    );
    return byRate ? parts.filter(({ x }) => x.length > 0) : parts;
  };

  const run = (piece: number): WholeFit | Misfit => {
    const { model, settings: given } = trials[Math.floor(piece / (folds.count + 1))];
    const fold = (piece % (folds.count + 1)) - 1;
    const settings = holdingModes(model, given);
    const own = data.get(settings.residual) as Observations[];
    if (fold < 0) {
      const solution = solve(model, own, settings);
      return {
        whole: recordOf(solution, assess(solution, {}), settings),
        loss: scoringLoss(solution, scored, residual),
      };
    }
    const { problem, values } = at(`fold ${fold + 1}`, () => solve(model, part(own, fold, false), settings));
    const held = part(scored, fold, true);
    const residuals = new Residuals({
      ...problem,
      observations: held,
      slots: byRate ? held.map(() => problem.slots[0]) : problem.slots,
      residual,
    });
    residuals.evaluate(values, false);
    return misfitOf(held, residuals);
  };
  const costly = models.some(({ search }) => search.costly);
  const pieces = { count: trials.length * (folds.count + 1), costly, run, pack };
  return { models, failures, trials, scored, residual, folds, blocked, byRate: byRate !== undefined, pieces };
}

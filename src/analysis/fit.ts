import { at, RheoError } from '../base/errors.js';
import { type Dataset, jointLabel } from '../data/dataset.js';
import { checkKeys, type SolveOptions } from '../fitting/options.js';
import { observe } from '../fitting/problem/observe.js';
import { solve } from '../fitting/solve.js';
import { applyConditions } from '../models/conditions/index.js';
import type { Model } from '../models/model.js';
import type { FitRecord } from './record/fields.js';
import { finishedRecord } from './record/finish.js';
import { withSuspectRows } from './record/suspect-rows.js';
import { type ModelChoice, RECOMMENDED, resolveModel } from './selection/candidates.js';
import { leadingFits, recommendedFit } from './selection/compare.js';
import { dataToFit } from './selection/data-choice.js';
import { holdingModes, type LinearOptions, withLinearFit } from './selection/held-modes.js';
import { withNeglected } from './selection/neglected.js';
import { type IntervalOptions, intervalSettings, PLAIN_INTERVALS } from './uncertainty/interval-options.js';
import { checkPriors } from './uncertainty/posterior/priors.js';

export interface FitOptions extends SolveOptions, IntervalOptions, LinearOptions {
  /** A name or a definition. Without one, the model that `compare` ranks first; with `recommended`, the one that it recommends. */
  model?: ModelChoice;
}

/**
 * Fits a model to a dataset, or one set of parameters to several. No start values are needed.
 *
 * @param data - One dataset, or several to fit jointly.
 * @param options - The model, and how to fit it. Without `model`, the result is the first of `compare`.
 * @returns The parameters in SI units, with their intervals, the metrics and any warnings. A poor fit only warns.
 * @throws A `RheoError`: `wrong_kind` if the model does not suit the test, `bad_parameters` if the settings contradict
 *   each other, and `no_fit` if no optimum is found.
 * @example
 * ```ts
 * const [gel] = readDatasets('fixtures/gel.csv');
 * const record = fit(gel, { model: 'fractional_maxwell', bounds: { alpha: [0.5, null] } });
 * record.parameters; // the values, by name
 * record.uncertainty.alpha; // the interval of one of them
 * record.warnings; // what to beware of
 * ```
 */
export function fit(data: Dataset | readonly Dataset[], options: FitOptions = {}): FitRecord {
  checkKeys(options, ['model', 'ci', 'level', 'samples', 'correlation', 'priors', 'linear']);
  const { model: choice, ...settings } = options;
  if (choice === undefined) return leadingFits(data, settings)[0];
  if (choice === RECOMMENDED) return recommendedFit(data, settings);
  const material = resolveModel(choice);
  const datasets = dataToFit(data, () => [material], settings);
  const record = fitModel(material, datasets, settings);
  const refit = (sound: Dataset[]): FitRecord => fitModel(material, sound, { ...settings, ...PLAIN_INTERVALS });
  return withNeglected(withSuspectRows([record], datasets, refit), datasets, settings)[0];
}

function fitModel(material: Model, datasets: readonly Dataset[], settings: Omit<FitOptions, 'model'>): FitRecord {
  const observations = observe(datasets, settings);
  const model = applyConditions(material, observations, settings);
  if (settings.modes !== undefined && !model.series) {
    throw new RheoError(
      'bad_option',
      `--modes is for a Prony series, and ${model.name} is none. Use -m generalized_maxwell.`,
    );
  }
  intervalSettings(settings);
  checkPriors(model, settings, datasets.length);
  const held = holdingModes(model, withLinearFit(settings));
  return at(jointLabel(datasets), () =>
    finishedRecord(solve(model, observations, { ...held, mayBeExact: !model.series }), held),
  );
}

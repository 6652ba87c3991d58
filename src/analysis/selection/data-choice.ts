import { listOf } from '../../base/text.js';
import { type Dataset, withWarningOnFirst } from '../../data/dataset.js';
import { FITTED_KINDS, isFitted } from '../../data/kinds.js';
import { type Demand, suitable, withViews } from '../../experiments/choice.js';
import { rememberingStepFault } from '../../experiments/trust/step-faults.js';
import { trimDataset } from '../../experiments/trust/trim.js';
import { isNonlinear, type Model } from '../../models/model.js';
import { type CandidateOptions, chosenFor, listed } from './candidates.js';

/** The data that a fit takes, of those that it was given. */

type Settings = { linear?: unknown; only?: readonly string[]; trim?: boolean; elastic?: string };

/** `models` are those that the user named; none if any will do. */
export function demandOf(models: readonly Model[], { linear, only, elastic }: Settings): Demand {
  const areAll = (test: (model: Model) => boolean): boolean => models.length > 0 && models.every(test);
  return {
    kinds: FITTED_KINDS.filter(
      (kind) =>
        models.length === 0 ||
        models.some(({ kinds }) => kinds.includes(kind)) ||
        (kind === 'xy' && elastic !== undefined),
    ),
    transients: linear !== undefined || areAll(isNonlinear),
    anyCurve: models.some(({ opaque, kinds }) => opaque && kinds.includes('xy')),
    stressStrain: elastic !== undefined,
    only,
  };
}

/** The models that a comparison names; none where the registry's take part. */
export function namedCandidates({ models, include = [] }: CandidateOptions): Model[] {
  return models ? [...models, ...include].flatMap((choice) => chosenFor(choice)) : [];
}

/**
 * Curves are fitted as they are given. Other tests are treated as the command treats them: a start-up becomes a view,
 * and what no model answers is passed over, with a warning.
 */
export function dataToFit(
  data: Dataset | readonly Dataset[],
  models: () => readonly Model[],
  settings: Settings,
): readonly Dataset[] {
  const given = listed(data);
  // What is no dataset at all is refused later, with its own words.
  if (given.some((one) => !one?.metadata)) return given;
  const chosen = given.every(({ kind }) => isFitted(kind)) ? given : viewedAndChosen(given, models, settings);
  const own = chosen.map(rememberingStepFault);
  return settings.trim ? own.map(trimDataset) : own;
}

function viewedAndChosen(given: readonly Dataset[], models: () => readonly Model[], settings: Settings): Dataset[] {
  const demand = demandOf(models(), settings);
  const all = withViews(given, demand);
  const chosen = suitable(all, demand);
  const passed = all.filter((one) => !chosen.includes(one)).map(({ name, kind }) => `"${name}" (${kind})`);
  if (passed.length === 0) return chosen;
  const message = `passed over ${listOf(passed)}, which this fit cannot take. See analyze for the findings of any test.`;
  return withWarningOnFirst(chosen, { code: 'dataset_skipped', message });
}

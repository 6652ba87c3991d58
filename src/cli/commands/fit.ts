import type { FitOptions } from '../../analysis/fit.js';
import type { SavedFit } from '../../analysis/record/fields.js';
import { violations } from '../../analysis/score.js';
import { type ModelChoice, RECOMMENDED, resolveModel } from '../../analysis/selection/candidates.js';
import { refuseOption } from '../../base/errors.js';
import { impossible } from '../../fitting/problem/parameters.js';
import { baseName, type Model } from '../../models/model.js';
import { modeCountIn } from '../../models/series.js';
import { fitBlocks } from '../../output/tables/fit-blocks.js';
import { type BatchCommand, DATA_FILES } from '../command.js';
import type { Flags } from '../flags/declarations.js';
import { INTERVALS, MODEL, modelNames, OBJECTIVE, PARAMETERS } from '../flags/fitting.js';
import { checksOf, intervalOptions, modelChoice, solveOptions } from '../flags/library-options.js';
import { linearFit } from '../flags/linear-file.js';
import { READING, TRANSFORM } from '../flags/reading.js';
import { BATCH, CHECKS, GROUP, OUTPUT } from '../flags/results.js';
import { fittingWork } from '../results/of-fits.js';

const choiceIn = (saved: SavedFit | undefined): ModelChoice | undefined =>
  saved?.metadata?.model_definition ?? saved?.model_type;

/** What a baseline fitted stays a parameter of its formula, even where the data have a column of that name. */
function withParametersOf(baseline: SavedFit | undefined, choice: ModelChoice): ModelChoice {
  if (!baseline || typeof choice === 'string' || choice.formula === undefined) return choice;
  if (choice.formula !== baseline.metadata?.model_definition?.formula) return choice;
  const fitted = Object.keys(baseline.parameters).map((name) => [baseName(name), {}]);
  return { ...choice, parameters: { ...Object.fromEntries(fitted), ...choice.parameters } };
}

/** Without a model of its own, a fit takes that of the fit that it starts from or is checked against. */
export function fitOptions(flags: Flags, baseline?: SavedFit): FitOptions {
  const settings = { ...solveOptions(flags), ...intervalOptions(flags) };
  const choice = modelChoice(flags) ?? choiceIn(settings.from) ?? choiceIn(baseline);
  if (choice === undefined) return settings;
  if (choice === RECOMMENDED) return { ...settings, model: choice };
  const model = resolveModel(choice);
  // The parameters of these depend on the data.
  const isOpen = model.series || flags.joint || model.opaque;
  const faults = isOpen ? [] : violations(choice, settings);
  if (faults.length > 0) throw impossible(model, faults);
  const modes =
    model.series && flags.linear === undefined && baseline && 'tau_1' in baseline.parameters
      ? modeCountIn(Object.keys(baseline.parameters))
      : undefined;
  return { ...settings, model: withParametersOf(baseline, choice), modes: settings.modes ?? modes };
}

/** The model that the user named, unless it is left to a comparison. */
export function namedModels({ model }: FitOptions): Model[] {
  return model === undefined || model === RECOMMENDED ? [] : [resolveModel(model)];
}

export const fitCommand: BatchCommand = {
  name: 'fit',
  argument: DATA_FILES,
  brief: 'fit one model',
  description:
    'Fit one model. Without -m, fit the model that compare ranks first; with -m recommended, the one that it recommends.',
  groups: [
    {
      title: 'Model',
      flags: { ...MODEL, model: { ...MODEL.model, choices: () => [...modelNames(), RECOMMENDED] }, ...TRANSFORM },
    },
    READING,
    PARAMETERS,
    OBJECTIVE,
    INTERVALS,
    { title: 'Replicates', flags: GROUP },
    CHECKS,
    OUTPUT,
    BATCH,
  ],
  examples: [
    'rheo fit fixtures/gel.csv -m fractional_maxwell -o fit.json --plot fit.svg',
    'rheo fit fixtures/paste.csv -m herschel_bulkley --ci profile',
    'rheo fit fixtures/batch -m fractional_maxwell --min-r2 0.99 --csv',
    "rheo fit fixtures/replicates -m herschel_bulkley --group '(.+)_[0-9]'",
  ],
  prepare(flags) {
    const checks = checksOf(flags);
    const options = fitOptions(flags, checks.baseline);
    if (flags.group !== undefined && namedModels(options).length === 0)
      refuseOption('--group needs one model for all samples. Choose it with rheo compare --group, or name it with -m.');
    const linear = linearFit(flags, options);
    return fittingWork(
      {
        name: 'fit',
        models: namedModels(options),
        checks,
        options: { ...options, linear },
        blocks: ([record]) => fitBlocks(record),
      },
      flags,
    );
  },
};

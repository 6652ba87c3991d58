import { type CandidateOptions, resolveModel } from '../../analysis/selection/candidates.js';
import { type CompareOptions, checkedComparison } from '../../analysis/selection/compare.js';
import { namedCandidates } from '../../analysis/selection/data-choice.js';
import type { Model } from '../../models/model.js';
import { rankingBlocks } from '../../output/tables/ranking-blocks.js';
import { type BatchCommand, DATA_FILES } from '../command.js';
import type { Flags } from '../flags/declarations.js';
import { CANDIDATES, COMPARISON, INTERVALS, OBJECTIVE, PARAMETERS } from '../flags/fitting.js';
import { optionsFrom } from '../flags/flag.js';
import { checksOf, intervalOptions, ownModel, solveOptions } from '../flags/library-options.js';
import { linearFit } from '../flags/linear-file.js';
import { itemsIn } from '../flags/parse-values.js';
import { READING, TRANSFORM } from '../flags/reading.js';
import { BATCH, CHECKS, GROUP, OUTPUT } from '../flags/results.js';
import { fittingWork } from '../results/of-fits.js';

/** --network and --formula add to the models. `named` is empty where the registry's take part. */
export function candidatesIn(flags: Flags): { options: CandidateOptions; named: Model[] } {
  const models = flags.models && itemsIn(flags.models);
  const include = ownModel(flags);
  // A fault in a formula is reported once, before any file is read.
  include.forEach(resolveModel);
  return { options: { models, include }, named: namedCandidates({ models, include }) };
}

export const compareCommand: BatchCommand = {
  name: 'compare',
  argument: DATA_FILES,
  brief: 'fit the models that suit the data, and recommend one',
  description: 'Fit every model that suits the data, rank them, and recommend one.',
  groups: [
    {
      title: 'Models',
      flags: { ...CANDIDATES, ...COMPARISON, ...TRANSFORM },
    },
    ...[READING, PARAMETERS, OBJECTIVE, INTERVALS, { title: 'Replicates', flags: GROUP }, CHECKS, OUTPUT, BATCH],
  ],
  examples: [
    'rheo compare fixtures/gel.csv --report gel.html',
    'rheo compare fixtures/paste.csv -m bingham,herschel_bulkley,casson --by bic',
    'rheo compare fixtures/gel.csv --until-r2 0.99',
    "rheo compare fixtures/replicates --group '(.+)_[0-9]'",
  ],
  prepare(flags) {
    const { options: candidates, named } = candidatesIn(flags);
    const options = {
      ...solveOptions(flags),
      ...intervalOptions(flags.by?.toLowerCase() === 'loo' ? { ...flags, ci: flags.ci ?? 'bayes' } : flags),
      ...candidates,
      ...optionsFrom<CompareOptions>(COMPARISON, flags),
    };
    checkedComparison(options);
    const linear = linearFit(flags, options);
    return fittingWork(
      {
        name: 'compare',
        models: named,
        checks: checksOf(flags),
        options: { ...options, linear },
        blocks: rankingBlocks,
      },
      flags,
    );
  },
};

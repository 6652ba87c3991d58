import type { CrossValidationOptions } from '../../analysis/selection/cross-validation.js';
import { rankingBlocks } from '../../output/tables/ranking-blocks.js';
import { type BatchCommand, DATA_FILES } from '../command.js';
import { CANDIDATES, CROSS_VALIDATION, OBJECTIVE, PARAMETERS } from '../flags/fitting.js';
import { optionsFrom } from '../flags/flag.js';
import { checksOf, solveOptions } from '../flags/library-options.js';
import { linearFit } from '../flags/linear-file.js';
import { READING, TRANSFORM } from '../flags/reading.js';
import { BATCH, CHECKS, OUTPUT } from '../flags/results.js';
import { fittingWork } from '../results/of-fits.js';
import { candidatesIn } from './compare.js';

export const cvCommand: BatchCommand = {
  name: 'cv',
  argument: DATA_FILES,
  brief: 'rank models by cross-validation',
  description: 'Rank models by their error on rows that they were not fitted to.',
  groups: [
    {
      title: 'Cross-validation',
      flags: { ...CANDIDATES, ...CROSS_VALIDATION, ...TRANSFORM },
    },
    ...[READING, PARAMETERS, OBJECTIVE, CHECKS, OUTPUT, BATCH],
  ],
  examples: [
    'rheo cv fixtures/paste.csv --folds loo',
    'rheo cv fixtures/gel.csv --models springpot,fractional_maxwell --blocked',
    'rheo cv fixtures/melt.csv --models prony --grid modes=2,3,4',
  ],
  prepare(flags) {
    const { options: candidates, named } = candidatesIn(flags);
    const options = {
      ...solveOptions(flags),
      ...candidates,
      ...optionsFrom<CrossValidationOptions>(CROSS_VALIDATION, flags),
    };
    const linear = linearFit(flags, options);
    return fittingWork(
      {
        name: 'cv',
        models: named,
        checks: checksOf(flags),
        options: { ...options, linear },
        blocks: rankingBlocks,
      },
      flags,
    );
  },
};

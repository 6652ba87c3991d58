import type { PipeOptions } from '../../analysis/pipe.js';
import { type CurveOptions, hasBand, predict } from '../../analysis/predict.js';
import type { SavedFit } from '../../analysis/record/fields.js';
import { modelOf, withHeldValues } from '../../analysis/record/restore.js';
import { type EnsembleOptions, ensemble } from '../../analysis/selection/ensemble.js';
import { checkCurveCount, vary } from '../../analysis/vary.js';
import { oneOf, RheoError } from '../../base/errors.js';
import { type Dataset, xName } from '../../data/dataset.js';
import type { FittedKind } from '../../data/kinds.js';
import type { Figure } from '../../output/plots/figure.js';
import { curveFigures } from '../../output/plots/figures/data-figure.js';
import { envelopeOf } from '../../output/plots/figures/growth-figure.js';
import { winnersOf } from '../../output/record/load-save.js';
import { curveBlocks, variedCurveBlocks } from '../../output/tables/dataset-blocks.js';
import { deliver } from '../batch/sink.js';
import type { Result, SimpleCommand } from '../command.js';
import { report } from '../console.js';
import type { Flags } from '../flags/declarations.js';
import { MODEL } from '../flags/fitting.js';
import { optionsFrom, unusedFlags } from '../flags/flag.js';
import { levelIn } from '../flags/library-options.js';
import { pairIn, pointsIn, shareIn } from '../flags/parse-values.js';
import { OUTPUT } from '../flags/results.js';
import { CURVES, EXPERIMENT, PIPE, VALUES } from '../flags/saved-fits.js';
import { atEachRate, curveOptions, curvesResult, fitsIn } from '../results/of-predictions.js';

function familyResult([fit, ...others]: SavedFit[], flags: Flags, text: string): Result {
  if (others.length > 0)
    throw new RheoError('bad_option', `--vary takes one fit, and there are ${others.length + 1}. Give one.`);
  const [name, list] = pairIn('--vary', text.replace(/^(\w+)(?=±|\+-)/, '$1='));
  const { parameters } = withHeldValues(fit);
  // A name that a formula took from its data has no value of its own for a share to go by.
  const inputs = list.endsWith('%') ? [] : (modelOf(fit).inputs ?? []);
  const value = parameters[oneOf('--vary', name, [...Object.keys(parameters), ...inputs])];
  const share = list.endsWith('%') ? shareIn('--vary', list.replace(/^(±|\+\/?-)/, '')) : undefined;
  const values =
    share === undefined ? pointsIn('--vary', list, 5) : [1 - share, 1, 1 + share].map((factor) => factor * value);
  const atRates = atEachRate(fit, curveOptions(flags), flags);
  checkCurveCount(atRates.length * values.length, atRates[0]);
  const families = atRates.map((options) => vary(fit, name, values, options));
  return curvesResult(families.flat(), {
    blocks: () => families.flatMap(variedCurveBlocks),
    figures: () => families.flatMap((curves) => curveFigures(curves, [])),
  });
}

/** The mean curve, and those of the fits that count in it. */
function averaged(fits: SavedFit[], options: CurveOptions, flags: Flags): { mean: Dataset; members(): Dataset[] } {
  const mean = ensemble(fits, { ...options, weighting: flags.ensemble as EnsembleOptions['weighting'] });
  const weights = mean.metadata.members as { weight: number }[];
  const shared = options.history
    ? options
    : { ...options, kind: mean.kind as FittedKind, x: mean.columns[xName(mean)] };
  const members = (): Dataset[] => fits.filter((_, m) => weights[m].weight > 0.001).map((fit) => predict(fit, shared));
  return { mean, members };
}

function ensembleResult(fits: SavedFit[], flags: Flags): Result {
  const all = atEachRate(fits[0], curveOptions(flags), flags).map((options) => averaged(fits, options, flags));
  const means = all.map(({ mean }) => mean);
  return curvesResult(means, {
    blocks: () => means.flatMap(curveBlocks),
    figures: () => all.flatMap(({ mean, members }) => curveFigures([mean], members())),
  });
}

/** Any of a pipe's flags asks for one, so that the library can say what else it needs. */
function pipeOptions(flags: Flags): PipeOptions {
  const options = optionsFrom<PipeOptions>(PIPE, flags);
  return Object.keys(options).length > 0 ? { flowRate: [], ...options } : {};
}

function plainResult(fits: SavedFit[], flags: Flags): Result {
  const options = { ...curveOptions(flags), ...pipeOptions(flags) };
  checkCurveCount(fits.flatMap((fit) => atEachRate(fit, options, flags)).length, options);
  const curvesOf = (fit: SavedFit, bands: boolean): Dataset[] =>
    atEachRate(fit, options, flags).map((own) => predict(fit, { ...own, bands, level: levelIn(flags) }));
  const curves = fits.flatMap((fit) => curvesOf(fit, flags.bands === true || flags.level !== undefined));
  const figures = (): Figure[] => {
    const drawn = fits.map((fit) => curvesOf(fit, hasBand(fit)));
    const envelopes = drawn.flatMap((own, f) => new Array(own.length).fill(envelopeOf(fits[f], own, options)));
    return curveFigures(drawn.flat(), [], envelopes);
  };
  return curvesResult(curves, {
    blocks: () => curves.flatMap(curveBlocks),
    figures,
  });
}

export const predictCommand: SimpleCommand = {
  name: 'predict',
  argument: ['[fit...]', 'saved fits or parameter files, or - for standard input'],
  brief: 'evaluate a model or a saved fit',
  description: 'Evaluate a model, for any kind of test that it serves.',
  groups: [
    {
      title: 'Prediction',
      flags: { ...MODEL, ...VALUES, ...EXPERIMENT, ...PIPE, ...CURVES },
    },
    OUTPUT,
  ],
  examples: [
    'rheo predict -m maxwell --set G_s=1000,eta_s=500 --kind creep --at 0.1,1,10',
    'rheo fit fixtures/gel.csv -m fractional_maxwell --json | rheo predict - --kind relaxation --bands',
    'rheo compare fixtures/paste.csv --json | rheo predict - --ensemble akaike --at 1:100:5',
    "rheo predict -m maxwell --set G_s=1000,eta_s=500 --protocol 'stress: jump 10, hold 1, recover 2'",
  ],
  run(inputs, flags, args) {
    if ([flags.vary, flags.ensemble, flags.bands ?? flags.level].filter((flag) => flag !== undefined).length > 1) {
      throw new RheoError('bad_option', '--vary, --ensemble and --bands do not combine. Choose one.');
    }
    if (
      (flags.vary ?? flags.ensemble) !== undefined &&
      (flags.geometry ?? flags.flowRate ?? flags.density) !== undefined
    )
      throw new RheoError('bad_option', 'a pipe takes one fit as it is. Leave out --vary and --ensemble.');
    const all = fitsIn(inputs, flags);
    const unused = unusedFlags(predictCommand.groups, flags, { datasets: [], fits: all });
    if (flags.ensemble !== undefined) return deliver([{ ...ensembleResult(all, flags), unused }], flags, args);
    const fits = winnersOf(all);
    if (fits.length < all.length)
      report([
        { level: 'note', text: 'this is the first model of the comparison. Add --ensemble to average all of them.' },
      ]);
    const result = flags.vary === undefined ? plainResult(fits, flags) : familyResult(fits, flags, flags.vary);
    return deliver([{ ...result, unused }], flags, args);
  },
};

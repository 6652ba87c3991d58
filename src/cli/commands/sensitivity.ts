import { fit } from '../../analysis/fit.js';
import type { CurveOptions } from '../../analysis/predict.js';
import type { SavedFit } from '../../analysis/record/fields.js';
import { modelOf } from '../../analysis/record/restore.js';
import { sensitivity } from '../../analysis/sensitivity.js';
import { attempt, isRheoError, type Warning } from '../../base/errors.js';
import { KINDS } from '../../data/kinds.js';
import { sensitivityFigure } from '../../output/plots/figures/data-figure.js';
import { parseFits, winnersOf } from '../../output/record/load-save.js';
import { sensitivityBlocks } from '../../output/tables/dataset-blocks.js';
import { parseDatasets } from '../../readers/read.js';
import { pipeline } from '../../transforms/pipeline.js';
import { listInputs, protectInputs, readInput } from '../batch/inputs.js';
import { deliver } from '../batch/sink.js';
import type { SimpleCommand } from '../command.js';
import { report } from '../console.js';
import type { Flags } from '../flags/declarations.js';
import { MODEL, OBJECTIVE, PARAMETERS } from '../flags/fitting.js';
import { unusedFlags } from '../flags/flag.js';
import { modelChoice, readOptions } from '../flags/library-options.js';
import { DATA, READING, TRANSFORM } from '../flags/reading.js';
import { OUTPUT } from '../flags/results.js';
import { EXPERIMENT, VALUES } from '../flags/saved-fits.js';
import { chooseData } from '../results/of-fits.js';
import { atEachRate, curveOptions, curvesResult, fitsIn, savedPaths, withValues } from '../results/of-predictions.js';
import { fitOptions, namedModels } from './fit.js';

type Subject = [SavedFit, CurveOptions];
/** The fits to examine, and the flags that had no part in making them. */
type Subjects = { subjects: Subject[]; unused: Warning[] };
type Input = ReturnType<typeof readInput>;

const { at, history, protocol, temperature } = EXPERIMENT;

const BY_PEAK = { text: 'A history’s response passes through zero, so each value is ∂y/∂ln p over the peak of |y|.' };

const holdsFits = ({ content }: Input): boolean =>
  /^\W*[[{].*"(model_type|parameters)"/s.test(Buffer.from(content.subarray(0, 300)).toString());

function freshFits(inputs: readonly Input[], flags: Flags): Subjects {
  const options = fitOptions(flags);
  const all = pipeline(flags.transform ?? []).apply(
    inputs.flatMap(({ source, content }) => parseDatasets(content, { ...readOptions(flags), source })),
  );
  const { chosen, notes } = chooseData(all, namedModels(options), flags);
  report(notes);
  const asked = curveOptions({
    at: flags.at,
    history: flags.history,
    protocol: flags.protocol,
    // Without a history to answer, --control is for the reading of the data.
    control: flags.history || flags.protocol ? flags.control : undefined,
    temperature: flags.temperature,
  });
  const joint = flags.joint ? fit(chosen, options) : undefined;
  const subjects = chosen.map((dataset, d): Subject => {
    const saved = joint ?? fit(dataset, options);
    const history = asked.history ?? (KINDS[dataset.kind].driven && !modelOf(saved).opaque ? dataset : undefined);
    return [
      saved,
      {
        x: asked.x,
        rate: history || !KINDS[dataset.kind].flows ? undefined : dataset.metadata.rate,
        temperature: asked.temperature,
        history,
        control: asked.control,
        dataset: joint && d + 1,
      },
    ];
  });
  // Under a history that is asked for, --control has had its use.
  const others = asked.control ? { ...flags, control: undefined } : flags;
  const work = { datasets: chosen, fits: subjects.map(([saved]) => saved) };
  return { subjects, unused: unusedFlags(sensitivityCommand.groups, others, work) };
}

/** A folder or a pattern stands for its saved fits. Where it has none, or a model is named, it stands for its data. */
function inputPaths(inputs: string[], flags: Flags): string[] {
  const saved = modelChoice(flags) === undefined ? attempt(() => savedPaths(inputs, flags)) : undefined;
  if (saved && !isRheoError(saved)) return saved;
  const data = attempt(() => listInputs(inputs, flags).paths);
  if (isRheoError(data)) return savedPaths(inputs, flags);
  protectInputs(data, flags);
  return data;
}

/** On a saved fit, the flags of `predict` keep the meaning that they have there, and the rest have none. */
function unusedOnSaved(fits: readonly SavedFit[], flags: Flags, isLoaded: boolean): Warning[] {
  const { plugin: _, ...model } = MODEL;
  const forData = { ...(isLoaded && model), ...TRANSFORM, ...READING.flags, ...PARAMETERS.flags, ...OBJECTIVE.flags };
  const needingData = Object.entries(forData).map(([name, flag]) => [name, { ...flag, needs: DATA }]);
  const all = { ...Object.fromEntries(needingData), ...EXPERIMENT, ...VALUES };
  return unusedFlags([{ title: 'Saved fits', flags: all }], flags, { datasets: [], fits });
}

function subjectsOf(paths: string[], flags: Flags): Subjects {
  const inputs = inputPaths(paths, flags).map(readInput);
  if (!inputs.every(holdsFits)) return freshFits(inputs, flags);
  const fits =
    inputs.length === 0
      ? fitsIn([], flags)
      : winnersOf(inputs.flatMap(({ content, source }) => parseFits(content, source)));
  const options = curveOptions(flags);
  const subjects = fits.flatMap((saved) =>
    atEachRate(saved, options, flags).map((own): Subject => [withValues(saved, flags), own]),
  );
  return { subjects, unused: unusedOnSaved(fits, flags, inputs.length > 0) };
}

export const sensitivityCommand: SimpleCommand = {
  name: 'sensitivity',
  argument: ['[input...]', 'a saved fit, or data to fit first'],
  brief: 'show which part of the curve each parameter moves',
  description: 'Show which part of the curve each parameter moves.',
  groups: [
    { title: 'Model', flags: { ...MODEL, at, history, protocol, temperature, ...TRANSFORM } },
    READING,
    PARAMETERS,
    OBJECTIVE,
    OUTPUT,
  ],
  examples: [
    'rheo sensitivity fixtures/gel.csv -m fractional_maxwell --plot sensitivity.svg',
    'rheo fit fixtures/paste.csv --json | rheo sensitivity -',
  ],
  run(inputs, flags, args) {
    const { subjects, unused } = subjectsOf(inputs, flags);
    const curves = subjects.map(([saved, options]) => sensitivity(saved, options));
    const result = curvesResult(curves, {
      blocks: () =>
        curves.flatMap((curve) => [...sensitivityBlocks(curve), ...(curve.metadata.relative_to ? [BY_PEAK] : [])]),
      figures: () => curves.map(sensitivityFigure),
    });
    return deliver([{ ...result, unused }], flags, args);
  },
};

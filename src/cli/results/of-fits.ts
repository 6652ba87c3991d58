import { type Checks, checkFit } from '../../analysis/checks/fit-checks.js';
import type { FitRecord } from '../../analysis/record/fields.js';
import { FITTINGS } from '../../analysis/remake-pieces.js';
import { recommendedAmong } from '../../analysis/selection/compare.js';
import { demandOf } from '../../analysis/selection/data-choice.js';
import { type ComparedSample, comparedSample } from '../../analysis/selection/group-comparison.js';
import type { LinearOptions } from '../../analysis/selection/held-modes.js';
import type { IntervalOptions } from '../../analysis/uncertainty/interval-options.js';
import { memberOfFit } from '../../analysis/uncertainty/member.js';
import { refuseOption } from '../../base/errors.js';
import { listOf } from '../../base/text.js';
import { type Dataset, jointLabel } from '../../data/dataset.js';
import { KINDS } from '../../data/kinds.js';
import { suitable, withViews } from '../../experiments/choice.js';
import type { SolveOptions } from '../../fitting/options.js';
import type { Model } from '../../models/model.js';
import { titleOf } from '../../output/plots/figure.js';
import { fitFigures } from '../../output/plots/figures/fit-figure.js';
import { POSTERIOR_VIEWS } from '../../output/plots/figures/posterior-figures.js';
import { jsonLines } from '../../output/record/load-save.js';
import type { Block } from '../../output/tables/blocks.js';
import { briefComparisonRow, briefFitRow, fitRow, type Row, summaryCsv } from '../../output/tables/summary.js';
import { drawsFiles } from '../batch/draws-file.js';
import type { InputFailure } from '../batch/outcome.js';
import { failureOf } from '../batch/worker.js';
import { type Job, noteUnused, type Result, warningsOf } from '../command.js';
import type { Message } from '../console.js';
import type { Flags } from '../flags/declarations.js';
import { itemsIn } from '../flags/parse-values.js';
import { type FitRemark, remarksOn, withWarningsOfAll } from './fit-remarks.js';
import { historyNotes, loneRowNotes } from './of-datasets.js';
import { computeParts, type PartDone } from './parts.js';

/** What fit, compare and cv share: which datasets they treat, and what becomes of the records. */

export interface Fitting {
  name: keyof typeof FITTINGS;
  /** The models that the user named; none if any will do. */
  models: Model[];
  checks: Checks;
  /** For the library's function of that name. */
  options: SolveOptions & IntervalOptions & LinearOptions;
  blocks(records: FitRecord[]): Block[];
}

function passedOver(source: string, passed: readonly Dataset[], chosen: readonly Dataset[]): Message[] {
  if (passed.length === 0) return [];
  const names = listOf(passed.map(({ name, kind }) => `"${name}" (${kind})`));
  const hasStep = chosen.some((one) => one.source === source && KINDS[one.kind].stepped);
  const leavesRecovery = hasStep && passed.some(({ test }) => test === 'recovery');
  const way = leavesRecovery ? 'To fit the recovery too, add --kind history. ' : '';
  const message = `passed over ${names}. ${way}See rheo analyze for the findings of any test.`;
  return warningsOf(source, [{ level: 'note', message }]);
}

/** `all` are the datasets with their views, and `chosen` those of them that these models take. */
export function chooseData(
  read: readonly Dataset[],
  models: readonly Model[],
  flags: Flags,
): { all: Dataset[]; chosen: Dataset[]; notes: Message[] } {
  const demand = demandOf(models, {
    linear: flags.linear,
    elastic: flags.elastic,
    only: flags.only && itemsIn(flags.only),
  });
  const all = withViews(read, demand);
  const chosen = suitable(all, demand);
  const notes = [...new Set(all.map(({ source }) => source))].flatMap((source) =>
    passedOver(
      source,
      all.filter((one) => one.source === source && !chosen.includes(one)),
      chosen,
    ),
  );
  return { all, chosen, notes: [...notes, ...chosen.flatMap(historyNotes)] };
}

/** The datasets that were fitted together, and their records, best first. */
interface Fitted {
  datasets: Dataset[];
  records: FitRecord[];
  slot: ReturnType<Job['slot']>;
}

/** For each group of datasets, its records. `suffixes` tell their files in --out-dir apart. */
function fitOrRecall(
  { name, options }: Fitting,
  job: Job,
  groups: Dataset[][],
  suffixes: string[],
  flags: Flags,
): (() => PartDone<FitRecord[]>)[] {
  // A record leaves most of its draws behind on its thread, and figures need them all.
  const drawsPosterior = options.ci === 'bayes' && (flags.plot ?? flags.report) !== undefined;
  return computeParts(job, {
    suffixes: suffixes.map((suffix) => `${suffix}${name}.json`),
    compute: (g, onProgress) => FITTINGS[name](groups[g], { ...options, onProgress }),
    recall: (saved) =>
      saved
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line)),
    recipe: drawsPosterior ? undefined : { work: name, datasets: groups.flat(), options },
  });
}

/**
 * The warnings of the fit that the output is about. People are shown the recommended model of a comparison, and
 * programs get the first. Under --strict each warning is a failure, so none is spared.
 */
function remarksFor(records: readonly FitRecord[], flags: Flags): FitRemark[] {
  const [first] = records;
  if (flags.strict) return first.warnings;
  const shown = flags.json || flags.csv ? first : recommendedAmong(records);
  return remarksOn(withWarningsOfAll(shown, first), first.comparison !== undefined);
}

function sampleOf(records: readonly FitRecord[], flags: Flags): ComparedSample {
  const [first] = records;
  return comparedSample(records, (record) => {
    if (flags.strict) return first.warnings;
    const own = withWarningsOfAll({ ...record, comparison: undefined }, first);
    return remarksOn(own, true);
  });
}

function resultOf(fitting: Fitting, { datasets, records, slot }: Fitted, alone: boolean, flags: Flags): Result {
  const label = jointLabel(datasets);
  const [best] = records;
  const checks = checkFit(best, fitting.checks);
  best.checks = checks.length > 0 ? checks : undefined;
  if (slot) best.metadata.job = slot.stamp;
  const { failures = [], notes = [] } = best.comparison ?? {};
  const isComparison = fitting.name === 'compare';
  const briefRow = (): Row => {
    const shown = recommendedAmong(records);
    const warnings = remarksFor(records, flags).filter(({ level }) => level !== 'note');
    return isComparison ? briefComparisonRow(best, { ...shown, warnings }) : briefFitRow({ ...best, warnings });
  };
  const taken = Object.keys(best.metadata.from_data ?? {});
  const asides = [
    ...(taken.length > 0 && alone ? [`took ${listOf(taken)} from the data.`] : []),
    ...failures.map(({ model, message }) => `not fitted: ${model}: ${message}`),
    ...(alone ? notes : []),
  ];
  const lone = alone && datasets.length === 1 ? loneRowNotes(datasets[0], best.metadata.x_range) : [];
  const remarks = (): Message[] => [...warningsOf(label, remarksFor(records, flags)), ...lone];
  return {
    label,
    checks,
    json: () => jsonLines(records),
    blocks: () => fitting.blocks(records),
    // A plot has room for only a few models, and the recommended one must be among them.
    figures: () => fitFigures([...new Set([best, recommendedAmong(records), ...records])], datasets),
    posteriorFigure: best.posterior && ((view) => POSTERIOR_VIEWS[view](best, datasets.map(titleOf).join(' + '))),
    draws: flags.draws === undefined ? undefined : drawsFiles(best, flags.draws),
    row: (brief) => (brief ? briefRow() : fitRow(best)),
    csv: alone && records.length > 1 ? () => summaryCsv(records.map(fitRow)) : undefined,
    member: () => (isComparison ? sampleOf(records, flags) : memberOfFit(best)),
    // A group's model is not known yet, so its samples' warnings wait for it.
    messages: isComparison && flags.group !== undefined ? [] : remarks(),
    asides: warningsOf(
      label,
      asides.map((message) => ({ level: 'note', message })),
    ),
    file: slot && { path: slot.path, content: jsonLines(records), kept: slot.saved !== undefined },
  };
}

export function fittingWork(fitting: Fitting, flags: Flags): (job: Job) => (Result | InputFailure)[] {
  return (job) => {
    const { all, chosen, notes } = chooseData(job.datasets(), fitting.models, flags);
    const groups = flags.joint ? [chosen] : chosen.map((dataset) => [dataset]);
    if (flags.draws !== undefined && groups.length > 1)
      refuseOption(
        `${all[0].source}: --draws holds one posterior, and there are ${groups.length} datasets. Choose one with --dataset, or add --joint.`,
      );
    const orFailure = <T>(group: Dataset[], work: () => T): T | InputFailure => {
      try {
        return work();
      } catch (error) {
        const dataset = groups.length > 1 ? group[0].name : undefined;
        return { ...failureOf(error, jointLabel(group), group[0].source, dataset), input: job.inputs[0].source };
      }
    };
    const suffixes = groups.map(([first]) => (all.length > 1 && !flags.joint ? `${all.indexOf(first) + 1}.` : ''));
    const outcomes = fitOrRecall(fitting, job, groups, suffixes, flags).map((part, g) =>
      orFailure(groups[g], (): Fitted => {
        const { value: records, slot } = part();
        return { datasets: groups[g], records, slot };
      }),
    );
    const fits = outcomes.flatMap((one) => ('records' in one ? one.records : []));
    const unused = job.unusedFlags({ datasets: [...job.asRead(), ...chosen], fits });
    return outcomes.map((one, g) => {
      if ('error' in one) return one;
      noteUnused(job, one.records[0], unused);
      return orFailure(one.datasets, () => {
        const result = resultOf(fitting, one, groups.length === 1 && !job.batch, flags);
        return { ...result, unused, messages: g === 0 ? [...notes, ...result.messages] : result.messages };
      });
    });
  };
}

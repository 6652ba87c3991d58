import type { FitRecord, IntervalMethod } from '../../analysis/record/fields.js';
import { count, formatNumber, listOf } from '../../base/text.js';
import { xNameIn } from '../../data/experiment.js';
import { KINDS } from '../../data/kinds.js';
import { siUnit, symbolOf } from '../../data/quantities.js';
import { measuredName } from '../../data/tip.js';
import { describeCuts } from '../../experiments/trust/trim.js';
import type { InertiaSummary } from '../../models/conditions/condition.js';
import { answerText, offerTexts } from './answer-text.js';
import { type Block, tableOf } from './blocks.js';
import {
  criterionText,
  entriesOf,
  errorText,
  intervalText,
  levelText,
  percentText,
  r2Text,
  scoreText,
  valueText,
} from './number-text.js';
import { posteriorBlocks } from './posterior-blocks.js';
import { sourceOf } from './source-text.js';

function hasHistoryAsShares({ metadata, datasets = [] }: FitRecord): boolean {
  const controls = new Set(datasets.map(({ control }) => control));
  return metadata.options.residual === undefined && controls.size > 1;
}

/** What was fitted, and how. */
function dataLine(record: FitRecord): string {
  const { metadata, metrics, datasets } = record;
  const { kind, columns, x_range, residual, tensile, temperature, poisson, transforms, control } = metadata;
  const x = xNameIn({ kind, imposed: metadata.experiment?.imposed });
  const range = `${symbolOf(x)} ${x_range.map((end) => formatNumber(end, 3)).join(' to ')} ${siUnit(x)}`.trim();
  const tip = metadata.experiment?.imposed.tip;
  const symbols = listOf(columns.map((name) => symbolOf(measuredName(name, tip), tensile)));
  const atRate = metadata.rate === undefined ? kind : `${kind} at ${formatNumber(metadata.rate)} 1/s`;
  const test = control
    ? `${tip ? `indentation by a ${tip.shape}` : kind} under ${measuredName(control, tip)} control`
    : atRate;
  const parts = [
    datasets
      ? `Joint fit of ${count(datasets.length, 'dataset')}`
      : `${test}: ${symbols} at ${count(metrics.n / columns.length, 'point')}${tip?.timeless ? '' : `, ${range}`}`,
    temperature !== undefined && !datasets && `${formatNumber(temperature)} °C`,
    metadata.shift &&
      `${metadata.shift.law === 'wlf' ? 'WLF' : 'Arrhenius'} shifts, with parameters at ${formatNumber(metadata.shift.reference)} °C`,
    tensile && 'tensile, so every modulus below is tensile',
    poisson !== undefined && `${tip ? 'G is the shear modulus' : 'converted to shear'} at ν = ${poisson}`,
    transforms && `after ${transforms.join(', ')}`,
    metadata.elastic && `${metadata.elastic} at large strains, so every modulus below is in shear`,
    metadata.corrected && 'through the tool, so the parameters are true ones',
    metadata.from_data && `${listOf(Object.keys(metadata.from_data))} from the data`,
    `${residual} residual`,
    hasHistoryAsShares(record) && 'a history’s misfits count as shares of its RMS response',
    metadata.options.loss !== undefined && `${metadata.options.loss} loss`,
  ];
  return parts.filter(Boolean).join('; ');
}

function datasetTable(datasets: NonNullable<FitRecord['datasets']>): Block {
  return tableOf(datasets, [
    ['#', 'r', (_, d) => String(d + 1)],
    ['Dataset', 'l', sourceOf],
    ['Kind', 'l', ({ kind }) => kind],
    ['Rate (1/s)', 'r', ({ rate }) => (rate === undefined ? '' : formatNumber(rate))],
    ['n', 'r', ({ n }) => String(n)],
    ['R²', 'r', ({ r2 }) => r2Text(r2)],
    ['RMSE', 'r', ({ rmse }) => formatNumber(rmse, 3)],
    ['Error', 'r', ({ mape }) => percentText(mape)],
  ]);
}

function correlationTable({ parameters, matrix }: NonNullable<FitRecord['correlation']>): Block {
  const rows = matrix.map((row, a) => [parameters[a], ...row.map((r) => r?.toFixed(3) ?? '-')]);
  return { table: { head: ['Correlation', ...parameters], rows, align: `l${'r'.repeat(parameters.length)}` } };
}

/** A series drops the terms that the data do not call for. That must not read as if the user had fixed them. */
function trimmedTerms({ model_type, status, metadata }: FitRecord): Block[] {
  const held = Object.keys(metadata.options.fix ?? {});
  const ofNonlinear = 'tau_1' in status && !metadata.model_definition ? ['eta_inf'] : [];
  const spare = model_type.startsWith('generalized_') ? ['G_e', 'J_0', 'J_1'] : ofNonlinear;
  const dropped = spare.filter((name) => status[name] === 'fixed' && !held.includes(name) && !metadata.options.stages);
  return dropped.map((name) => ({ text: `${name} is set to 0, since these data do not call for it.` }));
}

function heldModesLine({ metadata: { linear } }: FitRecord): Block[] {
  if (!linear) return [];
  const source = linear.data_source === undefined ? 'a saved Prony fit' : `a Prony fit to ${sourceOf(linear)}`;
  const error = linear.mape === undefined ? '' : ` (mean error ${percentText(linear.mape)})`;
  return [{ text: `Held from ${source}${error}: ${count(linear.modes, 'mode')}, which the intervals take as exact.` }];
}

function driftLine({ intervals, metadata }: FitRecord): Block[] {
  if (!intervals.drift) return [];
  const factor = intervals.drift.growth.toFixed(1);
  const width = `about ${factor === '1.0' ? '' : `${factor} times `}as wide as for purely random scatter`;
  const text =
    metadata.options.noise === 'correlated'
      ? `The fit allows for errors that neighbouring points share, so the intervals are ${width}.`
      : `Neighbouring points tend to miss the curve on the same side. The intervals already allow for this drift, and are ${width}.`;
  return [{ text }];
}

const INERTIA_SOURCES: Record<InertiaSummary['from'], string> = {
  file: 'as the file states it (--inertia 0 leaves it out)',
  given: 'as given',
  fit: 'as fitted',
};

function inertiaText({ value, from, ringing }: InertiaSummary, tensile?: boolean): string {
  const used = `The instrument’s inertia is ${formatNumber(value)} Pa·s², ${INERTIA_SOURCES[from]}.`;
  if (!ringing) return `${used} The fit shows no ringing within these rows.`;
  const moduli = (['storage', 'loss'] as const).map(
    (name) => `${symbolOf(name, tensile)} = ${formatNumber(ringing[name], 3)} Pa`,
  );
  return `${used} The ringing probes ${formatNumber(ringing.omega, 3)} rad/s, where ${listOf(moduli)}.`;
}

function inertiaLines({ metadata, datasets }: FitRecord): Block[] {
  return (datasets ?? [metadata]).flatMap(({ inertia }, d) => {
    const place = datasets ? `Dataset ${d + 1}: ` : '';
    return inertia ? [{ text: place + inertiaText(inertia, metadata.tensile) }] : [];
  });
}

const INTERVAL_NAMES: Record<IntervalMethod, string> = {
  covariance: 'interval',
  profile: 'profile interval',
  bootstrap: 'bootstrap interval',
  bayes: 'credible interval',
};

/** The parameters and figures of one fit, without its title. */
export function estimateBlocks(record: FitRecord): Block[] {
  const { metrics, intervals, datasets, correlation } = record;
  const figures = [
    `R² ${r2Text(metrics.r2)}`,
    `RMSE ${formatNumber(metrics.rmse, 3)}`,
    `mean error ${percentText(metrics.mape)}`,
  ];
  const scores = [`AIC ${scoreText(metrics.aic)}`, `AICc ${scoreText(metrics.aicc)}`, `BIC ${scoreText(metrics.bic)}`];
  return [
    tableOf(entriesOf(record), [
      ['Parameter', 'l', ({ name }) => name],
      ['Value', 'r', valueText],
      ['Std error', 'r', errorText],
      [`${levelText(intervals.level)} ${INTERVAL_NAMES[intervals.method]}`, 'l', intervalText],
      ['Unit', 'l', ({ unit }) => unit],
      ['Derived', 'l', ({ description }) => description ?? ''],
    ]),
    { text: [...figures, ...scores].join('   ') },
    ...heldModesLine(record),
    ...inertiaLines(record),
    ...driftLine(record),
    ...trimmedTerms(record),
    ...(intervals.method === 'bootstrap'
      ? [{ text: `${intervals.samples} bootstrap refits, of which ${intervals.failed} failed.` }]
      : []),
    ...(datasets ? [datasetTable(datasets)] : []),
    ...(correlation?.parameters.length ? [correlationTable(correlation)] : []),
    ...posteriorBlocks(record),
  ];
}

/** Why this model, where the user named none. */
function choiceLines(record: FitRecord): string[] {
  const { comparison, ranking, model_type } = record;
  if (!comparison) return [];
  const { by, notes, recommended = model_type, recommendation = '', none_fits, network } = comparison;
  if (none_fits) return [recommendation];
  const offer = recommended === model_type ? offerTexts(record, network) : [];
  if (!ranking) return [`rheo compare recommends this model. ${recommendation}`, ...offer];
  const verdict =
    recommended === model_type ? 'and recommends it.' : `but recommends ${recommended}: use -m recommended.`;
  return [`rheo compare ranks this model first by ${criterionText(by)}, ${verdict}`, ...offer, ...notes];
}

/** What was fitted, and which rows were left out. */
export function dataBlocks(record: FitRecord): Block[] {
  const { metadata, datasets } = record;
  const cuts = (datasets ?? [metadata]).flatMap(({ trimmed, kind, x_range }, d) => {
    // In a joint fit, only the datasets that lost rows are worth a line.
    if (!trimmed || (datasets && trimmed.length === 0)) return [];
    return (datasets ? `Dataset ${d + 1}: ` : '') + describeCuts(trimmed, KINDS[kind].x, x_range);
  });
  return [dataLine(record), ...cuts].map((text) => ({ text }));
}

export function fitBlocks(record: FitRecord): Block[] {
  const { model_type, metadata } = record;
  const own = metadata.model_definition;
  const equation =
    own?.network ??
    own?.formula ??
    own?.spectrum ??
    own?.modulus ??
    own?.relaxation ??
    own?.conformation ??
    own?.stress;
  return [
    { heading: `${model_type} fitted to ${sourceOf(metadata)}` },
    { text: answerText(record) },
    ...choiceLines(record).map((text) => ({ text })),
    ...(equation ? [{ text: equation }] : []),
    ...dataBlocks(record),
    ...estimateBlocks(record),
  ];
}

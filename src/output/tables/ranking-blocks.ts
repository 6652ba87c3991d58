import type { CrossValidation, FitRecord } from '../../analysis/record/fields.js';
import { recommendedAmong } from '../../analysis/selection/compare.js';
import { fitsPoorly } from '../../analysis/selection/recommend.js';
import { count, formatNumber } from '../../base/text.js';
import { offerTexts, valuesText } from './answer-text.js';
import { type Block, tableOf } from './blocks.js';
import { dataBlocks, estimateBlocks } from './fit-blocks.js';
import { criterionText, percentText, r2Text, scoreText } from './number-text.js';
import { sourceOf } from './source-text.js';

/** In percent. Fits with a smaller mean error differ by round-off, and the ranking takes them as equal. */
const EXACT_ERROR = 1e-4;

const SIMPLER = 'This ranking does not favour simple models. For the one to report, run rheo compare.';

function gridText({ cv }: FitRecord): string {
  return Object.entries(cv?.grid ?? {})
    .map((pair) => pair.join('='))
    .join(' ');
}

/** A model's name, with the settings that a grid search gave it. */
export function candidateName(record: FitRecord): string {
  return `${record.model_type} ${gridText(record)}`.trim();
}

function criterionTable(records: readonly FitRecord[]): Block {
  const first = records[0].comparison?.by === 'aicc' ? 'aicc' : 'aic';
  return tableOf(records, [
    ['#', 'r', (_, i) => String(i + 1)],
    ['Model', 'l', ({ model_type }) => model_type],
    ['k', 'r', ({ metrics }) => String(metrics.k)],
    ['R²', 'r', ({ metrics }) => r2Text(metrics.r2)],
    ['RMSE', 'r', ({ metrics }) => formatNumber(metrics.rmse, metrics.rmse < 0.01 ? 2 : 3)],
    ['Error', 'r', ({ metrics }) => percentText(metrics.mape)],
    [criterionText(first), 'r', ({ metrics }) => scoreText(metrics[first])],
    ['BIC', 'r', ({ metrics }) => scoreText(metrics.bic)],
    ['Δ', 'r', ({ ranking }) => scoreText(ranking?.delta)],
    ['Weight', 'r', ({ ranking }) => ranking?.weight.toFixed(3) ?? ''],
  ]);
}

function looTable(records: readonly FitRecord[]): Block {
  const withError = (value = 0, error = 0): string => `${scoreText(value)} ± ${scoreText(error)}`;
  return tableOf(records, [
    ['#', 'r', (_, i) => String(i + 1)],
    ['Model', 'l', ({ model_type }) => model_type],
    ['k', 'r', ({ metrics }) => String(metrics.k)],
    ['Error', 'r', ({ metrics }) => percentText(metrics.mape)],
    ['elpd', 'r', ({ loo }) => withError(loo?.elpd, loo?.stderr)],
    ['Below best', 'r', ({ loo, ranking }, i) => (i ? withError((ranking?.delta ?? 0) / 2, loo?.delta_stderr) : '')],
    ['p', 'r', ({ loo }) => scoreText(loo?.p)],
    ['Pareto k', 'r', ({ loo }) => loo?.pareto_k?.toFixed(2) ?? '∞'],
  ]);
}

function rankingTable(records: readonly FitRecord[]): Block {
  if (records[0].cv) return validationTable(records);
  return records[0].loo ? looTable(records) : criterionTable(records);
}

function validationTable(records: readonly FitRecord[]): Block {
  return tableOf(records, [
    ['#', 'r', (_, i) => String(i + 1)],
    ['Model', 'l', ({ model_type }) => model_type],
    ['Settings', 'l', gridText],
    ['k', 'r', ({ metrics }) => String(metrics.k)],
    ['CV RMSE', 'r', ({ cv }) => formatNumber(cv?.rmse, 3)],
    ['CV R²', 'r', ({ cv }) => r2Text(cv?.r2_mean) + (cv?.r2_std === null ? '' : ` ± ${formatNumber(cv?.r2_std, 2)}`)],
    ['CV error', 'r', ({ cv }) => percentText(cv?.mape)],
    ['Fit RMSE', 'r', ({ metrics }) => formatNumber(metrics.rmse, 3)],
  ]);
}

function errorNote({ metadata, datasets }: FitRecord): string {
  const parts = datasets ?? [metadata];
  const isLinear = (metadata.options.residual ?? 'linear') === 'linear';
  const histories = parts.filter(({ control }) => control && isLinear).length;
  const ofHistory = 'the mean of |model − data|, as a share of the RMS response';
  if (histories === parts.length) return `Error is ${ofHistory}.`;
  return `Error is the mean of |model/data − 1|.${histories > 0 ? ` In a history it is ${ofHistory}.` : ''}`;
}

function foldsText({ folds, blocked, by_rate }: CrossValidation): string {
  if (by_rate) return `leaving out each of ${folds} rates in turn`;
  return `over ${folds} ${blocked ? 'blocked' : 'shuffled'} folds`;
}

/** Unlike a recommendation, the winner may have parameters that it hardly needs. */
function validationAnswer([best, ...others]: readonly FitRecord[]): Block[] {
  const source = sourceOf(best.metadata);
  const error = (best.cv?.mape ?? null) === null ? '' : ` (mean error ${percentText(best.cv?.mape)})`;
  const predicts = `${candidateName(best)} predicts held-out rows most closely${error}`;
  if (fitsPoorly(best))
    return [
      { heading: `No model fits ${source}` },
      { text: `${predicts}, but is only the least bad. For what its residuals suggest, run rheo compare.` },
    ];
  return [
    { heading: `Predicts best: ${candidateName(best)}, for ${source}` },
    { text: `${predicts}. Fitted to all rows, it has ${valuesText(best)}.` },
    ...(others.some(({ metrics }) => metrics.k < best.metrics.k) ? [{ text: SIMPLER }] : []),
  ];
}

function comparisonAnswer(records: readonly FitRecord[], chosen: FitRecord): Block[] {
  const { recommendation = '', none_fits, network } = records[0].comparison ?? {};
  const source = sourceOf(chosen.metadata);
  const offered = records.find(({ model_type }) => model_type === network?.model);
  return [
    { heading: none_fits ? `No model fits ${source}` : `Recommended: ${chosen.model_type}, for ${source}` },
    ...[recommendation, ...offerTexts(chosen, network, offered)].map((text) => ({ text })),
  ];
}

/** Slower intervals and checks concern the first model, which is then shown even if another is recommended. */
function firstRankedBlocks(first: FitRecord, chosen: FitRecord): Block[] {
  if (first === chosen || (first.intervals.method === chosen.intervals.method && !first.checks)) return [];
  return [{ heading: `Ranked first: ${first.model_type}` }, ...estimateBlocks(first)];
}

/** A comparison or a cross-validation: the answer, its parameters, and then the ranking. */
export function rankingBlocks(records: readonly FitRecord[]): Block[] {
  const [first] = records;
  const { by = 'aic', notes = [], failures = [] } = first.comparison ?? {};
  const { cv } = first;
  const chosen = recommendedAmong(records);
  const hasHistory = (first.datasets ?? [first.metadata]).some(({ control }) => control);
  const why = hasHistory ? 'a span of a history may be flat' : 'the folds are too small to have one each';
  const pooled = cv?.r2_std === null ? ` R² is pooled, since ${why}.` : '';
  const exact = records.filter(({ metrics }) => (metrics.mape ?? 1) < EXACT_ERROR).length > 1;
  const how = cv
    ? `Ranked by the error on held-out rows (CV), ${foldsText(cv)}.${pooled}`
    : `Ranked by ${criterionText(by)}.`;
  return [
    ...(cv ? validationAnswer(records) : comparisonAnswer(records, chosen)),
    ...dataBlocks(chosen),
    ...estimateBlocks(chosen),
    { heading: `Ranking of ${count(records.length, cv?.grid ? 'candidate' : 'model')}` },
    rankingTable(records),
    { text: `${how} ${errorNote(first)}${exact ? ' Fits within 1e-6 count as equally exact.' : ''}` },
    ...failures.map(({ model, message }) => ({ text: `Not fitted: ${model}: ${message}` })),
    ...notes.map((text) => ({ text })),
    ...firstRankedBlocks(first, chosen),
  ];
}

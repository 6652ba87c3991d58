import type { Warning } from '../../base/errors.js';
import { formatNumber, listOf } from '../../base/text.js';
import { type Dataset, labelOf } from '../../data/dataset.js';
import { datasetJson } from '../../data/exchange.js';
import { KINDS } from '../../data/kinds.js';
import { describeCuts, keptRange } from '../../experiments/trust/trim.js';
import { dataFigures } from '../../output/plots/figures/data-figure.js';
import { jsonLines } from '../../output/record/load-save.js';
import { briefDatasetRow, datasetRow } from '../../output/tables/summary.js';
import { notesOf } from '../../transforms/transform.js';
import { type Result, warningsOf } from '../command.js';
import type { Message } from '../console.js';

/** For each list of datasets, the places of those that carry each warning. */
const carriers = new WeakMap<readonly Dataset[], Map<string, number[]>>();

const keyOf = ({ source }: Dataset, { message }: Warning): string => `${source}\n${message}`;

function carriersIn(all: readonly Dataset[]): Map<string, number[]> {
  const known = carriers.get(all);
  if (known) return known;
  const places = new Map<string, number[]>();
  for (const [i, dataset] of all.entries()) {
    for (const key of new Set(dataset.warnings.map((warning) => keyOf(dataset, warning)))) {
      const list = places.get(key) ?? [];
      list.push(i);
      places.set(key, list);
    }
  }
  carriers.set(all, places);
  return places;
}

/** A warning that several datasets of a file share is printed once, with the first of them. */
function messagesOf(all: readonly Dataset[], index: number): Result['messages'] {
  const dataset = all[index];
  return dataset.warnings.flatMap((warning) => {
    const places = carriersIn(all).get(keyOf(dataset, warning)) as number[];
    if (places[0] !== index) return [];
    if (places.length === 1) return warningsOf(labelOf(dataset), [warning]);
    const which = places.length === all.length ? '' : ` (datasets ${listOf(places.map((i) => i + 1))})`;
    return warningsOf(`${dataset.source}${which}`, [warning]);
  });
}

/** What was inferred and added to make a history, a start-up or an extension. */
export function historyNotes(dataset: Dataset): Message[] {
  const { driven, flows } = KINDS[dataset.kind];
  const notes = driven || flows ? notesOf(dataset) : [];
  const text = notes.map((note, i) => (i > 0 ? note[0].toUpperCase() + note.slice(1) : note)).join(' ');
  return notes.length > 0 ? [{ level: 'note', text: `${labelOf(dataset)}: ${text}` }] : [];
}

/** A first row that lies this many times below the next stands alone. */
const LONE_FACTOR = 20;

/** A ramp in even steps from near zero has such a row. A model's plateau then rests on it, and no residual shows that. */
export function loneRowNotes(dataset: Dataset, [lowest]: readonly number[]): Message[] {
  if (dataset.kind !== 'flow') return [];
  const [first, second] = dataset.columns.shear_rate.filter((rate) => rate >= lowest && rate > 0).sort();
  if (!(second > LONE_FACTOR * first)) return [];
  const [low, next, cut] = [first, second, second / 2].map((rate) => formatNumber(rate, 2));
  const text = `${labelOf(dataset)}: one row, at ${low} 1/s, lies far below the next, at ${next} 1/s, so it alone sets the fit at low rates. Before you report a yield stress or a zero-shear viscosity, check it with --range ${cut}:.`;
  return [{ level: 'note', text }];
}

/** What --trim did to the datasets that a transform then takes, since its result no longer tells. */
export function notesOfCuts(datasets: readonly Dataset[]): Message[] {
  return datasets.flatMap((one): Message[] => {
    const { trimmed = [] } = one.metadata;
    const { x } = KINDS[one.kind];
    if (trimmed.length === 0) return [];
    return [{ level: 'note', text: `${labelOf(one)}: ${describeCuts(trimmed, x, keptRange(one))}` }];
  });
}

/** What inspect and transform share. The first dataset of a file draws all of them, so that like curves share axes. */
export function datasetResult(all: readonly Dataset[], index: number): Omit<Result, 'blocks'> {
  const dataset = all[index];
  return {
    label: labelOf(dataset),
    json: () => jsonLines([datasetJson(dataset)]),
    figures: () => (index === 0 ? dataFigures(all) : []),
    row: (brief) => (brief ? briefDatasetRow(all, index) : datasetRow(dataset)),
    messages: messagesOf(all, index),
  };
}

/** Marks datasets with the job that made them, for --resume. */
export function stamped(datasets: readonly Dataset[], stamp: string): Dataset[] {
  return datasets.map((one) => ({ ...one, metadata: { ...one.metadata, job: stamp } }));
}

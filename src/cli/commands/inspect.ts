import { checkData, rowWarnings } from '../../analysis/checks/data-checks.js';
import { strictCheck } from '../../analysis/checks/fit-checks.js';
import type { Warning } from '../../base/errors.js';
import type { Dataset } from '../../data/dataset.js';
import { datasetJson } from '../../data/exchange.js';
import { withStretchNoted } from '../../experiments/trust/trim.js';
import { trustWarnings } from '../../experiments/trust/window.js';
import { jsonLines } from '../../output/record/load-save.js';
import type { Block } from '../../output/tables/blocks.js';
import { inspectBlocks, valuesBlock } from '../../output/tables/dataset-blocks.js';
import { overviewBlocks } from '../../output/tables/summary.js';
import { type BatchCommand, DATA_FILES } from '../command.js';
import type { Flags } from '../flags/declarations.js';
import { toggle } from '../flags/flag.js';
import { READING } from '../flags/reading.js';
import { BATCH, OUTPUT, ROWS, VERDICT } from '../flags/results.js';
import { datasetResult, historyNotes, stamped } from '../results/of-datasets.js';

/** A dozen datasets in full fill several screens already. */
const MOST_IN_FULL = 12;

function blocksOf(all: readonly Dataset[], index: number, { details, rows, report }: Flags): Block[] {
  if (all.length > MOST_IN_FULL && !details && !rows && !report) return index === 0 ? overviewBlocks(all) : [];
  const blocks = inspectBlocks(all[index], all.length > 1 ? index + 1 : undefined);
  return rows ? [...blocks, valuesBlock(all[index], true)] : blocks;
}

function warningsFor(dataset: Dataset, strict: boolean | undefined): Warning[] {
  const doubts = strict ? checkData(dataset) : [...dataset.warnings, ...rowWarnings(dataset)];
  return [...doubts, ...trustWarnings(dataset)];
}

export const inspectCommand: BatchCommand = {
  name: 'inspect',
  argument: DATA_FILES,
  brief: 'show what is in a file, and how it was read',
  description: 'Show what was read: datasets, tests, columns, units and doubtful rows.',
  groups: [
    {
      title: 'Inspection',
      flags: {
        ...ROWS,
        ...VERDICT,
        strict: toggle(
          '--strict',
          'fail on gaps, values ≤ 0, assumed units, flagged rows or a failed Kramers-Kronig test',
        ),
      },
    },
    ...[READING, OUTPUT, BATCH],
  ],
  examples: [
    'rheo inspect fixtures/instruments/trios.txt',
    'rheo inspect fixtures/gel.csv --rows --plot -',
    'rheo inspect fixtures/batch --strict',
  ],
  prepare: (flags) => (job) => {
    const all = job.datasets().map((one) => ({ ...withStretchNoted(one), warnings: warningsFor(one, flags.strict) }));
    const slot = job.slot('inspect.json');
    const file = slot && {
      path: slot.path,
      content: jsonLines(stamped(all, slot.stamp).map(datasetJson)),
      kept: slot.saved !== undefined,
    };
    const unused = job.unusedFlags({ datasets: all, fits: [] });
    return all.map((dataset, i) => ({
      ...datasetResult(all, i),
      messages: [...historyNotes(dataset), ...datasetResult(all, i).messages],
      blocks: () => blocksOf(all, i, flags),
      unused,
      checks: flags.strict ? [strictCheck(dataset)] : undefined,
      file: i === 0 ? file : undefined,
    }));
  },
};

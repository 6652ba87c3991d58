import { strictCheck } from '../../analysis/checks/fit-checks.js';
import { datasetCsv } from '../../data/exchange.js';
import { inspectBlocks } from '../../output/tables/dataset-blocks.js';
import { parseDatasets } from '../../readers/read.js';
import { notesOf } from '../../transforms/transform.js';
import { type BatchCommand, DATA_FILES } from '../command.js';
import type { Message } from '../console.js';
import { PLUGIN, READING, TRANSFORM } from '../flags/reading.js';
import { BATCH, OUTPUT, VERDICT } from '../flags/results.js';
import { datasetResult, stamped } from '../results/of-datasets.js';

export const transformCommand: BatchCommand = {
  name: 'transform',
  argument: DATA_FILES,
  brief: 'make a master curve, a spectrum or another curve',
  description: 'Run transforms in order, and write CSV that rheo fit - reads back.',
  writesData: true,
  groups: [
    { title: 'Transforms', flags: { ...TRANSFORM, ...PLUGIN, ...VERDICT } },
    READING,
    {
      ...OUTPUT,
      flags: {
        ...OUTPUT.flags,
        output: { ...OUTPUT.flags.output, help: 'save the result: as JSON if the name ends in .json, else as CSV' },
      },
    },
    BATCH,
  ],
  examples: [
    'rheo transform fixtures/isotherms.csv -t mastercurve:reference=20 | rheo fit - -m prony',
    'rheo transform fixtures/isotherms.csv -t mastercurve:table=true -o shifts.csv',
    'rheo transform fixtures/melt.csv -t spectrum --plot H.svg -o H.csv',
    'rheo transform fixtures/gel.csv -t crop:max=10 -t derive',
  ],
  prepare: (flags) => (job) => {
    const slot = job.slot('transform.csv');
    const kept = slot?.saved === undefined ? undefined : parseDatasets(slot.saved, { source: job.inputs[0].source });
    const all = kept ?? (slot ? stamped(job.datasets(), slot.stamp) : job.datasets());
    const file = slot && {
      path: slot.path,
      content: slot.saved ?? all.map(datasetCsv).join(''),
      kept: kept !== undefined,
    };
    const unused = kept ? [] : job.unusedFlags({ datasets: job.asRead(), fits: [] });
    return all.map((dataset, i) => {
      const result = datasetResult(all, i);
      const notes = notesOf(dataset);
      return {
        ...result,
        csv: () => datasetCsv(dataset),
        blocks: () => [
          ...inspectBlocks(dataset, all.length > 1 ? i + 1 : undefined),
          ...notes.map((text) => ({ text })),
        ],
        asides: notes.map(
          (text): Message => ({ level: 'note', text: all.length > 1 || job.batch ? `${result.label}: ${text}` : text }),
        ),
        unused,
        checks: flags.strict ? [strictCheck(dataset)] : undefined,
        file: i === 0 ? file : undefined,
      };
    });
  },
};

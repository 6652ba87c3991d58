import { TRADES } from '../../analysis/findings/finding.js';
import { VARIANT_NAMES } from '../../analysis/findings/registry.js';
import { POSTERIOR_VIEW_NAMES } from '../../output/plots/figures/posterior-figures.js';
import { VIEW_NAMES } from '../../output/plots/figures/views.js';
import { figureKeys } from './figure-style.js';
import { among, asKeys, type Flag, repeated, single, toggle } from './flag.js';
import { numberIn, numberOrShareIn, oneFit, pairsIn, risingRangeIn, shareIn } from './parse-values.js';

/** The flags that say which results are wanted, how they are checked, and where they go. */

const group: Flag<string | true> = {
  syntax: '--group [pattern]',
  help: 'average replicates; the pattern’s first bracket names the group',
  brief: 'average replicates',
  briefIn: ['analyze'],
  option: null,
};
export const GROUP = { group };

export const FINDINGS = {
  define: repeated('--define <key=value>', `a variant of a definition: ${VARIANT_NAMES.join(', ')}`, {
    choices: () => asKeys(VARIANT_NAMES),
    parse: (flag, texts) => pairsIn(flag, texts, numberOrShareIn),
    needs: {
      isMet: ({ variants = [] }, texts) =>
        Object.keys(pairsIn('--define', texts, String)).some((key) => variants.includes(key)),
      lack: 'no finding of these tests has such a variant. See rheo findings',
    },
  }),
  for: single('--for <trade>', `add a trade’s findings: ${TRADES.join(', ')}`, among(TRADES)),
  fit: toggle('--no-fit', 'skip the search for each curve’s best model', {
    brief: 'skip the search for each curve’s best model',
  }),
};

/** It follows --trim in the list of flags, or else commander would turn that on for reading. */
export const NO_TRIM = {
  trim: toggle('--no-trim', 'let findings rest on rows that show the instrument, too', {
    brief: 'use the rows that show the instrument, too',
  }),
};

export const ROWS = {
  rows: toggle('--rows', 'list every row', {
    brief: 'list every row',
    needs: {
      isMet: ({ detailed }) => detailed === true,
      lack: 'it adds to the output of --details, and that is not shown',
    },
  }),
};

export const VERDICT = {
  strict: toggle('--strict', 'fail on any warning'),
  junit: single('--junit <file>', 'write a JUnit report', { option: null }),
};

export const CHECKS = {
  title: 'Checks, which decide exit status 1',
  flags: {
    minR2: single('--min-r2 <x>', 'the lowest R²', { parse: numberIn }),
    maxMape: single('--max-mape <percent>', 'the highest mean error', {
      parse: (flag, text) => numberIn(flag, text.replace(/%$/, '')),
    }),
    expect: repeated('--expect <a=low:high>', 'limits of a parameter or a derived value', {
      parse: (flag, texts) => pairsIn(flag, texts, risingRangeIn),
    }),
    baseline: single('--baseline <fit.json>', 'a saved fit that the parameters must stay near', { parse: oneFit }),
    tolerance: single('--tolerance <share>', 'the drift allowed from the baseline (default: 5%)', { parse: shareIn }),
    ...VERDICT,
  },
};

const ALL_VIEWS = [...VIEW_NAMES, ...POSTERIOR_VIEW_NAMES];

export const OUTPUT = {
  title: 'Output',
  flags: {
    json: toggle('--json', 'print one JSON object a line', { brief: 'print JSON' }),
    csv: toggle('--csv', 'print CSV', {
      brief: 'print CSV',
      briefIn: ['compare', 'fit', 'cv', 'analyze', 'predict', 'sensitivity'],
    }),
    output: single('-o, --output <file>', 'save the result: as CSV if the name ends in .csv, else as JSON', {
      brief: 'save the result, as FILE.json or FILE.csv',
      briefIn: ['compare', 'fit', 'cv', 'analyze', 'transform', 'predict', 'sensitivity', 'export'],
      option: null,
    }),
    plot: single('--plot <file>', 'draw to FILE.svg, .png or .pdf, or with - in the terminal', {
      brief: 'draw to FILE.svg, .png or .pdf, or - for the terminal',
    }),
    view: single('--view <name>', `what a plot shows: ${ALL_VIEWS.join(', ')}`, { choices: () => ALL_VIEWS }),
    figure: repeated('--figure <key=value>', 'a plot’s size, title, labels, limits, units or legend', {
      choices: () => asKeys(figureKeys()),
    }),
    report: single('--report <file>', 'write one HTML page with plots, tables and warnings', {
      brief: 'write one HTML page with plots and tables',
    }),
    config: single('--config <file>', 'flags from a JSON file; the command line wins', { option: null }),
  },
};

export const BATCH = {
  title: 'Many files',
  flags: {
    recursive: toggle('-r, --recursive', 'look in the folders within folders', {
      needs: { isMet: ({ searched }) => searched === true, lack: 'no input is a folder' },
    }),
    jobs: single(
      '-j, --jobs <n>',
      'threads, for files, datasets or models (default: all cores, and one for a small job)',
    ),
    summary: toggle('--summary', 'one table with a row for each dataset (default for many files)', {
      brief: 'one table with a row for each test',
      briefIn: ['inspect'],
    }),
    details: toggle('--details', 'the full output for each dataset (default for one file)'),
    outDir: single('--out-dir <folder>', 'write each result there, and a plot with --plot svg, png or pdf'),
    resume: toggle('--resume', 'with --out-dir, keep results whose data and options are unchanged'),
    shard: single('--shard <k/n>', 'take a stable share of the inputs'),
  },
};

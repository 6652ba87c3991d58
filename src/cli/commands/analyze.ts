import type { FindingChecks } from '../../analysis/checks/finding-checks.js';
import type { AnalyzeOptions } from '../../analysis/findings/analyze.js';
import { checkVariants } from '../../analysis/findings/registry.js';
import { refuseOption } from '../../base/errors.js';
import { loadBaseline } from '../../output/record/load-findings.js';
import { type BatchCommand, DATA_FILES } from '../command.js';
import { optionsFrom, single } from '../flags/flag.js';
import { READING, TRANSFORM } from '../flags/reading.js';
import { BATCH, CHECKS, FINDINGS, GROUP, NO_TRIM, OUTPUT, VERDICT } from '../flags/results.js';
import { findingsWork } from '../results/of-findings.js';

const FINDING_CHECKS = {
  title: 'Checks of findings, which decide exit status 1',
  flags: {
    expect: { ...CHECKS.flags.expect, help: 'limits of a finding or a fitted value, in each test that has it' },
    baseline: single('--baseline <findings.json>', 'saved findings that these must stay near', {
      parse: (_, path) => loadBaseline(path),
    }),
    tolerance: CHECKS.flags.tolerance,
    ...VERDICT,
  },
};

export const analyzeCommand: BatchCommand = {
  name: 'analyze',
  argument: DATA_FILES,
  brief: 'read off the customary numbers, such as a crossover',
  description: 'Give every test in a file its customary findings, which rheo findings defines.',
  groups: [
    { title: 'Findings', flags: { ...FINDINGS, ...GROUP, ...TRANSFORM } },
    READING,
    { title: READING.title, flags: NO_TRIM },
    FINDING_CHECKS,
    OUTPUT,
    BATCH,
  ],
  examples: [
    'rheo analyze fixtures/amplitude.csv --plot amplitude.svg',
    'rheo analyze fixtures/instruments/trios.txt --report steps.html',
    'rheo analyze fixtures/batch --no-fit --csv',
  ],
  prepare(flags) {
    const options = optionsFrom<AnalyzeOptions>({ ...FINDINGS, ...NO_TRIM }, flags);
    checkVariants(options.define ?? {});
    if (flags.tolerance !== undefined && flags.baseline === undefined)
      refuseOption('--tolerance needs --baseline FINDINGS.json.');
    return findingsWork(options, optionsFrom<FindingChecks>(FINDING_CHECKS.flags, flags));
  },
};

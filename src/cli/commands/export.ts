import type { SavedFit } from '../../analysis/record/fields.js';
import { at, attempt, isRheoError, RheoError } from '../../base/errors.js';
import { writeAtomically } from '../../output/atomic-write.js';
import type { ExportOptions } from '../../output/exporters/exporter.js';
import { EXPORTERS, exportFits } from '../../output/exporters/index.js';
import { entriesIn } from '../../output/record/load-save.js';
import { readInput, STDIN } from '../batch/inputs.js';
import type { SimpleCommand } from '../command.js';
import { isTerminal, print, report } from '../console.js';
import { optionsFrom } from '../flags/flag.js';
import { PLUGIN } from '../flags/reading.js';
import { OUTPUT } from '../flags/results.js';
import { EXPORT } from '../flags/saved-fits.js';
import { misnamedExport } from '../output-name.js';
import { savedPaths } from '../results/of-predictions.js';

/** A bad record is reported, and the rest are exported. */
function entriesAt(path: string): (SavedFit | RheoError)[] {
  const entries = attempt(() => {
    const { content, source } = readInput(path);
    return entriesIn(content, source);
  });
  return isRheoError(entries) ? [entries] : entries.map(attempt);
}

export const exportCommand: SimpleCommand = {
  name: 'export',
  argument: ['[fit...]', 'saved fits or a folder of them (default: standard input)'],
  brief: 'turn saved fits into tables and solver cards',
  description: 'Turn saved fits into tables, curves and solver cards.',
  groups: [
    {
      title: 'Export',
      flags: {
        ...EXPORT,
        output: { ...OUTPUT.flags.output, help: 'write to this file', brief: 'write to this file' },
        ...PLUGIN,
        config: OUTPUT.flags.config,
      },
    },
  ],
  examples: [
    'rheo fit fixtures/gel.csv -m fractional_maxwell --json | rheo export --to abaqus --poisson 0.49',
    'rheo fit fixtures/paste.csv -m herschel_bulkley --json | rheo export --to openfoam --density 1100',
    'rheo fit fixtures/batch -m fractional_maxwell --json | rheo export --to xlsx -o fits.xlsx',
  ],
  run(inputs, flags) {
    const { to, output } = flags;
    if (to === undefined)
      throw new RheoError(
        'bad_option',
        `say what to write with --to: ${EXPORTERS.map(({ name }) => name).join(', ')}.`,
      );
    const options = optionsFrom<ExportOptions>(EXPORT, flags);
    const paths = savedPaths(inputs.length > 0 ? inputs : [STDIN], flags);
    const entries = paths.flatMap(entriesAt);
    const fits = entries.filter((entry): entry is SavedFit => !isRheoError(entry));
    const faults = entries.filter(isRheoError);
    report(faults.map(({ message }) => ({ level: 'error', text: message })));
    if (fits.length === 0) return 2;
    const { content, warnings } = at(paths.length > 1 ? 'export' : paths[0].replace(/^-$/, 'stdin'), () =>
      exportFits(fits, to, options),
    );
    if (output !== undefined && output !== '-') writeAtomically(output, content);
    else if (typeof content !== 'string' && isTerminal(1))
      throw new RheoError('bad_option', `${to} is not text. Add -o FILE.${to}.`);
    else print(content);
    report(
      [...warnings, ...misnamedExport(output ?? '', to)].map(({ message }) => ({ level: 'warning', text: message })),
    );
    return faults.length > 0 ? 2 : 0;
  },
};

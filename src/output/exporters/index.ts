import type { SavedFit } from '../../analysis/record.js';
import { oneOf, RheoError, type Warning, wholeNumber } from '../../base/errors.js';
import { MAX_MODES } from '../../models/prony.js';
import { abaqus } from './abaqus.js';
import { ansys } from './ansys.js';
import { latex, markdown } from './documents.js';
import { type Exporter, type ExportOptions, unitSystem } from './exporter.js';
import { lsdyna } from './lsdyna.js';
import { openfoam } from './openfoam.js';
import { curve, json } from './plain.js';
import { rheotool } from './rheotool.js';
import { csv, xlsx } from './sheets.js';

export const EXPORTERS: readonly Exporter[] = [
  json,
  csv,
  xlsx,
  markdown,
  latex,
  curve,
  abaqus,
  ansys,
  lsdyna,
  rheotool,
  openfoam,
];

/** Leaves out the runners-up of a saved comparison. A lone record is what the user chose, whatever its rank. */
export function winnersOf(fits: readonly SavedFit[]): SavedFit[] {
  const rankOf = (fit: SavedFit | undefined): number => fit?.ranking?.rank ?? fit?.cv?.rank ?? 0;
  return fits.filter((fit, i) => !(rankOf(fit) > 1 && rankOf(fits[i - 1]) === rankOf(fit) - 1));
}

/** Turns fits into a table, a curve or a solver's card. `content` is text, except for `xlsx`. */
export function exportFits(
  fits: SavedFit | readonly SavedFit[],
  format: string,
  options: ExportOptions = {},
): { content: string | Uint8Array; warnings: Warning[] } {
  const names = EXPORTERS.map(({ name }) => name);
  const exporter = EXPORTERS[names.indexOf(oneOf('--to', format.toLowerCase(), names))];
  const all = [fits].flat();
  const chosen = exporter.card ? winnersOf(all) : all;
  if (chosen.length === 0) throw new RheoError('no_data', 'there is no fit to export. Give at least one.');
  if (exporter.single && chosen.length > 1)
    throw new RheoError(
      'bad_option',
      `a file for ${format} holds one material, and there are ${chosen.length} fits. Export them one at a time.`,
    );
  if (!exporter.card && unitSystem(options).stress !== 1)
    throw new RheoError('bad_option', `--units is for solver cards. A ${format} export is in SI, and names its units.`);
  if (options.modes !== undefined) wholeNumber('--modes', options.modes, 1, MAX_MODES);
  const doubts = exporter.card
    ? chosen.flatMap((fit) =>
        (fit.warnings ?? []).filter(({ code }) => ['poor_fit', 'unidentifiable', 'not_converged'].includes(code)),
      )
    : [];
  const warnings: Warning[] = doubts.map(({ code, message }) => ({ code, message: `in this fit, ${message}` }));
  if (chosen.length < all.length)
    warnings.push({
      code: 'fits_skipped',
      message: `only the first model of a comparison is exported, and ${all.length - chosen.length} others are not. Save another with rheo fit -m.`,
    });
  return { content: exporter.write(chosen, options, warnings), warnings };
}

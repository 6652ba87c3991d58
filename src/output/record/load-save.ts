import { FORMAT, type SavedFit } from '../../analysis/record/fields.js';
import { at, messageOf, RheoError } from '../../base/errors.js';
import { readBytes } from '../../readers/grid/bytes.js';
import { decode } from '../../readers/grid/decode.js';
import { writeAtomically } from '../atomic-write.js';
import { fitSchema } from './schema.js';

/** Saving and loading fits: one JSON object, an array, or one object a line. */

export function valuesIn(text: string): unknown[] {
  try {
    return [JSON.parse(text)].flat();
  } catch (whole) {
    const lines = text.split('\n');
    if (!/^\{.*\}\s*$/.test(lines[0])) {
      throw new RheoError(
        'bad_record',
        `this is no saved fit, since it is not JSON (${messageOf(whole).slice(0, 100)}). Save one with rheo fit -o FIT.json.`,
      );
    }
    return lines.flatMap((line, i) => {
      try {
        return line.trim() === '' ? [] : [JSON.parse(line)];
      } catch {
        throw new RheoError('bad_record', `line ${i + 1} is cut off or damaged. Remove it, or save the fits again.`);
      }
    });
  }
}

/** rheo's other records, by the fields that mark them, and what to do in place of loading them as fits. */
const OTHER_RECORDS: [fields: string[], advice: string][] = [
  [
    ['group', 'members'],
    'these are the means of a group, from --group, and not a fit. For a table of them, run that command with -o TABLE.csv. For the fits of its samples, run rheo fit without --group.',
  ],
  [
    ['test', 'findings'],
    'these are findings of rheo analyze, and not a fit. For a table of them, run rheo analyze FILE -o TABLE.csv. For a fit, run rheo fit FILE -m recommended -o FIT.json.',
  ],
  [
    ['kind', 'columns'],
    'these are data or a predicted curve, and not a fit. For a table of them, run rheo transform FILE -o TABLE.csv. For a fit, run rheo fit FILE -m recommended -o FIT.json.',
  ],
];

function refuseOtherRecord(value: unknown): void {
  if (typeof value !== 'object' || value === null || 'model_type' in value) return;
  const other = OTHER_RECORDS.find(([fields]) => fields.every((field) => field in value));
  if (other) throw new RheoError('bad_record', other[1]);
}

function checked(value: unknown): SavedFit {
  const { format, error } = (value ?? {}) as { format?: unknown; error?: { message?: string } };
  if (typeof format === 'number' && format > FORMAT) {
    throw new RheoError(
      'newer_format',
      `this fit has format ${format}, which is newer than the format ${FORMAT} that this rheo reads. Upgrade rheo.`,
    );
  }
  if (error?.message)
    throw new RheoError(
      'bad_record',
      `this records a failure, not a fit (${error.message}) Remove that line, or fit the file again.`,
    );
  refuseOtherRecord(value);
  const issues = fitSchema().safeParse(value).error?.issues ?? [];
  if (issues.length === 0) return value as SavedFit;
  const faults = issues
    .slice(0, 5)
    .map(({ path, message }) => `${path.join('.') || 'the record'}: ${message.replace(/^Invalid input: /, '')}`);
  throw new RheoError('bad_record', `${faults.join('; ')}. Mend the file, or save the fit again.`);
}

/** Each fit in a text, or the reason why that entry is none. */
export function entriesIn(content: string | Uint8Array, source: string): (() => SavedFit)[] {
  const values = at(source, () => valuesIn(typeof content === 'string' ? content : decode(Buffer.from(content))));
  if (values.length === 0)
    throw new RheoError('bad_record', `${source}: there is no fit in it. Save one with rheo fit -o FIT.json.`);
  return values.map(
    (value, i) => () => at(values.length > 1 ? `${source} (record ${i + 1})` : source, () => checked(value)),
  );
}

/**
 * Reads the fits in a text, and checks them against the schema.
 *
 * @param content - JSON, as `saveFits` writes it. A fit needs only `model_type` and `parameters`.
 * @param source - What to call the text in messages.
 * @returns The fits, in order.
 * @throws A `RheoError`: `bad_record` if a fit is damaged, and `newer_format` if only a later release can read it.
 * @example
 * ```ts
 * const [maxwell] = parseFits('{"model_type": "maxwell", "parameters": {"G_s": 1000, "eta_s": 500}}');
 * maxwell.parameters.G_s; // 1000
 * ```
 */
export function parseFits(content: string | Uint8Array, source = 'fit'): SavedFit[] {
  return entriesIn(content, source).map((entry) => entry());
}

/**
 * Reads the fits in a file, which this or any earlier release may have saved.
 *
 * @param path - A file from `saveFits` or `rheo fit -o`, or one written by hand.
 * @returns The fits, in the file's order.
 * @throws A `RheoError`: `unreadable_file`, or what `parseFits` throws.
 * @example
 * ```ts
 * const maxwell = { model_type: 'maxwell', parameters: { G_s: 1000, eta_s: 500 } };
 * saveFits('maxwell.json', maxwell);
 * loadFits('maxwell.json')[0].parameters; // as they were saved
 * ```
 */
export function loadFits(path: string): SavedFit[] {
  return parseFits(readBytes(path), path);
}

export function jsonLines(values: readonly object[]): string {
  return values.map((value) => `${JSON.stringify(value)}\n`).join('');
}

/**
 * Saves fits as JSON, one to a line. A file of that name is replaced only once the new one is complete.
 *
 * @param path - The file to write.
 * @param fits - One fit or several.
 * @throws A `RheoError`: `unwritable_file` if it cannot be written.
 * @example
 * ```ts
 * const [gel] = readDatasets('fixtures/gel.csv');
 * const record = fit(gel, { model: 'fractional_maxwell' });
 * saveFits('gel.json', record);
 * ```
 */
export function saveFits(path: string, fits: SavedFit | readonly SavedFit[]): void {
  writeAtomically(path, jsonLines([fits].flat()));
}

/** Leaves out the runners-up of a saved comparison. A lone record is what the user chose, whatever its rank. */
export function winnersOf(fits: readonly SavedFit[]): SavedFit[] {
  const rankOf = (fit: SavedFit | undefined): number => fit?.ranking?.rank ?? fit?.cv?.rank ?? 0;
  return fits.filter((fit, i) => !(rankOf(fit) > 1 && rankOf(fits[i - 1]) === rankOf(fit) - 1));
}

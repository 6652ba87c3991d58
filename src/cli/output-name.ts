import { extname } from 'node:path';
import type { Warning } from '../base/errors.js';

/** A file's ending promises a format. Scripts may rely on what is written, so a broken promise is only warned of. */

const EXPORTED: Record<string, string> = { xlsx: 'xlsx', xls: 'xlsx', ods: 'xlsx', md: 'markdown', tex: 'latex' };
const PICTURES = ['svg', 'png', 'pdf', 'jpg', 'jpeg', 'tif', 'tiff', 'eps'];

const endingOf = (path: string): string => extname(path).slice(1).toLowerCase().replace('jsonl', 'json');

/** How to get what the ending names. Undefined for an ending that names no format, such as .out or .txt. */
function wayTo(ending: string, written: string, isFit: boolean): string | undefined {
  if (PICTURES.includes(ending)) return 'For a figure, use --plot FILE.svg, .png or .pdf.';
  if (ending === 'html' || ending === 'htm') return 'For a web page, use --report FILE.html.';
  if (ending === 'csv' || ending === 'json') return `Leave out --${written}, or name the file .${written}.`;
  if (isFit && Object.hasOwn(EXPORTED, ending))
    return `Save the fit with -o FIT.json, and then run rheo export FIT.json --to ${EXPORTED[ending]} -o FILE.${ending.replace(/xls$|ods/, 'xlsx')}.`;
  const isTable = Object.hasOwn(EXPORTED, ending) || ['tsv', 'doc', 'docx'].includes(ending);
  return isTable ? 'For a table, use -o FILE.csv.' : undefined;
}

/** What to say of a file that is `written` in another format than its name says. `isFit` if rheo export takes its records. */
export function misnamedOutput(output: string, written: 'json' | 'csv', isFit: boolean): string[] {
  const ending = endingOf(output);
  const way = ending === written ? undefined : wayTo(ending, written, isFit);
  return way ? [`${output} holds ${written.toUpperCase()}, despite its name. ${way}`] : [];
}

/** For rheo export, where --to decides. Solvers' cards go by many endings, so only a plainly wrong one counts. */
export function misnamedExport(output: string, to: string): Warning[] {
  const ending = endingOf(output);
  const isWorkbook = to.toLowerCase() === 'xlsx';
  const isWrong = isWorkbook
    ? ['csv', 'json', 'txt'].includes(ending)
    : Object.hasOwn(EXPORTED, ending) && EXPORTED[ending] === 'xlsx';
  if (!isWrong && !PICTURES.includes(ending)) return [];
  const message = `${output} holds what --to ${to} writes, despite its name. Change the name, or --to.`;
  return [{ code: 'option_unused', message }];
}

import type { SavedFit } from '../../analysis/record/fields.js';
import { oneOf, type Warning } from '../../base/errors.js';
import type { Dataset } from '../../data/dataset.js';

/** What a flag is, and what follows from its declaration: its library option, and whether a run had a use for it. */

/** What a command did with one input. */
export interface Work {
  /** The data that it read. */
  datasets: readonly Dataset[];
  /** The fits that it made, or else loaded. */
  fits: readonly SavedFit[];
  /** The variants that its findings were defined by. */
  variants?: readonly string[];
  /** A folder or a pattern was searched for the inputs. */
  searched?: boolean;
  /** It shows the full output for people, on the terminal or in a report. */
  detailed?: boolean;
}

/** What a flag acts on. `lack` ends the sentence "FLAG has no effect, since …". */
export interface Need<Value = never> {
  isMet(work: Work, value: Value): boolean;
  lack: string;
}

export interface Flag<Value = never> {
  syntax: string;
  help: string;
  /** Its line in -h. Only the flags that most people need have one: a dozen for a command, at most. */
  brief?: string;
  /** The commands whose -h shows it (default: all that take it). */
  briefIn?: readonly string[];
  /** It may be given more than once. */
  repeats?: boolean;
  /** The words that a shell offers for its value. One that ends in = is a key, whose value is still to be typed. */
  choices?(): readonly string[];
  /** Turns what was typed into the library's value. `flag` names the place in errors. */
  parse?(flag: string, value: Value): unknown;
  /** The library's option, where that has another name. `null` marks a flag that only the command knows. */
  option?: string | null;
  /** Comes before its group's. */
  needs?: Need<Value>;
}

/** Flags under the names that commander gives them, such as `minR2` for `--min-r2`. */
export type FlagTable = Readonly<Record<string, Flag>>;

export interface FlagGroup {
  title: string;
  flags: FlagTable;
  needs?: Need;
}

/** The flags of a table as commander leaves them: text that is still to be parsed. They go to worker threads so. */
export type Typed<Table> = { [Name in keyof Table]?: Table[Name] extends Flag<infer Value> ? Value : never };

type Details<Value> = Omit<Flag<Value>, 'syntax' | 'help'>;

export function single(syntax: string, help: string, details?: Details<string>): Flag<string> {
  return { syntax, help, ...details };
}

export function repeated(syntax: string, help: string, details?: Details<string[]>): Flag<string[]> {
  return { syntax, help, repeats: true, ...details };
}

export function toggle(syntax: string, help: string, details?: Details<boolean>): Flag<boolean> {
  return { syntax, help, ...details };
}

/** The details of a flag whose value is one of these words, in either case. */
export function among(words: readonly string[]): Details<string> {
  return { choices: () => words, parse: (flag, text) => oneOf(flag, text.toLowerCase(), words) };
}

export const asKeys = (names: readonly string[]): string[] => names.map((name) => `${name}=`);

const longName = ({ syntax }: Flag): string => syntax.slice(syntax.indexOf('--')).split(' ')[0];

type Values = Readonly<Record<string, unknown>>;

/** Commander sets `split` to true unless `--no-split` is given. */
function isGiven(flag: Flag, value: unknown): boolean {
  return flag.syntax.startsWith('--no-') ? value === false : value !== undefined && value !== false;
}

/** The library's options for those flags of a table that were given. The library checks their values. */
export function optionsFrom<Options>(table: FlagTable, values: Values): Options {
  const given = Object.entries(table).filter(([name, flag]) => flag.option !== null && isGiven(flag, values[name]));
  return Object.fromEntries(
    given.map(([name, flag]) => [
      flag.option ?? name,
      flag.parse ? flag.parse(longName(flag), values[name] as never) : values[name],
    ]),
  ) as Options;
}

/** A warning for each typed flag that had nothing to act on. A settings file may serve other runs too, so its flags pass. */
export function unusedFlags(
  groups: readonly FlagGroup[],
  values: Values & { configured?: readonly string[] },
  work: Work,
): Warning[] {
  const warnings: Warning[] = [];
  for (const group of groups) {
    for (const name in group.flags) {
      const flag = group.flags[name];
      const need = flag.needs ?? group.needs;
      if (!need || !isGiven(flag, values[name]) || values.configured?.includes(name)) continue;
      if (!need.isMet(work, values[name] as never))
        warnings.push({ code: 'option_unused', message: `${longName(flag)} has no effect, since ${need.lack}.` });
    }
  }
  return warnings;
}

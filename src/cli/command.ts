import type { CheckResult, Progress } from '../analysis/record/fields.js';
import type { Member } from '../analysis/uncertainty/member.js';
import type { Warning } from '../base/errors.js';
import type { Dataset } from '../data/dataset.js';
import type { Figure } from '../output/plots/figure.js';
import type { PosteriorView } from '../output/plots/figures/posterior-figures.js';
import type { OverviewRow } from '../output/reports/overview.js';
import type { Block } from '../output/tables/blocks.js';
import type { Row } from '../output/tables/summary.js';
import type { Message } from './console.js';
import type { Flags } from './flags/declarations.js';
import type { FlagGroup, Work } from './flags/flag.js';
import { placeByGravity } from './gravity.js';

/** What a command found for one dataset. Each form is made only if the user asks for it. */
export interface Result {
  label: string;
  json(): string;
  /** A report has room for more than the terminal. */
  blocks(inReport?: boolean): Block[];
  figures(): Figure[];
  /** Only a result with a posterior has this. It throws where the posterior cannot give the view. */
  posteriorFigure?(view: PosteriorView): Figure;
  /** What --draws writes. */
  draws?: { path: string; content: string }[];
  /** A table of numbers; without it, CSV output is the summary. */
  csv?(): string;
  row?(brief: boolean): Row;
  /** Its row in the table that opens a report. Without it, the brief row serves. */
  summary?(): OverviewRow;
  /** Its numbers, for --group. */
  member?(): Member;
  messages: Message[];
  /** Messages that the blocks already show. */
  asides?: Message[];
  checks?: CheckResult[];
  /** The flags that had nothing to act on in its input. The run warns of those that no input used. */
  unused?: Warning[];
  /** Its file in --out-dir. */
  file?: { path: string; content: string; kept: boolean };
}

export interface Failure {
  label: string;
  source: string;
  dataset?: string;
  error: { code: string; message: string };
}

/** One input, or all of them where they are treated together. */
export interface Job {
  inputs: { source: string; content: Uint8Array }[];
  /** The datasets in the inputs, before any transform. */
  asRead(): Dataset[];
  /** The same after the transforms. */
  datasets(): Dataset[];
  /** The file in --out-dir for a result, and its content if --resume may keep it. `stamp` must stand in that content. */
  slot(suffix: string): { path: string; stamp: string; saved: string | undefined } | undefined;
  /** A warning for each flag that had nothing to act on in this work. */
  unusedFlags(work: Work): Warning[];
  progress: Progress | undefined;
  /** It is one of many. */
  batch: boolean;
}

export interface CommandInfo {
  name: string;
  argument: [syntax: string, help: string];
  description: string;
  /** Its line in `rheo -h`. */
  brief: string;
  groups: FlagGroup[];
  /** The first three stand in -h, and must fit 80 columns once they are broken at their pipes. */
  examples: string[];
}

/** A command that works through data files, on any number of threads. `prepare` checks the flags once. */
export interface BatchCommand extends CommandInfo {
  prepare(flags: Flags): (job: Job) => (Result | Failure)[];
  /** Its usual output is CSV, for the next command in a pipe. */
  writesData?: boolean;
}

export interface SimpleCommand extends CommandInfo {
  run(inputs: string[], flags: Flags, args: readonly string[]): number | Promise<number>;
}

export type Command = BatchCommand | SimpleCommand;

/** A warning, or the note that stands for it. */
export interface Remark {
  message: string;
  code?: string;
  level?: 'warning' | 'note';
}

/** Gravest first, and the notes last. */
export function warningsOf(label: string, warnings: readonly Remark[]): Message[] {
  return warnings
    .map(({ message, code, level = 'warning' }) => ({
      level,
      text: `${label}: ${message}`,
      about: { label, text: message, place: level === 'note' ? Number.MAX_SAFE_INTEGER : placeByGravity(code) },
    }))
    .sort((a, b) => a.about.place - b.about.place);
}

/**
 * Puts the warnings of unused flags into the records of a lone input. In a batch another input may use the flag, so
 * only the run as a whole warns.
 */
export function noteUnused(job: Job, record: { warnings: Warning[] }, unused: readonly Warning[]): void {
  const isNew = ({ message }: Warning): boolean => record.warnings.every((old) => old.message !== message);
  if (!job.batch) record.warnings.push(...unused.filter(isNew));
}

export const DATA_FILES: CommandInfo['argument'] = ['<input...>', 'files, folders, patterns, or - for standard input'];

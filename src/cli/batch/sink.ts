import { RheoError } from '../../base/errors.js';
import { count } from '../../base/text.js';
import { Spool, writeAtomically } from '../../output/atomic-write.js';
import type { Figure } from '../../output/plots/figure.js';
import { meansInPlaceOf } from '../../output/plots/figures/sharing.js';
import { arranged } from '../../output/plots/figures/styling.js';
import { imageFormatOf, renderImage } from '../../output/plots/render/image.js';
import { renderTerminal } from '../../output/plots/render/terminal.js';
import { renderReport, type Section } from '../../output/reports/html.js';
import { junitXml, type TestCase } from '../../output/reports/junit.js';
import { type Row, summaryBlock, summaryCsv } from '../../output/tables/summary.js';
import { renderText } from '../../output/tables/terminal-text.js';
import type { Result } from '../command.js';
import { clearProgress, type Message, outputClosed, print, report, styleFor } from '../console.js';
import type { Flags } from '../flags/declarations.js';
import { figureStyle } from '../flags/figure-style.js';
import { misnamedOutput } from '../output-name.js';
import { type Layout, layoutOf, type Outcome, outcomeOf } from './outcome.js';
import { ResultFolder } from './result-folder.js';
import { SharedWarnings } from './shared-warnings.js';

/** One image holds no more figures than this. */
export const MOST_FIGURES = 40;

const SAVING_FITS = ['fit', 'compare', 'cv'];

/** Takes outcomes in order, streams what can be streamed, and writes the rest at the end. */
export class Sink {
  private readonly file: Spool | undefined;
  private readonly folder: ResultFolder | undefined;
  private readonly rows: { printed: Row[]; saved: Row[] } = { printed: [], saved: [] };
  private readonly figures: Figure[] = [];
  private readonly means: Figure[] = [];
  private readonly sections: Section[] = [];
  private readonly draws: NonNullable<Result['draws']> = [];
  private readonly cases: TestCase[] = [];
  private readonly tally = { done: 0, errors: 0, failed: 0, kept: 0 };
  private readonly warnings = new SharedWarnings();
  /** What is said of each flag that no input has used so far. */
  private unused: string[] | undefined;
  private printedAny = false;
  private viewedAny = false;

  /** `inputs` are the data files of all shards. */
  constructor(
    private readonly flags: Flags,
    private readonly layout: Layout,
    private readonly args: readonly string[],
    inputs: readonly string[] = [],
  ) {
    this.folder = flags.outDir === undefined ? undefined : new ResultFolder(flags.outDir, args[0], inputs, flags);
    this.file = layout.saved === 'none' ? undefined : new Spool(flags.output as string);
  }

  /** Nobody reads the output any more, and no file or verdict waits for the rest. */
  get abandoned(): boolean {
    const { outDir, junit, report: page, plot, draws, minR2, maxMape, expect, baseline, strict } = this.flags;
    if (minR2 || maxMape || expect || baseline || strict) return false;
    return outputClosed() && !(this.file || outDir || junit || page || draws || (plot && plot !== '-'));
  }

  add(outcomes: readonly Outcome[]): void {
    const texts = { printed: '', saved: '' };
    for (const outcome of outcomes.filter(({ skipped }) => !skipped)) {
      const { name, error, checks, figures = [], section, ofGroups } = outcome;
      for (const place of ['printed', 'saved'] as const) {
        const piece = outcome[place];
        if (typeof piece === 'object') this.rows[place].push(piece);
        else if (piece)
          texts[place] += (this.layout[place] === 'details' && (this.printedAny || texts.printed) ? '\n' : '') + piece;
      }
      (ofGroups ? this.means : this.figures).push(...figures);
      const idle = outcome.unused?.map(({ message }) => message);
      if (idle) this.unused = this.unused?.filter((text) => idle.includes(text)) ?? idle;
      this.viewedAny ||= outcome.viewed === true;
      this.draws.push(...(outcome.draws ?? []));
      if (section) this.sections.push(section);
      if (this.flags.junit) this.cases.push({ name, error, checks });
      if (error || !ofGroups) this.tally[error ? 'errors' : 'done']++;
      this.tally.failed += Number(checks?.some(({ passed }) => !passed) ?? false);
      this.tally.kept += Number(outcome.kept === true);
    }
    if (texts.printed) print(texts.printed);
    if (texts.saved) this.file?.write(texts.saved);
    this.printedAny ||= texts.printed !== '';
    this.folder?.supersede(outcomes);
    report(this.warnings.hold(outcomes.flatMap(({ messages }) => messages)));
  }

  private writePlot(path: string): void {
    const all = meansInPlaceOf(this.figures, this.means);
    if (all.length === 0) return;
    const { figures, faults } = arranged(all, figureStyle(this.flags));
    if (faults.length > 0) throw new RheoError('bad_option', `the plot was not drawn. ${faults.join(' ')}`);
    if (figures.length > MOST_FIGURES)
      throw new RheoError(
        'bad_option',
        `${path} would hold ${figures.length} figures, and ${MOST_FIGURES} is the limit. Use --out-dir, or --dataset.`,
      );
    if (path === '-') print(renderTerminal(figures));
    else writeAtomically(path, renderImage(figures, imageFormatOf(path)));
  }

  private misnamed(): string[] {
    const { flags, layout, args, tally } = this;
    if (layout.saved === 'none' || tally.done === 0) return [];
    return misnamedOutput(
      flags.output as string,
      layout.saved,
      SAVING_FITS.includes(args[0]) && flags.group === undefined,
    );
  }

  /** Returns the exit status. */
  async finish(): Promise<number> {
    const { flags, layout, rows, tally } = this;
    clearProgress();
    const ofFolder = this.folder?.finish() ?? [];
    tally.errors += ofFolder.filter(({ level }) => level === 'error').length;
    const ofFlags = [...(this.unused ?? []), ...this.misnamed()].map((text): Message => ({ level: 'warning', text }));
    report([...ofFlags, ...this.warnings.release(), ...ofFolder]);
    if (rows.printed.length > 0)
      print(
        layout.printed === 'csv'
          ? summaryCsv(rows.printed)
          : renderText([summaryBlock(rows.printed)], await styleFor(layout.colour)),
      );
    if (rows.saved.length > 0) this.file?.write(summaryCsv(rows.saved));
    // A run in which nothing succeeded leaves an earlier result in place.
    if (tally.done > 0 || tally.errors === 0) this.file?.commit();
    if (flags.junit) writeAtomically(flags.junit, junitXml(this.cases, this.args[0]));
    if (flags.report && tally.done > 0) writeAtomically(flags.report, renderReport(this.sections, this.args));
    for (const { path, content } of this.draws) writeAtomically(path, content);
    if (flags.plot) this.writePlot(flags.plot);
    if (flags.draws && tally.done > 0 && this.draws.length === 0)
      throw new RheoError(
        'bad_option',
        `${flags.draws} was not written, since this result has no draws. See its warnings.`,
      );
    if (flags.view && tally.done > 0 && !this.viewedAny)
      throw new RheoError(
        'wrong_kind',
        `--view ${flags.view}: none of the data can give it. Choose another view, or leave it out.`,
      );
    const parts = [
      tally.kept > 0 && `${tally.kept} kept from before`,
      tally.failed > 0 && `${tally.failed} failed a check`,
      tally.errors > 0 && count(tally.errors, 'error'),
    ].filter(Boolean);
    if (parts.length > 0 && (layout.batch || tally.kept > 0))
      report([{ level: 'note', text: `${count(tally.done, 'dataset')} done; ${parts.join('; ')}.` }]);
    if (tally.errors > 0) return 2;
    return tally.failed > 0 ? 1 : 0;
  }
}

/** Shows and saves the results of a command that reads no batch. */
export async function deliver(results: readonly Result[], flags: Flags, args: readonly string[]): Promise<number> {
  const layout = layoutOf(flags, false);
  const style = await styleFor(layout.colour);
  const outcomes = results.map((result) => outcomeOf(result, layout, flags, style));
  const sink = new Sink(flags, layout, args);
  sink.add(outcomes);
  return sink.finish();
}

import { at, oneOf, refuseOption, type Warning } from '../../base/errors.js';
import { VERSION } from '../../base/version.js';
import { type Cut, type Dataset, labelOf } from '../../data/dataset.js';
import { isFitted } from '../../data/kinds.js';
import { testOf } from '../../data/tests.js';
import { REORDERED_NOTE } from '../../experiments/signals/row-order.js';
import { trustWarnings } from '../../experiments/trust/window.js';
import { unreadText } from '../../experiments/unread.js';
import type { Progress } from '../record/fields.js';
import { listed } from '../selection/candidates.js';
import { type BestModels, bestModels } from './best-models.js';
import { type Claim, claimsIn, nameOf } from './claims.js';
import { type Analysis, type Finding, type Findings, TRADES, type Trade } from './finding.js';
import type { FindingsRecord } from './record.js';
import { checkVariants, forTrade, infoOf, variantsFor } from './registry.js';
import { uncertaintiesOf } from './scatter.js';
import { soundRows } from './sound-rows.js';
import { cutsIn, soundFindings, trimmedSteps, trimNotes } from './trimming.js';

export interface AnalyzeOptions {
  /** Variants of the definitions, by name. */
  define?: Readonly<Record<string, number>>;
  /** False skips the search for each curve's best model. */
  fit?: boolean;
  /** False keeps the rows that show the instrument and not the material. */
  trim?: boolean;
  /** Adds the findings of a trade. */
  for?: Trade;
}

const OPTIONS = ['define', 'fit', 'trim', 'for'];
const NO_FINDINGS: Findings = { values: {} };
const TENSILE_NOTE = 'the data are tensile: G stands for E, and J for D.';

function whyNoFindings(dataset: Dataset): string {
  const test = testOf(dataset);
  const { why_unknown } = dataset.metadata;
  if (test === 'unknown')
    return `the test is unknown${why_unknown ? `, since ${why_unknown}` : ''}. If you know it, name it with --kind`;
  if (isFitted(dataset.kind)) return `this ${test.replace('_', ' ')} test gives only the parameters of a model`;
  return `this ${test} step, by itself, lacks what they need. See rheo findings`;
}

/** An unread column is the likeliest cause, so it comes first. */
function reasonForNone(dataset: Dataset): string {
  const unread = isFitted(dataset.kind) ? undefined : unreadText(dataset.metadata);
  return unread ? `${unread}. As it is, ${whyNoFindings(dataset)}` : whyNoFindings(dataset);
}

/** Where a finding is missing, and numbers that vary went unread. */
function unreadNotes({ metadata, unknownColumns }: Dataset, { values }: Findings): string[] {
  const unread = unknownColumns && Object.values(values).some(reasonAgainst) && unreadText(metadata);
  return unread ? [`${unread}.`] : [];
}

function reasonAgainst(finding: Finding): string | undefined {
  if (typeof finding !== 'number') return finding.reason;
  return Number.isFinite(finding) ? undefined : 'the data give no finite value';
}

function valueFields(analysis: Analysis, { values }: Findings): Pick<FindingsRecord, 'findings' | 'units' | 'reasons'> {
  const fields: ReturnType<typeof valueFields> = { findings: {}, units: {}, reasons: {} };
  for (const [name, finding] of Object.entries(values)) {
    const reason = reasonAgainst(finding);
    fields.findings[name] = reason === undefined ? (finding as number) : null;
    fields.units[name] = infoOf(analysis, name)?.unit ?? '';
    if (reason !== undefined) fields.reasons[name] = reason;
  }
  return fields;
}

function metadataOf(steps: readonly Dataset[], trimmed: Cut[]): FindingsRecord['metadata'] {
  const [{ sha256, metadata }] = steps;
  const { temperature, tensile, transforms } = metadata;
  return {
    version: VERSION,
    data_sha256: sha256,
    temperature,
    tensile,
    transforms,
    ...(trimmed.length > 0 && { trimmed }),
  };
}

const distinct = (warnings: readonly Warning[]): Warning[] => [
  ...new Map(warnings.map((warning) => [warning.message, warning])).values(),
];

/** Rows are counted within a step, so a joined test says which step is meant. */
function dataWarnings({ steps, numbers }: Claim, { fits }: BestModels): Warning[] {
  return steps.flatMap((step, i) => {
    const place = steps.length > 1 ? `in dataset ${numbers[i]}, ` : '';
    // A later step is meant to be on the clock of the first. Only a model of it by itself would be misled.
    const isJoinedOn = i > 0 && !fits.some((fit) => fit.step === numbers[i]);
    const own = step.warnings.filter(({ code }) => !(isJoinedOn && code === 'time_offset'));
    return [
      ...own,
      ...trustWarnings(step, soundRows(step)).map(({ code, message }) => ({ code, message: place + message })),
    ];
  });
}

export const labelOfClaim = (claim: Claim): string => labelOf({ source: claim.steps[0].source, name: nameOf(claim) });

/** The record of one test. The options are taken as checked. */
export function analyzeClaim(claim: Claim, options: AnalyzeOptions, onProgress?: Progress): FindingsRecord {
  const { define = {}, fit = true, trim = true, for: trade } = options;
  return at(labelOfClaim(claim), () => {
    const { steps, numbers, fault } = claim;
    const analysis = claim.analysis && forTrade(claim.analysis, trade);
    if (fault) throw fault;
    const variants = analysis ? variantsFor(analysis, define, trade) : {};
    const sound = trim && (fit || analysis?.trim) ? { ...claim, steps: trimmedSteps(claim) } : claim;
    const found =
      (analysis && (trim ? soundFindings(analysis, steps, sound.steps, variants) : analysis.find(steps, variants))) ??
      NO_FINDINGS;
    const hasFindings = Object.keys(found.values).length > 0;
    const best = fit ? bestModels(sound, onProgress) : { fits: [], notes: [], warnings: [] };
    // Steps that were trimmed only for their fits count as trimmed only if they were fitted.
    const used = analysis?.trim || best.fits.length > 0 ? sound : claim;
    const cutNotes = trimNotes(claim, used.steps, found);
    const tensileNotes = hasFindings && steps[0].metadata.tensile ? [TENSILE_NOTE] : [];
    const isReordered = steps.some(({ metadata }) => [metadata.notes].flat().includes(REORDERED_NOTE));
    const fields = analysis ? valueFields(analysis, found) : { findings: {}, units: {}, reasons: {} };
    const read = analysis?.trim ? sound.steps : steps;
    const uncertainties = analysis
      ? uncertaintiesOf(fields.findings, read, (again) => analysis.find(again, variants))
      : {};
    const tradeNotes = trade && !analysis?.trades ? [`--for ${trade} adds nothing to this test.`] : [];
    return {
      source: steps[0].source,
      dataset: nameOf(claim),
      test: analysis?.name ?? testOf(steps[0]),
      ...fields,
      uncertainties,
      ...(!hasFindings && { reason: reasonForNone(steps[0]) }),
      steps: steps.map(({ name, kind }, i) => ({ number: numbers[i], name, kind })),
      variants,
      notes: [
        ...unreadNotes(steps[0], found),
        ...(isReordered ? [REORDERED_NOTE] : []),
        ...cutNotes,
        ...(found.notes ?? []),
        ...tensileNotes,
        ...tradeNotes,
        ...best.notes,
      ],
      marks: found.marks ?? [],
      warnings: distinct([...dataWarnings(used, best), ...(found.warnings ?? []), ...best.warnings]),
      metadata: metadataOf(steps, cutsIn(used.steps)),
      fits: best.fits,
    };
  });
}

/**
 * Reads the customary findings off each test, such as a crossover, a yield stress or the end of the linear range.
 *
 * @param data - A file's datasets, in order. Consecutive ones of one source are joined where they make one test.
 * @param options - `define` changes a finding's definition, `fit: false` skips the models, and `trim: false` keeps the
 *   rows that show the instrument. `for: 'asphalt'` adds that trade's findings.
 * @returns One record for each test. A finding that the data do not give is null, and `reasons` says why.
 * @example
 * ```ts
 * const [sweep] = analyze(readDatasets('fixtures/amplitude.csv'), { fit: false });
 * sweep.test; // which test it is
 * sweep.findings; // its findings, by name
 * ```
 */
export function analyze(data: Dataset | readonly Dataset[], options: AnalyzeOptions = {}): FindingsRecord[] {
  const unknown = Object.keys(options).find((key) => !OPTIONS.includes(key));
  if (unknown) refuseOption(`analyze has no option "${unknown}". It takes define, fit, trim and for.`);
  if (options.for !== undefined) oneOf('for', options.for, TRADES);
  checkVariants(options.define ?? {});
  return claimsIn(listed(data)).map((claim) => analyzeClaim(claim, options));
}

import { checkFindings, type FindingChecks } from '../../analysis/checks/finding-checks.js';
import { type AnalyzeOptions, analyzeClaim, labelOfClaim } from '../../analysis/findings/analyze.js';
import { fitPrefix } from '../../analysis/findings/best-models.js';
import { type Claim, claimsIn, nameOf } from '../../analysis/findings/claims.js';
import { type FindingsRecord, memberOfFindings } from '../../analysis/findings/record.js';
import { stepsToDraw } from '../../analysis/findings/trimming.js';
import { formatNumber } from '../../base/text.js';
import type { Figure } from '../../output/plots/figure.js';
import { dataFigures } from '../../output/plots/figures/data-figure.js';
import { scaledToSoundRows } from '../../output/plots/figures/findings-figure.js';
import { fitFigures } from '../../output/plots/figures/fit-figure.js';
import { jsonLines } from '../../output/record/load-save.js';
import type { OverviewRow } from '../../output/reports/overview.js';
import { recommendedText } from '../../output/tables/answer-text.js';
import { briefFindingsRow, findingBlocks, findingsRow } from '../../output/tables/finding-blocks.js';
import type { InputFailure } from '../batch/outcome.js';
import { failureOf } from '../batch/worker.js';
import { type Job, noteUnused, type Remark, type Result, warningsOf } from '../command.js';
import { remarksOn, withWarningsOfAll } from './fit-remarks.js';
import { computeParts } from './parts.js';

/** What becomes of the findings of one input. */

interface Analysed {
  claim: Claim;
  record: FindingsRecord;
  slot: ReturnType<Job['slot']>;
}

/** The data with their findings marked, and then each fit. A fit's figure shows the data too, so unmarked ones give way. */
function figuresOf({ claim, record }: Analysed): Figure[] {
  const { numbers } = claim;
  const { marks, fits } = record;
  const { data, fitted: steps } = stepsToDraw(claim, record);
  const fitted = fits.flatMap(({ step, fit, recommended = fit }) =>
    fitFigures([recommended], [steps[numbers.indexOf(step)]]),
  );
  if (marks.length === 0 && fits.length === steps.length) return fitted;
  const [first, ...rest] = data;
  return [...dataFigures([{ ...first, metadata: { ...first.metadata, marks } }, ...rest]), ...fitted];
}

/** The record has the warnings of each first-ranked fit. People are told those of the recommended one in their place. */
function remarksFor({ fits, warnings }: FindingsRecord): Remark[] {
  const prefixes = fits.flatMap(({ step, fit }) => [fitPrefix(fit, undefined), fitPrefix(fit, step)]);
  const ofData = warnings.filter(({ message }) => !prefixes.some((prefix) => message.startsWith(prefix)));
  const ofFits = fits.flatMap(({ step, fit, recommended = fit }) => {
    // What the record leaves out of a fit's warnings, it has said of the data already.
    const unsaid = fit.warnings.filter(
      ({ message }) => !warnings.some((own) => !ofData.includes(own) && own.message.endsWith(message)),
    );
    const prefix = fitPrefix(recommended, fits.length > 1 ? step : undefined);
    return remarksOn(withWarningsOfAll(recommended, fit), true)
      .filter(({ message }) => unsaid.every((other) => other.message !== message))
      .map((remark) => ({ ...remark, message: prefix + remark.message }));
  });
  return [...ofData, ...ofFits];
}

function summaryOf(
  label: string,
  { source, test, findings, units, reasons, reason, fits, metadata }: FindingsRecord,
): OverviewRow {
  const found = Object.entries(findings).flatMap(([name, value]) =>
    value === null ? [] : [{ name, value, unit: units[name] }],
  );
  const why = reason ?? Object.values(reasons)[0];
  const models = fits.map(({ fit }) => recommendedText(fit)).join(', ');
  const { temperature, tensile } = metadata;
  const where = temperature === undefined || test === 'temperature_ramp' ? '' : ` at ${formatNumber(temperature)} °C`;
  return {
    label,
    test: `${test.replaceAll('_', ' ')}${where}${tensile ? ', tensile' : ''}`,
    source,
    tensile,
    findings: found,
    remarks: [...(found.length === 0 && why ? [`No findings: ${why}`] : []), ...(models ? [`Model: ${models}`] : [])],
  };
}

function resultOf(analysed: Analysed, strict: boolean): Result {
  const { claim, record, slot } = analysed;
  const label = labelOfClaim(claim);
  return {
    label,
    checks: record.checks,
    json: () => jsonLines([record]),
    blocks: (inReport) => findingBlocks(record, inReport ? claim.analysis : undefined),
    figures: () => figuresOf(analysed).map(scaledToSoundRows),
    summary: () => summaryOf(label, record),
    row: (brief) => (brief ? briefFindingsRow(record) : findingsRow(record)),
    member: record.reason === undefined || record.fits.length > 0 ? () => memberOfFindings(record) : undefined,
    messages: warningsOf(label, strict ? record.warnings : remarksFor(record)),
    file: slot && { path: slot.path, content: jsonLines([record]), kept: slot.saved !== undefined },
  };
}

export function findingsWork(options: AnalyzeOptions, checks: FindingChecks): (job: Job) => (Result | InputFailure)[] {
  return (job) => {
    const all = job.datasets();
    const claims = claimsIn(all);
    const steps = claims.flatMap((claim) => claim.steps);
    const parts = computeParts<FindingsRecord>(job, {
      suffixes: claims.map((claim) => `${all.length > 1 ? `${steps.indexOf(claim.steps[0]) + 1}.` : ''}analyze.json`),
      compute: (c, onProgress) => analyzeClaim(claims[c], options, onProgress),
      recall: JSON.parse,
      recipe: { work: 'analyze', datasets: all, options },
    });
    const outcomes = claims.map((claim, c): Analysed | InputFailure => {
      const [first] = claim.steps;
      try {
        const { value: record, slot } = parts[c]();
        record.metadata.job = slot?.stamp;
        return { claim, record, slot };
      } catch (error) {
        const dataset = claims.length > 1 ? nameOf(claim) : undefined;
        return { ...failureOf(error, labelOfClaim(claim), first.source, dataset), input: job.inputs[0].source };
      }
    });
    const records = outcomes.flatMap((outcome) => ('record' in outcome ? outcome.record : []));
    const variants = records.flatMap((record) => Object.keys(record.variants));
    const fits = records.flatMap((record) => record.fits.map(({ fit }) => fit));
    const unused = job.unusedFlags({ datasets: [...job.asRead(), ...all], fits, variants });
    for (const record of records) noteUnused(job, record, unused);
    for (const [i, results] of checkFindings(records, checks).entries())
      records[i].checks = results.length > 0 ? results : undefined;
    return outcomes.map((outcome) =>
      'record' in outcome ? { ...resultOf(outcome, checks.strict === true), unused } : outcome,
    );
  };
}

import type { Warning } from '../../base/errors.js';
import { formatNumber } from '../../base/text.js';
import { type Dataset, unitOf } from '../../data/dataset.js';
import { type Test, testOf } from '../../data/tests.js';
import { trustWarnings } from '../../experiments/trust/window.js';
import { extent, pick } from '../../math/arrays.js';
import type { Findings } from './finding.js';

/** Putting the findings of one test together from their parts. */

/** Claims one step of this test. */
export function oneStepOf(test: Test): (steps: readonly Dataset[]) => number {
  return ([first]) => (first && testOf(first) === test ? 1 : 0);
}

/** Findings that the data do not give, all for one reason. */
export function unreached(names: readonly string[], reason: string): Findings {
  return { values: Object.fromEntries(names.map((name) => [name, { reason }])) };
}

export function merged(parts: readonly Partial<Findings>[]): Findings {
  return {
    values: Object.assign({}, ...parts.map((part) => part.values)),
    marks: parts.flatMap((part) => part.marks ?? []),
    warnings: parts.flatMap((part) => part.warnings ?? []),
    notes: parts.flatMap((part) => part.notes ?? []),
    ofEveryRow: parts.flatMap((part) => part.ofEveryRow ?? []),
  };
}

/** Names findings for their condition, such as `cooling`. An empty condition changes nothing. */
export function under(condition: string, findings: Findings): Findings {
  if (condition === '') return findings;
  const { values, marks = [], warnings = [], notes = [] } = findings;
  return {
    values: Object.fromEntries(Object.entries(values).map(([name, value]) => [`${name}@${condition}`, value])),
    marks: marks.map((mark) => ({ ...mark, label: `${mark.label} (${condition})` })),
    warnings: warnings.map((warning) => ({ ...warning, message: `${condition}: ${warning.message}` })),
    notes: notes.map((note) => `${condition}: ${note}`),
  };
}

/** Warns if any of the `rows` that a finding rests on lies outside the window of trust. */
export function restingOn(dataset: Dataset, finding: string, rows: readonly number[]): Warning[] {
  return trustWarnings(dataset, rows).map(({ message }) => ({
    code: 'untrusted_finding',
    message: `${finding} rests on rows outside the window of trust: ${message}`,
  }));
}

/** Neighbouring rows further apart than this factor, a decade and a little, do not show the curve between them. */
const WIDEST_STEP = 11;

/**
 * The warnings of a finding that is interpolated between two `rows`. A sweep with even steps from near zero leaves
 * decades between its first two, and the scatter of the rows says nothing of the error there.
 */
export function readBetween(dataset: Dataset, finding: string, x: string, rows: readonly number[]): Warning[] {
  const warnings = restingOn(dataset, finding, rows);
  const [low, high] = extent(pick(dataset.columns[x], rows));
  if (x === 'time' || x === 'temperature' || !(high > WIDEST_STEP * low)) return warnings;
  const span = `${formatNumber(low, 3)} and ${formatNumber(high, 3)} ${unitOf(dataset, x)}`.trim();
  const message = `${finding} is interpolated between ${x} = ${span}, with no row in between, so its error may be far larger than its scatter. Measure more points there.`;
  return [...warnings, { code: 'untrusted_finding', message }];
}

import { formatNumber, listOf } from '../../../base/text.js';
import { type Dataset, unitOf } from '../../../data/dataset.js';
import { crossoversAlong } from '../../../transforms/curves/crossovers.js';
import type { Findings } from '../finding.js';
import { mainPassage, type Passage, passages, signChanges } from '../noise.js';
import { readBetween, unreached } from '../report.js';
import { gapBetween } from '../sound-rows.js';
import { solidness } from './moduli.js';

/** The one crossing of G′ and G″ that a test reports. */

export interface CrossingRequest {
  x: string;
  label: string;
  /** Each finding's name, and what it takes from the crossover: a column or `modulus`. The first is the place on x. */
  names: Record<string, string>;
  /** The passages that may be taken; all, if this is left out. */
  among?(found: Passage[]): Passage[];
}

/** The words that definitions use for the choice among several crossings. */
export const SEVERAL_CROSSINGS =
  'Crossings within the noise are passed over, and of several the one that best divides the rows into two sides is taken.';

function whyNone(gap: Float64Array, found: Passage[], range: string): string {
  if (found.length > 0) return `G′ rises above G″ and does not fall below it again ${range}.`;
  if (signChanges(gap).length > 0) return `G′ and G″ cross only at lone points or within their noise ${range}.`;
  return `G′ stays ${gap[0] > 0 ? 'above' : 'below'} G″ ${range}.`;
}

/** `rows` are in the order of the curve, and have positive moduli. */
export function crossingFindings(dataset: Dataset, rows: number[], request: CrossingRequest): Findings {
  const { x, label, names, among = (all) => all } = request;
  const text = (value: number): string => `${formatNumber(value)} ${unitOf(dataset, x)}`.trim();
  const gap = solidness(dataset, rows);
  const found = passages(gap);
  const rowsBeside = ({ place }: Passage): number[] => rows.slice(place, place + 2);
  const measured = among(found).filter((one) => !gapBetween(dataset, rowsBeside(one)));
  const main = mainPassage(measured) ?? mainPassage(among(found));
  if (!main) {
    const [from, to] = [rows[0], rows[rows.length - 1]].map((row) => text(dataset.columns[x][row]));
    return unreached(Object.keys(names), whyNone(gap, found, `from ${x} = ${from} to ${to}`));
  }
  const beside = rowsBeside(main);
  const lost = gapBetween(dataset, beside);
  if (lost) return unreached(Object.keys(names), lost);
  const changes = signChanges(gap);
  const crossovers = crossoversAlong(dataset, rows, x);
  const crossoverAt = ({ place }: Passage): Record<string, number> => crossovers[changes.indexOf(place)];
  const taken = crossoverAt(main);
  const { modulus, ...conditions } = taken;
  const [name] = Object.keys(names);
  const warnings = readBetween(dataset, name, x, beside);
  const others = found.filter((one) => one !== main).map((one) => text(crossoverAt(one)[x]));
  if (others.length > 0)
    warnings.push({
      code: 'several_crossings',
      message: `${name} is the crossing at ${text(taken[x])}, but G′ and G″ also cross at ${listOf(others, 4)}. Look at the plot, and crop to choose another.`,
    });
  return {
    values: Object.fromEntries(Object.entries(names).map(([finding, key]) => [finding, taken[key]])),
    marks: [{ label, at: { ...conditions, storage: modulus } }],
    warnings,
    notes: [`at ${name}, G′ ${main.rises ? 'rises above' : 'falls below'} G″.`],
  };
}

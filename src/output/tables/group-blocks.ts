import type { GroupComparison } from '../../analysis/selection/group-comparison.js';
import { type GroupRecord, type GroupValue, subjectKey } from '../../analysis/uncertainty/replicates.js';
import { codesOf } from '../../base/errors.js';
import { count, formatNumber, listOf } from '../../base/text.js';
import { partition } from '../../experiments/groups.js';
import { type Block, tableOf } from './blocks.js';
import { boundsText, levelText, percentText, scoreText } from './number-text.js';
import { LONG_FOLDER, sharedFolder } from './source-text.js';
import type { Row } from './summary.js';

/** Groups of replicates: each alone, side by side, and tested in pairs. */

/** So many columns of mean ± SD fit a terminal and a page. */
const GROUPS_ACROSS = 4;
/** The pairs of more groups than this are too many to read. */
const MOST_COMPARED = 8;

type AnyGroup = GroupRecord | GroupComparison;

const isCompared = (record: AnyGroup): record is GroupComparison => 'ranking' in record;

/** The long folder that the members share, which is named only once. Empty if there is none. */
function folderOf({ members }: GroupRecord): string {
  const folder = members.length > 1 ? sharedFolder(members) : '';
  return folder.length < LONG_FOLDER ? '' : folder;
}

function membersText(record: GroupRecord): string {
  const folder = folderOf(record);
  return (folder && `In ${folder}: `) + listOf(record.members.map((member) => member.slice(folder.length)));
}

const subjectText = ({ subject, kind }: GroupRecord): string => (kind ? `${subject} on ${kind} data` : subject);
const intervalHead = ({ level }: GroupRecord): string => `${levelText(level)} interval`;
const rangeText = ({ low, high }: Pick<GroupValue, 'low' | 'high'>): string =>
  low === null || high === null ? '' : boundsText(low, high);

function rankingTable({ ranking, n }: GroupComparison): Block {
  const share = (samples: number): string => (samples > 0 ? `${samples} of ${n}` : '');
  return tableOf(ranking, [
    ['#', 'r', ({ rank }) => String(rank)],
    ['Model', 'l', ({ model }) => model],
    ['k', 'r', ({ k }) => formatNumber(k, 3)],
    ['Error', 'r', ({ mape }) => percentText(mape)],
    ['Δ', 'r', ({ delta }) => scoreText(delta)],
    ['Preferred', 'r', ({ preferred }) => share(preferred)],
    ['Undetermined', 'r', ({ undetermined }) => share(undetermined)],
    ['Poor', 'r', ({ poor }) => share(poor)],
  ]);
}

const RANKING_KEY =
  'Δ is summed over the samples, and k and the error are means. A model is preferred where a sample by itself would be recommended it.';

function ownBlocks(record: AnyGroup): Block[] {
  const entries = Object.entries(record.values).map(([name, value]) => ({ name, ...value }));
  const subject =
    isCompared(record) && record.none_fits ? `no model fits the ${record.kind} data` : subjectText(record);
  const heading = `${record.group}: ${subject}, ${count(record.n, 'sample')}`;
  const table = tableOf(entries, [
    ['Quantity', 'l', ({ name }) => name],
    ['Mean', 'r', ({ mean }) => formatNumber(mean)],
    ['SD', 'r', ({ sd }) => (sd === null ? '' : formatNumber(sd, 3))],
    [`${intervalHead(record)} of the mean`, 'l', rangeText],
    ['Unit', 'l', ({ name }) => record.units[name] ?? ''],
    ['Undetermined', 'r', ({ undetermined }) => (undetermined > 0 ? `${undetermined} of ${record.n}` : '')],
    ['Stands apart', 'l', ({ apart }) => apart?.slice(folderOf(record).length) ?? ''],
  ]);
  const means = [{ text: membersText(record) }, ...(entries.length > 0 ? [table] : [])];
  if (!isCompared(record)) return [{ heading }, ...means];
  return [{ heading }, { text: record.recommendation }, ...means, rankingTable(record), { text: RANKING_KEY }];
}

function meanText(value: GroupValue | undefined): string {
  if (!value || value.mean === null) return '-';
  const spread = value.sd === null ? '' : ` ± ${formatNumber(value.sd, 2)}`;
  return `${formatNumber(value.mean)}${spread}${value.undetermined > 0 ? ` (n = ${value.n})` : ''}`;
}

function sideBySide(records: readonly GroupRecord[]): Block[] {
  const names = [...new Set(records.flatMap(({ values }) => Object.keys(values)))];
  const units: Record<string, string> = Object.assign({}, ...records.map((record) => record.units));
  const blocks: Block[] = [{ heading: `Groups side by side: ${subjectText(records[0])}, mean ± SD` }];
  for (let first = 0; first < records.length; first += GROUPS_ACROSS) {
    const shown = records.slice(first, first + GROUPS_ACROSS);
    const head = ['Quantity', ...shown.map(({ group, n }) => `${group} (n = ${n})`), 'Unit'];
    const rows = names.map((name) => [name, ...shown.map(({ values }) => meanText(values[name])), units[name] ?? '']);
    blocks.push({ table: { head, rows, align: `l${'r'.repeat(shown.length)}l` } });
  }
  return names.length > 0 ? blocks : [];
}

function welchBlocks(records: readonly GroupRecord[]): Block[] {
  if (records.length > MOST_COMPARED) return [{ text: 'For Welch’s test of each pair, add --json or --csv.' }];
  const tests = records.flatMap((record, r) =>
    record.comparisons
      .filter(({ group }) => records.slice(0, r).some((earlier) => earlier.group === group))
      .flatMap(({ group, values }) =>
        Object.entries(values).map(([name, test]) => ({ pair: `${record.group} − ${group}`, name, ...test })),
      ),
  );
  if (tests.length === 0) return [];
  return [
    { heading: 'Welch’s test' },
    tableOf(tests, [
      ['Groups', 'l', ({ pair }) => pair],
      ['Quantity', 'l', ({ name }) => name],
      ['Difference', 'r', ({ difference }) => formatNumber(difference)],
      [intervalHead(records[0]), 'l', rangeText],
      ['t', 'r', ({ t }) => formatNumber(t, 3)],
      ['df', 'r', ({ freedom }) => formatNumber(freedom, 3)],
      ['p', 'r', ({ p }) => formatNumber(p, 2)],
    ]),
    { text: 'Each p is two-sided, and is not corrected for the number of tests.' },
  ];
}

/** Groups that were each given their own model cannot be set side by side. */
function unlikeModelBlocks(records: readonly AnyGroup[]): Block[] {
  const ofOneKind = partition(records.filter(isCompared), ({ kind }) => String(kind));
  if (ofOneKind.every((groups) => partition(groups, subjectKey).length === 1)) return [];
  return [
    { heading: 'The groups have different models' },
    {
      text: 'To compare all of them, choose one model with a plain --group, and name it in rheo fit -m MODEL --group PATTERN.',
    },
  ];
}

export function groupBlocks(records: readonly AnyGroup[]): Block[] {
  const blocks = partition(records, subjectKey).flatMap((peers) => [
    ...peers.flatMap(ownBlocks),
    ...(peers.length > 1 ? [...sideBySide(peers), ...welchBlocks(peers)] : []),
  ]);
  return [...blocks, ...unlikeModelBlocks(records)];
}

export function groupRow(record: AnyGroup): Row {
  const { group, subject, kind, n, level, members, warnings, comparisons } = record;
  // Each row lists its own group too, so that all rows have their columns in one order.
  const tests = new Map(comparisons.map((other) => [other.group, other.values]));
  const peers = [group, ...tests.keys()].sort();
  const values = Object.entries(record.values).flatMap(([name, value]) => [
    [`${name} (${record.units[name] || '-'})`, value.mean],
    ...(['sd', 'low', 'high', 'n', 'apart'] as const).map((field) => [`${name} ${field}`, value[field]]),
    ...peers.map((peer) => [`${name} p against ${peer}`, tests.get(peer)?.[name]?.p]),
  ]);
  return {
    group,
    subject,
    kind,
    n,
    level,
    ...(isCompared(record) && { recommended: record.recommended, none_fits: record.none_fits && 'yes' }),
    members: members.join('; '),
    warnings: codesOf(warnings).join(' '),
    ...Object.fromEntries(values),
  };
}

import type { FitRecord } from '../analysis/record/fields.js';
import { type Adaptation, type Chain, type Draws, SAMPLER_COLUMNS } from '../analysis/uncertainty/posterior/draws.js';
import { targetsOf } from '../analysis/uncertainty/reported-values.js';
import { VERSION } from '../base/version.js';
import { MAX_TREE_DEPTH } from '../math/sampling/nuts.js';

/** A posterior's draws in the layout of CmdStan's CSV files. */

interface Column {
  name: string;
  of(chain: Chain, draw: number): number;
}

function numberText(value: number): string {
  if (Number.isNaN(value)) return 'nan';
  return String(value).replace('Infinity', 'inf');
}

function estimateColumns({ posterior, status, derived }: FitRecord, { solution }: Draws): Column[] {
  return targetsOf(solution.problem, solution.values)
    .filter(({ name }) => typeof posterior?.median[name] === 'number')
    .filter(({ name }) => (status[name] ?? derived[name]?.status) !== 'fixed')
    .map(({ name, of }) => ({
      // Readers take a name that ends in two underscores for a figure of the sampler's.
      name: name.endsWith('__') ? `${name}value` : name,
      of: (chain, draw) => of(chain.values[draw]),
    }));
}

function noiseColumns({ chains }: Draws, taken: readonly Column[]): Column[] {
  let prefix = 'noise_';
  while (taken.some(({ name }) => name.startsWith(prefix))) prefix = `rheo_${prefix}`;
  const scatter: Column = { name: `${prefix}sigma`, of: (chain, draw) => chain.scatter[draw] };
  if (!chains.some(({ drift }) => drift.some(Boolean))) return [scatter];
  return [
    scatter,
    { name: `${prefix}white`, of: (chain, draw) => chain.drift[draw]?.white ?? 1 },
    { name: `${prefix}length`, of: (chain, draw) => chain.drift[draw]?.length ?? 0 },
  ];
}

/**
 * Readers look for these very words, between the header and the first draw. All chains share the step and the metric,
 * which is on the sampler's own axes, such as logarithms, and not on the columns.
 */
function adaptationBlock({ stepSize, inverseMetric }: Adaptation): string[] {
  return [
    'Adaptation terminated',
    `Step size = ${stepSize}`,
    'Elements of inverse mass matrix:',
    ...inverseMetric.map((row) => row.map(numberText).join(', ')),
  ];
}

/** cmdstanpy 1.3 finds the end of the draws by this block. No time is recorded, so that a run repeats byte for byte. */
const TIMING_BLOCK = [
  '',
  ' Elapsed Time: 0 seconds (Warm-up)',
  '               0 seconds (Sampling)',
  '               0 seconds (Total)',
  '',
];

const commented = (lines: readonly string[]): string[] => lines.map((line) => `# ${line}`);

/** The chains with these numbers, from 1, one after another. */
export function drawsCsv(record: FitRecord, draws: Draws, numbers: readonly number[]): string {
  const chains = numbers.map((number) => draws.chains[number - 1]);
  const estimates = estimateColumns(record, draws);
  const chainColumn: Column = { name: 'chain__', of: (chain) => draws.chains.indexOf(chain) + 1 };
  const columns: Column[] = [
    ...SAMPLER_COLUMNS.map((name): Column => ({ name, of: (chain, draw) => chain.sampler[name][draw] })),
    // ArviZ calls this column `chain`, which clashes with its own axis. A file of one chain has its number as `id`.
    ...(chains.length > 1 ? [chainColumn] : []),
    ...estimates,
    ...noiseColumns(draws, estimates),
  ];
  const omitted = Object.entries(record.posterior?.median ?? {}).flatMap(([name, value]) =>
    value === null ? name : [],
  );
  const settings = [
    `rheo_version = ${VERSION}`,
    `model = ${record.model_type.replace(/\W+/g, '_')}`,
    'method = sample',
    `num_samples = ${chains.length * chains[0].values.length}`,
    `num_warmup = ${draws.adaptation.length}`,
    'save_warmup = 0',
    'thin = 1',
    'algorithm = hmc',
    'engine = nuts',
    `max_depth = ${MAX_TREE_DEPTH}`,
    'metric = dense_e',
    `id = ${numbers[0]}`,
    `seed = ${draws.solution.problem.seed}`,
    ...(omitted.length > 0 ? [`not_determined = ${omitted.join(';')}`] : []),
  ];
  const rows = chains.flatMap((chain) =>
    chain.values.map((_, draw) => columns.map(({ of }) => numberText(of(chain, draw))).join(',')),
  );
  const head = columns.map(({ name }) => name).join(',');
  const adaptation = commented(adaptationBlock(draws.adaptation));
  return `${[...commented(settings), head, ...adaptation, ...rows, ...commented(TIMING_BLOCK)].join('\n')}\n`;
}

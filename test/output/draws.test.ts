// The draws of a posterior, as files and as figures.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkDrawsFlag, drawsFiles } from '../../src/cli/batch/draws-file.js';
import { protectInputs } from '../../src/cli/batch/inputs.js';
import { createDataset, fit } from '../../src/index.js';
import { seededRandom } from '../../src/math/random.js';
import { MAX_TREE_DEPTH, transition } from '../../src/math/sampling/nuts.js';
import { POSTERIOR_VIEWS } from '../../src/output/plots/figures/posterior-figures.js';
import { renderSvg } from '../../src/output/plots/render/svg.js';
import { posteriorBlocks } from '../../src/output/tables/posterior-blocks.js';
import { exactPosterior } from '../analysis/uncertainty/exact-draws.js';
import { folderWith } from '../support.js';

const tableIn = ({ content }) =>
  content
    .trimEnd()
    .split('\n')
    .filter((line) => !line.startsWith('#'))
    .map((line) => line.split(','));

test('one file holds every chain, and {chain} gives each its own', () => {
  const { record, draws } = exactPosterior({ length: 10 });
  const [head, ...rows] = tableIn(drawsFiles(record, 'd.csv')[0]);
  expect(head.join()).toBe(
    'lp__,accept_stat__,stepsize__,treedepth__,n_leapfrog__,divergent__,energy__,chain__,a,b,noise_sigma',
  );
  const last = draws.chains[3];
  expect(rows).toHaveLength(40);
  expect(rows[39].slice(7).map(Number)).toEqual([4, ...last.values[9], last.scatter[9]]);
  const files = drawsFiles(record, 'd_{chain}.csv');
  expect(files.map(({ path }) => path)).toEqual(['d_1.csv', 'd_2.csv', 'd_3.csv', 'd_4.csv']);
  expect(files.flatMap((file) => tableIn(file).slice(1))).toEqual(rows.map((row) => row.toSpliced(7, 1)));
  expect(tableIn(files[2])[0]).toEqual(head.filter((name) => name !== 'chain__'));
  expect(files[2].content).toContain('# id = 3\n');
});

test('a file has the settings and the blocks that cmdstanpy reads, with the metric that the sampler found', () => {
  const { x, y } = exactPosterior({ length: 1 });
  const data = createDataset({ kind: 'xy', columns: { x, y } });
  const record = fit(data, { model: { name: 'line', formula: 'a + b*x' }, noise: 'independent', ci: 'bayes' });
  const [file] = drawsFiles(record, 'd_{chain}.csv');
  const [settings, rest] = file.content.split(/^lp__.*\n/m);
  const rows = tableIn(file).slice(1);
  for (const line of [`num_samples = ${rows.length}`, 'num_warmup = 190', 'max_depth = 8', 'metric = dense_e'])
    expect(settings).toContain(`# ${line}\n`);
  const lines = rest.split('\n');
  expect(lines.slice(0, 3)).toEqual([
    '# Adaptation terminated',
    `# Step size = ${rows[0][2]}`,
    '# Elements of inverse mass matrix:',
  ]);
  const [[aa, ab], [ba, bb]] = lines.slice(3, 5).map((line) => line.slice(2).split(', ').map(Number));
  expect(ab).toBe(ba);
  // A line's intercept and slope correlate by −mean(x)/rms(x).
  expect(ab / Math.sqrt(aa * bb)).toBeCloseTo(-9.5 / Math.sqrt(123.5), 1);
  expect(lines.slice(5 + rows.length).join('\n')).toMatch(/^# \n# {2}Elapsed Time: 0 seconds \(Warm-up\)\n/);
});

test('max_depth is where the sampler stops a path that never turns', () => {
  const at = (position) => ({ position, logDensity: 0, gradient: [0] });
  const { depth } = transition({ at, stepSize: 1 }, at([0]), seededRandom(1));
  expect(depth).toBe(MAX_TREE_DEPTH);
});

test('a value that is not determined has no number, no column and no cell', () => {
  const { record } = exactPosterior({ length: 10 });
  expect(POSTERIOR_VIEWS.corner(record, 'data').cells).toHaveLength(3);
  record.posterior.median.a = null;
  expect(posteriorBlocks(record)[0].table.rows[0]).toEqual(['a', 'not determined']);
  expect(tableIn(drawsFiles(record, 'd.csv')[0])[0]).not.toContain('a');
  const corner = POSTERIOR_VIEWS.corner(record, 'data');
  expect(corner.cells).toHaveLength(1);
  expect(renderSvg([corner])).toContain('a not determined');
});

test('traces have a panel for each parameter, and a line for each chain', () => {
  const { record, draws } = exactPosterior({ length: 10 });
  const { panels } = POSTERIOR_VIEWS.traces(record, 'data');
  expect(panels[1].series.map(({ y }) => y)).toEqual(draws.chains.map(({ values }) => values.map(([, b]) => b)));
});

test('--draws is refused where it has no single posterior to write, or would overwrite an input', () => {
  const flags = { draws: 'd.csv', ci: 'bayes' };
  expect(() => checkDrawsFlag({ draws: 'd.csv' }, 1)).toThrow(/Add --ci bayes/);
  expect(() => checkDrawsFlag(flags, 2)).toThrow(/2 inputs/);
  expect(() => checkDrawsFlag({ ...flags, resume: true }, 1)).toThrow(/--resume/);
  const folder = folderWith({ 'd_2.csv': 'x,y' });
  for (const name of ['d_2.csv', 'd_{chain}.csv'])
    expect(() => protectInputs([join(folder, 'd_2.csv')], { draws: join(folder, name) })).toThrow(/never overwritten/);
});

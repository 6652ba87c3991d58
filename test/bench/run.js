// usage: npm run bench -- [FOLDER] [--only=speed|start|threads|limits|waits|findings|posterior|histories|spectra|nonlinear] [--quick]
// FOLDER may hold real curves under the names in data.js. --quick leaves out the baseline's slowest job.
// --release=FOLDER names a built copy of another version, whose start is then timed too.
// Nonlinear fits need --transients=FOLDER, with a folder for each set, and --fits=FILE, which lists the fits.
import { readFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { range } from '../../fixtures/materials.js';
import { curveFiles, isotherms, longSweep, stepExport, sweepFolder, written } from './data.js';
import { histories } from './histories.js';
import { here, inTurn, median, profile, rheo, row, seconds, timed } from './measure.js';
import { nonlinear } from './nonlinear.js';
import { spectra } from './spectra.js';
import { waits } from './waits.js';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: 'string' },
    release: { type: 'string' },
    quick: { type: 'boolean' },
    transients: { type: 'string' },
    fits: { type: 'string' },
  },
});
const curves = curveFiles(positionals[0]);
const catalogue = JSON.parse(readFileSync(here('models.json'), 'utf8'));
const baseline = (...args) => ['python3', here('scipy_baseline.py'), ...args];
const HIDDEN = ['kelvin_voigt', 'jeffreys', 'fractional_kelvin_voigt_liquid', 'fractional_jeffreys'];
const modelsFor = (kind) =>
  Object.keys(kind === 'flow' ? catalogue.flow : catalogue.networks).filter(
    (name) => kind !== 'relaxation' || !HIDDEN.includes(name),
  );

/** Times both sides in turn, and fails the run if any fit of ours is worse. */
async function race(job, ours, theirs, runs) {
  const rounds = [];
  for (let run = 0; run < runs; run++) rounds.push([await timed([ours]), await timed(theirs)]);
  const found = new Map(
    rounds[0][0].lines().map((fit) => [`${fit.metadata.data_source} ${fit.model_type}`, fit.metrics.rss]),
  );
  const worse = rounds[0][1].lines().filter(({ file, model, rss }) => !(found.get(`${file} ${model}`) <= 1.001 * rss));
  for (const { file, model, rss } of worse)
    console.error(`worse: ${file} ${model}: ${found.get(`${file} ${model}`)} against ${rss}`);
  if (worse.length > 0) process.exitCode = 1;
  const [own, other] = [0, 1].map((side) => median(rounds.map((round) => round[side].seconds)));
  row(job, seconds(own), seconds(other), `${(other / own).toFixed(1)}×`, `${worse.length} of ${found.size}`);
  return other / own;
}

function raceCompare(name, runs) {
  const { kind, path, label } = curves[name];
  return race(
    `compare, ${label}`,
    rheo('compare', path, '--models', modelsFor(kind).join(), '--json'),
    [baseline(kind, 'all', path)],
    runs,
  );
}

async function speed() {
  row('Job', 'rheo', 'SciPy', 'Ratio', 'Worse fits');
  row('---', '---:', '---:', '---:', '---:');
  const { path, label } = curves['metal-network'];
  await race(
    `fit, ${label}`,
    rheo('fit', path, '-m', 'fractional_maxwell', '--json'),
    [baseline('oscillation', 'fractional_maxwell', path)],
    9,
  );
  let product = 1;
  for (const name of ['chia-pudding', 'polyisoprene-95k', 'fish-muscle', 'abscess', 'emulsion-80'])
    product *= await raceCompare(name, 3);
  row('geometric mean of those five', '', '', `${(product ** 0.2).toFixed(1)}×`, '');
  const sweeps = sweepFolder(1000);
  const cores = availableParallelism();
  const shares = range(cores, (core) =>
    baseline('oscillation', 'fractional_maxwell', ...sweeps.files.filter((_, i) => i % cores === core)),
  );
  await race(
    '1,000 sweeps',
    rheo('fit', sweeps.folder, '-m', 'fractional_maxwell', '--json'),
    shares,
    flags.quick ? 1 : 3,
  );
  if (!flags.quick) await raceCompare('polystyrene-190c-creep', 1);
}

const FFT = `import { createDataset, pipeline } from ${JSON.stringify(new URL('../../dist/index.js', import.meta.url).href)};
const time = Float64Array.from({ length: 1000003 }, (_, i) => i / 1000);
pipeline(['fft_analysis']).apply(createDataset({ kind: 'waveform', columns: { time, stress: time.map(Math.sin) } }));`;

async function limits() {
  const [metal, melt, creep] = ['metal-network', 'polyisoprene-95k', 'polystyrene-190c-creep'].map(
    (name) => curves[name],
  );
  const fit = (path, ...more) => rheo('fit', path, '-m', 'fractional_maxwell', '--json', ...more);
  const [tenth, million] = [1e5, 1e6].map(longSweep);
  const jobs = [
    ['`node -e 0`', [process.execPath, '-e', '0'], 9],
    [`one fit, ${metal.label}`, fit(metal.path), 9],
    ['the same with 1,000 bootstrap refits', fit(metal.path, '--ci', 'bootstrap')],
    [`14 Prony modes, ${melt.label}`, rheo('fit', melt.path, '-m', 'prony', '--modes', '14')],
    ['the same with `--modes auto`', rheo('fit', melt.path, '-m', 'prony')],
    [`default compare, ${creep.label}`, rheo('compare', creep.path)],
    ['1,000 files', fit(sweepFolder(1000).folder)],
    ['10,000 files', fit(sweepFolder(10_000).folder), 1],
    ['reading 100,000 rows', rheo('inspect', tenth)],
    ['reading 1,000,000 rows', rheo('inspect', million)],
    ['fitting 100,000 rows', fit(tenth)],
    ['fitting 1,000,000 rows', fit(million), 1],
    ['refusing 6,000,000 rows', rheo('inspect', written('over.csv', `x,y\n${'1.5,2.5\n'.repeat(6e6)}`)), 3, 2],
    ['FFT of 1,000,003 points', [process.execPath, written('fft.mjs', FFT)]],
    ['master curve of 21 temperatures', rheo('transform', isotherms(21), '-t', 'mastercurve')],
  ];
  row('Job', 'Time', 'Peak memory');
  row('---', '---:', '---:');
  for (const [job, ...run] of jobs) {
    const result = await profile(...run);
    row(job, seconds(result.seconds), `${result.megabytes.toFixed(0)} MB`);
  }
}

async function start() {
  const { path, label } = curves['metal-network'];
  const args = ['fit', path, '-m', 'fractional_maxwell', '--json'];
  const jobs = [
    ['`node -e 0`', [process.execPath, '-e', '0']],
    [`one fit, ${label}`, rheo(...args)],
  ];
  if (flags.release)
    jobs.push(['the same by --release', [process.execPath, join(flags.release, 'bin/rheo.js'), ...args]]);
  const times = await inTurn(
    jobs.map(([, command]) => command),
    flags.quick ? 9 : 61,
  );
  row('Job', 'Time', 'Against Node');
  row('---', '---:', '---:');
  for (const [i, [job]] of jobs.entries())
    row(job, `${(1000 * times[i]).toFixed(0)} ms`, `${(times[i] / times[0]).toFixed(2)}×`);
}

async function threads() {
  const { folder } = sweepFolder(10_000);
  const on = (jobs) => profile(rheo('fit', folder, '-m', 'fractional_maxwell', '--json', '--jobs', jobs), 1);
  const rounds = [];
  for (let run = 0; run < (flags.quick ? 1 : 5); run++) rounds.push([await on('1'), await on('2')]);
  row('10,000 sweeps', 'One thread', 'Two threads', 'Ratio');
  row('---', '---:', '---:', '---:');
  for (const [name, field] of Object.entries({ Time: 'seconds', 'CPU time': 'cpuSeconds' })) {
    const [one, two] = [0, 1].map((side) => median(rounds.map((round) => round[side][field])));
    row(name, seconds(one), seconds(two), `${(one / two).toFixed(2)}×`);
  }
}

/** The share of the reading's time that findings may add. */
const MOST_ADDED = 0.5;

async function findings() {
  const path = stepExport();
  const jobs = [rheo('inspect', path, '--csv'), rheo('analyze', path, '--no-fit', '--csv')];
  const [reading, analysing] = await inTurn(jobs, 9);
  const added = analysing / reading - 1;
  row('Job', 'Reading', 'Analysing', 'Added');
  row('---', '---:', '---:', '---:');
  const job = 'analysing a 22-step export, fits aside, against reading it';
  row(job, seconds(reading), seconds(analysing), `${(100 * added).toFixed(0)}%`);
  if (added >= MOST_ADDED) process.exitCode = 1;
}

/** How many plain fits a posterior with this effective sample size may cost. */
const MOST_FITS = 5;
const BENCH_ESS = 1000;

async function posterior() {
  const { path, label } = curves['metal-network'];
  const plain = rheo('fit', path, '-m', 'fractional_maxwell', '--json');
  const sampled = [...plain, '--ci', 'bayes', '--samples', String(BENCH_ESS)];
  const rounds = [];
  for (let run = 0; run < 9; run++) rounds.push([await timed([plain]), await timed([sampled])]);
  const [fitting, sampling] = [0, 1].map((side) => median(rounds.map((round) => round[side].seconds)));
  const { ess } = rounds[0][1].lines()[0].posterior;
  row('Job', 'Fit', 'Posterior', 'Ratio', 'ESS');
  row('---', '---:', '---:', '---:', '---:');
  row(`4 parameters, ${label}`, seconds(fitting), seconds(sampling), `${(sampling / fitting).toFixed(1)}×`, ess);
  if (sampling >= MOST_FITS * fitting || ess < BENCH_ESS) process.exitCode = 1;
}

console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.version}`);
for (const part of [speed, start, threads, limits, waits, findings, posterior, histories, spectra, nonlinear].filter(
  ({ name }) => (flags.only ?? name) === name,
)) {
  console.log();
  await part(curves, flags);
}

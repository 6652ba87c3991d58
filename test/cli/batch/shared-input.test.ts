import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { logSpaced, noise, range } from '../../../fixtures/materials.js';
import { BIN, ENV, expectNear, fixturePath, folderWith, jsonIn, rheo } from '../../support.js';

/** Curve i has a yield stress of 10 + i. The fourth has too few rows for any model. */
function flowCurves(count) {
  const random = noise(1);
  const curve = (i) =>
    logSpaced(0.1, 100, i === 3 ? 2 : 12).map((rate) => `s${i},${rate},${random.scatter(10 + i + 2 * rate, 0.002)}\n`);
  return `Sample,Shear rate (1/s),Shear stress (Pa)\n${range(count, curve).flat().join('')}`;
}
const SPLIT = ['many.csv', '--split-by', 'Sample'];
const FIT = ['fit', ...SPLIT, '-m', 'herschel_bulkley'];

/**
 * Small pieces would be done before a helper starts. So after each invitation the main thread is held until a helper
 * has taken a piece. `inHelper` runs in each helper, and every thread that starts leaves a line in `started`.
 */
const preload = (inHelper = '') => `
const { isMainThread, Worker, MessagePort, parentPort } = require('node:worker_threads');
const fs = require('node:fs');
const post = Worker.prototype.postMessage;
Worker.prototype.postMessage = function (task, ports) {
  const taken = task.invitation?.board.taken;
  const before = taken?.join();
  post.call(this, task, ports);
  if (!taken) return;
  fs.appendFileSync('started', task.invitation.recipe.work + '\\n');
  const pause = new Int32Array(new SharedArrayBuffer(4));
  while (!process.env.NO_WAIT && taken.includes(0) && taken.join() === before) Atomics.wait(pause, 0, 0, 5);
};
if (!isMainThread) { ${inHelper} }`;

const folder = (inHelper?, more = {}) =>
  folderWith({ 'many.csv': flowCurves(8), 'preload.cjs': preload(inHelper), started: '', ...more });
const PRELOADED = { ...ENV, NODE_OPTIONS: '-r ./preload.cjs' };
const invitations = (cwd) => readFileSync(join(cwd, 'started'), 'utf8').split('\n').filter(Boolean);

/** All that a run leaves behind. */
function traces(cwd, args, jobs, options = {}) {
  const { status, stdout, stderr } = rheo([...args, '-j', jobs], { cwd, env: PRELOADED, ...options });
  const out = join(cwd, 'out');
  const names = args.includes('--out-dir') ? readdirSync(out).sort() : [];
  const files = names.map((name) => [name, readFileSync(join(out, name), 'utf8')]);
  rmSync(out, { recursive: true, force: true });
  return { status, stdout, stderr, files };
}

test.each([
  ['fit', [...FIT, '--out-dir', 'out', '--plot', 'svg', '--min-r2', '0.9999995']],
  ['fit', ['fit', ...SPLIT, '--formula', 'a+b*x', '--json']],
  ['compare', ['compare', ...SPLIT, '--models', 'bingham,casson']],
  ['cv', ['cv', ...SPLIT, '--models', 'bingham,casson', '--folds', '2', '--csv']],
  ['analyze', ['analyze', fixturePath('instruments/trios.txt'), '--json']],
  ['models', ['compare', fixturePath('gel.csv'), '--json']],
  ['folds', ['cv', fixturePath('paste.csv'), '--models', 'bingham,casson', '--json']],
])('shared pieces of %s give the same bytes as one thread (%#)', (work, args) => {
  const cwd = folder();
  const alone = traces(cwd, args, '1');
  expect(invitations(cwd)).toEqual([]);
  expect(alone.stdout).not.toBe('');
  expect(traces(cwd, args, '2')).toEqual(alone);
  expect(new Set(invitations(cwd))).toEqual(new Set([work]));
});

const expectYields = (stdout) =>
  expectNear(
    jsonIn(stdout).map(({ error, parameters }) => error?.code ?? parameters.sigma_y),
    [10, 11, 12, 'too_few_points', 14, 15, 16, 17],
    0.01,
  );

test('the datasets of standard input are shared, and keep their order', () => {
  const cwd = folder();
  expectYields(traces(cwd, [...FIT.with(1, '-'), '--json'], '3', { input: flowCurves(8) }).stdout);
  expect(invitations(cwd)).not.toEqual([]);
});

const onAnswer = (misdeed) => `const send = MessagePort.prototype.postMessage;
  MessagePort.prototype.postMessage = function (mail) { if (mail?.packed) { ${misdeed} } send.call(this, mail); };`;

test.each([
  ['cannot start', 'throw new Error("no")', { NO_WAIT: '1' }],
  ['cannot send its answer', onAnswer('throw new Error("no")'), {}],
  ['dies within a piece', onAnswer('process.exit(0)'), {}],
])('a helper that %s loses no dataset', (_, misdeed, env) => {
  expectYields(traces(folder(misdeed), [...FIT, '--json'], '2', { env: { ...PRELOADED, ...env } }).stdout);
});

test('--resume shares only the datasets that it cannot keep', () => {
  const cwd = folder();
  const args = [...FIT, '--out-dir', 'out', '--resume', '--json'];
  const first = rheo([...args, '-j', '1'], { cwd });
  const results = readdirSync(join(cwd, 'out')).filter((name) => name.endsWith('.json'));
  for (const name of results.slice(0, 3)) rmSync(join(cwd, 'out', name));
  const again = traces(cwd, args, '2');
  expect(again.stdout).toBe(first.stdout);
  expect(again.stderr).toContain('4 kept from before');
});

test.each([
  ['a lone fit', ['fit', fixturePath('gel.csv'), '-m', 'maxwell']],
  ['a batch', ['compare', 'many.csv', 'more.csv', '--split-by', 'Sample', '--models', 'bingham,casson']],
  ['a plugin', [...FIT, '--plugin', 'plugin.mjs']],
])('%s invites no helper', (_, args) => {
  const cwd = folder('', { 'more.csv': flowCurves(3), 'plugin.mjs': 'export default () => {};' });
  expect(traces(cwd, args, '2').stdout).not.toBe('');
  expect(invitations(cwd)).toEqual([]);
});

test.skipIf(process.platform === 'win32')('Ctrl-C ends a run that waits for a helper', async () => {
  const cwd = folder(onAnswer('fs.writeSync(1, "stuck"); for (;;);'));
  const child = spawn(process.execPath, [BIN, ...FIT, '-j', '2'], { cwd, env: PRELOADED });
  await once(child.stdout, 'data');
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([null, 'SIGINT']);
});

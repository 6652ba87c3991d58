import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { logSpaced, maxwellModuli, noise } from '../fixtures/materials.js';
import { createDataset, readDatasets } from '../src/index.js';

export const BIN = resolve('bin/rheo.js');
export const fixturePath = (name) => resolve('fixtures', name);
export const fixture = (name, options?) => readDatasets(fixturePath(name), options)[0];
export const reference = (name) => JSON.parse(readFileSync(`test/reference/${name}.json`, 'utf8'));
export const codes = ({ warnings }) => warnings.map(({ code }) => code);
export const jsonIn = (text) =>
  text
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));

/** Numbers must agree within a share of the wanted value. Of an object, only the wanted keys count. */
export function expectNear(got, want, share, where = 'value') {
  if (typeof want === 'number') {
    expect(typeof got, where).toBe('number');
    expect(Math.abs(got - want), `${where} is ${got}, not ${want}`).toBeLessThanOrEqual(share * (Math.abs(want) || 1));
  } else if (typeof want === 'object') {
    if ('length' in want) expect(got.length, where).toBe(want.length);
    for (const key of Object.keys(want)) expectNear(got[key], want[key], share, `${where}.${key}`);
  } else expect(got, where).toBe(want);
}

/** A dataset from a closed form, with seeded log-normal noise. */
export function synthetic(kind, x, values, share = 0, seed = 1) {
  const names = {
    oscillation: ['omega', 'storage', 'loss'],
    relaxation: ['time', 'modulus'],
    creep: ['time', 'compliance'],
    flow: ['shear_rate', 'stress'],
    xy: ['x', 'y'],
  }[kind];
  const random = noise(seed);
  const rows = x.map((at) => [at, ...[values(at)].flat().map((value) => random.scatter(value, share))]);
  return createDataset({
    kind,
    columns: Object.fromEntries(names.map((name, j) => [name, rows.map((row) => row[j])])),
  });
}

export function maxwellSweep(modes, { spring = 0, share = 0, low = 0.01, high = 100, points = 25, seed = 1 } = {}) {
  return synthetic(
    'oscillation',
    logSpaced(low, high, points),
    (omega) => maxwellModuli(modes, omega, spring),
    share,
    seed,
  );
}

/** A folder with these files, which is removed after the test. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'rheo-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content as string);
  }
  return folder;
}

export const ENV = { ...process.env, SOURCE_DATE_EPOCH: '1800000000' };

/** Runs the built command. */
export function rheo(args, options = {}) {
  const done = spawnSync(process.execPath, [BIN, ...args], {
    encoding: 'utf8',
    input: '',
    env: ENV,
    maxBuffer: 1e8,
    ...options,
  });
  expect(done.stderr).not.toMatch(/^\s+at .*:\d+|unexpected fault/m);
  return done;
}

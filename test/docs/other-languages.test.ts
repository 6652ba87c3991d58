// The recipes for Python and R. rheo needs neither, so each test is skipped where its language is missing.
import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { fit } from '../../src/index.js';
import { expectNear, fixture } from '../support.js';
import { RECIPES, runExamples } from './examples.js';

const works = (command, ...args) => spawnSync(command, args).status === 0;

/** The recipe must print six samples, and for the first the library's yield stress and the ends of its interval. */
function expectYieldStresses(language) {
  const { stdout } = runExamples(RECIPES, language);
  const rows = [...stdout.matchAll(/replicates\/\w+\.csv +(.+)/g)].map(([, cells]) => cells.split(/ +/).map(Number));
  const { parameters, uncertainty } = fit(fixture('replicates/gel_1.csv'), { model: 'herschel_bulkley' });
  expect(rows).toHaveLength(6);
  expectNear(rows[0], [parameters.sigma_y, uncertainty.sigma_y.low, uncertainty.sigma_y.high], 1e-6);
}

test.skipIf(!works('python3', '--version'))('the Python recipe prints the yield stresses (needs python3)', () => {
  expectYieldStresses('python');
});

test.skipIf(!works('Rscript', '-e', 'library(jsonlite)'))('the R recipe does too (needs Rscript and jsonlite)', () => {
  expectYieldStresses('r');
});

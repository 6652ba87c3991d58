import { expect, test } from 'vitest';
import { fixturePath, rheo } from '../../support.js';

test.each([
  [['analyze', fixturePath('paste.csv'), '--no-fit'], /findings of rheo analyze.*-o TABLE\.csv/],
  [['fit', fixturePath('replicates'), '-m', 'bingham', '--group'], /means of a group.*without --group/],
  [['inspect', fixturePath('paste.csv')], /data or a predicted curve.*rheo transform/],
])('export says what the record of %j is, and what to do', (args, advice) => {
  const { status, stderr } = rheo(['export', '--to', 'xlsx'], { input: rheo([...args, '--json']).stdout });
  expect(status).toBe(2);
  expect(stderr).toMatch(advice);
});

import { expect, test } from 'vitest';
import { rheo } from '../../support.js';

test('a flow fit says when one far row sets its low end, and how to check that', () => {
  const rows = [0.1, 6, 12, 18, 24, 30, 36].map((rate) => [rate, 2 * Math.sqrt(rate)]);
  const input = `Shear rate (1/s),Stress (Pa)\n${rows.join('\n')}\n`;
  const fit = (...flags) => rheo(['fit', '-', '-m', 'power_law', '--strict', ...flags], { input });
  expect(fit()).toMatchObject({ status: 0, stderr: expect.stringMatching(/^note: .*at 0\.1 1\/s.*--range 3:/) });
  expect(fit('--range', '3:').stderr).toBe('');
});

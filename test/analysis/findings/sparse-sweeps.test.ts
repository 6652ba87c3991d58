import { expect, test } from 'vitest';
import { analyze, parseDatasets } from '../../../src/index.js';
import { codes } from '../../support.js';

const moduli = (strain) => [100 / (1 + (strain / 0.01) ** 2), 50 / (1 + strain / 0.01) ** 0.5];
function findingsOf(heading, strains) {
  const rows = strains.map((strain) => [strain, ...moduli(strain)]);
  return analyze(parseDatasets(`${heading},G' (Pa),G'' (Pa)\n${rows.join('\n')}\n`))[0];
}
const LOG_STEPS = Array.from({ length: 17 }, (_, i) => 10 ** (i / 4 - 4));

test('a flow point between rows that are decades apart is warned of', () => {
  const even = [1e-4, ...Array.from({ length: 20 }, (_, i) => 0.05 * (i + 1))];
  expect(findingsOf('Strain (-)', even).warnings).toContainEqual({
    code: 'untrusted_finding',
    message: expect.stringContaining('strain_flow is interpolated between strain = 1e-4 and 0.05'),
  });
  expect(codes(findingsOf('Strain (-)', LOG_STEPS))).toEqual([]);
});

test('a sweep with an angle in place of a strain names the flag that it needs', () => {
  const { test: name, findings, reasons } = findingsOf('Oscillation displacement (rad)', LOG_STEPS);
  expect([name, findings.strain_flow]).toEqual(['amplitude_sweep', null]);
  expect(reasons.strain_flow).toContain('--geometry');
});

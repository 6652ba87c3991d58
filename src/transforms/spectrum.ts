import { formatNumber } from '../base/text.js';
import { indices, pick } from '../math/arrays.js';
import { deviationOf, fitContinuous } from './continuous.js';
import { replaced, type Transform } from './transform.js';

/** A sweep fixes the spectrum only this factor inside 1/ω at either end (Davies and Anderssen, JNNFM 73, 1997). */
const MARGIN = Math.exp(Math.PI / 2);

export const spectrum: Transform<{ lambda?: number }> = {
  name: 'spectrum',
  description: 'The continuous relaxation spectrum H(τ) ≥ 0 of a sweep or a relaxation curve.',
  source: 'Honerkamp and Weese, Rheol. Acta 32, 65 (1993)',
  kinds: ['oscillation', 'relaxation'],
  options: {
    lambda: {
      type: 'number',
      min: 1e-9,
      max: 1e9,
      description: 'the weight of the smoothness penalty; by default, the most likely',
    },
  },
  apply(dataset, { lambda }) {
    const fitted = fitContinuous(dataset, lambda);
    const { tau, logs, step, span, error } = fitted;
    const trusted = span[1] / span[0] > MARGIN ** 2 ? [span[0] * MARGIN, span[1] / MARGIN] : null;
    const rows = indices(tau.length).filter(
      (j) => tau[j] > span[0] * Math.exp(-step / 2) && tau[j] < span[1] * Math.exp(step / 2),
    );
    const H = pick(logs, rows).map((log) => Math.exp(log) / step);
    const errors = Float64Array.from(rows, (j) =>
      deviationOf(
        fitted,
        logs.map((_, other) => Number(other === j)),
      ),
    );
    const doubtful = rows.flatMap((j, i) =>
      trusted && tau[j] >= trusted[0] && tau[j] <= trusted[1] && errors[i] < 1 ? [] : [i + 1],
    );
    const range = trusted
      ? `trust it for τ from ${formatNumber(trusted[0], 3)} to ${formatNumber(trusted[1], 3)} s`
      : 'the data are too narrow to trust any part of it';
    return replaced(dataset, {
      kind: 'other',
      columns: { tau: pick(tau, rows), H, H_log_error: errors },
      metadata: {
        units: { tau: 's', H: 'Pa' },
        flagged_rows: doubtful,
        spectrum: { lambda: fitted.strength, trusted_range: trusted, error },
      },
      warnings: fitted.warnings,
      notes: [`the spectrum gives back the data within ${formatNumber(error, 2)}% on average; ${range}.`],
    });
  },
};

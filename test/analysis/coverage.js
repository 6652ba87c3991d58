// How often each kind of 95% interval holds the truth, on seeded noisy datasets of 41 points.
import { fractionalModuli, GEL, logSpaced, noise, PASTE } from '../../fixtures/materials.js';

const x = logSpaced(0.01, 100, 41);

function sweep(scatter) {
  const [storage, loss] = [0, 1].map((part) => x.map((omega) => scatter(fractionalModuli(GEL, omega)[part], 0.03)));
  return { kind: 'oscillation', columns: { omega: x, storage, loss } };
}

const flow = (scatter) => ({
  kind: 'flow',
  columns: { shear_rate: x, stress: x.map((rate) => scatter(PASTE.sigma_y + PASTE.K * rate ** PASTE.n, 0.03)) },
});

export const STUDIES = {
  fractional_maxwell: { make: sweep, truth: { ...GEL, tau: (GEL.V / GEL.G_s) ** (1 / (GEL.alpha - GEL.beta)) } },
  herschel_bulkley: { make: flow, truth: PASTE },
};

/** The percentage for each parameter and derived value. */
export function coverage({ createDataset, fit }, model, options, datasets) {
  const { make, truth } = STUDIES[model];
  const { scatter } = noise(11);
  const hits = Object.fromEntries(Object.keys(truth).map((name) => [name, 0]));
  for (let seed = 0; seed < datasets; seed++) {
    const { uncertainty, derived } = fit(createDataset(make(scatter)), { model, seed, ...options });
    for (const [name, value] of Object.entries(truth)) {
      const { low, high } = uncertainty[name] ?? derived[name];
      hits[name] += Number(low !== null && low <= value && value <= high);
    }
  }
  return Object.fromEntries(Object.entries(hits).map(([name, count]) => [name, (100 * count) / datasets]));
}

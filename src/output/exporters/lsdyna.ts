import { RheoError } from '../../base/errors.js';
import { tensileRatio } from '../../data/tensile.js';
import { densityFor, type Exporter } from './exporter.js';
import { materialOf, poissonFor } from './material.js';

/** Some manuals allow 18 rows, and older ones 6. */
const [MOST_ROWS, OLD_LIMIT] = [18, 6];

/** The most digits that fit in a field of ten characters. */
function field(value: number): string {
  for (let digits = 9; ; digits--) {
    const rounded = Number(value.toPrecision(digits));
    const text = [String(rounded), rounded.toExponential()]
      .map((form) => form.replace('e+', 'e'))
      .find((form) => form.length <= 10);
    if (text) return text.padStart(10);
  }
}

const heading = (...names: string[]): string =>
  `$${names
    .map((name) => name.padStart(10))
    .join('')
    .slice(1)}`;

export const lsdyna: Exporter = {
  name: 'lsdyna',
  description: '*MAT_GENERAL_VISCOELASTIC; needs --poisson and --density',
  card: true,
  write(fits, options, warnings) {
    const cards = fits.flatMap((fit, i) => {
      const material = materialOf('LS-DYNA', fit, options, { finite: true, most: MOST_ROWS - 1 }, warnings);
      const poisson = poissonFor('LS-DYNA', fit, options);
      const rows = [
        ...(material.equilibrium > 0 ? [[material.equilibrium, 0]] : []),
        ...material.modes.map(({ modulus, tau }) => [modulus, 1 / tau]),
      ];
      if (rows.length > MOST_ROWS)
        throw new RheoError(
          'wrong_model',
          `LS-DYNA takes ${MOST_ROWS} rows at most, and this series needs ${rows.length}. Use --modes ${MOST_ROWS - 1} or fewer.`,
        );
      const bulk = (material.instantaneous * tensileRatio(poisson)) / (3 * (1 - 2 * poisson));
      const comments = [
        ...material.comments,
        `BULK is constant, and follows from the instantaneous modulus at nu = ${poisson}.`,
        ...(rows.length > OLD_LIMIT
          ? [`There are ${rows.length} rows. Older releases take ${OLD_LIMIT} at most.`]
          : []),
      ];
      return [
        ...comments.map((line) => `$ ${line}`),
        '*MAT_GENERAL_VISCOELASTIC',
        heading('MID', 'RO', 'BULK'),
        [i + 1, densityFor('LS-DYNA', options), bulk].map(field).join(''),
        '',
        heading('GI', 'BETAI'),
        ...rows.map((row) => row.map(field).join('')),
      ];
    });
    return `${['*KEYWORD', ...cards, '*END'].join('\n')}\n`;
  },
};

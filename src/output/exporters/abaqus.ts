import { formatNumber } from '../../base/text.js';
import { tensileRatio } from '../../data/tensile.js';
import { cardNumber, densityFor, type Exporter } from './exporter.js';
import { materialOf, modeRatios, poissonFor } from './material.js';

const row = (...values: number[]): string => values.map((value) => cardNumber(value, 14)).join(', ');

export const abaqus: Exporter = {
  name: 'abaqus',
  description: '*ELASTIC and *VISCOELASTIC, with *TRS from a master curve; needs --poisson',
  card: true,
  write: (fits, options, warnings) =>
    fits
      .map((fit, i) => {
        const material = materialOf('Abaqus', fit, options, { finite: true }, warnings);
        const [poisson, wlf, ratios] = [poissonFor('Abaqus', fit, options), fit.metadata?.wlf, modeRatios(material)];
        if (wlf?.rmse !== undefined && wlf.rmse > 0.25) {
          warnings.push({
            code: 'poor_approximation',
            message: `the WLF law misses the measured shifts by ${formatNumber(wlf.rmse, 2)} decades rms. Build the master curve from fewer temperatures.`,
          });
        }
        const lines = [
          ...material.comments.map((line) => `** ${line}`),
          "** Poisson's ratio is constant, so the bulk ratios equal the shear ratios.",
          `*MATERIAL, NAME=RHEO_${i + 1}`,
          ...(options.density === undefined ? [] : ['*DENSITY', row(densityFor('Abaqus', options))]),
          '*ELASTIC, MODULI=INSTANTANEOUS',
          row(material.instantaneous * tensileRatio(poisson), poisson),
          '*VISCOELASTIC, TIME=PRONY',
          ...material.modes.map(({ tau }, m) => row(ratios[m], ratios[m], tau)),
          ...(wlf
            ? [
                `** Temperatures are in degC. The law meets the shifts within ${formatNumber(wlf.rmse, 2)} decades rms.`,
                '*TRS, DEFINITION=WLF',
                row(wlf.reference, wlf.c1, wlf.c2),
              ]
            : []),
        ];
        return `${lines.join('\n')}\n`;
      })
      .join(''),
};

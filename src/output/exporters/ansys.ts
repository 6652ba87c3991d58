import { tensileRatio } from '../../data/tensile.js';
import { indices } from '../../math/arrays.js';
import { cardNumber, densityFor, type Exporter } from './exporter.js';
import { materialOf, modeRatios, poissonFor } from './material.js';

export const ansys: Exporter = {
  name: 'ansys',
  description: 'APDL commands MP and TB,PRONY; needs --poisson',
  card: true,
  write: (fits, options, warnings) =>
    fits
      .map((fit, i) => {
        const material = materialOf('ANSYS', fit, options, { finite: true }, warnings);
        const [poisson, id, ratios] = [poissonFor('ANSYS', fit, options), i + 1, modeRatios(material)];
        const values = material.modes.flatMap(({ tau }, m) => [ratios[m], tau]).map((value) => cardNumber(value, 14));
        // TBDATA takes six values at most.
        const data = indices(Math.ceil(values.length / 6)).map(
          (line) => `TBDATA,${6 * line + 1},${values.slice(6 * line, 6 * line + 6)}`,
        );
        const lines = [
          ...material.comments.map((line) => `! ${line}`),
          "! EX is the instantaneous modulus. Poisson's ratio is constant, so bulk relaxes as shear does.",
          `MP,EX,${id},${cardNumber(material.instantaneous * tensileRatio(poisson))}`,
          `MP,PRXY,${id},${poisson}`,
          ...(options.density === undefined ? [] : [`MP,DENS,${id},${cardNumber(densityFor('ANSYS', options))}`]),
          ...['SHEAR', 'BULK'].flatMap((part) => [`TB,PRONY,${id},1,${material.modes.length},${part}`, ...data]),
        ];
        return `${lines.join('\n')}\n`;
      })
      .join(''),
};

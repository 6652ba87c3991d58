import type { SavedFit } from '../../analysis/record/fields.js';
import type { Warning } from '../../base/errors.js';
import { ABSOLUTE_ZERO } from '../../data/temperature.js';
import { tensileRatio } from '../../experiments/tensile.js';
import { indices } from '../../math/arrays.js';
import { GAS_CONSTANT } from '../../models/conditions/shift-law.js';
import { cardNumber, densityFor, type Exporter, type ExportOptions } from './exporter.js';
import { type CardSolid, compressibility, ogdenMu, polynomial, solidOf } from './hyperelastic.js';
import { materialOf, poissonFor } from './material.js';
import { modeRatios, RATIO_DIGITS } from './ratios.js';
import { type CardArrhenius, type CardTable, type CardWlf, lawOrTableOf } from './shift-law.js';

/** The most values that one TBDATA command takes. */
const PER_LINE = 6;

const comment = (line: string): string => `! ${line}`;

function tableData(values: readonly number[]): string[] {
  const texts = values.map((value) => cardNumber(value, RATIO_DIGITS));
  return indices(Math.ceil(texts.length / PER_LINE)).map((line) => {
    const start = PER_LINE * line;
    return `TBDATA,${start + 1},${texts.slice(start, start + PER_LINE).join(',')}`;
  });
}

function wlfLines(id: number, { reference, c1, c2, comments }: CardWlf): string[] {
  return [
    ...['Temperatures are in degC. Give the model one: it sets the relaxation times.', ...comments].map(comment),
    `TB,SHIFT,${id},1,3,WLF`,
    ...tableData([reference, c1, c2]),
  ];
}

/** The Tool-Narayanaswamy function without a fictive temperature is the Arrhenius law. */
function arrheniusLines(id: number, law: CardArrhenius): string[] {
  return [
    comment('Temperatures are in K, with TOFFST at 0. Give the model one: it sets the relaxation times.'),
    comment('ANSYS adds TOFFST to the reference below too. In a model in degC, with'),
    comment(`TOFFST,${-ABSOLUTE_ZERO}, change that first value to ${cardNumber(law.reference)}.`),
    ...law.comments.map(comment),
    `TB,SHIFT,${id},1,2,TN`,
    ...tableData([law.reference - ABSOLUTE_ZERO, law.activation_energy / GAS_CONSTANT]),
  ];
}

/** ANSYS's shift function multiplies the time, and not the relaxation times, so it is 1/aT. */
function tableLines(id: number, { temperatures, log_aT, comments }: CardTable): string[] {
  return [
    comment('Rows are the temperature in K, and log10 (1/aT). Give the model a temperature in K.'),
    ...comments.map(comment),
    `TB,SHIFT,${id},,,PLIN`,
    ...temperatures.map(
      (temperature, i) => `TBPT,,${cardNumber(temperature - ABSOLUTE_ZERO)},${cardNumber(-log_aT[i])}`,
    ),
  ];
}

const LAW_FIELDS = { neo_hookean: ',NEO', mooney_rivlin: '2,MOONEY', yeoh: '3,YEOH', ogden: '1,OGDEN' };

function lawConstants(solid: CardSolid, modulus: number): Record<string, number> {
  if (solid.law === 'neo_hookean') return { mu: modulus };
  return solid.law === 'ogden' ? { mu1: ogdenMu(solid, modulus), alpha1: solid.shape[0] } : polynomial(solid, modulus);
}

function hyperelasticLines(id: number, solid: CardSolid, modulus: number, poisson: number): string[] {
  const d1 = compressibility(modulus, poisson);
  const fields = { ...lawConstants(solid, modulus), d1, ...(solid.law === 'yeoh' && { d2: 0, d3: 0 }) };
  return [
    ...solid.comments.map(comment),
    comment(`${Object.keys(fields).join(', ')} are instantaneous. The bulk modulus does not relax.`),
    `TB,HYPER,${id},1,${LAW_FIELDS[solid.law]}`,
    ...tableData(Object.values(fields)),
  ];
}

function elasticLines(id: number, modulus: number, poisson: number): string[] {
  return [
    comment("EX is the instantaneous modulus. Poisson's ratio is constant, so bulk relaxes as shear does."),
    `MP,EX,${id},${cardNumber(modulus * tensileRatio(poisson))}`,
    `MP,PRXY,${id},${cardNumber(poisson)}`,
  ];
}

function cardOf(fit: SavedFit, id: number, options: ExportOptions, warnings: Warning[]): string {
  const material = materialOf('ANSYS', fit, options, { finite: true, glassy: true, hyperelastic: true }, warnings);
  const solid = solidOf(fit, options, warnings);
  const poisson = poissonFor('ANSYS', fit, options, solid !== undefined);
  const { instantaneous, modes } = material;
  const relaxing = solid ? ['SHEAR'] : ['SHEAR', 'BULK'];
  const { ratios, comments } = modeRatios(material, warnings);
  const law = lawOrTableOf(fit, options, warnings);
  const data = tableData(material.modes.flatMap(({ tau }, m) => [ratios[m], tau]));
  const lines = [
    ...[...material.comments, ...comments].map(comment),
    ...(solid ? hyperelasticLines(id, solid, instantaneous, poisson) : elasticLines(id, instantaneous, poisson)),
    ...(options.density === undefined ? [] : [`MP,DENS,${id},${cardNumber(densityFor('ANSYS', options))}`]),
    ...(modes.length > 0 ? relaxing : []).flatMap((part) => [`TB,PRONY,${id},1,${modes.length},${part}`, ...data]),
  ];
  if (law?.name === 'table') lines.push(...tableLines(id, law));
  else if (law) lines.push(...(law.name === 'wlf' ? wlfLines(id, law) : arrheniusLines(id, law)));
  return `${lines.join('\n')}\n`;
}

export const ansys: Exporter = {
  name: 'ansys',
  description: 'APDL commands MP or TB,HYPER, and TB,PRONY, with TB,SHIFT from a master curve; needs --poisson',
  card: true,
  write: (fits, options, warnings) => fits.map((fit, i) => cardOf(fit, i + 1, options, warnings)).join(''),
};

import type { SavedFit } from '../../analysis/record/fields.js';
import { RheoError, type Warning } from '../../base/errors.js';
import { formatNumber } from '../../base/text.js';
import { ABSOLUTE_ZERO } from '../../data/temperature.js';
import { tensileRatio } from '../../experiments/tensile.js';
import { arrheniusShift, GAS_CONSTANT, wlfShift } from '../../models/conditions/shift-law.js';
import { densityFor, type Exporter, type ExportOptions, roundedForCard } from './exporter.js';
import { type CardSolid, ogdenMu, polynomial, solidOf } from './hyperelastic.js';
import { materialOf, poissonFor } from './material.js';
import { type CardArrhenius, type CardWlf, shiftLawOf } from './shift-law.js';

/** Some manuals allow this many rows, and older ones fewer. */
const MOST_ROWS = 18;
const OLD_LIMIT = 6;
/** The rubber cards take fewer. */
const MOST_RUBBER_ROWS = 12;
const FIELD_WIDTH = 10;
/** In K above TREF: where the card asks for a one-element test of the shift. */
const TEST_RISE = 10;

/** The most digits that fit in a field. */
function field(value: number): string {
  for (let digits = FIELD_WIDTH - 1; ; digits--) {
    const rounded = roundedForCard(value, digits);
    const text = [String(rounded), rounded.toExponential()]
      .map((form) => form.replace('e+', 'e'))
      .find((form) => form.length <= FIELD_WIDTH);
    if (text) return text.padStart(FIELD_WIDTH);
  }
}

/** A comment with each name over its field. */
function heading(...names: string[]): string {
  const line = names.map((name) => name.padStart(FIELD_WIDTH)).join('');
  return `$${line.slice(1)}`;
}

/** The fields after BULK, and what the card says of them. TREF must be above zero, so it is in kelvin. */
interface ShiftFields {
  fields: Record<string, number>;
  comments: string[];
}

function testOf(kelvin: number, speedUp: number): string {
  return `at ${formatNumber(kelvin + TEST_RISE, 6)} K one element must relax ${formatNumber(speedUp, 3)} times as fast as at TREF`;
}

function unconfirmed(law: string, convention: string, test: string): Warning {
  return {
    code: 'convention_assumed',
    message: `LS-DYNA's ${law} fields are in kelvin, with ${convention}. That convention has not been confirmed in the solver, so test it: ${test}. If it is slower, change the sign of A.`,
  };
}

/** The WLF law in base e. */
function wlfFields({ reference, c1, c2, comments }: CardWlf, warnings: Warning[]): ShiftFields {
  const kelvin = reference - ABSOLUTE_ZERO;
  const speedUp = 10 ** -wlfShift({ reference, c1, c2 }, reference + TEST_RISE);
  const test = testOf(kelvin, speedUp);
  warnings.push(unconfirmed('WLF', 'A = C1·ln 10', test));
  return {
    fields: { PCF: 0, EF: 0, TREF: kelvin, A: c1 * Math.LN10, B: c2 },
    comments: [
      'Temperatures are in K. Give the model one: it sets the relaxation times.',
      `WLF: ln aT = -A (T - TREF)/(B + T - TREF), from C1 = ${formatNumber(c1)}, C2 = ${formatNumber(c2)} K.`,
      ...comments,
      'The convention for A is unconfirmed. If this test is slower, negate A:',
      `${test}.`,
    ],
  };
}

/** With B = 0, the same fields hold an Arrhenius law. */
function arrheniusFields(law: CardArrhenius, warnings: Warning[]): ShiftFields {
  const { reference, activation_energy: energy } = law;
  const kelvin = reference - ABSOLUTE_ZERO;
  const test = testOf(kelvin, 10 ** -arrheniusShift(law, reference + TEST_RISE));
  warnings.push(unconfirmed('Arrhenius', 'A = E_a/R and B = 0', test));
  return {
    fields: { PCF: 0, EF: 0, TREF: kelvin, A: energy / GAS_CONSTANT, B: 0 },
    comments: [
      'Temperatures are in K. Arrhenius: ln aT = A (1/T - 1/TREF).',
      ...law.comments,
      'The convention for A is unconfirmed. If this test is slower, negate A:',
      `${test}.`,
    ],
  };
}

function shiftFields(fit: SavedFit, options: ExportOptions, warnings: Warning[]): ShiftFields {
  const law = shiftLawOf(fit, options, warnings);
  if (!law) return { fields: {}, comments: [] };
  return law.name === 'wlf' ? wlfFields(law, warnings) : arrheniusFields(law, warnings);
}

function fieldLines(fields: Record<string, number>): string[] {
  return [heading(...Object.keys(fields)), Object.values(fields).map(field).join('')];
}

function lawLines(solid: CardSolid, modulus: number): string[] {
  if (solid.law === 'ogden')
    return [...fieldLines({ MU1: ogdenMu(solid, modulus) }), ...fieldLines({ ALPHA1: solid.shape[0] })];
  return fieldLines({ C10: 0, C01: 0, C11: 0, C20: 0, C02: 0, C30: 0, ...polynomial(solid, modulus) });
}

/** Material 77 adds the stress of linear modes to that of the rubber, whose constants are therefore the long-term ones. */
function rubberLines(
  fit: SavedFit,
  solid: CardSolid,
  id: number,
  options: ExportOptions,
  warnings: Warning[],
): string[] {
  const limits = { finite: true, glassy: true, hyperelastic: true, most: MOST_RUBBER_ROWS };
  const { modes, equilibrium, comments } = materialOf('LS-DYNA', fit, options, limits, warnings);
  if (!(equilibrium > 0))
    throw new RheoError(
      'wrong_model',
      "LS-DYNA's rubber needs a long-term modulus, and this fit has none. Fit a solid, such as zener.",
    );
  if (modes.length > MOST_RUBBER_ROWS)
    throw new RheoError(
      'wrong_model',
      `LS-DYNA's rubber takes ${MOST_RUBBER_ROWS} modes at most, and this series has ${modes.length}. Use --modes ${MOST_RUBBER_ROWS} or fewer.`,
    );
  const losses = [
    modes.length > 0 &&
      `LS-DYNA adds the modes as linear ones, while the fit scales them by the ${solid.law} law. The card matches the fit at small strains and after relaxation, and not in a fast, large strain. Check one element against rheo predict.`,
    shiftLawOf(fit, options, []) && "LS-DYNA's rubber has no shift law, so the card holds at one temperature only.",
  ];
  for (const message of losses) if (message) warnings.push({ code: 'poor_approximation', message });
  const notes = [
    ...comments,
    ...solid.comments,
    'The hyperelastic constants are long-term, not instantaneous.',
    ...(modes.length > 0 ? ['The modes add a linear stress, so fast, large strains differ from the fit.'] : []),
    ...(modes.length > OLD_LIMIT ? [`There are ${modes.length} rows. Older releases take ${OLD_LIMIT} at most.`] : []),
  ];
  return [
    ...notes.map((line) => `$ ${line}`),
    solid.law === 'ogden' ? '*MAT_OGDEN_RUBBER' : '*MAT_HYPERELASTIC_RUBBER',
    ...fieldLines({ MID: id, RO: densityFor('LS-DYNA', options), PR: poissonFor('LS-DYNA', fit, options), N: 0 }),
    ...lawLines(solid, equilibrium),
    ...(modes.length > 0 ? [heading('GI', 'BETAI')] : []),
    ...modes.map(({ modulus, tau }) => [modulus, 1 / tau].map(field).join('')),
  ];
}

function cardLines(fit: SavedFit, id: number, options: ExportOptions, warnings: Warning[]): string[] {
  const solid = solidOf(fit, options, warnings);
  if (solid) return rubberLines(fit, solid, id, options, warnings);
  const material = materialOf('LS-DYNA', fit, options, { finite: true, glassy: true, most: MOST_ROWS - 1 }, warnings);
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
  const shift = shiftFields(fit, options, warnings);
  const fields = { MID: id, RO: densityFor('LS-DYNA', options), BULK: bulk, ...shift.fields };
  const comments = [
    ...material.comments,
    `BULK is constant, and follows from the instantaneous modulus at nu = ${poisson}.`,
    ...(rows.length > OLD_LIMIT ? [`There are ${rows.length} rows. Older releases take ${OLD_LIMIT} at most.`] : []),
    ...shift.comments,
  ];
  return [
    ...comments.map((line) => `$ ${line}`),
    '*MAT_GENERAL_VISCOELASTIC',
    ...fieldLines(fields),
    '',
    heading('GI', 'BETAI'),
    ...rows.map((row) => row.map(field).join('')),
  ];
}

export const lsdyna: Exporter = {
  name: 'lsdyna',
  description:
    '*MAT_GENERAL_VISCOELASTIC, with TREF, A and B from a master curve, or a rubber; needs --poisson and --density',
  card: true,
  write(fits, options, warnings) {
    const cards = fits.flatMap((fit, i) => cardLines(fit, i + 1, options, warnings));
    return `${['*KEYWORD', ...cards, '*END'].join('\n')}\n`;
  },
};

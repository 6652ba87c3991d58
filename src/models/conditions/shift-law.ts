import { ABSOLUTE_ZERO } from '../../data/temperature.js';
import { intervalOf } from '../../math/arrays.js';
import { type Parameter, positive } from '../model.js';

/** How a material's times grow with cold: the factor aT, with temperatures in °C. */

export const SHIFT_LAWS = ['wlf', 'arrhenius'] as const;
export type ShiftLawName = (typeof SHIFT_LAWS)[number];

export interface Shift {
  law: ShiftLawName;
  /** The temperature at which aT = 1, and so at which the model's own parameters hold. */
  reference: number;
}

/** Measured values of log₁₀ aT, by rising temperature. */
export interface ShiftTable {
  reference: number;
  temperatures: number[];
  log_aT: number[];
}

/** What gives aT at a temperature: a law, or a table, which has no constants. */
export type ShiftRule = Shift | (ShiftTable & { law: 'table' });

export const GAS_CONSTANT = 8.314462618;

export const SHIFT_PARAMETERS: Record<ShiftRule['law'], readonly Parameter[]> = {
  table: [],
  wlf: [positive('c1', '', 'WLF constant C1'), positive('c2', 'K', 'WLF constant C2')],
  arrhenius: [positive('E_a', 'J/mol', 'activation energy')],
};

export const constantsOf = (law: ShiftRule['law']): string[] => SHIFT_PARAMETERS[law].map(({ name }) => name);

/** log₁₀ aT = −c1·(T − reference)/(c2 + T − reference). */
export interface Wlf {
  reference: number;
  c1: number;
  c2: number;
}

/** log₁₀ aT by the law of Williams, Landel and Ferry. It means nothing at and below the pole, at reference − c2. */
export function wlfShift({ reference, c1, c2 }: Wlf, temperature: number): number {
  return (-c1 * (temperature - reference)) / (c2 + temperature - reference);
}

/** The same law about another temperature. Its pole stays where it is, so c2 ≤ 0 if `reference` is not above the pole. */
export function movedWlf(law: Wlf, reference: number): Wlf {
  const c2 = law.c2 + (reference - law.reference);
  return { reference, c1: law.c1 * (law.c2 / c2), c2 };
}

/** ln aT = (activation_energy/R)·(1/T − 1/reference), with both temperatures taken in K. */
export interface Arrhenius {
  reference: number;
  /** In J/mol. */
  activation_energy: number;
}

/** 1/T − 1/reference, in 1/K. */
const inverseGap = (reference: number, temperature: number): number =>
  1 / (temperature - ABSOLUTE_ZERO) - 1 / (reference - ABSOLUTE_ZERO);

/** log₁₀ aT by the law of Arrhenius. */
export function arrheniusShift({ reference, activation_energy }: Arrhenius, temperature: number): number {
  return (activation_energy / (GAS_CONSTANT * Math.LN10)) * inverseGap(reference, temperature);
}

/** log₁₀ aT on the straight line through the two nearest rows, as a solver reads a table. */
function tableShift({ temperatures, log_aT }: ShiftTable, temperature: number): number {
  const i = intervalOf(temperatures, temperature);
  const share = (temperature - temperatures[i]) / (temperatures[i + 1] - temperatures[i]);
  return log_aT[i] + share * (log_aT[i + 1] - log_aT[i]);
}

/** ln aT and its derivatives by the law's constants. It is NaN at and below a WLF pole. */
export function logShift(
  shift: ShiftRule,
  constants: ArrayLike<number>,
  temperature: number,
): { value: number; slopes: number[] } {
  if (shift.law === 'table') return { value: Math.LN10 * tableShift(shift, temperature), slopes: [] };
  const { law, reference } = shift;
  if (law === 'arrhenius') {
    const slope = inverseGap(reference, temperature) / GAS_CONSTANT;
    return { value: constants[0] * slope, slopes: [slope] };
  }
  const rise = temperature - reference;
  const abovePole = constants[1] + rise;
  // ln aT is proportional to c1, so its slope is the law with c1 = 1, in base e.
  const slope = abovePole > 0 ? wlfShift({ reference: 0, c1: Math.LN10, c2: constants[1] }, rise) : Number.NaN;
  const value = constants[0] * slope;
  return { value, slopes: [slope, -value / abovePole] };
}

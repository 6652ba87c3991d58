import { refuseOption } from '../../../base/errors.js';
import { listOf } from '../../../base/text.js';
import { indices } from '../../../math/arrays.js';
import { seededRandom } from '../../../math/random.js';
import { IMAGINARY_AXIS, type LinearLaw } from '../../linear/law.js';
import { type Model, namesOf, type Parameter } from '../../model.js';
import { exponentIn, usualSpelling } from '../../parameter-units.js';
import { INERTIA } from '../inertia.js';

/** The power of aT by which a shift multiplies each parameter. It is the power of seconds in the parameter's unit. */

export interface ShiftPower {
  fixed: number;
  /** The place of a parameter whose value adds to the power, as n does in Pa·s^n, or else −1. */
  exponent: number;
}

const SECONDS: Record<string, number> = { '': 0, Pa: 0, '1/Pa': 0, s: 1, Pa·s: 1, '1/s': -1, 'rad/s': -1 };

/** The unit of a coefficient that turns a power of a rate into a rate, with the name of that power. */
const RATE_COEFFICIENT = /^s\^\((\w+)-1\)$/;

function shiftPower(model: Model, { name, unit, exponent }: Parameter): ShiftPower {
  const names = namesOf(model);
  const ofRate = RATE_COEFFICIENT.exec(unit.replaceAll(' ', ''))?.[1];
  const place = names.indexOf(exponent ?? ofRate ?? exponentIn(unit) ?? '');
  if (ofRate) return { fixed: -1, exponent: place };
  if (exponent || place >= 0 || name === INERTIA.name) return { fixed: 0, exponent: place };
  const usual = usualSpelling(unit);
  if (Object.hasOwn(SECONDS, usual)) return { fixed: SECONDS[usual], exponent: -1 };
  const remedy = model.definition
    ? "Give it one of the units s, 1/s, Pa, 1/Pa, Pa·s, Pa·s^NAME with NAME a parameter, or ''."
    : 'Choose another model.';
  return refuseOption(`${model.name} has no shift law, since its ${name} is in ${unit}. ${remedy}`);
}

export function shiftPowers(model: Model): ShiftPower[] {
  return model.parameters.map((parameter) => shiftPower(model, parameter));
}

export function powerAt({ fixed, exponent }: ShiftPower, values: Float64Array): number {
  return exponent < 0 ? fixed : fixed + values[exponent];
}

/** A trial shift, and the change in G* that it may leave: far above the error of a law, and far below a missed time's. */
const TRIAL_FACTOR = 3;
const TRIAL_MISS = 1e-6;
/** Several materials are tried, since a random one may have no value. */
const TRIALS = 8;

/** Whether the shifted parameters give G*(aT·ω), as they do where the units account for every time in the law. */
function shiftsAsWhole(model: Model, law: LinearLaw): boolean {
  const powers = shiftPowers(model);
  const rates = Float64Array.of(0.1, 1, 10);
  const outline = { rates, sizes: Float64Array.of(1, 1, 1) };
  const modulus = law.modulus({ rates, nodes: IMAGINARY_AXIS });
  const faster = law.modulus({ rates: rates.map((rate) => TRIAL_FACTOR * rate), nodes: IMAGINARY_AXIS });
  const random = seededRandom(0);
  const n = rates.length;
  return indices(TRIALS).every(() => {
    const values = Float64Array.from(model.guess(outline, random));
    const shifted = values.map((value, j) => value * TRIAL_FACTOR ** powerAt(powers[j], values));
    const wanted = faster(values, false).values;
    const found = modulus(shifted, false).values;
    const isOff = (i: number): boolean =>
      Math.hypot(found[i] - wanted[i], found[n + i] - wanted[n + i]) >
      TRIAL_MISS * Math.hypot(wanted[i], wanted[n + i]);
    return !indices(n).some(isOff);
  });
}

/** Nothing can be assumed of a parameter in a user's formulas. A time that no unit shows would be left unshifted. */
export function requireUnits(model: Model): void {
  const { name, definition, parameters, law } = model;
  if (!definition || definition.network !== undefined || model.opaque) return;
  const bare = parameters.filter((one) => !one.unit && definition.parameters?.[one.name]?.unit === undefined);
  if (!law) {
    if (bare.length === 0) return;
    refuseOption(`${name} has no shift law until ${bare[0].name} has a unit. Give it one, or '' for none.`);
  }
  if (shiftsAsWhole(model, law)) return;
  const suspects = bare.length > 0 ? ` No unit is given for ${listOf(bare.map((one) => one.name))}.` : '';
  refuseOption(
    `${name} has no shift law, since the units of its parameters do not account for all its times.${suspects} ` +
      'Make each time, rate and viscosity a parameter with the unit s, 1/s or Pa·s.',
  );
}

import type { SavedFit } from '../../analysis/record/fields.js';
import type { SeriesOptions } from '../../analysis/to-prony.js';
import { oneOf, RheoError, type Warning } from '../../base/errors.js';

export const UNIT_SYSTEMS = ['si', 'mm-mpa'] as const;
export const DIALECTS = ['com', 'org'] as const;

export interface ExportOptions extends SeriesOptions {
  poisson?: number;
  /** In kg/m³, whatever `units` is. */
  density?: number;
  /** `si` by default. `mm-mpa` is tonne, millimetre and second. */
  units?: (typeof UNIT_SYSTEMS)[number];
  /** OpenFOAM's: `com` (the default) or `org`. */
  dialect?: (typeof DIALECTS)[number];
  /** The shear rates, in 1/s, outside which OpenFOAM holds the viscosity constant. */
  rates?: readonly [number, number];
  /** In °C. The card gets a law that is fitted to the master curve's shifts within this range. */
  shiftRange?: readonly [number, number];
  /** The card gets the master curve's table of shifts, even where they follow a law. */
  shiftTable?: boolean;
  /** The rows of a modal table: in Hz, and in °C. Without temperatures, it holds where the fit does. */
  frequencies?: readonly number[];
  temperatures?: readonly number[];
}

export interface Exporter {
  name: string;
  description: string;
  /** It describes a material to a solver, so it takes only the winner of a comparison, and other units than SI. */
  card?: boolean;
  /** Its file holds one material. */
  single?: boolean;
  /** It adds what the user should know to `warnings`. */
  write(fits: readonly SavedFit[], options: ExportOptions, warnings: Warning[]): string | Uint8Array;
}

export interface UnitSystem {
  label: string;
  /** What a value in Pa, or in kg/m³, is multiplied by. */
  stress: number;
  density: number;
}

const SYSTEMS = {
  si: { label: 'SI (kg, m, s, Pa)', stress: 1, density: 1 },
  'mm-mpa': { label: 'tonne, mm, s, MPa', stress: 1e-6, density: 1e-12 },
};

export function unitSystem({ units = 'si' }: ExportOptions): UnitSystem {
  return SYSTEMS[oneOf('--units', units.toLowerCase(), UNIT_SYSTEMS)];
}

/** In the chosen units. */
export function densityFor(target: string, options: ExportOptions): number {
  if (options.density !== undefined && options.density > 0 && options.density < Infinity)
    return options.density * unitSystem(options).density;
  throw new RheoError('bad_option', `${target} needs a positive density. Add --density, in kg/m³.`);
}

/** Every number of a card is rounded here, so that none can be infinite or NaN. */
export function roundedForCard(value: number, digits: number): number {
  const rounded = Number(value.toPrecision(digits));
  if (Number.isFinite(rounded)) return rounded;
  throw new RheoError(
    'wrong_model',
    'these parameters give a value of the card that is not a finite number, and no solver reads that. Look for one that is undetermined or at a bound, and fit again with --fix or --bounds for it.',
  );
}

/** Without the round-off that a change of units leaves. */
export function cardNumber(value: number, digits = 12): string {
  const rounded = roundedForCard(value, digits);
  return rounded !== 0 && (Math.abs(rounded) < 1e-3 || Math.abs(rounded) >= 1e9)
    ? rounded.toExponential()
    : String(rounded);
}

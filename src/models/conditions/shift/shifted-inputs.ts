import { scratch } from '../../../math/arrays.js';
import { type Gap, placeAround } from '../parameter-gap.js';
import { logShift, type ShiftRule } from '../shift-law.js';
import { powerAt, type ShiftPower } from './powers.js';

/** Past this ln aT, the factor or its inverse overflows. */
const LARGEST_LOG = Math.log(Number.MAX_VALUE);

function addColumn(
  to: Float64Array,
  at: number,
  factor: number,
  from: Float64Array,
  first: number,
  rows: number,
): void {
  for (let i = 0; i < rows; i++) to[at + i] += factor * from[first + i];
}

/** Turns the parameters of a shifted model into the inputs of its curve at one temperature, and derivatives back. */
export class ShiftedInputs {
  readonly inputs: Float64Array;
  /** Where each input stands among the parameters. One that stands past their end is aT itself. */
  private readonly places: Int32Array;
  /** The inputs at the reference temperature, and what the shift multiplies them by. */
  private readonly own: Float64Array;
  private readonly factors: Float64Array;
  private readonly constants: Float64Array;
  private logFactor = 0;
  private lawSlopes: number[] = [];

  constructor(
    private readonly powers: readonly ShiftPower[],
    private readonly shift: ShiftRule,
    private readonly temperature: number,
    private readonly gap: Gap,
  ) {
    this.places = Int32Array.from(powers, (_, j) => placeAround(j, gap));
    this.inputs = scratch(powers.length);
    this.own = scratch(powers.length);
    this.factors = scratch(powers.length);
    this.constants = scratch(gap.count);
  }

  /** False where the law has no value, and the inputs are then left unshifted. */
  moveTo(parameters: Float64Array): boolean {
    const { powers, places, inputs, own, factors, constants, gap } = this;
    for (let j = 0; j < own.length; j++) own[j] = places[j] < parameters.length ? parameters[places[j]] : 1;
    for (let c = 0; c < gap.count; c++) constants[c] = parameters[gap.place + c];
    const { value, slopes } = logShift(this.shift, constants, this.temperature);
    const isDefined = Math.abs(value) < LARGEST_LOG;
    this.logFactor = isDefined ? value : 0;
    this.lawSlopes = slopes;
    const factor = Math.exp(this.logFactor);
    for (let j = 0; j < own.length; j++) {
      const power = powerAt(powers[j], own);
      if (power === 1) factors[j] = factor;
      else factors[j] = power === 0 ? 1 : Math.exp(power * this.logFactor);
      inputs[j] = own[j] * factors[j];
    }
    return isDefined;
  }

  /** Turns the derivatives of `rows` values by each input into those by each parameter. */
  chain(from: Float64Array, to: Float64Array, rows: number): void {
    const { powers, places, inputs, own, factors, gap, logFactor, lawSlopes } = this;
    // The law's first column gathers the derivatives by ln aT.
    const byShift = gap.place * rows;
    for (let i = 0; gap.count > 0 && i < rows; i++) to[byShift + i] = 0;
    for (let j = 0; j < own.length; j++) {
      const at = places[j] * rows;
      for (let i = 0; at < to.length && i < rows; i++) to[at + i] = factors[j] * from[j * rows + i];
    }
    for (let j = 0; j < own.length; j++) {
      // A parameter that is held at zero may have no finite slope, and does not move.
      if (inputs[j] === 0) continue;
      const { exponent } = powers[j];
      const power = powerAt(powers[j], own);
      if (power !== 0 && gap.count > 0) addColumn(to, byShift, power * inputs[j], from, j * rows, rows);
      if (exponent >= 0) addColumn(to, places[exponent] * rows, logFactor * inputs[j], from, j * rows, rows);
    }
    for (let c = gap.count - 1; c >= 0; c--) {
      for (let i = 0; i < rows; i++) to[byShift + c * rows + i] = lawSlopes[c] * to[byShift + i];
    }
  }
}

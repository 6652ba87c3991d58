import { logGrid } from '../../../math/arrays.js';
import { complex } from '../../../math/complex.js';
import { ComplexFormula } from '../../../math/formula/complex-formula.js';
import type { Expression } from '../../../math/formula/parser.js';

/**
 * The short cuts from G(t) to G(s) and J(t) hold only for a sum of decays, for which |G(t)| ≤ G(Re t). A stretched
 * exponential stops being one as its exponent passes 1, so each set of values must be asked.
 */

export type DecayTest = (values: Float64Array) => boolean;

/** A compressed exponential fails over many decades of time, so one probe in three decades finds it. */
const PROBED_TIMES = logGrid(1e-12, 1e12, 9);
/** Im t over Re t. One angle is 76°, near the furthest that a ray turns. A steep decay passes that, and fails at 27°. */
const SLANTS = [0, 0.5, 4];
/** A lone decay meets the bound exactly, but for round-off. */
const ROUND_OFF = 1e-9;

export function decayTestOf(expression: Expression, names: string[]): DecayTest {
  const formula = new ComplexFormula(expression, names, 't');
  const times = [...PROBED_TIMES].flatMap((time) => SLANTS.map((slant) => complex(time, slant * time)));
  const moduli = new Float64Array(2 * times.length);
  const sizeAt = (i: number): number => Math.hypot(moduli[i], moduli[times.length + i]);
  return (values) => {
    formula.evaluateAll(values, times, moduli);
    return times.every((_, i) => sizeAt(i) <= (1 + ROUND_OFF) * sizeAt(i - (i % SLANTS.length)));
  };
}

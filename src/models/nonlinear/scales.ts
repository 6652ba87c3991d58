import { between, type Random } from '../../math/random.js';
import type { Outline } from '../model.js';
import { randomSpot } from '../outline.js';

/** Starts for the models of pastes, from an outline of the stress as it was measured. */

/** The shear rates at which rheometers commonly run, in 1/s. */
const USUAL_RATES = [0.01, 1000];

/** The strains at which pastes commonly yield. */
const USUAL_YIELD_STRAINS = [0.005, 0.5];

interface Scales {
  stress: number;
  rate: number;
  time: number;
  yieldStrain: number;
  /** Scatters a value by a factor of up to e. */
  near(value: number): number;
}

/** Evenly in the logarithm. */
export function drawFrom([low, high]: readonly number[], random: Random): number {
  return low * (high / low) ** random();
}

/** Places are drawn on a log axis, so a row at or before time 0 has none. A clock that never passes 0 starts anew. */
function afterZero({ rates, sizes }: Outline): Outline {
  const first = rates.findIndex((x) => x > 0);
  if (first >= 0) return { rates: rates.subarray(first), sizes: sizes.subarray(first) };
  const span = rates[rates.length - 1] - rates[0] || 1;
  return { rates: rates.map((x) => x - rates[0] + span / rates.length), sizes };
}

/** An outline's x is a rate in a flow curve and a time otherwise, so half of the draws take it for each. */
export function drawScales(outline: Outline, random: Random): Scales {
  const { rate: place, size } = randomSpot(afterZero(outline), random);
  const usualRate = drawFrom(USUAL_RATES, random);
  return {
    stress: size,
    rate: random() < 0.5 ? place : usualRate,
    time: place,
    yieldStrain: drawFrom(USUAL_YIELD_STRAINS, random),
    near: (value) => value * Math.exp(between(random, -1, 1)),
  };
}

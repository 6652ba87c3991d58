import { indices } from '../../math/arrays.js';
import type { Equation, Stress } from './equation.js';
import type { ModeRun, Simulation } from './simulation.js';

/** A mode's stress in steady shear: the end of an endless start-up at each rate. */

/** Two stresses that agree to this share belong to one branch. */
const SAME_BRANCH = 1e-6;

export function exactRun(
  solve: NonNullable<Equation['steadyShear']>,
  rates: Float64Array,
  part: keyof Stress,
): ModeRun {
  const stress: Stress = { shear: 0, normal: 0 };
  return (p, out) => {
    for (let i = 0; i < rates.length; i++) {
      solve(rates[i], p, stress);
      out[i] = part === 'shear' ? stress.shear : stress.normal;
    }
  };
}

/**
 * Marching from rest finds the state that a sample reaches, but slowly. Newton's method is quick, but may find another.
 * So it follows the curve up from a march at the lowest rate, and down from one at the highest. Wherever the two do not
 * meet in one stable state, as within a loop of hysteresis, marching decides.
 */
export function followedRun(simulation: Simulation, rates: Float64Array): ModeRun {
  const rising = indices(rates.length).sort((a, b) => rates[a] - rates[b]);
  const states = Array.from(rates, () => new Float64Array(simulation.size));
  const isMarched = rising.map(() => false);
  const state = new Float64Array(simulation.size);

  const follow = (p: Float64Array, out: Float64Array): void => {
    const march = (i: number): void => {
      out[i] = simulation.march(p, rates[i], states[i]);
      isMarched[i] = true;
    };
    isMarched.fill(false);
    for (const [place, i] of rising.entries()) {
      const isInner = place > 0 && place < rising.length - 1;
      if (isInner) states[i].set(states[rising[place - 1]]);
      out[i] = isInner ? simulation.settle(p, rates[i], states[i]) : Number.NaN;
      if (Number.isNaN(out[i]) || !simulation.isStable()) march(i);
    }
    for (let place = rising.length - 2; place > 0; place--) {
      const i = rising[place];
      if (isMarched[i]) continue;
      state.set(states[rising[place + 1]]);
      const miss = Math.abs(simulation.settle(p, rates[i], state) - out[i]);
      if (!(miss <= SAME_BRANCH * Math.abs(out[i]))) march(i);
    }
  };

  return (p, out, nearby) => {
    if (!nearby) return follow(p, out);
    for (let i = 0; i < rates.length; i++) {
      state.set(states[i]);
      out[i] = simulation.settle(p, rates[i], state);
      // A neighbour may lie across a kink, and then has to be reached from rest.
      if (Number.isNaN(out[i])) out[i] = simulation.march(p, rates[i], state);
    }
  };
}

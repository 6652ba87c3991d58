import type { Signal } from '../../../data/experiment.js';
import type { Evaluation } from '../../curve.js';
import { type SignalStates, statesOf, USUAL_SPACING } from '../../linear/history-states.js';
import type { LinearLaw } from '../../linear/law.js';
import { modulusAt, stepTransform, weighRows } from '../../linear/transfer.js';

/**
 * Ting's solution for a tip on its way back. The contact is then as wide as it was at an earlier time t₁, at which
 * ∫ from t₁ to t of G(t − s) dδ is 0, and only the loading up to t₁ bears on the force. The states of the history engine
 * at t₁, left to decay until t, give both integrals, so a row costs the same however long the record is.
 */

/** Below exp of this, nothing is left of a mode. */
const FORGOTTEN = -30;

/** Writes a row's state as it is `lag` later, and gives how many of its numbers are left. Faster modes come last. */
function decay(into: Float64Array, states: SignalStates, row: number, lag: number): number {
  const { nodes, table } = states;
  const at = states.locate(row);
  let k = 0;
  for (; k < nodes.length && nodes[k].s.re * lag > FORGOTTEN; k++) {
    const size = Math.exp(nodes[k].s.re * lag);
    const re = size * Math.cos(nodes[k].s.im * lag);
    const im = size * Math.sin(nodes[k].s.im * lag);
    into[2 * k] = table[at + 2 * k] * re - table[at + 2 * k + 1] * im;
    into[2 * k + 1] = table[at + 2 * k] * im + table[at + 2 * k + 1] * re;
  }
  return 2 * k;
}

function product(factors: Float64Array, state: Float64Array, count: number): number {
  let total = 0;
  for (let k = 0; k < count; k++) total += factors[k] * state[k];
  return total;
}

/** The last row up to `last` that `holds`, or −1. The search widens from `near`, where it ended for the row before. */
function lastHolding(holds: (row: number) => boolean, near: number, last: number): number {
  let [low, high] = [-1, last + 1];
  for (let row = near, step = 1; high - low > 1; step *= 2) {
    if (row <= low || row >= high) row = (low + high) >> 1;
    if (holds(row)) [low, row] = [row, row + step];
    else [high, row] = [row, row - step];
  }
  return low;
}

/** `shaped` is δ^p, and `whole` the response to all of `travel` at `rows`. Rows after the `deepest` are written over. */
type Retract = (out: Evaluation, values: Float64Array, slopes: number, shaped: Signal, whole: Evaluation) => void;

export function retraction(law: LinearLaw, travel: Signal, rows: readonly number[], deepest: number): Retract {
  const { time } = travel;
  const travelled = statesOf(travel, USUAL_SPACING);
  const { nodes, width } = travelled;
  const points = nodes.map(({ s }) => s);
  const weights = nodes.map(({ weight }) => weight);
  const modulus = modulusAt(law, points);
  const [ofTravel, ofShape] = [new Float64Array(width), new Float64Array(width)];
  const n = rows.length;
  return (out, values, slopes, shaped, whole) => {
    const transform = stepTransform({ law, values, control: 'strain', inertia: 0, slopes }, points, modulus);
    weighRows(transform, points.length, weights);
    const factors = Array.from({ length: slopes + 1 }, (_, j) => transform.subarray(j * width, (j + 1) * width));
    const pressed = statesOf(shaped, USUAL_SPACING);
    let from = deepest - 1;
    for (let i = 0; i < n; i++) {
      if (rows[i] <= deepest) continue;
      const now = time[rows[i]];
      const isInContact = (row: number): boolean =>
        whole.values[i] > product(factors[0], ofTravel, decay(ofTravel, travelled, row, now - time[row]));
      from = shaped.values[rows[i]] > 0 ? lastHolding(isInContact, Math.max(from, 0), deepest - 1) : -1;
      if (from < 0) {
        out.values[i] = 0;
        for (let j = 0; j < slopes; j++) out.jacobian[j * n + i] = 0;
        continue;
      }
      // t₁ lies in the step after `from`, where δ^p is linear in δ. The force is stationary in t₁, so its slopes need none of t₁.
      const step = travel.values[from + 1] - travel.values[from];
      const gain = step === 0 ? 0 : (shaped.values[from + 1] - shaped.values[from]) / step;
      const count = decay(ofTravel, travelled, from, now - time[from]);
      decay(ofShape, pressed, from, now - time[from]);
      for (let k = 0; k < count; k++) ofShape[k] -= gain * ofTravel[k];
      out.values[i] = product(factors[0], ofShape, count) + gain * whole.values[i];
      for (let j = 0; j < slopes; j++)
        out.jacobian[j * n + i] = product(factors[j + 1], ofShape, count) + gain * whole.jacobian[j * n + i];
    }
  };
}

import { clamp } from '../../../math/arrays.js';
import { withinBracket } from '../../../math/ode/bracket.js';
import type { FlowTable } from './flow-table.js';

/** What all tools share: the stress at which the sample's shear and its slip together give an apparent rate. */

/** The nodes and weights of a rule for integrals from 0 to 1, with the logarithm of each node. */
export interface Rule {
  nodes: Float64Array;
  logs: Float64Array;
  weights: Float64Array;
}

/** How a sample flows in a tool, given its rate at the wall. `flowAt` sets the other fields. */
export interface Shearing {
  /** Returns the apparent rate that the shear alone gives. */
  flowAt(logRate: number, logStress: number, slope: number): number;
  /** The places in the sample, as ln γ̇, and how much the apparent rate falls if ln σ of the law rises by 1 there. */
  logRates: Float64Array;
  weights: Float64Array;
}

/** The apparent rate that slip adds is factor·σ^exponent. */
export interface Slip {
  factor: number;
  exponent: number;
}

/** The derivatives of a ln σ: by the law's parameters, by ln `factor` and by `exponent`. */
export interface Slopes {
  law: Float64Array;
  factor: number;
  exponent: number;
}

/**
 * ln of the apparent stress at an apparent rate. It adds its derivatives to `slopes`, if given. It is NaN where the law
 * falls, since a stress then does not tell the rate.
 */
export type ToolFlow = (rate: number, slip: Slip, slopes?: Slopes) => number;

const MOST_STEPS = 40;
/** In ln σ. Newton's last step is taken too, which squares this. */
const TOLERANCE = 1e-6;
/** No step changes the wall's rate by more than this many e-folds. */
const LONGEST_STEP = 3;
/** A law is flat, and not falling, down to this slope. */
const ROUND_OFF = 1e-9;

/** ln of the stress at the wall. `share` multiplies the derivatives that are added to `slopes`. */
export function wallStress(
  table: FlowTable,
  shearing: Shearing,
  rate: number,
  slip: Slip,
  slopes?: Slopes,
  share = 1,
): number {
  const { factor, exponent } = slip;
  const sliding = factor > 0 ? Math.log(rate / factor) / exponent : Infinity;
  // Below its yield stress the sample slides as a plug.
  if (sliding <= table.logStress(table.bottom)) {
    if (slopes) {
      slopes.factor -= share / exponent;
      slopes.exponent -= (share * sliding) / exponent;
    }
    return sliding;
  }
  let [low, high] = [table.bottom, table.top];
  let logRate = Math.log(rate);
  for (let step = 0; step < MOST_STEPS; step++) {
    const logStress = table.logStress(logRate);
    if (!(table.slope > -ROUND_OFF)) return Number.NaN;
    const slope = Math.max(table.slope, ROUND_OFF);
    const slipping = factor > 0 ? factor * Math.exp(exponent * logStress) : 0;
    const total = Math.max(shearing.flowAt(logRate, logStress, slope), Number.MIN_VALUE) + slipping;
    let byStress = exponent * slipping;
    for (let i = 0; i < shearing.weights.length; i++) byStress += shearing.weights[i];
    const miss = Math.log(rate / total);
    const change = (miss * total) / byStress;
    if (Math.abs(change) < TOLERANCE || high - low < TOLERANCE) {
      if (!slopes) return logStress + change;
      for (let i = 0; i < shearing.weights.length; i++)
        table.addSlopes(shearing.logRates[i], (share * shearing.weights[i]) / byStress, slopes.law);
      slopes.factor -= (share * slipping) / byStress;
      slopes.exponent -= (share * slipping * logStress) / byStress;
      return logStress + change;
    }
    if (miss > 0) low = logRate;
    else high = logRate;
    logRate = withinBracket(logRate + clamp(change / slope, -LONGEST_STEP, LONGEST_STEP), low, high);
  }
  return Number.NaN;
}

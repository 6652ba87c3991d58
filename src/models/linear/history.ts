import { RheoError } from '../../base/errors.js';
import { once } from '../../base/lazy.js';
import type { Experiment, Signal } from '../../data/experiment.js';
import { indices } from '../../math/arrays.js';
import { abs, type Complex, exp, expm1, minus, over, times, timesReal } from '../../math/complex.js';
import type { Curve } from '../curve.js';
import { emptyEvaluation } from '../model.js';
import { hyperbola, type SignalStates, statesOf, USUAL_SPACING } from './history-states.js';
import { type LinearLaw, limitOf } from './law.js';
import { fillRingingStates, type Ringing, removeRinging, ringingAt, ringingOf } from './ringing.js';
import { type Loaded, modulusAt, stepTransform, weighRows } from './transfer.js';

/**
 * The response to any history, by Boltzmann superposition in O(N). The material is written as complex Maxwell modes on
 * a hyperbola, which hold from the shortest step to the whole span, and one dashpot for all that is faster.
 */

const USUAL = { spacing: USUAL_SPACING, shareOfMemory: 1 };
/** Serves where a pole of the ringing falls on a usual node. That is rare, so it keeps fewer states. */
const SHIFTED = { spacing: 0.155, shareOfMemory: 0.2 };
/** A pole within this share of a node cannot be subtracted there without a loss of digits. */
const TOO_NEAR = 1e-3;

interface Contour {
  states: SignalStates;
  /** The nodes of the states, and then those that give the response to a ramp over the shortest step. */
  points: Complex[];
  weights: Complex[];
  /** What F at each point adds to the dashpot. */
  toDashpot: Complex[];
  modulus: Curve;
}

function contourOf(law: LinearLaw, signal: Signal, { spacing, shareOfMemory }: typeof USUAL): Contour {
  const states = statesOf(signal, spacing, shareOfMemory);
  const { nodes, shortest } = states;
  const brief = hyperbola(shortest, shortest, spacing);
  const points = [...nodes, ...brief].map(({ s }) => s);
  // The dashpot is the true response to that ramp, less what the modes give of it.
  const toDashpot = [
    ...nodes.map(({ s, weight }) => timesReal(times(weight, over(expm1(timesReal(s, shortest)), s)), -1)),
    ...brief.map(({ s, weight }) => times(weight, over(exp(timesReal(s, shortest)), s))),
  ];
  return { states, points, weights: nodes.map(({ weight }) => weight), toDashpot, modulus: modulusAt(law, points) };
}

/** A row for the response and each derivative: the factors of a state's numbers, and after them that of the slope. */
function factorsOf(contour: Contour, loaded: Loaded, ringing: Ringing | undefined): Float64Array {
  const { states, points, weights, toDashpot, modulus } = contour;
  const factors = stepTransform(loaded, points, modulus);
  if (ringing) removeRinging(factors, points, ringing);
  for (let first = 0; first < factors.length; first += 2 * points.length) {
    let dashpot = 0;
    for (let k = 0, at = first; k < points.length; k++, at += 2) {
      dashpot += toDashpot[k].re * factors[at] - toDashpot[k].im * factors[at + 1];
    }
    factors[first + states.width] = dashpot;
  }
  weighRows(factors, points.length, weights);
  return factors;
}

/**
 * Writes the product of one state with each of the first `count` sets of factors. Two sets are taken at a time, which
 * reads the state half as often. This is half of a history's time.
 */
function writeProducts(
  products: Float64Array,
  factors: Float64Array,
  count: number,
  states: SignalStates,
  at: number,
): void {
  const { table, width } = states;
  const stride = factors.length / count;
  for (let j = 0; j < count; j += 2) {
    const next = Math.min(j + 1, count - 1);
    const first = j * stride;
    const second = next * stride;
    let withFirst = 0;
    let withSecond = 0;
    for (let k = 0; k < width; k += 2) {
      const re = table[at + k];
      const im = table[at + k + 1];
      withFirst += factors[first + k] * re + factors[first + k + 1] * im;
      withSecond += factors[second + k] * re + factors[second + k + 1] * im;
    }
    products[j] = withFirst;
    products[next] = withSecond;
  }
}

/** A row as the `arrival` at its time, by a segment of this `slope`, and a `jump` since. At the start, `arrival` is −1. */
interface Reading {
  arrival: number;
  slope: number;
  jump: number;
}

function readingOf({ time, values }: Signal, row: number): Reading {
  let arrival = row;
  while (arrival > 0 && time[arrival - 1] === time[row]) arrival--;
  if (arrival === 0) return { arrival: -1, slope: 0, jump: values[row] };
  const slope = (values[arrival] - values[arrival - 1]) / (time[arrival] - time[arrival - 1]);
  return { arrival, slope, jump: values[row] - values[arrival] };
}

/** The response at the instant of a unit jump, which may be infinite, and then its derivatives. */
function instantResponse({ law, values, control, inertia, slopes }: Loaded): Float64Array {
  const terms = new Float64Array(law.size + 2);
  // A mass cannot jump.
  if (inertia > 0) return terms;
  const sign = control === 'strain' ? 1 : -1;
  terms[0] = limitOf(law.asymptote(values, 'fast'), 'fast') ** sign;
  if (slopes > 0 && Number.isFinite(terms[0])) terms.set(law.instantSlopes(values, sign), 1);
  return terms;
}

/** With `fitsInertia`, the inertia is a last parameter, after those of the law. It acts only under stress control. */
export function historyCurve(law: LinearLaw, { imposed, rows }: Experiment, fitsInertia = false): Curve {
  const signal = imposed?.signal;
  if (!signal) throw new RheoError('bad_option', 'a history needs its imposed signal. Add --control strain or stress.');
  const { control } = signal;
  const readings = (rows ?? indices(signal.time.length)).map((row) => readingOf(signal, row));
  const n = readings.length;
  const size = law.size + Number(fitsInertia);
  const out = emptyEvaluation('history', n, size);
  const [usual, shifted] = [USUAL, SHIFTED].map((nodes) => once(() => contourOf(law, signal, nodes)));
  const lastRow = readings.reduce((last, { arrival }) => Math.max(last, arrival), 0);
  const ringingStates = once(() => new Float64Array(4 * (lastRow + 1)));
  const products = new Float64Array(size + 1);
  const hasJumps = readings.some(({ jump }) => jump !== 0);

  return (parameters, withJacobian) => {
    const given = fitsInertia ? parameters[law.size] : (imposed.inertia ?? 0);
    const inertia = control === 'stress' ? given : 0;
    const slopes = withJacobian ? size : 0;
    const loaded = { law, values: parameters.subarray(0, law.size), control, inertia, slopes };
    const ringing = inertia > 0 ? ringingOf(loaded, usual().states.span) : undefined;
    const isOnNode = ringing && usual().points.some((s) => abs(minus(s, ringing.pole)) < TOO_NEAR * abs(s));
    const contour = isOnNode ? shifted() : usual();
    const factors = factorsOf(contour, loaded, ringing);
    const instant = hasJumps ? instantResponse(loaded) : undefined;
    if (ringing) fillRingingStates(signal, ringing.pole, ringingStates());
    const { states, points } = contour;
    const { width } = states;
    for (let i = 0; i < n; i++) {
      const { arrival, slope, jump } = readings[i];
      if (arrival >= 0) writeProducts(products, factors, slopes + 1, states, states.locate(arrival));
      for (let j = 0; j <= slopes; j++) {
        let total = instant && jump !== 0 ? instant[j] * jump : 0;
        if (arrival >= 0) {
          total += products[j] + factors[2 * j * points.length + width] * slope;
          if (ringing) total += ringingAt(ringing.parts[j], ringingStates(), arrival);
        }
        if (j === 0) out.values[i] = total;
        else out.jacobian[(j - 1) * n + i] = total;
      }
    }
    return out;
  };
}

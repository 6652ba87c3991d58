import { once } from '../../../base/lazy.js';
import { clamp, sum } from '../../../math/arrays.js';
import { type Complex, complex, timesReal } from '../../../math/complex.js';
import { gaussPoints } from '../../../math/quadrature.js';
import { ladderModulus, ladderRelaxation } from './ladder.js';
import {
  addMode,
  asRouseChains,
  emptyGrid,
  gridModulus,
  gridRelaxation,
  product,
  type RateGrid,
  relaxationOfModes,
} from './rate-grid.js';

/** The tube theory of Likhtman and McLeish for a chain of Z entanglements, in units of G_e and tau_e. */

/** The share of G_e that is left once the chain has spread evenly along its tube. */
export const PLATEAU = 0.8;

/** The ln of the fastest rate kept. Beyond it, the tube bears less than 1e-8 of what the Rouse modes do. */
const FASTEST = 26;
/** Constraint release is followed this far, in ln rate, below the rate of reptation. */
const DEPTH = 18;
/** Fluctuations fade as rate^(−1/4), so that 2e-9 of them lie more than this far, in ln rate, above their onset. */
const LONGEST_TAIL = 80;
/** A fixed number of panels lets the nodes move smoothly with Z. */
const PANELS = 28;

interface Mode {
  weight: number;
  logRate: number;
}

/** τ_d, shortened by fluctuations of the contour length. */
export function reptationTime(Z: number): number {
  return 3 * Z ** 3 * (1 - 3.38 / Z ** 0.5 + 4.17 / Z - 1.55 / Z ** 1.5);
}

/** The paper stops at p = √(Z/10). Modes fade in here instead, so that a fit can move Z smoothly. */
function reptationModes(Z: number): Mode[] {
  const strength = 1 - 1.69 / Z ** 0.5 + 2 / Z - 1.24 / Z ** 1.5;
  const last = Math.sqrt(Z / 10);
  const modes: Mode[] = [];
  for (let p = 1; p < last + 1; p += 2) {
    const u = p === 1 ? 1 : clamp((last - p + 1) / 2, 0, 1);
    const weight = (8 * strength * u * u * (3 - 2 * u)) / (Math.PI * p) ** 2;
    modes.push({ weight, logRate: Math.log((p * p) / reptationTime(Z)) });
  }
  return modes;
}

/** The modes of μ(t), the share of the tube that is still occupied, with their rates times `factor`. */
function escapeModes(Z: number, factor: number): Mode[] {
  const shift = Math.log(factor);
  const reptation = reptationModes(Z).map(({ weight, logRate }) => ({ weight, logRate: logRate + shift }));
  const rest = 1 - sum(reptation.map(({ weight }) => weight));
  const onset = 4 * Math.log(1.224 / (Z * rest)) + shift;
  const fluctuations = gaussPoints(0, Math.min(FASTEST - onset, LONGEST_TAIL), PANELS).map(({ x, weight }) => ({
    weight: (weight * rest * Math.exp(-x / 4)) / 4,
    logRate: onset + x,
  }));
  return [...reptation, ...fluctuations];
}

function onGrid(Z: number, modes: readonly Mode[]): RateGrid {
  const grid = emptyGrid(-Math.log(reptationTime(Z)) - DEPTH, FASTEST + 1);
  for (const { weight, logRate } of modes) addMode(grid, weight, logRate);
  return grid;
}

/** R(t), what constraint release leaves of the stress. */
function releaseGrid(Z: number, release: number): RateGrid {
  // A difference quotient at c_nu = 0 steps just below it.
  if (release <= 0) return { ...onGrid(Z, []), frozen: 1 };
  return asRouseChains(onGrid(Z, escapeModes(Z, 4 * release)));
}

export interface PolymerChain {
  modulus(s: Complex): Complex;
  relaxation(time: number): number;
}

function buildChain(Z: number, release: number): PolymerChain {
  const escaping = escapeModes(Z, 1);
  const released = releaseGrid(Z, release);
  const tubeModulus = once(() => gridModulus(product(onGrid(Z, escaping), released)));
  const allModes = ladderModulus(1, 2);
  const fastModes = ladderModulus(Z, 2);
  const rouseTime = Z * Z;
  // Rouse modes slower than tau_e act only along the tube, with a fifth of their strength.
  const combine = (tube: number, all: number, fast: number, withinTube: number): number =>
    PLATEAU * tube + (all - fast) / (5 * Z) + withinTube / Z;
  const relaxation = once(() => {
    const releasedAt = gridRelaxation(released);
    // Off the grid, μ keeps its digits far down its exponential tail.
    const rates = Float64Array.from(escaping, ({ logRate }) => Math.exp(logRate));
    const weights = Float64Array.from(escaping, ({ weight }) => weight);
    const [all, fast] = [ladderRelaxation(1, 2), ladderRelaxation(Z, 2)];
    return (time: number): number => {
      const tube = relaxationOfModes(rates, weights, time) * releasedAt(time);
      const x = time / rouseTime;
      return combine(tube, all(x), fast(x), fast(2 * x));
    };
  });
  return {
    modulus: (s) => {
      const tube = tubeModulus()(s);
      const all = allModes(timesReal(s, rouseTime));
      const fast = fastModes(timesReal(s, rouseTime));
      const withinTube = fastModes(timesReal(s, rouseTime / 2));
      return complex(
        combine(tube.re, all.re, fast.re, withinTube.re),
        combine(tube.im, all.im, fast.im, withinTube.im),
      );
    },
    relaxation: (time) => relaxation()(time),
  };
}

/** Enough for the five chains of one Jacobian, for each of a dozen samples in a joint fit. */
const REMEMBERED = 64;
const chains = new Map<string, PolymerChain>();

/** `release` is c_nu. Chains are kept, since they do not change with G_e and tau_e. */
export function chainOf(Z: number, release: number): PolymerChain {
  const key = `${Z} ${release}`;
  const chain = chains.get(key) ?? buildChain(Z, release);
  if (chains.size >= REMEMBERED) chains.clear();
  chains.set(key, chain);
  return chain;
}

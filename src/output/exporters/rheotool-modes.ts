import { RheoError } from '../../base/errors.js';
import { cardNumber } from './exporter.js';
import type { Fluid } from './fluid.js';
import { entry } from './foam.js';

/** Our constitutive equations in rheoTool's terms. */

type Values = Fluid['parameters'];
type Mode = Fluid['modes'][number];

export interface RheoToolMode {
  type: string;
  etaP: number;
  /** What follows `etaP`. */
  entries: string[];
}

export function dimensioned(name: string, powers: string, value: number): string {
  return entry(name, `${name} [${powers} 0 0 0 0] ${cardNumber(value)}`);
}

export const time = (name: string, value: number): string => dimensioned(name, '0 0 1', value);
export const plain = (name: string, value: number): string => dimensioned(name, '0 0 0', value);
export const stress = (name: string, value: number): string => dimensioned(name, '1 -1 -2', value);
export const viscosity = (name: string, value: number): string => dimensioned(name, '1 -1 -1', value);

/** In every model with modes, `etaP` is G·tau. */
function eachMode(type: string, entries: (tau: number, p: Values) => string[]): (fluid: Fluid) => RheoToolMode[] {
  return ({ modes, parameters }) =>
    modes.map(({ modulus, tau }: Mode) => ({ type, etaP: modulus * tau, entries: entries(tau, parameters) }));
}

function ptt(form: string): (fluid: Fluid) => RheoToolMode[] {
  return eachMode('PTT', (tau, p) => [
    time('lambda', tau),
    plain('epsilon', p.epsilon),
    plain('zeta', 0),
    entry('destructionFunctionType', form),
  ]);
}

/**
 * rheoTool's modulus is etaP/lambda, and at n = 1 it takes `etaP` for `k`, so `etaP` = K serves for every n. It wants
 * the dimensions of a viscosity on `k`, whatever n is. `dims` makes the deviator three-dimensional, even on a flat mesh.
 */
function saramito({ parameters: p }: Fluid): RheoToolMode[] {
  const entries = [
    time('lambda', p.K / p.G),
    stress('tau0', p.sigma_y),
    viscosity('k', p.K),
    plain('n', p.n),
    entry('dims', '(1 1 1)'),
    entry('PTTfunction', 'none'),
    plain('epsilon', 0),
    plain('zeta', 0),
  ];
  return [{ type: 'Saramito', etaP: p.K, entries }];
}

/** rheoTool's spring factor is L2/(L2 − 3) at rest, where ours is 1, so its time is longer by that much. */
function feneEntries(tau: number, { L2 }: Values): string[] {
  // The solver works out L2 − 3 from the card's digits.
  if (Number(cardNumber(L2)) <= 3)
    throw new RheoError(
      'wrong_model',
      "L2 is at its limit of 3, where the chains cannot stretch and rheoTool's lambda = tau·L2/(L2 − 3) is infinite. Fit giesekus or ptt_linear, or hold L2 higher, as in --fix L2=10.",
    );
  return [time('lambda', (tau * L2) / (L2 - 3)), plain('L2', L2)];
}

export const RHEOTOOL_MODES: Record<string, (fluid: Fluid) => RheoToolMode[]> = {
  oldroyd_b: eachMode('Oldroyd-B', (tau) => [time('lambda', tau)]),
  giesekus: eachMode('Giesekus', (tau, p) => [time('lambda', tau), plain('alpha', p.alpha)]),
  ptt_linear: ptt('linear'),
  ptt_exponential: ptt('exponential'),
  fene_p: eachMode('FENE-P', feneEntries),
  rolie_poly: eachMode('Rolie-Poly', (tau, p) => [
    time('lambdaD', tau),
    time('lambdaR', tau / p.tau_ratio),
    plain('beta', p.beta),
    plain('delta', p.delta),
    // Up to 1, it turns finite extensibility off.
    plain('chiMax', 0),
  ]),
  saramito,
};

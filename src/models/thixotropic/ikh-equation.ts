import { withinBracket } from '../../math/ode/bracket.js';
import type { Equation, Flow, Variations } from '../nonlinear/equation.js';

/** Places among the parameters. */
const G = 0;
const YIELD = 1;
const K = 2;
const DELTA_K = 3;
const N = 4;
export const C = 5;
export const Q = 6;
export const BUILDING = 7;
const BREAKING = 8;
const START = 9;
/** `lambda_0` is seldom free, so its derivative is left to a difference. */
const COUNT = START;

/** Places in the state. */
const ELASTIC = 0;
const BACK = 1;
const STRUCTURE = 2;
const SIZE = 3;

/** Newton's method ends with a step in the logarithm that is this short, and so errs by about its square. */
const SETTLED = 1e-5;
const MOST_ROUNDS = 60;

/** The plastic flow of the last slope that was found, and the state in which it holds. `power` is speed^n. */
const last = { sign: 1, speed: 0, logSpeed: 0, power: 0, elastic: 0, back: 0, structure: 0 };

/**
 * The plastic speed v that uses up the `excess` of stress over the yield stress, which the state in `last` would have
 * without flow. After flowing for `span`, excess = stiffness(v)·v + (K + delta_K·λ(v))·v^n: the return mapping of
 * plasticity. Both terms are nearly powers, so Newton's method works on the logarithms, within a bracket.
 */
function returnToYield(excess: number, span: number, p: Float64Array): void {
  const n = p[N];
  const recovery = span * p[Q];
  const breaking = (span * p[BREAKING]) / (1 + span * p[BUILDING]);
  const hardening = span * p[C] * (1 - p[Q] * last.sign * last.back);
  let low = -Infinity;
  let high = Infinity;
  let { logSpeed, speed, power } = last;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const unrecovered = 1 / (1 + recovery * speed);
    const unbroken = 1 / (1 + breaking * speed);
    const structure = last.structure * unbroken;
    const broken = structure * breaking * speed;
    const viscous = (p[K] + p[DELTA_K] * structure) * power;
    const used = (span * p[G] + hardening * unrecovered) * speed - p[YIELD] * broken + viscous;
    const softening = (p[YIELD] + p[DELTA_K] * power) * broken * unbroken;
    const growth = (span * p[G] + hardening * unrecovered * unrecovered) * speed - softening + n * viscous;
    const step = (Math.log(excess / used) * used) / growth;
    if (Math.abs(step) < SETTLED) {
      last.logSpeed = logSpeed + step;
      last.speed = speed * (1 + step * (1 + step / 2));
      last.power = power * (1 + n * step * (1 + (n * step) / 2));
      return;
    }
    if (used < excess) low = logSpeed;
    else high = logSpeed;
    logSpeed = withinBracket(logSpeed + step, low, high);
    speed = Math.exp(logSpeed);
    power = Math.exp(n * logSpeed);
  }
  last.speed = Number.NaN;
}

function implicitSlope(base: Float64Array, span: number, flow: Flow, p: Float64Array, out: Float64Array): void {
  last.elastic = base[ELASTIC] + span * flow.shear;
  last.back = base[BACK];
  last.structure = (base[STRUCTURE] + span * p[BUILDING]) / (1 + span * p[BUILDING]);
  const effective = p[G] * last.elastic - p[C] * last.back;
  const excess = Math.abs(effective) - p[YIELD] * last.structure;
  last.sign = effective < 0 ? -1 : 1;
  if (!(excess > 0)) last.speed = 0;
  else if (span > 0) {
    // The last speed is the guess, unless it was none or ran away.
    if (!(last.speed > 0 && last.speed < Infinity)) {
      last.speed = excess / (span * p[G]);
      last.logSpeed = Math.log(last.speed);
      last.power = Math.exp(p[N] * last.logSpeed);
    }
    returnToYield(excess, span, p);
    last.elastic -= span * last.sign * last.speed;
    last.back = (last.back + span * last.sign * last.speed) / (1 + span * p[Q] * last.speed);
    last.structure /= 1 + (span * p[BREAKING] * last.speed) / (1 + span * p[BUILDING]);
  } else {
    last.power = excess / (p[K] + p[DELTA_K] * last.structure);
    last.logSpeed = Math.log(last.power) / p[N];
    last.speed = Math.exp(last.logSpeed);
  }
  out[ELASTIC] = flow.shear - last.sign * last.speed;
  out[BACK] = (last.sign - p[Q] * last.back) * last.speed;
  out[STRUCTURE] = p[BUILDING] * (1 - last.structure) - p[BREAKING] * last.structure * last.speed;
}

/** What each parameter adds by itself to the excess of stress. */
const pushes = new Float64Array(COUNT);

/** Follows `implicitSlope`, and writes the derivatives of its slope by each parameter, from those of `base`. */
function varySlope(base: Float64Array, span: number, p: Float64Array, out: Float64Array): void {
  const { sign, speed, power, back, structure } = last;
  const viscous = (p[K] + p[DELTA_K] * structure) * power;
  pushes[G] = sign * last.elastic;
  pushes[YIELD] = -structure;
  pushes[K] = -power;
  pushes[DELTA_K] = -power * structure;
  pushes[N] = -viscous * last.logSpeed;
  pushes[C] = -sign * back;
  // How the excess follows the state, and how the slopes follow the state and the speed.
  const byElastic = sign * p[G];
  const byBack = -sign * p[C];
  const byStructure = -p[YIELD] - p[DELTA_K] * power;
  const recovery = p[Q] * speed;
  const turnover = p[BUILDING] + p[BREAKING] * speed;
  const backShare = 1 / (1 + span * recovery);
  const structureShare = 1 / (1 + span * turnover);
  const backBySpeed = (sign - p[Q] * back) * backShare;
  const structureBySpeed = -p[BREAKING] * structure * structureShare;
  const stiffness = span * (p[G] - byBack * backBySpeed - byStructure * structureBySpeed);
  const gain = speed / (p[N] * viscous + stiffness * speed);
  for (let j = 0, at = SIZE; j < COUNT; j++, at += SIZE) {
    const ownBack = j === Q ? -back * speed : 0;
    let ownStructure = j === BUILDING ? 1 - structure : 0;
    if (j === BREAKING) ownStructure = -structure * speed;
    const backSlope = (ownBack - recovery * base[at + BACK]) * backShare;
    const structureSlope = (ownStructure - turnover * base[at + STRUCTURE]) * structureShare;
    const excess =
      pushes[j] +
      byElastic * base[at + ELASTIC] +
      byBack * (base[at + BACK] + span * backSlope) +
      byStructure * (base[at + STRUCTURE] + span * structureSlope);
    const change = speed === 0 ? 0 : gain * excess;
    out[at + ELASTIC] = -sign * change;
    out[at + BACK] = backSlope + backBySpeed * change;
    out[at + STRUCTURE] = structureSlope + structureBySpeed * change;
  }
}

/** The sizes on the diagonal of the Jacobian, added up. */
function fastestRate(p: Float64Array): number {
  const { sign, speed, power, back, structure } = last;
  if (speed === 0) return p[BUILDING];
  const softening = (p[YIELD] + p[DELTA_K] * power) * p[BREAKING] * structure;
  const stiffness = Math.abs(p[G] + p[C] * (1 - p[Q] * sign * back) - softening);
  return p[BUILDING] + speed * (p[BREAKING] + p[Q] + stiffness / (p[N] * (p[K] + p[DELTA_K] * structure) * power));
}

const VARIATIONS: Variations = {
  count: COUNT,
  slope: varySlope,
  fastestRate,
  stress: (state, p, j) => p[G] * state[SIZE * (1 + j) + ELASTIC] + (j === G ? state[ELASTIC] : 0),
};

export const IKH: Equation = {
  size: SIZE,
  start(p, state) {
    state[STRUCTURE] = p[START];
    // No run may depend on the one before, even in its last digit.
    last.speed = 0;
  },
  slope: (state, flow, p, out) => implicitSlope(state, 0, flow, p, out),
  overstrain: (state, p, side) =>
    side * state[ELASTIC] - (side * p[C] * state[BACK] + p[YIELD] * state[STRUCTURE]) / p[G],
  implicitSlope,
  variations: VARIATIONS,
  stress(state, _, p, out) {
    out.shear = p[G] * state[ELASTIC];
  },
};

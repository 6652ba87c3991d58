import { type Experiment, TROUTON_RATIO } from '../../data/experiment.js';
import { KINDS } from '../../data/kinds.js';
import { addScaledAt } from '../../math/arrays.js';
import type { Curve } from '../curve.js';
import { emptyEvaluation, type Parameter } from '../model.js';
import type { Equation, Flow, Stress } from './equation.js';
import { type Stage, scheduleOf } from './schedule.js';
import { type ModeRun, Simulation } from './simulation.js';
import { exactRun, followedRun } from './steady-flow.js';

/** One copy of the equation. Its numbers are places among the model's parameters. */
export interface Mode {
  /** What the equation gets as `p`. */
  slots: readonly number[];
  /** A modulus that multiplies its stress. */
  weight?: number;
  /** Places in `p` that act only by their ratios. The derivative by the first then follows from those by the others. */
  byRatio?: readonly number[];
}

/** A material whose stress is that of its modes, and of a Newtonian solvent if it has one. */
export interface Material {
  name: string;
  parameters: readonly Parameter[];
  equation: Equation;
  modes: readonly Mode[];
  /** The place of the solvent's viscosity. */
  solvent?: number;
}

/** The difference by a parameter, as a share of it. The solution is smooth to about the square of this. */
const NUDGE = 1e-5;

/** A parameter that may be 0 is nudged as if it were at least this large. */
const LEAST_SIZE = 1e-2;

function nudged({ scale, max }: Parameter, value: number): number {
  const size = scale === 'log' && value > 0 ? value : Math.max(Math.abs(value), LEAST_SIZE);
  return value + NUDGE * size > max ? value - NUDGE * size : value + NUDGE * size;
}

/** Writes the derivatives of the last run by the first `count` parameters, one after another. */
interface ExactSlopes {
  count: number;
  write(p: Float64Array, out: Float64Array): void;
}

function transientRun(
  simulationFor: (p: Float64Array) => Simulation,
  stages: readonly Stage[],
  steps: number[],
): ModeRun {
  let simulation: Simulation;
  return (p, out, nearby) => {
    if (!nearby) simulation = simulationFor(p);
    out.fill(0);
    if (simulation.transient(p, stages, out, steps, nearby)) return;
    // A sharp turn may fall between the same steps. Steps of its own give a rougher difference, but they give one.
    if (nearby && simulation.transient(p, stages, out, [], false)) return;
    out.fill(Number.NaN);
  };
}

/** A mode's stress and its derivatives by `p`. They are kept while `p` stays, as it does in a mode that is held. */
class ModeResponse {
  readonly stress: Float64Array;
  private readonly p: Float64Array;
  private readonly slopes: Float64Array[];
  private readonly exactSlopes: Float64Array;
  private readonly isKnown: boolean[];

  constructor(
    private readonly run: ModeRun,
    private readonly slots: readonly number[],
    points: number,
    private readonly exact?: ExactSlopes,
  ) {
    this.exactSlopes = new Float64Array(points * (exact?.count ?? 0));
    this.slopes = slots.map((_, j) =>
      j < (exact?.count ?? 0) ? this.exactSlopes.subarray(j * points, (j + 1) * points) : new Float64Array(points),
    );
    this.stress = new Float64Array(points);
    this.p = new Float64Array(slots.length).fill(Number.NaN);
    this.isKnown = slots.map(() => false);
  }

  moveTo(values: Float64Array): void {
    const { p, slots } = this;
    if (slots.length > 0 && slots.every((slot, j) => values[slot] === p[j])) return;
    for (let j = 0; j < p.length; j++) p[j] = values[slots[j]];
    this.isKnown.fill(false);
    this.run(p, this.stress, false);
  }

  slopeBy(j: number, parameter: Parameter): Float64Array {
    const { p, stress, exact } = this;
    const slope = this.slopes[j];
    if (this.isKnown[j]) return slope;
    if (stress.every(Number.isNaN)) return slope.fill(Number.NaN);
    if (exact && j < exact.count) {
      exact.write(p, this.exactSlopes.fill(0));
      this.isKnown.fill(true, 0, exact.count);
      return slope;
    }
    const value = p[j];
    p[j] = nudged(parameter, value);
    const step = p[j] - value;
    this.run(p, slope, true);
    p[j] = value;
    for (let i = 0; i < slope.length; i++) slope[i] = (slope[i] - stress[i]) / step;
    this.isKnown[j] = true;
    return slope;
  }
}

/** The rate at which each point is read. */
function ratesAt(stages: readonly Stage[], count: number): Float64Array {
  const rates = new Float64Array(count);
  for (const { rate, isJump, points } of stages) {
    for (const point of points) rates[point] = isJump ? 0 : rate;
  }
  return rates;
}

/** A Newtonian liquid's stress, over its viscosity times the rate. It has no N1. */
function newtonianShare(motion: keyof Flow, component: keyof Stress): number {
  if (motion === 'extension') return TROUTON_RATIO;
  return component === 'shear' ? 1 : 0;
}

/** The measured stress of a flow curve, a start-up, an extension or a strain history; or else σ_xx − σ_yy in it. */
export function equationCurve(material: Material, experiment: Experiment, column: 'stress' | 'n1' = 'stress'): Curve {
  const { parameters, solvent } = material;
  const { kind, x, wanted } = experiment;
  const motion = KINDS[kind].flows ?? 'shear';
  const component: keyof Stress = column === 'n1' || motion === 'extension' ? 'normal' : 'shear';
  const equation = (motion === 'shear' && material.equation.inShear) || material.equation;
  const simulation = new Simulation(equation, motion, component);
  const { variant } = equation;
  const other = variant && new Simulation(variant.equation, motion, component);
  const simulationFor = (p: Float64Array): Simulation => (other && variant.suits(p) ? other : simulation);
  const stages = kind === 'flow' ? undefined : scheduleOf(experiment, material.name);
  const rates = stages ? ratesAt(stages, x.length) : x;
  const solventShare = newtonianShare(motion, component);
  const responses = material.modes.map(({ slots }) => {
    if (!stages) {
      const run = equation.steadyShear ? exactRun(equation.steadyShear, x, component) : followedRun(simulation, x);
      return new ModeResponse(run, slots, x.length);
    }
    const steps: number[] = [];
    const variations = component === 'shear' ? equation.variations : undefined;
    const varied = variations && new Simulation(equation, motion, component, variations);
    const write: ExactSlopes['write'] = (p, slopes) => varied?.transient(p, stages, slopes, steps, true);
    const exact = variations && { count: variations.count, write };
    return new ModeResponse(transientRun(simulationFor, stages, steps), slots, x.length, exact);
  });
  const isWanted = (slot: number): boolean => wanted?.[slot] !== false;
  const out = emptyEvaluation(kind, x.length, parameters.length);
  return (values, withJacobian) => {
    out.values.fill(0);
    if (withJacobian) out.jacobian.fill(0);
    if (solvent !== undefined) {
      addScaledAt(out.values, 0, solventShare * values[solvent], rates);
      if (withJacobian) addScaledAt(out.jacobian, solvent * x.length, solventShare, rates);
    }
    for (const [m, { slots, weight, byRatio = [] }] of material.modes.entries()) {
      const response = responses[m];
      const modulus = weight === undefined ? 1 : values[weight];
      response.moveTo(values);
      addScaledAt(out.values, 0, modulus, response.stress);
      if (!withJacobian) continue;
      if (weight !== undefined) addScaledAt(out.jacobian, weight * x.length, 1, response.stress);
      // Euler's relation, Σ p·∂/∂p = 0, spares one integration where the others are made anyway.
      const isSpared = byRatio.length > 0 && byRatio.every((j) => isWanted(slots[j]) && values[slots[j]] > 0);
      for (const [j, slot] of slots.entries()) {
        if (!isWanted(slot) || (isSpared && j === byRatio[0])) continue;
        const slope = response.slopeBy(j, parameters[slot]);
        addScaledAt(out.jacobian, slot * x.length, modulus, slope);
        if (!isSpared || !byRatio.includes(j)) continue;
        const spared = slots[byRatio[0]];
        addScaledAt(out.jacobian, spared * x.length, (-modulus * values[slot]) / values[spared], slope);
      }
    }
    return out;
  };
}

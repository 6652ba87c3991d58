import { refuseOption } from '../../../base/errors.js';
import type { Experiment } from '../../../data/experiment.js';
import { KINDS } from '../../../data/kinds.js';
import { indices, scratch } from '../../../math/arrays.js';
import { parseExpression } from '../../../math/formula/parser.js';
import { between } from '../../../math/random.js';
import { type Curve, reverseOf } from '../../curve.js';
import { formulaColumns, formulaCurve } from '../../formula-model.js';
import { type Model, namesOf } from '../../model.js';
import { mouldingConstants } from '../cross-wlf.js';
import { gapIn, lawWithGap, withOwnWanted, without } from '../parameter-gap.js';
import { constantsOf, SHIFT_PARAMETERS, type ShiftRule } from '../shift-law.js';
import { requireUnits, type ShiftPower, shiftPowers } from './powers.js';
import { ShiftedInputs } from './shifted-inputs.js';

/**
 * A model together with its shift law. Every time of the material is multiplied by aT, so each parameter is multiplied
 * by aT to the power of seconds in its unit. That holds for any test, and leaves the instrument's inertia alone.
 */

/** Starts scatter by this much in the logarithm of each constant. The estimate behind them is seldom further off. */
const START_SCATTER = 0.05;

/** A model's curve, and how a shift enters it. */
interface Shiftable {
  curve: Curve;
  /** The power of aT that multiplies each of the curve's inputs. */
  powers: readonly ShiftPower[];
  /** The number of the curve's values. */
  size: number;
}

function byParameters(model: Model, experiment: Experiment, curveOf: (experiment: Experiment) => Curve): Shiftable {
  const powers = shiftPowers(model);
  // The slope by ln aT needs those by all that it moves, even where they are held.
  const wanted = experiment.wanted?.map((isWanted, j) => isWanted || powers[j].fixed !== 0 || powers[j].exponent >= 0);
  const size = KINDS[experiment.kind].y.length * experiment.x.length;
  return { curve: curveOf({ ...experiment, wanted }), powers, size };
}

/** A formula's parameters have no known units, so its x is shifted instead, by a last input that stands for aT. */
function byVariable(model: Model, experiment: Experiment): Shiftable {
  const { kind, x } = experiment;
  const names = namesOf(model);
  const added = `${names.join('')}_aT`;
  const operator = KINDS[kind].xIsTime ? '/' : '*';
  const reduce = (word: string): string => (model.variables?.includes(word) ? `(${word}${operator}${added})` : word);
  const reduced = model.equation.replace(/[\p{L}_][\p{L}\d_]*/gu, reduce);
  const curve = formulaCurve(parseExpression(reduced), [...names, added], x, false, formulaColumns(model, experiment));
  const powers = indices(names.length + 1).map((j) => ({ fixed: Number(j === names.length), exponent: -1 }));
  return { curve, powers, size: x.length };
}

function shiftedCurve({ curve, size }: Shiftable, shifted: ShiftedInputs, parameterCount: number): Curve {
  const jacobian = scratch(size * parameterCount);
  const whole: Curve = (parameters, withJacobian) => {
    const isDefined = shifted.moveTo(parameters);
    const out = curve(shifted.inputs, withJacobian);
    if (!isDefined) out.values.fill(Number.NaN);
    if (withJacobian) shifted.chain(out.jacobian, jacobian, size);
    return { values: out.values, jacobian, logScale: out.logScale };
  };
  whole.reverse = () => {
    const inner = reverseOf(curve);
    const byInputs = scratch(shifted.inputs.length);
    return {
      forward(parameters) {
        const isDefined = shifted.moveTo(parameters);
        const out = inner.forward(shifted.inputs);
        if (!isDefined) out.values.fill(Number.NaN);
        return out;
      },
      backward(weights, gradient) {
        inner.backward(weights, byInputs);
        shifted.chain(byInputs, gradient, 1);
      },
    };
  };
  return whole;
}

/** Adds the law's constants. An experiment without a temperature is answered at the reference. */
export function withShift(model: Model, shift: ShiftRule): Model {
  const { law, series, n1 } = model;
  requireUnits(model);
  const added = SHIFT_PARAMETERS[shift.law];
  const taken = constantsOf(shift.law).find((name) => namesOf(model).includes(name));
  if (taken) refuseOption(`${model.name} has a parameter ${taken}, and so has the shift law. Rename it.`);
  const gap = gapIn(model, added.length);
  const shifted = (experiment: Experiment, curveOf: (experiment: Experiment) => Curve): Curve => {
    const own = withOwnWanted(experiment, gap);
    const inner = model.opaque ? byVariable(model, own) : byParameters(model, own, curveOf);
    const inputs = new ShiftedInputs(inner.powers, shift, experiment.imposed?.temperature ?? shift.reference, gap);
    return shiftedCurve(inner, inputs, model.parameters.length + gap.count);
  };
  return {
    ...model,
    parameters: model.parameters.toSpliced(gap.place, 0, ...added),
    series: series && { ...series, resized: (modes, keeps) => withShift(series.resized(modes, keeps), shift) },
    // The material at the reference temperature.
    law: law && lawWithGap(law, gap),
    curve: (experiment, precise) => shifted(experiment, (own) => model.curve(own, precise)),
    n1: n1 && ((experiment) => shifted(experiment, n1)),
    guess: (outline, random) => {
      const starts = added.map(
        ({ name }) => (outline.starts?.[name] ?? 1) * Math.exp(between(random, -START_SCATTER, START_SCATTER)),
      );
      return model.guess(outline, random).toSpliced(gap.place, 0, ...starts);
    },
    derived: (values, sample) => [
      ...model.derived(without(values, gap), sample),
      ...mouldingConstants(model, shift, without(values, gap), values.subarray(gap.place)),
    ],
  };
}

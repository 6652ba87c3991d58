import { type Experiment, TROUTON_RATIO } from '../../data/experiment.js';
import { type FittedKind, KINDS } from '../../data/kinds.js';
import { indices } from '../../math/arrays.js';
import type { Curve } from '../curve.js';
import { emptyEvaluation } from '../model.js';
import { historyCurve } from './history.js';
import { contourShare, growthShare } from './inversion.js';
import { type AddResponse, IMAGINARY_AXIS, type LinearLaw, limitOf } from './law.js';
import { modeResponse } from './modes.js';

/** How a linear material answers each kind of test. All follow from its one G(s), so they cannot disagree. */

/** `precise` spends more time where round-off would otherwise cost digits. */
type Response = (law: LinearLaw, experiment: Experiment, precise: boolean) => Curve;

/** Below these shares of the contour's terms, a value has fewer than five digits left, or fewer than ten. */
const LOST = 1e-10;
const IMPRECISE = 1e-5;

/** No method holds at x = 0, where a curve takes its `limits`, one for each column. */
function withLimitAtZero(curve: Curve, x: Float64Array, limits: (values: Float64Array) => number[]): Curve {
  if (!x.includes(0)) return curve;
  const zeros = indices(x.length).filter((i) => x[i] === 0);
  return (values, withJacobian) => {
    const out = curve(values, withJacobian);
    for (const [column, limit] of limits(values).entries()) {
      for (const i of zeros) out.values[column * x.length + i] = limit;
    }
    return out;
  };
}

/** The inverse Laplace transform of G(s)/s (`sign` 1) or of 1/(s·G(s)) (`sign` −1). */
function stepResponse(law: LinearLaw, sign: 1 | -1, time: Float64Array, precise: boolean): Curve {
  const kind = sign > 0 ? 'relaxation' : 'creep';
  const { modes, others } = law.shares?.(sign, precise) ?? { others: [contourShare(law, sign)] };
  const out = emptyEvaluation(kind, time.length, law.size);
  const gross = new Float64Array(time.length);
  const addModes = modeResponse(kind, time, out, others.length === 0);
  const addOthers = others.map((share) => share(time, out, gross));
  const recover = precise && sign > 0 ? law.carefulModulus : undefined;
  const least = recover ? IMPRECISE : LOST;
  return (values, withJacobian) => {
    out.values.fill(0);
    gross.fill(0);
    if (withJacobian) out.jacobian.fill(0);
    if (modes) addModes(modes(values), withJacobian);
    for (const add of addOthers) add(values, withJacobian);
    for (let i = 0; addOthers.length > 0 && i < time.length; i++) {
      if (out.values[i] < least * gross[i]) out.values[i] = recover?.(values, time[i]) ?? Number.NaN;
    }
    return out;
  };
}

const oscillation: Response = (law, { x }) =>
  withLimitAtZero(law.modulus({ rates: x, nodes: IMAGINARY_AXIS }), x, (values) => [
    limitOf(law.asymptote(values, 'slow'), 'slow'),
    0,
  ]);

const relaxation: Response = (law, { x }, precise) =>
  withLimitAtZero(stepResponse(law, 1, x, precise), x, (values) => [
    law.carefulModulus?.(values, 0) ?? limitOf(law.asymptote(values, 'fast'), 'fast'),
  ]);

const creep: Response = (law, { x }, precise) =>
  withLimitAtZero(stepResponse(law, -1, x, precise), x, (values) => [
    1 / limitOf(law.asymptote(values, 'fast'), 'fast'),
  ]);

const history: Response = (law, experiment) => historyCurve(law, experiment);

/** At the first instant of a flow only a dashpot across the whole material resists. */
function instantViscosity(law: LinearLaw, values: Float64Array): number {
  const { coefficient, order } = law.asymptote(values, 'fast');
  return order === 1 ? coefficient : 0;
}

/** The linear envelope times the rate: the inverse Laplace transform of G(s)/s². */
const growth: Response = (law, { kind, x, imposed }) => {
  const factor = (imposed?.rate ?? Number.NaN) * (KINDS[kind].flows === 'extension' ? TROUTON_RATIO : 1);
  const shares = law.shares?.(1);
  const modes = shares?.others.length === 0 ? shares.modes : undefined;
  const out = emptyEvaluation(kind, x.length, law.size);
  // The modes of G(s)/s grow into a viscosity just as those of 1/G(s) grow into a compliance.
  const addModes = modeResponse('creep', x, out, false);
  const add: AddResponse = modes
    ? (values, withJacobian) => addModes(modes(values), withJacobian)
    : growthShare(law, x, out);
  const curve: Curve = (values, withJacobian) => {
    const parts = withJacobian ? [out.values, out.jacobian] : [out.values];
    for (const part of parts) part.fill(0);
    add(values, withJacobian);
    for (const part of parts) for (let i = 0; i < part.length; i++) part[i] *= factor;
    return out;
  };
  return withLimitAtZero(curve, x, (values) => [factor * instantViscosity(law, values)]);
};

const RESPONSES: Partial<Record<FittedKind, Response>> = {
  oscillation,
  relaxation,
  creep,
  history,
  startup: growth,
  extension: growth,
};

/** A held rate is nearly always meant to leave the linear range, so no linear model is tried on it unasked. */
export const areLinearTests = (kinds: readonly FittedKind[]): boolean => kinds.every((kind) => !KINDS[kind].flows);

/** The tests that every linear model answers. */
export const LINEAR_KINDS = Object.keys(RESPONSES) as readonly FittedKind[];

export function linearCurve(law: LinearLaw, experiment: Experiment, precise = false): Curve {
  const own = (experiment.wanted && law.forWanted?.(experiment.wanted)) ?? law;
  return (RESPONSES[experiment.kind] as Response)(own, experiment, precise);
}

import { once } from '../../base/lazy.js';
import type { Complex } from '../../math/complex.js';
import type { Curve } from '../curve.js';
import { emptyEvaluation, type Model, type ModelInfo, namesOf, type Parameter } from '../model.js';
import { startsFrom, USUAL_SEARCH } from '../search-needs.js';
import { hyperbolaShare } from './creep-contours.js';
import { contourShare } from './inversion.js';
import { type LinearLaw, limitOf, type Points, pointsOf, type Share } from './law.js';
import { LINEAR_KINDS, linearCurve } from './responses.js';

/** Linear models that are no networks, from a law, and laws from plain functions. */

/** Any other field of a model, such as `parts`, `hiddenIn` or `search`, replaces its default. */
export type Declaration = Pick<ModelInfo, 'name' | 'family' | 'description' | 'equation' | 'source' | 'parameters'> &
  Required<Pick<Model, 'law' | 'guess' | 'derived'>> &
  Partial<Model>;

export function declaredModel(declaration: Declaration): Model {
  return {
    aliases: [],
    kinds: LINEAR_KINDS,
    relations: [],
    interchangeable: [],
    parts: [namesOf(declaration)],
    search: { ...USUAL_SEARCH, starts: (k, valleys) => startsFrom(4, k, valleys), patience: () => 2, slow: true },
    isCandidate: () => false,
    curve: (experiment, precise) => linearCurve(declaration.law, experiment, precise),
    ...declaration,
  };
}

/** Balances the round-off of a central difference against its truncation: each leaves about ten digits. */
const STEP = 2e-5;
/** A parameter that may be 0, such as an exponent, is stepped as if it were at least this large. */
const LEAST_SIZE = 0.5;

/** A curve from a function that fills in its values. Derivatives are central differences, which may step past a bound. */
function differenced(
  parameters: readonly Parameter[],
  length: number,
  fill: (values: Float64Array, into: Float64Array) => void,
  wanted?: readonly boolean[],
): Curve {
  const out = emptyEvaluation('xy', length, parameters.length);
  const above = new Float64Array(length);
  const below = new Float64Array(length);
  return (values, withJacobian) => {
    fill(values, out.values);
    for (let j = 0; withJacobian && j < parameters.length; j++) {
      if (wanted?.[j] === false) continue;
      const size = Math.abs(values[j]);
      const step = STEP * (parameters[j].scale === 'log' ? size || 1 : Math.max(size, LEAST_SIZE));
      const moved = values.slice();
      moved[j] = values[j] + step;
      fill(moved, above);
      moved[j] = values[j] - step;
      fill(moved, below);
      for (let i = 0; i < length; i++) out.jacobian[j * length + i] = (above[i] - below[i]) / (2 * step);
    }
    return out;
  };
}

/** A law whose curves come with their own derivatives. */
export interface LawCurves extends Pick<LinearLaw, 'modulus' | 'asymptote'> {
  parameters: readonly Parameter[];
  /** G(t) at these times. Without it, G(s) is inverted on a contour. */
  relaxation?(time: Float64Array): Curve;
  /** Whether G(t) is known to be a sum of decays with positive weights at these values. Creep is then far quicker. */
  isSumOfDecays?(values: Float64Array): boolean;
}

/** The part of a law that follows from its formula. */
export type FormulaCurves = Omit<LawCurves, 'parameters' | 'asymptote'>;

function shareOf(relaxation: (time: Float64Array) => Curve): Share {
  return (time, out) => {
    const curve = relaxation(time);
    return (values, withJacobian) => {
      const own = curve(values, withJacobian);
      out.values.set(own.values);
      if (withJacobian) out.jacobian.set(own.jacobian);
    };
  };
}

/** Hyperbolas are quick, but hold only for a sum of decays. Talbot's contour is slower, and tolerates some other laws too. */
function creepShare(law: LinearLaw, isSumOfDecays: LawCurves['isSumOfDecays'], precise: boolean): Share {
  return (time, out, gross) => {
    const onHyperbolas = once(() => hyperbolaShare(law, precise)(time, out, gross));
    const onTalbot = once(() => contourShare(law, -1)(time, out, gross));
    return (values, withJacobian) => {
      const add = isSumOfDecays?.(values) ? onHyperbolas() : onTalbot();
      add(values, withJacobian);
    };
  };
}

export function lawOfCurves({ parameters, modulus, asymptote, relaxation, isSumOfDecays }: LawCurves): LinearLaw {
  const instant = (sign: number): Curve =>
    differenced(parameters, 1, (values, into) => into.fill(limitOf(asymptote(values, 'fast'), 'fast') ** sign));
  const law: LinearLaw = {
    size: parameters.length,
    modulus,
    asymptote,
    instantSlopes: (values, sign) => instant(sign)(values, true).jacobian,
    shares(sign, precise = false) {
      if (sign < 0) return { others: [creepShare(law, isSumOfDecays, precise)] };
      return relaxation && { others: [shareOf(relaxation)] };
    },
  };
  return law;
}

/** Each function is first given the values, so that it can do once what all points share. */
export interface PlainLaw extends Pick<LinearLaw, 'asymptote'> {
  parameters: readonly Parameter[];
  /** G(s), for any s off the negative real axis. */
  modulus(values: Float64Array): (s: Complex) => Complex;
  /** G(t), for t > 0. */
  relaxation(values: Float64Array): (time: number) => number;
}

function plainModulus({ parameters, modulus }: PlainLaw, where: Points, wanted?: readonly boolean[]): Curve {
  const points = pointsOf(where);
  const fill = (values: Float64Array, into: Float64Array): void => {
    const at = modulus(values);
    for (let i = 0; i < points.length; i++) {
      const { re, im } = at(points[i]);
      into[i] = re;
      into[points.length + i] = im;
    }
  };
  return differenced(parameters, 2 * points.length, fill, wanted);
}

function plainRelaxation({ parameters, relaxation }: PlainLaw, time: Float64Array, wanted?: readonly boolean[]): Curve {
  const fill = (values: Float64Array, into: Float64Array): void => {
    const at = relaxation(values);
    for (let i = 0; i < time.length; i++) into[i] = time[i] > 0 ? at(time[i]) : Number.NaN;
  };
  return differenced(parameters, time.length, fill, wanted);
}

/** A law from functions that give the values of a sum of decays. They must be smooth in the parameters. */
export function plainLaw(plain: PlainLaw, wanted?: readonly boolean[]): LinearLaw {
  const law = lawOfCurves({
    parameters: plain.parameters,
    asymptote: plain.asymptote,
    modulus: (points) => plainModulus(plain, points, wanted),
    relaxation: (time) => plainRelaxation(plain, time, wanted),
    isSumOfDecays: () => true,
  });
  return { ...law, forWanted: (some) => plainLaw(plain, some) };
}

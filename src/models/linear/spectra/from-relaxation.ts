import { once } from '../../../base/lazy.js';
import { indices, scratch } from '../../../math/arrays.js';
import { abs, type Complex, complex, exp, times, timesReal } from '../../../math/complex.js';
import { ComplexFormula } from '../../../math/formula/complex-formula.js';
import type { Expression } from '../../../math/formula/parser.js';
import type { Curve, Evaluation } from '../../curve.js';
import { formulaCurve } from '../../formula-model.js';
import { BLOCK, emptyEvaluation } from '../../model.js';
import type { FormulaCurves } from '../declared-model.js';
import { type Points, pointsOf } from '../law.js';
import { remainderOf } from './remainder.js';
import { type DecayTest, decayTestOf } from './sum-of-decays.js';

/**
 * G(s) = s·∫ G(t)·exp(−st) dt, by the trapezoid rule in ln t. A sum of decays is analytic for Re t > 0, so the path may
 * turn to the ray arg t = −arg(s)/2. Both factors decay along it, even where s lies left of the imaginary axis.
 */

/** Rays lie at multiples of this angle, so that many points share the values of G(t) on one. */
const RAY_ANGLE = Math.PI / 48;
/** To find G(t) along a ray costs about as much as to sum so many points on it. */
const POINTS_PER_RAY = 200;
/** At this share of a right angle, exp(−tⁿ) decays along the ray as fast as the rule needs, for n up to 4. */
const GENTLE_TURN = 1 / 8;
/** The error of the rule, and the last value of exp(−st) that counts, are e to the minus this. */
const DIGITS = 35;
/** The angle that is left before a factor stops decaying. Below this, s is too near the negative real axis. */
const LEAST_MARGIN = 0.01;
/** Below this |st|, so many terms of its power series give exp(−st). */
const SMALL = 0.1;
const SERIES_TERMS = 10;
/** Just above where a double underflows. */
const SHORTEST_TIME = 1e-290;
/** The share of the integral by which its remainder at short times may be off. */
const TOLERANCE = 1e-14;

interface Ray {
  direction: Complex;
  /** The nodes for each doubling of t. */
  perOctave: number;
  /** The |st| at which exp(−st) has died away. */
  reach: number;
  /** The points that use it, from the largest |s| down. */
  members: number[];
}

/** The ray that suits points at these `angles` best, which all round to `slot`. It serves any lesser angle too. */
function rayAt(slot: number, members: number[], angles: readonly number[]): Ray | undefined {
  const turn = slot * RAY_ANGLE;
  const margin = Math.PI / 2 - members.reduce((most, i) => Math.max(most, angles[i] - turn), turn);
  if (margin < LEAST_MARGIN) return undefined;
  const direction = complex(Math.cos(turn), -Math.sin(turn));
  const perOctave = Math.ceil((Math.LN2 * DIGITS) / (2 * Math.PI * margin));
  return { direction, perOctave, reach: DIGITS / Math.sin(margin), members };
}

/** Whether a ray costs less than to sum its points on the denser nodes of one that turns further. */
function isWorthwhile(ray: Ray, further: Ray): boolean {
  return ray.members.length * (further.perOctave - ray.perOctave) > POINTS_PER_RAY * ray.perOctave;
}

/**
 * Groups the points by the ray along which each is integrated. A ray turns by half the angle of its points, and small
 * groups share one. With `gentle`, none share, and a point with Re s ≥ 0 turns its ray by only that share of its angle.
 */
function raysOf(points: readonly Complex[], gentle?: number): Ray[] {
  const angles = points.map(({ re, im }) => Math.abs(Math.atan2(im, re)));
  const sizes = points.map(abs);
  const slots = angles.map((angle, i) =>
    Math.round((angle * (gentle && points[i].re >= 0 ? gentle : 0.5)) / RAY_ANGLE),
  );
  const usable = indices(points.length).filter((i) => sizes[i] > 0 && sizes[i] < Infinity);
  const fallingSlots = [...new Set(usable.map((i) => slots[i]))].sort((a, b) => b - a);
  const rays: Ray[] = [];
  for (const slot of fallingSlots) {
    const members = usable.filter((i) => slots[i] === slot);
    const ray = rayAt(slot, members, angles);
    if (!ray) continue;
    const further = rays.at(-1);
    if (!further || gentle || isWorthwhile(ray, further)) rays.push(ray);
    else further.members = further.members.concat(members);
  }
  for (const { members } of rays) members.sort((a, b) => sizes[b] - sizes[a]);
  return rays;
}

/** The nodes of the rule, by falling |t|. Each has `width` numbers: G(t)·dt and its derivatives, as complex pairs. */
interface Nodes {
  lengths: number[];
  terms: number[];
  width: number;
}

/** Writes G(t) at these times, and then each derivative that is wanted: real parts before imaginary ones. */
type Relaxation = (times: readonly Complex[]) => Float64Array;

/** Adds the next BLOCK nodes. Those an octave apart differ by exactly 2, on which `addDecays` relies. */
function addNodes({ lengths, terms }: Nodes, relaxation: Relaxation, ray: Ray, longest: number): void {
  const step = Math.LN2 / ray.perOctave;
  const times: Complex[] = [];
  for (let n = lengths.length; times.length < BLOCK; n++) {
    lengths.push(n < ray.perOctave ? longest * Math.exp(-n * step) : lengths[n - ray.perOctave] / 2);
    times.push(timesReal(ray.direction, lengths[n]));
  }
  const moduli = relaxation(times);
  for (let i = 0; i < BLOCK; i++) {
    const re = step * times[i].re;
    const im = step * times[i].im;
    for (let at = i; at < moduli.length; at += 2 * BLOCK) {
      terms.push(moduli[at] * re - moduli[at + BLOCK] * im);
      terms.push(moduli[at] * im + moduli[at + BLOCK] * re);
    }
  }
}

/** They run down until G(t) is a power law. The last node is the remainder of that, placed at t = 0. */
function nodesOf(relaxation: Relaxation, width: number, ray: Ray, slowest: number, fastest: number): Nodes | undefined {
  const nodes: Nodes = { lengths: [], terms: [], width };
  const { lengths, terms } = nodes;
  const sizeAt = (n: number): number => Math.abs(terms[n * width]) + Math.abs(terms[n * width + 1]);
  let total = 0;
  for (let n = 0; n === 0 || lengths[n - 1] > SHORTEST_TIME; n++) {
    if (n === lengths.length) addNodes(nodes, relaxation, ray, ray.reach / slowest);
    if (lengths[n] * fastest > SMALL) continue;
    const size = sizeAt(n);
    total += size;
    if (Number.isNaN(total)) return undefined;
    // To place the remainder at t = 0 is wrong by the share |st| of it.
    const misplaced = lengths[n] * fastest * size;
    if (!(misplaced < TOLERANCE * total)) continue;
    const { ofLast, ofPrevious, doubt } = remainderOf(size, sizeAt(n - 1), sizeAt(n - 2));
    if (!(doubt + misplaced * (ofLast + 1) < TOLERANCE * total)) continue;
    lengths.length = n + 1;
    terms.length = (n + 1) * width;
    for (let at = n * width; at < (n + 1) * width; at++)
      terms.push(ofLast * terms[at] + ofPrevious * terms[at - width]);
    lengths.push(0);
    return nodes;
  }
  return total === 0 ? nodes : undefined;
}

/** Adds to the moments Σ G·dt·lengthⁿ/n! the node `m`, as far as its series matters at |st| up to `most`. */
function addMoments(moments: Float64Array, { terms, width }: Nodes, m: number, length: number, most: number): void {
  let factor = 1;
  let share = 1;
  for (let n = 0; n < SERIES_TERMS && share > Number.EPSILON * most; n++) {
    for (let j = 0; j < width; j++) moments[n * width + j] += factor * terms[m * width + j];
    factor *= length / (n + 1);
    share *= most;
  }
}

/** Sets `sums` to the power series in `z` that has these moments. */
function sumSeries(sums: Float64Array, moments: Float64Array, z: Complex): void {
  for (let at = 0; at < sums.length; at += 2) {
    let re = 0;
    let im = 0;
    for (let from = moments.length - sums.length + at; from >= 0; from -= sums.length) {
      const next = re * z.re - im * z.im + moments[from];
      im = re * z.im + im * z.re + moments[from + 1];
      re = next;
    }
    sums[at] = re;
    sums[at + 1] = im;
  }
}

/** Adds the nodes from `first` on to longer times, each times exp(z·length). An octave on, that factor is its square. */
function addDecays(sums: Float64Array, nodes: Nodes, first: number, perOctave: number, z: Complex): void {
  const { lengths, terms, width } = nodes;
  for (let start = first; start >= 0 && start > first - perOctave; start--) {
    let { re, im } = exp(timesReal(z, lengths[start]));
    for (let m = start; m >= 0 && z.re * lengths[m] > -DIGITS; m -= perOctave) {
      for (let j = 0, at = m * width; j < width; j += 2, at += 2) {
        sums[j] += re * terms[at] - im * terms[at + 1];
        sums[j + 1] += re * terms[at + 1] + im * terms[at];
      }
      const squared = re * re - im * im;
      im *= 2 * re;
      re = squared;
    }
  }
}

/** The integral at points of falling |s|, for which ever more nodes pass into the moments. `scale` keeps those finite. */
function integrator(nodes: Nodes, ray: Ray, scale: number): (s: Complex) => Float64Array {
  const { lengths, width } = nodes;
  const moments = scratch(width * SERIES_TERMS);
  const sums = scratch(width);
  let next = lengths.length - 1;
  return (s) => {
    const size = abs(s);
    for (; next >= 0 && lengths[next] * size < SMALL; next--) {
      addMoments(moments, nodes, next, lengths[next] * scale, lengths[next] * size);
    }
    const z = timesReal(times(s, ray.direction), -1);
    sumSeries(sums, moments, timesReal(z, 1 / scale));
    addDecays(sums, nodes, next, ray.perOctave, z);
    return sums;
  };
}

/** Stores s times the integral and its derivatives at the point `i`. Below the real axis, they mirror those above it. */
function storeModulus({ values, jacobian }: Evaluation, i: number, s: Complex, integrals: Float64Array): void {
  const n = values.length / 2;
  for (let j = 0; 2 * j < integrals.length; j++) {
    const re = integrals[2 * j];
    const im = s.im < 0 ? -integrals[2 * j + 1] : integrals[2 * j + 1];
    const into = j === 0 ? values : jacobian;
    const at = j === 0 ? i : 2 * n * (j - 1) + i;
    into[at] = s.re * re - s.im * im;
    into[at + n] = s.re * im + s.im * re;
  }
}

function modulusCurve(formula: ComplexFormula, size: number, at: Points, isSumOfDecays: DecayTest): Curve {
  const given = pointsOf(at);
  const points = given.map(({ re, im }) => complex(re, Math.abs(im)));
  const sharedRays = raysOf(points);
  // Any other G(t) may grow along a ray that turns far, so each point takes its own, which turns as little as it may.
  const ownRays = once(() => raysOf(points, GENTLE_TURN));
  const out = emptyEvaluation('oscillation', points.length, size);
  const block = new Float64Array(2 * BLOCK * (size + 1));
  return (values, withJacobian) => {
    const width = withJacobian ? 2 * (size + 1) : 2;
    const relaxation: Relaxation = (times) => {
      formula.evaluateAll(values, times, block, withJacobian ? block.subarray(2 * BLOCK) : undefined);
      return block.subarray(0, width * BLOCK);
    };
    out.values.fill(Number.NaN);
    const rays = isSumOfDecays(values) ? sharedRays : ownRays();
    for (const ray of rays) {
      const fastest = abs(points[ray.members[0]]);
      const slowest = abs(points[ray.members[ray.members.length - 1]]);
      const nodes = nodesOf(relaxation, width, ray, slowest, fastest);
      if (!nodes) continue;
      const integral = integrator(nodes, ray, Math.sqrt(slowest * fastest));
      for (const i of ray.members) storeModulus(out, i, given[i], integral(points[i]));
    }
    return out;
  };
}

/** A law from a formula for G(t). */
export function fromRelaxation(expression: Expression, names: string[]): FormulaCurves {
  const formula = new ComplexFormula(expression, names, 't');
  const isSumOfDecays = decayTestOf(expression, names);
  return {
    modulus: (points) => modulusCurve(formula, names.length, points, isSumOfDecays),
    relaxation: (time) => formulaCurve(expression, names, time, false),
    isSumOfDecays,
  };
}

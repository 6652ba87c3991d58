import { scratch } from '../arrays.js';
import type { Unary } from './operations.js';

/** The steps of a complex formula and their derivatives. Each runs over many points, and allocates nothing. */

/** A complex number at each point. */
export interface ComplexLane {
  re: Float64Array;
  im: Float64Array;
}

export const newLane = (size: number): ComplexLane => ({ re: scratch(size), im: scratch(size) });

/** A step of a formula: its operands, its value, and room for what its derivatives need again. */
export interface Operands {
  a: ComplexLane;
  b: ComplexLane;
  y: ComplexLane;
  kept: ComplexLane;
}

/** Writes `weight` times a slope of the step to `out`, at the first `n` points. */
type Slope = (step: Operands, weight: ComplexLane, out: ComplexLane, n: number) => void;

export interface ComplexRule {
  value(step: Operands, n: number): void;
  byA: Slope;
  byB?: Slope;
}

// In all of these, `out` may be one of the operands.

function scale(a: ComplexLane, factor: number, out: ComplexLane, n: number): void {
  for (let i = 0; i < n; i++) {
    out.re[i] = factor * a.re[i];
    out.im[i] = factor * a.im[i];
  }
}

/** a + sign·b. */
function add(a: ComplexLane, sign: number, b: ComplexLane, out: ComplexLane, n: number): void {
  for (let i = 0; i < n; i++) {
    out.re[i] = a.re[i] + sign * b.re[i];
    out.im[i] = a.im[i] + sign * b.im[i];
  }
}

function addReal(a: ComplexLane, term: number, out: ComplexLane, n: number): void {
  for (let i = 0; i < n; i++) {
    out.re[i] = a.re[i] + term;
    out.im[i] = a.im[i];
  }
}

function multiply(a: ComplexLane, b: ComplexLane, out: ComplexLane, n: number): void {
  for (let i = 0; i < n; i++) {
    const re = a.re[i] * b.re[i] - a.im[i] * b.im[i];
    out.im[i] = a.re[i] * b.im[i] + a.im[i] * b.re[i];
    out.re[i] = re;
  }
}

function divide(a: ComplexLane, b: ComplexLane, out: ComplexLane, n: number): void {
  for (let i = 0; i < n; i++) {
    const shrink = 1 / (b.re[i] * b.re[i] + b.im[i] * b.im[i]);
    const inverseRe = b.re[i] * shrink;
    const inverseIm = -b.im[i] * shrink;
    const re = a.re[i] * inverseRe - a.im[i] * inverseIm;
    out.im[i] = a.re[i] * inverseIm + a.im[i] * inverseRe;
    out.re[i] = re;
  }
}

function exp(a: ComplexLane, out: ComplexLane, n: number): void {
  let angle = 0;
  let cosine = 1;
  let sine = 0;
  for (let i = 0; i < n; i++) {
    // The powers of points on one ray, such as the imaginary axis, all have the same angle.
    if (a.im[i] !== angle) {
      angle = a.im[i];
      cosine = Math.cos(angle);
      sine = Math.sin(angle);
    }
    const size = Math.exp(a.re[i]);
    out.re[i] = size * cosine;
    out.im[i] = size * sine;
  }
}

/** Writes eᵃ − 1, with all its digits near a = 0, and keeps eᵃ. */
function expm1({ a, y, kept }: Operands, n: number): void {
  for (let i = 0; i < n; i++) {
    const grown = Math.expm1(a.re[i]);
    // Far below zero, 1 + grown has lost its digits.
    const size = grown < -0.99 ? Math.exp(a.re[i]) : grown + 1;
    const sine = Math.sin(a.im[i] / 2);
    const cosine = Math.cos(a.im[i] / 2);
    y.re[i] = grown - 2 * sine * sine * size;
    y.im[i] = 2 * sine * cosine * size;
    kept.re[i] = size * (cosine - sine) * (cosine + sine);
    kept.im[i] = y.im[i];
  }
}

/** ln|z|. `Math.hypot` is slow, and is needed only where a square overflows or underflows. */
function logSize(re: number, im: number): number {
  const square = re * re + im * im;
  return square > 1e-290 && square < 1e290 ? Math.log(square) / 2 : Math.log(Math.hypot(re, im));
}

function log(a: ComplexLane, out: ComplexLane, n: number): void {
  for (let i = 0; i < n; i++) {
    const re = a.re[i];
    out.re[i] = logSize(re, a.im[i]);
    out.im[i] = Math.atan2(a.im[i], re);
  }
}

/** ln(1 + a), with all its digits near a = 0. */
function log1p({ a, y }: Operands, n: number): void {
  for (let i = 0; i < n; i++) {
    const re = a.re[i];
    const im = a.im[i];
    y.re[i] = re * re + im * im > 0.25 ? logSize(1 + re, im) : Math.log1p(re * (2 + re) + im * im) / 2;
    y.im[i] = Math.atan2(im, 1 + re);
  }
}

function tanh({ a, y, kept }: Operands, n: number): void {
  // Taking the decaying exponential avoids an overflow.
  const signAt = (i: number): number => (a.re[i] < 0 ? -1 : 1);
  for (let i = 0; i < n; i++) {
    kept.re[i] = -2 * signAt(i) * a.re[i];
    kept.im[i] = -2 * signAt(i) * a.im[i];
  }
  expm1({ a: kept, b: kept, y, kept }, n);
  addReal(y, 2, kept, n);
  divide(y, kept, y, n);
  for (let i = 0; i < n; i++) {
    y.re[i] *= -signAt(i);
    y.im[i] *= -signAt(i);
  }
}

const isZero = ({ re, im }: ComplexLane, i: number): boolean => re[i] === 0 && im[i] === 0;

const power: ComplexRule = {
  value({ a, b, y, kept }, n) {
    log(a, kept, n);
    multiply(b, kept, y, n);
    exp(y, y, n);
    for (let i = 0; i < n; i++) {
      if (a.im[i] !== 0 || b.im[i] !== 0) continue;
      y.re[i] = a.re[i] ** b.re[i];
      y.im[i] = 0;
    }
  },
  byA({ a, b, y }, weight, out, n) {
    divide(y, a, out, n);
    for (let i = 0; i < n; i++) {
      if (!isZero(a, i) || b.im[i] !== 0) continue;
      out.re[i] = 0 ** (b.re[i] - 1);
      out.im[i] = 0;
    }
    multiply(b, out, out, n);
    multiply(weight, out, out, n);
  },
  byB({ y, kept }, weight, out, n) {
    multiply(y, kept, out, n);
    for (let i = 0; i < n; i++) {
      if (!isZero(y, i)) continue;
      out.re[i] = 0;
      out.im[i] = 0;
    }
    multiply(weight, out, out, n);
  },
};

const same: Slope = (_, weight, out, n) => scale(weight, 1, out, n);
const opposite: Slope = (_, weight, out, n) => scale(weight, -1, out, n);

export const OPERATORS: Record<string, ComplexRule> = {
  '+': { value: ({ a, b, y }, n) => add(a, 1, b, y, n), byA: same, byB: same },
  '-': { value: ({ a, b, y }, n) => add(a, -1, b, y, n), byA: same, byB: opposite },
  '*': {
    value: ({ a, b, y }, n) => multiply(a, b, y, n),
    byA: ({ b }, weight, out, n) => multiply(weight, b, out, n),
    byB: ({ a }, weight, out, n) => multiply(weight, a, out, n),
  },
  '/': {
    value: ({ a, b, y }, n) => divide(a, b, y, n),
    byA: ({ b }, weight, out, n) => divide(weight, b, out, n),
    byB({ b, y }, weight, out, n) {
      divide(y, b, out, n);
      multiply(weight, out, out, n);
      scale(out, -1, out, n);
    },
  },
  '^': power,
  negate: { value: ({ a, y }, n) => scale(a, -1, y, n), byA: opposite },
};

const logarithm: ComplexRule = {
  value: ({ a, y }, n) => log(a, y, n),
  byA: ({ a }, weight, out, n) => divide(weight, a, out, n),
};

export const FUNCTIONS: Record<string, ComplexRule> = {
  exp: { value: ({ a, y }, n) => exp(a, y, n), byA: ({ y }, weight, out, n) => multiply(weight, y, out, n) },
  expm1: { value: expm1, byA: ({ kept }, weight, out, n) => multiply(weight, kept, out, n) },
  log: logarithm,
  ln: logarithm,
  log1p: {
    value: log1p,
    byA({ a }, weight, out, n) {
      addReal(a, 1, out, n);
      divide(weight, out, out, n);
    },
  },
  sqrt: {
    value({ a, y }, n) {
      log(a, y, n);
      scale(y, 0.5, y, n);
      exp(y, y, n);
    },
    byA({ y }, weight, out, n) {
      divide(weight, y, out, n);
      scale(out, 0.5, out, n);
    },
  },
  tanh: {
    value: tanh,
    byA({ y }, weight, out, n) {
      multiply(y, y, out, n);
      multiply(weight, out, out, n);
      add(weight, -1, out, out, n);
    },
  },
};

/** A function of the parameters alone, which are real. */
export function realRule([value, slope]: Unary): ComplexRule {
  return {
    value({ a, y }, n) {
      for (let i = 0; i < n; i++) y.re[i] = value(a.re[i]);
    },
    byA: ({ a, y }, weight, out, n) => scale(weight, slope(a.re[0], y.re[0]), out, n),
  };
}

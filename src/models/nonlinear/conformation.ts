import type { Equation, Flow } from './equation.js';

/**
 * Equations of a conformation tensor A, which is I at rest: dA/dt = L·A + A·Lᵀ − R. The state is c = A − I, which keeps
 * its digits in slow flow. Only these four components differ from 0.
 */
export const XX = 0;
export const YY = 1;
export const ZZ = 2;
export const XY = 3;
export const TENSOR_SIZE = 4;

export function traceOf(c: Float64Array): number {
  return c[XX] + c[YY] + c[ZZ];
}

/** Writes L·A + A·Lᵀ. */
export function convect(c: Float64Array, { shear, extension }: Flow, out: Float64Array): void {
  out[XX] = 2 * (shear * c[XY] + extension * (1 + c[XX]));
  out[YY] = -extension * (1 + c[YY]);
  out[ZZ] = -extension * (1 + c[ZZ]);
  out[XY] = shear * (1 + c[YY]) + 0.5 * extension * c[XY];
}

/** L:A, without the terms that cancel. */
export function workOf(c: Float64Array, { shear, extension }: Flow): number {
  return shear * c[XY] + extension * (c[XX] - 0.5 * (c[YY] + c[ZZ]));
}

/** R = identity·I + linear·c + square·c·c, in 1/s. */
export interface Relaxation {
  identity: number;
  linear: number;
  square: number;
}

interface Conformation extends Pick<Equation, 'steadyShear'> {
  /** Set where R has only its `linear` term. */
  isMultipleOfC?: boolean;
  /** Writes the terms of R that are not 0. */
  relax(c: Float64Array, p: Float64Array, r: Relaxation): void;
}

/** Where R is a multiple of c, shear leaves c_yy and c_zz at 0, and the state is c_xx and c_xy alone. */
function shearEquation({ relax, steadyShear }: Conformation): Equation {
  const r: Relaxation = { identity: 0, linear: 0, square: 0 };
  const c = new Float64Array(TENSOR_SIZE);
  return {
    size: 2,
    steadyShear,
    slope(state, { shear }, p, out) {
      c[XX] = state[0];
      c[XY] = state[1];
      relax(c, p, r);
      out[0] = 2 * shear * c[XY] - r.linear * c[XX];
      out[1] = shear - r.linear * c[XY];
    },
    stress(state, _, __, out) {
      out.normal = state[0];
      out.shear = state[1];
    },
  };
}

export function conformationEquation(conformation: Conformation): Equation {
  const { relax, isMultipleOfC, steadyShear } = conformation;
  const r: Relaxation = { identity: 0, linear: 0, square: 0 };
  return {
    size: TENSOR_SIZE,
    steadyShear,
    inShear: isMultipleOfC ? shearEquation(conformation) : undefined,
    slope(c, flow, p, out) {
      relax(c, p, r);
      convect(c, flow, out);
      const { identity, linear, square } = r;
      const shared = identity + square * c[XY] * c[XY];
      out[XX] -= shared + (linear + square * c[XX]) * c[XX];
      out[YY] -= shared + (linear + square * c[YY]) * c[YY];
      out[ZZ] -= identity + (linear + square * c[ZZ]) * c[ZZ];
      out[XY] -= (linear + square * (c[XX] + c[YY])) * c[XY];
    },
    stress(c, _, __, out) {
      out.shear = c[XY];
      out.normal = c[XX] - c[YY];
    },
  };
}

import type { Complex } from '../../../math/complex.js';
import { ComplexFormula } from '../../../math/formula/complex-formula.js';
import type { Expression } from '../../../math/formula/parser.js';
import type { Evaluation } from '../../curve.js';
import { emptyEvaluation } from '../../model.js';
import type { LawCurves } from '../declared-model.js';
import { pointsOf } from '../law.js';

/** Stores G(s) at the point `i`, and any derivatives that follow it in `terms`. */
export function storeTerms({ values, jacobian }: Evaluation, i: number, terms: readonly Complex[]): void {
  const n = values.length / 2;
  values[i] = terms[0].re;
  values[n + i] = terms[0].im;
  for (let j = 1; j < terms.length; j++) {
    jacobian[2 * n * (j - 1) + i] = terms[j].re;
    jacobian[2 * n * (j - 1) + n + i] = terms[j].im;
  }
}

/** A law from a formula for G(s). */
export function fromModulus(expression: Expression, names: readonly string[]): Pick<LawCurves, 'modulus'> {
  const formula = new ComplexFormula(expression, names, 's');
  return {
    modulus(at) {
      const points = pointsOf(at);
      const out = emptyEvaluation('oscillation', points.length, names.length);
      return (values, withJacobian) => {
        formula.evaluateAll(values, points, out.values, withJacobian ? out.jacobian : undefined);
        return out;
      };
    },
  };
}

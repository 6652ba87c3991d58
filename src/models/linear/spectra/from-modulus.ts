import { ComplexFormula } from '../../../math/formula/complex-formula.js';
import type { Expression } from '../../../math/formula/parser.js';
import { emptyEvaluation } from '../../model.js';
import type { LawCurves } from '../declared-model.js';
import { pointsOf } from '../law.js';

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

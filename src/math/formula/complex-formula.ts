import type { Numbers } from '../arrays.js';
import type { Complex } from '../complex.js';
import {
  type ComplexLane,
  type ComplexRule,
  FUNCTIONS,
  newLane,
  OPERATORS,
  type Operands,
  realRule,
} from './complex-operations.js';
import { compile } from './formula.js';
import { type Expression, syntaxError } from './parser.js';

interface Step extends Operands {
  rule: ComplexRule | undefined;
  /** The steps that give its operands. */
  first: Step | undefined;
  second: Step | undefined;
  /** The place of the parameter that it reads, or −1. */
  parameter: number;
  /** Whether it depends on the variable. If not, one point serves for all. */
  varies: boolean;
  /** Whether it depends on a parameter. Only those pass derivatives on. */
  isSloped: boolean;
  /** The derivative of the whole formula by its value. */
  weight: ComplexLane;
}

/** Points that are worked on together: enough to pay for each step's call, and few enough to stay in the cache. */
const BLOCK = 64;

function copyFirstPoint({ re, im }: ComplexLane, n: number): void {
  for (let i = 1; i < n; i++) {
    re[i] = re[0];
    im[i] = im[0];
  }
}

/** A formula in one complex variable and real parameters, with exact derivatives by the parameters. */
export class ComplexFormula {
  private readonly steps: Step[] = [];
  private readonly variable = newLane(BLOCK);

  constructor(expression: Expression, parameters: readonly string[], variable: string) {
    const program = compile(expression, [...parameters, variable]);
    for (const [i, step] of expression.steps.entries()) {
      const { op, a, unary } = program[i];
      const [first, second]: (Step | undefined)[] = step.args.map((arg) => this.steps[arg]);
      const parameter = op === 'input' && a < parameters.length ? a : -1;
      const isVariable = op === 'input' && parameter < 0;
      const varies = isVariable || first?.varies === true || second?.varies === true;
      let rule: ComplexRule | undefined;
      if (step.type !== 'call' || op === '^') rule = OPERATORS[op];
      else if (unary && !varies) rule = realRule(unary);
      else if (Object.hasOwn(FUNCTIONS, step.name)) rule = FUNCTIONS[step.name];
      else {
        const problem = `${step.name} cannot be used here, since ${variable} is complex.`;
        throw syntaxError(expression.text, step.at, `${problem} Use: ${Object.keys(FUNCTIONS).join(', ')}.`);
      }
      const y = isVariable ? this.variable : newLane(BLOCK);
      if (op === 'constant') y.re.fill(step.type === 'number' ? step.value : Math.PI);
      const isSloped = parameter >= 0 || first?.isSloped === true || second?.isSloped === true;
      const [kept, weight] = [newLane(BLOCK), newLane(BLOCK)];
      this.steps.push({
        a: first?.y ?? y,
        b: second?.y ?? y,
        y,
        kept,
        rule,
        first,
        second,
        parameter,
        varies,
        isSloped,
        weight,
      });
    }
    this.steps[this.steps.length - 1].weight.re.fill(1);
  }

  /** Writes all real parts and then all imaginary parts to `values`, and likewise for each parameter to `jacobian`. */
  evaluateAll(parameters: Numbers, points: readonly Complex[], values: Float64Array, jacobian?: Float64Array): void {
    const { variable } = this;
    const size = points.length;
    jacobian?.fill(0);
    for (let start = 0; start < size; start += BLOCK) {
      const n = Math.min(BLOCK, size - start);
      for (let i = 0; i < n; i++) {
        variable.re[i] = points[start + i].re;
        variable.im[i] = points[start + i].im;
      }
      const { re, im } = this.forward(parameters, n);
      for (let i = 0; i < n; i++) {
        values[start + i] = re[i];
        values[size + start + i] = im[i];
      }
      if (jacobian) this.backward(jacobian, size, start, n);
    }
  }

  /** The value at the first `n` points of the variable. */
  private forward(parameters: Numbers, n: number): ComplexLane {
    const { steps } = this;
    for (let s = 0; s < steps.length; s++) {
      const step = steps[s];
      if (step.parameter >= 0) step.y.re[0] = parameters[step.parameter];
      else step.rule?.value(step, step.varies ? n : 1);
      if (step.varies) continue;
      copyFirstPoint(step.y, n);
      if (step.rule) copyFirstPoint(step.kept, n);
    }
    return steps[steps.length - 1].y;
  }

  /** Adds the derivatives at those points to a Jacobian of `size` points, from the point `start` on. */
  private backward(jacobian: Float64Array, size: number, start: number, n: number): void {
    const { steps } = this;
    for (let s = steps.length - 1; s >= 0; s--) {
      const step = steps[s];
      const { rule, first, second, weight, parameter } = step;
      if (first?.isSloped) rule?.byA(step, weight, first.weight, n);
      if (second?.isSloped) rule?.byB?.(step, weight, second.weight, n);
      if (parameter < 0) continue;
      for (let i = 0, at = 2 * size * parameter + start; i < n; i++, at++) {
        jacobian[at] += weight.re[i];
        jacobian[at + size] += weight.im[i];
      }
    }
  }
}

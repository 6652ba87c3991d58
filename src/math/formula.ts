import { suggestion } from '../base/text.js';
import type { Numbers } from './arrays.js';
import { digamma, gamma, logGamma } from './gamma.js';
import { type Expression, type Step, syntaxError } from './parser.js';

/** A function of one argument and its derivative, which is given the argument and the function's value. */
type Unary = [value: (x: number) => number, slope: (x: number, y: number) => number];

const FUNCTIONS = new Map<string, Unary>([
  ['exp', [Math.exp, (_, y) => y]],
  ['expm1', [Math.expm1, (_, y) => y + 1]],
  ['log', [Math.log, (x) => 1 / x]],
  ['ln', [Math.log, (x) => 1 / x]],
  ['log1p', [Math.log1p, (x) => 1 / (1 + x)]],
  ['log10', [Math.log10, (x) => Math.LOG10E / x]],
  ['log2', [Math.log2, (x) => Math.LOG2E / x]],
  ['sqrt', [Math.sqrt, (_, y) => 0.5 / y]],
  ['abs', [Math.abs, Math.sign]],
  ['sin', [Math.sin, Math.cos]],
  ['cos', [Math.cos, (x) => -Math.sin(x)]],
  ['tan', [Math.tan, (_, y) => 1 + y * y]],
  ['asin', [Math.asin, (x) => 1 / Math.sqrt(1 - x * x)]],
  ['acos', [Math.acos, (x) => -1 / Math.sqrt(1 - x * x)]],
  ['atan', [Math.atan, (x) => 1 / (1 + x * x)]],
  ['sinh', [Math.sinh, Math.cosh]],
  ['cosh', [Math.cosh, Math.sinh]],
  ['tanh', [Math.tanh, (_, y) => 1 - y * y]],
  ['asinh', [Math.asinh, (x) => 1 / Math.hypot(1, x)]],
  ['gamma', [gamma, (x, y) => y * digamma(x)]],
  ['lgamma', [logGamma, digamma]],
]);
const PAIRED = ['min', 'max', 'pow'];

export const FUNCTION_NAMES: readonly string[] = [...FUNCTIONS.keys(), ...PAIRED];

interface Instruction {
  op: string;
  a: number;
  b: number;
  unary: Unary | undefined;
}

/** The free names of an expression, in order of appearance. */
export function namesIn({ steps }: Expression): string[] {
  return [...new Set(steps.flatMap((step) => (step.type === 'name' && step.name !== 'pi' ? [step.name] : [])))];
}

function compileStep(step: Step, text: string, inputs: readonly string[]): Instruction {
  const [a = 0, b = 0] = step.args;
  if (step.type === 'number' || (step.type === 'name' && step.name === 'pi')) {
    return { op: 'constant', a, b, unary: undefined };
  }
  if (step.type === 'name') {
    if (inputs.includes(step.name)) return { op: 'input', a: inputs.indexOf(step.name), b, unary: undefined };
    throw syntaxError(text, step.at, `unknown name "${step.name}". Use: ${inputs.join(', ')}.`);
  }
  if (step.type !== 'call') return { op: step.type, a, b, unary: undefined };
  if (!FUNCTION_NAMES.includes(step.name)) {
    const hint = suggestion(step.name, FUNCTION_NAMES) || ` Use: ${FUNCTION_NAMES.join(', ')}.`;
    throw syntaxError(text, step.at, `unknown function "${step.name}".${hint}`);
  }
  const unary = FUNCTIONS.get(step.name);
  if (step.args.length !== (unary ? 1 : 2)) {
    throw syntaxError(text, step.at, `${step.name} takes ${unary ? 'one argument' : 'two arguments'}.`);
  }
  return { op: unary ? 'unary' : step.name === 'pow' ? '^' : step.name, a, b, unary };
}

function apply({ op, a, b, unary }: Instruction, v: Float64Array): number {
  switch (op) {
    case '+':
      return v[a] + v[b];
    case '-':
      return v[a] - v[b];
    case '*':
      return v[a] * v[b];
    case '/':
      return v[a] / v[b];
    case '^':
      return v[a] ** v[b];
    case 'negate':
      return -v[a];
    case 'min':
      return Math.min(v[a], v[b]);
    case 'max':
      return Math.max(v[a], v[b]);
    default:
      return (unary as Unary)[0](v[a]);
  }
}

/** Hands the weight `w` of a step whose value is `y` down to its operands: the chain rule, backwards. */
function passDown({ op, a, b, unary }: Instruction, y: number, w: number, v: Float64Array, to: Float64Array): void {
  switch (op) {
    case '+':
    case '-':
      to[a] = w;
      to[b] = op === '+' ? w : -w;
      break;
    case '*':
      to[a] = w * v[b];
      to[b] = w * v[a];
      break;
    case '/':
      to[a] = w / v[b];
      to[b] = (-w * y) / v[b];
      break;
    case '^':
      to[a] = w * v[b] * (v[a] === 0 ? v[a] ** (v[b] - 1) : y / v[a]);
      to[b] = y === 0 ? 0 : w * y * Math.log(v[a]);
      break;
    case 'negate':
      to[a] = -w;
      break;
    case 'min':
    case 'max':
      to[y === v[a] ? a : b] = w;
      break;
    default:
      to[a] = w * (unary as Unary)[1](v[a], y);
  }
}

/** An expression ready to evaluate and to differentiate exactly, over inputs in a fixed order. */
export class Formula {
  private readonly program: Instruction[];
  private readonly values: Float64Array;
  private readonly weights: Float64Array;

  constructor({ steps, text }: Expression, inputs: readonly string[]) {
    this.program = steps.map((step) => compileStep(step, text, inputs));
    this.values = Float64Array.from(steps, (step) => (step.type === 'number' ? step.value : Math.PI));
    this.weights = new Float64Array(steps.length);
  }

  evaluate(inputs: Numbers): number {
    const { program, values } = this;
    for (let i = 0; i < program.length; i++) {
      const step = program[i];
      if (step.op !== 'constant') values[i] = step.op === 'input' ? inputs[step.a] : apply(step, values);
    }
    return values[program.length - 1];
  }

  /** Whether a part of the last evaluation was infinite, which can leave a finite but wrong result. */
  overflowed(): boolean {
    return this.values.includes(Infinity);
  }

  /** Writes the derivatives of the last evaluation by each input. */
  differentiate(gradient: Float64Array): void {
    const { program, values, weights } = this;
    gradient.fill(0);
    weights.fill(0);
    weights[program.length - 1] = 1;
    for (let i = program.length - 1; i >= 0; i--) {
      const step = program[i];
      // An infinite step under a finite result, as in 1/(1 + exp(1000)), no longer moves that result.
      if (weights[i] === 0 || step.op === 'constant' || !Number.isFinite(values[i])) continue;
      if (step.op !== 'input') passDown(step, values[i], weights[i], values, weights);
      // ∞·0, as in the slope of sqrt(a*x) by a at x = 0, is the slope of something that stays put.
      else if (!Number.isNaN(weights[i])) gradient[step.a] += weights[i];
    }
  }
}

import { at, RheoError } from '../../../base/errors.js';
import { namesIn } from '../../../math/formula/formula.js';
import { type Expression, parseExpression, syntaxError } from '../../../math/formula/parser.js';
import { type LawFormulas, namesOf, type Parameter } from '../../model.js';
import { type FormulaCurves, type LawCurves, lawOfCurves } from '../declared-model.js';
import type { Asymptote, LinearLaw } from '../law.js';
import { fromModulus } from './from-modulus.js';
import { fromRelaxation } from './from-relaxation.js';
import { fromSpectrum } from './from-spectrum.js';

/** A linear law from the text of its H(τ), G(s) or G(t). */

/** Each way to declare a law, with the name of its variable. */
const VARIABLES = { spectrum: 'tau', modulus: 's', relaxation: 't' } as const;
type Form = keyof typeof VARIABLES;

export const LAW_FORMS = Object.keys(VARIABLES) as Form[];

/** What only a spectrum may have. */
const EXTRAS = ['tau_min', 'tau_max', 'equilibrium'] as const;

/** The trapezoid rule loses most of its digits at a corner. */
const CORNERED = ['abs', 'min', 'max'];

interface ParsedLaw {
  form: Form;
  variable: string;
  expression: Expression;
  extras: Partial<Record<(typeof EXTRAS)[number], Expression>>;
  /** The parameters, in order of appearance. */
  names: string[];
}

function parseField(formulas: LawFormulas, field: keyof LawFormulas): Expression {
  const text = formulas[field];
  if (typeof text !== 'string') throw new RheoError('bad_model', `${field} must be a formula, in quotes.`);
  return at(field, () => parseExpression(text));
}

/** `variable` replaces the usual name, where a parameter has that. */
export function parseLaw(formulas: LawFormulas, variable?: string): ParsedLaw {
  const form = LAW_FORMS.find((field) => formulas[field] !== undefined) as Form;
  const own = variable ?? VARIABLES[form];
  const expression = parseField(formulas, form);
  const isBox = formulas.tau_min !== undefined && formulas.tau_max !== undefined;
  if (!isBox && !namesIn(expression).includes(own)) {
    throw new RheoError('bad_model', `the ${form} must be a formula in ${own}. Call its variable ${own}.`);
  }
  const given = EXTRAS.filter((field) => formulas[field] !== undefined);
  if (form !== 'spectrum' && given.length > 0) {
    throw new RheoError('bad_model', `only a spectrum takes ${given[0]}. Write it into the ${form} itself.`);
  }
  for (const step of expression.steps) {
    if (step.type !== 'call' || !CORNERED.includes(step.name)) continue;
    const problem = `the ${form} must be smooth, so it cannot use ${step.name}. A spectrum may end at tau_min and tau_max.`;
    throw syntaxError(expression.text, step.at, problem);
  }
  const extras = Object.fromEntries(given.map((field) => [field, parseField(formulas, field)]));
  const names = new Set([expression, ...Object.values(extras)].flatMap(namesIn));
  names.delete(own);
  return { form, variable: own, expression, extras, names: [...names] };
}

export function equationOf({ form, expression, extras }: ParsedLaw): string {
  const left = { spectrum: 'H', modulus: 'G(s)', relaxation: 'G(t)' }[form];
  return [
    `${left} = ${expression.text}`,
    extras.tau_min && `above ${extras.tau_min.text}`,
    extras.tau_max && `below ${extras.tau_max.text}`,
    extras.equilibrium && `plus ${extras.equilibrium.text}`,
  ]
    .filter(Boolean)
    .join(', ');
}

function curvesOf(law: ParsedLaw, names: string[]): FormulaCurves {
  const { form, variable, expression, extras } = law;
  if (form === 'modulus') return fromModulus(expression, names);
  if (form === 'relaxation') return fromRelaxation(expression, names);
  const { tau_min: tauMin, tau_max: tauMax, equilibrium } = extras;
  return fromSpectrum({ density: expression, variable, tauMin, tauMax, equilibrium }, names);
}

/** Rates far beyond any measurement. A nearer one serves where the formula overflows, or cancels to nothing. */
const FAR_RATES = [1e60, 1e30, 1e12];
/** An order this near to a whole number is that number. */
const WHOLE = 1e-4;

/** The power law that G(s) follows far out on the real axis. */
function probedAsymptote(modulus: LinearLaw['modulus'], values: Float64Array, end: 'slow' | 'fast'): Asymptote {
  for (const far of FAR_RATES) {
    const rate = end === 'fast' ? far : 1 / far;
    const points = { rates: Float64Array.of(rate, 10 * rate), nodes: { re: [1], im: [0] } };
    const [here, above] = modulus(points)(values, false).values;
    const slope = Math.log10(above / here);
    if (!Number.isFinite(slope)) continue;
    const order = Math.abs(slope - Math.round(slope)) < WHOLE ? Math.abs(Math.round(slope)) : slope;
    return { coefficient: here / rate ** order, order };
  }
  return { coefficient: Number.NaN, order: 0 };
}

/** What the catalogue knows of its own laws. The ends of a user's G(s) are probed, and it may have poles anywhere. */
type Known = Partial<Pick<LawCurves, 'asymptote' | 'isSumOfDecays'>>;

export function formulaLaw(law: ParsedLaw, parameters: readonly Parameter[], known: Known = {}): LinearLaw {
  const curves = at(law.form, () => curvesOf(law, namesOf({ parameters })));
  const asymptote: LawCurves['asymptote'] = (values, end) => probedAsymptote(curves.modulus, values, end);
  return lawOfCurves({ ...curves, parameters, asymptote, ...known });
}

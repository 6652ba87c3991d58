import type { Experiment } from '../../data/experiment.js';
import { type FittedKind, KINDS } from '../../data/kinds.js';
import { indices } from '../../math/arrays.js';
import type { Curve } from '../curve.js';
import type { LinearLaw } from '../linear/law.js';
import { linearCurve } from '../linear/responses.js';
import { type Model, namesOf } from '../model.js';
import { type SearchNeeds, USUAL_SEARCH } from '../search-needs.js';
import type { Equation } from './equation.js';
import { equationCurve, type Material, type Mode } from './equation-curve.js';

type Essential = 'name' | 'family' | 'description' | 'equation' | 'source' | 'parameters' | 'guess';

/** A model as its differential equation. Any other field of a `Model` replaces the default. */
interface EquationDeclaration extends Pick<Model, Essential>, Partial<Omit<Model, Essential | 'law'>> {
  dynamics: Equation;
  /** A scalar equation knows only shear: it has no N1, and no extension. */
  shearOnly?: boolean;
  /** By default there is one, whose `p` is all the parameters in their order. */
  modes?: readonly Mode[];
  /** The name of a viscosity whose Newtonian stress is added to the equation's. */
  solvent?: string;
  /** What it is in small or slow flows, over all its parameters. It then serves the linear tests too. */
  linearLimit?: LinearLaw;
  /** Its stress in steady shear, where that can be found without marching. */
  flowCurve?(experiment: Experiment): Curve;
}

export const SHEAR_KINDS: readonly FittedKind[] = ['flow', 'startup', 'history'];
const LIMIT_KINDS: readonly FittedKind[] = ['oscillation', 'relaxation', 'creep'];

/** Each point costs an integration, and the curve is no smoother than the integrator's tolerance allows. */
export const EQUATION_SEARCH: SearchNeeds = {
  ...USUAL_SEARCH,
  costly: true,
  integrates: ['startup', 'extension', 'history'],
  starts: (k) => Math.min(k + 1, 6),
  patience: (k) => Math.min(k - 1, 4),
  thinnedRows: 40,
  mergesRows: false,
  tolerance: 1e-7,
};

/** Every test that follows from an equation. */
export function equationModel(declaration: EquationDeclaration): Model {
  const { dynamics, shearOnly, modes, solvent, linearLimit, flowCurve, ...given } = declaration;
  const names = namesOf(given);
  const material: Material = {
    name: given.name,
    parameters: given.parameters,
    equation: dynamics,
    modes: modes ?? [{ slots: indices(names.length) }],
    solvent: solvent === undefined ? undefined : names.indexOf(solvent),
  };
  return {
    aliases: [],
    kinds: [...(linearLimit ? LIMIT_KINDS : []), ...SHEAR_KINDS, ...(shearOnly ? [] : ['extension' as const])],
    relations: [],
    interchangeable: [],
    parts: names.map((name) => [name]),
    search: EQUATION_SEARCH,
    isCandidate: (kinds) => kinds.some((kind) => KINDS[kind].flows),
    curve: (experiment, precise) => {
      if (linearLimit && LIMIT_KINDS.includes(experiment.kind)) return linearCurve(linearLimit, experiment, precise);
      if (flowCurve && experiment.kind === 'flow') return flowCurve(experiment);
      return equationCurve(material, experiment);
    },
    n1: shearOnly ? undefined : (experiment) => equationCurve(material, experiment, 'n1'),
    derived: () => [],
    ...given,
  };
}

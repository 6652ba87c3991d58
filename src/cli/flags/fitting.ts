import { INTERVAL_METHODS, type SavedFit } from '../../analysis/record/fields.js';
import { modelOf } from '../../analysis/record/restore.js';
import { RANKINGS } from '../../analysis/selection/compare.js';
import { LOSSES, NOISES, RESIDUALS } from '../../fitting/options.js';
import { METHODS } from '../../fitting/problem/problem.js';
import { ELASTIC_LAWS } from '../../models/conditions/large-strain/laws.js';
import { SHIFT_LAWS } from '../../models/conditions/shift-law.js';
import { baseName } from '../../models/model.js';
import { listModels } from '../../models/registry.js';
import { parseContact } from '../../readers/tip.js';
import { among, type Need, repeated, single, toggle } from './flag.js';
import {
  gridIn,
  inertiaIn,
  itemsIn,
  modesIn,
  numberIn,
  numberOrShareIn,
  numbersIn,
  oneFit,
  pairsIn,
  rangeIn,
} from './parse-values.js';
import { DATA, PLUGIN } from './reading.js';

/** The flags that choose a model, and say how it is fitted. */

export const modelNames = (): string[] => listModels().flatMap(({ name, aliases }) => [name, ...aliases]);
export const modelsAndFamilies = (): string[] => [
  ...modelNames(),
  ...new Set(listModels().map(({ family }) => family)),
  'all',
];

const itemsOf = (_: string, texts: string[]): string[] => itemsIn(texts);

const OWN_MODEL = {
  network: single('--network <expr>', "a network: 'series(spring(G), springpot(V, a))'", { option: null }),
  formula: single('--formula <expr>', "a curve in x: 'sigma_y + K*x^n'", { option: null }),
  ...PLUGIN,
};

export const MODEL = {
  model: single('-m, --model <name>', 'a model from rheo models', {
    brief: 'the model; rheo models lists them',
    option: null,
    choices: modelNames,
  }),
  ...OWN_MODEL,
};

export const CANDIDATES = {
  models: repeated('-m, --models <a,b>', 'models, families or all (default: the usual ones that suit the data)', {
    brief: 'the models to try, or all (default: the usual ones)',
    choices: modelsAndFamilies,
    parse: itemsOf,
  }),
  ...OWN_MODEL,
};

export const COMPARISON = {
  by: single('--by <criterion>', 'aic, aicc, bic or loo (default: aic)', {
    brief: 'rank by aic (the default), aicc, bic or loo',
    ...among(RANKINGS),
  }),
  untilR2: single('--until-r2 <x>', 'go from simple to complex, and stop at the first model with this R²', {
    parse: numberIn,
  }),
};

export const CROSS_VALIDATION = {
  folds: single(
    '--folds <n|loo>',
    'the number of folds, or loo to leave one row out (default: 5, or one for each rate)',
    {
      brief: 'the number of folds, or loo to leave one row out',
      parse: (flag, text) => (text === 'loo' ? text : numberIn(flag, text)),
    },
  ),
  blocked: toggle('--blocked', 'hold out unbroken ranges of x, to test extrapolation; the default for a history', {
    brief: 'hold out whole ranges, to test extrapolation',
  }),
  grid: repeated('--grid <key=a,b>', 'try every combination: fix.NAME=, set.NAME=, modes=, residual=', {
    parse: gridIn,
  }),
};

const SEVERAL_DATASETS: Need = {
  isMet: ({ datasets, fits }) => datasets.length > 0 && fits.some((fit) => fit.datasets),
  lack: 'no two datasets are fitted together',
};

/** Under --linear the solvent is held too. */
function heldIn(fit: SavedFit): string[] {
  const held = modelOf(fit).parameters.filter(({ held }) => held !== undefined);
  return [...held.map(({ name }) => name), ...(fit.metadata?.linear ? ['eta_inf'] : [])];
}

const HELD_PARAMETER: Need<string[]> = {
  isMet: ({ datasets, fits }, texts) =>
    datasets.length > 0 && fits.flatMap(heldIn).some((name) => itemsIn(texts).map(baseName).includes(name)),
  lack: 'no fit here would hold what it names',
};

export const PARAMETERS = {
  title: 'Parameters',
  needs: DATA,
  flags: {
    set: repeated('--set <a=1,...>', 'start values', { parse: numbersIn }),
    from: single('--from <fit.json>', 'start from a saved fit', { parse: oneFit }),
    fix: repeated('--fix <a=1,...>', 'fixed values', {
      brief: 'hold parameters at these values',
      briefIn: ['fit', 'sensitivity'],
      parse: numbersIn,
    }),
    free: repeated('--free <a,b>', 'fit parameters that the model holds by default', {
      parse: itemsOf,
      needs: HELD_PARAMETER,
    }),
    bound: repeated('--bound <a=low:high>', 'bounds; either side may be left open', {
      option: 'bounds',
      parse: (flag, texts) => pairsIn(flag, texts, rangeIn),
    }),
    constraint: repeated('--constraint <relation>', "a relation: 'G_p<G_s', 'tau_2>=10*tau_1'", {
      option: 'constraints',
    }),
    stage: repeated('--stage <a,b>', 'the free parameters of one stage', {
      option: 'stages',
      parse: (_, texts) => texts.map(itemsIn),
    }),
    modes: single('--modes <n|auto>', 'the modes of a Prony series or a nonlinear model (default: auto)', {
      parse: modesIn,
    }),
    inertia: single('--inertia <value>', 'the instrument’s inertia in a history: in Pa·s², or fit, or file', {
      parse: inertiaIn,
    }),
    correct: toggle('--correct', 'fit a flow law through its plates, cup, vane or capillary'),
    slip: toggle('--slip', 'with --correct and two gaps or diameters, fit slip at the wall too'),
    elastic: single('--elastic <law>', `large strains of a bar: ${ELASTIC_LAWS.join(', ')}`, among(ELASTIC_LAWS)),
    contact: single('--contact <value>', 'in an indentation, the displacement at first touch, as 0.5um, or fit', {
      parse: (_, text) => parseContact(text),
    }),
    linear: single('--linear <file>', 'hold the modes of this sweep or saved Prony fit', { option: null }),
    joint: toggle('--joint', 'one parameter set for all inputs', { option: null, needs: SEVERAL_DATASETS }),
    separate: repeated('--separate <name>', 'with --joint, a parameter that each dataset has for itself', {
      parse: itemsOf,
    }),
    shift: single('--shift <law>', 'with --joint, fit wlf or arrhenius over temperatures', among(SHIFT_LAWS)),
    reference: single('--reference <°C>', 'the temperature at which the parameters then hold', { parse: numberIn }),
    balance: toggle('--balance', 'with --joint, equal weight for each dataset', { needs: SEVERAL_DATASETS }),
  },
};

export const OBJECTIVE = {
  title: 'Objective and search',
  needs: DATA,
  flags: {
    residual: single(
      '--residual <name>',
      'log, relative or linear (default: log; linear for xy and history)',
      among(RESIDUALS),
    ),
    weight: single('--weight <expr>', "a weight in x, y and the columns: '1/(1+omega)'"),
    only: repeated('--only <columns>', 'the columns to fit: storage, loss, magnitude, viscosity, stress, n1', {
      parse: itemsOf,
    }),
    loss: single('--loss <name>', 'squared, huber or cauchy (default: squared)', among(LOSSES)),
    lossScale: single('--loss-scale <x>', 'the normal scatter for a robust loss (default: estimated)', {
      parse: numberIn,
    }),
    noise: single('--noise <model>', 'auto, independent or correlated errors (default: auto)', among(NOISES)),
    method: single('--method <name>', 'lm, l-bfgs-b or de (default: lm)', among(METHODS)),
    starts: single('--starts <n>', 'an exact number of starts (default: until they agree)', { parse: numberIn }),
    seed: single('--seed <n>', 'seeds starts, folds and the bootstrap (default: 1)', { parse: numberIn }),
  },
};

export const LEVEL = {
  level: single('--level <share>', 'the confidence level (default: 0.95)', { parse: numberOrShareIn }),
};

export const INTERVALS = {
  title: 'Intervals',
  flags: {
    ci: single('--ci <method>', 'covariance, profile, bootstrap or bayes (default: covariance)', {
      brief: 'intervals: covariance, profile, bootstrap or bayes',
      briefIn: ['fit'],
      choices: () => INTERVAL_METHODS,
    }),
    ...LEVEL,
    samples: single('--samples <n>', 'bootstrap refits (default: 1000), or the effective sample size for bayes (400)', {
      parse: numberIn,
    }),
    prior: repeated('--prior <a=prior>', "for bayes: 'G_s=lognormal(1e3,0.5)', normal, uniform or beta", {
      option: 'priors',
      parse: (flag, texts) => pairsIn(flag, texts, (_, text) => text),
    }),
    draws: single('--draws <file>', 'for bayes: write the draws as CmdStan’s CSV', { option: null }),
    correlation: toggle('--correlation', 'add the correlation matrix'),
  },
};

import { WEIGHTINGS } from '../../analysis/selection/ensemble.js';
import { CONTROLS } from '../../data/experiment.js';
import { FITTED_KINDS } from '../../data/kinds.js';
import { DIALECTS, UNIT_SYSTEMS } from '../../output/exporters/exporter.js';
import { EXPORTERS } from '../../output/exporters/index.js';
import { LEVEL } from './fitting.js';
import { among, type Need, repeated, single, toggle } from './flag.js';
import { closedRangeIn, numberIn, pointsIn } from './parse-values.js';

/** The flags that say what is made of a saved fit: a curve, a table or a solver's card. */

const JOINT_FIT: Need = {
  isMet: ({ fits }) =>
    fits.some(({ datasets, parameters }) => datasets || Object.keys(parameters).some((name) => name.includes('@'))),
  lack: 'the fit is of one dataset',
};

/** The experiment that a curve answers. */
export const EXPERIMENT = {
  kind: single('--kind <kind>', `${FITTED_KINDS.join(', ')} (default: as fitted)`, {
    brief: 'the test, such as oscillation, creep or flow',
    choices: () => FITTED_KINDS,
  }),
  at: single('--at <x>', 'a list, or a log grid such as 1e-3:1e3:50 (default: the fitted range)', {
    brief: 'where: a list, or a log grid such as 1e-3:1e3:50',
    option: 'x',
    parse: (flag, text) => pointsIn(flag, text),
  }),
  rate: single('--rate <R>', 'in 1/s, for startup or extension: one, or a list (default: as fitted)', { option: null }),
  history: single('--history <file>', 'the response to a file of time and strain, or time and stress', {
    option: null,
  }),
  protocol: single(
    '--protocol <steps>',
    "the response to steps of jump, ramp, hold, recover, sine and repeat: 'stress: jump 10, hold 60, recover 120'",
    { brief: "a loading: 'stress: jump 10, hold 60, recover 120'", briefIn: ['predict'], option: null },
  ),
  temperature: single(
    '--temperature <T>',
    'in °C, for a shift law (default: its reference) or a formula in temperature',
    { brief: 'in °C, for a fit with a shift law', briefIn: ['predict'], parse: numberIn },
  ),
  control: single('--control <signal>', 'strain or stress: what is imposed, where a history has both', among(CONTROLS)),
  inertia: single(
    '--inertia <value>',
    'the instrument’s inertia under an imposed stress, in Pa·s² (default: as fitted)',
    {
      parse: numberIn,
    },
  ),
  dataset: single('--dataset <n>', 'the dataset of a joint fit with separate parameters', {
    parse: numberIn,
    needs: JOINT_FIT,
  }),
};

export const PIPE = {
  geometry: single('--geometry <pipe>', 'for a pressure: capillary:diameter=50mm,length=20'),
  flowRate: single('--flow-rate <Q>', 'the flow through that pipe, in m³/s: a list, or a log grid', {
    parse: (flag, text) => pointsIn(flag, text),
  }),
  density: single('--density <kg/m3>', 'to warn of turbulence in that pipe', { parse: numberIn }),
};

export const VALUES = {
  set: repeated(
    '--set <a=1,...>',
    'parameter values, for -m or in place of the saved ones; or a formula’s conditions',
    { brief: 'parameter values' },
  ),
};

export const CURVES = {
  bands: toggle('--bands', 'add a confidence band, or the credible and predictive bands of a posterior', {
    brief: 'add a confidence band',
  }),
  ...LEVEL,
  vary: single('--vary <a=values>', 'a curve for each value: G_s=1e4,1e5, G_s=1e4:1e6:5 or G_s=±50%'),
  ensemble: single('--ensemble <weights>', 'average the fits: mean, r2 or akaike', {
    choices: () => WEIGHTINGS,
    needs: {
      isMet: ({ fits }) => fits.length > 1,
      lack: 'there is only one fit. Give several, or those of rheo compare',
    },
  }),
};

const FORMATS = EXPORTERS.map(({ name }) => name);

export const EXPORT = {
  to: single('--to <format>', FORMATS.join(', '), {
    brief: 'such as csv, xlsx, latex, abaqus, ansys or openfoam',
    option: null,
    choices: () => FORMATS,
  }),
  poisson: single('--poisson <ratio>', 'for abaqus, ansys and lsdyna', {
    brief: 'Poisson’s ratio, for abaqus, ansys and lsdyna',
    parse: numberIn,
  }),
  density: single('--density <kg/m3>', 'needed by lsdyna, rheotool and openfoam; optional for abaqus and ansys', {
    brief: 'needed by lsdyna, rheotool and openfoam',
    parse: numberIn,
  }),
  units: single('--units <system>', 'si or mm-mpa, for solver cards (default: si)', {
    brief: 'si (the default) or mm-mpa, for solver cards',
    choices: () => UNIT_SYSTEMS,
  }),
  dialect: single('--dialect <name>', 'com or org, for openfoam (default: com)', { choices: () => DIALECTS }),
  times: single('--times <low:high>', 'the times over which a fractional model is approximated (default: as fitted)', {
    parse: closedRangeIn,
  }),
  modes: single('--modes <n>', 'the most modes to use (default: as fitted, or enough for 0.5%)', {
    brief: 'the most Prony modes to use',
    parse: numberIn,
  }),
  rates: single('--rates <low:high>', 'the shear rates that set the viscosity limits of openfoam and rheotool', {
    parse: closedRangeIn,
  }),
  shiftRange: single(
    '--shift-range <low:high>',
    'in °C: write a law fitted to the master curve’s shifts in this range',
    {
      parse: closedRangeIn,
    },
  ),
  shiftTable: toggle('--shift-table', 'for abaqus and ansys: write the master curve’s shifts in place of their law'),
  frequencies: single('--frequencies <Hz>', 'of a modal table: a list, or a log grid such as 1:1000:13', {
    parse: (flag, text) => pointsIn(flag, text),
  }),
  temperatures: single('--temperatures <T>', 'of a modal table, in °C: a list, or 0:60:7:lin (default: as fitted)', {
    parse: (flag, text) => pointsIn(flag, text),
  }),
  dataset: { ...EXPERIMENT.dataset, needs: undefined },
};

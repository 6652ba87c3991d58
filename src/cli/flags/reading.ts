import { CONTROLS } from '../../data/experiment.js';
import { KIND_NAMES, KINDS } from '../../data/kinds.js';
import { QUANTITY_NAMES } from '../../data/quantities.js';
import { DECIMAL_MARKS } from '../../readers/grid/decimals.js';
import { listTransforms } from '../../transforms/registry.js';
import { among, asKeys, type Need, repeated, single, toggle } from './flag.js';
import { limitIn, numberIn, pairsIn, rangeIn, stepIn } from './parse-values.js';

/** The flags that say how data files are read and transformed. */

export const DATA: Need = {
  isMet: ({ datasets }) => datasets.length > 0,
  lack: 'no data are read or fitted here. Give a data file, or leave the flag out',
};

const HISTORY: Need = {
  isMet: ({ datasets }) => datasets.some(({ kind }) => KINDS[kind].driven),
  lack: 'the data were not read as a history. Add --kind history, or leave the flag out',
};

const HELD_RATE: Need<string> = {
  isMet: ({ datasets }, text) => datasets.some(({ metadata }) => metadata.rate === Number(text)),
  lack: 'no start-up or extension lacks its rate. To read one, add --kind startup or --kind extension',
};

const TENSILE_DATA: Need = {
  isMet: ({ datasets }) => datasets.some(({ metadata }) => metadata.poisson !== undefined),
  lack: 'the data are not tensile. If they are, add --tensile',
};

const TRIMMED_CURVE: Need = {
  isMet: ({ datasets }) => datasets.some(({ metadata }) => metadata.trimmed),
  lack: 'there is no sweep, relaxation, creep or flow curve here. A history fit models the rise and the ringing',
};

const TUBE_MODEL: Need = {
  isMet: ({ datasets, fits }) =>
    datasets.length > 0 &&
    (fits.length === 0 || fits.some(({ derived = {} }) => Object.keys(derived).some((name) => name.startsWith('M_e')))),
  lack: 'only a tube model such as likhtman_mcleish has a use for it',
};

const quantityKeys = (): string[] => asKeys(QUANTITY_NAMES);

export const READING = {
  title: 'Reading',
  needs: DATA,
  flags: {
    kind: single('--kind <kind>', `the kind of test: ${KIND_NAMES.join(', ')}`, {
      brief: 'the kind of test, such as flow, oscillation or creep',
      briefIn: ['inspect'],
      choices: () => KIND_NAMES,
    }),
    control: single('--control <signal>', 'strain or stress: what a history imposed (default: inferred)', {
      ...among(CONTROLS),
      needs: HISTORY,
    }),
    rate: single('--rate <1/s>', 'the rate of a start-up or an extension, where the file lacks it', {
      parse: numberIn,
      needs: HELD_RATE,
    }),
    leadIn: single('--lead-in <what>', 'before a history: none, cycles=10 or rate=0.1,time=600 (default: inferred)', {
      parse: (flag, text) => (text === 'none' ? text : pairsIn(flag, [text], numberIn)),
      needs: HISTORY,
    }),
    cells: repeated('--cells <range>', 'read only these cells: B3:E40, Sheet2!B3:E; repeat for more tables', {
      brief: 'read only these cells: B3:E40',
      briefIn: ['inspect'],
    }),
    splitBy: repeated('--split-by <column>', 'a dataset for each value of this column, by number or heading'),
    columns: repeated('--columns <map>', 'columns by number or heading: omega=1,storage=G1', {
      brief: 'which column is which: omega=1,storage=2,loss=3',
      briefIn: ['inspect'],
      choices: quantityKeys,
      parse: (flag, texts) => pairsIn(flag, texts, (_, text) => (/^\d+$/.test(text) ? Number(text) : text)),
    }),
    unit: repeated('--unit <map>', 'units in place of the file’s: omega=Hz', {
      brief: 'a unit that is missing or wrong: omega=Hz',
      option: 'units',
      choices: quantityKeys,
      parse: (flag, texts) => pairsIn(flag, texts, (_, text) => text),
    }),
    dataset: single('--dataset <n|name>', 'one dataset of each file', { brief: 'take only this test of the file' }),
    range: single('--range <low:high>', 'keep x within this range, in SI units', {
      brief: 'keep only this range of x, in SI units',
      parse: rangeIn,
    }),
    trim: toggle('--trim', 'keep the rows that show the material, and not the instrument', {
      brief: 'drop the ends that show the instrument, not the sample',
      briefIn: ['compare', 'fit', 'cv', 'transform', 'sensitivity'],
      needs: TRIMMED_CURVE,
    }),
    step: single('--step <name=size>', 'the step, where the file has only its response: strain=5%, stress=10', {
      parse: stepIn,
    }),
    geometry: single(
      '--geometry <shape>',
      'plate:diameter=25mm,gap=1mm; cone, couette, vane, capillary, bead, bar; the tips sphere, cone_tip, pyramid, punch',
    ),
    decimal: single('--decimal <mark>', 'point or comma, where the file leaves it open', among(DECIMAL_MARKS)),
    split: toggle('--no-split', 'keep each table as one dataset'),
    limits: repeated('--limits <map>', 'the instrument’s limits: torque=10nN.m,density=1000', {
      parse: (flag, texts) => pairsIn(flag, texts, limitIn),
    }),
    molarMass: single('--molar-mass <kg/mol>', 'the polymer’s molar mass, where the file does not state it', {
      parse: numberIn,
      needs: TUBE_MODEL,
    }),
    tensile: toggle('--tensile', 'the moduli are tensile, though the headings do not say so'),
    poisson: single('--poisson <ratio>', 'convert tensile data to shear', { parse: numberIn, needs: TENSILE_DATA }),
  },
};

export const TRANSFORM = {
  transform: repeated('-t, --transform <step>', 'a transform, as name:key=value,key=value', {
    brief: 'name:key=value; rheo transforms lists them',
    briefIn: ['transform'],
    option: null,
    choices: () => listTransforms().map(({ name }) => name),
    needs: DATA,
  }),
};

export const PLUGIN = {
  plugin: repeated('--plugin <file>', 'a module that registers models or transforms', { option: null }),
};

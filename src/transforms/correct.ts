import { at, RheoError } from '../base/errors.js';
import { type Dataset, jointLabel, labelOf } from '../data/dataset.js';
import { SAME_TEMPERATURE } from '../data/temperature.js';
import type { Tool } from '../data/tool.js';
import { partition } from '../experiments/groups.js';
import { differ, shortDieWarnings } from '../models/conditions/geometry/capillary.js';
import { mixedCurveWarnings } from './curves/branches.js';
import { curvesOf } from './curves/usable-curves.js';
import { type Die, withBorrowedEntrance, withoutEntrance } from './tools/bagley.js';
import { byRate, type FlowPoint, type Log } from './tools/flow-points.js';
import { type SizedCurve, withoutSlip } from './tools/mooney.js';
import { atBob, atRim, atWall } from './tools/uneven-shear.js';
import { amended, replaced, type Transform } from './transform.js';

type Options = { slip?: boolean };
type Measured = Dataset & { metadata: { tool: Tool } };

const UNITS: Record<string, string> = {
  entrance_loss: 'Pa',
  extension_rate: '1/s',
  extensional_viscosity: 'Pa·s',
  slip_velocity: 'm/s',
};

function checkedTool(dataset: Dataset): Measured {
  const { tool } = dataset.metadata;
  if (!tool)
    throw new RheoError(
      'bad_option',
      `${labelOf(dataset)} does not say which tool measured it. Add --geometry, as in --geometry plate:diameter=25mm,gap=1mm.`,
    );
  const isPossible =
    sizesOf(tool).every((size) => size > 0 && size < Infinity) && (tool.shape !== 'couette' || tool.cup > tool.bob);
  if (!isPossible)
    throw new RheoError(
      'bad_data',
      `${labelOf(dataset)}: the tool's sizes must be positive, and a cup wider than its bob. Check --geometry.`,
    );
  return dataset as Measured;
}

/** The first is the size by which slip shows. */
function sizesOf(tool: Tool): number[] {
  if (tool.shape === 'capillary') return [tool.diameter, tool.length];
  if (tool.shape === 'couette') return [tool.bob, tool.cup];
  return tool.shape === 'plate' && tool.gap !== undefined ? [tool.gap] : [];
}

/** Puts each item with the first that it is like. */
function clusters<T>(items: readonly T[], alike: (a: T, b: T) => boolean): T[][] {
  return partition(items, (item) => `${items.findIndex((other) => other === item || alike(item, other))}`);
}

const sameSizes = (a: Measured, b: Measured): boolean =>
  sizesOf(a.metadata.tool).every((size, i) => !differ([size, sizesOf(b.metadata.tool)[i]]));

/** Gaps vary from one loading to the next, so plates in different files are one sample only if slip is asked for. */
function mayJoin(a: Measured, b: Measured, { slip }: Options): boolean {
  const [first, second] = [a.metadata, b.metadata];
  const { shape } = first.tool;
  if (shape !== second.tool.shape || first.tool.corrected || second.tool.corrected) return false;
  if (Math.abs(Number(first.temperature) - Number(second.temperature)) > SAME_TEMPERATURE) return false;
  if (shape !== 'plate') return shape === 'capillary';
  return [first, second].every(({ tool }) => sizesOf(tool).length > 0) && (slip ?? a.source === b.source);
}

/** Gaps within this factor were meant to be one. They belong to separate loadings, and are too close to show slip. */
const OTHER_GAP = 1.25;

function areReloadings(group: readonly Measured[]): boolean {
  const gaps = group.map(({ metadata: { tool } }) => (tool.shape === 'plate' ? Number(tool.gap) : Number.NaN));
  return Math.max(...gaps) < OTHER_GAP * Math.min(...gaps);
}

/** A size that comes twice means several samples, which only their files can tell apart. */
function samplesIn(group: Measured[]): Measured[][] {
  const sizes = clusters(group, sameSizes).length;
  if (sizes === 1 || areReloadings(group)) return group.map((one) => [one]);
  if (sizes === group.length) return [group];
  const files = partition(group, ({ source }) => source);
  if (files.length > 1 && files.every((file) => file.length > 1)) return files.flatMap(samplesIn);
  throw new RheoError(
    'bad_data',
    `${jointLabel(group)}: some sizes come twice, so it is unclear which curves are one sample. Correct each sample by itself.`,
  );
}

function apparentPoints(dataset: Measured, log: Log): FlowPoint[] {
  const { rate_factor = 1, stress_factor = 1, assumed } = dataset.metadata.tool;
  const { x, y, rows, warnings } = curvesOf(dataset, ['stress'], {
    x: 'shear_rate',
    positive: ['shear_rate', 'stress'],
  });
  log.warnings.push(...warnings, ...mixedCurveWarnings(dataset, rows));
  if (assumed) log.warnings.push({ code: 'geometry_assumed', message: `the correction assumes that ${assumed}.` });
  return Array.from(x, (rate, i) => ({ rate: rate * rate_factor, stress: y[0][i] * stress_factor }));
}

/** One curve of wall stress for each diameter, or one for all where only all together tell the entrance loss. */
function wallCurves(dies: readonly Die[], tools: readonly Tool[], { slip }: Options, log: Log): SizedCurve[] {
  const haveLengths = (some: readonly Die[]): boolean => differ(some.map(({ ratio }) => ratio));
  const bores = clusters(dies, (a, b) => !differ([a.diameter, b.diameter]));
  const own = bores.map((bore) => (haveLengths(bore) ? withoutEntrance(bore, log) : undefined));
  const known = own.find((points) => points !== undefined);
  if (known)
    return bores.map(([die], b) => ({ size: die.diameter, points: own[b] ?? withBorrowedEntrance(die, known, log) }));
  if (haveLengths(dies) && !slip) {
    if (slip === undefined)
      throw new RheoError(
        'bad_data',
        'no two dies share a diameter, so the entrance loss cannot be told from slip at the wall. Measure two lengths of one diameter, or correct one die, with --dataset. If you know that the sample does not slip, use correct:slip=false.',
      );
    return [{ size: dies[0].diameter, points: withoutEntrance(dies, log) }];
  }
  log.warnings.push(...shortDieWarnings(tools, true));
  return dies.map(({ diameter, points }) => ({ size: diameter, points }));
}

function truePoints(sample: readonly Measured[], options: Options, log: Log): FlowPoint[] {
  const tools = sample.map(({ metadata }) => metadata.tool);
  const [tool] = tools;
  const sizes = tools.map(sizesOf);
  if (options.slip && !(sample.length > 1 && differ(sizes.map(([size]) => size))))
    throw new RheoError(
      'bad_option',
      'slip can only be told from flow by two gaps between plates, or two diameters of die, at one temperature. Add the second, or leave out slip=true.',
    );
  const curves = sample.map((dataset) => apparentPoints(dataset, log));
  const joined = (sized: SizedCurve[], factor: number): FlowPoint[] =>
    sized.length > 1 && options.slip !== false
      ? withoutSlip(sized, factor, options.slip === true, log)
      : byRate(sized.flatMap(({ points }) => points));
  if (tool.shape === 'cone') return curves[0];
  if (tool.shape === 'couette') return atBob(curves[0], (tool.bob / tool.cup) ** 2, log);
  if (tool.shape === 'plate')
    return joined(
      curves.map((points, c) => ({ size: sizes[c][0], points: atRim(points, log) })),
      2,
    );
  const dies = sizes.map(([diameter, length], d) => ({ diameter, ratio: length / diameter, points: curves[d] }));
  return atWall(joined(wallCurves(dies, tools, options, log), 8), log);
}

function corrected(sample: readonly Measured[], options: Options): Dataset {
  const [first] = sample;
  if (first.metadata.tool.corrected) {
    const message = 'these data are corrected already, so correct left them as they are.';
    return amended(first, { columns: first.columns, warnings: [{ code: 'option_unused', message }] });
  }
  const log: Log = { warnings: sample.slice(1).flatMap(({ warnings }) => warnings), notes: [], bagley: [], mooney: [] };
  const { rate_factor, stress_factor, assumed, ...shape } = first.metadata.tool;
  if (sample.length > 1) log.notes.push(`These were taken as one sample: ${sample.map(labelOf).join(', ')}.`);
  if (shape.shape === 'cone') log.notes.push('A cone shears its sample evenly, so there is nothing to correct.');
  const points = byRate(truePoints(sample, options, log));
  const column = (value: (point: FlowPoint) => number): Float64Array => Float64Array.from(points, value);
  const extras = Object.keys(UNITS).filter((name) => points.some(({ found }) => Number.isFinite(found?.[name])));
  const { warnings, notes, bagley, mooney } = log;
  return replaced(sample.length > 1 ? { ...first, name: 'corrected' } : first, {
    columns: {
      shear_rate: column(({ rate }) => rate),
      stress: column(({ stress }) => stress),
      viscosity: column(({ rate, stress }) => stress / rate),
      ...Object.fromEntries(extras.map((name) => [name, column(({ found }) => found?.[name] ?? Number.NaN)])),
    },
    metadata: {
      tool: { ...shape, corrected: true },
      units: Object.fromEntries(extras.map((name) => [name, UNITS[name]])),
      ...(bagley.length > 0 && { bagley }),
      ...(mooney.length > 0 && { mooney }),
    },
    warnings: [...new Map(warnings.map((warning) => [warning.message, warning])).values()],
    notes,
  });
}

export const correct: Transform<Options> = {
  name: 'correct',
  description: 'The true flow curve from plates, a Couette cell, a vane or capillaries, with no model.',
  source: 'Macosko, Rheology: Principles, Measurements, and Applications (1994), ch. 5 and 6',
  kinds: ['flow'],
  options: {
    slip: { type: 'boolean', description: 'takes out wall slip; by default, where two gaps or diameters show it' },
  },
  combine: (datasets, options) =>
    clusters(datasets.map(checkedTool), (a, b) => mayJoin(a, b, options))
      .flatMap(samplesIn)
      .map((sample) => at(jointLabel(sample), () => corrected(sample, options))),
};

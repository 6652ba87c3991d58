import { refuseOption } from '../../../base/errors.js';
import { type Experiment, imposedValue } from '../../../data/experiment.js';
import { isSwept } from '../../../data/swept.js';
import type { Tool } from '../../../data/tool.js';
import { indices } from '../../../math/arrays.js';
import { gaussPoints } from '../../../math/quadrature.js';
import { between } from '../../../math/random.js';
import { median } from '../../../math/statistics/summaries.js';
import type { Curve } from '../../curve.js';
import { bounded, emptyEvaluation, type Model, type Parameter, positive } from '../../model.js';
import { randomSpot } from '../../outline.js';
import { curveWithGap, type Gap, gapIn, placeAround, withOwnWanted, without } from '../parameter-gap.js';
import { capillaryFlow } from './capillary.js';
import { couetteFlow } from './couette.js';
import { FlowTable } from './flow-table.js';
import { plateFlow } from './plate.js';
import type { Rule, Slopes, ToolFlow } from './wall.js';

/** A flow law as a tool shows it: the apparent stress at each apparent rate, with slip and an entrance loss. */

export const SLIP: readonly Parameter[] = [
  positive('slip_beta', 'm/(Pa·s)', 'slip velocity over the wall’s stress'),
  { ...bounded('slip_exponent', 'power of the stress in the slip velocity', 0.1, 10), held: 1 },
];
export const ENTRANCE: readonly Parameter[] = [
  positive('entrance', '', 'entrance loss over the wall’s stress'),
  { ...bounded('entrance_exponent', 'power of the stress in the entrance loss', 0.1, 5), held: 1 },
];

/** Gauss's rule in u, for nodes at u^power. A power of 3 smooths the cusp that a power law has at rest. */
function ruleOf(power: number, precise: boolean): Rule {
  const points = gaussPoints(0, 1, precise ? 6 : 1);
  const nodes = Float64Array.from(points, ({ x }) => x ** power);
  return {
    nodes,
    logs: nodes.map(Math.log),
    weights: Float64Array.from(points, ({ x, weight }) => weight * power * x ** (power - 1)),
  };
}

/** The flow in a tool, with the apparent rate that a slip velocity of 1 m/s adds, and the stress that 1 Pa of entrance loss adds. */
function flowIn(
  tool: Tool,
  table: FlowTable,
  precise: boolean,
): { flow: ToolFlow; bySlip: number; byEntrance: number } {
  if (tool.shape === 'capillary')
    return {
      flow: capillaryFlow(table, ruleOf(3, precise)),
      bySlip: 8 / tool.diameter,
      byEntrance: tool.diameter / (4 * tool.length),
    };
  if (tool.shape === 'couette')
    return { flow: couetteFlow(table, ruleOf(3, precise), tool.bob, tool.cup), bySlip: 0, byEntrance: 0 };
  const gap = tool.shape === 'plate' ? tool.gap : undefined;
  return { flow: plateFlow(table, ruleOf(1, precise)), bySlip: gap ? 2 / gap : 0, byEntrance: 0 };
}

/** A formula's columns as constants, since the rates within a tool belong to no row. */
function heldInputs({ inputs = [] }: Model, { imposed }: Experiment): Record<string, number> {
  const columns = inputs.flatMap((name): [string, number][] => {
    const value = imposedValue(imposed, name);
    if (typeof value !== 'object') return value === undefined ? [] : [[name, value]];
    const known = value.filter(Number.isFinite);
    if (isSwept({ [name]: known }, name))
      refuseOption(`--correct needs one ${name} for each curve, and here it changes from row to row.`);
    return [[name, median(known)]];
  });
  return Object.fromEntries(columns);
}

function toolCurve(
  model: Model,
  experiment: Experiment,
  tool: Tool,
  added: readonly Parameter[],
  gap: Gap,
  precise: boolean,
): Curve {
  const { kind, x } = experiment;
  const { rate_factor = 1, stress_factor = 1 } = tool;
  const rates = x.map((rate) => rate * rate_factor);
  const imposed = { ...experiment.imposed, tool: undefined, named: heldInputs(model, experiment) };
  const { wanted } = withOwnWanted(experiment, gap);
  const table = new FlowTable((at) => model.curve({ kind, x: at, imposed, wanted }, precise), rates, precise);
  const { flow, bySlip, byEntrance } = flowIn(tool, table, precise);
  const n = x.length;
  const k = model.parameters.length;
  const out = emptyEvaluation(kind, n, k + gap.count);
  const [slipAt, entranceAt] = [SLIP, ENTRANCE].map(([first]) =>
    added.includes(first) ? gap.place + added.indexOf(first) : -1,
  );
  const places = indices(k).map((j) => placeAround(j, gap));
  const slopes: Slopes = { law: new Float64Array(k), factor: 0, exponent: 0 };
  return (parameters, withJacobian) => {
    table.update(gap.count > 0 ? without(parameters, gap) : parameters, withJacobian);
    const [beta, exponent] = slipAt < 0 ? [0, 1] : parameters.subarray(slipAt);
    const [entrance, power] = entranceAt < 0 ? [0, 1] : parameters.subarray(entranceAt);
    const slip = { factor: beta * bySlip, exponent };
    for (let i = 0; i < n; i++) {
      slopes.law.fill(0);
      slopes.factor = slopes.exponent = 0;
      const logWall = rates[i] > 0 ? flow(rates[i], slip, withJacobian ? slopes : undefined) : Number.NaN;
      const wall = Math.exp(logWall) / stress_factor;
      const perEntrance = entranceAt < 0 ? 0 : (byEntrance * Math.exp(power * logWall)) / stress_factor;
      out.values[i] = wall + entrance * perEntrance;
      if (!withJacobian) continue;
      const byLogWall = wall + power * entrance * perEntrance;
      for (let j = 0; j < k; j++) out.jacobian[places[j] * n + i] = byLogWall * slopes.law[j];
      if (slipAt >= 0) {
        out.jacobian[slipAt * n + i] = beta > 0 ? (byLogWall * slopes.factor) / beta : 0;
        out.jacobian[(slipAt + 1) * n + i] = byLogWall * slopes.exponent;
      }
      if (entranceAt >= 0) {
        out.jacobian[entranceAt * n + i] = perEntrance;
        out.jacobian[(entranceAt + 1) * n + i] = entrance * perEntrance * logWall;
      }
    }
    return out;
  };
}

/** In m. A start for the slip takes it to carry some of the flow through a gap of about this size. */
const USUAL_GAP = 1e-3;

/** Adds these parameters. An experiment without a tool gets the material's own curve. */
export function withTool(model: Model, added: readonly Parameter[]): Model {
  const { series, n1 } = model;
  const gap = gapIn(model, added.length);
  const plain = (curveOf: (experiment: Experiment) => Curve, experiment: Experiment): Curve =>
    gap.count === 0 ? curveOf(experiment) : curveWithGap(curveOf(withOwnWanted(experiment, gap)), gap);
  return {
    ...model,
    parameters: model.parameters.toSpliced(gap.place, 0, ...added),
    series: series && { ...series, resized: (modes, keeps) => withTool(series.resized(modes, keeps), added) },
    curve(experiment, precise = false) {
      const tool = experiment.imposed?.tool;
      return tool
        ? toolCurve(model, experiment, tool, added, gap, precise)
        : plain((own) => model.curve(own, precise), experiment);
    },
    n1: n1 && ((experiment) => plain(n1, experiment)),
    guess(outline, random) {
      const starts = added.map(({ name, held }) => {
        if (name !== SLIP[0].name) return held ?? Math.exp(between(random, 0, 3));
        const { rate, size } = randomSpot(outline, random);
        return (USUAL_GAP * rate * Math.exp(between(random, -6, -2))) / size;
      });
      return model.guess(outline, random).toSpliced(gap.place, 0, ...starts);
    },
    derived: (values, sample) => model.derived(without(values, gap), sample),
  };
}

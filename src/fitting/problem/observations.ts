import { at, oneOf, RheoError, type Warning } from '../../base/errors.js';
import { listOf } from '../../base/text.js';
import { type Dataset, labelOf, unitOf } from '../../data/dataset.js';
import { hasNormalStress, imposedValue, measuredColumns } from '../../data/experiment.js';
import { FITTED_KINDS, type FittedKind, fittableColumns, isFitted, KINDS } from '../../data/kinds.js';
import { loadMarks } from '../../experiments/histories/load-marks.js';
import { imposedIn } from '../../experiments/imposed.js';
import { positiveRule, type RowRule, usableRows } from '../../experiments/trust/rows.js';
import { stepWarnings } from '../../experiments/trust/step-faults.js';
import { trustWarnings } from '../../experiments/trust/window.js';
import { unreadText } from '../../experiments/unread.js';
import { concat, type Numbers, pick, tabulate } from '../../math/arrays.js';
import { Formula, namesIn } from '../../math/formula/formula.js';
import { parseExpression } from '../../math/formula/parser.js';
import { rootMeanSquare } from '../../math/statistics/summaries.js';
import type { MeasuredTest } from '../../models/conditions/condition.js';
import { checkConditions } from '../../models/conditions/index.js';
import { type ObjectiveOptions, RESIDUALS, type ResidualFunction, type ResidualName } from '../options.js';
import { jumpRules } from './histories.js';

/** The rows of one dataset that a fit uses. `y` and `weights` hold one fitted column after another. */
export interface Observations extends MeasuredTest {
  /** The user named the columns. */
  chosen: boolean;
  /** The dataset's row, from 0, for each x. */
  rows: number[];
  y: Float64Array;
  weights: Float64Array;
  /**
   * Set for a history that is fitted by its plain differences, even beside curves under a log residual. Its response may
   * pass through zero, so its errors are shares of this root mean square.
   */
  size?: number;
}

const POSITIVE_QUANTITY = /^(storage|loss|magnitude|(complex_)?viscosity)$/;

export function residualFor(
  datasets: readonly Dataset[],
  { residual }: ObjectiveOptions,
): ResidualName | ResidualFunction {
  if (typeof residual === 'function') return residual;
  const curves = datasets.filter(({ kind }) => !KINDS[kind]?.driven);
  // A modulus or a viscosity is positive and spans decades, whatever it is drawn against.
  const isPlain = ({ kind, metadata }: Dataset): boolean =>
    KINDS[kind]?.residual === 'linear' && !POSITIVE_QUANTITY.test(metadata?.axes?.y ?? '');
  const isLinear = curves.length === 0 || curves.some(isPlain);
  return oneOf('--residual', residual ?? (isLinear ? 'linear' : 'log'), RESIDUALS);
}

/** The residual of one dataset, in a fit under `residual`. */
export function residualOf<R>({ size }: Observations, residual: R): R | 'linear' {
  return size === undefined ? residual : 'linear';
}

function fittedKind({ kind, columns, metadata }: Dataset): FittedKind {
  if (isFitted(kind)) return kind;
  const hasHistory =
    !KINDS[kind].oscillates && columns.time && columns.stress && (columns.strain || columns.shear_rate);
  const asHistory = hasHistory
    ? ' To fit its stress and strain over time, add --kind history, with --control strain or stress.'
    : '';
  const findings = metadata.why_unknown ? '' : ' For its customary numbers, run rheo analyze.';
  const unread = metadata.why_unknown && unreadText(metadata);
  throw new RheoError(
    'wrong_kind',
    `${unread ? `${unread}. As it is, ` : ''}this is ${kind} data, and only ${listOf(FITTED_KINDS)} data can be fitted.${asHistory}${findings} If it was misjudged, set --kind; a --formula takes any test that has an x.`,
  );
}

/** Adds the columns that `--only` may name although the file lacks them. */
function withImplied(dataset: Dataset, only: readonly string[]): Dataset {
  if (only.length === 0) return dataset;
  const { x, y, implied = {} } = KINDS[dataset.kind];
  const columns = { ...dataset.columns };
  const [first, second = first] = y.map((name) => columns[name]);
  for (const [name, factors] of Object.entries(implied)) {
    if (!only.includes(name) || name in columns || !y.every((needed) => needed in columns)) continue;
    columns[name] = columns[x].map((at, i) => {
      const [a, b] = factors(first[i], second[i], at);
      return a * first[i] + b * second[i];
    });
  }
  return { ...dataset, columns };
}

function choicesIn(dataset: Dataset): readonly string[] {
  const { kind } = dataset;
  if (!isFitted(kind)) return [];
  const imposed = imposedIn(dataset);
  if (imposed.axes) return [imposed.axes.y];
  const usual = KINDS[kind].driven ? measuredColumns({ kind, imposed }) : fittableColumns(kind);
  return hasNormalStress({ kind, imposed }) ? [...new Set([...usual, 'n1'])] : usual;
}

function chooseColumns(dataset: Dataset, kind: FittedKind, only: readonly string[]): string[] {
  const { columns } = dataset;
  const choices = choicesIn(dataset).filter((name) => name in columns);
  const stranger = only.find((name) => !choices.includes(name));
  if (stranger)
    throw new RheoError(
      'bad_option',
      `--only ${stranger} is not in this ${kind} data. Choose from: ${choices.join(', ')}.`,
    );
  if (only.length > 0) return choices.filter((name) => only.includes(name));
  const usual = choices.filter((name) => KINDS[kind].y.includes(name));
  return usual.length > 0 ? usual : choices;
}

function sigmaColumns({ columns }: Dataset, fitted: readonly string[]): string[] {
  const found = fitted.map((name) => [`sigma_${name}`, 'sigma'].find((sigma) => sigma in columns));
  if (found.every((name) => name === undefined)) return [];
  if (found.every((name) => name !== undefined)) return found;
  throw new RheoError(
    'missing_column',
    `only one of ${listOf(fitted)} has a sigma column. Give both one, or use --only.`,
  );
}

/** The user's weight for a row and its measured value, and the columns that it reads. */
function userWeight(
  dataset: Dataset,
  x: Float64Array,
  text: string,
): { needs: string[]; of(row: number, y: number): number } {
  const expression = at('--weight', () => parseExpression(text));
  const imposed = imposedIn(dataset);
  const supplied = namesIn(expression).filter((name) => imposedValue(imposed, name) !== undefined);
  const names = [...new Set(['y', 'x', ...Object.keys(imposed.named ?? {}), ...supplied])];
  const formula = at('--weight', () => new Formula(expression, names));
  const sources = names.map((name) => (name === 'x' ? x : (imposedValue(imposed, name) ?? 0)));
  const valueAt = (source: number | Float64Array, row: number): number =>
    typeof source === 'number' ? source : source[row];
  return {
    needs: namesIn(expression).filter((name) => name in dataset.columns),
    of: (row, y) => {
      const weight = formula.evaluate(sources.map((source, j) => (j === 0 ? y : valueAt(source, row))));
      if (weight >= 0 && weight < Infinity) return weight;
      throw new RheoError('bad_weight', `--weight is ${weight} at row ${row + 1}. It must be finite and not negative.`);
    },
  };
}

function rowRules(dataset: Dataset, kind: FittedKind, columns: string[], residual: unknown): RowRule[] {
  // Most models are infinite or zero at x = 0, and all must be compared on the same rows.
  const { x, logarithmic } = KINDS[kind];
  const rules = logarithmic ? [positiveRule(dataset, [x])] : [];
  if (residual === 'relative' && !logarithmic) {
    rules.push([`with ${columns[0]} = 0`, (row) => dataset.columns[columns[0]][row] === 0]);
  } else if (residual === 'log' || residual === 'relative') {
    rules.push(positiveRule(dataset, columns, `, which a ${residual} residual cannot use`));
  }
  return rules;
}

function loneModulusWarnings(kind: FittedKind, columns: readonly string[]): Warning[] {
  const usual = KINDS[kind].y;
  const [first] = columns;
  if (columns.length >= usual.length || !usual.includes(first)) return [];
  const message = `the data have no ${first === 'loss' ? 'storage' : 'loss'} modulus, so ${first} alone is fitted. Name the other with --columns, or confirm with --only ${first}.`;
  return [{ code: 'one_modulus', message }];
}

function observeOne(
  source: Dataset,
  options: ObjectiveOptions,
  residual: unknown,
  only: readonly string[],
): Observations {
  const kind = fittedKind(source);
  const dataset = withImplied(source, only);
  const columns = chooseColumns(dataset, kind, only);
  const measured = columns.map((name) => dataset.columns[name]);
  const sigmas = sigmaColumns(dataset, columns);
  const allX = dataset.columns[KINDS[kind].x];
  const weight = options.weight === undefined ? undefined : userWeight(dataset, allX, options.weight);
  const imposed = imposedIn(dataset);
  // Before its contact, a tip's first displacement is no jump.
  const jumps = options.contact !== undefined && dataset.metadata.tip ? [] : jumpRules(imposed.signal);
  const rules = [...jumps, ...rowRules(dataset, kind, columns, residual)];
  const onlyDrives = loadMarks(dataset, columns[0]);
  if (weight) rules.push(['with zero weight', (row) => measured.every((y) => weight.of(row, y[row]) === 0)]);
  const { rows, warnings } = usableRows(
    dataset,
    [KINDS[kind].x, ...columns, ...sigmas, ...(weight?.needs ?? [])],
    rules,
    onlyDrives,
  );
  const y = concat(measured.map((values) => pick(values, rows)));
  const weightOf = (value: number, i: number): number => {
    const row = rows[i % rows.length];
    const own = weight ? weight.of(row, value) : 1;
    if (sigmas.length === 0) return own;
    const c = Math.floor(i / rows.length);
    // A flow curve keeps its errors as stresses.
    const sigma = dataset.columns[sigmas[c]][row] / (columns[c] === 'viscosity' ? allX[row] : 1);
    if (sigma <= 0)
      throw new RheoError('bad_weight', `${sigmas[c]} is ${sigma} at row ${row + 1}. Errors must be positive.`);
    return (own * (residual === 'log' || residual === 'relative' ? Math.abs(value) : 1)) / sigma;
  };
  const weights = weight || sigmas.length > 0 ? y.map(weightOf) : new Float64Array(y.length).fill(1);
  if (only.length === 0) warnings.push(...loneModulusWarnings(kind, columns));
  const x = pick(allX, rows);
  warnings.push(...stepWarnings(dataset, x), ...trustWarnings(dataset, rows));
  return {
    dataset,
    kind,
    columns,
    chosen: only.length > 0,
    rows,
    x,
    imposed,
    y,
    weights,
    ...(imposed.signal && residual === 'linear' && { size: rootMeanSquare(y) || 1 }),
    warnings,
  };
}

function hasSigma({ dataset, columns }: Observations): boolean {
  return sigmaColumns(dataset, columns).length > 0;
}

/** Makes a history's misfits shares of its response, as those of a log residual are. */
function asShares(one: Observations): Observations {
  const { size, weights } = one;
  return size === undefined || hasSigma(one) ? one : { ...one, weights: weights.map((weight) => weight / size) };
}

function balanced(all: readonly Observations[], unlike: boolean): Observations[] {
  const share = countOf(all) / all.length;
  return all.map((one) => {
    const size = unlike ? rootMeanSquare(one.y.map((y, i) => y * one.weights[i])) : 1;
    return { ...one, weights: one.weights.map((w) => (w * Math.sqrt(share / one.y.length)) / size) };
  });
}

/** The rows, columns and weights of each dataset. */
export function weighted(datasets: readonly Dataset[], options: ObjectiveOptions): Observations[] {
  if (datasets.length === 0) throw new RheoError('no_data', 'there is no dataset to fit. Give at least one.');
  if (datasets.some((one) => !one?.metadata || !one.warnings))
    throw new RheoError('bad_data', 'this is no dataset. Build one with createDataset or readDatasets.');
  if (new Set(datasets.map(({ metadata }) => metadata.tensile === true)).size > 1) {
    throw new RheoError(
      'mixed_data',
      'tensile and shear data cannot share parameters. Add --poisson to convert to shear.',
    );
  }
  checkConditions(options);
  const residual = residualFor(datasets, options);
  const isDefault = options.residual === undefined;
  const only = options.only ?? [];
  const belongs = (name: string, dataset: Dataset): boolean => choicesIn(dataset).includes(name);
  const all = datasets.map((dataset) => {
    // In a joint fit of different tests, a name applies to the tests that have such a column.
    const own = only.filter((name) => belongs(name, dataset) || !datasets.some((other) => belongs(name, other)));
    const ownResidual = isDefault && KINDS[dataset.kind]?.driven ? 'linear' : residual;
    return at(labelOf(dataset), () => observeOne(dataset, options, ownResidual, own));
  });
  const units = new Set(all.map((one) => (hasSigma(one) ? 'σ' : unitOf(one.dataset, one.columns[0]))));
  const unlike = residual === 'linear' && units.size > 1;
  const needsShares = residual === 'log' || (unlike && all.every(({ size }) => size !== undefined));
  if (needsShares) return options.balance ? balanced(all.map(asShares), unlike) : all.map(asShares);
  if (unlike && !options.balance) {
    throw new RheoError(
      'mixed_data',
      `a linear residual would add misfits in ${listOf([...units])}. Use --residual log or relative, or add --balance.`,
    );
  }
  return options.balance ? balanced(all, unlike) : all;
}

/** The number of residuals. */
export function countOf(all: readonly Observations[]): number {
  return all.reduce((total, { y }) => total + y.length, 0);
}

/** The observations at these positions, which may repeat. The columns of one row stay together. */
export function subset(one: Observations, positions: Numbers): Observations {
  const n = one.x.length;
  const m = positions.length;
  const cells = tabulate(m * one.columns.length, (i) => Math.floor(i / m) * n + positions[i % m]);
  const rows = Array.from(positions, (i) => one.rows[i]);
  return { ...one, rows, x: pick(one.x, positions), y: pick(one.y, cells), weights: pick(one.weights, cells) };
}

import { listOf } from '../../base/text.js';
import type { Criterion } from '../record/fields.js';
import type { ModelChoice } from './candidates.js';
import { sparesCostly } from './families.js';
import { fitsPoorly } from './recommend.js';
import { type Entry, looDifferenceError, modelNameOf, TIE } from './scores.js';

/** What a reader of a ranking should know. */

/** A difference of elpd within this many of its standard errors is no evidence. */
const LOO_ERRORS = 2;

const DOUBTS_OF_LOO = ['pareto_k', 'not_mixed'];

function criterionNotes([first, ...rest]: readonly Entry[], by: Criterion): (string | false)[] {
  const { n, k } = first.metrics;
  const same = rest.filter(({ score, metrics }) => Math.abs(score - first.score) < 10 * TIE && metrics.k === k);
  const near = rest.filter((entry) => entry.score - first.score < 2 - 10 * TIE && !same.includes(entry));
  return [
    same.length > 0 &&
      `${listOf([first, ...same].map(modelNameOf))} are equivalent here: they fit equally well with as many parameters.`,
    near.length > 0 && `The data cannot tell ${modelNameOf(first)} from ${listOf(near.map(modelNameOf))} (Δ below 2).`,
    by !== 'aicc' &&
      n < 4 * k &&
      `With ${n} points for ${k} parameters, ${by.toUpperCase()} favours large models. Check with --by aicc.`,
    first.solution.problem.loss.name !== 'squared' &&
      'The ranking and Δ go by the robust loss. The other figures count outliers in full.',
  ];
}

function looNotes([first, ...rest]: readonly Entry[]): (string | false)[] {
  const near = rest.filter((entry) => (entry.score - first.score) / 2 < LOO_ERRORS * looDifferenceError(entry, first));
  const doubtful = rest.filter(({ record }) => record().warnings.some(({ code }) => DOUBTS_OF_LOO.includes(code)));
  return [
    near.length > 0 &&
      `The data cannot tell ${modelNameOf(first)} from ${listOf(near.map(modelNameOf))} (within two standard errors).`,
    doubtful.length > 0 &&
      `The score is unreliable for ${listOf(doubtful.map(modelNameOf))}: see the warnings in --json.`,
  ];
}

/** Where only a series will do, a spectrum may still say it in a few parameters. */
export function furtherModelsNote(order: readonly Entry[], recommended: Entry): string[] {
  const { series, law } = recommended.solution.problem.model;
  const kinds = recommended.solution.problem.observations.map(({ kind }) => kind);
  const triedUsualOnly = order.every(({ solution }) => solution.problem.model.isCandidate(kinds));
  if (!series || !law || order.length < 2 || !triedUsualOnly) return [];
  return ['Only a series fits well. Spectra and polymer theories may do with a few parameters: add --models all.'];
}

export function sparedNote(order: readonly Entry[], models: readonly ModelChoice[] = []): string[] {
  const kinds = order[0].solution.problem.observations.map(({ kind }) => kind);
  const triedCostly = order.some(({ solution }) => solution.problem.model.search.costly);
  if (triedCostly || !models.some((choice) => sparesCostly(choice, kinds))) return [];
  return [
    'Without a transient test, all leaves out the nonlinear and thixotropic models. Name their family to try them.',
  ];
}

export function rankingNotes(order: readonly Entry[], by: Criterion | 'loo'): string[] {
  const poor = order.length > 1 && fitsPoorly(order[0].record());
  const notes = [
    poor && 'Even the first model fits badly, so the ranking does not show that it describes the material.',
    ...(by === 'loo' ? looNotes(order) : criterionNotes(order, by)),
  ];
  return notes.filter((note) => typeof note === 'string');
}

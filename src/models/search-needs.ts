import type { FittedKind } from '../data/kinds.js';

/** What a model needs of the search for its optimum. The search asks, and knows no family of models. */
export interface SearchNeeds {
  /** Whether its guess wants the data as a stiffness against a rate, or as they were measured. */
  guessesFrom: 'stiffness' | 'curve';
  /** The first start of each parameter that was given none. By default it is drawn. */
  firstStart?: number;
  /** The starts of a local method, for `k` free parameters, once starts have ended in so many valleys. */
  starts(k: number, valleys: number): number;
  /** The most of its parameters that may be free, unless the user gives the number of starts. By default, any number. */
  mostFree?: number;
  /** The starts of a global method. */
  globalStarts: number;
  /** Multiplies the starts and redraws. By default it is 1 under a log residual, and 2 under the rougher others. */
  effort?: number;
  /** How many redraws of one part may fail in a row. */
  patience(k: number): number;
  /** A long record is thinned to no fewer rows than this. */
  thinnedRows: number;
  /** Its curve is smooth in log x, so that neighbouring rows may be merged. Otherwise some are picked. */
  mergesRows: boolean;
  /** Each start integrates every test many times, so a search stops as soon as a few agree. */
  costly?: boolean;
  /** Its curve is a long sum, so a fit can take as long as a thread takes to start. The search is the usual one. */
  slow?: boolean;
  /** The kinds of test that it integrates in time. There derivatives cost more than values, and each step of a descent counts. */
  integrates?: readonly FittedKind[];
  /** The polish ends when the cost falls by less than this share. */
  tolerance: number;
}

export function isIntegrated({ integrates }: SearchNeeds, tests: readonly { kind: FittedKind }[]): boolean {
  return integrates !== undefined && tests.some(({ kind }) => integrates.includes(kind));
}

/** Each further valley is a sign of more. */
export function startsFrom(least: number, k: number, valleys: number): number {
  return Math.min(least + 4 * (valleys - 1) * Math.max(1, k - 2), 5 * k);
}

export const USUAL_SEARCH: SearchNeeds = {
  guessesFrom: 'stiffness',
  starts: (k, valleys) => startsFrom(k * k, k, valleys),
  globalStarts: 3,
  patience: (k) => 2 * k,
  thinnedRows: 24,
  mergesRows: true,
  tolerance: 1e-11,
};

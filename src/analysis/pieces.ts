import type { Dataset } from '../data/dataset.js';

/**
 * Work that falls into independent pieces, such as the models of a comparison. The library does each piece when it is
 * asked for. The command may have had another thread do it by then.
 */

export interface Pieces<T> {
  count: number;
  /** Does one piece, which must depend on no other, and change nothing that another reads. */
  run(piece: number): T;
  /** Some pieces are known to take long, before any has been timed. */
  costly?: boolean;
  /** The pieces that nobody will ask for. */
  unwanted?: readonly number[];
  /** Only plain data can pass between threads. These two convert a value that is more than that. */
  pack?(value: T): unknown;
  unpack?(packed: never, piece: number): T;
}

/** What another thread needs to make the same pieces. `remake-pieces.ts` does that. */
export interface Recipe {
  work: 'fit' | 'compare' | 'cv' | 'analyze' | 'models' | 'folds';
  datasets: readonly Dataset[];
  options: object;
}

/** Gives a function that stands in for `run`. It must be asked for pieces in rising order, and may pass some over. */
export type Sharer = <T>(pieces: Pieces<T>, recipe: Recipe) => (piece: number) => T;

const alone: Sharer = (pieces) => pieces.run;
let sharer = alone;

export const shareOut: Sharer = (pieces, recipe) => sharer(pieces, recipe);

/** While `work` runs, its pieces go to `chosen`. Fitting is synchronous, so no other work can come between. */
export function withSharer<T>(chosen: Sharer, work: () => T): T {
  const before = sharer;
  sharer = chosen;
  try {
    return work();
  } finally {
    sharer = before;
  }
}

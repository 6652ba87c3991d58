import { type Recipe, shareOut } from '../../analysis/pieces.js';
import type { Progress } from '../../analysis/record/fields.js';
import { indices } from '../../math/arrays.js';
import { ahead } from '../batch/ahead.js';
import type { Job } from '../command.js';

/** The parts of one input that each give a result: its datasets, or its tests. */

export interface Parts<T> {
  /** For each part, the end of its file's name in --out-dir. */
  suffixes: string[];
  compute(part: number, onProgress: Progress | undefined): T;
  /** The value that a file in --out-dir holds. */
  recall(saved: string): T;
  /** Without it, the parts are not shared among threads. */
  recipe: Recipe | undefined;
}

export interface PartDone<T> {
  value: T;
  slot: ReturnType<Job['slot']>;
}

/** Computes each part that --resume cannot keep. Each function of the list gives a part's value, or throws its error. */
export function computeParts<T>(job: Job, { suffixes, compute, recall, recipe }: Parts<T>): (() => PartDone<T>)[] {
  const count = suffixes.length;
  const slots = suffixes.map((suffix) => ahead(() => job.slot(suffix)));
  const isDue = (part: number): boolean => {
    try {
      return slots[part]()?.saved === undefined;
    } catch {
      // The part's own turn reports this.
      return false;
    }
  };
  let done = 0;
  // Several parts are counted as files are. A step within one only shows that the work goes on.
  const onStep = count > 1 ? () => job.progress?.(done, count) : job.progress;
  const run = (part: number): T => compute(part, onStep);
  const unwanted = indices(count).filter((part) => !isDue(part));
  const computed = recipe ? shareOut({ count, run, unwanted }, recipe) : run;
  return slots.map((slotOf, part) =>
    ahead(() => {
      done = part;
      if (part > 0) job.progress?.(done, count);
      const slot = slotOf();
      return { slot, value: slot?.saved === undefined ? computed(part) : recall(slot.saved) };
    }),
  );
}

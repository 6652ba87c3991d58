import { type Sharer, withSharer } from '../../analysis/pieces.js';
import type { Progress } from '../../analysis/record/fields.js';
import type { BatchCommand } from '../command.js';
import type { Flags } from '../flags/declarations.js';
import type { Host } from '../host.js';
import { hasPlugin } from './isolation.js';
import type { Layout, Outcome } from './outcome.js';
import { Team } from './team.js';

/** A run on one input, or on several that count as one. A batch never comes here, so it starts no pool within a pool. */

interface Setting {
  host: Host;
  command: BatchCommand;
  flags: Flags;
  layout: Layout;
  jobs: number | undefined;
  progress: Progress | undefined;
}

/** With this many datasets, one file gains from the V8 settings of a batch. Plain fits are over too soon to gain. */
const MANY_DATASETS = 10;

export function runOneInput(
  { host, command, flags, layout, jobs, progress }: Setting,
  work: (onStep: Progress) => Outcome[],
): Outcome[] {
  // A helper is sent its data and options, so it needs no flags, and reads no file again.
  const setup = { command: command.name, flags: {}, layout };
  // A plugin may print, or keep a state from one dataset to the next.
  const team = jobs === 1 || hasPlugin(flags) ? undefined : new Team(host, setup, jobs);
  const share: Sharer = (pieces, recipe) => {
    const isLikeBatch = ['analyze', 'compare', 'cv'].includes(recipe.work) && pieces.count >= MANY_DATASETS;
    if (isLikeBatch) host.tuneCompiler('batch');
    return team ? team.share(pieces, recipe) : pieces.run;
  };
  // Work that counts its steps, as a comparison does, lasts long enough to gain from the compiler.
  const onStep: Progress = (done, total) => {
    host.tuneCompiler('short');
    team?.hireIfWorthwhile();
    progress?.(done, total);
  };
  try {
    return withSharer(share, () => work(onStep));
  } finally {
    team?.close();
  }
}

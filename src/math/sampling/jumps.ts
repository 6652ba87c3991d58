import { indices } from '../arrays.js';
import { type Random, randomIndex } from '../random.js';
import type { Site } from './nuts.js';
import type { Transport } from './transport.js';
import { normalDraw } from './variates.js';

/** Earlier draws around which jumps land, and their scatter there, in the map's coordinates. */
const CENTRES = 64;
const BANDWIDTH = 0.8;
/** With many parameters nearly every jump is refused, and after this many trials they are given up. */
const TRIALS = 100;
const LEAST_ACCEPTANCE = 0.05;

/**
 * Independence Metropolis steps, proposed from a kernel density of earlier draws. A path seldom crosses the neck between
 * two peaks, or finds its way back from a plateau, but a jump does so at the cost of one evaluation.
 */
export class Jumps {
  private readonly centres: number[][];
  private tried = 0;
  private accepted = 0;

  constructor(
    private readonly map: Transport,
    sites: readonly Site[],
  ) {
    const spaced = indices(CENTRES).map((i) => sites[Math.floor(((i + 0.5) * sites.length) / CENTRES)]);
    this.centres = spaced.map(({ position }) => map.fromPosition(position));
  }

  /** Where a chain is after `count` attempts. */
  from<S extends Site>(start: S, count: number, at: (position: number[]) => S, random: Random): S {
    if (this.tried >= TRIALS && this.accepted < LEAST_ACCEPTANCE * this.tried) return start;
    let site = start;
    let logWeight = site.logDensity - this.logProposal(this.map.fromPosition(site.position));
    for (let i = 0; i < count; i++) {
      const z = this.centres[randomIndex(random, CENTRES)].slice();
      for (let a = 0; a < z.length; a++) z[a] += BANDWIDTH * normalDraw(random);
      const other = at(this.map.toPosition(z));
      const otherWeight = other.logDensity - this.logProposal(z);
      this.tried++;
      if (!(Math.log(random()) < otherWeight - logWeight)) continue;
      this.accepted++;
      site = other;
      logWeight = otherWeight;
    }
    return site;
  }

  /** Up to a constant. */
  private logProposal(z: number[]): number {
    let total = 0;
    for (const centre of this.centres) {
      let squares = 0;
      for (let a = 0; a < z.length; a++) squares += (z[a] - centre[a]) * (z[a] - centre[a]);
      total += Math.exp(-squares / (2 * BANDWIDTH * BANDWIDTH));
    }
    return Math.log(total);
  }
}

import type { Random } from '../random.js';
import { normalDraw } from './variates.js';

/**
 * The No-U-Turn sampler, with a multinomial choice along the path (Hoffman and Gelman 2014; Betancourt 2017).
 * Its metric is the identity: a transport map makes the density round. Where the density is too narrow for the step, as in
 * a tail that the map has not seen, the step is divided, in a way that the path back would repeat.
 * Vectors are plain arrays, which are far cheaper to allocate than typed ones.
 */

export interface Site {
  position: number[];
  /** −Infinity beyond a wall, and NaN where it cannot be computed. */
  logDensity: number;
  gradient: number[];
}

export interface Dynamics {
  at(position: number[]): Site;
  stepSize: number;
}

export interface Transition {
  site: Site;
  acceptance: number;
  depth: number;
  steps: number;
  divergent: boolean;
  energy: number;
  /** The sites of the path at which the energy was conserved. Each is nearly as good a draw as the one chosen. */
  visited: Site[];
}

interface Phase {
  site: Site;
  momentum: number[];
}

/** A stretch of the path, from the end that was reached first. */
interface Stretch {
  near: Phase;
  far: Phase;
  chosen: Phase;
  logWeight: number;
  momentumSum: number[];
}

/** 255 steps. Under a fitted map, a path that needs more lies in a valley that no length of run would cover. */
export const MAX_TREE_DEPTH = 8;
/** Stan's threshold: an error in the energy this large means that the integrator has left the path. */
const DIVERGENCE = 1000;
/** The energy counts as conserved while its error is below this. A step that errs by more is divided, into 16 at most. */
const ENERGY_TOLERANCE = 2;
const MOST_HALVINGS = 4;

function inner(a: number[], b: number[]): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

const energyOf = ({ site, momentum }: Phase): number => inner(momentum, momentum) / 2 - site.logDensity;

/** a + factor·b. */
function moved(a: number[], factor: number, b: number[]): number[] {
  const result = a.slice();
  for (let i = 0; i < a.length; i++) result[i] += factor * b[i];
  return result;
}

function leapfrog({ at }: Dynamics, from: Phase, time: number): Phase {
  const momentum = moved(from.momentum, time / 2, from.site.gradient);
  const site = at(moved(from.site.position, time, momentum));
  for (let i = 0; i < momentum.length; i++) momentum[i] += (time / 2) * site.gradient[i];
  return { site, momentum };
}

/** Whether a path between these ends, whose momenta add up to `a` + `b`, has begun to come back. */
function turns(start: Phase, end: Phase, a: number[], b: number[]): boolean {
  return (
    inner(start.momentum, a) + inner(start.momentum, b) <= 0 || inner(end.momentum, a) + inner(end.momentum, b) <= 0
  );
}

/** The two checks across the seam catch a path that has gone full circle. */
function turnsOnceJoined(first: Stretch, second: Stretch): boolean {
  return (
    turns(first.near, second.far, first.momentumSum, second.momentumSum) ||
    turns(first.near, second.near, first.momentumSum, second.near.momentum) ||
    turns(first.far, second.far, first.far.momentum, second.momentumSum)
  );
}

function joined(first: Stretch, second: Stretch): Stretch {
  const gap = Math.abs(first.logWeight - second.logWeight);
  return {
    near: first.near,
    far: second.far,
    chosen: first.chosen,
    logWeight: Math.max(first.logWeight, second.logWeight) + Math.log1p(Math.exp(-gap)),
    momentumSum: moved(first.momentumSum, 1, second.momentumSum),
  };
}

class Path {
  steps = 0;
  divergent = false;
  readonly visited: Site[] = [];
  private accepted = 0;
  private judged = 0;

  constructor(
    private readonly dynamics: Dynamics,
    private readonly energy: number,
    private readonly random: Random,
  ) {}

  /** A wall is no fault of the step size, unless the very first step meets it. */
  get acceptance(): number {
    return this.accepted / Math.max(this.judged, 1);
  }

  /** 2^depth further steps; undefined if they turn, diverge or meet a wall. */
  extend(from: Phase, time: number, depth: number): Stretch | undefined {
    if (depth === 0) return this.step(from, time);
    const first = this.extend(from, time, depth - 1);
    const second = first && this.extend(first.far, time, depth - 1);
    if (!first || !second || turnsOnceJoined(first, second)) return undefined;
    const both = joined(first, second);
    if (this.random() < Math.exp(second.logWeight - both.logWeight)) both.chosen = second.chosen;
    return both;
  }

  private step(from: Phase, time: number): Stretch | undefined {
    const { phase, halvings } = this.stride(from, time, MOST_HALVINGS);
    if (phase.site.logDensity === -Infinity) return undefined;
    this.judged++;
    const logWeight = this.energy - energyOf(phase);
    if (!(logWeight > -DIVERGENCE)) {
      this.divergent = true;
      return undefined;
    }
    // A step that would be divided less on the way back cannot be retraced, so the path ends before it, as at a wall.
    if (halvings > 0 && this.stride(phase, -time, halvings - 1).isSettled) return undefined;
    // A divided step counts against the step size.
    if (halvings === 0) this.accepted += Math.min(1, Math.exp(logWeight));
    if (logWeight > -ENERGY_TOLERANCE) this.visited.push(phase.site);
    return { near: phase, far: phase, chosen: phase, logWeight, momentumSum: phase.momentum };
  }

  /** Covers `time` in one step, or else in two, four and so on, until the energy is conserved or a wall is met. */
  private stride(from: Phase, time: number, most: number): { phase: Phase; halvings: number; isSettled: boolean } {
    const energy = energyOf(from);
    for (let halvings = 0; ; halvings++) {
      const parts = 1 << halvings;
      let phase = from;
      for (let part = 0; part < parts && Number.isFinite(phase.site.logDensity); part++) {
        phase = leapfrog(this.dynamics, phase, time / parts);
        this.steps++;
      }
      const isSettled = phase.site.logDensity === -Infinity || Math.abs(energyOf(phase) - energy) < ENERGY_TOLERANCE;
      if (isSettled || halvings === most) return { phase, halvings, isSettled };
    }
  }
}

export function transition(dynamics: Dynamics, site: Site, random: Random): Transition {
  const start = { site, momentum: site.position.map(() => normalDraw(random)) };
  const path = new Path(dynamics, energyOf(start), random);
  let whole: Stretch = { near: start, far: start, chosen: start, logWeight: 0, momentumSum: start.momentum };
  let time = dynamics.stepSize;
  let depth = 0;
  while (depth < MAX_TREE_DEPTH) {
    if (random() < 0.5) {
      time = -time;
      whole = { ...whole, near: whole.far, far: whole.near };
    }
    const added = path.extend(whole.far, time, depth);
    if (!added) break;
    depth++;
    const before = whole;
    whole = joined(before, added);
    // Favouring the new half carries a draw further from the last.
    if (random() < Math.exp(added.logWeight - before.logWeight)) whole.chosen = added.chosen;
    if (turnsOnceJoined(before, added)) break;
  }
  const { acceptance, steps, divergent, visited } = path;
  return { site: whole.chosen.site, acceptance, depth, steps, divergent, energy: energyOf(whole.chosen), visited };
}

/** Finds the step size with a given mean acceptance by dual averaging, with Hoffman and Gelman's constants. */
export class StepTuner {
  private count = 0;
  private shortfall = 0;
  private logMean: number;

  constructor(
    private readonly first: number,
    private readonly target: number,
  ) {
    this.logMean = Math.log(first);
  }

  /** The step size to try next. */
  next(acceptance: number): number {
    this.count++;
    this.shortfall += (this.target - acceptance - this.shortfall) / (this.count + 10);
    const logStep = Math.log(10 * this.first) - (Math.sqrt(this.count) / 0.05) * this.shortfall;
    this.logMean += (logStep - this.logMean) * this.count ** -0.75;
    return Math.exp(logStep);
  }

  get settled(): number {
    return Math.exp(this.logMean);
  }
}

import { indices } from '../../../math/arrays.js';
import { type Random, seededRandom } from '../../../math/random.js';
import { Jumps } from '../../../math/sampling/jumps.js';
import { type Site, StepTuner, type Transition, transition } from '../../../math/sampling/nuts.js';
import { TrainingSet } from '../../../math/sampling/training-set.js';
import { linearTransport, type Transport } from '../../../math/sampling/transport.js';
import { fitTransport } from '../../../math/sampling/transport-fit.js';
import { chiSquareDraw, normalDraw } from '../../../math/sampling/variates.js';
import type { Density, Place } from './density.js';
import { type Adaptation, type Chain, SAMPLER_COLUMNS } from './draws.js';
import { findMode } from './peak.js';

export const CHAINS = 4;

/** Draws a chain in each window of the warm-up. All but the last end with a new map. */
const WINDOWS = [25, 50, 75, 40];
/**
 * In each window the density is raised to this power. A flatter one lets chains cross a shallow neck, so that the map and
 * the jumps know what lies beyond it. A map is learnt from the true gradients, and so keeps the true widths.
 */
const POWERS = [0.5, 0.25, 1, 1];
/** With more parameters, flattened chains stray so far that the map suits the posterior badly. */
const MOST_FLATTENED = 6;
/** Above Stan's 0.8, since the valleys of rheological models bend. */
const ACCEPTANCE = 0.88;
/** In the map's coordinates, where the posterior's spread is about 1. */
const FIRST_STEP = 0.5;
/** Jumps that are tried before each path: few while the posterior may be an easy one. */
const JUMPS = { first: 1, later: 4 };
/** Chains begin this many standard errors apart, so that R-hat can see one that stays away. */
const DISPERSION = 1.5;
/** A start whose log density is further below the peak has left a curved valley, and would spend its warm-up returning. */
const DEEPEST_START = { base: 10, perAxis: 3 };

interface Walker {
  place: Place;
  random: Random;
  chain: Chain;
}

/** A place as the sampler sees it, through the map. */
interface MappedSite extends Site {
  place: Place;
}

const placeOf = (site: Site): Place => (site as MappedSite).place;

/** Several chains, which advance in step and share one transport map and one step size. */
export class Chains {
  readonly chains: Chain[];
  private readonly walkers: Walker[];
  private map: Transport;
  private training = new TrainingSet();
  private jumps: Jumps | undefined;
  private jumpCount = JUMPS.first;
  private iterations = 0;
  private stepSize = FIRST_STEP;

  constructor(
    private readonly density: Density,
    seed: number,
  ) {
    const seeds = seededRandom(seed);
    const { place, factor } = findMode(density, seeds);
    this.map = linearTransport(place.position, factor);
    this.walkers = indices(CHAINS).map(() => {
      const random = seededRandom(Math.floor(seeds() * 2 ** 32));
      const sampler = Object.fromEntries(SAMPLER_COLUMNS.map((name) => [name, []]));
      return { place: this.near(place, random), random, chain: { values: [], scatter: [], drift: [], sampler } };
    });
    this.chains = this.walkers.map(({ chain }) => chain);
  }

  get adaptation(): Adaptation {
    return { length: this.iterations, stepSize: this.stepSize, inverseMetric: this.map.covariance() };
  }

  /** A window is cut short once it has used its share of `evaluations`. */
  warmUp(evaluations: number, onStep: () => void): void {
    const isFlattened = this.density.axes.length <= MOST_FLATTENED;
    for (const [w, length] of WINDOWS.entries()) {
      if (w > 0) this.fitMap();
      // The first window still shows where the chains began.
      if (w === 1 && this.jumps) this.training = new TrainingSet();
      this.tuneStep(length, (evaluations * (w + 1)) / WINDOWS.length, onStep, isFlattened ? POWERS[w] : 1);
    }
  }

  /** Learns from the draws so far, which have seen more than the warm-up did, and repeats its last window. */
  adaptAgain(evaluations: number, onStep: () => void): void {
    this.jumpCount = JUMPS.later;
    this.fitMap();
    this.tuneStep(WINDOWS[WINDOWS.length - 1], evaluations, onStep);
  }

  /** Adds one draw to each chain. */
  draw(): void {
    for (const walker of this.walkers) {
      const { site, acceptance, depth, steps, divergent, energy } = this.move(walker);
      const { place, chain, random } = walker;
      chain.values.push(Float64Array.from(place.values));
      chain.scatter.push(Math.sqrt(place.squares / chiSquareDraw(random, this.density.points)));
      chain.drift.push(this.density.noises[place.noise].drift);
      const figures = [site.logDensity, acceptance, this.stepSize, depth, steps, Number(divergent), energy];
      for (const [i, name] of SAMPLER_COLUMNS.entries()) chain.sampler[name].push(figures[i]);
    }
  }

  private near(peak: Place, random: Random): Place {
    const lowest = peak.logDensity - DEEPEST_START.base - DEEPEST_START.perAxis * peak.position.length;
    for (let length = DISPERSION; length > 1e-3; length *= 0.8) {
      const direction = peak.position.map(() => length * normalDraw(random));
      const place = this.density.at(this.map.toPosition(direction), peak.noise);
      if (place.logDensity > lowest) return place;
    }
    return peak;
  }

  private fitMap(): void {
    const { sites } = this.training;
    const map = fitTransport(sites);
    if (!map) return;
    this.map = map;
    this.jumps = new Jumps(map, sites);
  }

  /** Stops early once the density has been evaluated `limit` times. */
  private tuneStep(length: number, limit: number, onStep: () => void, power = 1): void {
    const tuner = new StepTuner(this.stepSize, ACCEPTANCE);
    for (let i = 0; i < length && (i === 0 || this.density.evaluations < limit); i++) {
      for (const walker of this.walkers) this.stepSize = tuner.next(this.move(walker, power).acceptance);
      this.iterations++;
      onStep();
    }
    this.stepSize = tuner.settled;
  }

  private move(walker: Walker, power = 1): Transition {
    const { density, map, stepSize } = this;
    const { random } = walker;
    const held = density.withNewNoise(walker.place, random);
    const placeAt = (position: number[]): Place => density.at(position, held.noise);
    // A jump goes by the true density, and would undo the flattening.
    const from = this.jumps && power === 1 ? this.jumps.from(held, this.jumpCount, placeAt, random) : held;
    const mapped = (position: number[], place: Place): MappedSite => ({
      position,
      logDensity: power * place.logDensity,
      gradient: power === 1 ? map.pullBack(place.gradient) : map.pullBack(place.gradient).map((slope) => power * slope),
      place,
    });
    const at = (z: number[]): Site => mapped(z, placeAt(map.toPosition(z)));
    const moved = transition({ at, stepSize }, mapped(map.fromPosition(from.position), from), random);
    walker.place = placeOf(moved.site);
    this.training.add(moved, placeOf);
    return moved;
  }
}

import type { Site, Transition } from './nuts.js';

/** Sites that are taken from one path, besides its draw. Nearer ones would say the same. */
const PER_PATH = 3;
/** Past this many, two in three are dropped. An even stride would keep meeting the same one of four chains. */
const MOST_SITES = 4500;
const THINNING = 3;

/** Sites from all of a run so far, evenly thinned, from which a map is learnt. */
export class TrainingSet {
  sites: Site[] = [];
  private offered = 0;
  private stride = 1;

  /** `original` gives a site of the path in the coordinates that the map leads to. */
  add({ site, visited }: Transition, original: (site: Site) => Site): void {
    this.offer(original(site));
    const count = Math.min(PER_PATH, visited.length >> 1);
    for (let i = 0; i < count; i++) this.offer(original(visited[Math.floor(((i + 0.5) * visited.length) / count)]));
  }

  private offer(site: Site): void {
    if (this.offered++ % this.stride === 0) this.sites.push(site);
    if (this.sites.length < MOST_SITES) return;
    this.sites = this.sites.filter((_, i) => i % THINNING === 0);
    this.stride *= THINNING;
  }
}

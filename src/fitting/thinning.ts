import { extent, indices } from '../math/arrays.js';
import { type Observations, subset } from './observations.js';

/**
 * Merges rows that are close in log x into at most `bins` rows, each weighted as all its members together. The sum
 * of squares then differs from the full one by nearly a constant, so both have nearly the same optimum.
 */
export function binned(one: Observations, bins: number, logarithmic: boolean): Observations {
  const n = one.x.length;
  const logX = one.x.map(Math.log);
  const [low, high] = extent(logX);
  const members = indices(bins).map((): number[] => []);
  for (let i = 0; i < n; i++)
    members[Math.min(bins - 1, Math.floor(((logX[i] - low) / (high - low || 1)) * bins))].push(i);
  const groups = members.filter((group) => group.length > 0);
  const merged = subset(
    one,
    groups.map((group) => group[0]),
  );
  groups.forEach((group, g) => {
    let [position, mass] = [0, 0];
    for (let c = 0; c < one.columns.length; c++) {
      let [level, squares] = [0, 0];
      for (const i of group) {
        const square = one.weights[c * n + i] ** 2;
        level += square * (logarithmic ? Math.log(one.y[c * n + i]) : one.y[c * n + i]);
        position += square * logX[i];
        squares += square;
      }
      if (squares > 0) merged.y[c * groups.length + g] = logarithmic ? Math.exp(level / squares) : level / squares;
      merged.weights[c * groups.length + g] = Math.sqrt(squares);
      mass += squares;
    }
    merged.x[g] = Math.exp(position / mass);
  });
  return merged;
}

/** Every so many rows, unchanged: for objectives under which an average would mislead. */
export function strided(one: Observations, most: number): Observations {
  const n = one.x.length;
  // Golden-ratio offsets keep the stride from locking on to a period in the data.
  return n <= most
    ? one
    : subset(
        one,
        indices(most).map((i) => Math.floor(((i + ((i * 0.618034) % 1)) * n) / most)),
      );
}

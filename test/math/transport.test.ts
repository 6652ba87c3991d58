import { expect, test } from 'vitest';
import { range } from '../../fixtures/materials.js';
import { seededRandom } from '../../src/math/random.js';
import { Jumps } from '../../src/math/sampling/jumps.js';
import { transition } from '../../src/math/sampling/nuts.js';
import { linearTransport } from '../../src/math/sampling/transport.js';
import { fitTransport } from '../../src/math/sampling/transport-fit.js';
import { normalDraw } from '../../src/math/sampling/variates.js';
import { mean, standardDeviation } from '../../src/math/statistics/summaries.js';

/** A bent valley: a is standard normal, b lies within 0.02 of a + 0.2·a², and c within 0.05 of a − 0.1·a². */
function valley([a, b, c]) {
  const [first, second] = [(b - a - 0.2 * a * a) / 0.02, (c - a + 0.1 * a * a) / 0.05];
  return {
    position: [a, b, c],
    logDensity: -(a * a + first * first + second * second) / 2,
    gradient: [-a + (first * (1 + 0.4 * a)) / 0.02 + (second * (1 - 0.2 * a)) / 0.05, -first / 0.02, -second / 0.05],
  };
}

function valleyDraws(count, random) {
  return range(count, () => {
    const a = normalDraw(random);
    return valley([a, a + 0.2 * a * a + 0.02 * normalDraw(random), a - 0.1 * a * a + 0.05 * normalDraw(random)]);
  });
}

const map = fitTransport(valleyDraws(400, seededRandom(1)));

test('a fitted map makes a bent valley round, so that fresh draws and their gradients have unit spread', () => {
  const mapped = valleyDraws(2000, seededRandom(2)).map(({ position, gradient }) => ({
    z: map.fromPosition(position),
    slopes: map.pullBack(gradient),
  }));
  for (const k of [0, 1, 2]) {
    // The product is 1 for a normal density. No straight map can hide a bend that is 0.2·√2/0.02 = 14 widths deep.
    const product =
      standardDeviation(mapped.map(({ z }) => z[k])) * standardDeviation(mapped.map(({ slopes }) => slopes[k]));
    expect(product).toBeLessThan(2);
  }
});

test('a map has its inverse, its gradient, and one determinant everywhere', () => {
  const determinants = [
    [0.3, -1, 0.5],
    [-7, 2, 9],
  ].map((z) => {
    for (const [k, back] of map.fromPosition(map.toPosition(z)).entries()) expect(back).toBeCloseTo(z[k], 8);
    const rows = range(3, (a) => map.pullBack([0, 0, 0].with(a, 1)));
    for (const k of [0, 1, 2]) {
      const [low, high] = [-1e-5, 1e-5].map((step) => map.toPosition(z.with(k, z[k] + step)));
      for (const a of [0, 1, 2]) expect(rows[a][k]).toBeCloseTo((high[a] - low[a]) / 2e-5, 5);
    }
    const [p, q, r] = rows;
    return p[0] * (q[1] * r[2] - q[2] * r[1]) - p[1] * (q[0] * r[2] - q[2] * r[0]) + p[2] * (q[0] * r[1] - q[1] * r[0]);
  });
  expect(determinants[1] / determinants[0]).toBeCloseTo(1, 6);
});

test('too few draws, or draws that never moved, give no map', () => {
  expect(fitTransport(valleyDraws(10, seededRandom(1)))).toBeUndefined();
  expect(fitTransport(range(100, () => valley([0, 0, 0])))).toBeUndefined();
});

test('a step that is too long for the neck of a funnel is divided, and the neck keeps its weight', () => {
  // v is standard normal, and x is normal with the standard deviation eᵛ.
  const at = ([v, x]) => {
    const squared = x * x * Math.exp(-2 * v);
    return {
      position: [v, x],
      logDensity: -(v * v + squared) / 2 - v,
      gradient: [squared - v - 1, -x * Math.exp(-2 * v)],
    };
  };
  const random = seededRandom(1);
  let site = at([0, 0]);
  const draws = range(60_000, () => {
    site = transition({ at, stepSize: 0.8 }, site, random).site;
    return site.position[0];
  });
  // Whole steps are unstable below v = −0.9. The normal distribution has 6.68% below −1.5.
  expect(Math.abs(mean(draws.map((v) => Number(v < -1.5))) - 0.0668)).toBeLessThan(0.01);
  expect(Math.abs(mean(draws))).toBeLessThan(0.05);
});

test('jumps give two distant peaks their true weights, whatever share of the earlier draws each had', () => {
  const at = ([x]) => ({
    position: [x],
    gradient: [0],
    logDensity: Math.log(0.3 * Math.exp(-((x + 10) ** 2) / 2) + 0.7 * Math.exp(-((x - 10) ** 2) / 2)),
  });
  const random = seededRandom(1);
  const earlier = range(200, (i) => at([(i < 160 ? -10 : 10) + normalDraw(random)]));
  const jumps = new Jumps(linearTransport([0], Float64Array.of(1)), earlier);
  let site = earlier[0];
  const sides = range(10_000, () => {
    site = jumps.from(site, 4, at, random);
    return Number(site.position[0] > 0);
  });
  expect(Math.abs(mean(sides) - 0.7)).toBeLessThan(0.02);
});

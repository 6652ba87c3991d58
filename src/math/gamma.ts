/** The asymptotic series below are good to double precision from here up. */
const LARGE = 15;

function stirling(x: number): number {
  const w = 1 / (x * x);
  const series = (1 / 12 - w * (1 / 360 - w * (1 / 1260 - w * (1 / 1680 - w / 1188)))) / x;
  return (x - 0.5) * Math.log(x) - x + 0.5 * Math.log(2 * Math.PI) + series;
}

/** ln Γ(x) for x > 0. */
export function logGamma(x: number): number {
  if (!(x > 0)) return Number.NaN;
  let product = 1;
  let z = x;
  for (; z < LARGE; z++) product *= z;
  return stirling(z) - Math.log(product);
}

export function gamma(x: number): number {
  if (x > 0) return Math.exp(logGamma(x));
  return Number.isInteger(x) ? Number.NaN : Math.PI / (Math.sin(Math.PI * x) * gamma(1 - x));
}

/** ψ(x), the derivative of ln Γ(x). */
export function digamma(x: number): number {
  if (x <= 0) return digamma(1 - x) - Math.PI / Math.tan(Math.PI * x);
  let shift = 0;
  let z = x;
  for (; z < LARGE; z++) shift += 1 / z;
  const w = 1 / (z * z);
  return Math.log(z) - 0.5 / z - w * (1 / 12 - w * (1 / 120 - w * (1 / 252 - w * (1 / 240 - w / 132)))) - shift;
}

/** 1/Γ(x) and its derivative for x ≥ 0. Going through Γ(x + 1) keeps both finite at the pole x = 0. */
export function reciprocalGamma(x: number): { value: number; slope: number } {
  const next = 1 / gamma(x + 1);
  return { value: x * next, slope: next * (1 - x * digamma(x + 1)) };
}

import { SingularValueDecomposition } from 'ml-matrix';
import { addScaled, dot, indices, type Numbers, scratchCopy } from './arrays.js';

/** Square matrices here are flat and row by row. Tall ones are flat and column by column. */

/** The columns of a tall matrix, as views. */
export function columnsOf(matrix: Float64Array, columns: number): Float64Array[] {
  const rows = matrix.length / columns;
  return indices(columns).map((j) => matrix.subarray(j * rows, (j + 1) * rows));
}

/** Overwrites the lower triangle of `matrix` with L, where L·Lᵀ = matrix. False if it is not positive definite. */
export function cholesky(matrix: Float64Array, size: number): boolean {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = matrix[i * size + j];
      for (let m = 0; m < j; m++) rest -= matrix[i * size + m] * matrix[j * size + m];
      if (j < i) matrix[i * size + j] = rest / matrix[j * size + j];
      else if (rest > 0 && rest < Infinity) matrix[i * size + i] = Math.sqrt(rest);
      else return false;
    }
  }
  return true;
}

/** Overwrites `b` with L⁻¹·b. */
export function solveLower(lower: Float64Array, b: Float64Array, size: number = b.length): void {
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) b[i] -= lower[i * size + j] * b[j];
    b[i] /= lower[i * size + i];
  }
}

/** Overwrites `b` with L⁻ᵀ·b. */
export function solveUpper(lower: Float64Array, b: Float64Array, size: number): void {
  for (let i = size - 1; i >= 0; i--) {
    for (let j = i + 1; j < size; j++) b[i] -= lower[j * size + i] * b[j];
    b[i] /= lower[i * size + i];
  }
}

/** Solves matrix·x = b for a positive definite matrix; undefined for any other. */
export function solvePositive(matrix: Float64Array, b: Numbers): Float64Array | undefined {
  const size = b.length;
  const lower = matrix.slice();
  if (!cholesky(lower, size)) return undefined;
  const x = new Float64Array(b);
  solveLower(lower, x);
  solveUpper(lower, x, size);
  return x;
}

/** R of a QR factorisation by modified Gram-Schmidt, as rows. */
function triangularFactor(columns: readonly Float64Array[]): number[][] {
  const work = columns.map(scratchCopy);
  return work.map((column, i) => {
    const norm = Math.sqrt(dot(column, column));
    return work.map((other, j) => {
      if (j <= i || norm === 0) return j === i ? norm : 0;
      const share = dot(column, other) / norm;
      addScaled(other, -share / norm, column);
      return share;
    });
  });
}

/** The coefficients that bring a sum of independent `columns` nearest to `target`. */
export function leastSquares(columns: readonly Float64Array[], target: Float64Array): number[] {
  const size = columns.length;
  const r = triangularFactor([...columns, target]);
  const x: number[] = new Array(size);
  for (let i = size - 1; i >= 0; i--) {
    x[i] = r[i][size];
    for (let j = i + 1; j < size; j++) x[i] -= r[i][j] * x[j];
    x[i] /= r[i][i];
  }
  return x;
}

/** Directions weaker than this share of the strongest are taken as not measured at all. */
const RANK_TOLERANCE = 1e-8;

export interface GramInverse {
  /** The pseudo-inverse of JᵀJ. */
  inverse: number[][];
  /** For each column, whether others can stand in for it. */
  redundant: boolean[];
  /** The directions d in which J·d vanishes. */
  blind: number[][];
}

/** Up to this bound on its condition number, a matrix is far from the rank tolerance, and needs no SVD to say so. */
const WELL_CONDITIONED = 1e5;

/** The rows of R⁻¹, if R, whose columns have unit length, is plainly regular. */
function regularInverse(r: readonly number[][]): Float64Array[] | undefined {
  const size = r.length;
  const rows = r.map(() => new Float64Array(size));
  let squares = 0;
  for (let i = size - 1; i >= 0; i--) {
    rows[i][i] = 1 / r[i][i];
    for (let j = i + 1; j < size; j++) addScaled(rows[i], -r[i][j] / r[i][i], rows[j]);
    squares += dot(rows[i], rows[i]);
  }
  // The product of the Frobenius norms of R and R⁻¹ is at least the condition number.
  return Math.sqrt(size * squares) < WELL_CONDITIONED ? rows : undefined;
}

/** Columns must not be zero. */
export function inverseGram(columns: readonly Float64Array[]): GramInverse {
  if (columns.length === 0) return { inverse: [], redundant: [], blind: [] };
  const norms = columns.map((column) => Math.sqrt(dot(column, column)));
  const r = triangularFactor(columns).map((row) => row.map((value, j) => value / norms[j]));
  const regular = regularInverse(r);
  if (regular) {
    const inverse = regular.map((a, i) => regular.map((b, j) => dot(a, b) / (norms[i] * norms[j])));
    return { inverse, redundant: columns.map(() => false), blind: [] };
  }
  const svd = new SingularValueDecomposition(r, { computeLeftSingularVectors: false });
  const v = svd.rightSingularVectors.to2DArray();
  const kept = svd.diagonal.map((s) => (s > RANK_TOLERANCE * svd.diagonal[0] ? 1 / (s * s) : 0));
  return {
    inverse: v.map((a, i) => v.map((b, j) => kept.reduce((t, w, m) => t + a[m] * b[m] * w, 0) / (norms[i] * norms[j]))),
    redundant: v.map((row) => row.some((share, m) => kept[m] === 0 && Math.abs(share) > 1e-3)),
    blind: kept.flatMap((weight, m) => (weight === 0 ? [v.map((row, i) => row[m] / norms[i])] : [])),
  };
}

/** gᵀ·matrix·g. */
export function quadraticForm(matrix: readonly Numbers[], g: Numbers): number {
  return matrix.reduce((total, row, i) => total + g[i] * dot(row, g), 0);
}

/** The eigenvalues of a covariance matrix, the largest first, and their unit vectors. */
export function principalAxes(covariance: number[][]): { variances: number[]; directions: number[][] } {
  const svd = new SingularValueDecomposition(covariance, { computeLeftSingularVectors: false });
  return { variances: svd.diagonal, directions: svd.rightSingularVectors.transpose().to2DArray() };
}

import { SmallLu } from './small-lu.js';
import type { Trajectory } from './trajectory.js';

/** Newton's method has settled when a step changes the state by less than this share. It gets so many steps. */
const SETTLED = 1e-9;
const MOST_STEPS = 12;

/** The coefficients of det(s·I − A), from the highest power down, by Faddeev and LeVerrier's recursion. */
function characteristic(matrix: Float64Array, n: number): number[] {
  const coefficients = [1];
  let product = Array.from(matrix);
  for (let k = 1; k <= n; k++) {
    let trace = 0;
    for (let i = 0; i < n; i++) trace += product[i * n + i];
    coefficients.push(-trace / k);
    for (let i = 0; i < n; i++) product[i * n + i] -= trace / k;
    const next: number[] = [];
    for (let at = 0; k < n && at < n * n; at++) {
      const column = at % n;
      let total = 0;
      for (let m = 0; m < n; m++) total += matrix[at - column + m] * product[m * n + column];
      next.push(total);
    }
    product = next;
  }
  return coefficients;
}

/** Whether every eigenvalue of an n × n matrix has a negative real part, by Routh's test. */
export function isStable(matrix: Float64Array, n: number): boolean {
  const a = characteristic(matrix, n);
  for (let k = 0; k < n; k++) {
    if (!(a[k + 1] > 0)) return false;
    const ratio = a[k] / a[k + 1];
    for (let i = k + 2; i < n; i += 2) a[i] -= ratio * a[i + 1];
  }
  return true;
}

/** Finds a state near a trajectory's own at which the slope is 0, by Newton's method. */
export class Equilibrium {
  private readonly jacobian: Float64Array;
  private readonly lu: SmallLu;

  constructor(private readonly path: Trajectory) {
    this.jacobian = new Float64Array(path.state.length ** 2);
    this.lu = new SmallLu(path.state.length);
  }

  /** Moves the trajectory there, and says whether it got there. */
  settle(): boolean {
    const { path, jacobian, lu } = this;
    const { state, next, first } = path;
    for (let step = 0; step < MOST_STEPS; step++) {
      path.linearize(jacobian);
      lu.matrix.set(jacobian);
      lu.factor();
      lu.solve(first);
      for (let i = 0; i < state.length; i++) next[i] = state[i] - first[i];
      const change = path.change();
      if (Number.isNaN(change)) return false;
      path.accept();
      if (change < SETTLED) return true;
    }
    return false;
  }

  /** Whether a small push from the state just found dies away. */
  isStable(): boolean {
    return isStable(this.jacobian, this.path.state.length);
  }
}

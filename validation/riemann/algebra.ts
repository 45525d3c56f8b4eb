// Small dense vectors, and Newton's method on them.
export type Vector = readonly number[];
export type System = (x: Vector) => Vector;

const DIFFERENCE_STEP = 1e-6;
const CONVERGED_STEP = 1e-8;

export function dot(a: Vector, b: Vector): number {
  return a.reduce((sum, value, i) => sum + value * b[i], 0);
}

export function norm(a: Vector): number {
  return Math.sqrt(dot(a, a));
}

export function scaled(a: Vector, factor: number): Vector {
  return a.map((value) => factor * value);
}

/** a + factor × b. */
export function plus(a: Vector, b: Vector, factor = 1): Vector {
  return a.map((value, i) => value + factor * b[i]);
}

/** The x with Σ xⱼ columnⱼ = target, by Gauss-Jordan elimination with partial pivoting. */
function solveLinear(columns: readonly Vector[], target: Vector): Vector {
  const rows = target.map((value, i): Vector => [...columns.map((column) => column[i]), value]);
  for (let j = 0; j < rows.length; j++) {
    for (let i = j + 1; i < rows.length; i++)
      if (Math.abs(rows[i][j]) > Math.abs(rows[j][j])) [rows[i], rows[j]] = [rows[j], rows[i]];
    rows[j] = scaled(rows[j], 1 / rows[j][j]);
    for (let i = 0; i < rows.length; i++)
      if (i !== j) rows[i] = plus(rows[i], rows[j], -rows[i][j]);
  }
  return rows.map((row) => row[rows.length]);
}

/** A root near the guess, by steps no longer than (1 + |x|)/2. It is NaN if none is found. */
export function newton(system: System, guess: Vector): Vector {
  let x = guess;
  for (let iteration = 0; iteration < 30; iteration++) {
    const residual = system(x);
    const jacobian = x.map((value, j) =>
      scaled(plus(system(x.with(j, value + DIFFERENCE_STEP)), residual, -1), 1 / DIFFERENCE_STEP),
    );
    const step = solveLinear(jacobian, residual);
    const length = norm(step);
    if (!Number.isFinite(length)) break;
    x = plus(x, step, -Math.min(1, (1 + norm(x)) / (2 * length)));
    if (length < CONVERGED_STEP) return x;
  }
  return scaled(x, NaN);
}

/** Symmetric positive definite systems. */
import { type Matrix, identity, rowOf, zeros } from './matrix';

/** A pivot this small beside its diagonal entry is rounding error: the matrix is singular. */
const PIVOT_TOLERANCE = 1e-15;

/** Lower triangular L with A = L L', or null where A is not positive definite. Reads A's lower triangle; `out` may be A. */
export function cholesky(a: Matrix, out = zeros(a.rows, a.rows)): Matrix | null {
  const n = a.rows;
  const l = out.data;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      const original = a.data[i * n + j];
      let rest = original;
      for (let k = 0; k < j; k++) rest -= l[i * n + k] * l[j * n + k];
      if (j < i) l[i * n + j] = rest / l[j * n + j];
      else if (rest > PIVOT_TOLERANCE * original && rest < Infinity) l[i * n + i] = Math.sqrt(rest);
      else return null;
    }
    for (let j = i + 1; j < n; j++) l[i * n + j] = 0;
  }
  return out;
}

/** Overwrites b with L⁻¹ b. */
export function forwardSolve(l: Matrix, b: Float64Array): Float64Array {
  const { rows: n, data } = l;
  for (let i = 0; i < n; i++) {
    let rest = b[i];
    for (let k = 0; k < i; k++) rest -= data[i * n + k] * b[k];
    b[i] = rest / data[i * n + i];
  }
  return b;
}

/** Overwrites b with (L')⁻¹ b. */
export function backSolve(l: Matrix, b: Float64Array): Float64Array {
  const { rows: n, data } = l;
  for (let i = n - 1; i >= 0; i--) {
    let rest = b[i];
    for (let k = i + 1; k < n; k++) rest -= data[k * n + i] * b[k];
    b[i] = rest / data[i * n + i];
  }
  return b;
}

/** Overwrites b with A⁻¹ b, given A's Cholesky factor. */
export function choleskySolve(l: Matrix, b: Float64Array): Float64Array {
  return backSolve(l, forwardSolve(l, b));
}

/** A⁻¹, given A's Cholesky factor. */
export function choleskyInverse(l: Matrix): Matrix {
  const inverse = identity(l.rows);
  for (let i = 0; i < l.rows; i++) choleskySolve(l, rowOf(inverse, i));
  return inverse;
}

/** log |A|, given A's Cholesky factor. */
export function logDeterminant(l: Matrix): number {
  let total = 0;
  for (let i = 0; i < l.rows; i++) total += 2 * Math.log(l.data[i * l.rows + i]);
  return total;
}

export function invertPositiveDefinite(a: Matrix): Matrix | null {
  const l = cholesky(a);
  return l && choleskyInverse(l);
}

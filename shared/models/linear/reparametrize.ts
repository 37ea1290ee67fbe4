/** New coefficients γ, with β = offset + Tγ, in which equality restrictions say that the last few are zero. */
import type { Restriction } from '../../formula/restriction';
import { type Matrix, matrixOf, multiply, submatrix, times } from '../../numeric/matrix';
import { indices } from '../../numeric/summaries';

/** A pivot this small beside its restriction's weights marks one that follows from, or contradicts, the others. */
const DEPENDENT = 1e-10;

export interface Reparametrization {
  offset: Float64Array;
  transform: Matrix;
  /** How many coefficients the restrictions leave free. */
  free: number;
}

/** By Gauss-Jordan elimination, so that "b = 0" only reorders the coefficients. Null where the restrictions are dependent. */
export function reparametrize(restrictions: readonly Restriction[], size: number): Reparametrization | null {
  const rows = restrictions.map(({ weights, value }) => Float64Array.from([...weights, value]));
  const pivots: number[] = [];
  for (const [r, row] of rows.entries()) {
    const pivot = indices(size).reduce((best, j) => (Math.abs(row[j]) > Math.abs(row[best]) ? j : best));
    const lead = row[pivot];
    if (!(Math.abs(lead) > DEPENDENT * Math.hypot(...restrictions[r].weights))) return null;
    row.set(row.map((value) => value / lead));
    for (const other of rows)
      if (other !== row) other.set(other.map((value, j) => value - other[pivot] * row[j]));
    pivots.push(pivot);
  }
  const order = [...indices(size).filter((j) => !pivots.includes(j)), ...pivots];
  const free = size - pivots.length;
  return {
    free,
    offset: Float64Array.from(indices(size), (j) => rows[pivots.indexOf(j)]?.[size] ?? 0),
    transform: matrixOf(size, size, (j, c) =>
      c < free && pivots.includes(j) ? 0 - rows[pivots.indexOf(j)][order[c]] : Number(j === order[c]),
    ),
  };
}

/** The design and outcome for γ. */
export function reparametrized(
  { offset, transform }: Reparametrization,
  x: Matrix,
  y: Float64Array,
): { x: Matrix; y: Float64Array } {
  return { x: multiply(x, transform), y: times(x, offset).map((value, i) => y[i] - value) };
}

/** β from γ, or from its free part alone. */
export function originalCoefficients(
  { offset, transform }: Reparametrization,
  gamma: Float64Array,
): Float64Array {
  return times(submatrix(transform, null, indices(gamma.length)), gamma).map((value, j) => value + offset[j]);
}

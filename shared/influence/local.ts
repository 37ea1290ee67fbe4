/** Local influence (Cook 1986), with the conformal curvature of Poon and Poon (1999). */
import { forwardSolve } from '../numeric/cholesky';
import { symmetricEigen } from '../numeric/decompositions';
import { type Matrix, columnAt, crossProduct, times, zeros } from '../numeric/matrix';
import { extent, sum } from '../numeric/summaries';
import { partitionInformation } from './model';

/** Eigenvalues this close in ratio count as one repeated eigenvalue. */
const REPEATED_EIGENVALUE = 1 - 1e-8;

export interface LocalInfluence {
  /** C_i = 2T_ii, where T = Δ J⁻¹ Δ'. */
  curvature: Float64Array;
  /** M_i = T_ii / tr T: each unit's share, adding up to 1. */
  conformal: Float64Array;
  /** Cmax, twice T's top eigenvalue. */
  maximum: number;
  /** Its unit eigenvector, with the largest entry positive; null where the eigenvalue is repeated. */
  direction: Float64Array | null;
}

/**
 * T = A A' with A = Δ L⁻ᵀ, so the eigenproblem is that of the small matrix A'A and no n × n matrix is formed.
 * @param delta Row i is ∂²ℓ/∂θ∂ω_i.
 * @param interest The parameters whose movement counts; the others are profiled out.
 * @returns Null where the information is not positive definite.
 */
export function localInfluence(
  delta: Matrix,
  information: Matrix,
  interest?: readonly number[],
): LocalInfluence | null {
  const parts = partitionInformation(information, interest);
  if (!parts) return null;
  const { factor, order, skipped } = parts;
  const k = order.length;
  const whitened = zeros(delta.rows, k - skipped);
  const curvature = new Float64Array(delta.rows);
  const row = new Float64Array(k);
  for (let i = 0; i < delta.rows; i++) {
    for (let j = 0; j < k; j++) row[j] = delta.data[i * k + order[j]];
    forwardSolve(factor, row);
    for (let j = skipped; j < k; j++) {
      whitened.data[i * whitened.cols + j - skipped] = row[j];
      curvature[i] += 2 * row[j] * row[j];
    }
  }
  const { values, vectors } = symmetricEigen(crossProduct(whitened));
  const along = times(whitened, columnAt(vectors, 0));
  const [low, high] = extent(along);
  const scale = (high >= -low ? 1 : -1) / Math.sqrt(values[0]);
  const isUnique = values[0] > 0 && !(values[1] > REPEATED_EIGENVALUE * values[0]);
  const total = sum(curvature);
  return {
    curvature,
    conformal: curvature.map((value) => (total === 0 ? 0 : value / total)),
    maximum: 2 * values[0],
    direction: isUnique ? along.map((value) => value * scale) : null,
  };
}

/** What the Bayesian mixed models share: their priors, their starting point and the layout of a draw. */
import { cholesky } from '../../numeric/cholesky';
import { type Matrix, entry, matrixOf } from '../../numeric/matrix';
import type { MixedData } from '../mixed/data';

export interface Priors {
  /** Independent normals for β. */
  mean: Float64Array;
  variance: Float64Array;
  /** Inverse gamma for the errors' scale parameter. */
  errorShape: number;
  errorScale: number;
  /**
   * D is inverse Wishart with scale M = diag(randomScale) and l = randomDf: |D|^(−(l+q+1)/2) exp(−tr(MD⁻¹)/2).
   * If `diagonal`, each variance has the one-dimensional form instead: inverse gamma with shape l/2 and scale M_k/2.
   */
  randomScale: Float64Array;
  randomDf: number;
  diagonal: boolean;
}

/** A point near the posterior's centre, such as a maximum-likelihood fit. */
export interface StartingPoint {
  beta: Float64Array;
  /** Positive definite. */
  d: Matrix;
  /** Row i is subject i's b. */
  effects: Matrix;
  /** The errors' scale parameter. */
  scale: number;
}

export interface BayesModel {
  data: MixedData;
  priors: Priors;
  start: StartingPoint;
}

/** The entries (row, column) of D's lower triangle that are parameters. A draw holds β, the errors' scale, these, then any more. */
export function covarianceEntries(q: number, diagonal: boolean): [number, number][] {
  const entries = Array.from({ length: q }, (_, k): [number, number] => [k, k]);
  for (let row = 1; !diagonal && row < q; row++)
    for (let column = 0; column < row; column++) entries.push([row, column]);
  return entries;
}

/** D from its entries, in the order of `covarianceEntries`. */
export function covarianceFrom(values: ArrayLike<number>, q: number, diagonal: boolean): Matrix {
  const d = matrixOf(q, q, () => 0);
  covarianceEntries(q, diagonal).forEach(
    ([row, column], a) => (d.data[row * q + column] = d.data[column * q + row] = values[a]),
  );
  return d;
}

/** Correlations are shrunk by this factor, which makes any covariance with positive variances definite. */
const CORRELATION_SHRINKAGE = 0.9;

/** D with each variance at least its floor, and safely positive definite. */
export function flooredCovariance(d: Matrix, floors: ArrayLike<number>): Matrix {
  const floored = (shrinkage: number) =>
    matrixOf(d.rows, d.rows, (i, j) =>
      i === j ? Math.max(entry(d, i, i) || 0, floors[i]) : shrinkage * (entry(d, i, j) || 0),
    );
  return cholesky(floored(CORRELATION_SHRINKAGE)) ? floored(CORRELATION_SHRINKAGE) : floored(0);
}

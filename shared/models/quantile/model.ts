/** A fitted quantile with its solver, from which inference goes on. */
import { choleskyInverse, cholesky } from '../../numeric/cholesky';
import {
  type Matrix,
  crossProduct,
  diagonal,
  quadraticForm,
  rowOf,
  sandwich,
  transpose,
} from '../../numeric/matrix';
import { sum } from '../../numeric/summaries';
import { type QuantileFit, type QuantileSettings, fitAt, solveQuantile } from './fit';
import type { Simplex } from './simplex';
import type { Whitened } from './whiten';

/** In whitened coordinates, a pivot below this share of the trace means that no row informs some direction. */
const SINGULAR = 1e-13;

/** A fit that passes through this share of the rows, beyond the k that it must, has a coarse outcome. */
const COARSE_SHARE = 0.02;

/** Unweighted: weights have been multiplied into the rows, or the rows repeated. */
export interface QuantileData {
  space: Whitened;
  y: Float64Array;
  /** Q'Q and its inverse. */
  gram: Matrix;
  gramInverse: Matrix;
}

export interface QuantileModel extends QuantileData, QuantileFit {
  /** Saved at the fit. Whoever moves it restores it. */
  simplex: Simplex;
}

export function quantileData(space: Whitened, y: Float64Array): QuantileData {
  const gram = crossProduct(space.q);
  return { space, y, gram, gramInverse: choleskyInverse(cholesky(gram)!) };
}

export function fitModel(
  data: QuantileData,
  tau: number,
  settings?: Omit<QuantileSettings, 'weights'>,
): QuantileModel {
  const { simplex, status } = solveQuantile(data.space, data.y, tau, settings);
  simplex!.save();
  return { ...data, ...fitAt(simplex!, status, tau), simplex: simplex! };
}

/** The inverse of a matrix in whitened coordinates, or null where it is singular. */
export function invertInformation(matrix: Matrix): Matrix | null {
  const factor = cholesky(matrix);
  const least = SINGULAR * sum(diagonal(matrix));
  return factor && diagonal(factor).every((pivot) => pivot * pivot > least) ? choleskyInverse(factor) : null;
}

/** A covariance matrix in whitened coordinates, for the coefficients on x. */
export function unwhiten({ transform }: Whitened, covariance: Matrix): Matrix {
  return sandwich(transpose(transform), covariance);
}

/** x_i'(X'X)⁻¹x_i. */
export function hatValues({ space: { q }, gramInverse }: QuantileData): Float64Array {
  return new Float64Array(q.rows).map((_, i) => quadraticForm(gramInverse, rowOf(q, i)));
}

/** The asymmetric Laplace likelihood at its maximum (Koenker and Machado 1999), counting k parameters. */
export function laplaceLikelihood({ tau, objective, residuals, coefficients }: QuantileFit) {
  const [n, k] = [residuals.length, coefficients.length];
  const sigma = objective / n;
  const logLikelihood = sigma > 0 ? n * (Math.log((tau * (1 - tau)) / sigma) - 1) : NaN;
  return { sigma, logLikelihood, aic: 2 * k - 2 * logLikelihood, bic: Math.log(n) * k - 2 * logLikelihood };
}

export function isCoarse({ residuals, basis }: QuantileModel): boolean {
  const ties = residuals.reduce((total, r) => total + Number(r === 0), 0) - basis.length;
  return ties > Math.max(2, COARSE_SHARE * residuals.length);
}

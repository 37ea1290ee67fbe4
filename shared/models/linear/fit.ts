/** Ordinary, weighted and generalised least squares by Householder QR. */
import {
  type Matrix,
  columnAt,
  crossProduct,
  entry,
  fromColumns,
  multiply,
  rowOf,
  times,
  transpose,
  zeros,
} from '../../numeric/matrix';
import { solveUpper, triangularFactor } from '../../numeric/qr';
import type { ErrorStructure } from './error-structure';

/** A column with less than this share of its length outside the span of earlier ones is aliased. */
const ALIAS_TOLERANCE = 1e-10;

/** Residuals below this share of the terms that cancel to give them are rounding error. */
const PERFECT_FIT = 1e-13;

export interface LinearFit {
  x: Matrix;
  y: Float64Array;
  /** Absent for ordinary least squares. */
  errors?: ErrorStructure;
  coefficients: Float64Array;
  fitted: Float64Array;
  /** y − Xβ in the outcome's own units. */
  residuals: Float64Array;
  /** The predictors and residuals after the change of variables that makes the errors independent and alike. */
  white: { x: Matrix; residuals: Float64Array };
  sumOfSquares: number;
  df: number;
  /** s² = SSE/(n − r); NaN for a perfect fit. */
  variance: number;
  /** R of the whitened [X y]: any sub-model can be fitted from it alone. */
  triangle: Matrix;
  /** The inverse of X's own R. */
  rootInverse: Matrix;
  /** C = (X'V⁻¹X)⁻¹. */
  unscaledCovariance: Matrix;
  isPerfect: boolean;
}

export function mapColumns(x: Matrix, change: (column: Float64Array) => Float64Array): Matrix {
  return fromColumns(Array.from({ length: x.cols }, (_, j) => change(columnAt(x, j))));
}

/** Null where the columns are aliased. */
export function fitLinear(x: Matrix, y: Float64Array, errors?: ErrorStructure): LinearFit | null {
  const r = x.cols;
  const whiteX = errors ? mapColumns(x, errors.whiten) : x;
  const triangle = triangularFactor(whiteX, errors ? errors.whiten(y) : y);
  const lengths = Array.from({ length: r + 1 }, (_, j) => Math.hypot(...columnAt(triangle, j)));
  for (let j = 0; j < r; j++)
    if (!(Math.abs(entry(triangle, j, j)) > ALIAS_TOLERANCE * lengths[j])) return null;

  const coefficients = solveUpper(triangle, columnAt(triangle, r).slice(0, r));
  const inverseColumns = zeros(r, r);
  for (let j = 0; j < r; j++) solveUpper(triangle, rowOf(inverseColumns, j).fill(1, j, j + 1));
  const cancelled = coefficients.reduce(
    (total, value, j) => total + Math.abs(value) * lengths[j],
    lengths[r],
  );
  const isPerfect = Math.abs(entry(triangle, r, r)) <= PERFECT_FIT * cancelled;
  const sumOfSquares = isPerfect ? 0 : entry(triangle, r, r) ** 2;
  const fitted = times(x, coefficients);
  const residuals = new Float64Array(x.rows);
  for (let i = 0; !isPerfect && i < x.rows; i++) residuals[i] = y[i] - fitted[i];
  const df = x.rows - r;
  return {
    x,
    y,
    errors,
    coefficients,
    fitted,
    residuals,
    white: { x: whiteX, residuals: errors ? errors.whiten(residuals) : residuals },
    sumOfSquares,
    df,
    variance: isPerfect ? NaN : sumOfSquares / df,
    triangle,
    rootInverse: transpose(inverseColumns),
    unscaledCovariance: crossProduct(inverseColumns),
    isPerfect,
  };
}

/** Q = X R⁻¹ of the whitened predictors: orthonormal columns with the same span. */
export function orthonormalBasis({ white, rootInverse }: LinearFit): Matrix {
  return multiply(white.x, rootInverse);
}

/** The normal log-likelihood at its maximum over β and σ². */
export function logLikelihood({ x, sumOfSquares, errors }: LinearFit): number {
  const n = x.rows;
  return -0.5 * (n * (Math.log((2 * Math.PI * sumOfSquares) / n) + 1) + (errors?.logDeterminant ?? 0));
}

/** The sum of squares that each column explains, given those before it. */
export function sequentialSquares({ triangle, x }: LinearFit): Float64Array {
  return columnAt(triangle, x.cols)
    .slice(0, x.cols)
    .map((effect) => effect * effect);
}

/** About the mean where the first column is an intercept, and about zero otherwise, as in R. */
export function totalSquares(fit: LinearFit, intercept: boolean): number {
  return sequentialSquares(fit)
    .slice(Number(intercept))
    .reduce((total, value) => total + value, fit.sumOfSquares);
}

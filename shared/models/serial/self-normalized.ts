/** Self-normalization (Shao 2010): the wandering of the running estimate stands in for a standard error. */
import { cholesky, forwardSolve } from '../../numeric/cholesky';
import { type Matrix, crossProduct, dot, fromColumns, matrixOf, rowOf } from '../../numeric/matrix';
import { centred, prefixAutocovariances } from './running';

/** A pivot this small beside its diagonal entry marks a singular normalizer. */
const SINGULAR = 1e-6;

export interface Normalized {
  estimate: Float64Array;
  /** W = N⁻² Σ t²(θ_t − θ_N)(θ_t − θ_N)'. Steps with no estimate add nothing. */
  normalizer: Matrix;
  steps: number;
}

export function normalize(path: Matrix): Normalized {
  const { rows: steps, cols, data } = path;
  const estimate = rowOf(path, steps - 1);
  const deviations = matrixOf(
    steps,
    cols,
    (t, j) => ((t + 1) * (data[t * cols + j] - estimate[j])) / steps || 0,
  );
  return { estimate, steps, normalizer: crossProduct(deviations) };
}

export const normalizeOne = (path: Float64Array) => normalize({ rows: path.length, cols: 1, data: path });

/** N(θ − θ₀)'W⁻¹(θ − θ₀); NaN where W is singular. */
export function normalizedDistance(
  { estimate, normalizer, steps }: Normalized,
  target: ArrayLike<number> = [],
): number {
  const root = cholesky(normalizer);
  const q = estimate.length;
  if (
    !root ||
    estimate.some((_, j) => !(root.data[j * (q + 1)] > SINGULAR * Math.sqrt(normalizer.data[j * (q + 1)])))
  )
    return NaN;
  const z = forwardSolve(
    root,
    estimate.map((value, j) => value - (target[j] ?? 0)),
  );
  return steps * dot(z, z);
}

const lagsUpTo = (lags: number) => Array.from({ length: lags }, (_, k) => k + 1);

export const autocovariances = (x: Float64Array, lags: number) =>
  Float64Array.from(lagsUpTo(lags), (lag) => prefixAutocovariances(x, lag).at(-1)!);

/** Row t holds (x_t − mean)(x_{t+k} − mean) for k = 1 to `lags`. */
export function lagProducts(series: Float64Array, lags: number): Matrix {
  const x = centred(series);
  return matrixOf(x.length - lags, lags, (t, k) => x[t] * x[t + k + 1]);
}

/** That the first `lags` autocovariances are zero, from their running estimates. */
export function recursiveStatistic(x: Float64Array, lags: number): number {
  return normalizedDistance(
    normalize(fromColumns(lagsUpTo(lags).map((lag) => prefixAutocovariances(x, lag).subarray(lags)))),
  );
}

/** Lobato (2001): from partial sums of the lag products. */
export function lobatoStatistic(x: Float64Array, lags: number): number {
  const [products, estimate, sums] = [lagProducts(x, lags), autocovariances(x, lags), new Float64Array(lags)];
  const partial = matrixOf(
    products.rows,
    lags,
    (t, k) => (sums[k] += products.data[t * lags + k] - estimate[k]) / products.rows,
  );
  return normalizedDistance({ estimate, steps: products.rows, normalizer: crossProduct(partial) });
}

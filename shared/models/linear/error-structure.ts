/** Error covariances σ²V, each as the change of variables L⁻¹ (V = LL') that makes the errors independent and alike. */
import { backSolve, cholesky, choleskyInverse, forwardSolve, logDeterminant } from '../../numeric/cholesky';
import { type Matrix, diagonal } from '../../numeric/matrix';
import { sum } from '../../numeric/summaries';

export interface ErrorStructure {
  /** L⁻¹v, newly allocated. */
  whiten(values: Float64Array): Float64Array;
  /** L⁻ᵀv, newly allocated. */
  whitenTransposed(values: Float64Array): Float64Array;
  /** The diagonal of V⁻¹. */
  precision: Float64Array;
  /** log |V|. */
  logDeterminant: number;
  independent: boolean;
}

/** Independent errors with variances σ²/w. */
export function weightedErrors(weights: Float64Array): ErrorStructure {
  const roots = weights.map(Math.sqrt);
  const whiten = (values: Float64Array) => values.map((value, i) => value * roots[i]);
  return {
    whiten,
    whitenTransposed: whiten,
    precision: weights,
    logDeterminant: -sum(weights.map(Math.log)),
    independent: true,
  };
}

/** Correlation ρ^|i−j|, by the transformation of Prais and Winsten (1954). */
export function autoregressiveErrors(n: number, rho: number): ErrorStructure {
  const innovation = Math.sqrt(1 - rho * rho);
  const own = (i: number) => (i === 0 ? 1 : 1 / innovation);
  return {
    whiten: (values) =>
      values.map((value, i) => (i === 0 ? value : (value - rho * values[i - 1]) / innovation)),
    whitenTransposed: (values) =>
      values.map((value, i) => own(i) * value - (i < n - 1 ? (rho * values[i + 1]) / innovation : 0)),
    precision: new Float64Array(n).map((_, i) => own(i) ** 2 + (i < n - 1 ? (rho / innovation) ** 2 : 0)),
    logDeterminant: 2 * (n - 1) * Math.log(innovation),
    independent: false,
  };
}

/** Correlation θ/(1 + θ²) between neighbours and none beyond, so that L is bidiagonal. */
export function movingAverageErrors(n: number, theta: number): ErrorStructure {
  const neighbour = theta / (1 + theta * theta);
  const [pivots, below] = [new Float64Array(n).fill(1), new Float64Array(n + 1)];
  for (let i = 1; i < n; i++) {
    below[i] = neighbour / pivots[i - 1];
    pivots[i] = Math.sqrt(1 - below[i] ** 2);
  }
  const precision = new Float64Array(n + 1);
  for (let i = n - 1; i >= 0; i--) precision[i] = (1 + below[i + 1] ** 2 * precision[i + 1]) / pivots[i] ** 2;
  return {
    whiten(values) {
      const out = new Float64Array(n);
      for (let i = 0, last = 0; i < n; i++) last = out[i] = (values[i] - below[i] * last) / pivots[i];
      return out;
    },
    whitenTransposed(values) {
      const out = new Float64Array(n);
      for (let i = n - 1, last = 0; i >= 0; i--)
        last = out[i] = (values[i] - below[i + 1] * last) / pivots[i];
      return out;
    },
    precision: precision.subarray(0, n),
    logDeterminant: 2 * sum(pivots.map(Math.log)),
    independent: false,
  };
}

/** A known V (Aitken 1935). Null where it is not positive definite. */
export function knownErrors(covariance: Matrix): ErrorStructure | null {
  const factor = cholesky(covariance);
  if (!factor) return null;
  return {
    whiten: (values) => forwardSolve(factor, values.slice()),
    whitenTransposed: (values) => backSolve(factor, values.slice()),
    precision: diagonal(choleskyInverse(factor)),
    logDeterminant: logDeterminant(factor),
    independent: false,
  };
}

/** Correlated errors whose variances are σ²/w. */
export function withWeights(correlated: ErrorStructure, weights?: Float64Array): ErrorStructure {
  if (!weights) return correlated;
  const scale = weightedErrors(weights);
  return {
    whiten: (values) => correlated.whiten(scale.whiten(values)),
    whitenTransposed: (values) => scale.whiten(correlated.whitenTransposed(values)),
    precision: correlated.precision.map((value, i) => value * weights[i]),
    logDeterminant: correlated.logDeterminant + scale.logDeterminant,
    independent: false,
  };
}

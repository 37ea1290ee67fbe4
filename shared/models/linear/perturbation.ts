/** Local influence on a linear model with independent errors (Cook 1986). */
import { type LocalInfluence, localInfluence } from '../../influence/local';
import { type Matrix, columnAt, matrixOf, rowOf, zeros } from '../../numeric/matrix';
import { standardDeviation } from '../../numeric/summaries';
import { type LinearFit, orthonormalBasis } from './fit';

/** `covariate` nudges one column of X. It and `response` move by ω times the column's standard deviation. */
export type Perturbation =
  { scheme: 'case-weight' | 'scale' | 'response' } | { scheme: 'covariate'; column: number };

/**
 * Row i is ∂²ℓ/∂(Rβ, σ²)∂ω_i at v = SSE/n. Curvature does not depend on the parameters' coordinates, and in these
 * the information is diagonal however collinear X is.
 */
function perturbationDerivatives(fit: LinearFit, perturbation: Perturbation): Matrix {
  const q = orthonormalBasis(fit);
  const { rows: n, cols: r } = q;
  const v = fit.sumOfSquares / n;
  const column = perturbation.scheme === 'covariate' ? perturbation.column : -1;
  const spread = standardDeviation(column < 0 ? fit.y : columnAt(fit.x, column));
  const ownDirection = column < 0 ? new Float64Array(r) : rowOf(fit.rootInverse, column);
  const pull = column < 0 ? 1 : -fit.coefficients[column];
  const movesData = perturbation.scheme === 'response' || column >= 0;
  const baseline = perturbation.scheme === 'case-weight' ? v : 0;
  const delta = zeros(n, r + 1);
  for (let i = 0; i < n; i++) {
    const e = fit.white.residuals[i];
    const step = spread * Math.sqrt(fit.errors?.precision[i] ?? 1);
    const [along, own] = movesData ? [step * pull, step * e] : [e, 0];
    for (let j = 0; j < r; j++)
      delta.data[i * (r + 1) + j] = (along * q.data[i * r + j] + own * ownDirection[j]) / v;
    delta.data[i * (r + 1) + r] = movesData ? (along * e) / (v * v) : (e * e - baseline) / (2 * v * v);
  }
  return delta;
}

/** Null for a perfect fit. */
export function perturbLinearFit(
  fit: LinearFit,
  perturbation: Perturbation,
  coefficientsOnly = false,
): LocalInfluence | null {
  if (fit.isPerfect) return null;
  const { rows: n, cols: r } = fit.x;
  const v = fit.sumOfSquares / n;
  const information = matrixOf(r + 1, r + 1, (i, j) => (i !== j ? 0 : i < r ? 1 / v : n / (2 * v * v)));
  const interest = coefficientsOnly ? [...fit.coefficients.keys()] : undefined;
  return localInfluence(perturbationDerivatives(fit, perturbation), information, interest);
}

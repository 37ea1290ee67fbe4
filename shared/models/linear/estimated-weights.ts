/** Weighted fits whose weights come from the residuals, with covariances that allow for that. Both start from ordinary least squares. */
import { invertPositiveDefinite } from '../../numeric/cholesky';
import {
  type Matrix,
  add,
  crossProduct,
  diagonal,
  identity,
  multiply,
  sandwich,
  scaled,
  transpose,
  zeros,
} from '../../numeric/matrix';
import { mean, pick, sum } from '../../numeric/summaries';
import { weightedErrors } from './error-structure';
import { type LinearFit, fitLinear, orthonormalBasis } from './fit';

/** The search for the best number of reweighting steps ends here; the covariance has settled long before. */
const MOST_STEPS = 10;

export interface WeightedFit {
  fit: LinearFit;
  covariance: Matrix;
}

const plusTransposed = (m: Matrix) => add(m, transpose(m));

/**
 * Weights 1/mean(e²) within groups of three rows or more, and the covariance A⁻¹DA⁻¹ of Fuller and Rao (1978):
 * A = X'LΣ⁻¹X and D = A + 2(M + M') + 4 M Σ_X M', with L = n_g/(n_g − 2) and M = X'GΣ⁻¹X (X'X)⁻¹X'X, G = 1/(n_g − 2).
 * It is worked in the basis where X'X = I. Their Σ holds the true variances; ours are mean(e²) corrected for leverage.
 */
export function fitGroupWeights(ordinary: LinearFit, groups: Int32Array[]): WeightedFit | null {
  const q = orthonormalBasis(ordinary);
  const [weights, sizes, variances] = [0, 1, 2].map(() => new Float64Array(q.rows));
  for (const members of groups) {
    const meanSquare = mean(pick(ordinary.residuals, members).map((e) => e * e));
    let leverage = 0;
    for (const i of members) for (let j = 0; j < q.cols; j++) leverage += q.data[i * q.cols + j] ** 2;
    for (const i of members)
      [weights[i], sizes[i], variances[i]] = [
        1 / meanSquare,
        members.length,
        meanSquare / (1 - leverage / members.length),
      ];
  }
  const fit = fitLinear(ordinary.x, ordinary.y, weightedErrors(weights));
  const weighted = (factor: (size: number) => number) =>
    crossProduct(
      q,
      variances.map((value, i) => factor(sizes[i]) / value),
    );
  // 1/s² overstates 1/σ² by n_g/(n_g − 2), so the plain reciprocal already estimates LΣ⁻¹, and GΣ⁻¹ is that over n_g.
  const [a, m] = [weighted(() => 1), weighted((size) => 1 / size)];
  const inverse = invertPositiveDefinite(a);
  if (!fit || !inverse) return null;
  const middle = add(add(a, plusTransposed(m), 2), sandwich(m, crossProduct(q, variances)), 4);
  return { fit, covariance: sandwich(multiply(ordinary.rootInverse, inverse), middle) };
}

export interface Smoothing {
  /** Rows in the moving mean of e². */
  window: number;
  /** Added to that mean, as a share of s². */
  floor: number;
  /** Chosen to make the covariance's trace least, unless set. */
  steps?: number;
}

/** 1/(c + moving mean of e²), and each row's own share of its window, which is shorter at the ends. */
function smoothedWeights(residuals: Float64Array, window: number, offset: number) {
  const n = residuals.length;
  const ownShare = new Float64Array(n);
  const weights = residuals.map((_, i) => {
    const [from, to] = [
      Math.max(0, i - Math.floor((window - 1) / 2)),
      Math.min(n - 1, i + Math.floor(window / 2)),
    ];
    let squares = 0;
    for (let j = from; j <= to; j++) squares += residuals[j] ** 2;
    ownShare[i] = 1 / (to - from + 1);
    return 1 / (offset + squares * ownShare[i]);
  });
  return { weights, ownShare };
}

/**
 * The covariance after 0 to `count` steps (Van der Genugten 1993). A step multiplies the last error by −2V₀₁⁻¹W₁₁, with
 * W₁₁ = w₀ Σ xx'e²f′. Thiart (1994) prints the opposite sign, which understates the variance by more than half.
 */
function stepCovariances(ordinary: LinearFit, window: number, offset: number, count: number): Matrix[] {
  const q = orthonormalBasis(ordinary);
  const { weights, ownShare } = smoothedWeights(ordinary.residuals, window, offset);
  const moment = (factor: (f: number, i: number) => number) =>
    crossProduct(
      q,
      weights.map((f, i) => ordinary.residuals[i] ** 2 * factor(f, i)),
    );
  const inverse = invertPositiveDefinite(crossProduct(q, weights))!;
  const [plain, once, twice] = [moment(() => 1), moment((f) => f), moment((f) => f * f)];
  const carry = multiply(
    inverse,
    moment((f, i) => 2 * ownShare[i] * f * f),
  );
  let [a, b] = [zeros(q.cols, q.cols), identity(q.cols)];
  return Array.from({ length: count + 1 }, () => {
    const total = add(
      add(sandwich(a, twice), sandwich(b, plain)),
      plusTransposed(multiply(multiply(a, once), transpose(b))),
    );
    [a, b] = [add(inverse, multiply(carry, a)), multiply(carry, b)];
    return scaled(sandwich(ordinary.rootInverse, total), q.rows / ordinary.df);
  });
}

/** Iterated weighted least squares for scatter that drifts along the rows' order. */
export function fitSmoothedWeights(
  ordinary: LinearFit,
  { window, floor, steps: given }: Smoothing,
): (WeightedFit & { steps: number }) | null {
  const offset = floor * ordinary.variance;
  const covariances = stepCovariances(ordinary, window, offset, given ?? MOST_STEPS);
  const traces = covariances.map((covariance) => sum(diagonal(covariance)));
  const steps = given ?? traces.indexOf(Math.min(...traces));
  let fit: LinearFit | null = ordinary;
  for (let step = 0; fit && step < steps; step++)
    fit = fitLinear(fit.x, fit.y, weightedErrors(smoothedWeights(fit.residuals, window, offset).weights));
  return fit && { fit, covariance: covariances[steps], steps };
}

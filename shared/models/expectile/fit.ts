/** Expectile regression (Newey and Powell 1987): least squares with weight ψ = τ above the fit and 1 − τ below. */
import { type Matrix, dot, matrixOf, multiply, times, zeros } from '../../numeric/matrix';
import { leastSquares } from '../../numeric/qr';
import { sum } from '../../numeric/summaries';

const MOST_STEPS = 200;
/** A step that lowers the loss by less than this share only flips residuals that are zero up to rounding. */
const ROUNDING = 1e-14;

/** Rows in order of subject. Independent rows are each a subject of their own. */
export interface Panel {
  x: Matrix;
  y: Float64Array;
  /** Subject i has rows starts[i] to starts[i + 1] − 1. */
  starts: Int32Array;
  /** Numbered from 0, and increasing within a subject. */
  visits: Int32Array;
}

export interface ExpectileFit {
  tau: number;
  coefficients: Float64Array;
  residuals: Float64Array;
  /** Row i is subject i's f = H⁻¹g. Their cross-product is the sandwich, and −f is the one-step change without the subject. */
  influence: Matrix;
}

export const asymmetry = (residuals: Float64Array, tau: number) =>
  residuals.map((r) => (r > 0 ? tau : 1 - tau));
export const residualsAt = ({ x, y }: Pick<Panel, 'x' | 'y'>, beta: Float64Array) =>
  times(x, beta).map((fitted, i) => y[i] - fitted);
export const expectileLoss = (residuals: Float64Array, tau: number) =>
  residuals.reduce((total, r) => total + (r > 0 ? tau : 1 - tau) * r * r, 0);

/** Row i is Σ x·u over subject i's rows. */
export function subjectScores(x: Matrix, u: Float64Array, starts: Int32Array): Matrix {
  const scores = zeros(starts.length - 1, x.cols);
  for (let i = 0; i < scores.rows; i++)
    for (let row = starts[i]; row < starts[i + 1]; row++)
      for (let j = 0; j < x.cols; j++) scores.data[i * x.cols + j] += x.data[row * x.cols + j] * u[row];
  return scores;
}

/** Each column less its ψ-weighted mean in each subject. */
export function demean(
  { x, y, starts }: Omit<Panel, 'visits'>,
  weights: Float64Array,
): Pick<Panel, 'x' | 'y'> {
  const sums = subjectScores(x, weights, starts);
  const within = { x: zeros(x.rows, x.cols), y: y.slice() };
  for (let i = 0; i < sums.rows; i++) {
    const own = weights.subarray(starts[i], starts[i + 1]);
    const total = sum(own);
    const centre = dot(own, y.subarray(starts[i], starts[i + 1])) / total;
    for (let row = starts[i]; row < starts[i + 1]; row++) {
      within.y[row] -= centre;
      for (let j = 0; j < x.cols; j++)
        within.x.data[row * x.cols + j] = x.data[row * x.cols + j] - sums.data[i * x.cols + j] / total;
    }
  }
  return within;
}

/**
 * Newton's method on a piecewise quadratic, which ends exactly once no residual changes side. Null where the columns are aliased.
 * @param withEffects Each subject has a level of their own, which is swept out (Barry 2019, equations 3.12 to 3.17).
 * @param start Residuals of a nearby fit, which give the first weights.
 */
export function fitExpectile(
  panel: Panel,
  tau: number,
  withEffects = false,
  start?: Float64Array,
): ExpectileFit | null {
  let [residuals, loss] = [start ?? new Float64Array(panel.y.length), Infinity];
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    const weights = asymmetry(residuals, tau);
    const { x, y } = withEffects ? demean(panel, weights) : panel;
    const fit = leastSquares(x, y, weights);
    if (!fit) return null;
    let next = expectileLoss(fit.residuals, tau);
    if (
      fit.residuals.every((r, i) => r > 0 === residuals[i] > 0) ||
      Math.abs(next / loss - 1) < ROUNDING ||
      next === 0
    ) {
      const scores = subjectScores(
        x,
        fit.residuals.map((r, i) => r * weights[i]),
        panel.starts,
      );
      return {
        tau,
        coefficients: fit.coefficients,
        residuals: fit.residuals,
        influence: multiply(scores, fit.unscaledCovariance),
      };
    }
    const before = residuals;
    residuals = fit.residuals;
    for (let halvings = 0; next > loss && halvings < 30; halvings++)
      next = expectileLoss((residuals = residuals.map((r, i) => (r + before[i]) / 2)), tau);
    loss = next;
  }
  return null;
}

export function sampleExpectile(values: Float64Array, tau: number): number {
  const panel = {
    x: matrixOf(values.length, 1, () => 1),
    y: values,
    starts: Int32Array.of(0, values.length),
    visits: new Int32Array(0),
  };
  return fitExpectile(panel, tau)?.coefficients[0] ?? NaN;
}

/** The level whose expectile is the fit with these residuals. */
export const matchingLevel = (residuals: Float64Array) =>
  sum(residuals.map((r) => Math.max(0, -r))) / sum(residuals.map(Math.abs));

/**
 * Local influence needs a likelihood with two derivatives, so the check loss is smoothed with a normal kernel
 * (Fernandes, Guerre and Horta 2021): ρ_h(r) = hφ(r/h) + r·ψ_h(r), ψ_h(r) = τ − Φ(−r/h), K(r) = φ(r/h)/h.
 * Its coefficients are biased, and are never reported as the estimate.
 */
import { cholesky, choleskySolve } from '../../numeric/cholesky';
import { normalCdf, normalDensity } from '../../numeric/distributions';
import {
  type Matrix,
  columnAt,
  crossProduct,
  dot,
  matrixOf,
  times,
  transposeTimes,
  zeros,
} from '../../numeric/matrix';
import type { QuantileModel } from './model';

/** Newton stops once its predicted gain is below this share of the bandwidth, far inside what a plot can show. */
const GAIN_TOLERANCE = 1e-12;
const MOST_STEPS = 60;
const MOST_HALVINGS = 40;

interface Smoothed {
  residuals: Float64Array;
  losses: Float64Array;
  /** ψ_h and K. */
  scores: Float64Array;
  kernels: Float64Array;
}

export interface SmoothedFit extends Smoothed {
  bandwidth: number;
  coefficients: Float64Array;
  sigma: number;
  /** Of (whitened β, log σ): H/σ and n on the diagonal. */
  information: Matrix;
}

function smooth(residuals: Float64Array, tau: number, h: number): Smoothed {
  const kernels = residuals.map((r) => normalDensity(r / h) / h);
  const scores = residuals.map((r) => tau - normalCdf(-r / h));
  return { residuals, kernels, scores, losses: residuals.map((r, i) => h * h * kernels[i] + r * scores[i]) };
}

/** By Newton's method with step halving, from the exact fit. Null where it does not converge. */
export function fitSmoothed(model: QuantileModel, bandwidth: number): SmoothedFit | null {
  const { q, transform } = model.space;
  const { rows: n, cols: k } = q;
  const coefficients = model.coefficients.slice();
  let state = smooth(model.residuals, model.tau, bandwidth);
  for (let iteration = 0; iteration < MOST_STEPS; iteration++) {
    const hessian = crossProduct(q, state.kernels);
    const factor = cholesky(hessian);
    if (!factor) return null;
    const gradient = transposeTimes(q, state.scores);
    const step = choleskySolve(factor, gradient.slice());
    if (dot(step, gradient) < GAIN_TOLERANCE * bandwidth) {
      const sigma = state.losses.reduce((total, loss) => total + loss) / n;
      const entry = (a: number, b: number) =>
        a < k && b < k ? hessian.data[a * k + b] / sigma : a === b ? n : 0;
      return { ...state, bandwidth, coefficients, sigma, information: matrixOf(k + 1, k + 1, entry) };
    }
    const { residuals, losses } = state;
    const moves = times(q, step);
    let length = 1;
    for (let halving = 0; ; halving++, length /= 2) {
      if (halving === MOST_HALVINGS) return null;
      state = smooth(
        residuals.map((r, i) => r - length * moves[i]),
        model.tau,
        bandwidth,
      );
      // The loss is convex, so it has fallen if its slope is still downhill, even where rounding hides the fall.
      if (
        dot(state.scores, moves) >= 0 ||
        state.losses.reduce((rise, loss, i) => rise + (loss - losses[i]), 0) <= 0
      )
        break;
    }
    transposeTimes(transform, step).forEach((change, j) => (coefficients[j] += length * change));
  }
  return null;
}

/** `sizes` is each row's unit of perturbation; `column` is that of x which is perturbed. */
export type Perturbation =
  | { scheme: 'case-weight' | 'scale' }
  | { scheme: 'response'; sizes: Float64Array }
  | { scheme: 'covariate'; sizes: Float64Array; column: number };

/** Row i is ∂²ℓ/∂θ∂ω_i = (u_i/σ, v_i), for θ = (whitened β, log σ). */
export function perturbationMatrix(
  { space }: QuantileModel,
  fit: SmoothedFit,
  perturbation: Perturbation,
): Matrix {
  const { rows: n, cols: k, data } = space.q;
  const { scores, kernels, losses, sigma } = fit;
  const delta = zeros(n, k + 1);
  const unit =
    'column' in perturbation ? columnAt(space.transform, perturbation.column) : new Float64Array(k);
  // A change of s in x_j changes the residual by −s·β_j, and the row itself by s·e_j.
  const effect = 'column' in perturbation ? -fit.coefficients[perturbation.column] : 1;
  for (let i = 0; i < n; i++) {
    const size = 'sizes' in perturbation ? perturbation.sizes[i] : 0;
    const alongRow = 'sizes' in perturbation ? size * effect * kernels[i] : scores[i];
    for (let j = 0; j < k; j++) {
      delta.data[i * (k + 1) + j] = (alongRow * data[i * k + j] + size * scores[i] * unit[j]) / sigma;
    }
    delta.data[i * (k + 1) + k] =
      'sizes' in perturbation
        ? (size * effect * scores[i]) / sigma
        : losses[i] / sigma - Number(perturbation.scheme === 'case-weight');
  }
  return delta;
}

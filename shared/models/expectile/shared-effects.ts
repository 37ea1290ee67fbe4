/**
 * Several levels with one effect for each subject (Barry 2019, equations 3.18 and 4.9): minimises
 * Σ_k v_k Σ ρ_k(y − x'β_k − α) + 2(N/n)λ Σ|α|. Newton's method runs on β, with α profiled out.
 */
import { cholesky, choleskyInverse, choleskySolve } from '../../numeric/cholesky';
import {
  type Matrix,
  add,
  crossProduct,
  dot,
  matrixOf,
  multiply,
  submatrix,
  zeros,
} from '../../numeric/matrix';
import { extent, indices, sum } from '../../numeric/summaries';
import { type Panel, asymmetry, expectileLoss, residualsAt, subjectScores } from './fit';

const MOST_STEPS = 200;
/** The profile is flat in some directions once most effects are non-zero, so this share of the pooled curvature is kept. */
const DAMPING = 1e-7;
/** Converged once a step promises less than this share of the objective. */
const TOLERANCE = 1e-14;

export interface Levels {
  taus: number[];
  /** v, adding up to 1. */
  weights: number[];
}

export interface SharedFit {
  lambda: number;
  /** The levels' β, one after another. */
  coefficients: Float64Array;
  effects: Float64Array;
  /** For each level, with the effects taken off. */
  residuals: Float64Array[];
  loss: number;
  objective: number;
}

const rowsASubject = ({ y, starts }: Panel) => y.length / (starts.length - 1);

/** Each α is soft-thresholded until its weights settle. */
function profile(
  panel: Panel,
  { taus, weights }: Levels,
  lambda: number,
  coefficients: Float64Array,
  before: Float64Array,
): SharedFit {
  const [{ starts, x }, threshold] = [panel, rowsASubject(panel) * lambda];
  const residuals = taus.map((_, k) =>
    residualsAt(panel, coefficients.subarray(k * x.cols, (k + 1) * x.cols)),
  );
  const effects = before.map((first, i) => {
    let effect = first;
    for (let round = 0, last = NaN; effect !== last && round < 50; round++) {
      let [pull, total] = [0, 0];
      for (let k = 0; k < taus.length; k++) {
        for (let row = starts[i], own = residuals[k]; row < starts[i + 1]; row++) {
          const weight = weights[k] * (own[row] > effect ? taus[k] : 1 - taus[k]);
          pull += weight * own[row];
          total += weight;
        }
      }
      last = effect;
      effect = (Math.sign(pull) * Math.max(0, Math.abs(pull) - threshold)) / total;
    }
    for (const own of residuals) for (let row = starts[i]; row < starts[i + 1]; row++) own[row] -= effect;
    return effect;
  });
  const loss = sum(taus.map((tau, k) => weights[k] * expectileLoss(residuals[k], tau)));
  return {
    lambda,
    coefficients,
    effects,
    residuals,
    loss,
    objective: loss + (lambda > 0 ? 2 * threshold * sum(effects.map(Math.abs)) : 0),
  };
}

/** Matrices of equal height, side by side. */
const joined = (parts: Matrix[]) =>
  matrixOf(
    parts[0].rows,
    parts.length * parts[0].cols,
    (i, j) => parts[Math.floor(j / parts[0].cols)].data[i * parts[0].cols + (j % parts[0].cols)],
  );

/** Half the objective's derivatives: each subject's scores, the pooled curvature, and what the free effects absorb of it. */
function derivatives(
  { x, starts }: Panel,
  { taus, weights }: Levels,
  { residuals, effects, lambda }: SharedFit,
) {
  const p = x.cols;
  const psi = taus.map((tau, k) => asymmetry(residuals[k], tau).map((value) => value * weights[k]));
  const blocks = psi.map((own) => crossProduct(x, own));
  const totals = effects.map((effect, i) =>
    effect !== 0 || lambda === 0 ? 1 / sum(psi.map((own) => sum(own.subarray(starts[i], starts[i + 1])))) : 0,
  );
  return {
    scores: joined(
      psi.map((own, k) =>
        subjectScores(
          x,
          own.map((weight, row) => weight * residuals[k][row]),
          starts,
        ),
      ),
    ),
    pooled: matrixOf(p * taus.length, p * taus.length, (a, b) =>
      Math.floor(a / p) === Math.floor(b / p) ? blocks[Math.floor(a / p)].data[(a % p) * p + (b % p)] : 0,
    ),
    absorbed: crossProduct(joined(psi.map((own) => subjectScores(x, own, starts))), totals),
  };
}

/** Null where it does not converge. */
export function fitShared(
  panel: Panel,
  levels: Levels,
  lambda: number,
  start: Float64Array,
): SharedFit | null {
  let fit = profile(panel, levels, lambda, start, new Float64Array(panel.starts.length - 1));
  for (let steps = 0; steps < MOST_STEPS; steps++) {
    const { scores, pooled, absorbed } = derivatives(panel, levels, fit);
    const slope = subjectScores(
      scores,
      new Float64Array(scores.rows).fill(1),
      Int32Array.of(0, scores.rows),
    ).data;
    const factor = cholesky(add(add(pooled, pooled, DAMPING), absorbed, -1));
    if (!factor) return null;
    const step = choleskySolve(factor, slope.slice());
    if (dot(step, slope) <= TOLERANCE * fit.objective) return fit;
    const from = fit;
    for (let length = 1; !(fit.objective < from.objective); length /= 2) {
      if (length * dot(step, slope) < TOLERANCE * from.objective) return from;
      const reach = length;
      fit = profile(
        panel,
        levels,
        lambda,
        from.coefficients.map((value, j) => value + reach * step[j]),
        from.effects,
      );
    }
  }
  return null;
}

/** With no penalty: each subject's influence on all the coefficients, with one intercept held. Null where they are aliased. */
export function sharedInfluence(panel: Panel, levels: Levels, fit: SharedFit, held: number): Matrix | null {
  const { scores, pooled, absorbed } = derivatives(panel, levels, fit);
  const free = indices(pooled.rows).filter((j) => j !== held);
  const factor = cholesky(submatrix(add(pooled, absorbed, -1), free, free));
  if (!factor) return null;
  const [part, all] = [
    multiply(submatrix(scores, null, free), choleskyInverse(factor)),
    zeros(scores.rows, scores.cols),
  ];
  for (let i = 0; i < all.rows; i++)
    for (const [at, j] of free.entries()) all.data[i * all.cols + j] = part.data[i * part.cols + at];
  return all;
}

/** The least λ at which every effect is zero, from the pooled fits' residuals. */
export function largestPenalty(panel: Panel, { taus, weights }: Levels, residuals: Float64Array[]): number {
  const u = panel.y.map((_, row) =>
    sum(taus.map((tau, k) => weights[k] * (residuals[k][row] > 0 ? tau : 1 - tau) * residuals[k][row])),
  );
  const pulls = subjectScores(
    matrixOf(u.length, 1, () => 1),
    u,
    panel.starts,
  ).data;
  return Math.max(...extent(pulls).map(Math.abs)) / rowsASubject(panel);
}

/** What each row contributes at the fit: scores, perturbation derivatives, weights and residuals. */
import { linearize } from '../../formula/curve';
import { normalQuantile } from '../../numeric/distributions';
import { type Matrix, zeros } from '../../numeric/matrix';
import type { Point } from './climb';
import type { ErrorLaw, RowTerms } from './errors';
import { type Likelihood, lawAt, layoutOf } from './likelihood';
import { logAdd } from './mixing';

/** Probabilities below exp of this underflow, or vanish beside 1. */
const LOG_TINY = -700;
const LOG_NEGLIGIBLE = -18;

/** Row i of each Δ is ∂²ℓ/∂θ∂ω_i (Cook 1986); each entry gives that row's derivatives by η/σ, log σ and λ. */
const PERTURBATIONS = {
  /** ω_i ℓ_i: the scores. */
  'case-weight': ({ e, s, l }: RowTerms) => [e, s, l],
  /** σ_i²/ω_i. */
  scale: ({ es, ss, sl }: RowTerms) => [-es / 2, -ss / 2, -sl / 2],
  /** y_i + ω_i σ_i, moving both limits together. */
  response: ({ ee, es, el }: RowTerms) => [-ee, -es, -el],
};

export type Scheme = keyof typeof PERTURBATIONS;

export function perturbationMatrix(likelihood: Likelihood, { theta, tails }: Point, scheme: Scheme): Matrix {
  const { problem } = likelihood;
  const { scale: p, skew, size: k } = layoutOf(problem);
  const { values, jacobian } = linearize(likelihood.mean, theta);
  const law = lawAt(problem, theta, tails);
  const delta = zeros(values.length, k);
  const z = problem.scale;
  for (let i = 0; i < values.length; i++) {
    const precision = Math.exp(-likelihood.logScale(theta, i));
    const terms = law.row(
      (problem.lower[i] - values[i]) * precision,
      (problem.upper[i] - values[i]) * precision,
    );
    const [byMean, byScale, bySkew] = PERTURBATIONS[scheme](terms);
    for (let j = 0; j < p; j++) delta.data[i * k + j] = byMean * precision * jacobian.data[i * p + j];
    delta.data[i * k + p] = byScale / 2;
    for (let j = 0; j < z.cols; j++) delta.data[i * k + p + 1 + j] = (byScale * z.data[i * z.cols + j]) / 2;
    if (problem.skew) delta.data[i * k + skew] = bySkew;
  }
  return delta;
}

/** Φ⁻¹(p), from log p; below the smallest number by the leading terms of Mills's ratio. */
function normalScore(logP: number): number {
  return logP > LOG_TINY
    ? normalQuantile(Math.exp(logP))
    : -Math.sqrt(-2 * logP - Math.log(-4 * Math.PI * logP));
}

/** log F and log(1 − F). */
function logProbabilities(law: ErrorLaw, c: number): [number, number] {
  const side = c > 0 ? -1 : 1;
  const near = law.logBeyond(c, side);
  const far = Math.log1p(-Math.exp(near));
  return side > 0 ? [near, far] : [far, near];
}

/**
 * The quantile residual (Dunn and Smyth 1996), at the middle probability of a censored row; and the martingale-type
 * residual, from the martingale residual r = 1 + log S or, in a censored row, its conditional mean.
 */
function rowResiduals(law: ErrorLaw, a: number, c: number): [number, number] {
  const [belowA, aboveA] = logProbabilities(law, a);
  const [belowC, aboveC] = a === c ? [belowA, aboveA] : logProbabilities(law, c);
  const [below, above] = [logAdd(belowA, belowC) - Math.LN2, logAdd(aboveA, aboveC) - Math.LN2];
  const quantile = below < above ? normalScore(below) : -normalScore(above);
  if (c === Infinity) return [quantile, -Math.sqrt(-2 * aboveA)];
  const gap = aboveA - aboveC;
  const r = aboveA + (gap > 0 ? gap / Math.expm1(gap) : 1);
  const logHazard = below < LOG_NEGLIGIBLE ? below : Math.log(1 - r);
  return [quantile, Math.sign(r) * Math.sqrt(Math.max(0, -2 * (r + logHazard)))];
}

export interface Residuals {
  fitted: Float64Array;
  /** σ_i. */
  scales: Float64Array;
  quantile: Float64Array;
  /** Positive for low readings. */
  martingale: Float64Array;
}

export function residualsOf(likelihood: Likelihood, { theta, tails }: Point): Residuals {
  const { problem, mean } = likelihood;
  const [fitted, scales, quantile, martingale] = Array.from({ length: 4 }, () => new Float64Array(mean.size));
  mean.evaluate(theta, 0, mean.size, fitted);
  const law = lawAt(problem, theta, tails);
  for (let i = 0; i < mean.size; i++) {
    scales[i] = Math.exp(likelihood.logScale(theta, i));
    [quantile[i], martingale[i]] = rowResiduals(
      law,
      (problem.lower[i] - fitted[i]) / scales[i],
      (problem.upper[i] - fitted[i]) / scales[i],
    );
  }
  return { fitted, scales, quantile, martingale };
}

/** û_i = E[U_i | data]. */
export function weightsOf(
  { problem }: Likelihood,
  { theta, tails }: Point,
  { fitted, scales }: Residuals,
): Float64Array {
  const law = lawAt(problem, theta, tails);
  return fitted.map((mean, i) =>
    law.weight((problem.lower[i] - mean) / scales[i], (problem.upper[i] - mean) / scales[i]),
  );
}

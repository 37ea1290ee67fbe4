/** Intervals and tests from an estimate and its covariance. Infinite df gives the normal and χ² forms. */
import { cholesky, forwardSolve } from './cholesky';
import { criticalValue, fUpper, twoSidedP } from './distributions';
import { type Matrix, dot, entry, sandwich, times } from './matrix';

export interface Estimate {
  estimate: number;
  se: number;
  lower: number;
  upper: number;
  statistic: number;
  p: number;
}

export function waldEstimate(estimate: number, se: number, level: number, df = Infinity): Estimate {
  const margin = criticalValue(level, df) * se;
  const statistic = estimate / se;
  return {
    estimate,
    se,
    lower: estimate - margin,
    upper: estimate + margin,
    statistic,
    p: twoSidedP(statistic, df),
  };
}

export function waldEstimates(
  values: ArrayLike<number>,
  covariance: Matrix,
  level: number,
  df = Infinity,
): Estimate[] {
  return Array.from(values, (value, j) => waldEstimate(value, Math.sqrt(entry(covariance, j, j)), level, df));
}

export interface JointTest {
  chiSquared: number;
  f: number;
  df1: number;
  df2: number;
  p: number;
}

/** Tests L β = target (zero unless given). The statistics are NaN where L V L' is singular. */
export function waldTest(
  values: ArrayLike<number>,
  covariance: Matrix,
  contrasts: Matrix,
  df2 = Infinity,
  target?: ArrayLike<number>,
): JointTest {
  const gap = times(contrasts, values).map((value, i) => value - (target?.[i] ?? 0));
  const factor = cholesky(sandwich(contrasts, covariance));
  const chiSquared = factor ? dot(forwardSolve(factor, gap), gap) : NaN;
  const df1 = contrasts.rows;
  return { chiSquared, f: chiSquared / df1, df1, df2, p: fUpper(chiSquared / df1, df1, df2) };
}

/** Least squares with prior information: exact, uncertain (Theil and Goldberger 1961) and inequality restrictions. */
import type { Restriction } from '../../formula/restriction';
import { invertPositiveDefinite } from '../../numeric/cholesky';
import {
  type Matrix,
  add,
  diagonal,
  dot,
  entry,
  fromColumns,
  fromRows,
  identity,
  matrixOf,
  multiply,
  quadraticForm,
  sandwich,
  scaled,
  submatrix,
  times,
  transpose,
  transposeTimes,
  zeros,
} from '../../numeric/matrix';
import { findAliased, leastSquares } from '../../numeric/qr';
import { sum } from '../../numeric/summaries';
import type { LinearFit } from './fit';

const MOST_ROUNDS = 200;

/** In standard errors: a smaller breach of an inequality is rounding error. */
const BREACH = 1e-10;

/** A variance cut to this share of what it was belongs to a coefficient that the restrictions fix. */
const FIXED_SHARE = 1e-12;

/** weights · β = value + v, where v has this standard deviation: 0 for an exact restriction. */
export interface Prior extends Restriction {
  sd: number;
}

export interface Restricted {
  coefficients: Float64Array;
  /** K in β* = β̂ − K(Hβ̂ − h). */
  gain: Matrix;
  /** (h − Hβ̂)'(Σ + HSH')⁻¹(h − Hβ̂) (Theil 1963). */
  compatibility: number;
  /** The σ² that weighed the data against the priors. */
  variance: number;
}

const statementsOf = (priors: readonly Restriction[]) => fromRows(priors.map(({ weights }) => weights));
const priorCovariance = (priors: readonly Prior[]) =>
  matrixOf(priors.length, priors.length, (i, j) => (i === j ? priors[i].sd ** 2 : 0));

/** Whether some statement follows from, or contradicts, the others. */
export function areDependent(statements: readonly Restriction[]): boolean {
  return statements.length > 0 && findAliased(transpose(statementsOf(statements))) !== null;
}

/** K = SH'(Σ + HSH')⁻¹ with S = σ²C. The exact restrictions must be independent. */
export function restrict(fit: LinearFit, priors: readonly Prior[], variance: number): Restricted | null {
  const r = fit.x.cols;
  if (priors.length === 0)
    return { coefficients: fit.coefficients, gain: zeros(r, 0), compatibility: NaN, variance };
  const h = statementsOf(priors);
  const root = multiply(h, fit.rootInverse);
  const inverse = invertPositiveDefinite(
    add(priorCovariance(priors), multiply(root, transpose(root)), variance),
  );
  if (!inverse) return null;
  const gain = scaled(multiply(multiply(fit.rootInverse, transpose(root)), inverse), variance);
  const gaps = times(h, fit.coefficients).map((value, i) => value - priors[i].value);
  const coefficients = times(gain, gaps).map((move, j) => fit.coefficients[j] - move);
  for (const { weights, value, sd } of priors) {
    const involved = [...weights.keys()].filter((j) => weights[j] !== 0);
    if (sd === 0 && involved.length === 1) coefficients[involved[0]] = value / weights[involved[0]];
  }
  return { coefficients, gain, compatibility: quadraticForm(inverse, gaps), variance };
}

/** The residual sum of squares at other coefficients: SSE + |R(β − β̂)|². */
export function squaresAt(fit: LinearFit, coefficients: Float64Array): number {
  const moved = times(fit.triangle, [...coefficients, -1]);
  return dot(moved, moved);
}

/** Alternates the restricted fit with σ² = SSE(β*)/(n − r + tr KH) (Theil 1963). Null where that does not settle. */
export function restrictIterated(
  fit: LinearFit,
  priors: readonly Prior[],
): (Restricted & { df: number }) | null {
  let { variance } = fit;
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const restricted = restrict(fit, priors, variance);
    if (!restricted) return null;
    const df =
      fit.df + (priors.length > 0 ? sum(diagonal(multiply(statementsOf(priors), restricted.gain))) : 0);
    const next = squaresAt(fit, restricted.coefficients) / df;
    if (Math.abs(next - variance) < 1e-12 * variance) return { ...restricted, df };
    variance = next;
  }
  return null;
}

/** (I − KH)V(I − KH)' + KΣK', which for V = S is S − SH'(Σ + HSH')⁻¹HS. */
export function restrictedCovariance(
  covariance: Matrix,
  priors: readonly Prior[],
  { gain }: Restricted,
): Matrix {
  if (priors.length === 0) return covariance;
  const r = covariance.rows;
  const result = add(
    sandwich(add(identity(r), multiply(gain, statementsOf(priors)), -1), covariance),
    sandwich(gain, priorCovariance(priors)),
  );
  const isFixed = (j: number) =>
    entry(result, j, j) < FIXED_SHARE * entry(covariance, j, j) && priors.some(({ sd }) => sd === 0);
  return matrixOf(r, r, (i, j) => (isFixed(i) || isFixed(j) ? 0 : entry(result, i, j)));
}

/** min |Eu − f| over u ≥ 0, by the active-set method of Lawson and Hanson (1974). */
function nonNegativeLeastSquares(e: Matrix, f: Float64Array): Float64Array {
  const u = new Float64Array(e.cols);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const slopes = transposeTimes(
      e,
      times(e, u).map((value, i) => f[i] - value),
    ).map((slope, j) => (u[j] > 0 ? 0 : slope));
    const entering = slopes.indexOf(Math.max(...slopes));
    if (slopes[entering] <= BREACH) break;
    for (
      let free = [...u.keys()].filter((j) => u[j] > 0 || j === entering);
      free.length > 0;
      free = free.filter((j) => u[j] > 0)
    ) {
      const target = leastSquares(submatrix(e, null, free), f)?.coefficients;
      if (!target) return u;
      const shares = free.map((j, at) => (target[at] > 0 ? Infinity : u[j] / (u[j] - target[at]) || 0));
      const share = Math.min(1, ...shares);
      free.forEach((j, at) => (u[j] = shares[at] === share ? 0 : u[j] + share * (target[at] - u[j])));
      if (share === 1) break;
    }
  }
  return u;
}

/**
 * The inequalities that hold with equality at the solution; null where they cannot all hold. With β = β* + Tz and TT'
 * the covariance after the priors, this is the least-distance problem min |z| subject to Gz ≥ g.
 */
export function activeInequalities(
  fit: LinearFit,
  priors: readonly Prior[],
  restricted: Restricted,
  inequalities: readonly Restriction[],
): Restriction[] | null {
  if (inequalities.length === 0) return [];
  const root = scaled(fit.rootInverse, Math.sqrt(restricted.variance));
  const rows = inequalities.map(({ weights, value }) => {
    const gains = transposeTimes(restricted.gain, weights);
    const left = weights.map((weight, j) =>
      priors.reduce((rest, prior, i) => rest - gains[i] * prior.weights[j], weight),
    );
    const se = Math.hypot(...transposeTimes(root, weights));
    return [
      ...transposeTimes(root, left),
      ...gains.map((gain, i) => gain * priors[i].sd),
      value - dot(weights, restricted.coefficients),
    ].map((part) => part / se);
  });
  const largest = Math.max(1, ...rows.map((row) => row.at(-1)!));
  const e = fromColumns(rows.map((row) => [...row.slice(0, -1), row.at(-1)! / largest]));
  const u = nonNegativeLeastSquares(e, new Float64Array(e.rows).fill(1, -1));
  return 1 - times(e, u).at(-1)! < FIXED_SHARE ? null : inequalities.filter((_, j) => u[j] > 0);
}

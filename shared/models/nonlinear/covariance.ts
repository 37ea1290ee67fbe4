/** Covariances of the estimates, and finding the parameters that the data do not determine. */
import { invertPositiveDefinite } from '../../numeric/cholesky';
import { symmetricEigen } from '../../numeric/decompositions';
import { type Matrix, crossProduct, entry, matrixOf, sandwich, submatrix } from '../../numeric/matrix';
import { perturbationMatrix } from './cases';
import type { Fit } from './climb';
import { type Likelihood, layoutOf } from './likelihood';

/** An eigenvalue of the information, scaled to a unit diagonal, below which a direction is lost in rounding. */
const SINGULAR = 1e-13;
/** A parameter takes part in a direction if it has this share of the largest loading. */
const NOTABLE_LOADING = 0.3;
/** One standard error from a regular maximum the log-likelihood has fallen by ½. These falls are nothing like it. */
const FLAT_FALL = 0.005;
const CLIFF_FALL = 5;
/** With a cliff on both sides, a standard error this many times the estimate marks a curve that has become a step. */
const HUGE_ERROR = 100;

export type CovarianceKind = 'observed' | 'tails-known' | 'outer-product' | 'sandwich';

/** The indices into θ of the estimates that are not on a bound. */
export function freeParameters({ theta, atBound }: Fit): number[] {
  return [...theta.keys()].filter((j) => !atBound.includes(j));
}

/** A covariance of some parameters among all of them; the others count as known. */
function embed(part: Matrix, at: number[], size: number): Matrix {
  return matrixOf(size, size, (j, l) =>
    at.includes(j) && at.includes(l) ? entry(part, at.indexOf(j), at.indexOf(l)) : 0,
  );
}

function inverseOver(information: Matrix, at: number[], size: number): Matrix | null {
  const inverse = invertPositiveDefinite(submatrix(information, at, at));
  return inverse && embed(inverse, at, size);
}

/**
 * Laid out as the fit's information; null where that is singular. Only `observed` allows for the estimation of the
 * tail parameters, and only if none is on a bound. Parameters that count as known have zero variance.
 */
export function covarianceOf(likelihood: Likelihood, fit: Fit, kind: CovarianceKind): Matrix | null {
  const { information, theta, freeTails, atBound } = fit;
  const [free, size] = [freeParameters(fit), information.rows];
  const tails = freeTails.map((_, j) => theta.length + j);
  const full =
    kind === 'observed' &&
    !tails.some((j) => atBound.includes(j)) &&
    inverseOver(information, [...free, ...tails], size);
  if (full) return full;
  const bread = inverseOver(information, free, size);
  if (kind === 'observed' || kind === 'tails-known') return bread;
  const meat = crossProduct(perturbationMatrix(likelihood, fit, 'case-weight'));
  return kind === 'outer-product'
    ? inverseOver(meat, free, size)
    : bread && sandwich(bread, embed(meat, [...theta.keys()], size));
}

function singularParameters(information: Matrix, free: number[]): number[] {
  const roots = free.map((j) => Math.sqrt(Math.abs(entry(information, j, j))) || 1);
  const { values, vectors } = symmetricEigen(
    matrixOf(free.length, free.length, (j, l) => entry(information, free[j], free[l]) / roots[j] / roots[l]),
  );
  const lost = [...values.keys()].filter((direction) => values[direction] < SINGULAR);
  const loadings = free.map((_, j) => Math.hypot(...lost.map((direction) => entry(vectors, j, direction))));
  return free.filter((_, j) => loadings[j] > NOTABLE_LOADING * Math.max(...loadings));
}

/**
 * Indices into θ of the parameters with no finite or unique estimate: those along which the information is singular,
 * or the likelihood does not fall one standard error away, as for a plateau that lies wholly below a limit.
 * Without scatter the likelihood is rounding error, and only the first is looked for.
 */
export function undeterminedParameters(likelihood: Likelihood, fit: Fit, hasScatter: boolean): number[] {
  const free = freeParameters(fit);
  const singular = singularParameters(fit.information, free);
  const covariance = covarianceOf(likelihood, fit, 'tails-known');
  if (singular.length > 0 || !covariance || !hasScatter) return singular;
  return free.filter((j) => {
    if (j >= layoutOf(fit.problem).scale) return false;
    const se = Math.sqrt(entry(covariance, j, j));
    const falls = [-1, 1].map(
      (side) =>
        fit.value -
        likelihood.evaluate(
          fit.theta.map((value, l) => value + (side * entry(covariance, l, j)) / se),
          fit.tails,
        ),
    );
    return (
      falls.some((fall) => Math.abs(fall) < FLAT_FALL) ||
      (se > HUGE_ERROR * Math.abs(fit.theta[j]) && !falls.some((fall) => fall < CLIFF_FALL))
    );
  });
}

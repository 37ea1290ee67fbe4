/**
 * Minimises (1/n)Σρ_τ(r) + λ[a‖b‖₁ + (1 − a)‖b‖²/2] on standardised predictors, with a free intercept in column 0.
 * The lasso (a = 1) is solved by the simplex method, and the rest by the interior-point method.
 */
import { symmetricEigen } from '../../numeric/decompositions';
import {
  type Matrix,
  crossProduct,
  matrixOf,
  multiply,
  submatrix,
  times,
  transpose,
  transposeTimes,
} from '../../numeric/matrix';
import { grid, indices, quantile, standardDeviation, sum } from '../../numeric/summaries';
import { standardize, unstandardize } from '../linear/standardize';
import { fitQuantile } from './fit';
import { denseOperator, solveInterior } from './interior-point';
import { lassoDesign, lassoSolver } from './lasso';
import { checkLoss, residualsOf } from './loss';

const GAP = 1e-11;
/** Ridge has no λ that zeroes every slope, so its path starts where they are this share of the outcome's SD. */
const NEARLY_ZERO = 0.01;
/** A slope is zero if its pseudo-row's dual is this far inside its bounds, and the slope this small beside the outcome's SD. */
const INSIDE = 1e-5;

export interface PenalizedFit {
  /** In the predictors' own units, and on standardised ones. */
  coefficients: Float64Array;
  standardized: Float64Array;
  objective: number;
}

const slopesOf = (x: Matrix) => Array.from(indices(x.cols).subarray(1));

/**
 * `count` values, evenly spaced in logs, down from the least λ at which every slope is zero. The squared penalty has
 * the outcome's unit, so a path that ignored it would shrink weights in grams far more than weights in kilograms.
 */
export function penaltyPath(
  x: Matrix,
  y: Float64Array,
  tau: number,
  mixing: number,
  count: number,
): number[] {
  const { duals } = fitQuantile(submatrix(x, null, [0]), y, tau);
  const pull = Math.max(...transposeTimes(standardize(x).z, duals).map(Math.abs), 1e-8) / x.rows;
  const ridgeStart = pull / (NEARLY_ZERO * standardDeviation(y) || 1);
  const largest = mixing > 0 ? pull / mixing : ridgeStart;
  const smallest = (x.cols > x.rows ? 0.05 : 0.001) * Math.min(largest, ridgeStart / (1 - mixing));
  return Array.from(grid(0, Math.log(smallest / largest), count), (log) => largest * Math.exp(log));
}

/** On the chosen columns alone. The duals are those of the real rows. */
function interiorFit(z: Matrix, y: Float64Array, tau: number, l1: number, l2: number, start: Float64Array) {
  const [n, pseudo] = [z.rows, l1 > 0 ? z.cols - 1 : 0];
  const x = matrixOf(n + pseudo, z.cols, (i, j) =>
    i < n ? z.data[i * z.cols + j] : Number(j === i - n + 1),
  );
  const column = (real: (i: number) => number, other: number) =>
    Float64Array.from(indices(x.rows), (i) => (i < n ? real(i) : other));
  const problem = {
    x: denseOperator(x),
    y: column((i) => y[i], 0),
    lower: column(() => tau - 1, -l1),
    upper: column(() => tau, l1),
    ridge: start.map((_, j) => (j > 0 ? l2 : 0)),
  };
  const { coefficients, duals, converged } = solveInterior(problem, start, GAP);
  const tiny = INSIDE * standardDeviation(y);
  for (let j = 1; j <= pseudo; j++)
    if (Math.abs(duals[n + j - 1]) < l1 * (1 - INSIDE) && Math.abs(coefficients[j]) < tiny)
      coefficients[j] = 0;
  return converged ? { coefficients, duals: duals.subarray(0, n) } : null;
}

type Solver = (lambda: number) => Float64Array | null;

/** Only the columns in use are fitted; any other that the duals show to be wanted is added, and the fit repeated. */
function elasticNetSolver(
  z: Matrix,
  y: Float64Array,
  tau: number,
  mixing: number,
  first: Float64Array,
): Solver {
  let [beta, pulls] = [
    first,
    transposeTimes(
      z,
      y.map((value) => tau - Number(value < first[0])),
    ),
  ];
  return (lambda) => {
    const [l1, l2] = [z.rows * lambda * mixing, z.rows * lambda * (1 - mixing)];
    const used = new Set(
      indices(z.cols).filter((j) => j === 0 || beta[j] !== 0 || Math.abs(pulls[j]) > 0.9 * l1),
    );
    for (;;) {
      const columns = [...used];
      const fit = interiorFit(
        submatrix(z, null, columns),
        y,
        tau,
        l1,
        l2,
        Float64Array.from(columns, (j) => beta[j]),
      );
      if (!fit) return null;
      beta = new Float64Array(z.cols);
      for (const [at, j] of columns.entries()) beta[j] = fit.coefficients[at];
      pulls = transposeTimes(z, fit.duals);
      for (let j = 1; j < z.cols; j++) if (Math.abs(pulls[j]) > l1 * (1 + INSIDE)) used.add(j);
      if (used.size === columns.length) return beta;
    }
  };
}

/** The slopes lie in the span of the rows, which is the smaller space where predictors outnumber cases. */
function ridgeSolver(z: Matrix, y: Float64Array, tau: number, first: Float64Array): Solver {
  let basis: Matrix | undefined;
  if (z.cols > z.rows) {
    const slopes = transpose(submatrix(z, null, slopesOf(z)));
    const { values, vectors } = symmetricEigen(crossProduct(slopes));
    const kept = indices(z.rows).filter((c) => values[c] > 1e-12 * values[0]);
    const spans = multiply(slopes, submatrix(vectors, null, kept));
    basis = matrixOf(z.cols, kept.length + 1, (j, c) =>
      j === 0 || c === 0
        ? Number(j === c)
        : spans.data[(j - 1) * kept.length + c - 1] / Math.sqrt(values[c - 1]),
    );
  }
  const x = basis ? multiply(z, basis) : z;
  let start: Float64Array = first.slice(0, x.cols);
  return (lambda) => {
    const fit = interiorFit(x, y, tau, 0, z.rows * lambda, start);
    if (fit) start = fit.coefficients;
    return fit && (basis ? times(basis, start) : start);
  };
}

/** A fit for each λ, largest first; null where the solver failed. */
export function fitPenalized(
  x: Matrix,
  y: Float64Array,
  tau: number,
  mixing: number,
  lambdas: readonly number[],
): (PenalizedFit | null)[] {
  const scaling = standardize(x);
  const { z } = scaling;
  const first = new Float64Array(x.cols).fill(quantile(y, tau), 0, 1);
  const lasso = mixing === 1 && lassoSolver(lassoDesign(z, y, slopesOf(z))!, tau, first);
  const solve: Solver = lasso
    ? (lambda) => lasso(x.rows * lambda)
    : mixing === 0
      ? ridgeSolver(z, y, tau, first)
      : elasticNetSolver(z, y, tau, mixing, first);
  return lambdas.map((lambda) => {
    const standardized = solve(lambda);
    if (!standardized) return null;
    const penalty = sum(
      standardized.subarray(1).map((b) => mixing * Math.abs(b) + ((1 - mixing) * b * b) / 2),
    );
    return {
      standardized,
      coefficients: unstandardize(scaling, standardized),
      objective: checkLoss(residualsOf(z, y, standardized), tau) / x.rows + lambda * penalty,
    };
  });
}

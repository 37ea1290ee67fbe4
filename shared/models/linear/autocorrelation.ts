/** The Durbin–Watson test, and maximum likelihood for AR(1) and MA(1) errors. */
import { symmetricEigen } from '../../numeric/decompositions';
import { chiSquaredQuantile } from '../../numeric/distributions';
import {
  type Matrix,
  crossProduct,
  diagonal,
  dot,
  entry,
  identity,
  add,
  matrixOf,
  multiply,
  transpose,
} from '../../numeric/matrix';
import { findRoot, minimizeScalar } from '../../numeric/search';
import { incompleteBeta } from '../../numeric/special';
import { grid, sum } from '../../numeric/summaries';
import { autoregressiveErrors, movingAverageErrors, withWeights } from './error-structure';
import { type LinearFit, fitLinear, logLikelihood, orthonormalBasis } from './fit';

/** The exact P needs the eigenvalues of an n × n matrix. Beyond this size the beta approximation is within 0.001 of it. */
const EXACT_UP_TO_ROWS = 120;

/** The trapezoid rule in log u converges geometrically; these give about ten decimals. */
const IMHOF_STEP = 0.05;
const IMHOF_RANGE = 28;

/** P(Σ ν_j z_j² < 0) for independent standard normal z (Imhof 1961). */
function probabilityNegative(weights: Float64Array): number {
  const length = Math.hypot(...weights);
  let integral = 0;
  for (let s = -IMHOF_RANGE; s <= IMHOF_RANGE; s += IMHOF_STEP) {
    const u = Math.exp(s) / length;
    let [angle, logDamping] = [0, 0];
    for (const weight of weights) {
      angle += Math.atan(weight * u) / 2;
      logDamping += Math.log1p((weight * u) ** 2) / 4;
    }
    integral += Math.sin(angle) * Math.exp(-logDamping) * IMHOF_STEP;
  }
  return Math.min(1, Math.max(0, 0.5 - integral / Math.PI));
}

/** D M, where D takes differences of successive rows. */
const differences = (m: Matrix) =>
  matrixOf(m.rows - 1, m.cols, (i, j) => entry(m, i + 1, j) - entry(m, i, j));

function exactLowerTail(q: Matrix, d: number): number {
  const residualMaker = add(identity(q.rows), multiply(q, transpose(q)), -1);
  const { values } = symmetricEigen(crossProduct(differences(residualMaker)));
  return probabilityNegative(values.slice(0, q.rows - q.cols).map((value) => value - d));
}

/** The beta distribution on [0, 4] with d's exact mean and variance (Durbin and Watson 1971). A = D'D. */
function approximateLowerTail(q: Matrix, d: number): number {
  const n = q.rows;
  const df = n - q.cols;
  const dq = differences(q);
  const inner = crossProduct(dq);
  const second = differences(dq).data;
  const ends = [...dq.data.subarray(0, q.cols), ...dq.data.subarray(-q.cols)];
  const trace = 2 * (n - 1) - sum(diagonal(inner));
  const traceOfSquare =
    2 * (3 * n - 4) - 2 * (dot(second, second) + dot(ends, ends)) + dot(inner.data, inner.data);
  const mean = trace / df;
  const variance = (2 * (traceOfSquare - trace * mean)) / (df * (df + 2));
  const total = (mean * (4 - mean)) / variance - 1;
  return incompleteBeta(d / 4, (total * mean) / 4, total * (1 - mean / 4));
}

/** `p` is against positive autocorrelation; it needs three residual degrees of freedom. */
export function durbinWatson(fit: LinearFit, exact = fit.x.rows <= EXACT_UP_TO_ROWS) {
  const { residuals } = fit.white;
  let [squares, products] = [0, 0];
  for (let i = 1; i < residuals.length; i++) {
    squares += (residuals[i] - residuals[i - 1]) ** 2;
    products += residuals[i] * residuals[i - 1];
  }
  const d = squares / fit.sumOfSquares;
  const p = fit.df < 3 ? NaN : (exact ? exactLowerTail : approximateLowerTail)(orthonormalBasis(fit), d);
  return { d, p, exact, autocorrelation: products / fit.sumOfSquares };
}

export const SERIAL_ERRORS = { ar1: autoregressiveErrors, ma1: movingAverageErrors };

/** The parameter is searched within ± this; at 1 the AR(1) process is not stationary. */
const EDGE = 0.9999;
const GRID_POINTS = 21;

export interface SerialFit {
  fit: LinearFit;
  parameter: number;
  /** Profile-likelihood limits; ±1 where the likelihood does not fall far enough before the edge. */
  lower: number;
  upper: number;
  /** Against independent errors, on 1 df. */
  likelihoodRatio: number;
  atEdge: boolean;
}

/** Maximises the profile likelihood by a grid, since it can have two peaks, and then Brent's method. */
export function fitSerialErrors(
  x: Matrix,
  y: Float64Array,
  kind: keyof typeof SERIAL_ERRORS,
  settings: { level: number; weights?: Float64Array; onFit?: () => void },
): SerialFit | null {
  const fitAt = (parameter: number) =>
    fitLinear(x, y, withWeights(SERIAL_ERRORS[kind](x.rows, parameter), settings.weights));
  function deviance(parameter: number): number {
    settings.onFit?.();
    const fit = fitAt(parameter);
    return fit ? -2 * logLikelihood(fit) : Infinity;
  }
  const points = grid(-EDGE, EDGE, GRID_POINTS);
  const values = points.map(deviance);
  const best = values.indexOf(Math.min(...values));
  const inner = minimizeScalar(
    deviance,
    points[Math.max(0, best - 1)],
    points[Math.min(GRID_POINTS - 1, best + 1)],
  );
  const { x: parameter, value } =
    inner.value <= values[best] ? inner : { x: points[best], value: values[best] };
  const cut = value + chiSquaredQuantile(settings.level, 1);
  const [lower, upper] = [-1, 1].map((side) => {
    const limit = findRoot((at) => deviance(at) - cut, parameter, side * EDGE, 1e-7);
    return Number.isNaN(limit) ? side : limit;
  });
  const fit = fitAt(parameter);
  return (
    fit && {
      fit,
      parameter,
      lower,
      upper,
      likelihoodRatio: Math.max(0, deviance(0) - value),
      atEdge: Math.abs(parameter) > EDGE ** 10,
    }
  );
}

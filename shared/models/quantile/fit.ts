/**
 * Regression quantiles (Koenker and Bassett 1978): minimise Σ w_i ρ_τ(y_i − x_i'β).
 *
 *     const fit = fitQuantile(x, y, 0.5);                                    // least absolute deviations
 *     const next = fitQuantile(x, newY, 0.5, { weights, start: fit });       // a warm start
 *
 * For many refits of the same x and y, keep the `Simplex` of `solveQuantile` and use `setWeights`.
 */
import { type Matrix, submatrix, transposeTimes } from '../../numeric/matrix';
import { leastSquares } from '../../numeric/qr';
import { indices, pick } from '../../numeric/summaries';
import type { Loss } from '../../numeric/tangent-descent';
import { denseOperator, solveInterior } from './interior-point';
import { checkLoss, residualScale, residualsOf } from './loss';
import { Simplex, type Status } from './simplex';
import { type Whitened, spreadRows, whiten } from './whiten';

/** From this many rows, a subsample's fit is a better start than it costs. */
const PREPROCESS_FROM_ROWS = 3000;

/** From this many coefficients, the interior point's few dear steps beat the simplex's many cheap ones. */
const INTERIOR_FROM_COLUMNS = 150;

/** The interior point need only come close: pivots finish its work. */
const INTERIOR_GAP = 1e-7;

/** Ties are broken anew if the residuals turn out this many times smaller or larger than at the start. */
const SCALE_CHANGE = 30;

/** Rows per coefficient in the least-squares start. */
const START_ROWS = 20;

/** All three end at an exact vertex. `preprocessing` starts from the fit of a subsample. */
export type Algorithm = 'simplex' | 'interior-point' | 'preprocessing';

export interface QuantileSettings {
  /** Zero or more. A row with zero weight is left out. */
  weights?: ArrayLike<number>;
  /** An earlier fit, or any guess. A basis is of use only where the rows are the same. */
  start?: { coefficients: ArrayLike<number>; basis?: ArrayLike<number> };
  /** Chosen by size unless set. */
  algorithm?: Algorithm;
}

export interface QuantileFit {
  tau: number;
  coefficients: Float64Array;
  /** y − Xβ, not weighted; exactly zero where the fit passes through a row. */
  residuals: Float64Array;
  /** Σ w ρ_τ(r). At the median it is half the sum of absolute residuals. */
  objective: number;
  /** The k rows that the fit passes through. */
  basis: Int32Array;
  /** ψ: wτ above the fit, w(τ − 1) below and between them on it, so that X'ψ = 0. */
  duals: Float64Array;
  /** False where columns are aliased among the rows with weight (all values are then NaN), or the solver stalled. */
  converged: boolean;
  pivots: number;
}

export function chooseAlgorithm({ rows, cols }: Matrix): Algorithm {
  if (cols >= INTERIOR_FROM_COLUMNS) return 'interior-point';
  return rows >= PREPROCESS_FROM_ROWS ? 'preprocessing' : 'simplex';
}

/** The lower and upper slopes of each row's loss. */
export function quantileSlopes(
  n: number,
  tau: number,
  weights?: ArrayLike<number>,
): [Float64Array, Float64Array] {
  const [lower, upper] = [new Float64Array(n).fill(tau - 1), new Float64Array(n).fill(tau)];
  for (let i = 0; weights && i < n; i++) {
    lower[i] *= weights[i];
    upper[i] *= weights[i];
  }
  return [lower, upper];
}

/** Gives every row a new weight, keeping the vertex. Call `solve` next. */
export function setWeights(simplex: Simplex, tau: number, weights: ArrayLike<number>): void {
  const { n, lower, upper } = simplex.rows;
  for (let i = 0; i < n; i++) {
    lower[i] = (tau - 1) * weights[i];
    upper[i] = tau * weights[i];
  }
  simplex.rows.recomputePull();
}

function leastSquaresStart(x: Matrix, y: ArrayLike<number>): Float64Array {
  const rows = spreadRows(x.rows, START_ROWS * x.cols);
  const fit = leastSquares(submatrix(x, rows, null), pick(y, rows)) ?? leastSquares(x, y);
  return fit?.coefficients ?? new Float64Array(x.cols);
}

/** The fit of √k·n^(2/3) rows (Portnoy and Koenker 1997), or of an eighth of them if that is fewer. */
function subsampleStart(x: Matrix, y: ArrayLike<number>, tau: number, weights?: ArrayLike<number>) {
  const rows = spreadRows(x.rows, Math.ceil(Math.min(Math.sqrt(x.cols) * x.rows ** (2 / 3), x.rows / 8)));
  const settings = { weights: weights && pick(weights, rows) };
  const { simplex, status } = solveQuantile(submatrix(x, rows, null), pick(y, rows), tau, settings);
  return simplex && status === 'optimal' ? simplex.coefficients() : leastSquaresStart(x, y);
}

function interiorStart(space: Whitened, y: ArrayLike<number>, tau: number, weights?: ArrayLike<number>) {
  const start = leastSquaresStart(space.x, y);
  const used = indices(space.x.rows).filter((i) => !weights || weights[i] > 0);
  const [lower, upper] = quantileSlopes(used.length, tau, weights && pick(weights, used));
  const problem = {
    x: denseOperator(submatrix(space.q, used, null)),
    y: pick(residualsOf(space.x, y, start), used),
    lower,
    upper,
  };
  const { coefficients } = solveInterior(problem, new Float64Array(start.length), INTERIOR_GAP);
  const moved = transposeTimes(space.transform, coefficients).map((move, j) => start[j] + move);
  return moved.every(Number.isFinite) ? moved : start;
}

/** Solves, and again from the solution where the start misjudged how small a tie-break must be. */
export function solveExactly(simplex: Simplex): Status {
  for (let round = 0; ; round++) {
    const status = simplex.solve();
    if (status !== 'optimal' || round === 2) return status;
    const coefficients = simplex.coefficients();
    const change = residualScale(simplex.space.x, simplex.y, coefficients) / simplex.scale;
    if (change < SCALE_CHANGE && change > 1 / SCALE_CHANGE) return status;
    simplex.startAt(coefficients, simplex.basis.members);
  }
}

/** The solver at its solution. `design` may be whitened already, to share that work between fits. */
export function solveQuantile(
  design: Matrix | Whitened,
  y: ArrayLike<number>,
  tau: number,
  { weights, start, algorithm }: QuantileSettings = {},
): { simplex?: Simplex; status: Status } {
  const space = 'q' in design ? design : whiten(design);
  if (!space) return { status: 'aliased' };
  const { x } = space;
  const starts = {
    simplex: () => leastSquaresStart(x, y),
    'interior-point': () => interiorStart(space, y, tau, weights),
    preprocessing: () => subsampleStart(x, y, tau, weights),
  };
  const usable = start && Array.from(start.coefficients).every(Number.isFinite) ? start : undefined;
  const basis = Array.from(usable?.basis ?? []).filter((row) => !weights || weights[row] > 0);
  const simplex = new Simplex(space, y, ...quantileSlopes(x.rows, tau, weights));
  simplex.startAt(usable?.coefficients ?? starts[algorithm ?? chooseAlgorithm(x)](), basis);
  return { simplex, status: solveExactly(simplex) };
}

/** The fit at a solver's vertex. */
export function fitAt(
  simplex: Simplex,
  status: Status,
  tau: number,
  weights?: ArrayLike<number>,
): QuantileFit {
  const coefficients = simplex.coefficients();
  const residuals = residualsOf(simplex.space.x, simplex.y, coefficients);
  const basis = simplex.basis.members.slice().sort();
  for (const row of basis) residuals[row] = 0;
  const objective = checkLoss(residuals, tau, weights);
  const converged = status === 'optimal' && Number.isFinite(objective);
  return {
    tau,
    coefficients,
    residuals,
    objective,
    basis,
    duals: simplex.duals(),
    converged,
    pivots: simplex.pivots,
  };
}

export function fitQuantile(
  design: Matrix | Whitened,
  y: ArrayLike<number>,
  tau: number,
  settings: QuantileSettings = {},
): QuantileFit {
  const { simplex, status } = solveQuantile(design, y, tau, settings);
  if (simplex && status !== 'aliased') return fitAt(simplex, status, tau, settings.weights);
  const { rows, cols } = 'q' in design ? design.x : design;
  const [coefficients, residuals, duals] = [cols, rows, rows].map((size) => new Float64Array(size).fill(NaN));
  return {
    tau,
    coefficients,
    residuals,
    objective: NaN,
    basis: new Int32Array(0),
    duals,
    converged: false,
    pivots: 0,
  };
}

/** For fitting a curve. */
export function quantileLoss(tau: number): Loss {
  return {
    of: (residuals) => checkLoss(residuals, tau),
    fit(x, y) {
      const fit = fitQuantile(x, y, tau);
      return fit.converged ? fit : null;
    },
  };
}

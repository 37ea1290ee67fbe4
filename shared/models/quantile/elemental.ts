/**
 * Leverage of the elemental sets J, the k cases that a regression quantile passes through (Ranganai, van Vuuren and
 * de Wet 2014). With X = QR and μ the eigenvalues of Q_J'Q_J, every measure is a sum or product over the k values of μ.
 */
import { cholesky, forwardSolve } from '../../numeric/cholesky';
import { logChoose } from '../../numeric/distributions';
import { type Matrix, crossProduct, dot, entry, rowOf, submatrix, zeros } from '../../numeric/matrix';
import { solveUpper, triangularFactor } from '../../numeric/qr';
import type { QuantileData } from './model';
import { LevelWalk, walkProcess } from './process';

export interface ElementalSet {
  /** The levels at which it is the basis. For sets found at given levels, the first and last of those. */
  from: number;
  to: number;
  cases: Int32Array;
}

export interface SetLeverage {
  /** log ω, where ω = Πμ is the set's weight in least squares (2.4). */
  logWeight: number;
  /** tr H_IJ = Σ(1/μ − 1). */
  trace: number;
  /** log T, where T = ω·tr H_IJ/(n − k) (2.6). */
  logStatistic: number;
  /** T·K/k with K = C(n, k): T over its mean across all sets. */
  ratio: number;
  /** The Frobenius norms of H_J and H_I. */
  ownNorm: number;
  othersNorm: number;
  /** The upper bounds (3.6), (3.7) and (3.8). */
  bounds: [number, number, number];
}

/** Q, with exactly orthonormal columns. */
export function orthonormalRows({ space: { q }, gram }: QuantileData): Matrix {
  const factor = cholesky(gram)!;
  const rows = { ...q, data: q.data.slice() };
  for (let i = 0; i < q.rows; i++) forwardSolve(factor, rowOf(rows, i));
  return rows;
}

/** log(k/K), the mean of T over all sets. */
export function logMeanStatistic({ rows: n, cols: k }: Matrix): number {
  return Math.log(k) - logChoose(n, k);
}

/** With Q_J'Q_J = R'R: log ω, and the columns of R⁻¹ as rows. */
function factorSet(q: Matrix, cases: Int32Array) {
  const own = submatrix(q, cases, null);
  const root = triangularFactor(own);
  const inverse = zeros(q.cols, q.cols);
  let logWeight = 0;
  for (let j = 0; j < q.cols; j++) {
    logWeight += 2 * Math.log(Math.abs(entry(root, j, j)));
    solveUpper(root, rowOf(inverse, j).fill(1, j, j + 1));
  }
  const trace = Math.max(0, dot(inverse.data, inverse.data) - q.cols);
  return { own, inverse, logWeight, trace, logStatistic: logWeight + Math.log(trace / (q.rows - q.cols)) };
}

/** log T alone. */
export function logStatisticOf(q: Matrix, cases: Int32Array): number {
  return factorSet(q, cases).logStatistic;
}

export function setLeverage(q: Matrix, cases: Int32Array): SetLeverage {
  const { rows: n, cols: k } = q;
  const { own, inverse, logWeight, trace, logStatistic } = factorSet(q, cases);
  const squares = ({ data }: Matrix) => dot(data, data);
  const [total, totalOfSquares] = [squares(own), squares(crossProduct(own))];
  const othersNorm = Math.sqrt(Math.max(0, k - 2 * total + totalOfSquares));
  // A = (I − H_I)⁻¹ has the eigenvalues 1/μ, and n − 2k more that are 1.
  const [normOfA, traceOfA] = [Math.sqrt(squares(crossProduct(inverse)) + n - 2 * k), trace + n - k];
  const factor = k / (n * (n - k));
  return {
    logWeight,
    trace,
    logStatistic,
    ratio: Math.exp(logStatistic - logMeanStatistic(q)),
    ownNorm: Math.sqrt(totalOfSquares),
    othersNorm,
    bounds: [factor * othersNorm * normOfA, factor * (k - total) * traceOfA, factor * trace],
  };
}

/** h_iJ = x_i'(X_J'X_J)⁻¹x_i for every row (2.3). It is 1 for the members. */
export function predictiveLeverage(q: Matrix, cases: Int32Array): Float64Array {
  const { inverse } = factorSet(q, cases);
  const columns = Array.from({ length: q.cols }, (_, j) => rowOf(inverse, j));
  return new Float64Array(q.rows).map((_, i) => {
    const row = rowOf(q, i);
    return columns.reduce((total, column) => total + dot(column, row) ** 2, 0);
  });
}

/** The bases of the whole process, or those at the increasing `levels`. Null if the solver failed. */
export function elementalSets(data: QuantileData, levels?: readonly number[]): ElementalSet[] | null {
  const sets: ElementalSet[] = [];
  const add = (members: Int32Array, from: number, to: number) => {
    const cases = members.slice().sort();
    const last = sets.at(-1);
    if (last?.cases.every((row, at) => row === cases[at])) last.to = to;
    else sets.push({ from, to, cases });
  };
  if (!levels)
    return walkProcess(data.space, data.y, ({ basis }, from, to) => add(basis.members, from, to))
      ? sets
      : null;
  const walk = new LevelWalk(data);
  for (const tau of levels) add(walk.basisAt(tau), tau, tau);
  return walk.converged ? sets : null;
}

/** The set that is the basis at a level; for sets found at given levels, the next at or above it. */
export function setAt<Found extends ElementalSet>(sets: Found[], tau: number): Found {
  return sets.find(({ to }) => to >= tau) ?? sets.at(-1)!;
}

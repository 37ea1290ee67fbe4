/** Minimises Σ|y − Xβ|^p for p from 1 to ∞. */
import { cholesky, choleskySolve } from '../../numeric/cholesky';
import { type Matrix, crossProduct, matrixOf, times, transposeTimes } from '../../numeric/matrix';
import { leastSquares } from '../../numeric/qr';
import { extent, sum } from '../../numeric/summaries';
import type { Loss } from '../../numeric/tangent-descent';
import { type QuantileFit, fitQuantile } from '../quantile/fit';
import { residualsOf } from '../quantile/loss';
import { whiten } from '../quantile/whiten';

/** Below p = 2 the loss is (e² + ε²)^(p/2), with ε falling through these shares of a typical residual. */
const SMOOTHINGS = [1e-1, 1e-2, 1e-3, 1e-5, 1e-7, 1e-9, 1e-11];
/** Newton's method ends on the size of its step, since the loss is too flat to judge by. */
const LAST_STEP = 1e-10;
const MOST_STEPS = 300;
/** A dual this near its bound marks an edge along which the loss is flat. */
const FLAT = 1e-9;

export interface LpFit {
  coefficients: Float64Array;
  residuals: Float64Array;
  /** False where other coefficients may fit equally well. */
  isUnique: boolean;
  /** At p = 1: the sign of each residual, and a value between for those that are zero. */
  signs?: Float64Array;
}

/** (Σ|e|^p)^(1/p), without overflow. */
export function lpNorm(residuals: Float64Array, p: number): number {
  const largest = Math.max(...extent(residuals).map(Math.abs));
  if (Number.isNaN(sum(residuals))) return NaN;
  return p === Infinity || largest === 0
    ? largest
    : largest * sum(residuals.map((e) => Math.abs(e / largest) ** p)) ** (1 / p);
}

const isVertexUnique = ({ basis, duals, tau }: QuantileFit) =>
  basis.every((row) => Math.min(tau - duals[row], duals[row] - tau + 1) > FLAT * Math.min(tau, 1 - tau));

/** The least t with |e| ≤ t is the highest regression quantile of ±y on ±X and a constant. */
function minimax(x: Matrix, y: Float64Array): LpFit | null {
  const { rows: n, cols: k } = x;
  const both = matrixOf(2 * n, k + 1, (i, j) =>
    j === k ? 1 : i < n ? x.data[i * k + j] : -x.data[(i - n) * k + j],
  );
  const fit = fitQuantile(both, Float64Array.from([...y, ...y.map((value) => -value)]), 1 - 1 / (4 * n), {
    algorithm: 'simplex',
  });
  const coefficients = fit.coefficients.slice(0, k);
  return fit.converged
    ? { coefficients, residuals: residualsOf(x, y, coefficients), isUnique: isVertexUnique(fit) }
    : null;
}

/** Newton's method on orthonormal columns. It moves `gamma` and the residuals `e`, and says whether it settled. */
function descend(q: Matrix, e: Float64Array, gamma: Float64Array, p: number, epsilon: number): boolean {
  const lossOf = (values: Float64Array) =>
    values.reduce((total, r) => total + (r * r + epsilon * epsilon) ** (p / 2), 0);
  for (let steps = 0, loss = lossOf(e); steps < MOST_STEPS; steps++) {
    const powers = e.map((r) => (r * r + epsilon * epsilon) ** (p / 2 - 2));
    const factor = cholesky(
      crossProduct(
        q,
        powers.map((power, i) => power * ((p - 1) * e[i] * e[i] + epsilon * epsilon)),
      ),
    );
    if (!factor) return false;
    const step = choleskySolve(
      factor,
      transposeTimes(
        q,
        powers.map((power, i) => power * e[i] * (e[i] * e[i] + epsilon * epsilon)),
      ),
    );
    const change = times(q, step);
    const size = Math.max(...extent(change).map(Math.abs));
    let length = 1;
    for (; ; length /= 2) {
      if (!(length * size > LAST_STEP)) return Number.isFinite(size);
      const reach = length;
      const next = lossOf(e.map((r, i) => r - reach * change[i]));
      if (next > loss) continue;
      if (next === loss) steps += MOST_STEPS / 10;
      loss = next;
      break;
    }
    for (let i = 0; i < e.length; i++) e[i] -= length * change[i];
    for (let j = 0; j < gamma.length; j++) gamma[j] += length * step[j];
    if (steps >= MOST_STEPS - 1) return length * size < 1e3 * LAST_STEP;
  }
  return false;
}

/** Null where the columns are aliased, or the search did not converge. */
export function fitLp(x: Matrix, y: Float64Array, p: number): LpFit | null {
  if (p === Infinity) return minimax(x, y);
  const median = p < 2 ? fitQuantile(x, y, 0.5) : undefined;
  if (median && p === 1)
    return median.converged
      ? { ...median, isUnique: isVertexUnique(median), signs: median.duals.map((dual) => 2 * dual) }
      : null;
  const [plain, space] = [leastSquares(x, y), whiten(x)];
  if (!plain || !space) return null;
  // Start from whichever end is nearer, and measure residuals in a unit that keeps their powers within range.
  const start =
    median?.converged && lpNorm(median.residuals, p) < lpNorm(plain.residuals, p) ? median : plain;
  const scale = p < 2 ? lpNorm(start.residuals, 1) / x.rows : lpNorm(start.residuals, Infinity);
  if (p === 2 || scale === 0) return { ...plain, isUnique: true };
  const [e, gamma] = [start.residuals.map((r) => r / scale), new Float64Array(x.cols)];
  let settled = false;
  if (p < 2) for (const epsilon of SMOOTHINGS) settled = descend(space.q, e, gamma, p, epsilon);
  // A high power is reached by doubling, since Newton's steps from afar are only 1/p of the way.
  else
    for (let power = 2; power < p;)
      settled = descend(space.q, e, gamma, (power = Math.min(p, 2 * power)), SMOOTHINGS.at(-1)!);
  const coefficients = transposeTimes(space.transform, gamma).map(
    (move, j) => start.coefficients[j] + scale * move,
  );
  return settled ? { coefficients, residuals: e.map((r) => r * scale), isUnique: true } : null;
}

/** For fitting a curve. */
export const lpLoss = (p: number): Loss => ({
  of: (residuals) => lpNorm(residuals, p),
  fit: (x, y) => fitLp(x, y, p),
});

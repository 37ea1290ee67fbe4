/** Koenker's (2004) quantile regression with subject effects: minimises Σ_k v_k Σ ρ_k(y − x'β_k − α) + λΣ|α|, as a sparse linear programme. */
import { cholesky, choleskySolve } from '../../numeric/cholesky';
import { add, crossProduct, matrixOf, times, transposeTimes, zeros } from '../../numeric/matrix';
import { indices, sum } from '../../numeric/summaries';
import { type Operator, solveInterior } from '../quantile/interior-point';
import { type Panel, subjectScores } from './fit';
import type { Levels } from './shared-effects';

const GAP = 1e-9;
/** With no penalty, this one only decides how the level is split between the intercepts and the effects. */
const LEAST_PENALTY = 1e-6;

/** Rows are the levels' data and then one for each effect; columns are the levels' β and then the effects, which the solver eliminates. */
function panelOperator({ x, starts }: Panel, q: number): Operator {
  const [n, size, p] = [starts.length - 1, x.rows, x.cols];
  const [ofLevel, ofBeta] = [size, p].map(
    (length) => (v: Float64Array, k: number) => v.subarray(k * length, (k + 1) * length),
  );
  const bySubject = (v: Float64Array) => {
    const totals = v.slice(q * size);
    for (let k = 0; k < q; k++)
      for (let i = 0; i < n; i++)
        for (let row = starts[i]; row < starts[i + 1]; row++) totals[i] += v[k * size + row];
    return totals;
  };
  return {
    rows: q * size + n,
    cols: q * p + n,
    times(v, out) {
      for (let k = 0; k < q; k++) {
        const own = times(x, ofBeta(v, k), ofLevel(out, k));
        for (let i = 0; i < n; i++)
          for (let row = starts[i]; row < starts[i + 1]; row++) own[row] += v[q * p + i];
      }
      out.set(v.subarray(q * p), q * size);
      return out;
    },
    transposeTimes(v, out) {
      for (let k = 0; k < q; k++) transposeTimes(x, ofLevel(v, k), ofBeta(out, k));
      out.set(bySubject(v), q * p);
      return out;
    },
    solver(weights) {
      const inverses = bySubject(weights).map((total) => 1 / total);
      const parts = Array.from(indices(q), (k) => subjectScores(x, ofLevel(weights, k), starts));
      const [coupling, pooled] = [
        matrixOf(n, q * p, (i, j) => parts[Math.floor(j / p)].data[i * p + (j % p)]),
        zeros(q * p, q * p),
      ];
      for (let k = 0; k < q; k++)
        crossProduct(x, ofLevel(weights, k)).data.forEach(
          (value, at) =>
            (pooled.data[(k * p + Math.floor(at / p)) * q * p + k * p + (at % p)] =
              value * (at % (p + 1) === 0 ? 1 + 1e-13 : 1)),
        );
      const factor = cholesky(add(pooled, crossProduct(coupling, inverses), -1));
      return (
        factor &&
        ((b) => {
          const [beta, effects] = [b.subarray(0, q * p), b.subarray(q * p)];
          transposeTimes(
            coupling,
            effects.map((value, i) => value * inverses[i]),
          ).forEach((value, j) => (beta[j] -= value));
          times(coupling, choleskySolve(factor, beta)).forEach(
            (value, i) => (effects[i] = (effects[i] - value) * inverses[i]),
          );
          return b;
        })
      );
    },
  };
}

/** The levels' β one after another, and the objective. Null where the solver failed. */
export function fitPanelQuantiles(
  panel: Panel,
  { taus, weights }: Levels,
  lambda: number,
  start: Float64Array,
): { coefficients: Float64Array; objective: number } | null {
  const [x, size] = [panelOperator(panel, taus.length), panel.y.length];
  const byRow = (real: (k: number, row: number) => number, pseudo: number) =>
    Float64Array.from(indices(x.rows), (at) =>
      at < taus.length * size ? real(Math.floor(at / size), at % size) : pseudo,
    );
  const penalty = Math.max(lambda, LEAST_PENALTY);
  const [y, lower, upper] = [
    byRow((_, row) => panel.y[row], 0),
    byRow((k) => weights[k] * (taus[k] - 1), -penalty),
    byRow((k) => weights[k] * taus[k], penalty),
  ];
  const first = new Float64Array(x.cols);
  first.set(start);
  const { coefficients, converged } = solveInterior({ x, y, lower, upper }, first, GAP);
  const losses = x
    .times(coefficients, y.slice())
    .map((fitted, at) => (y[at] - fitted) * (y[at] > fitted ? upper[at] : lower[at]));
  return converged ? { coefficients: coefficients.slice(0, start.length), objective: sum(losses) } : null;
}

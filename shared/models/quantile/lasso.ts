/** Regression quantiles with a lasso penalty. Each penalised coefficient is one more row of the linear programme, with outcome 0. */
import { type Matrix, zeros } from '../../numeric/matrix';
import { solveExactly } from './fit';
import { Simplex } from './simplex';
import { type Whitened, whiten } from './whiten';

/** On standardised columns, a coefficient this small beside the largest is zero but for rounding. */
const ROUNDING = 1e-11;

export interface LassoDesign {
  space: Whitened;
  y: Float64Array;
  penalized: readonly number[];
}

/** Null where the columns that are not penalised are aliased. */
export function lassoDesign(x: Matrix, y: Float64Array, penalized: readonly number[]): LassoDesign | null {
  const [all, outcome] = [
    zeros(x.rows + penalized.length, x.cols),
    new Float64Array(x.rows + penalized.length),
  ];
  all.data.set(x.data);
  outcome.set(y);
  penalized.forEach((j, at) => (all.data[(x.rows + at) * x.cols + j] = 1));
  const space = whiten(all);
  return space && { space, y: outcome, penalized };
}

/** Minimises Σ w ρ_τ(r) + penalty·Σ|β_j|, each time from the last vertex. The fit is null if the solver failed. */
export function lassoSolver({ space, y, penalized }: LassoDesign, tau: number, start: Float64Array) {
  const n = y.length - penalized.length;
  let simplex: Simplex | undefined;
  return (penalty: number, weights?: Float64Array): Float64Array | null => {
    const slopes = (level: number, pseudo: number) =>
      y.map((_, i) => (i < n ? level * (weights?.[i] ?? 1) : pseudo));
    const [lower, upper] = [slopes(tau - 1, -penalty), slopes(tau, penalty)];
    if (simplex) for (let i = weights ? 0 : n; i < y.length; i++) simplex.setSlopes(i, lower[i], upper[i]);
    else simplex = new Simplex(space, y, lower, upper).startAt(start);
    if (solveExactly(simplex) !== 'optimal') return null;
    const coefficients = simplex.coefficients();
    const least = ROUNDING * Math.max(...coefficients.map(Math.abs));
    for (const [at, j] of penalized.entries())
      if (Math.abs(coefficients[j]) < least || simplex.basis.members.includes(n + at)) coefficients[j] = 0;
    return coefficients;
  };
}

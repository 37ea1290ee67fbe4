/** A case's centile: the share of levels τ at which x'β(τ) is below its value. It is right even where fits cross. */
import { criticalValue } from '../../numeric/distributions';
import { type Matrix, dot, fromRows, quadraticForm } from '../../numeric/matrix';
import { localDensities } from './covariance';
import { residualAt } from './loss';
import { type QuantileData, fitModel } from './model';
import { LevelWalk } from './process';

/** The density is estimated no further into a tail than this. */
const DENSITY_EDGE = 0.05;

/** The fits at the midpoints of `count` equal steps of τ, one in each row. Null if the solver failed. */
export function fitLadder(
  data: QuantileData,
  count: number,
  progress?: (done: number) => void,
): Matrix | null {
  const walk = new LevelWalk(data);
  const fits = Array.from({ length: count }, (_, step) => {
    progress?.(step / count);
    return walk.at((step + 0.5) / count);
  });
  return walk.converged ? fromRows(fits) : null;
}

/** As a fraction. Fits that pass through the value count half, as for a mid-rank. */
export function centileOf(ladder: Matrix, x: Float64Array, value: number): number {
  const values = new Float64Array(ladder.rows).fill(value);
  let total = 0;
  for (let step = 0; step < ladder.rows; step++) total += Math.sign(residualAt(ladder, values, x, step));
  return (1 + total / ladder.rows) / 2;
}

/** The τ whose direct interval holds the value: |τ − centile| ≤ z√(τ(1 − τ)g), which is Wilson's (1927) with n = 1/g. */
export function centileInterval(centile: number, leverage: number, level: number) {
  const spread = criticalValue(level) ** 2 * leverage;
  const margin = Math.sqrt(spread * centile * (1 - centile) + spread ** 2 / 4);
  const [lower, upper] = [-margin, margin].map((move) => (centile + spread / 2 + move) / (1 + spread));
  return { estimate: centile, lower: centile > 0 ? lower : 0, upper: centile < 1 ? upper : 1 };
}

/** What stands for g(x) where the spread may change with x: x'Vx·f(x)²/(τ(1 − τ)). NaN where it cannot be estimated. */
export function varyingLeverage(data: QuantileData, x: Float64Array, centile: number): number {
  const tau = Math.min(1 - DENSITY_EDGE, Math.max(DENSITY_EDGE, centile));
  const { sandwich, slope } = localDensities(fitModel(data, tau));
  const sparsity = dot(x, slope);
  if (!sandwich || !(sparsity > 0)) return NaN;
  return quadraticForm(sandwich.covariance, x) / (sparsity * sparsity * tau * (1 - tau));
}

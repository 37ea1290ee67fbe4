/** The check loss, and the residuals that it is taken of. */
import type { Matrix } from '../../numeric/matrix';
import { selectInPlace } from '../../numeric/summaries';
import { spreadRows } from './whiten';

/** A residual below this share of the terms that it is the difference of is rounding error. */
const ROUNDING = 2e-14;

/** Rows read to judge the size of the residuals. Only its order of magnitude matters. */
const SCALE_SAMPLE = 101;

/** ρ_τ(r) = r(τ − 1{r < 0}). Koenker and Bassett (1978). */
export function check(residual: number, tau: number): number {
  return residual * (tau - Number(residual < 0));
}

/** Σ w_i ρ_τ(r_i). */
export function checkLoss(residuals: ArrayLike<number>, tau: number, weights?: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < residuals.length; i++) total += (weights ? weights[i] : 1) * check(residuals[i], tau);
  return total;
}

/** y_i − x_i'β, exactly zero where the fit passes through the row. */
export function residualAt(
  x: Matrix,
  y: ArrayLike<number>,
  coefficients: ArrayLike<number>,
  i: number,
): number {
  const { cols: k, data } = x;
  let residual = y[i];
  let size = Math.abs(residual);
  for (let j = 0, at = i * k; j < k; j++) {
    const term = data[at + j] * coefficients[j];
    residual -= term;
    size += Math.abs(term);
  }
  return Math.abs(residual) > ROUNDING * size ? residual : 0;
}

export function residualsOf(x: Matrix, y: ArrayLike<number>, coefficients: ArrayLike<number>): Float64Array {
  const residuals = new Float64Array(x.rows);
  for (let i = 0; i < x.rows; i++) residuals[i] = residualAt(x, y, coefficients, i);
  return residuals;
}

/** About the median size of the residuals that are not zero; for a perfect fit, the size of y. Always positive. */
export function residualScale(x: Matrix, y: ArrayLike<number>, coefficients: ArrayLike<number>): number {
  for (const count of [SCALE_SAMPLE + 2 * x.cols, x.rows]) {
    const rows = spreadRows(x.rows, count);
    const sizes = new Float64Array(rows.length);
    let found = 0;
    for (const i of rows) {
      sizes[found] = Math.abs(residualAt(x, y, coefficients, i));
      if (sizes[found] > 0) found++;
    }
    if (found > 0) return selectInPlace(sizes.subarray(0, found), found >> 1);
  }
  let largest = 0;
  for (let i = 0; i < x.rows; i++) largest = Math.max(largest, Math.abs(y[i]));
  return largest || 1;
}

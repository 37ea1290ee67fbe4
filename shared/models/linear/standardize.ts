import { type Matrix, columnAt, dot, matrixOf } from '../../numeric/matrix';
import { mean } from '../../numeric/summaries';

/** Columns centred and scaled, with an intercept first. */
export interface Standardized {
  z: Matrix;
  centres: Float64Array;
  scales: Float64Array;
}

/** By the SD with divisor n, unless `scaleOf` says otherwise. A constant column becomes zeros. */
export function standardize(
  x: Matrix,
  scaleOf = (centred: Float64Array) =>
    Math.sqrt(centred.reduce((total, value) => total + value * value, 0) / x.rows),
): Standardized {
  const [centres, scales] = [new Float64Array(x.cols), new Float64Array(x.cols).fill(1)];
  for (let j = 1; j < x.cols; j++) {
    const column = columnAt(x, j);
    centres[j] = mean(column);
    scales[j] = scaleOf(column.map((value) => value - centres[j])) || 1;
  }
  return {
    centres,
    scales,
    z: matrixOf(x.rows, x.cols, (i, j) => (x.data[i * x.cols + j] - centres[j]) / scales[j]),
  };
}

export function unstandardize(
  { centres, scales }: Omit<Standardized, 'z'>,
  coefficients: Float64Array,
): Float64Array {
  const beta = coefficients.map((value, j) => value / scales[j]);
  beta[0] -= dot(beta, centres);
  return beta;
}

/** Condition indices, variance proportions and inflation factors (Belsley, Kuh and Welsch 1980). */
import { singularValues } from '../../numeric/decompositions';
import { type Matrix, columnAt, crossProduct, entry, matrixOf, rowOf, submatrix } from '../../numeric/matrix';
import { indices, sum } from '../../numeric/summaries';
import type { LinearFit } from './fit';

export interface Collinearity {
  /** The columns of X that were analysed. */
  columns: Int32Array;
  /** Cross-products of the unit-length columns: their correlations, where centred. */
  correlations: Matrix;
  determinant: number;
  eigenvalues: Float64Array;
  /** d₁/dⱼ for singular values d. */
  conditionIndices: Float64Array;
  /** Entry (k, j) is the share of coefficient k's variance that lies on component j. */
  proportions: Matrix;
  inflation: Float64Array;
}

/** Centring needs an intercept in the first column. R without its first row and column is then the R of the centred predictors. */
export function assessCollinearity({ triangle, x }: LinearFit, centred: boolean): Collinearity {
  const columns = indices(x.cols).slice(Number(centred));
  const m = columns.length;
  const block = submatrix(triangle, columns, columns);
  const lengths = Array.from(columns, (_, j) => Math.hypot(...columnAt(block, j)));
  const unit = matrixOf(m, m, (i, j) => entry(block, i, j) / lengths[j]);
  const { values, v } = singularValues(unit);
  const parts = matrixOf(m, m, (k, j) => (entry(v, k, j) / values[j]) ** 2);
  const inflation = values.map((_, k) => sum(rowOf(parts, k)));
  const eigenvalues = values.map((value) => value * value);
  return {
    columns,
    correlations: crossProduct(unit),
    determinant: eigenvalues.reduce((product, value) => product * value, 1),
    eigenvalues,
    conditionIndices: values.map((value) => values[0] / value),
    proportions: matrixOf(m, m, (k, j) => entry(parts, k, j) / inflation[k]),
    inflation,
  };
}

/** General decompositions of small matrices, by ml-matrix. */
import {
  EigenvalueDecomposition,
  LuDecomposition,
  Matrix as Dense,
  SingularValueDecomposition,
} from 'ml-matrix';
import { type Matrix, matrixOf } from './matrix';

const toDense = (m: Matrix) => Dense.from1DArray(m.rows, m.cols, m.data);
const fromDense = (m: Dense) => matrixOf(m.rows, m.columns, (i, j) => m.get(i, j));

/** Eigenvalues from the largest down; column j of `vectors` belongs to values[j]. */
export function symmetricEigen(a: Matrix): { values: Float64Array; vectors: Matrix } {
  if (!a.data.every(Number.isFinite)) {
    return { values: new Float64Array(a.rows).fill(NaN), vectors: matrixOf(a.rows, a.rows, () => NaN) };
  }
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(toDense(a), {
    assumeSymmetric: true,
  });
  const order = realEigenvalues.map((_, j) => j).sort((i, j) => realEigenvalues[j] - realEigenvalues[i]);
  return {
    values: Float64Array.from(order, (j) => realEigenvalues[j]),
    vectors: matrixOf(a.rows, a.rows, (i, j) => eigenvectorMatrix.get(i, order[j])),
  };
}

/** A = U diag(values) V', thin, with values from the largest down. For many rows, decompose the R of a QR. */
export function singularValues(a: Matrix): { u: Matrix; values: Float64Array; v: Matrix } {
  const svd = new SingularValueDecomposition(toDense(a), { autoTranspose: true });
  return {
    u: fromDense(svd.leftSingularVectors),
    values: Float64Array.from(svd.diagonal),
    v: fromDense(svd.rightSingularVectors),
  };
}

/** The inverse of any square matrix, or null where a pivot is zero. */
export function invert(a: Matrix): Matrix | null {
  const lu = new LuDecomposition(toDense(a));
  return lu.isSingular() ? null : fromDense(lu.solve(Dense.eye(a.rows)));
}

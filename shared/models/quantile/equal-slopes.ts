/** The test that slopes are the same at several quantiles (Koenker and Bassett 1982). */
import { type Matrix, submatrix, matrixOf } from '../../numeric/matrix';
import { type JointTest, waldTest } from '../../numeric/wald';
import type { QuantileFit } from './fit';

/** A Wald test of successive differences. `covariance` is that of all the fits' coefficients, one fit after another. */
export function equalSlopesTest(
  fits: Pick<QuantileFit, 'coefficients' | 'residuals'>[],
  covariance: Matrix,
  columns: readonly number[],
): JointTest {
  const [n, k] = [fits[0].residuals.length, fits[0].coefficients.length];
  const width = columns.length;
  const positions = fits.flatMap((_, level) => columns.map((j) => level * k + j));
  const values = fits.flatMap(({ coefficients }) => columns.map((j) => coefficients[j]));
  const differences = matrixOf(
    values.length - width,
    values.length,
    (i, j) => Number(j === i + width) - Number(j === i),
  );
  return waldTest(
    values,
    submatrix(covariance, positions, positions),
    differences,
    n * fits.length - differences.rows,
  );
}

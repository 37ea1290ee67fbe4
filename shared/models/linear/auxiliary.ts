/** Regressions of a function of the residuals on columns that may be aliased, as tests of equal variance need. */
import { symmetricEigen } from '../../numeric/decompositions';
import {
  type Matrix,
  add,
  crossProduct,
  entry,
  matrixOf,
  multiply,
  rowOf,
  zeros,
} from '../../numeric/matrix';
import { mean, standardDeviation } from '../../numeric/summaries';
import { mapColumns } from './fit';

const BLOCK_ROWS = 256;

/** A pivot below this share of the largest column's squared length is rounding error in a cross-product. */
const RANK_TOLERANCE = 1e-10;

export interface Auxiliary {
  rank: number;
  explained: number;
  unexplained: number;
}

/** `fill` writes row i's regressors, all of about the same size, followed by its response. */
export function regressRows(
  count: number,
  width: number,
  fill: (i: number, row: Float64Array) => void,
): Auxiliary {
  const size = width + 1;
  const block = zeros(BLOCK_ROWS, size);
  const views = Array.from({ length: BLOCK_ROWS }, (_, i) => rowOf(block, i));
  let gram = zeros(size, size);
  for (let start = 0; start < count; start += BLOCK_ROWS) {
    const rows = Math.min(BLOCK_ROWS, count - start);
    for (let i = 0; i < rows; i++) fill(start + i, views[i]);
    gram = add(gram, crossProduct({ ...block, rows }));
  }
  const total = entry(gram, width, width);
  let floor = NaN;
  for (let rank = 0; ; rank++) {
    let pivot = 0;
    for (let j = 1; j < width; j++) if (entry(gram, j, j) > entry(gram, pivot, pivot)) pivot = j;
    const row = rowOf(gram, pivot).slice();
    if (rank === 0) floor = RANK_TOLERANCE * row[pivot];
    const unexplained = Math.max(0, entry(gram, width, width));
    if (rank === width || !(row[pivot] > floor)) return { rank, explained: total - unexplained, unexplained };
    for (let j = 0; j < size; j++)
      for (let l = 0; l < size; l++) gram.data[j * size + l] -= (row[j] * row[l]) / row[pivot];
  }
}

/** Uncorrelated columns of mean 0 and variance 1 that, with a constant, span what X does. */
export function sphere(x: Matrix): Matrix {
  const standard = mapColumns(x, (column) => {
    const [centre, spread] = [mean(column), standardDeviation(column)];
    const varies = spread > RANK_TOLERANCE * Math.abs(centre);
    return column.map((value) => (varies ? (value - centre) / spread : 0));
  });
  const { values, vectors } = symmetricEigen(crossProduct(standard));
  const kept = values.filter((value) => value > 1e-3 * RANK_TOLERANCE * values[0]).length;
  return multiply(
    standard,
    matrixOf(x.cols, kept, (i, j) => entry(vectors, i, j) * Math.sqrt(x.rows / values[j])),
  );
}

/** The centred response on a constant and sphered columns and, if `quadratic`, on their squares and products too. */
export function regressOnSphered(z: Matrix, response: Float64Array, quadratic = false): Auxiliary {
  const m = z.cols;
  const width = 1 + m + (quadratic ? (m * (m + 1)) / 2 : 0);
  const centre = mean(response);
  return regressRows(z.rows, width, (i, row) => {
    row[0] = 1;
    for (let j = 0; j < m; j++) row[1 + j] = z.data[i * m + j];
    for (let j = 1, at = 1 + m; quadratic && j <= m; j++)
      for (let l = 1; l <= j; l++) row[at++] = row[j] * row[l];
    row[width] = response[i] - centre;
  });
}

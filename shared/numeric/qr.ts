/** Householder QR of tall matrices, and least squares through it. */
import { type Matrix, crossProduct, rowOf, times, zeros } from './matrix';
import { BLOCK_ROWS, kernelsFor } from './simd/kernels';

/** A column with less than this share of its length outside the span of earlier ones is aliased. */
const ALIAS_TOLERANCE = 1e-9;

/** Reflects a block (stored by column) into the upper triangle r. */
function foldBlock(r: Float64Array, block: Float64Array, width: number, height: number): void {
  for (let j = 0; j < width; j++) {
    const pivot = j * BLOCK_ROWS;
    let squares = 0;
    for (let i = 0; i < height; i++) squares += block[pivot + i] * block[pivot + i];
    if (squares === 0) continue;
    const top = r[j * width + j];
    const norm = (top > 0 ? -1 : 1) * Math.sqrt(top * top + squares);
    const head = top - norm;
    r[j * width + j] = norm;
    for (let l = j + 1; l < width; l++) {
      const other = l * BLOCK_ROWS;
      let product = head * r[j * width + l];
      for (let i = 0; i < height; i++) product += block[pivot + i] * block[other + i];
      const factor = product / (norm * head);
      r[j * width + l] += factor * head;
      for (let i = 0; i < height; i++) block[other + i] += factor * block[pivot + i];
    }
  }
}

/** Upper triangular R with R'R = [X y]' W [X y]; y and the weights are optional. X is read a block at a time, never copied whole. */
export function triangularFactor(x: Matrix, y?: ArrayLike<number>, weights?: ArrayLike<number>): Matrix {
  const width = x.cols + (y ? 1 : 0);
  const kernels = kernelsFor({ rows: x.rows, cols: width });
  const lengths = [width * width, width * BLOCK_ROWS];
  const [r, block] = kernels?.arrays(...lengths) ?? lengths.map((length) => new Float64Array(length));
  for (let start = 0; start < x.rows; start += BLOCK_ROWS) {
    const height = Math.min(BLOCK_ROWS, x.rows - start);
    if (kernels && height < BLOCK_ROWS) block.fill(0);
    for (let i = 0; i < height; i++) {
      const root = weights ? Math.sqrt(weights[start + i]) : 1;
      for (let j = 0; j < x.cols; j++) block[j * BLOCK_ROWS + i] = root * x.data[(start + i) * x.cols + j];
      if (y) block[x.cols * BLOCK_ROWS + i] = root * y[start + i];
    }
    if (kernels) kernels.foldBlock(r.byteOffset, block.byteOffset, width);
    else foldBlock(r, block, width, height);
  }
  return { rows: width, cols: width, data: kernels ? r.slice() : r };
}

/** Overwrites b with R⁻¹ b, using as much of R's leading corner as b is long. */
export function solveUpper(r: Matrix, b: Float64Array): Float64Array {
  for (let i = b.length - 1; i >= 0; i--) {
    for (let j = i + 1; j < b.length; j++) b[i] -= r.data[i * r.cols + j] * b[j];
    b[i] /= r.data[i * r.cols + i];
  }
  return b;
}

const columnTop = (r: Matrix, j: number, length: number) =>
  Float64Array.from({ length }, (_, i) => r.data[i * r.cols + j]);
const columnLength = (r: Matrix, j: number) => Math.hypot(...columnTop(r, j, j + 1));

function firstAliased(r: Matrix, cols: number): number {
  for (let j = 0; j < cols; j++)
    if (!(Math.abs(r.data[j * r.cols + j]) > ALIAS_TOLERANCE * columnLength(r, j))) return j;
  return -1;
}

/** The first column that is a linear combination of earlier ones, and which those are. */
export function findAliased(x: Matrix): { column: number; madeFrom: number[] } | null {
  const r = triangularFactor(x);
  const column = firstAliased(r, x.cols);
  if (column < 0) return null;
  const weights = solveUpper(r, columnTop(r, column, column));
  const matters = (j: number) => Math.abs(weights[j]) * columnLength(r, j) > 1e-7 * columnLength(r, column);
  return { column, madeFrom: [...weights.keys()].filter(matters) };
}

export interface LeastSquares {
  coefficients: Float64Array;
  /** y − Xβ, not weighted. */
  residuals: Float64Array;
  /** Weighted. */
  sumOfSquares: number;
  /** (X'WX)⁻¹. */
  unscaledCovariance: Matrix;
}

/** Null where the columns are aliased. */
export function leastSquares(
  x: Matrix,
  y: ArrayLike<number>,
  weights?: ArrayLike<number>,
): LeastSquares | null {
  const k = x.cols;
  const r = triangularFactor(x, y, weights);
  if (firstAliased(r, k) >= 0) return null;
  const coefficients = solveUpper(r, columnTop(r, k, k));
  const residuals = times(x, coefficients);
  for (let i = 0; i < x.rows; i++) residuals[i] = y[i] - residuals[i];
  const inverse = zeros(k, k); // Row j is column j of R⁻¹.
  for (let j = 0; j < k; j++) solveUpper(r, rowOf(inverse, j).fill(1, j, j + 1));
  return {
    coefficients,
    residuals,
    sumOfSquares: r.data[r.data.length - 1] ** 2,
    unscaledCovariance: crossProduct(inverse),
  };
}

/** Coordinates in which the columns are nearly orthonormal, so that units and collinearity cost the solver no accuracy. */
import { type Matrix, rowOf, submatrix, zeros } from '../../numeric/matrix';
import { solveUpper, triangularFactor } from '../../numeric/qr';
import { transformRows } from '../../numeric/transform-rows';

/** Rows per column in the sample that sets the coordinates: enough for lengths to be right within about a third. */
const SAMPLE_PER_COLUMN = 40;

/** The sample misled if the rows' squared lengths add up to this many times what they should. */
const MISLEADING = 20;

/** A column with less than this share of its length outside the span of earlier ones is aliased. */
const ALIASED = 1e-11;

export interface Whitened {
  x: Matrix;
  /** Row j holds the coefficients on x of column j of q. Lower triangular. */
  transform: Matrix;
  q: Matrix;
  /** ‖q_i‖². */
  squaredLengths: Float64Array;
}

/** `count` row indices spread evenly over n, off any period that the rows may have. */
export function spreadRows(n: number, count: number): Int32Array {
  const rows = new Int32Array(Math.min(n, count));
  const gap = n / rows.length;
  for (let i = 0; i < rows.length; i++) {
    const from = Math.floor(i * gap);
    rows[i] = from + Math.floor(scatter(i) * (Math.floor((i + 1) * gap) - from));
  }
  return rows;
}

/** A fixed, patternless number in [0, 1) for each index. */
export function scatter(index: number): number {
  let z = Math.imul(index + 1, 0x9e3779b9);
  z = Math.imul(z ^ (z >>> 16), 0x21f0aaad);
  z = Math.imul(z ^ (z >>> 15), 0x735a2d97);
  return ((z ^ (z >>> 15)) >>> 0) / 2 ** 32;
}

function inverseFactor(sample: Matrix, share: number): Matrix | null {
  const k = sample.cols;
  const r = triangularFactor(sample);
  const transform = zeros(k, k);
  for (let j = 0; j < k; j++) {
    let squares = 0;
    for (let l = 0; l <= j; l++) squares += r.data[l * k + j] ** 2;
    if (!(Math.abs(r.data[j * k + j]) > ALIASED * Math.sqrt(squares))) return null;
    solveUpper(r, rowOf(transform, j).fill(Math.sqrt(share), j, j + 1));
  }
  return transform;
}

function applyTransform(x: Matrix, transform: Matrix): Whitened {
  const [q, squaredLengths] = [zeros(x.rows, x.cols), new Float64Array(x.rows)];
  transformRows(x, { ...transform, side: 'lower' }, q.data, squaredLengths);
  return { x, transform, q, squaredLengths };
}

/** Q = X R⁻¹, with R from a QR of a sample of the rows where that will do. Null where the columns are aliased. */
export function whiten(x: Matrix): Whitened | null {
  const size = SAMPLE_PER_COLUMN * x.cols;
  if (x.rows > 2 * size) {
    const rough = inverseFactor(submatrix(x, spreadRows(x.rows, size), null), size / x.rows);
    const whitened = rough && applyTransform(x, rough);
    let total = 0;
    for (let i = 0; whitened && i < x.rows; i++) total += whitened.squaredLengths[i];
    if (whitened && total < MISLEADING * x.cols) return whitened;
  }
  const transform = inverseFactor(x, 1);
  return transform && applyTransform(x, transform);
}

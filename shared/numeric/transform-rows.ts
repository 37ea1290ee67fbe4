/** A tall matrix times a triangular one. */
import type { Matrix } from './matrix';
import { BLOCK_ROWS, type Kernels, kernelsFor } from './simd/kernels';

export interface Triangle extends Matrix {
  side: 'lower' | 'upper';
}

/** Four rows at a time, so that each entry of the triangle is read once for the four. */
function plainly(x: Matrix, triangle: Triangle, out: Float64Array, squaredLengths?: Float64Array): void {
  const { rows: n, cols: k, data } = x;
  const [t, isLower] = [triangle.data, triangle.side === 'lower'];
  for (let i = 0; i < n; i += 4) {
    const i1 = Math.min(i + 1, n - 1);
    const i2 = Math.min(i + 2, n - 1);
    const i3 = Math.min(i + 3, n - 1);
    const r0 = i * k;
    const r1 = i1 * k;
    const r2 = i2 * k;
    const r3 = i3 * k;
    let s0 = 0;
    let s1 = 0;
    let s2 = 0;
    let s3 = 0;
    for (let j = 0; j < k; j++) {
      let a0 = 0;
      let a1 = 0;
      let a2 = 0;
      let a3 = 0;
      for (let l = isLower ? 0 : j, end = isLower ? j + 1 : k, at = j * k; l < end; l++) {
        const factor = t[at + l];
        a0 += factor * data[r0 + l];
        a1 += factor * data[r1 + l];
        a2 += factor * data[r2 + l];
        a3 += factor * data[r3 + l];
      }
      out[r0 + j] = a0;
      out[r1 + j] = a1;
      out[r2 + j] = a2;
      out[r3 + j] = a3;
      s0 += a0 * a0;
      s1 += a1 * a1;
      s2 += a2 * a2;
      s3 += a3 * a3;
    }
    if (!squaredLengths) continue;
    squaredLengths[i] = s0;
    squaredLengths[i1] = s1;
    squaredLengths[i2] = s2;
    squaredLengths[i3] = s3;
  }
}

function bySimd(
  kernels: Kernels,
  x: Matrix,
  triangle: Triangle,
  out: Float64Array,
  squaredLengths?: Float64Array,
): void {
  const { rows: n, cols: k, data } = x;
  const [even, isLower] = [k + (k % 2), triangle.side === 'lower'];
  const [t, block, lengths, product] = kernels.arrays(
    k * even,
    BLOCK_ROWS * k,
    BLOCK_ROWS,
    BLOCK_ROWS * k + 1,
  );
  for (let j = 0; j < k; j++)
    for (let l = isLower ? 0 : j; l < (isLower ? j + 1 : k); l++) t[l * even + j] = triangle.data[j * k + l];
  for (let start = 0; start < n; start += BLOCK_ROWS) {
    const height = Math.min(BLOCK_ROWS, n - start);
    block.set(data.subarray(start * k, (start + height) * k));
    kernels.transformBlock(
      block.byteOffset,
      t.byteOffset,
      product.byteOffset,
      lengths.byteOffset,
      k,
      isLower,
    );
    out.set(product.subarray(0, height * k), start * k);
    squaredLengths?.set(lengths.subarray(0, height), start);
  }
}

/** Writes T x_i for each row x_i, and its squared length. With an upper triangle, `out` may be x's own data. */
export function transformRows(
  x: Matrix,
  triangle: Triangle,
  out: Float64Array,
  squaredLengths?: Float64Array,
): void {
  const kernels = kernelsFor(x);
  if (kernels) bySimd(kernels, x, triangle, out, squaredLengths);
  else plainly(x, triangle, out, squaredLengths);
}

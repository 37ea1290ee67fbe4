/** Dense matrices on flat arrays. Entry (i, j) is data[i * cols + j]. */

export interface Matrix {
  rows: number;
  cols: number;
  data: Float64Array;
}

export function zeros(rows: number, cols: number): Matrix {
  return { rows, cols, data: new Float64Array(rows * cols) };
}

export function matrixOf(rows: number, cols: number, entry: (i: number, j: number) => number): Matrix {
  const m = zeros(rows, cols);
  for (let i = 0; i < rows; i++) for (let j = 0; j < cols; j++) m.data[i * cols + j] = entry(i, j);
  return m;
}

export function identity(size: number): Matrix {
  return matrixOf(size, size, (i, j) => Number(i === j));
}

export function fromRows(rows: readonly ArrayLike<number>[]): Matrix {
  return matrixOf(rows.length, rows[0]?.length ?? 0, (i, j) => rows[i][j]);
}

export function fromColumns(columns: readonly ArrayLike<number>[]): Matrix {
  const m = zeros(columns[0]?.length ?? 0, columns.length);
  columns.forEach((column, j) => {
    for (let i = 0; i < m.rows; i++) m.data[i * m.cols + j] = column[i];
  });
  return m;
}

export function entry(m: Matrix, i: number, j: number): number {
  return m.data[i * m.cols + j];
}

/** A view, not a copy. */
export function rowOf(m: Matrix, i: number): Float64Array {
  return m.data.subarray(i * m.cols, (i + 1) * m.cols);
}

export function columnAt(m: Matrix, j: number): Float64Array {
  const column = new Float64Array(m.rows);
  for (let i = 0; i < m.rows; i++) column[i] = m.data[i * m.cols + j];
  return column;
}

export function diagonal(m: Matrix): Float64Array {
  return Float64Array.from({ length: m.rows }, (_, i) => entry(m, i, i));
}

/** The chosen rows and columns; null keeps all. */
export function submatrix(m: Matrix, rows: ArrayLike<number> | null, cols: ArrayLike<number> | null): Matrix {
  const part = zeros(rows?.length ?? m.rows, cols?.length ?? m.cols);
  for (let i = 0; i < part.rows; i++) {
    const offset = (rows ? rows[i] : i) * m.cols;
    for (let j = 0; j < part.cols; j++) part.data[i * part.cols + j] = m.data[offset + (cols ? cols[j] : j)];
  }
  return part;
}

export function transpose(m: Matrix): Matrix {
  return matrixOf(m.cols, m.rows, (i, j) => entry(m, j, i));
}

export function scaled(m: Matrix, factor: number): Matrix {
  return { ...m, data: m.data.map((value) => value * factor) };
}

/** A + factor · B. */
export function add(a: Matrix, b: Matrix, factor = 1): Matrix {
  return { ...a, data: a.data.map((value, i) => value + factor * b.data[i]) };
}

export function dot(a: ArrayLike<number>, b: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export function multiply(a: Matrix, b: Matrix): Matrix {
  const product = zeros(a.rows, b.cols);
  const [left, right, out, inner, cols] = [a.data, b.data, product.data, a.cols, b.cols];
  for (let i = 0; i < a.rows; i++) {
    for (let l = 0; l < inner; l++) {
      const factor = left[i * inner + l];
      if (factor !== 0) for (let j = 0; j < cols; j++) out[i * cols + j] += factor * right[l * cols + j];
    }
  }
  return product;
}

/** A B A'. */
export function sandwich(a: Matrix, b: Matrix): Matrix {
  return multiply(multiply(a, b), transpose(a));
}

/** X v. */
export function times(
  x: Matrix,
  v: ArrayLike<number>,
  out: Float64Array = new Float64Array(x.rows),
): Float64Array {
  const { rows, cols, data } = x;
  for (let i = 0; i < rows; i++) {
    let total = 0;
    for (let j = 0, at = i * cols; j < cols; j++) total += data[at + j] * v[j];
    out[i] = total;
  }
  return out;
}

/** X' v. */
export function transposeTimes(
  x: Matrix,
  v: ArrayLike<number>,
  out: Float64Array = new Float64Array(x.cols),
): Float64Array {
  const { rows, cols, data } = x;
  out.fill(0);
  for (let i = 0; i < rows; i++) {
    const factor = v[i];
    for (let j = 0, at = i * cols; j < cols; j++) out[j] += factor * data[at + j];
  }
  return out;
}

/** v' A v. */
export function quadraticForm(a: Matrix, v: ArrayLike<number>): number {
  const { cols, data } = a;
  let total = 0;
  for (let i = 0; i < cols; i++) {
    let inner = 0;
    for (let j = 0; j < cols; j++) inner += data[i * cols + j] * v[j];
    total += v[i] * inner;
  }
  return total;
}

/** X' W X for diagonal weights W. Four rows at a time, which quarters the traffic to the result. */
export function crossProduct(x: Matrix, weights?: ArrayLike<number>, out = zeros(x.cols, x.cols)): Matrix {
  const { rows, cols, data } = x;
  const sums = out.data.fill(0);
  let i = 0;
  for (; i + 4 <= rows; i += 4) {
    const r0 = i * cols;
    const r1 = r0 + cols;
    const r2 = r1 + cols;
    const r3 = r2 + cols;
    const w0 = weights ? weights[i] : 1;
    const w1 = weights ? weights[i + 1] : 1;
    const w2 = weights ? weights[i + 2] : 1;
    const w3 = weights ? weights[i + 3] : 1;
    for (let j = 0; j < cols; j++) {
      const a0 = w0 * data[r0 + j];
      const a1 = w1 * data[r1 + j];
      const a2 = w2 * data[r2 + j];
      const a3 = w3 * data[r3 + j];
      for (let l = 0, at = j * cols; l <= j; l++) {
        sums[at + l] += a0 * data[r0 + l] + a1 * data[r1 + l] + a2 * data[r2 + l] + a3 * data[r3 + l];
      }
    }
  }
  for (; i < rows; i++) {
    for (let j = 0; j < cols; j++) {
      const a = (weights ? weights[i] : 1) * data[i * cols + j];
      for (let l = 0; l <= j; l++) sums[j * cols + l] += a * data[i * cols + l];
    }
  }
  for (let j = 0; j < cols; j++) for (let l = 0; l < j; l++) sums[l * cols + j] = sums[j * cols + l];
  return out;
}

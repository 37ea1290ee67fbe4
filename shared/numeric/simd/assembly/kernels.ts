// AssemblyScript. Arguments that stand for arrays are byte addresses. After a change, run `npm run build:simd`.

const BYTES: usize = 8;

/** The rows of a block. Those past the data's last are zero. */
const BLOCK_ROWS: usize = 128;
const COLUMN_BYTES: usize = BYTES * BLOCK_ROWS;

function plusProduct(total: v128, a: v128, b: v128): v128 {
  return f64x2.add(total, f64x2.mul(a, b));
}

function sumOfLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

function dot(a: usize, b: usize): f64 {
  let first = f64x2.splat(0);
  let second = first;
  for (let at: usize = 0; at < COLUMN_BYTES; at += 32) {
    first = plusProduct(first, v128.load(a + at), v128.load(b + at));
    second = plusProduct(second, v128.load(a + at, 16), v128.load(b + at, 16));
  }
  return sumOfLanes(f64x2.add(first, second));
}

function addMultiple(to: usize, from: usize, factor: v128): void {
  for (let at: usize = 0; at < COLUMN_BYTES; at += 32) {
    v128.store(to + at, plusProduct(v128.load(to + at), factor, v128.load(from + at)));
    v128.store(to + at, plusProduct(v128.load(to + at, 16), factor, v128.load(from + at, 16)), 16);
  }
}

/** Reflects a block (stored by column) into the upper triangle r, as `foldBlock` in qr.ts does. */
export function foldBlock(r: usize, block: usize, width: usize): void {
  for (let j: usize = 0; j < width; j++) {
    const pivot = block + j * COLUMN_BYTES;
    const squares = dot(pivot, pivot);
    if (squares === 0) continue;
    const row = r + BYTES * j * width;
    const top = load<f64>(row + BYTES * j);
    const norm = (top > 0 ? -1.0 : 1.0) * Math.sqrt(top * top + squares);
    const head = top - norm;
    store<f64>(row + BYTES * j, norm);
    for (let l = j + 1; l < width; l++) {
      const other = block + l * COLUMN_BYTES;
      const entry = load<f64>(row + BYTES * l);
      const factor = (head * entry + dot(pivot, other)) / (norm * head);
      store<f64>(row + BYTES * l, entry + factor * head);
      addMultiple(other, pivot, f64x2.splat(factor));
    }
  }
}

/**
 * out = X T for a block stored by row, and the squared length of each row of it; four rows and two columns at a time.
 * T is triangular, and its rows are padded with a zero to an even length. With an odd k the last pair spills into the
 * next row, so the columns are taken from the right, and that row's first is written after the spill.
 */
export function transformBlock(
  x: usize,
  t: usize,
  out: usize,
  lengths: usize,
  k: usize,
  isUpper: bool,
): void {
  const pairs: usize = (k + 1) / 2;
  const stride: usize = BYTES * k;
  for (let i: usize = 0; i < BLOCK_ROWS; i += 4) {
    let s0 = f64x2.splat(0);
    let s1 = s0;
    let s2 = s0;
    let s3 = s0;
    for (let pair = pairs; pair > 0; pair--) {
      const j: usize = 2 * (pair - 1);
      const end: usize = isUpper && j + 2 < k ? j + 2 : k;
      let a0 = f64x2.splat(0);
      let a1 = a0;
      let a2 = a0;
      let a3 = a0;
      for (let l: usize = isUpper ? 0 : j; l < end; l++) {
        const factors = v128.load(t + BYTES * (2 * pairs * l + j));
        const from = x + i * stride + BYTES * l;
        a0 = plusProduct(a0, factors, v128.load_splat<f64>(from));
        a1 = plusProduct(a1, factors, v128.load_splat<f64>(from + stride));
        a2 = plusProduct(a2, factors, v128.load_splat<f64>(from + 2 * stride));
        a3 = plusProduct(a3, factors, v128.load_splat<f64>(from + 3 * stride));
      }
      const to = out + i * stride + BYTES * j;
      v128.store(to, a0);
      v128.store(to + stride, a1);
      v128.store(to + 2 * stride, a2);
      v128.store(to + 3 * stride, a3);
      s0 = plusProduct(s0, a0, a0);
      s1 = plusProduct(s1, a1, a1);
      s2 = plusProduct(s2, a2, a2);
      s3 = plusProduct(s3, a3, a3);
    }
    store<f64>(lengths + BYTES * i, sumOfLanes(s0));
    store<f64>(lengths + BYTES * i, sumOfLanes(s1), 8);
    store<f64>(lengths + BYTES * i, sumOfLanes(s2), 16);
    store<f64>(lengths + BYTES * i, sumOfLanes(s3), 24);
  }
}

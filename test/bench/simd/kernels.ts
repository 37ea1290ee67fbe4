// AssemblyScript: the loop that leads the profile of a large quantile fit, two columns at a time. k must be even.

/** Q = X T for an upper triangular T, and each row's squared length. */
export function transform(x: usize, t: usize, q: usize, lengths: usize, n: usize, k: usize): void {
  for (let i: usize = 0; i < n; i++) {
    let squares = f64x2.splat(0);
    for (let j: usize = 0; j < k; j += 2) {
      let pair = f64x2.splat(0);
      for (let l: usize = 0; l <= j + 1; l++)
        pair = f64x2.add(
          pair,
          f64x2.mul(v128.load_splat<f64>(x + 8 * (i * k + l)), v128.load(t + 8 * (l * k + j))),
        );
      v128.store(q + 8 * (i * k + j), pair);
      squares = f64x2.add(squares, f64x2.mul(pair, pair));
    }
    store<f64>(lengths + 8 * i, f64x2.extract_lane(squares, 0) + f64x2.extract_lane(squares, 1));
  }
}

/** Sliced inverse regression (Li 1991), and the risk of each dimension (Ferré 1997). Covariances have divisor n. */
import { cholesky } from '../../numeric/cholesky';
import { invert, symmetricEigen } from '../../numeric/decompositions';
import { chiSquaredUpper } from '../../numeric/distributions';
import {
  type Matrix,
  add,
  crossProduct,
  entry,
  identity,
  matrixOf,
  multiply,
  rowOf,
  sandwich,
  scaled,
  transpose,
  zeros,
} from '../../numeric/matrix';
import { indices, sum } from '../../numeric/summaries';

export interface Directions {
  /** From the largest down. */
  values: Float64Array;
  /** Column j is direction j, scaled so that its score has variance 1. */
  vectors: Matrix;
}

/** Solves M b = λ Σ b. Null where Σ is singular. */
export function directions(explained: Matrix, covariance: Matrix): Directions | null {
  const root = cholesky(covariance);
  if (!root) return null;
  const inverse = invert(root)!;
  const { values, vectors } = symmetricEigen(sandwich(inverse, explained));
  return { values, vectors: multiply(transpose(inverse), vectors) };
}

/** Slice = ⌈H·rank/n⌉, with ties given their largest rank. Empty slices are not counted. @param x Centred. */
export function sliceCovariance(
  x: Matrix,
  y: Float64Array,
  by: Int32Array,
  wanted: number,
): { explained: Matrix; slices: number } {
  const [sums, counts] = [zeros(wanted, x.cols), new Float64Array(wanted)];
  for (let at = by.length - 1, slice = 0; at >= 0; at--) {
    if (y[by[at]] !== y[by[at + 1]]) slice = Math.ceil((wanted * (at + 1)) / by.length) - 1;
    counts[slice]++;
    for (let j = 0; j < x.cols; j++) sums.data[slice * x.cols + j] += entry(x, by[at], j);
  }
  return {
    explained: crossProduct(
      sums,
      counts.map((count) => (count > 0 ? 1 / (count * by.length) : 0)),
    ),
    slices: counts.filter(Boolean).length,
  };
}

/** Λ, the covariance given y, from the differences of neighbours in y: disjoint pairs (stride 2), or all in turn (stride 1). */
export function neighbourCovariance(x: Matrix, by: Int32Array, stride: number): Matrix {
  const gaps = matrixOf(
    Math.floor((by.length - 2) / stride) + 1,
    x.cols,
    (i, j) => entry(x, by[stride * i + 1], j) - entry(x, by[stride * i], j),
  );
  return scaled(crossProduct(gaps), 1 / (2 * gaps.rows));
}

/** That at most k directions matter, for k = 0, 1, …. It assumes normal predictors. */
export function liTests(
  values: Float64Array,
  n: number,
  slices: number,
): { statistic: number; df: number; p: number }[] {
  return Array.from(indices(Math.min(values.length, slices - 1)), (k) => {
    const [statistic, df] = [n * sum(values.subarray(k)), (values.length - k) * (slices - k - 1)];
    return { statistic, df, p: chiSquaredUpper(statistic, df) };
  });
}

/**
 * For q = 1 to p − 1, how far the first q directions move when one pair of neighbours is left out: by refits, and in closed form.
 * @param scores The centred predictors in the pairs version's own directions, where Σ = I.
 */
export function dimensionRisks(
  scores: Matrix,
  values: Float64Array,
  by: Int32Array,
  refit: boolean,
): { jackknife: Float64Array; closed: Float64Array } {
  const [n, p, m] = [by.length, scores.cols, by.length >> 1];
  const [jackknife, closed] = [new Float64Array(p - 1).fill(refit ? 0 : NaN), new Float64Array(p - 1)];
  const within = scaled(neighbourCovariance(scores, by, 2), 2 * m);
  for (let pair = 0; pair < m; pair++) {
    const [u, w] = [rowOf(scores, by[2 * pair]), rowOf(scores, by[2 * pair + 1])];
    const [a, b] = [
      matrixOf(p, p, (j, l) => (u[j] - w[j]) * (u[l] - w[l])),
      matrixOf(p, p, (j, l) => u[j] * u[l] + w[j] * w[l]),
    ];
    for (let j = 0; j < p; j++) {
      for (let l = j + 1; l < p; l++) {
        const [first, second] = [j, l].map((k) => entry(a, j, l) - (1 - values[k]) * entry(b, j, l));
        for (let q = j + 1; q <= l; q++)
          closed[q - 1] += (first * second) / ((values[j] - values[l]) ** 2 * q * (n - 2) ** 2);
      }
    }
    if (!refit) continue;
    const covariance = matrixOf(
      p,
      p,
      (j, l) => (n * Number(j === l) - entry(b, j, l) - ((u[j] + w[j]) * (u[l] + w[l])) / (n - 2)) / (n - 2),
    );
    const moved =
      directions(add(covariance, add(within, a, -1), -1 / (2 * m - 2)), covariance)?.vectors ??
      scaled(identity(p), NaN);
    const dual = multiply(covariance, moved);
    for (let q = 1, overlap = 0; q < p; q++) {
      for (let j = 0; j < q; j++)
        for (let c = j === q - 1 ? 0 : q - 1; c < q; c++) overlap += entry(moved, j, c) * entry(dual, j, c);
      jackknife[q - 1] += 1 - overlap / q;
    }
  }
  const [byRefits, inClosedForm] = [jackknife, closed].map((risks) =>
    risks.map((risk) => (risk * (m - 1)) / m),
  );
  return { jackknife: byRefits, closed: inClosedForm };
}

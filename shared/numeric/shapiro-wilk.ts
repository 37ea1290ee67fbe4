/** The Shapiro-Wilk (1965) test of normality, with the approximations of Royston (1992). */
import { normalCdf, normalQuantile } from './distributions';
import { dot } from './matrix';
import { sorted, variance } from './summaries';

/** The sample sizes for which the approximations were made. */
const SIZES = [4, 5000];

const polynomial = (x: number, coefficients: number[]) =>
  coefficients.reduceRight((total, c) => total * x + c, 0);

function weights(n: number): Float64Array {
  const scores = Float64Array.from({ length: n }, (_, i) => normalQuantile((i + 0.625) / (n + 0.25)));
  const squares = dot(scores, scores);
  const corrections = [
    [0, 0.221157, -0.147981, -2.07119, 4.434685, -2.706056],
    [0, 0.042981, -0.293762, -1.752461, 5.682633, -3.582633],
  ].slice(0, n > 5 ? 2 : 1);
  const ends = corrections.map(
    (terms, i) => scores[n - 1 - i] / Math.sqrt(squares) + polynomial(1 / Math.sqrt(n), terms),
  );
  const outer = scores.subarray(n - ends.length);
  const divisor = Math.sqrt((squares - 2 * dot(outer, outer)) / (1 - 2 * dot(ends, ends)));
  const all = scores.map((score) => score / divisor);
  ends.forEach((end, i) => ([all[i], all[n - 1 - i]] = [-end, end]));
  return all;
}

/** Undefined for fewer than 4 or more than 5,000 values, or if all are equal. */
export function shapiroWilk(values: ArrayLike<number>): { w: number; p: number } | undefined {
  const n = values.length;
  if (n < SIZES[0] || n > SIZES[1] || !(variance(values) > 0)) return undefined;
  const w = Math.min(1, dot(weights(n), sorted(values)) ** 2 / ((n - 1) * variance(values)));
  const [transformed, centre, logSpread] =
    n < 12
      ? [
          -Math.log(0.459 * n - 2.273 - Math.log1p(-w)),
          polynomial(n, [0.544, -0.39978, 0.025054, -0.0006714]),
          polynomial(n, [1.3822, -0.77857, 0.062767, -0.0020322]),
        ]
      : [
          Math.log1p(-w),
          polynomial(Math.log(n), [-1.5861, -0.31082, -0.083751, 0.0038915]),
          polynomial(Math.log(n), [-0.4803, -0.082676, 0.0030302]),
        ];
  return { w, p: normalCdf((centre - transformed) / Math.exp(logSpread)) };
}

/** Tests that large deviations follow one another: Fassò's (1997) rank test, and that of Lee and King (1993). */
import { defineTask } from '../../job';
import { normalQuantile } from '../../numeric/distributions';
import { Random } from '../../numeric/random';
import { mean, ranks, sum } from '../../numeric/summaries';
import { centred } from './running';

export const PERMUTATION_BATCH = 500;

export const squaredScores = (x: Float64Array) =>
  ranks(x).map((rank) => normalQuantile(rank / (x.length + 1)) ** 2);

/** Σ_{t>p} Σ_{j≤p} a_t a_{t−j}. */
export function laggedSum(a: Float64Array, order: number): number {
  let total = 0;
  for (let t = 0, window = 0; t < a.length; t++) {
    if (t >= order) total += a[t] * window;
    window += a[t] - (t >= order ? a[t - order] : 0);
  }
  return total;
}

/** The exact mean and variance over all orderings, from mean products of the scores at distinct positions. */
export function permutationMoments(a: Float64Array, order: number): { mean: number; variance: number } {
  const n = a.length;
  const [s1, s2, s3, s4] = [1, 2, 3, 4].map((power) => sum(a.map((value) => value ** power)));
  const pairs = n * (n - 1);
  const [m22, m44] = [(s1 ** 2 - s2) / pairs, (s2 ** 2 - s4) / pairs];
  const m422 = (s2 * s1 ** 2 - s2 ** 2 - 2 * s3 * s1 + 2 * s4) / (pairs * (n - 2));
  const m2222 =
    (s1 ** 4 - 6 * s2 * s1 ** 2 + 3 * s2 ** 2 + 8 * s3 * s1 - 6 * s4) / (pairs * (n - 2) * (n - 3));
  const products = order * (n - order);
  const occurrences = a.map(
    (_, t) => (t >= order ? order : 0) + Math.min(n - 1, t + order) - Math.max(order - 1, t),
  );
  const sharing = sum(occurrences.map((d) => d * (d - 1)));
  return {
    mean: products * m22,
    variance:
      products * m44 + sharing * m422 + (products ** 2 - products - sharing) * m2222 - (products * m22) ** 2,
  };
}

export function leeKing(x: Float64Array, order: number): number {
  const squares = centred(x).map((value) => value * value);
  const spread = mean(squares);
  const u = squares.map((value) => value / spread - 1);
  return laggedSum(u, order) / (Math.sqrt(x.length * order) * mean(u.map((value) => value * value)));
}

/** How many of a batch of random orderings reach the observed sum. */
export const permutationTask = defineTask(
  'arch-permutations',
  ({
    scores,
    order,
    replicates,
    seed,
  }: {
    scores: Float64Array;
    order: number;
    replicates: number;
    seed: number;
  }) => {
    const observed = laggedSum(scores, order) * (1 - 1e-12);
    return (batch) => {
      const [random, a] = [new Random(seed, batch), scores.slice()];
      let hits = 0;
      for (let left = Math.min(PERMUTATION_BATCH, replicates - batch * PERMUTATION_BATCH); left > 0; left--)
        hits += Number(laggedSum(random.shuffle(a), order) >= observed);
      return hits;
    };
  },
);

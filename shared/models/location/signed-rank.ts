/** Wilcoxon's signed-rank test, exact given the ties and zeros. */
import { ranks, sum } from '../../numeric/summaries';
import {
  type Alternative,
  type LocationTest,
  type ZeroRule,
  countWithin,
  normalP,
  pFromTails,
  sidesOf,
} from './discrete-test';

/** The work grows as n³, and 2ⁿ must be a number. */
export const MOST_EXACT = 1000;

export interface SignLaw {
  total: number;
  /** P(T ≤ t). */
  cdf(t: number): number;
}

/** The law of the sum of a random subset of the ranks, which are multiples of ½. It is symmetric, so half is counted. */
export function signLaw(scores: Float64Array): SignLaw {
  const unit = scores.every(Number.isInteger) ? 1 : 0.5;
  const total = sum(scores);
  const half = Math.floor(total / unit / 2);
  const counts = new Float64Array(half + 1);
  counts[0] = 2 ** -scores.length;
  let reached = 0;
  for (const score of Int32Array.from(scores, (rank) => rank / unit).sort()) {
    reached = Math.min(half, reached + score);
    for (let t = reached; t >= score; t--) counts[t] += counts[t - score];
  }
  for (let t = 1; t <= half; t++) counts[t] += counts[t - 1];
  const below = (steps: number) => (steps < 0 ? 0 : counts[steps]);
  return {
    total,
    cdf(t) {
      const steps = Math.floor(t / unit);
      return steps <= half ? below(steps) : 1 - below(total / unit - steps - 1);
    },
  };
}

export const untiedLaw = (n: number) => signLaw(Float64Array.from({ length: n }, (_, i) => i + 1));

export interface SignedRankTest extends LocationTest {
  /** Of each difference's size; NaN for a zero that is left out. */
  ranks: Float64Array;
  negativeSum: number;
  /** Set where it is the law of the ranks 1 to n, which the interval needs too. */
  untied?: SignLaw;
}

/** @param differences From the null value, with ties and zeros exact. */
export function signedRankTest(
  differences: Float64Array,
  alternative: Alternative,
  zeros: ZeroRule,
  alpha: number,
): SignedRankTest {
  const zeroCount = differences.filter((d) => d === 0).length;
  const all = ranks(differences.map(Math.abs)).map((rank, i) =>
    differences[i] === 0 && zeros !== 'conservative' ? NaN : zeros === 'drop' ? rank - zeroCount : rank,
  );
  const scores = all.filter((rank) => !Number.isNaN(rank));
  const countsPositive = (d: number) => d > 0 || (d === 0 && alternative === 'less');
  const statistic = sum(all.filter((rank, i) => countsPositive(differences[i]) && !Number.isNaN(rank)));
  const [total, variance] = [sum(scores), sum(scores.map((rank) => rank * rank)) / 4];
  const z = (statistic - total / 2) / Math.sqrt(variance);
  const law = scores.length <= MOST_EXACT ? signLaw(scores) : undefined;
  const halves = law ? countWithin((t) => law.cdf(t / 2), 2 * total, alpha / sidesOf(alternative)) : 0;
  // The last half-step within the tail may not be a possible total; the first with the same tail is.
  const edge =
    law && halves > 0
      ? countWithin((t) => law.cdf(t / 2), halves, law.cdf((halves - 1) / 2) * (1 - 1e-9)) / 2
      : NaN;
  return {
    size: scores.length,
    ranks: all,
    statistic,
    negativeSum: total - statistic,
    mean: total / 2,
    variance,
    z,
    exactP: law ? pFromTails(law.cdf(statistic), law.cdf(total - statistic), alternative) : NaN,
    normalP: variance > 0 ? normalP(z, alternative) : 1,
    critical: alternative === 'less' ? edge : total - edge,
    attainedSize: law && halves > 0 ? sidesOf(alternative) * law.cdf(edge) : NaN,
    untied: new Set(scores).size === differences.length ? law : undefined,
  };
}

/** The sign test and its form for any quantile, with intervals between order statistics. */
import { binomialCdf } from '../../numeric/distributions';
import { logGamma } from '../../numeric/special';
import { sum } from '../../numeric/summaries';
import {
  type Alternative,
  type LocationTest,
  type ZeroRule,
  countWithin,
  normalP,
  pFromTails,
  sidesOf,
} from './discrete-test';

/** Halvings of the common α of simultaneous intervals. */
const BISECTIONS = 14;

/** P(X ≥ k). */
export const binomialUpper = (k: number, n: number, p: number) => binomialCdf(n - k, n, 1 - p);

/** Under the null hypothesis that the τ quantile is 0, the count above it is binomial with probability 1 − τ. */
export function signTest(
  differences: Float64Array,
  alternative: Alternative,
  zeros: ZeroRule,
  alpha: number,
  tau = 0.5,
): LocationTest {
  const counted = zeros === 'conservative' ? differences : differences.filter((d) => d !== 0);
  const n = counted.length;
  const statistic = counted.filter((d) => d > 0 || (d === 0 && alternative === 'less')).length;
  const [mean, variance] = [n * (1 - tau), n * tau * (1 - tau)];
  const z = (statistic - mean) / Math.sqrt(variance);
  const chance = alternative === 'less' ? 1 - tau : tau;
  const edge = countWithin((t) => binomialCdf(t, n, chance), n, alpha / sidesOf(alternative)) - 1;
  return {
    size: n,
    statistic,
    mean,
    variance,
    z,
    exactP:
      n > 0
        ? pFromTails(binomialCdf(statistic, n, 1 - tau), binomialUpper(statistic, n, 1 - tau), alternative)
        : 1,
    normalP: n > 0 ? normalP(z, alternative) : 1,
    critical: edge < 0 ? NaN : alternative === 'less' ? edge : n - edge,
    attainedSize: edge < 0 ? NaN : sidesOf(alternative) * binomialCdf(edge, n, chance),
  };
}

/** Ranks from 1. A rank of 0 or n + 1 leaves that end open. */
export interface Ranks {
  lower: number;
  upper: number;
}

/** Equal tails, or one bound. */
export function quantileRanks(
  n: number,
  tau: number,
  alpha: number,
  alternative: Alternative = 'two-sided',
): Ranks & { attained: number } {
  const within = (p: number) => countWithin((t) => binomialCdf(t, n, p), n, alpha / sidesOf(alternative));
  const [lower, upper] = [
    alternative === 'less' ? 0 : within(tau),
    n + 1 - (alternative === 'greater' ? 0 : within(1 - tau)),
  ];
  return { lower, upper, attained: 1 - binomialCdf(lower - 1, n, tau) - binomialUpper(upper, n, tau) };
}

const poisson = (k: number, mean: number) => Math.exp(k * Math.log(mean) - mean - logGamma(k + 1));

/** P(lower ≤ count below the quantile < upper, at every one of the increasing levels): independent Poisson steps, given their total. */
export function jointLevel(n: number, taus: readonly number[], ranks: readonly Ranks[]): number {
  let [chances, first] = [Float64Array.of(1), 0];
  [...ranks, { lower: n, upper: n + 1 }].forEach(({ lower, upper }, at) => {
    const mean = n * ((taus[at] ?? 1) - (taus[at - 1] ?? 0));
    const least = Math.max(0, lower - first - chances.length + 1);
    const steps = Float64Array.from({ length: Math.max(0, upper - first - least) }, (_, k) =>
      poisson(least + k, mean),
    );
    const next = new Float64Array(upper - lower);
    for (let from = 0; from < chances.length; from++)
      for (let to = Math.max(lower, first + from); to < upper; to++)
        next[to - lower] += chances[from] * steps[to - first - from - least];
    [chances, first] = [next, lower];
  });
  return sum(chances) / poisson(n, n);
}

/** The largest common α, between Bonferroni's and the unadjusted one, at which all the intervals hold together. */
export function simultaneousRanks(
  n: number,
  taus: readonly number[],
  level: number,
  alternative: Alternative,
) {
  const at = (alpha: number) => taus.map((tau) => quantileRanks(n, tau, alpha, alternative));
  let [low, high] = [(1 - level) / taus.length, 1 - level];
  for (let step = 0; step < BISECTIONS; step++) {
    const middle = step === 0 ? high : (low + high) / 2;
    if (jointLevel(n, taus, at(middle)) >= level) low = middle;
    else high = middle;
    if (low === high) break;
  }
  return { ranks: at(low), attained: jointLevel(n, taus, at(low)) };
}

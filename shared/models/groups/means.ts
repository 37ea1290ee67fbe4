/** Comparing means without assuming equal variances (Welch 1947, 1951). */
import { fUpper } from '../../numeric/distributions';
import { mean, sum, variance } from '../../numeric/summaries';
import { type Estimate, waldEstimate } from '../../numeric/wald';

export interface Moments {
  size: number;
  mean: number;
  variance: number;
}

export function momentsOf(values: ArrayLike<number>): Moments {
  return { size: values.length, mean: mean(values), variance: variance(values) };
}

/** The mean of `a` minus that of `b`. The interval is NaN where a group has one value or neither varies. */
export function welchDifference(a: Moments, b: Moments, level: number): Estimate & { df: number } {
  const [va, vb] = [a.variance / a.size, b.variance / b.size];
  const df = (va + vb) ** 2 / (va ** 2 / (a.size - 1) + vb ** 2 / (b.size - 1));
  return { ...waldEstimate(a.mean - b.mean, df > 0 ? Math.sqrt(va + vb) : NaN, level, df), df };
}

export interface FTest {
  f: number;
  df1: number;
  df2: number;
  p: number;
}

const fTest = (f: number, df1: number, df2: number): FTest =>
  Number.isFinite(f) ? { f, df1, df2, p: fUpper(f, df1, df2) } : { f: NaN, df1, df2: NaN, p: NaN };

/** NaN where a group has one value or does not vary. */
export function welchAnova(groups: Moments[]): FTest {
  const k = groups.length;
  const weights = groups.map((group) => group.size / group.variance);
  const total = sum(weights);
  const centre = sum(groups.map((group, j) => weights[j] * group.mean)) / total;
  const imbalance =
    sum(groups.map((group, j) => (1 - weights[j] / total) ** 2 / (group.size - 1))) / (k * k - 1);
  const between = sum(groups.map((group, j) => weights[j] * (group.mean - centre) ** 2)) / (k - 1);
  return fTest(between / (1 + 2 * (k - 2) * imbalance), k - 1, 1 / (3 * imbalance));
}

/** The classical test, with one pooled variance. */
export function pooledAnova(groups: Moments[]): FTest {
  const n = sum(groups.map(({ size }) => size));
  const centre = sum(groups.map((group) => group.size * group.mean)) / n;
  const between = sum(groups.map((group) => group.size * (group.mean - centre) ** 2));
  const within = sum(groups.map((group) => (group.size > 1 ? (group.size - 1) * group.variance : 0)));
  const [df1, df2] = [groups.length - 1, n - groups.length];
  return fTest(between / df1 / (within / df2), df1, df2);
}

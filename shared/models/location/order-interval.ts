/** An estimate and interval from ordered values: the observations (sign), or their Walsh averages (Hodges and Lehmann 1963). */
import { binomialCdf, normalCdf, normalQuantile } from '../../numeric/distributions';
import { selectByCounting } from '../../numeric/search';
import { type Alternative, countWithin, sidesOf } from './discrete-test';
import { MOST_EXACT, type SignLaw, untiedLaw } from './signed-rank';

/** The values, and the law of how many of them lie below the true centre. */
export interface Ordered {
  count: number;
  /** From 1. */
  at(rank: number): number;
  cdf(t: number): number;
  sd: number;
  isExact: boolean;
}

export function orderedValues(ascending: Float64Array): Ordered {
  const n = ascending.length;
  return {
    count: n,
    at: (rank) => ascending[rank - 1],
    cdf: (t) => binomialCdf(t, n, 0.5),
    sd: Math.sqrt(n) / 2,
    isExact: true,
  };
}

/** The n(n + 1)/2 averages of pairs are never listed: each one asked for is found by counting. */
export function walshAverages(z: Float64Array, known?: SignLaw): Ordered {
  const n = z.length;
  const [count, sd] = [(n * (n + 1)) / 2, Math.sqrt((n * (n + 1) * (2 * n + 1)) / 24)];
  const law = known ?? (n <= MOST_EXACT ? untiedLaw(n) : undefined);
  const found = new Map<number, number>();
  const select = (rank: number) =>
    selectByCounting(2 * z[0], 2 * z[n - 1], rank, (cut) => {
      let [atMost, below, above] = [0, -Infinity, Infinity];
      for (let i = 0, j = n - 1; i < n; i++) {
        while (j >= i && z[i] + z[j] > cut) j--;
        if (j < n - 1) above = Math.min(above, z[i] + z[Math.max(i, j + 1)]);
        if (j < i) break;
        atMost += j - i + 1;
        below = Math.max(below, z[i] + z[j]);
      }
      return { atMost, below, above };
    }) / 2;
  const at = (rank: number) => found.get(rank) ?? found.set(rank, select(rank)).get(rank)!;
  return { count, at, sd, isExact: !!law, cdf: law?.cdf ?? ((t) => normalCdf((t + 0.5 - count / 2) / sd)) };
}

export const middleOf = ({ count, at }: Ordered) =>
  (at(Math.ceil(count / 2)) + at(Math.floor(count / 2) + 1)) / 2;

export interface OrderInterval {
  /** C: the limits are the C-th values from each end. */
  depth: number;
  lower: number;
  upper: number;
  attained: number;
}

export function intervalAt(
  { count, at, cdf }: Ordered,
  depth: number,
  alternative: Alternative,
): OrderInterval {
  return {
    depth,
    lower: alternative === 'less' ? -Infinity : at(depth),
    upper: alternative === 'greater' ? Infinity : at(count + 1 - depth),
    attained: 1 - sidesOf(alternative) * cdf(depth - 1),
  };
}

/** The greatest depth that keeps the level; 0 where even the whole range falls short of it. */
export function depthFor({ count, cdf }: Ordered, level: number, alternative: Alternative): number {
  return countWithin(cdf, count, (1 - level) / sidesOf(alternative));
}

export function largeSampleDepth({ count, sd }: Ordered, level: number, alternative: Alternative): number {
  return Math.floor(count / 2 + normalQuantile((1 - level) / sidesOf(alternative)) * sd);
}

/** Linear in the level between an interval and the next narrower one. It is not distribution-free. */
export function interpolated(wide: OrderInterval, narrow: OrderInterval, level: number): OrderInterval {
  const share = (wide.attained - level) / (wide.attained - narrow.attained);
  const between = (a: number, b: number) => (a === b ? a : a + share * (b - a));
  return {
    depth: NaN,
    lower: between(wide.lower, narrow.lower),
    upper: between(wide.upper, narrow.upper),
    attained: level,
  };
}

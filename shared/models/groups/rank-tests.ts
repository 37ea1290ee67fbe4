/** Rank tests for independent groups, and the Hodges-Lehmann shift. */
import { chiSquaredUpper, criticalValue, twoSidedP } from '../../numeric/distributions';
import { selectByCounting } from '../../numeric/search';
import { subsetSumDistribution } from '../../numeric/subset-sums';
import { ranks, sorted, sum } from '../../numeric/summaries';

/** As in R, the distribution of the rank sum is enumerated while both groups are smaller than this. */
const EXACT_BELOW = 50;

/** Σ(t³ − t) over runs of equal values. */
function tieTerm(ascending: Float64Array): number {
  let total = 0;
  for (let from = 0, to = 1; from < ascending.length; from = to++) {
    while (to < ascending.length && ascending[to] === ascending[from]) to++;
    total += (to - from) ** 3 - (to - from);
  }
  return total;
}

function pooled(groups: ArrayLike<number>[]): { rankSums: number[]; ranks: Float64Array; ties: number } {
  const all = new Float64Array(sum(groups.map(({ length }) => length)));
  let next = 0;
  const starts = groups.map((group) => {
    all.set(group, next);
    return (next += group.length) - group.length;
  });
  const ranked = ranks(all);
  return {
    ranks: ranked,
    rankSums: groups.map(({ length }, j) => sum(ranked.subarray(starts[j], starts[j] + length))),
    ties: tieTerm(all.sort()),
  };
}

/** The k-th smallest (from 1) of all a_i − b_j. */
export function orderedDifference(a: Float64Array, b: Float64Array, k: number): number {
  return selectByCounting(a[0] - b[b.length - 1], a[a.length - 1] - b[0], k, (cut) => {
    let [atMost, below, above] = [0, -Infinity, Infinity];
    for (let i = 0, j = 0; i < a.length; i++) {
      while (j < b.length && a[i] - b[j] > cut) j++;
      atMost += b.length - j;
      if (j < b.length) below = Math.max(below, a[i] - b[j]);
      if (j > 0) above = Math.min(above, a[i] - b[j - 1]);
    }
    return { atMost, below, above };
  });
}

export interface MannWhitney {
  /** The pairs in which `a` is the larger, ties counting half. */
  u: number;
  /** The Hodges-Lehmann shift: the median of all a − b. Its limits are infinite where the groups are too small for the level. */
  estimate: number;
  lower: number;
  upper: number;
  /** Exact for small groups without ties; otherwise normal, with the corrections for ties and continuity. */
  p: number;
  isExact: boolean;
  /** Given the ties; NaN for large groups. */
  exactP: number;
  normalP: number;
}

/** Mann and Whitney (1947); Hodges and Lehmann (1963); the interval of Bauer (1972). */
export function mannWhitney(first: ArrayLike<number>, second: ArrayLike<number>, level: number): MannWhitney {
  const [a, b] = [sorted(first), sorted(second)];
  const [pairs, n] = [a.length * b.length, a.length + b.length];
  const { ranks: ranked, rankSums, ties } = pooled([a, b]);
  const least = (a.length * (a.length + 1)) / 2;
  const u = rankSums[0] - least;
  const spread = (tied: number) => Math.sqrt((pairs / 12) * (n + 1 - tied / (n * (n - 1))));
  const normalP = twoSidedP(Math.max(0, Math.abs(u - pairs / 2) - 0.5) / spread(ties));

  const chances =
    Math.max(a.length, b.length) < EXACT_BELOW
      ? subsetSumDistribution(
          ranked.map((rank) => 2 * rank),
          a.length,
        )
      : undefined;
  const isAsExtreme = (doubled: number) =>
    Math.abs(doubled / 2 - least - pairs / 2) >= Math.abs(u - pairs / 2);
  const exactP = chances ? Math.min(1, sum(chances.filter((_, doubled) => isAsExtreme(doubled)))) : NaN;
  const isExact = chances !== undefined && ties === 0;

  // Shifting one group breaks the ties between the groups, so only those within them narrow the interval.
  let k = Math.ceil(pairs / 2 - 0.5 - criticalValue(level) * spread(tieTerm(a) + tieTerm(b)));
  if (isExact) {
    k = 0;
    for (let tail = chances[2 * least]; tail < (1 - level) / 2 - 1e-12; tail += chances[2 * (least + k)]) k++;
  }
  const at = (rank: number) => orderedDifference(a, b, rank);
  return {
    u,
    estimate: (at(Math.ceil(pairs / 2)) + at(Math.floor(pairs / 2) + 1)) / 2,
    lower: k < 1 ? -Infinity : at(k),
    upper: k < 1 ? Infinity : at(pairs + 1 - k),
    p: isExact ? exactP : normalP,
    isExact,
    exactP,
    normalP,
  };
}

export interface KruskalWallis {
  h: number;
  df: number;
  p: number;
  /** Dunn's (1964) P value for two of the groups, from the ranks of all. */
  dunn(i: number, j: number): number;
}

/** Kruskal and Wallis (1952), corrected for ties. */
export function kruskalWallis(groups: ArrayLike<number>[]): KruskalWallis {
  const { ranks: ranked, rankSums, ties } = pooled(groups);
  const n = ranked.length;
  const rankVariance = (n * (n + 1) - ties / (n - 1)) / 12;
  const meanRanks = rankSums.map((total, j) => total / groups[j].length);
  const h = sum(meanRanks.map((rank, j) => groups[j].length * (rank - (n + 1) / 2) ** 2)) / rankVariance;
  const dunn = (i: number, j: number) =>
    twoSidedP(
      (meanRanks[i] - meanRanks[j]) / Math.sqrt(rankVariance * (1 / groups[i].length + 1 / groups[j].length)),
    );
  return { h, df: groups.length - 1, p: chiSquaredUpper(h, groups.length - 1), dunn };
}

/** The sequential search for gaps that a tail does not explain (Bhattacharya and Beirlant 2024, Algorithm 1). */
import type { Tail, Trimming } from './tail-index';

export interface SearchSettings {
  /** k, k* and k0*. */
  size: number;
  indexSize: number;
  most: number;
  /** The level q for all gaps together, and the factor a by which each gap's share falls. */
  alpha: number;
  decay: number;
  trimming: Trimming;
  fixedIndex?: number;
  wideOnly: boolean;
}

/** The gap below the value of that rank. */
export interface Gap {
  rank: number;
  /** Standard exponential in a clean tail; infinite where the gap passes a bounded tail's fitted end. */
  statistic: number;
  ratio: number;
  p: number;
  level: number;
  isWide: boolean;
  isSignificant: boolean;
}

export interface Search {
  startingIndex: number;
  firstCount: number;
  index: number;
  count: number;
  gaps: Gap[];
}

function testGaps(
  tail: Tail,
  index: number,
  { size: k, most, alpha, decay, wideOnly }: SearchSettings,
): Gap[] {
  return Array.from({ length: most }, (_, at) => {
    const rank = at + 1;
    const share = tail.gapShare(rank, k);
    const z = ((k / rank) ** (1 - index) * share * index) / (1 - index);
    const statistic = index >= 0 ? k * share : z <= -1 ? Infinity : (rank / index) * Math.log1p(z);
    const p = 2 * Math.min(Math.exp(-statistic), -Math.expm1(-statistic));
    const weight = ((decay - 1) * decay ** -rank) / (1 - decay ** (1 - k));
    const [level, isWide] = [-Math.expm1(weight * Math.log1p(-alpha)), statistic > Math.LN2];
    return {
      rank,
      statistic,
      ratio: 1 - share,
      p,
      level,
      isWide,
      isSignificant: p < level && (isWide || !wideOnly),
    };
  });
}

export function searchTail(tail: Tail, settings: SearchSettings): Search {
  const indexWithout = (trimmed: number) =>
    settings.fixedIndex ?? tail.generalizedHill(trimmed, settings.indexSize, settings.trimming);
  const countOf = (gaps: Gap[]) => gaps.findLast(({ isSignificant }) => isSignificant)?.rank ?? 0;
  const startingIndex = indexWithout(settings.most);
  const firstCount = countOf(testGaps(tail, startingIndex, settings));
  const index = indexWithout(firstCount);
  const gaps = testGaps(tail, index, settings);
  return { startingIndex, firstCount, index, gaps, count: countOf(gaps) };
}

export const usualMost = (k: number) => Math.min(Math.floor(7 * Math.cbrt(k)), Math.floor(k / 2));

/** The commonest distance between neighbouring distinct values, and of several the least. */
export function recordingStep(ascending: Float64Array): number {
  const tally = new Map<number, number>();
  for (let i = 1; i < ascending.length; i++) {
    const step = Number((ascending[i] - ascending[i - 1]).toPrecision(6));
    if (step > 0) tally.set(step, (tally.get(step) ?? 0) + 1);
  }
  return [...tally].sort(([a, timesA], [b, timesB]) => timesB - timesA || a - b)[0]?.[0] ?? 0;
}

/** Undoes rounding: the copies of a value are spread evenly over one recording step. */
export function spreadTies(ascending: Float64Array, step: number): Float64Array {
  const spread = ascending.slice();
  for (let from = 0, to = 1; from < spread.length; from = to++) {
    while (to < spread.length && ascending[to] === ascending[from]) to++;
    for (let i = from; i < to; i++) spread[i] += step * ((i - from + 0.5) / (to - from) - 0.5);
  }
  return spread.sort();
}

/** The `length` most extreme values as a positive upper tail, by 1/x or −x where needed. Null where they reach or cross zero. */
export function asUpperTail(ascending: Float64Array, side: number, length: number): Float64Array | null {
  const outward =
    side > 0 ? ascending.slice(-length).reverse() : ascending.slice(0, length).map((value) => -value);
  return outward[length - 1] > 0 ? outward : outward[0] < 0 ? outward.map((value) => -1 / value) : null;
}

/** Tukey's (1977) hinges, and how many values lie past 1.5 box lengths. */
export function classicalBox(ascending: Float64Array) {
  const n = ascending.length;
  const at = (depth: number) => (ascending[Math.floor(depth) - 1] + ascending[Math.ceil(depth) - 1]) / 2;
  const depth = Math.floor((n + 3) / 2) / 2;
  const [q1, median, q3] = [depth, (n + 1) / 2, n + 1 - depth].map(at);
  const reach = 1.5 * (q3 - q1);
  return {
    q1,
    median,
    q3,
    lower: ascending.filter((value) => value < q1 - reach).length,
    upper: ascending.filter((value) => value > q3 + reach).length,
  };
}

/**
 * The permutation distribution of |log ratio of mean deviations| for one pair of groups. The ratio rises with the
 * sum dealt to the first group, so only the distribution of that sum is needed.
 */
import { defineTask } from '../../job';
import { logChoose, normalCdf, normalDensity } from '../../numeric/distributions';
import { Random } from '../../numeric/random';
import { subsetSumDistribution } from '../../numeric/subset-sums';
import { mean, order, pick, sum } from '../../numeric/summaries';

/** Counting subsets of whole numbers is used while it takes fewer steps than this. */
const MAX_COUNTING_STEPS = 6e7;
const MAX_DECIMALS = 4;

/** Past this many values the saddlepoint is closer than random splits, and far quicker. */
const MAX_SHUFFLED = 1000;

/** The deviations of both groups, the first `size` being the first group's. */
export interface PooledPair {
  deviations: Float64Array;
  size: number;
}

/** Values of |log ratio| in increasing order, each with the chance of it or more. */
export type SplitDistribution =
  | (PooledPair & { method: 'saddlepoint' })
  | { method: 'exact' | 'random'; values: Float64Array; tails: Float64Array };

/** The deviations as the smallest whole numbers in the same ratios, if they were recorded to a few decimals. */
function wholeNumbers(deviations: Float64Array): Float64Array | undefined {
  const divisor = (a: number, b: number): number => (b === 0 ? a : divisor(b, a % b));
  for (let decimals = 0; decimals <= MAX_DECIMALS; decimals++) {
    // The factor 2 is for medians that fall between two values.
    const scaled = deviations.map((value) => 2 * value * 10 ** decimals);
    if (!scaled.every((value) => Math.abs(value - Math.round(value)) <= 1e-9 * value)) continue;
    const common = scaled.map(Math.round).reduce(divisor);
    return scaled.map((value) => Math.round(value) / common);
  }
  return undefined;
}

/** The sums of all subsets of `size` values. */
function subsetSums(values: Float64Array, size: number): number[] {
  const sums: number[] = [];
  const extend = (from: number, left: number, total: number) => {
    if (left === 0) sums.push(total);
    else for (let i = from; i <= values.length - left; i++) extend(i + 1, left - 1, total + values[i]);
  };
  extend(0, size, 0);
  return sums;
}

/** The observed sum, then random ones. */
function randomSums(values: Float64Array, size: number, resamples: number, random: Random): Float64Array {
  const pool = values.slice();
  const sums = new Float64Array(resamples + 1).fill(sum(pool.subarray(0, size)), 0, 1);
  for (let draw = 1; draw <= resamples; draw++) {
    for (let i = 0; i < size; i++) {
      const j = i + random.integer(pool.length - i);
      const drawn = pool[j];
      pool[j] = pool[i];
      pool[i] = drawn;
      sums[draw] += drawn;
    }
  }
  return sums;
}

export function splitDistribution(pair: PooledPair, resamples: number, random: Random): SplitDistribution {
  const { deviations, size } = pair;
  const n = deviations.length;
  const sizeOfRatio = (part: number, total: number) =>
    Math.abs(Math.log((part * (n - size)) / (size * (total - part > 1e-12 * total ? total - part : 0))));
  const tabulate = (
    method: 'exact' | 'random',
    sums: ArrayLike<number>,
    total: number,
    chances?: Float64Array,
  ) => {
    const sizes = Float64Array.from(sums, (part) => sizeOfRatio(part, total));
    if (!chances) return { method, values: sizes.sort(), tails: sizes.map((_, i) => 1 - i / sizes.length) };
    const by = order(sizes.map((value) => Math.min(value, Number.MAX_VALUE)));
    const tails = pick(chances, by);
    for (let i = tails.length - 2; i >= 0; i--) tails[i] += tails[i + 1];
    return { method, values: pick(sizes, by), tails };
  };

  const whole = n <= MAX_SHUFFLED ? wholeNumbers(deviations) : undefined;
  if (whole && n * size * sum(whole) <= MAX_COUNTING_STEPS) {
    const chances = subsetSumDistribution(whole, size);
    return tabulate(
      'exact',
      chances.map((_, part) => part),
      sum(whole),
      chances,
    );
  }
  if (logChoose(n, size) <= Math.log(resamples))
    return tabulate('exact', subsetSums(deviations, size), sum(deviations));
  if (n > MAX_SHUFFLED) return { ...pair, method: 'saddlepoint' };
  return tabulate('random', randomSums(deviations, size, resamples, random), sum(deviations));
}

export const pairDistributions = defineTask(
  'pair-distributions',
  ({ pairs, resamples, seed }: { pairs: PooledPair[]; resamples: number; seed: number }) =>
    (index) =>
      splitDistribution(pairs[index], resamples, new Random(seed, index)),
);

/** P(the sum of `size` of the values is at least `bound`), by the double saddlepoint of Skovgaard (1987). */
function saddlepointTail(deviations: Float64Array, size: number, bound: number): number {
  const [n, centre] = [deviations.length, mean(deviations)];
  const share = size / n;
  const spread = Math.sqrt(share * (1 - share) * sum(deviations.map((value) => (value - centre) ** 2)));
  const target = (bound - size * centre) / spread;
  if (!(Math.abs(target) > 0.01)) return normalCdf(-target);
  let [offset, tilt] = [0, 0];
  for (let step = 0; step < 50; step++) {
    let [cumulant, count, total, w0, w1, w2] = [0, 0, 0, 0, 0, 0];
    for (let i = 0; i < n; i++) {
      const x = (deviations[i] - centre) / spread;
      const odds = share * Math.exp(offset + tilt * x);
      const p = odds / (1 - share + odds);
      cumulant += Math.log(1 - share + odds);
      count += p;
      total += p * x;
      w0 += p * (1 - p);
      w1 += p * (1 - p) * x;
      w2 += p * (1 - p) * x * x;
    }
    const determinant = w0 * w2 - w1 * w1;
    const move = (w0 * (target - total) - w1 * (size - count)) / determinant;
    if (Math.abs(move) < 1e-9 && Math.abs(size - count) < 1e-7) {
      const w = Math.sign(tilt) * Math.sqrt(2 * (offset * size + tilt * target - cumulant));
      const u = tilt * Math.sqrt(determinant / (n * share * (1 - share)));
      return Math.min(1, Math.max(0, normalCdf(-w) + normalDensity(w) * (1 / u - 1 / w)));
    }
    offset += (size - count - w1 * move) / w0;
    tilt += move;
    if (!Number.isFinite(tilt)) break;
  }
  // No saddlepoint: the bound is beyond what any split reaches.
  return Number(target < 0);
}

/** P(|log ratio| ≥ c). */
export function chanceAtLeast(distribution: SplitDistribution, c: number): number {
  if (distribution.method === 'saddlepoint') {
    const { deviations, size } = distribution;
    const other = deviations.length - size;
    const tail = (own: number, rest: number) =>
      saddlepointTail(deviations, own, (sum(deviations) * own) / (own + rest * Math.exp(-c)));
    return Math.min(1, tail(size, other) + tail(other, size));
  }
  const { values, tails } = distribution;
  let [low, high] = [0, values.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (values[middle] < c) low = middle + 1;
    else high = middle;
  }
  return Math.min(1, tails[low] ?? 0);
}

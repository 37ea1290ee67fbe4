/** Hollander's (1971) test that the two members of a pair could be swapped. n²A = Σ_j (Σ_i s_i d_ij)², a whole number. */
import { type Job, defineTask } from '../../job';
import { Random } from '../../numeric/random';

/** Up to this many unequal pairs, every way of swapping them is counted. */
export const MOST_ENUMERATED = 24;
const BLOCK = 8192;

/** Row j of d, and the signs, as sets of bits. */
interface Masks {
  size: number;
  words: number;
  d: Int32Array;
}

function bitCount(bits: number): number {
  bits -= (bits >>> 1) & 0x55555555;
  bits = (bits & 0x33333333) + ((bits >>> 2) & 0x33333333);
  return Math.imul((bits + (bits >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

function statisticOf({ size, words, d }: Masks): (signs: Int32Array) => number {
  const members = Int32Array.from({ length: size }, (_, j) =>
    d.subarray(j * words, (j + 1) * words).reduce((total, bits) => total + bitCount(bits), 0),
  );
  return (signs) => {
    let total = 0;
    for (let j = 0, at = 0; j < size; j++) {
      let balance = -members[j];
      for (let word = 0; word < words; word++) balance += 2 * bitCount(d[at++] & signs[word]);
      total += balance * balance;
    }
    return total;
  };
}

/** With no seed the swaps are enumerated. */
const swapsTask = defineTask(
  'exchangeability-swaps',
  ({ masks, count, seed }: { masks: Masks; count: number; seed?: number }) => {
    const [statistic, signs] = [statisticOf(masks), new Int32Array(masks.words)];
    return (block) => {
      const [random, tally] = [new Random(seed ?? 0, block), new Map<number, number>()];
      for (let swap = block * BLOCK; swap < Math.min(count, (block + 1) * BLOCK); swap++) {
        for (let word = 0; word < signs.length; word++)
          signs[word] = seed === undefined ? swap : random.bits();
        const value = statistic(signs);
        tally.set(value, (tally.get(value) ?? 0) + 1);
      }
      return [...tally];
    };
  },
);

export interface Exchangeability {
  /** n²A. */
  statistic: number;
  unequal: number;
  p: number;
  /** Zero where p is exact. */
  simulationError: number;
  /** In increasing order of the statistic. */
  law: { value: number; count: number }[];
  swaps: number;
}

export async function exchangeabilityTest(
  x: Float64Array,
  y: Float64Array,
  draws: number,
  seed: number,
  job: Job,
): Promise<Exchangeability> {
  // In order of value, so that the seeded swaps do not depend on the order of the rows.
  const pairs = Array.from(x, (first, i) => ({
    low: Math.min(first, y[i]),
    high: Math.max(first, y[i]),
    rises: first < y[i],
  }))
    .filter(({ low, high }) => low < high)
    .sort((a, b) => a.low - b.low || a.high - b.high);
  const [size, words] = [pairs.length, Math.ceil(pairs.length / 32)];
  const [masks, signs] = [{ size, words, d: new Int32Array(size * words) }, new Int32Array(words)];
  pairs.forEach((own, i) => {
    if (own.rises) signs[i >> 5] |= 1 << i;
    pairs.forEach(({ low, high }, j) => {
      if (own.low <= low && low < own.high && own.high <= high) masks.d[j * words + (i >> 5)] |= 1 << i;
    });
  });
  const statistic = statisticOf(masks)(signs);
  const isExact = size <= MOST_ENUMERATED;
  // Reversing every sign changes nothing, so half the swaps stand for all.
  const [count, weight] = isExact ? [2 ** Math.max(0, size - 1), size > 0 ? 2 : 1] : [draws, 1];
  const blocks = await job.map(
    swapsTask,
    { masks, count, seed: isExact ? undefined : seed },
    Math.ceil(count / BLOCK),
    'Swapping pairs',
  );
  const tally = new Map<number, number>();
  for (const [value, times] of blocks.flat()) tally.set(value, (tally.get(value) ?? 0) + weight * times);
  const law = [...tally].map(([value, times]) => ({ value, count: times })).sort((a, b) => a.value - b.value);
  const [hits, swaps] = [
    law.reduce((total, entry) => total + (entry.value >= statistic ? entry.count : 0), 0),
    count * weight,
  ];
  const p = isExact ? hits / swaps : (hits + 1) / (swaps + 1);
  return {
    statistic,
    unequal: size,
    p,
    law,
    swaps,
    simulationError: isExact ? 0 : Math.sqrt((p * (1 - p)) / swaps),
  };
}

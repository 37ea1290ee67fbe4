import { sum } from './summaries';

/** The probability of each total when `size` of the whole-number scores are drawn without replacement. */
export function subsetSumDistribution(scores: Float64Array, size: number): Float64Array {
  const ways = Array.from({ length: size + 1 }, () => new Float64Array(sum(scores) + 1));
  ways[0][0] = 1;
  let reach = 0;
  scores.forEach((score, seen) => {
    for (
      let drawn = Math.min(size, seen + 1);
      drawn >= Math.max(1, size - (scores.length - 1 - seen));
      drawn--
    ) {
      const [from, to] = [ways[drawn - 1], ways[drawn]];
      for (let total = 0; total <= reach; total++) to[total + score] += from[total];
    }
    reach += score;
  });
  const all = sum(ways[size]);
  return ways[size].map((count) => count / all);
}

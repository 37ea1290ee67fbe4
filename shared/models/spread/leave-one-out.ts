/** Measures of spread without each value in turn, in O(n log n) for all. */
import { mean, order, pick, sorted, sum, variance } from '../../numeric/summaries';

/** The median of a sorted list without its entry at `rank`. */
function medianWithout(ascending: Float64Array, rank: number): number {
  const at = (position: number) => ascending[position < rank ? position : position + 1];
  return (at(Math.floor((ascending.length - 2) / 2)) + at(Math.ceil((ascending.length - 2) / 2))) / 2;
}

/** Dropping a value leaves the median at one of three places, so the deviations need sorting only that often. */
export function spreadsWithout(
  values: Float64Array,
): Record<'mad' | 'meanDeviation' | 'variance', Float64Array> {
  const n = values.length;
  const by = order(values);
  const ascending = pick(values, by);
  const [mad, meanDeviation] = [new Float64Array(n), new Float64Array(n)];
  const around = new Map<number, { deviations: Float64Array; total: number }>();
  by.forEach((i, rank) => {
    const centre = medianWithout(ascending, rank);
    if (!around.has(centre)) {
      const deviations = sorted(values.map((value) => Math.abs(value - centre)));
      around.set(centre, { deviations, total: sum(deviations) });
    }
    const { deviations, total } = around.get(centre)!;
    const own = Math.abs(values[i] - centre);
    // Only the side of the middle on which the dropped deviation lies matters.
    const [lowMiddle, highMiddle] = [Math.floor((n - 2) / 2), Math.ceil(n / 2)];
    mad[i] = medianWithout(
      deviations,
      own <= deviations[lowMiddle] ? 0 : own >= deviations[highMiddle] ? n - 1 : lowMiddle + 1,
    );
    meanDeviation[i] = (total - own) / (n - 1);
  });
  const [centre, squares] = [mean(values), (n - 1) * variance(values)];
  return {
    mad,
    meanDeviation,
    variance: values.map((value) => Math.max(0, squares - (n * (value - centre) ** 2) / (n - 1)) / (n - 2)),
  };
}

/** Descriptive statistics that allow for detection limits, and standardized differences. */
import { ABOVE, BELOW } from '../../data/table';
import { mean, quantileOfSorted, sum, variance } from '../../numeric/summaries';

/** What is known of a quantile: equal ends where the limits do not affect it. */
export type Range = [low: number, high: number];

export interface Description {
  size: number;
  below: number;
  above: number;
  /** NaN where any value is beyond a limit. */
  mean: number;
  sd: number;
  /** The least value, the three quartiles and the greatest. */
  quartiles: Range[];
}

/** Quantiles rise with every value, so putting the censored ones at their extremes brackets each. */
export function describeValues(values: Float64Array, censoring: ArrayLike<number>): Description {
  const lowest = values.map((value, i) => (censoring[i] === BELOW ? -Infinity : value)).sort();
  const highest = values.map((value, i) => (censoring[i] === ABOVE ? Infinity : value)).sort();
  const below = lowest.filter((value) => value === -Infinity).length;
  const above = highest.filter((value) => value === Infinity).length;
  const isExact = below + above === 0;
  const quantileOf = (ascending: Float64Array, p: number) =>
    ascending.length === 0
      ? NaN
      : ascending[Math.floor((ascending.length - 1) * p)] === -Infinity
        ? -Infinity
        : quantileOfSorted(ascending, p);
  return {
    size: values.length,
    below,
    above,
    mean: isExact ? mean(values) : NaN,
    sd: isExact && values.length > 1 ? Math.sqrt(variance(values)) : NaN,
    quartiles: [0, 0.25, 0.5, 0.75, 1].map((p) => [quantileOf(lowest, p), quantileOf(highest, p)]),
  };
}

/** Its size, in units of the root mean variance (Austin 2009). */
export function meanDistance(a: Description, b: Description): number {
  return a.mean === b.mean ? 0 : Math.abs(a.mean - b.mean) / Math.sqrt((a.sd ** 2 + b.sd ** 2) / 2);
}

/**
 * The Mahalanobis distance between two sets of counts (Yang and Dalton 2012), with the mean of their multinomial
 * covariances. With m the mean shares, that is diag(m) − mm' − dd'/4, which gives D² = q / (1 − q/4), q = Σd²/m.
 */
export function shareDistance(a: number[], b: number[]): number {
  const [first, second] = [a, b].map((counts) => counts.map((count) => count / sum(counts)));
  const q = sum(
    first.map((share, j) => (share === second[j] ? 0 : (2 * (share - second[j]) ** 2) / (share + second[j]))),
  );
  return q > 4 - 1e-12 ? Infinity : Math.sqrt(q / (1 - q / 4));
}

/** For more than two groups, the mean over all pairs. */
export function standardizedDifference<Group>(
  groups: Group[],
  distance: (a: Group, b: Group) => number,
): number {
  return mean(groups.flatMap((a, i) => groups.slice(i + 1).map((b) => distance(a, b))));
}

/** The third moment over the cubed standard deviation; 0 where nothing varies. */
export function skewness(values: Float64Array): number {
  const centre = mean(values);
  const moment = (power: number) => mean(values.map((value) => (value - centre) ** power));
  return moment(3) / moment(2) ** 1.5 || 0;
}

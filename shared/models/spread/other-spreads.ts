/** Intervals for other measures of spread: variances, mean deviations, and deviations from a fixed target. */
import {
  binomialCdf,
  criticalValue,
  fQuantile,
  normalQuantile,
  twoSidedP,
} from '../../numeric/distributions';
import { mean, median, quantileOfSorted, sorted, variance } from '../../numeric/summaries';

export interface Ratio {
  estimate: number;
  lower: number;
  upper: number;
  p?: number;
}

/** @param logSe The standard error of the estimate's logarithm. */
export function logNormalInterval(estimate: number, logSe: number, level: number): Ratio {
  const factor = Math.exp(criticalValue(level) * logSe);
  return {
    estimate,
    lower: estimate / factor,
    upper: estimate * factor,
    p: twoSidedP(Math.log(estimate) / logSe),
  };
}

export function raised({ estimate, lower, upper, p }: Ratio, power: number): Ratio {
  return { estimate: estimate ** power, lower: lower ** power, upper: upper ** power, p };
}

export function deviationsFromMedian(values: Float64Array): Float64Array {
  const centre = median(values);
  return values.map((value) => Math.abs(value - centre));
}

/** The F interval, which holds for normal data only. */
export function varianceRatio(a: Float64Array, b: Float64Array, level: number): Ratio {
  const estimate = variance(a) / variance(b);
  const limit = (p: number) => estimate / fQuantile(p, a.length - 1, b.length - 1);
  return { estimate, lower: limit((1 + level) / 2), upper: limit((1 - level) / 2) };
}

/** The ratio of mean absolute deviations from the median. Bonett and Seier (2003). */
export function meanDeviationRatio(a: Float64Array, b: Float64Array, level: number): Ratio {
  const [first, second] = [a, b].map((values) => {
    const [n, deviation] = [values.length, mean(deviationsFromMedian(values))];
    const logVariance = (((mean(values) - median(values)) ** 2 + variance(values)) / deviation ** 2 - 1) / n;
    return { deviation, corrected: (deviation * n) / (n - 1), logVariance };
  });
  const { lower, upper } = logNormalInterval(
    first.corrected / second.corrected,
    Math.sqrt(first.logVariance + second.logVariance),
    level,
  );
  return { estimate: first.deviation / second.deviation, lower, upper };
}

/**
 * The median distance from a target fixed beforehand: an interval between order statistics with its exact coverage
 * (the paper's A.1, with z√n/2 for its z√n), and the standard error of its logarithm (Price and Bonett 2002).
 */
export function targetDeviation(values: Float64Array, target: number, level: number) {
  const n = values.length;
  const distances = sorted(values.map((value) => Math.abs(value - target)));
  const rank = Math.max(1, Math.round((n + 1) / 2 - (criticalValue(level) * Math.sqrt(n)) / 2));
  const wide = Math.max(1, Math.round((n + 1) / 2 - Math.sqrt(n)));
  const logSe =
    Math.log(distances[n - wide] / distances[wide - 1]) /
    (-2 * normalQuantile(binomialCdf(wide - 1, n, 0.5)));
  return {
    estimate: quantileOfSorted(distances, 0.5),
    lower: distances[rank - 1],
    upper: distances[n - rank],
    coverage: 1 - 2 * binomialCdf(rank - 1, n, 0.5),
    logSe: logSe > 0 && logSe < Infinity ? logSe : NaN,
  };
}

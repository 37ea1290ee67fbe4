/** A cell's quantiles and their standard errors. Ditzhaus, Fried and Pauly (2021), section 3. */
import { binomialCdf, normalQuantile } from '../../numeric/distributions';
import { kernelDensity, silvermanBandwidth } from '../../numeric/kernel-density';

export type ErrorMethod = 'boot' | 'interval' | 'kernel';

/** Keeps n·p from being rounded past a whole number. */
const WHOLE = 1e-9;

/** Bootstrap weights further than this many standard deviations from the rank are zero in floating point. */
const WEIGHT_REACH = 12;

/** The index of order statistic ⌈np⌉. An even cell's median is thus the lower middle value. */
export function quantileIndex(n: number, p: number): number {
  return Math.max(1, Math.ceil(n * p - WHOLE)) - 1;
}

/** The ranks of the Price-Bonett interval, which need another between them. */
export function intervalRanks(n: number, p: number): [number, number] {
  const margin = normalQuantile(0.975) * Math.sqrt(n * p * (1 - p));
  return [Math.max(1, Math.floor(n * p - margin)), Math.min(n, Math.floor(n * p + margin))];
}

/** The standard error as a function of the sorted cell. All that depends on n and p alone is computed once. */
export function errorEstimator(
  method: ErrorMethod,
  n: number,
  p: number,
): (ascending: Float64Array) => number {
  const index = quantileIndex(n, p);
  if (method === 'kernel') {
    return (x) =>
      x[0] === x[n - 1]
        ? 0
        : Math.sqrt((p * (1 - p)) / n) / kernelDensity(x, silvermanBandwidth(x), x[index]);
  }
  if (method === 'interval') {
    const [low, high] = intervalRanks(n, p);
    // As printed. The interval's true miss rate starts the sum one lower; the permutation step absorbs the difference.
    const missRate = n > 100 ? 0.05 : 1 - binomialCdf(high - 1, n, p) + binomialCdf(low, n, p);
    const divisor = 2 * normalQuantile(1 - missRate / 2) + 2 / Math.sqrt(n);
    return (x) => (x[high - 1] - x[low - 1]) / divisor;
  }
  const reach = Math.ceil(WEIGHT_REACH * (Math.sqrt(n * p * (1 - p)) + 4));
  const from = Math.max(0, index - reach);
  const weights = Float64Array.from(
    { length: Math.min(n, index + reach) - from },
    (_, j) => binomialCdf(index, n, (from + j) / n) - binomialCdf(index, n, (from + j + 1) / n),
  );
  return (x) => {
    let squares = 0;
    for (let j = 0; j < weights.length; j++) squares += weights[j] * (x[from + j] - x[index]) ** 2;
    return Math.sqrt(squares);
  };
}

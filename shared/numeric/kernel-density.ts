/** The Gaussian kernel estimate of a distribution, summed directly. */
import { normalCdf, normalDensity } from './distributions';
import { quantileOfSorted, standardDeviation } from './summaries';

/** Silverman's (1986) rule, as R's bw.nrd0: the standard deviation alone where the quartiles are equal. */
export function silvermanBandwidth(ascending: Float64Array): number {
  const sd = standardDeviation(ascending);
  const range = (quantileOfSorted(ascending, 0.75) - quantileOfSorted(ascending, 0.25)) / 1.34;
  return 0.9 * Math.min(sd, range || sd) * ascending.length ** -0.2;
}

export function kernelDensity(values: Float64Array, bandwidth: number, at: number): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += normalDensity((at - values[i]) / bandwidth);
  return total / (values.length * bandwidth);
}

export function kernelCdf(values: Float64Array, bandwidth: number, at: number): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += normalCdf((at - values[i]) / bandwidth);
  return total / values.length;
}

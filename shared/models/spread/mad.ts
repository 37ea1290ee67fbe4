/** The median absolute deviation and its standard error. Arachchige and Prendergast (2024). */
import { kernelCdf, kernelDensity, silvermanBandwidth } from '../../numeric/kernel-density';
import { median, quantileOfSorted, sorted } from '../../numeric/summaries';
import { type Distribution, fitGeneralizedLambda } from './generalized-lambda';

export type DensityMethod = 'gld' | 'kernel';

export interface Mad {
  size: number;
  median: number;
  /** Unscaled. */
  mad: number;
  /** NaN where the MAD is zero. */
  se: number;
  /** The kernel's standard error, as a second opinion. */
  kernelSe: number;
  /** What was used: the kernel where the generalized lambda fit failed. */
  method: DensityMethod;
  distribution: Distribution;
  influence(x: number): number;
}

/** With A = f(M − D) + f(M + D) and r = [f(M − D) − f(M + D)]/f(M): their (3.1), and (2.5) with its sign function mended. */
export function madAsymptotics({ density, cdf }: Distribution, centre: number, mad: number) {
  const [below, above] = [density(centre - mad), density(centre + mad)];
  const [a, r] = [below + above, (below - above) / density(centre)];
  return {
    variance: (1 + r * r + 4 * r * (1 - cdf(centre + mad) - cdf(centre - mad))) / (4 * a * a),
    influence: (x: number) => (Math.sign(Math.abs(x - centre) - mad) + r * Math.sign(x - centre)) / (2 * a),
  };
}

export function estimateMad(values: Float64Array, wanted: DensityMethod): Mad {
  const ascending = sorted(values);
  const centre = quantileOfSorted(ascending, 0.5);
  const mad = median(ascending.map((value) => Math.abs(value - centre)));
  const using = (method: DensityMethod, distribution: Distribution) => {
    const { variance, influence } = madAsymptotics(distribution, centre, mad);
    return {
      method,
      distribution,
      influence,
      se: mad > 0 && variance > 0 && variance < Infinity ? Math.sqrt(variance / values.length) : NaN,
    };
  };
  const bandwidth = silvermanBandwidth(ascending);
  const kernel = using('kernel', {
    density: (x) => kernelDensity(ascending, bandwidth, x),
    cdf: (x) => kernelCdf(ascending, bandwidth, x),
  });
  const lambda = wanted === 'gld' && mad > 0 ? fitGeneralizedLambda(ascending) : undefined;
  const fitted = lambda && using('gld', lambda);
  return {
    size: values.length,
    median: centre,
    mad,
    kernelSe: kernel.se,
    ...(fitted && fitted.se > 0 ? fitted : kernel),
  };
}

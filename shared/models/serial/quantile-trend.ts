/** Kernel quantiles along a series (Ghosh, Beran and Innes 1997), with pointwise intervals that allow for long memory. */
import { criticalValue, normalCdf, normalQuantile } from '../../numeric/distributions';
import { gaussLegendre } from '../../numeric/quadrature';
import { dot } from '../../numeric/matrix';
import { order, sum } from '../../numeric/summaries';

/** The intervals' variance changes slowly along the series, so it is computed at this many places and interpolated. */
const KNOTS = 41;

export const usualBandwidth = (n: number, hurst: number) => n ** (-(2 - 2 * hurst) / (6 - 2 * hurst));

/** Epanechnikov weights about reading `at`, adding up to 1. */
function weightsAt(n: number, at: number, bandwidth: number): Float64Array {
  const weights = new Float64Array(n);
  for (let i = 0; i < n; i++) weights[i] = Math.max(0, 1 - ((i - at) / (n * bandwidth)) ** 2);
  const total = sum(weights);
  return weights.map((weight) => weight / total);
}

/** At each lag, the covariance of being below the τ quantile, for Gaussian fractional noise. */
function indicatorCovariances(n: number, hurst: number, tau: number): Float64Array {
  const [{ nodes, weights }, z, d] = [gaussLegendre(12), normalQuantile(tau), hurst - 0.5];
  let rho = 1;
  return Float64Array.from({ length: n }, (_, lag) => {
    if (lag === 0) return tau * (1 - tau);
    const half = Math.asin((rho *= (lag - 1 + d) / (lag - d))) / 2;
    return (
      (half *
        dot(
          weights,
          nodes.map((node) => Math.exp((-z * z) / (1 + Math.sin(half * (1 + node))))),
        )) /
      (2 * Math.PI)
    );
  });
}

export interface Trend {
  tau: number;
  estimate: Float64Array;
  /** NaN where the limit lies beyond the readings in the window. */
  lower: Float64Array;
  upper: Float64Array;
}

export function quantileTrends(
  y: Float64Array,
  taus: readonly number[],
  bandwidth: number,
  hurst: number,
  level: number,
): Trend[] {
  const [n, by, z] = [y.length, order(y), criticalValue(level)];
  const overlaps = Array.from({ length: KNOTS }, (_, knot) => {
    const window = weightsAt(n, (knot * (n - 1)) / (KNOTS - 1), bandwidth).filter(Boolean);
    return window.map((__, lag) => (lag > 0 ? 2 : 1) * dot(window.subarray(lag), window));
  });
  const variances = taus.map((tau) => {
    const covariances = indicatorCovariances(n, hurst, tau);
    return overlaps.map((overlap) => dot(overlap, covariances));
  });
  const trends = taus.map((tau) => ({ tau, estimate: y.slice(), lower: y.slice(), upper: y.slice() }));
  for (let at = 0; at < n; at++) {
    const weights = weightsAt(n, at, bandwidth);
    /** The smallest value whose cumulative weight reaches p. */
    const quantileAt = (p: number) => {
      for (let rank = 0, total = 0; p > 0 && rank < n; rank++)
        if ((total += weights[by[rank]]) >= p * (1 - 1e-12)) return y[by[rank]];
      return NaN;
    };
    const place = (at * (KNOTS - 1)) / (n - 1);
    const knot = Math.min(KNOTS - 2, Math.floor(place));
    trends.forEach(({ tau, estimate, lower, upper }, k) => {
      const sd = Math.sqrt(
        variances[k][knot] + (place - knot) * (variances[k][knot + 1] - variances[k][knot]),
      );
      const limit = (side: number) =>
        quantileAt(tau === 0.5 ? normalCdf(side * z * sd * Math.sqrt(2 * Math.PI)) : tau + side * z * sd);
      [estimate[at], lower[at], upper[at]] = [quantileAt(tau), limit(-1), limit(1)];
    });
  }
  return trends;
}

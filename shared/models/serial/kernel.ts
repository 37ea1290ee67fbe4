/** Long-run covariances by Bartlett's kernel, after VAR(1) prewhitening and with the lag of Newey and West (1994). */
import { invert } from '../../numeric/decompositions';
import {
  type Matrix,
  add,
  columnAt,
  dot,
  entry,
  fromColumns,
  fromRows,
  identity,
  rowOf,
  sandwich,
  scaled,
  zeros,
} from '../../numeric/matrix';
import { leastSquares } from '../../numeric/qr';
import { indices, mean, sum } from '../../numeric/summaries';
import { centred } from './running';
import { autocovariances, lagProducts, normalizedDistance } from './self-normalized';

/** Null where the prewhitening is singular. */
function longRunCovariance(w: Matrix): { covariance: Matrix; lag: number } | null {
  const { rows: m, cols: q } = w;
  const before = { rows: m - 1, cols: q, data: w.data.subarray(0, (m - 1) * q) };
  const fits = Array.from(indices(q), (j) => leastSquares(before, columnAt(w, j).subarray(1))).filter(
    (fit) => fit !== null,
  );
  const recolour =
    fits.length === q && invert(add(identity(q), fromRows(fits.map(({ coefficients }) => coefficients)), -1));
  if (!recolour) return null;
  const residuals = fits.map((fit) => fit.residuals);
  const lagged = (a: Float64Array, b: Float64Array, lag: number) =>
    dot(a.subarray(lag), b.subarray(0, b.length - lag));
  const byRow = fromColumns(residuals);
  const totals = residuals[0].map((_, t) => sum(rowOf(byRow, t)));
  const s = Array.from(indices(1 + Math.floor(2 * (m / 100) ** (2 / 9))), (lag) =>
    lagged(totals, totals, lag),
  );
  const ratio = (2 * sum(s.map((value, lag) => lag * value))) / (2 * sum(s) - s[0]);
  const lag = Math.min(m - 3, Math.floor(1.1447 * Math.cbrt(m * ratio * ratio)));
  const inner = zeros(q, q);
  for (let j = 0; j <= lag; j++) {
    for (let at = 0; at < q * q; at++) {
      const [a, b] = [Math.floor(at / q), at % q];
      const part = (1 - j / (lag + 1)) * lagged(residuals[a], residuals[b], j);
      inner.data[a * q + b] += part;
      if (j > 0) inner.data[b * q + a] += part;
    }
  }
  return { lag, covariance: sandwich(recolour, scaled(inner, 1 / m)) };
}

/** Standard errors of the lag-1 autocovariance and autocorrelation; NaN where they cannot be found. */
export function kernelErrors(series: Float64Array): {
  autocovariance: number;
  autocorrelation: number;
  lag: number;
} {
  const [x, n] = [centred(series), series.length];
  const later = x.subarray(1);
  const found = longRunCovariance(
    fromColumns([later.map((value) => value * value), later.map((value, t) => value * x[t])].map(centred)),
  );
  const v = (a: number, b: number) => (found ? entry(found.covariance, a, b) : NaN);
  const variance = mean(x.map((value) => value * value));
  const rho = autocovariances(x, 1)[0] / variance;
  return {
    autocovariance: Math.sqrt(v(1, 1) / n),
    autocorrelation: Math.sqrt((v(1, 1) - 2 * rho * v(0, 1) + rho * rho * v(0, 0)) / n) / variance,
    lag: found?.lag ?? NaN,
  };
}

/** Q, which is χ² with `lags` degrees of freedom. The products are not centred, since centring them inflates its size fourfold. */
export function kernelStatistic(x: Float64Array, lags: number): number {
  const found = longRunCovariance(lagProducts(x, lags));
  return found
    ? normalizedDistance({
        estimate: autocovariances(x, lags),
        normalizer: found.covariance,
        steps: x.length,
      })
    : NaN;
}

/** Estimates from every beginning of a series (Shao 2010). Entry t − 1 is that of step t, and NaN where it is not defined. */
import { type Matrix, matrixOf, rowOf } from '../../numeric/matrix';
import { mean, order } from '../../numeric/summaries';
import { type QuantileFit, fitQuantile } from '../quantile/fit';

export function centred(x: Float64Array): Float64Array {
  const centre = mean(x);
  return x.map((value) => value - centre);
}

export function runningMean(x: Float64Array): Float64Array {
  let total = 0;
  return x.map((value, i) => x[0] + (total += value - x[0]) / (i + 1));
}

/** R's default quantile. Values are struck from a sorted, linked list, the last first, and a pointer follows the rank wanted. */
export function runningQuantile(x: Float64Array, tau: number): Float64Array {
  const [n, by] = [x.length, order(x)];
  const places = new Int32Array(n);
  by.forEach((i, place) => (places[i] = place));
  const [next, previous] = [by.map((_, place) => place + 1), by.map((_, place) => place - 1)];
  const estimates = new Float64Array(n);
  for (let t = n - 1, at = 0, rank = 0; t >= 0; t--) {
    const [wanted, share] = [Math.floor(t * tau), (t * tau) % 1];
    for (; rank < wanted; rank++) at = next[at];
    for (; rank > wanted; rank--) at = previous[at];
    estimates[t] = x[by[at]] + (share > 0 ? share * (x[by[next[at]]] - x[by[at]]) : 0);
    const gone = places[t];
    if (gone < at || (gone === at && next[at] === n)) rank--;
    if (gone === at) at = next[at] < n ? next[at] : previous[at];
    if (previous[gone] >= 0) next[previous[gone]] = next[gone];
    if (next[gone] < n) previous[next[gone]] = previous[gone];
  }
  return estimates;
}

/** How many values at the start equal the first. */
const constantStart = (x: Float64Array) =>
  (x.findIndex((value) => value !== x[0]) + x.length + 1) % (x.length + 1);

/** Of each prefix about its own mean, divided by its length. Entry t − 1 uses t values, and is exactly 0 while they are constant. */
export function prefixAutocovariances(series: Float64Array, lag: number): Float64Array {
  const [x, flat] = [centred(series), constantStart(series)];
  let [total, products, early, late] = [0, 0, 0, 0];
  return x.map((value, i) => {
    total += value;
    if (i < lag) return NaN;
    products += value * x[i - lag];
    early += x[i - lag];
    late += value;
    const centre = total / (i + 1);
    return i < flat ? 0 : (products - centre * (early + late) + (i + 1 - lag) * centre * centre) / (i + 1);
  });
}

export const runningAutocovariance = (x: Float64Array, lag: number) =>
  prefixAutocovariances(x, lag).subarray(lag);

export function runningAutocorrelation(x: Float64Array, lag: number): Float64Array {
  const variances = prefixAutocovariances(x, 0);
  return runningAutocovariance(x, lag).map((value, t) => value / variances[t + lag]);
}

/** F(ω) = γ(0)ω/(2π) + Σ γ(k) sin(kω)/(πk), the exact integral of the periodogram; or its share of F(π) = γ(0)/2. */
export function runningSpectrum(series: Float64Array, frequency: number, asShare: boolean): Float64Array {
  const [x, variances] = [centred(series), prefixAutocovariances(series, 0)];
  const weights = x.map((_, k) => (k === 0 ? frequency : Math.sin(k * frequency) / k) / (2 * Math.PI));
  // Σ w(i − j) over all pairs so far, times x_i x_j, x_i and 1.
  let [total, squares, mixed, ones] = [0, 0, 0, 0];
  return x.map((value, i) => {
    let [withValues, withOnes] = [0, 0];
    for (let j = 0; j < i; j++) {
      withValues += weights[i - j] * x[j];
      withOnes += weights[i - j];
    }
    total += value;
    squares += value * (2 * withValues + weights[0] * value);
    mixed += withValues + value * (withOnes + weights[0]);
    ones += 2 * withOnes + weights[0];
    const centre = total / (i + 1);
    const spectrum =
      variances[i] === 0 ? 0 : (squares - 2 * centre * mixed + centre * centre * ones) / (i + 1);
    return asShare ? (2 * spectrum) / variances[i] : spectrum;
  });
}

/** Median autoregression, a row a step. Each fit starts from the last, and stays there while that is still a best fit. */
export function runningAutoregression(series: Float64Array, lags: number, intercept: boolean): Matrix {
  const width = lags + Number(intercept);
  const x = matrixOf(series.length - lags, width, (t, j) => (j < lags ? series[t + lags - 1 - j] : 1));
  const path = matrixOf(x.rows, width, () => NaN);
  let start: QuantileFit | undefined;
  for (let rows = width; rows <= x.rows; rows++) {
    const fit = fitQuantile(
      { rows, cols: width, data: x.data.subarray(0, rows * width) },
      series.subarray(lags, lags + rows),
      0.5,
      { start, algorithm: 'simplex' },
    );
    if (fit.converged) rowOf(path, rows - 1).set((start = fit).coefficients);
  }
  return path;
}

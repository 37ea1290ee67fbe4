/** Covariances of the coefficients that do not assume equal scatter. */
import {
  type Matrix,
  crossProduct,
  sandwich,
  rowOf,
  scaled,
  times,
  transposeTimes,
} from '../../numeric/matrix';
import { FULL_LEVERAGE } from './deletion';
import { type LinearFit, orthonormalBasis } from './fit';

export type CovarianceKind = 'classical' | 'hc0' | 'hc1' | 'hc3' | 'jackknife';

export interface Covariances extends Record<CovarianceKind, Matrix> {
  /** The mean of the pseudo-values nβ − (n − 1)β₍ᵢ₎. */
  jackknifeEstimate: Float64Array;
  /** The first row that has a coefficient to itself, or −1. With one, no robust form can be trusted. */
  aloneRow: number;
}

export function classicalCovariance(fit: LinearFit): Matrix {
  return scaled(fit.unscaledCovariance, fit.variance);
}

/**
 * HC0 (White 1980); HC1, which is the weighted jackknife of Hinkley (1977); HC3 (MacKinnon and White 1985); and the
 * ordinary jackknife. In the coordinates Rβ, deleting row i moves the estimate by q_i e_i/(1 − h_i).
 */
export function allCovariances(fit: LinearFit): Covariances {
  const q = orthonormalBasis(fit);
  const n = q.rows;
  const { residuals } = fit.white;
  const predicted = residuals.map((e, i) => {
    const leverage = rowOf(q, i).reduce((total, value) => total + value * value, 0);
    return leverage > FULL_LEVERAGE ? NaN : e / (1 - leverage);
  });
  const spreadOf = (values: Float64Array) =>
    sandwich(
      fit.rootInverse,
      crossProduct(
        q,
        values.map((value) => (fit.isPerfect ? NaN : value * value)),
      ),
    );
  const [hc0, hc3] = [spreadOf(residuals), spreadOf(predicted)];
  const meanChange = times(fit.rootInverse, transposeTimes(q, predicted)).map((total) => total / n);
  const centred = hc3.data.map(
    (value, at) => value - n * meanChange[Math.floor(at / q.cols)] * meanChange[at % q.cols],
  );
  return {
    classical: classicalCovariance(fit),
    hc0,
    hc1: scaled(hc0, n / fit.df),
    hc3,
    jackknife: scaled({ ...hc3, data: centred }, (n - 1) / n),
    jackknifeEstimate: fit.coefficients.map((value, j) => value + (n - 1) * meanChange[j]),
    aloneRow: predicted.findIndex(Number.isNaN),
  };
}

/** What a fit says of each reading and subject, and forecasts. Matos, Castro and Lachos (2016), equations 12, 14 and 23. */
import { defineTask } from '../../job';
import {
  type Matrix,
  add,
  dot,
  entry,
  matrixOf,
  multiply,
  quadraticForm,
  rowOf,
  sandwich,
  submatrix,
  times,
  transpose,
  zeros,
} from '../../numeric/matrix';
import { findAliased } from '../../numeric/qr';
import { indices, pick } from '../../numeric/summaries';
import { type MixedData, linearizeMean, regroup, rowsOfSubject, subjectCount } from './data';
import { type MixedFit, type WarmStart, refitMixed } from './fit';
import { Likelihood } from './likelihood';
import { readingCovariance } from './parameters';

/** Subject i's rows in the likelihood's order, with their Z, times, g and P. */
function conditioned(likelihood: Likelihood, { parameters, working }: MixedFit, i: number) {
  likelihood.subject(i, parameters);
  const rows = likelihood.rows(i);
  const n = rows.length;
  const precision = { rows: n, cols: n, data: likelihood.precision.subarray(0, n * n) };
  return {
    rows,
    z: submatrix(working.mean.z, rows, null),
    time: pick(working.time, rows),
    g: likelihood.g.subarray(0, n),
    precision,
  };
}

export interface FittedValues {
  /** The mean at b = 0, and at the subject's own b. */
  population: Float64Array;
  own: Float64Array;
  /** The reading or, where it is censored, its expected value Xβ + Σg. */
  expected: Float64Array;
  /** The expected value's distance from what the subject's other readings predict, in standard deviations. */
  standardized: Float64Array;
  /** Var(b_i | data) = D − DZ'PZD. */
  effectCovariances: Matrix[];
}

export function fittedValues(data: MixedData, fit: MixedFit): FittedValues {
  const { working, parameters, order, effects } = fit;
  const likelihood = new Likelihood(working, order, 'fine');
  const [expected, standardized] = [data.y.slice(), new Float64Array(data.y.length)];
  const effectCovariances = Array.from({ length: effects.rows }, (_, i) => {
    const subject = conditioned(likelihood, fit, i);
    const { rows, g } = subject;
    const residuals = data.sides[rows[rows.length - 1]]
      ? times(readingCovariance(parameters, subject), g)
      : g;
    rows.forEach((row, j) => {
      if (data.sides[row])
        expected[row] += dot(rowOf(working.mean.x, row), parameters.beta) + residuals[j] - working.y[row];
      standardized[row] = g[j] / Math.sqrt(likelihood.inverseDiagonal[j]);
    });
    return add(parameters.d, sandwich(multiply(parameters.d, transpose(subject.z)), subject.precision), -1);
  });
  const [population, own] = [undefined, effects].map((b) => linearizeMean(data, parameters.beta, b).values);
  return { population, own, expected, standardized, effectCovariances };
}

export interface Forecasts {
  mean: Float64Array;
  /** With the parameters taken as known. */
  sd: Float64Array;
  /** Allowing for the error in β too. */
  totalSd: Float64Array;
}

/**
 * With C the covariance of a new reading with the subject's old ones, its mean is μ + Cg and its variance Σ_new − CPC'.
 * The paper imputes censored readings, which gives this mean but too small a variance.
 * @param subjects For each group of rows in `future`, the fit's subject; −1 for a new one.
 */
export function forecast(
  fit: MixedFit,
  subjects: ArrayLike<number>,
  future: Pick<MixedData, 'starts' | 'time' | 'mean'>,
): Forecasts {
  const { working, parameters, order, covariance } = fit;
  const likelihood = new Likelihood(working, order, 'fine');
  const effects = matrixOf(subjects.length, fit.effects.cols, (at, k) =>
    subjects[at] < 0 ? 0 : entry(fit.effects, subjects[at], k),
  );
  const { values: mean, w, h } = linearizeMean(future, parameters.beta, effects);
  const [sd, totalSd] = [mean.slice(), mean.slice()];
  const nothing = { rows: [], z: zeros(0, h.cols), time: [], g: [], precision: zeros(0, 0) };
  for (let at = 0; at < subjects.length; at++) {
    const past = subjects[at] < 0 ? nothing : conditioned(likelihood, fit, subjects[at]);
    const borrowed = multiply(transpose(submatrix(working.mean.x, past.rows, null)), past.precision);
    for (const row of rowsOfSubject(future, at)) {
      const reading = { z: submatrix(h, [row], null), time: [future.time[row]] };
      const cross = readingCovariance(parameters, reading, past).data;
      const variance = Math.max(
        0,
        readingCovariance(parameters, reading).data[0] - quadraticForm(past.precision, cross),
      );
      const sensitivity = times(borrowed, cross).map((value, j) => entry(w, row, j) - value);
      mean[row] += dot(cross, past.g) - dot(reading.z.data, rowOf(effects, at));
      sd[row] = Math.sqrt(variance);
      totalSd[row] = Math.sqrt(variance + quadraticForm(covariance, sensitivity));
    }
  }
  return { mean, sd, totalSd };
}

export interface HeldOut extends Forecasts {
  y: Float64Array;
  sides: Int8Array;
}

/** Forecasts each subject's last readings from a refit without them; null where that fails. A subject with no more than `last` keeps all. */
export const holdOutTask = defineTask(
  'mixed-hold-out',
  ({ data, fits, last }: { data: MixedData; fits: WarmStart[]; last: number }) =>
    (index): HeldOut | null => {
      const all = Array.from({ length: subjectCount(data) }, (_, i) => rowsOfSubject(data, i));
      const cut = (rows: Int32Array) => (rows.length > last ? rows.length - last : rows.length);
      const [early, late] = [
        regroup(
          data,
          all.map((rows) => rows.subarray(0, cut(rows))),
        ),
        regroup(
          data,
          all.map((rows) => rows.subarray(cut(rows))),
        ),
      ];
      if (early.mean.kind === 'linear' && findAliased(early.mean.x)) return null;
      const fit = refitMixed(early, fits[index]);
      return fit.converged
        ? { y: late.y, sides: late.sides, ...forecast(fit, indices(all.length), late) }
        : null;
    },
);

/**
 * Exact case deletion without refits (Belsley, Kuh and Welsch 1980; Cook and Weisberg 1982).
 * With correlated errors the same formulas hold for the rows of V⁻¹X and V⁻¹e, each divided by the root of its
 * diagonal entry of V⁻¹ (Martin 1992).
 */
import { twoSidedP } from '../../numeric/distributions';
import { type Matrix, diagonal, transpose, zeros } from '../../numeric/matrix';
import { transformRows } from '../../numeric/transform-rows';
import { type LinearFit, mapColumns } from './fit';

/** A leverage this close to 1 is 1: the row has a coefficient to itself, and its measures are not defined. */
export const FULL_LEVERAGE = 1 - 1e-10;

/** Where deletion leaves less than this share of the residual sum of squares, the other rows fit perfectly. */
const NOTHING_LEFT = 1e-13;

export interface Deletion {
  leverage: Float64Array;
  /** e/(s√(1 − h)). */
  standardized: Float64Array;
  /** The same with the row left out of s. */
  studentized: Float64Array;
  cook: Float64Array;
  dffits: Float64Array;
  covarianceRatio: Float64Array;
  /** Row i is β − β₍ᵢ₎, each entry in standard errors of the fit without the row. */
  dfbetas: Matrix;
  /** Σ (e/(1 − h))²: the squared errors of predicting each row from the others. */
  press: number;
}

function deletionRows({ white, errors }: LinearFit): LinearFit['white'] {
  if (!errors || errors.independent) return white;
  const change = (values: Float64Array) =>
    errors.whitenTransposed(values).map((value, i) => value / Math.sqrt(errors.precision[i]));
  return { x: mapColumns(white.x, change), residuals: change(white.residuals) };
}

/** Writes each row's leverage, and C x_i into `directions`. */
function projectRows(x: Matrix, rootInverse: Matrix, leverage: Float64Array, directions: Float64Array): void {
  transformRows(x, { ...transpose(rootInverse), side: 'lower' }, directions, leverage);
  transformRows({ ...x, data: directions }, { ...rootInverse, side: 'upper' }, directions);
  for (let i = 0; i < x.rows; i++) if (leverage[i] > FULL_LEVERAGE) leverage[i] = 1;
}

export function deleteEachCase(fit: LinearFit): Deletion {
  const { x, residuals } = deletionRows(fit);
  const { rows: n, cols: r } = x;
  const { sumOfSquares, variance, df } = fit;
  const [leverage, standardized, studentized, cook, dffits, covarianceRatio] = Array.from(
    { length: 6 },
    () => new Float64Array(n),
  );
  const dfbetas = zeros(n, r);
  const changes = dfbetas.data;
  projectRows(x, fit.rootInverse, leverage, changes);
  const perRoot = diagonal(fit.unscaledCovariance).map((value) => 1 / Math.sqrt(value));
  let press = 0;
  for (let i = 0; i < n; i++) {
    const h = leverage[i];
    const room = h < 1 ? 1 - h : NaN;
    const predicted = residuals[i] / room;
    const left = sumOfSquares - residuals[i] * predicted;
    const varianceWithout = df < 2 ? NaN : left < NOTHING_LEFT * sumOfSquares ? 0 : left / (df - 1);
    const inSds = predicted / Math.sqrt(varianceWithout);
    standardized[i] = residuals[i] / Math.sqrt(variance * room);
    studentized[i] = inSds * Math.sqrt(room);
    cook[i] = (predicted * predicted * h) / (r * variance);
    dffits[i] = inSds * Math.sqrt(h);
    covarianceRatio[i] = (varianceWithout / variance) ** r / room;
    for (let j = 0; j < r; j++) changes[i * r + j] *= inSds * perRoot[j];
    press += predicted * predicted;
  }
  return { leverage, standardized, studentized, cook, dffits, covarianceRatio, dfbetas, press };
}

/** 1 − h − e²/SSE (Andrews and Pregibon 1978): small for a row that is remote in predictors and outcome together. */
export function andrewsPregibon({ df }: LinearFit, { leverage, standardized }: Deletion): Float64Array {
  return leverage.map((h, i) => Math.max(0, (1 - h) * (1 - standardized[i] ** 2 / df)));
}

/** 2[ℓ(β, σ²) − ℓ(β₍ᵢ₎, σ²₍ᵢ₎)], exactly (Cook and Weisberg 1982). */
export function likelihoodDistances({ df }: LinearFit, { leverage, studentized }: Deletion): Float64Array {
  const n = leverage.length;
  return studentized.map((t, i) => {
    if (Math.abs(t) === Infinity) return Infinity;
    return (
      n * Math.log((n * (df - 1)) / ((n - 1) * (t * t + df - 1))) +
      (t * t * (n - 1)) / ((1 - leverage[i]) * (df - 1)) -
      1
    );
  });
}

/** The outlier test's P, multiplied by the number of rows that could have been picked (Bonferroni). */
export function outlierP({ df, x }: LinearFit, studentized: number): number {
  if (Number.isNaN(studentized)) return NaN;
  return Math.abs(studentized) === Infinity ? 0 : Math.min(1, x.rows * twoSidedP(studentized, df - 1));
}

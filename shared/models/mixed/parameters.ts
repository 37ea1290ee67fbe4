/** y_i = X_i β + Z_i b_i + e_i with b_i ~ N(0, D) and e_i ~ N(0, σ²E_i). Matos, Castro and Lachos (2016), equations 1 to 3. */
import { type Matrix, matrixOf, rowOf } from '../../numeric/matrix';
import { median } from '../../numeric/summaries';
import type { MixedData } from './data';

export type Correlation = 'none' | 'ar1' | 'exchangeable' | 'dec';

export interface MixedSettings {
  correlation: Correlation;
  /** Random effects are independent of one another. */
  diagonal: boolean;
}

/**
 * Readings h apart have E = exp(−decay·(h/gap)^shape). That is the paper's φ1^(h^φ2), with φ2 = shape and φ1 the value at
 * h = 1, written so that no parameter depends on the unit of time.
 */
export interface Serial {
  /** Infinite for independent errors. */
  decay: number;
  shape: number;
  gap: number;
}

export interface MixedParameters extends Serial {
  beta: Float64Array;
  d: Matrix;
  sigma2: number;
}

/** Between two different readings. */
export function errorCorrelation({ decay, shape, gap }: Serial, lag: number): number {
  return decay === Infinity ? 0 : Math.exp(-decay * (Math.abs(lag) / gap) ** shape);
}

/** The positive times between a subject's successive readings. */
export function visitGaps({ starts, time }: Pick<MixedData, 'starts' | 'time'>): number[] {
  const gaps: number[] = [];
  for (let i = 0; i + 1 < starts.length; i++) {
    for (let row = starts[i] + 1; row < starts[i + 1]; row++)
      if (time[row] > time[row - 1]) gaps.push(time[row] - time[row - 1]);
  }
  return gaps;
}

export function typicalGap(data: MixedData): number {
  const gaps = visitGaps(data);
  return gaps.length > 0 ? median(gaps) : 1;
}

/** Some of a subject's readings: their rows of Z, and their times. */
export interface Readings {
  z: Matrix;
  time: ArrayLike<number>;
}

/** ZDZ' + σ²E of the readings with themselves or with `others`. For use outside hot loops. */
export function readingCovariance(
  parameters: MixedParameters,
  readings: Readings,
  others?: Readings,
): Matrix {
  const { d, sigma2 } = parameters;
  const { z, time } = others ?? readings;
  return matrixOf(readings.z.rows, z.rows, (j, k) => {
    const [left, right] = [rowOf(readings.z, j), rowOf(z, k)];
    const shared = d.data.reduce(
      (total, value, at) => total + left[Math.floor(at / d.cols)] * value * right[at % d.cols],
      0,
    );
    return (
      shared + sigma2 * (!others && j === k ? 1 : errorCorrelation(parameters, readings.time[j] - time[k]))
    );
  });
}

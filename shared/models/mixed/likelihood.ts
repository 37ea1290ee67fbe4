/**
 * The likelihood of a linear mixed model with censored readings (Matos, Castro and Lachos 2016, equation 4), and its score.
 * With Σ = ZDZ' + σ²E, and ŷ and V the mean and covariance of y given the data, let g = Σ⁻¹(ŷ − Xβ), P = Σ⁻¹ − Σ⁻¹VΣ⁻¹
 * and G = (gg' − P)/2. Then ∂ℓ/∂β = X'g, and ∂ℓ/∂a = tr(G ∂Σ/∂a) for any covariance parameter a.
 */
import { LOG_ROOT_TWO_PI } from '../../numeric/distributions';
import { type LinearMean, type MixedData, mostRows, subjectCount } from './data';
import { Orthant } from './orthant';
import type { MixedParameters } from './parameters';
import type { Precision } from './point-sets';

/** A pivot this small beside its diagonal entry is rounding error. */
const PIVOT_TOLERANCE = 1e-13;

/** Derivatives of ℓ. `d` is q × q, for D's entries taken one by one. */
export interface Score {
  beta: Float64Array;
  d: Float64Array;
  logVariance: number;
  logDecay: number;
  shape: number;
}

export class Likelihood {
  /** After `subject`: its g, P (n × n) and the diagonal of Σ⁻¹, with rows as in `order`. */
  readonly g: Float64Array;
  readonly precision: Float64Array;
  readonly inverseDiagonal: Float64Array;
  private readonly factor: Float64Array;
  private readonly inverse: Float64Array;
  /** Below the diagonal: E, decay·(h/gap)^shape, and log(h/gap). */
  private readonly correlation: Float64Array;
  private readonly exponent: Float64Array;
  private readonly logLag: Float64Array;
  private readonly whitened: Float64Array;
  private readonly scratch: Float64Array;
  private readonly orthant: Orthant;

  /** @param order Each subject's rows, measured ones first. */
  constructor(
    readonly data: MixedData<LinearMean>,
    readonly order: Int32Array,
    points: Precision,
  ) {
    const most = mostRows(data);
    const [vector, square] = [
      () => new Float64Array(Math.max(most, data.mean.z.cols)),
      () => new Float64Array(most * most),
    ];
    [this.g, this.inverseDiagonal, this.whitened, this.scratch] = [vector(), vector(), vector(), vector()];
    [this.precision, this.factor, this.inverse] = [square(), square(), square()];
    [this.correlation, this.exponent, this.logLag] = [square(), square(), square()];
    this.orthant = new Orthant(most, points);
  }

  emptyScore(): Score {
    const { x, z } = this.data.mean;
    return {
      beta: new Float64Array(x.cols),
      d: new Float64Array(z.cols ** 2),
      logVariance: 0,
      logDecay: 0,
      shape: 0,
    };
  }

  private fillCorrelation(from: number, n: number, { decay, shape, gap }: MixedParameters): void {
    const { order, correlation, exponent, logLag } = this;
    const { time } = this.data;
    for (let j = 0; j < n; j++) {
      for (let k = 0, at = j * n; k < j; k++, at++) {
        const lag = Math.abs(time[order[from + j]] - time[order[from + k]]) / gap;
        logLag[at] = lag > 0 && decay < Infinity ? Math.log(lag) : 0;
        exponent[at] = decay === Infinity ? 0 : decay * (shape === 1 ? lag : Math.exp(shape * logLag[at]));
        correlation[at] = decay === Infinity ? 0 : Math.exp(-exponent[at]);
      }
      correlation[j * n + j] = 1;
    }
  }

  /** Σ = LL', and L⁻¹. False where Σ is not positive definite. */
  private decompose(from: number, n: number, { d, sigma2 }: MixedParameters): boolean {
    const { order, correlation, factor, inverse, scratch } = this;
    const { data: z, cols: q } = this.data.mean.z;
    for (let j = 0; j < n; j++) {
      for (let a = 0; a < q; a++) {
        scratch[a] = 0;
        for (let b = 0; b < q; b++) scratch[a] += d.data[a * q + b] * z[order[from + j] * q + b];
      }
      for (let k = 0; k <= j; k++) {
        let covariance = sigma2 * correlation[j * n + k];
        for (let a = 0, at = order[from + k] * q; a < q; a++) covariance += scratch[a] * z[at + a];
        let rest = covariance;
        for (let l = 0; l < k; l++) rest -= factor[j * n + l] * factor[k * n + l];
        if (k < j) factor[j * n + k] = rest * inverse[k * n + k];
        else if (rest > PIVOT_TOLERANCE * covariance) factor[j * n + j] = Math.sqrt(rest);
        else return false;
      }
      const pivot = (inverse[j * n + j] = 1 / factor[j * n + j]);
      for (let k = 0; k < j; k++) {
        let total = 0;
        for (let l = k; l < j; l++) total += factor[j * n + l] * inverse[l * n + k];
        inverse[j * n + k] = -total * pivot;
      }
    }
    return true;
  }

  /** ℓ_i, leaving E(L⁻¹(y − Xβ)) in `whitened`. Rows above a limit change sign, so that the region is an orthant. */
  private condition(from: number, n: number, measured: number, beta: Float64Array): number {
    const { order, factor, whitened, orthant } = this;
    const { y, sides, mean } = this.data;
    const { data: x, cols: p } = mean.x;
    const censored = n - measured;
    let value = 0;
    for (let j = 0; j < n; j++) {
      const row = order[from + j];
      let rest = y[row];
      for (let a = 0; a < p; a++) rest -= x[row * p + a] * beta[a];
      for (let k = 0; k < j && k < measured; k++) rest -= factor[j * n + k] * whitened[k];
      if (j < measured) {
        whitened[j] = rest / factor[j * n + j];
        value -= LOG_ROOT_TWO_PI + Math.log(factor[j * n + j]) + 0.5 * whitened[j] * whitened[j];
        continue;
      }
      orthant.limits[j - measured] = -sides[row] * rest;
      for (let k = measured; k <= j; k++)
        orthant.factor[(j - measured) * censored + k - measured] =
          sides[row] * sides[order[from + k]] * factor[j * n + k];
    }
    if (censored === 0) return value;
    value += orthant.integrate(censored);
    for (let j = measured; j < n; j++) whitened[j] = -sides[order[from + j]] * orthant.mean[j - measured];
    return value;
  }

  private fillMoments(from: number, n: number, measured: number): void {
    const { order, inverse, whitened, g, precision, scratch, orthant } = this;
    const { sides } = this.data;
    const censored = n - measured;
    for (let j = 0; j < n; j++) {
      g[j] = 0;
      for (let l = j; l < n; l++) g[j] += inverse[l * n + j] * whitened[l];
      for (let l = measured; l < n; l++) {
        let total = 0;
        for (let m = Math.max(j, measured); m < n; m++)
          total +=
            orthant.variance[(l - measured) * censored + m - measured] *
            sides[order[from + m]] *
            inverse[m * n + j];
        scratch[l] = total * sides[order[from + l]];
      }
      for (let k = 0; k <= j; k++) {
        let total = 0;
        for (let l = j; l < n; l++) total += inverse[l * n + j] * inverse[l * n + k];
        if (k === j) this.inverseDiagonal[j] = total;
        for (let l = Math.max(k, measured); l < n; l++) total -= scratch[l] * inverse[l * n + k];
        precision[j * n + k] = precision[k * n + j] = total;
      }
    }
  }

  private addScore(from: number, n: number, sigma2: number, score: Score): void {
    const { order, g, precision, correlation, exponent, logLag, scratch } = this;
    const { x, z } = this.data.mean;
    const q = z.cols;
    for (let j = 0; j < n; j++) {
      const row = order[from + j];
      for (let a = 0; a < x.cols; a++) score.beta[a] += x.data[row * x.cols + a] * g[j];
      for (let a = 0; a < q; a++) scratch[a] = 0;
      let byVariance = 0.5 * (g[j] * g[j] - precision[j * n + j]);
      let byDecay = 0;
      let byShape = 0;
      for (let k = 0, at = j * n; k < n; k++, at++) {
        const twice = g[j] * g[k] - precision[at];
        for (let a = 0, other = order[from + k] * q; a < q; a++) scratch[a] += twice * z.data[other + a];
        if (k >= j) continue;
        const share = twice * correlation[at];
        byVariance += share;
        byDecay -= share * exponent[at];
        byShape -= share * exponent[at] * logLag[at];
      }
      for (let a = 0; a < q; a++)
        for (let b = 0; b < q; b++) score.d[a * q + b] += 0.5 * z.data[row * q + a] * scratch[b];
      score.logVariance += sigma2 * byVariance;
      score.logDecay += sigma2 * byDecay;
      score.shape += sigma2 * byShape;
    }
  }

  /** ℓ_i, or NaN where Σ_i is not positive definite. Adds the subject's share to `score`. */
  subject(i: number, parameters: MixedParameters, score?: Score): number {
    const { starts, sides } = this.data;
    const from = starts[i];
    const n = starts[i + 1] - from;
    let measured = n;
    while (measured > 0 && sides[this.order[from + measured - 1]] !== 0) measured--;
    this.fillCorrelation(from, n, parameters);
    if (!this.decompose(from, n, parameters)) return NaN;
    const value = this.condition(from, n, measured, parameters.beta);
    this.fillMoments(from, n, measured);
    if (score) this.addScore(from, n, parameters.sigma2, score);
    return value;
  }

  total(parameters: MixedParameters, score?: Score): number {
    let total = 0;
    for (let i = 0; i < subjectCount(this.data) && !Number.isNaN(total); i++)
      total += this.subject(i, parameters, score);
    return total;
  }

  /** The rows of a subject, as `g` and `precision` have them. */
  rows(i: number): Int32Array {
    return this.order.subarray(this.data.starts[i], this.data.starts[i + 1]);
  }

  /** After `subject(i)`: adds A'PA to `out`, for a matrix A with a row for each row of the data. */
  addWeightedSquare(i: number, { data: a, cols }: LinearMean['x'], out: Float64Array): void {
    const rows = this.rows(i);
    const n = rows.length;
    for (let j = 0; j < n; j++) {
      for (let c = 0; c < cols; c++) {
        let total = 0;
        for (let k = 0; k < n; k++) total += this.precision[j * n + k] * a[rows[k] * cols + c];
        for (let e = 0; e < cols; e++) out[c * cols + e] += total * a[rows[j] * cols + e];
      }
    }
  }
}

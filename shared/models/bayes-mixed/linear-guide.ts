/**
 * The mixed model with its curve linearised at a fixed centre: η ≈ c + Hb + Wδ, with δ = β − β₀. Given the weights it
 * is Gaussian, so its posterior can be drawn from exactly. For a linear mean that is a Gibbs step. For a curve it
 * supplies proposals, which the true likelihood accepts or refuses.
 */
import { backSolve, cholesky, forwardSolve } from '../../numeric/cholesky';
import { type Matrix, scaled, zeros } from '../../numeric/matrix';
import { type MixedData, fixedCount, linearizeMean, randomCount, subjectCount } from '../mixed/data';
import type { Priors } from './model';

/** Given these, row j of subject i is normal around η with precision `precisions[i]·rowWeights[j]`, and b_i ~ N(0, D/weights[i]). */
export interface Conditioning {
  targets: Float64Array;
  rowWeights: Float64Array;
  precisions: Float64Array;
  weights: Float64Array;
}

export interface Centre {
  beta: Float64Array;
  effects: Matrix;
}

export const copyOf = ({ beta, effects }: Centre): Centre => ({
  beta: beta.slice(),
  effects: scaled(effects, 1),
});

export class LinearGuide {
  readonly p: number;
  readonly q: number;
  /** Columns of `design`: H, W, then the target less c. */
  readonly width: number;
  /** Each subject's weighted cross-product of `design`: a lower triangle in a square. */
  readonly grams: Float64Array;
  /** The Cholesky factor of β's precision with every b integrated out, and that factor's transpose times the mean of δ. */
  readonly betaFactor: Matrix;
  readonly betaPull: Float64Array;
  private readonly design: Float64Array;
  private readonly offsets: Float64Array;
  /** R_i, the Cholesky factor of b_i's precision given β. */
  private readonly factors: Matrix[];
  /** For each subject, R⁻¹H'W a column at a time, then R⁻¹H'(target − c). */
  private readonly loadings: Float64Array;

  constructor(
    private readonly data: MixedData,
    readonly centre: Centre,
  ) {
    const [p, q, n, size] = [
      fixedCount(data.mean),
      randomCount(data.mean),
      subjectCount(data),
      data.y.length,
    ];
    const width = p + q + 1;
    const { values, w, h } = linearizeMean(data, centre.beta, centre.effects);
    this.p = p;
    this.q = q;
    this.width = width;
    this.design = new Float64Array(size * width);
    this.offsets = values;
    for (let i = 0; i < n; i++) {
      for (let row = data.starts[i]; row < data.starts[i + 1]; row++) {
        for (let j = 0; j < p; j++) this.design[row * width + q + j] = w.data[row * p + j];
        for (let k = 0; k < q; k++) {
          this.design[row * width + k] = h.data[row * q + k];
          values[row] -= h.data[row * q + k] * centre.effects.data[i * q + k];
        }
      }
    }
    this.grams = new Float64Array(n * width * width);
    this.factors = Array.from({ length: n }, () => zeros(q, q));
    this.loadings = new Float64Array(n * (p + 1) * q);
    this.betaFactor = zeros(p, p);
    this.betaPull = new Float64Array(p);
  }

  get isFinite(): boolean {
    return this.offsets.every(Number.isFinite) && this.design.every(Number.isFinite);
  }

  /** Call whenever the targets or the row weights have changed. */
  weigh({ targets, rowWeights }: Conditioning): void {
    const { design, grams, width, offsets } = this;
    const { starts } = this.data;
    grams.fill(0);
    for (let i = 0; i + 1 < starts.length; i++) {
      for (let row = starts[i]; row < starts[i + 1]; row++) {
        const at = row * width;
        design[at + width - 1] = targets[row] - offsets[row];
        for (let a = 0; a < width; a++) {
          const factor = rowWeights[row] * design[at + a];
          if (factor === 0) continue;
          for (let c = 0, to = (i * width + a) * width; c <= a; c++) grams[to + c] += factor * design[at + c];
        }
      }
    }
  }

  /** Works out the Gaussian posterior for the inverse of D given. False where rounding has made it singular. */
  condition({ precisions, weights }: Conditioning, inverseD: Matrix, priors: Priors): boolean {
    const { p, q, width, grams, loadings, betaPull } = this;
    const information = this.betaFactor.data.fill(0);
    for (let j = 0; j < p; j++) {
      information[j * p + j] = 1 / priors.variance[j];
      betaPull[j] = (priors.mean[j] - this.centre.beta[j]) / priors.variance[j];
    }
    for (let i = 0; i < weights.length; i++) {
      const gram = i * width * width;
      const base = i * (p + 1) * q;
      const precision = precisions[i];
      const factor = this.factors[i];
      const r = factor.data;
      for (let k = 0; k < q; k++)
        for (let l = 0; l <= k; l++)
          r[k * q + l] = precision * grams[gram + k * width + l] + weights[i] * inverseD.data[k * q + l];
      if (!cholesky(factor, factor)) return false;
      for (let j = 0; j <= p; j++) {
        const column = base + j * q;
        const line = gram + (q + j) * width;
        for (let k = 0; k < q; k++) {
          let rest = precision * grams[line + k];
          for (let l = 0; l < k; l++) rest -= r[k * q + l] * loadings[column + l];
          loadings[column + k] = rest / r[k * q + k];
        }
        for (let m = 0; m <= j && m < p; m++) {
          let rest = precision * grams[line + q + m];
          for (let k = 0; k < q; k++) rest -= loadings[column + k] * loadings[base + m * q + k];
          if (j < p) information[j * p + m] += rest;
          else betaPull[m] += rest;
        }
      }
    }
    if (!cholesky(this.betaFactor, this.betaFactor)) return false;
    forwardSolve(this.betaFactor, betaPull);
    return true;
  }

  /** R'E(b | δ), entry k. */
  private pull(i: number, k: number, delta: Float64Array): number {
    const { p, q, loadings } = this;
    const base = i * (p + 1) * q + k;
    let total = loadings[base + p * q];
    for (let j = 0; j < p; j++) total -= loadings[base + j * q] * delta[j];
    return total;
  }

  /** e = R'(b − E(b | δ)), which under the guide is standard normal and independent of β. */
  standardize(i: number, delta: Float64Array, b: Float64Array, e: Float64Array): void {
    const { q } = this;
    const r = this.factors[i].data;
    for (let k = 0; k < q; k++) {
      let total = -this.pull(i, k, delta);
      for (let l = k; l < q; l++) total += r[l * q + k] * b[l];
      e[k] = total;
    }
  }

  /** The inverse of `standardize`. */
  restore(i: number, delta: Float64Array, e: Float64Array, b: Float64Array): void {
    for (let k = 0; k < this.q; k++) b[k] = e[k] + this.pull(i, k, delta);
    backSolve(this.factors[i], b);
  }

  /** The linearised mean in a row. */
  meanAt(row: number, delta: Float64Array, b: Float64Array): number {
    const { p, q, design } = this;
    const at = row * this.width;
    let total = this.offsets[row];
    for (let k = 0; k < q; k++) total += design[at + k] * b[k];
    for (let j = 0; j < p; j++) total += design[at + q + j] * delta[j];
    return total;
  }
}

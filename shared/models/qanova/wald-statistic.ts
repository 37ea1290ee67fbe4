/** The Wald statistic S = (Hq)′(HVH′)⁻¹Hq of Ditzhaus, Fried and Pauly (2021), equation 7, without allocating. */
import { cholesky, forwardSolve } from '../../numeric/cholesky';
import { type Matrix, dot, zeros } from '../../numeric/matrix';
import { type ErrorMethod, errorEstimator, quantileIndex } from './cell-quantiles';

/** What is compared between the cells: each row of `combinations` weighs the quantiles at `levels`. */
export interface Target {
  levels: number[];
  combinations: number[][];
}

/** H is `contrasts` (independent rows over the cells), crossed with the target's rows listed in `parts`. */
export interface Hypothesis {
  contrasts: number[][];
  parts: number[];
}

/** Each cell's target and its covariance, refreshed in place. */
export class CellEstimates {
  readonly estimates: Float64Array[];
  readonly covariances: Matrix[];
  private readonly estimators: ((ascending: Float64Array) => number)[][];
  /** Between two sample quantiles: their equation 8. */
  private readonly correlations: number[][];
  private readonly errors: Float64Array;

  constructor(
    sizes: number[],
    private readonly target: Target,
    method: ErrorMethod,
  ) {
    const { levels, combinations } = target;
    this.estimates = sizes.map(() => new Float64Array(combinations.length));
    this.covariances = sizes.map(() => zeros(combinations.length, combinations.length));
    this.estimators = sizes.map((n) => levels.map((p) => errorEstimator(method, n, p)));
    this.correlations = levels.map((a) =>
      levels.map((b) => (Math.min(a, b) - a * b) / Math.sqrt(a * (1 - a) * b * (1 - b))),
    );
    this.errors = new Float64Array(levels.length);
  }

  /** @param cells Each in increasing order. */
  update(cells: Float64Array[]): this {
    const { errors, correlations } = this;
    const { levels, combinations } = this.target;
    const [m, parts] = [levels.length, combinations.length];
    for (let c = 0; c < cells.length; c++) {
      const x = cells[c];
      for (let a = 0; a < m; a++) errors[a] = this.estimators[c][a](x);
      for (let r = 0; r < parts; r++) {
        let estimate = 0;
        for (let a = 0; a < m; a++) estimate += combinations[r][a] * x[quantileIndex(x.length, levels[a])];
        this.estimates[c][r] = estimate;
        for (let s = 0; s < parts; s++) {
          let covariance = 0;
          for (let a = 0; a < m; a++)
            for (let b = 0; b < m; b++)
              covariance +=
                combinations[r][a] * errors[a] * correlations[a][b] * errors[b] * combinations[s][b];
          this.covariances[c].data[r * parts + s] = covariance;
        }
      }
    }
    return this;
  }
}

export class WaldStatistic {
  /** Hq and the lower triangle of HVH′, as of the last `measure`. */
  readonly gap: Float64Array;
  readonly covariance: Matrix;
  private readonly factor: Matrix;
  private readonly whitened: Float64Array;
  /** Whether HVH′ was singular, as tied values can make it. */
  isSingular = false;

  constructor(private readonly hypothesis: Hypothesis) {
    const df = hypothesis.contrasts.length * hypothesis.parts.length;
    [this.gap, this.whitened] = [new Float64Array(df), new Float64Array(df)];
    [this.covariance, this.factor] = [zeros(df, df), zeros(df, df)];
  }

  /** A difference without any error is as extreme as can be; a pseudo-inverse would discard it. */
  measure({ estimates, covariances }: CellEstimates): number {
    const { contrasts, parts } = this.hypothesis;
    const { gap, covariance } = this;
    const [df, m] = [gap.length, parts.length];
    for (let i = 0; i < df; i++) {
      const row = contrasts[(i / m) | 0];
      const part = parts[i % m];
      let total = 0;
      for (let c = 0; c < row.length; c++) total += row[c] * (estimates[c][part] - estimates[0][part]);
      gap[i] = total;
      for (let j = 0; j <= i; j++) {
        const other = contrasts[(j / m) | 0];
        const at = part * covariances[0].cols + parts[j % m];
        let shared = 0;
        for (let c = 0; c < row.length; c++) shared += row[c] * other[c] * covariances[c].data[at];
        covariance.data[i * df + j] = shared;
      }
    }
    this.isSingular = !cholesky(covariance, this.factor);
    if (this.isSingular) return gap.some((value) => value !== 0) ? Infinity : 0;
    this.whitened.set(gap);
    return dot(forwardSolve(this.factor, this.whitened), this.whitened);
  }
}

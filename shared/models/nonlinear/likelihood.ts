/** The log-likelihood of y_i = η_i(β) + σ_i·error, with σ_i² = σ² exp(ρ′z_i), and θ = (β, log σ², ρ, λ). */
import { CompiledCurve, type Curve, type MeanFunction } from '../../formula/curve';
import { BLOCK_ROWS } from '../../formula/tape';
import type { Matrix } from '../../numeric/matrix';
import { ErrorLaw, type RowTerms } from './errors';
import { type Family, mixingOf } from './mixing';

/** c₁ log(1 + c₂λ²), with the skew-normal constants of Azzalini and Arellano-Valle (2013). */
const PENALTY = [0.875913, 0.85625];

/** A curve, or the design matrix of a linear model. */
export type Mean = Curve | Matrix;

/** Plain data, so it can cross threads. */
export interface Problem {
  mean: Mean;
  /** Each row's limits: equal where it is exact, and infinite on an open side. */
  lower: Float64Array;
  upper: Float64Array;
  /** The z_i; no columns for a constant scale. */
  scale: Matrix;
  family: Family;
  skew: boolean;
  penalized: boolean;
  /** On β. */
  bounds?: { lower: Float64Array; upper: Float64Array };
}

export function meanFunction(mean: Mean): MeanFunction {
  if ('formula' in mean) return new CompiledCurve(mean);
  const { rows, cols, data } = mean;
  return {
    size: rows,
    width: cols,
    evaluate(beta, from, to, values, jacobian) {
      for (let i = from; i < to; i++) {
        let total = 0;
        for (let j = 0; j < cols; j++) total += data[i * cols + j] * beta[j];
        values[i - from] = total;
      }
      jacobian?.set(data.subarray(from * cols, to * cols));
    },
  };
}

/** Where the parts of θ are: β before `scale`, then log σ² and ρ, then λ at `skew` if there is one. */
export function layoutOf({ mean, scale, skew }: Problem): { scale: number; skew: number; size: number } {
  const p = 'formula' in mean ? mean.parameters.length : mean.cols;
  return { scale: p, skew: p + 1 + scale.cols, size: p + 1 + scale.cols + Number(skew) };
}

export function lawAt(problem: Problem, theta: Float64Array, tails: readonly number[]): ErrorLaw {
  return new ErrorLaw(
    mixingOf(problem.family, tails),
    problem.skew ? theta[layoutOf(problem).skew] : undefined,
  );
}

export function skewPenalty(lambda: number): number {
  return PENALTY[0] * Math.log1p(PENALTY[1] * lambda * lambda);
}

export class Likelihood {
  readonly mean: MeanFunction;
  /** A row to leave out, for case deletion. */
  omitted = -1;
  private readonly layout: ReturnType<typeof layoutOf>;
  private readonly values = new Float64Array(BLOCK_ROWS);
  private readonly jacobian: Float64Array;
  private readonly hessians?: Float64Array;
  /** ∂ log σ_i by log σ² and ρ. */
  private readonly scaleSlopes: Float64Array;

  constructor(
    readonly problem: Problem,
    mean = meanFunction(problem.mean),
  ) {
    const p = mean.width;
    this.mean = mean;
    this.layout = layoutOf(problem);
    this.jacobian = new Float64Array(BLOCK_ROWS * p);
    this.hessians = 'formula' in problem.mean ? new Float64Array((BLOCK_ROWS * p * (p + 1)) / 2) : undefined;
    this.scaleSlopes = new Float64Array(1 + problem.scale.cols).fill(0.5);
  }

  /** log σ_i. */
  logScale(theta: Float64Array, i: number): number {
    const { cols, data } = this.problem.scale;
    let total = theta[this.layout.scale];
    for (let j = 0; j < cols; j++) total += data[i * cols + j] * theta[this.layout.scale + 1 + j];
    return total / 2;
  }

  /** Penalised where the problem says so. The gradient and information may be longer than θ's part of them. */
  evaluate(
    theta: Float64Array,
    tails: readonly number[],
    gradient?: Float64Array,
    information?: Matrix,
  ): number {
    const { problem, values, mean, omitted } = this;
    const { lower, upper, scale } = problem;
    const law = lawAt(problem, theta, tails);
    gradient?.fill(0);
    information?.data.fill(0);
    let logScale = theta[this.layout.scale] / 2;
    let precision = Math.exp(-logScale);
    let total = 0;
    for (let start = 0; start < mean.size; start += BLOCK_ROWS) {
      const end = Math.min(mean.size, start + BLOCK_ROWS);
      mean.evaluate(theta, start, end, values, gradient && this.jacobian, information && this.hessians);
      let block = 0;
      for (let i = start; i < end; i++) {
        if (i === omitted) continue;
        if (scale.cols > 0) {
          logScale = this.logScale(theta, i);
          precision = Math.exp(-logScale);
          for (let j = 0; j < scale.cols; j++) this.scaleSlopes[1 + j] = scale.data[i * scale.cols + j] / 2;
        }
        const terms = law.row(
          (lower[i] - values[i - start]) * precision,
          (upper[i] - values[i - start]) * precision,
        );
        block += terms.value;
        if (terms.isExact)
          block += upper[i] > lower[i] ? Math.log(upper[i] - lower[i]) - logScale : -logScale;
        if (gradient) this.addScore(terms, precision, i - start, gradient);
        if (information) this.addInformation(terms, precision, i - start, information);
      }
      total += block;
      if (!Number.isFinite(total)) return NaN;
    }
    if (information) mirrorLowerTriangle(information);
    return problem.penalized ? total - this.penalize(theta, gradient, information) : total;
  }

  private penalize(theta: Float64Array, gradient?: Float64Array, information?: Matrix): number {
    const at = this.layout.skew;
    const [c1, c2] = PENALTY;
    const spread = 1 + c2 * theta[at] ** 2;
    if (gradient) gradient[at] -= (2 * c1 * c2 * theta[at]) / spread;
    if (information)
      information.data[at * information.cols + at] += (2 * c1 * c2 * (2 - spread)) / spread ** 2;
    return skewPenalty(theta[at]);
  }

  private addScore(terms: RowTerms, precision: number, row: number, gradient: Float64Array): void {
    const { jacobian, scaleSlopes } = this;
    const p = this.layout.scale;
    for (let j = 0; j < p; j++) gradient[j] += terms.e * precision * jacobian[row * p + j];
    for (let j = 0; j < scaleSlopes.length; j++) gradient[p + j] += terms.s * scaleSlopes[j];
    if (this.problem.skew) gradient[this.layout.skew] += terms.l;
  }

  /** The chain rule, into the lower triangle. */
  private addInformation(terms: RowTerms, precision: number, row: number, { cols: k, data }: Matrix): void {
    const { jacobian, hessians, scaleSlopes } = this;
    const p = this.layout.scale;
    const d = row * p;
    const curvature = terms.ee * precision * precision;
    for (let j = 0; j < p; j++) {
      const factor = curvature * jacobian[d + j];
      for (let l = 0; l <= j; l++) data[j * k + l] -= factor * jacobian[d + l];
    }
    if (hessians) {
      const slope = terms.e * precision;
      for (let j = 0, h = (d * (p + 1)) / 2; j < p; j++)
        for (let l = 0; l <= j; l++) data[j * k + l] -= slope * hessians[h++];
    }
    for (let j = 0; j < scaleSlopes.length; j++) {
      const at = (p + j) * k;
      const factor = terms.es * precision * scaleSlopes[j];
      for (let l = 0; l < p; l++) data[at + l] -= factor * jacobian[d + l];
      for (let l = 0; l <= j; l++) data[at + p + l] -= terms.ss * scaleSlopes[j] * scaleSlopes[l];
    }
    if (!this.problem.skew) return;
    const at = this.layout.skew * k;
    for (let l = 0; l < p; l++) data[at + l] -= terms.el * precision * jacobian[d + l];
    for (let l = 0; l < scaleSlopes.length; l++) data[at + p + l] -= terms.sl * scaleSlopes[l];
    data[at + this.layout.skew] -= terms.ll;
  }
}

function mirrorLowerTriangle({ cols: k, data }: Matrix): void {
  for (let j = 0; j < k; j++) for (let l = 0; l < j; l++) data[l * k + j] = data[j * k + l];
}

/**
 * A subject's likelihood with the curve linearised at the mode of b (Lachos, Castro and Dey 2013, Theorem 1).
 * The mode minimises λ(b) = |y − η|²/σ² + b'D⁻¹b, whatever the family. The distance is then d = λ, and
 * log|V| = n log σ² + log|D| + log|H'H/σ² + D⁻¹|.
 */
import { backSolve, cholesky, choleskyInverse, forwardSolve, logDeterminant } from '../../numeric/cholesky';
import { LOG_ROOT_TWO_PI } from '../../numeric/distributions';
import { type Matrix, dot, quadraticForm, zeros } from '../../numeric/matrix';
import { type MeanEvaluator, type MixedData, meanEvaluator, mostRows, randomCount } from '../mixed/data';
import { FAMILIES, type FamilyName } from './families';

const MAX_STEPS = 60;
const SHORTEST_STEP = 1e-6;

export interface RobustParameters {
  beta: Float64Array;
  sigma2: number;
  /** The Cholesky factor of D. */
  root: Matrix;
  shape: ArrayLike<number>;
}

export class SubjectLikelihood {
  /** Of the subject last evaluated: d, the residuals, H, and the Cholesky factor of H'H/σ² + D⁻¹. */
  distance = NaN;
  readonly residuals: Float64Array;
  readonly h: Float64Array;
  readonly factor: Matrix;
  inverseD: Matrix;
  kernel: (m: number, d: number) => number = () => NaN;
  private parameters!: RobustParameters;
  private logDeterminantD = NaN;
  private readonly evaluator: MeanEvaluator;
  private readonly step: Float64Array;
  private readonly trial: Float64Array;

  /** @param tolerance The search for a mode ends once a step would lower λ by less. */
  constructor(
    private readonly data: MixedData,
    private readonly family: FamilyName,
    private readonly tolerance = 1e-12,
  ) {
    const q = randomCount(data.mean);
    this.evaluator = meanEvaluator(data.mean);
    this.residuals = new Float64Array(mostRows(data));
    this.h = new Float64Array(mostRows(data) * q);
    this.factor = zeros(q, q);
    this.inverseD = zeros(q, q);
    this.step = new Float64Array(q);
    this.trial = new Float64Array(q);
  }

  setParameters(parameters: RobustParameters): void {
    this.parameters = parameters;
    this.inverseD = choleskyInverse(parameters.root);
    this.logDeterminantD = logDeterminant(parameters.root);
    this.kernel = FAMILIES[this.family].logKernel(parameters.shape);
  }

  private distanceAt(from: number, to: number, b: Float64Array): number {
    const { residuals, parameters } = this;
    this.evaluator(parameters.beta, b, from, to, residuals, undefined, this.h);
    let squares = 0;
    for (let j = 0; j < to - from; j++) {
      residuals[j] = this.data.y[from + j] - residuals[j];
      squares += residuals[j] * residuals[j];
    }
    return squares / parameters.sigma2 + quadraticForm(this.inverseD, b);
  }

  /** Finds the Gauss-Newton step from the point last evaluated, and returns the fall in λ that it promises. */
  private planStep(rows: number, b: Float64Array): number {
    const { h, residuals, factor, step } = this;
    const q = b.length;
    const precision = 1 / this.parameters.sigma2;
    for (let k = 0; k < q; k++) {
      let pull = 0;
      for (let j = 0; j < rows; j++) pull += h[j * q + k] * residuals[j];
      step[k] = pull * precision;
      for (let l = 0; l < q; l++) step[k] -= this.inverseD.data[k * q + l] * b[l];
      for (let l = 0; l <= k; l++) {
        let product = 0;
        for (let j = 0; j < rows; j++) product += h[j * q + k] * h[j * q + l];
        factor.data[k * q + l] = product * precision + this.inverseD.data[k * q + l];
      }
    }
    if (!cholesky(factor, factor)) return NaN;
    const promise = dot(forwardSolve(factor, step), step);
    backSolve(factor, step);
    return promise;
  }

  /** Subject i's log-likelihood; NaN where the curve is not defined. `b` is the search's start, and is left at the mode. */
  evaluate(i: number, b: Float64Array): number {
    const { step, trial } = this;
    const from = this.data.starts[i];
    const to = this.data.starts[i + 1];
    let distance = this.distanceAt(from, to, b);
    if (!Number.isFinite(distance)) distance = this.distanceAt(from, to, b.fill(0));
    let promise = this.planStep(to - from, b);
    for (
      let steps = 0, length = 1;
      steps < MAX_STEPS && promise > this.tolerance && length > SHORTEST_STEP;
      steps++
    ) {
      for (let k = 0; k < b.length; k++) trial[k] = b[k] + length * step[k];
      const next = this.distanceAt(from, to, trial);
      // A step that gains much less than it promised has overshot, and its successors would swing to and fro.
      if (distance - next > (promise * length) / 2) {
        for (let k = 0; k < b.length; k++) b[k] = trial[k];
        distance = next;
        promise = this.planStep(to - from, b);
        length = 1;
      } else length /= 2;
    }
    if (promise > this.tolerance) this.distanceAt(from, to, b);
    this.distance = Number.isNaN(promise) ? NaN : distance;
    const logVolume =
      (to - from) * Math.log(this.parameters.sigma2) + this.logDeterminantD + logDeterminant(this.factor);
    return this.kernel(to - from, this.distance) - logVolume / 2 - (to - from) * LOG_ROOT_TWO_PI;
  }
}

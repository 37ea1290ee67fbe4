/** Regression on step columns x_k·1(s ≥ t). Their inner products are suffix sums, so no such column is ever written out. */
import { cholesky, choleskySolve } from '../../numeric/cholesky';
import { type Matrix, dot, matrixOf } from '../../numeric/matrix';

/** Coefficient k changes from row t on. At t = 0 it is the coefficient itself. */
export interface Step {
  t: number;
  k: number;
}

export interface StepFit {
  /** The p coefficients first, then the changes. */
  steps: Step[];
  values: Float64Array;
  rss: number;
}

/** A pivot this small beside its column's square marks a column that the others already span. */
export const SPANNED = 1e-9;

export class StepDesign {
  readonly base: Step[];
  private readonly products: Float64Array;
  private readonly withOutcome: Float64Array;
  private readonly squares: number;

  constructor(
    readonly x: Matrix,
    readonly y: Float64Array,
  ) {
    const { rows, cols: p, data } = x;
    this.base = Array.from({ length: p }, (_, k) => ({ t: 0, k }));
    this.products = new Float64Array((rows + 1) * p * p);
    for (let t = rows - 1; t >= 0; t--)
      for (let at = 0; at < p * p; at++)
        this.products[t * p * p + at] =
          this.products[(t + 1) * p * p + at] + data[t * p + Math.floor(at / p)] * data[t * p + (at % p)];
    this.withOutcome = this.correlations(y);
    this.squares = dot(y, y);
  }

  inner(a: Step, b: Step): number {
    const p = this.x.cols;
    return this.products[(Math.max(a.t, b.t) * p + a.k) * p + b.k];
  }

  /** Of every step column with v, at t·p + k. */
  correlations(v: Float64Array): Float64Array {
    const { cols: p, data } = this.x;
    const sums = new Float64Array(data.length + p);
    for (let at = data.length - 1; at >= 0; at--) sums[at] = sums[at + p] + data[at] * v[Math.floor(at / p)];
    return sums;
  }

  /** Each coefficient in each row. */
  paths({ steps, values }: Omit<StepFit, 'rss'>): Matrix {
    const paths = { ...this.x, data: new Float64Array(this.x.data.length) };
    steps.forEach(({ t, k }, at) => (paths.data[t * paths.cols + k] += values[at]));
    for (let at = paths.cols; at < paths.data.length; at++) paths.data[at] += paths.data[at - paths.cols];
    return paths;
  }

  fitted(fit: Omit<StepFit, 'rss'>): Float64Array {
    const [{ data }, p, fitted] = [this.paths(fit), this.x.cols, new Float64Array(this.y.length)];
    for (let at = 0; at < data.length; at++) fitted[Math.floor(at / p)] += data[at] * this.x.data[at];
    return fitted;
  }

  residuals(fit: Omit<StepFit, 'rss'>): Float64Array {
    return this.fitted(fit).map((value, t) => this.y[t] - value);
  }

  /** The Cholesky factor of the steps' cross-products; null where one is spanned by the others. */
  factor(steps: Step[]): Matrix | null {
    const root = cholesky(
      matrixOf(steps.length, steps.length, (a, b) => (b <= a ? this.inner(steps[a], steps[b]) : 0)),
    );
    return root &&
      steps.every((step, a) => root.data[a * (steps.length + 1)] ** 2 > SPANNED * this.inner(step, step))
      ? root
      : null;
  }

  /** Least squares with these breaks. */
  refit(breaks: Step[]): StepFit | null {
    const steps = [...this.base, ...breaks];
    const [root, pulls] = [
      this.factor(steps),
      Float64Array.from(steps, ({ t, k }) => this.withOutcome[t * this.x.cols + k]),
    ];
    const values = root && choleskySolve(root, pulls.slice());
    return (
      values && { steps, values, rss: Math.max(this.squares - dot(values, pulls), 1e-13 * this.squares) }
    );
  }

  /** Where the listed coefficients can change. After a row in which a predictor is zero, the column only repeats the one before. */
  candidates(breaking: readonly number[]): Step[] {
    const { rows, cols, data } = this.x;
    return breaking
      .flatMap((k) => Array.from({ length: rows - 1 }, (_, t) => ({ t: t + 1, k })))
      .filter((step) => data[(step.t - 1) * cols + step.k] !== 0 && this.inner(step, step) > 0);
  }
}

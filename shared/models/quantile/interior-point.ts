/**
 * The Frisch-Newton interior-point method (Portnoy and Koenker 1997) with Mehrotra's (1992) corrector, for
 *
 *     minimise Σ loss_i(y_i − x_i'β) + ½ Σ ridge_j β_j²,
 *
 * with the losses of simplex.ts. Its dual has lower ≤ ψ ≤ upper and X'ψ = ridge·β.
 */
import { cholesky, choleskySolve } from '../../numeric/cholesky';
import { type Matrix, crossProduct, times, transposeTimes, zeros } from '../../numeric/matrix';

/** The share of the way to the boundary that a step may go. */
const STEP_FACTOR = 0.99995;
const MOST_ITERATIONS = 100;

/** The duality gap, as a share of the loss, that is good enough where rounding stops further progress. */
const ACCEPTABLE_GAP = 1e-7;

/** A design by what it does, so that a sparse one need not be written out. */
export interface Operator {
  rows: number;
  cols: number;
  times(v: Float64Array, out: Float64Array): Float64Array;
  transposeTimes(v: Float64Array, out: Float64Array): Float64Array;
  /** Overwrites b with (X'WX + ridge)⁻¹b. Null where that matrix is singular. */
  solver(weights: Float64Array, ridge?: Float64Array): Solver | null;
}

type Solver = (b: Float64Array) => Float64Array;

export function denseOperator(x: Matrix): Operator {
  const normal = zeros(x.cols, x.cols);
  return {
    rows: x.rows,
    cols: x.cols,
    times: (v, out) => times(x, v, out),
    transposeTimes: (v, out) => transposeTimes(x, v, out),
    solver(weights, ridge) {
      crossProduct(x, weights, normal);
      for (let j = 0; ridge && j < x.cols; j++) normal.data[j * x.cols + j] += ridge[j];
      return cholesky(normal, normal) && ((b) => choleskySolve(normal, b));
    },
  };
}

export interface InteriorProblem {
  x: Operator;
  y: ArrayLike<number>;
  /** Strictly below and above zero. */
  lower: Float64Array;
  upper: Float64Array;
  ridge?: Float64Array;
}

export interface InteriorSolution {
  coefficients: Float64Array;
  duals: Float64Array;
  iterations: number;
  converged: boolean;
}

/** ψ = lower + fromLower = upper − fromUpper, and y − Xβ = positive − negative. All four stay above zero. */
class Iterate {
  readonly fromLower: Float64Array;
  readonly fromUpper: Float64Array;
  readonly positive: Float64Array;
  readonly negative: Float64Array;
  readonly weights: Float64Array;
  private readonly residuals: Float64Array;
  private readonly target: Float64Array;
  private readonly work: Float64Array;
  private readonly dualStep: Float64Array;
  private readonly positiveStep: Float64Array;
  private readonly negativeStep: Float64Array;
  private readonly step: Float64Array;

  constructor(
    private readonly problem: InteriorProblem,
    readonly coefficients: Float64Array,
  ) {
    const { x, y, lower, upper } = problem;
    const vector = () => new Float64Array(x.rows);
    this.residuals = x.times(coefficients, vector()).map((fitted, i) => y[i] - fitted);
    const slack = this.residuals.reduce((total, r) => total + Math.abs(r), 0) / (10 * x.rows) || 1;
    this.fromLower = lower.map((value) => -value);
    this.fromUpper = upper.slice();
    this.positive = this.residuals.map((r) => Math.max(r, 0) + slack);
    this.negative = this.residuals.map((r) => Math.max(-r, 0) + slack);
    [this.weights, this.target, this.work] = [vector(), vector(), vector()];
    [this.dualStep, this.positiveStep, this.negativeStep] = [vector(), vector(), vector()];
    this.step = new Float64Array(x.cols);
  }

  /** The duality gap after a step of this length. */
  gap(length: number): number {
    const { fromLower, fromUpper, positive, negative, dualStep, positiveStep, negativeStep } = this;
    let total = 0;
    for (let i = 0; i < fromLower.length; i++) {
      total += (fromLower[i] + length * dualStep[i]) * (negative[i] + length * negativeStep[i]);
      total += (fromUpper[i] - length * dualStep[i]) * (positive[i] + length * positiveStep[i]);
    }
    return total;
  }

  /** Sets the weights of the normal equations, and returns the loss. */
  reweight(): number {
    const { fromLower, fromUpper, positive, negative, weights } = this;
    const { lower, upper } = this.problem;
    let loss = 0;
    for (let i = 0; i < weights.length; i++) {
      weights[i] = 1 / (positive[i] / fromUpper[i] + negative[i] / fromLower[i]);
      loss += upper[i] * positive[i] - lower[i] * negative[i];
    }
    return loss;
  }

  /** Newton's step towards products of `barrier`, corrected by the last step unless that is zero. Returns its length. */
  aim(solve: Solver, barrier: number): number {
    const { fromLower, fromUpper, positive, negative, weights, residuals, target, work } = this;
    const { dualStep, positiveStep, negativeStep, step } = this;
    const { x, lower, ridge } = this.problem;
    const corrects = Number(barrier > 0);
    for (let i = 0; i < x.rows; i++) {
      positiveStep[i] = (barrier + corrects * dualStep[i] * positiveStep[i]) / fromUpper[i];
      negativeStep[i] = (barrier - corrects * dualStep[i] * negativeStep[i]) / fromLower[i];
      target[i] = residuals[i] - positiveStep[i] + negativeStep[i];
      work[i] = weights[i] * target[i] + lower[i] + fromLower[i];
    }
    x.transposeTimes(work, step);
    for (let j = 0; ridge && j < x.cols; j++) step[j] -= ridge[j] * this.coefficients[j];
    x.times(solve(step), work);
    let fastest = STEP_FACTOR;
    for (let i = 0; i < x.rows; i++) {
      const change = (dualStep[i] = weights[i] * (target[i] - work[i]));
      const [up, down] = [change / fromUpper[i], change / fromLower[i]];
      positiveStep[i] += positive[i] * (up - 1);
      negativeStep[i] -= negative[i] * (down + 1);
      fastest = Math.max(fastest, up, -down, -positiveStep[i] / positive[i], -negativeStep[i] / negative[i]);
    }
    return STEP_FACTOR / fastest;
  }

  move(length: number): void {
    for (let j = 0; j < this.step.length; j++) this.coefficients[j] += length * this.step[j];
    for (let i = 0; i < this.work.length; i++) {
      this.fromLower[i] += length * this.dualStep[i];
      this.fromUpper[i] -= length * this.dualStep[i];
      this.positive[i] += length * this.positiveStep[i];
      this.negative[i] += length * this.negativeStep[i];
      this.residuals[i] -= length * this.work[i];
    }
  }
}

/** Stops when the duality gap is below `tolerance` times the loss. */
export function solveInterior(
  problem: InteriorProblem,
  start: ArrayLike<number>,
  tolerance: number,
): InteriorSolution {
  const { x, lower, ridge } = problem;
  const iterate = new Iterate(problem, Float64Array.from(start));
  const floor = Number.EPSILON * iterate.reweight();
  let iterations = 0;
  let relativeGap = Infinity;
  for (; iterations < MOST_ITERATIONS; iterations++) {
    const gap = iterate.gap(0);
    const penalty = ridge?.reduce((total, value, j) => total + value * iterate.coefficients[j] ** 2, 0) ?? 0;
    relativeGap = gap / (iterate.reweight() + penalty / 2 + floor / tolerance);
    if (relativeGap <= tolerance) break;
    const solve = x.solver(iterate.weights, ridge);
    if (!solve) break;
    const shrinkage = iterate.gap(iterate.aim(solve, 0)) / gap;
    iterate.move(iterate.aim(solve, (shrinkage ** 3 * gap) / (2 * x.rows)));
  }
  return {
    coefficients: iterate.coefficients,
    duals: iterate.fromLower.map((distance, i) => lower[i] + distance),
    iterations,
    converged: relativeGap <= Math.max(tolerance, ACCEPTABLE_GAP),
  };
}

/**
 * Minimises the mean negative log-likelihood + λ Σ √k‖β_group‖ (Yuan and Lin 2006), for a logit or a linear model.
 * Each round forms the Hessian once, and block descent then runs on that small matrix alone.
 */
import { defineTask } from '../../job';
import { cholesky, choleskySolve } from '../../numeric/cholesky';
import type { Split } from '../../numeric/folds';
import {
  type Matrix,
  crossProduct,
  dot,
  rowOf,
  submatrix,
  times,
  transposeTimes,
} from '../../numeric/matrix';
import { indices, pick, sum } from '../../numeric/summaries';

const MOST_ROUNDS = 50;
const MOST_SWEEPS = 5000;
/** Newton's method squares its error, so after a round that moves less than this, little more than its square is left. */
const LAST_ROUND = { final: 1e-6, validation: 1e-2 };
/** Keeps the free block solvable where its columns repeat one another. */
const RIDGE = 1e-10;

/** Column 0 is the intercept. Columns in no group are not penalised. */
export interface Problem {
  x: Matrix;
  y: Float64Array;
  groups: number[][];
  isBinary: boolean;
}

export const meanOf = (isBinary: boolean, predictor: Float64Array) =>
  isBinary ? predictor.map((value) => 1 / (1 + Math.exp(-value))) : predictor;

/** Twice the negative log-likelihood, or the sum of squares. */
export function deviance({ x, y, isBinary }: Omit<Problem, 'groups'>, beta: Float64Array): number {
  return times(x, beta).reduce(
    (total, value, i) =>
      total +
      (isBinary
        ? 2 * (Math.max(value, 0) + Math.log1p(Math.exp(-Math.abs(value))) - y[i] * value)
        : (y[i] - value) ** 2),
    0,
  );
}

/** Overwrites β with the minimum of the penalised quadratic whose slope at β is −pull. */
function descend(
  hessian: Matrix,
  pull: Float64Array,
  beta: Float64Array,
  groups: number[][],
  penalty: number,
  tolerance: number,
): void {
  const free = [...beta.keys()].filter((j) => !groups.some((group) => group.includes(j)));
  const block = submatrix(hessian, free, free);
  for (let at = 0; at < block.data.length; at += free.length + 1)
    block.data[at] += RIDGE * (1 + block.data[at]);
  const factor = cholesky(block);
  // Gershgorin's bound on each group's largest eigenvalue makes its step safe.
  const bounds = groups.map(
    (group) =>
      Math.max(...group.map((j) => sum(group.map((k) => Math.abs(hessian.data[j * hessian.cols + k]))))) || 1,
  );
  let largest = Infinity;
  const move = (j: number, change: number) => {
    beta[j] += change;
    largest = Math.max(largest, Math.abs(change));
    for (let k = 0, row = rowOf(hessian, j); change !== 0 && k < pull.length; k++) pull[k] -= change * row[k];
  };
  for (let sweep = 0; sweep < MOST_SWEEPS && largest > tolerance; sweep++) {
    largest = 0;
    if (factor) choleskySolve(factor, pick(pull, free)).forEach((change, at) => move(free[at], change));
    for (const [g, group] of groups.entries()) {
      const target = group.map((j) => beta[j] + pull[j] / bounds[g]);
      const kept =
        Math.max(0, 1 - (penalty * Math.sqrt(group.length)) / (bounds[g] * Math.sqrt(dot(target, target)))) ||
        0;
      for (const [at, j] of group.entries()) move(j, kept * target[at] - beta[j]);
    }
  }
}

/** Null where it does not converge, as when the predictors separate the outcomes. */
export function fitGroupLasso(
  problem: Problem,
  lambda: number,
  start?: Float64Array,
  tolerance = LAST_ROUND.final,
): Float64Array | null {
  const { x, y, groups, isBinary } = problem;
  const objective = (beta: Float64Array) =>
    deviance(problem, beta) / 2 +
    x.rows * lambda * sum(groups.map((group) => Math.sqrt(group.length) * Math.hypot(...pick(beta, group))));
  let beta = start ?? new Float64Array(x.cols);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const [from, fitted] = [beta, meanOf(isBinary, times(x, beta))];
    beta = from.slice();
    descend(
      crossProduct(x, isBinary ? fitted.map((p) => p * (1 - p)) : undefined),
      transposeTimes(
        x,
        fitted.map((value, i) => y[i] - value),
      ),
      beta,
      groups,
      x.rows * lambda,
      tolerance / 1000,
    );
    const size = Math.max(...beta.map((value, j) => Math.abs(value - from[j])));
    if (size < tolerance) return beta;
    for (let halvings = 0; size > 0.5 && halvings < 20 && !(objective(beta) <= objective(from)); halvings++)
      beta = beta.map((value, j) => (value + from[j]) / 2);
  }
  return null;
}

/** The least λ at which every group is zero. */
export function largestLambda(problem: Problem): number {
  const { x, y, groups, isBinary } = problem;
  const free = submatrix(
    x,
    null,
    indices(x.cols).filter((j) => !groups.some((group) => group.includes(j))),
  );
  const beta = fitGroupLasso({ ...problem, x: free, groups: [] }, 0) ?? new Float64Array(free.cols);
  const pull = transposeTimes(
    x,
    meanOf(isBinary, times(free, beta)).map((value, i) => y[i] - value),
  );
  return Math.max(
    ...groups.map((group) => Math.hypot(...pick(pull, group)) / (x.rows * Math.sqrt(group.length))),
  );
}

export const problemRows = (problem: Problem, rows: Int32Array): Problem => ({
  ...problem,
  x: submatrix(problem.x, rows, null),
  y: pick(problem.y, rows),
});

/** One fold's deviance at each λ, largest first. */
export const validationTask = defineTask(
  'group-lasso-validation',
  ({ problem, splits, lambdas }: { problem: Problem; splits: Split[]; lambdas: number[] }) =>
    (fold) => {
      const [train, test] = [
        problemRows(problem, splits[fold].train),
        problemRows(problem, splits[fold].test),
      ];
      let last: Float64Array | undefined;
      return lambdas.map((lambda) => {
        const beta = fitGroupLasso(train, lambda, last, LAST_ROUND.validation);
        return beta ? deviance(test, (last = beta)) : Infinity;
      });
    },
);

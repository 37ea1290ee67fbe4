/** The EM algorithm. Its M-step for the positive part is one weighted regression quantile of the rows stacked once for each class. */
import { type Matrix, dot, matrixOf, transposeTimes } from '../../numeric/matrix';
import { indices, pick, sum } from '../../numeric/summaries';
import { lassoDesign, lassoSolver } from '../quantile/lasso';
import { check } from '../quantile/loss';
import { logisticStep } from './logistic-step';
import { type Parameters, type TwoPartData, expectation, predictors } from './model';

/** Every stacked row keeps a little weight, so that each class's location stays defined. */
const LEAST_WEIGHT = 1e-9;

export interface Run {
  start: Parameters;
  /** The lasso's, on the common coefficients of the positive part. */
  lambda?: number;
  /** How many times each subject counts; once unless given. */
  counts?: Float64Array;
  /** It stops after this many steps, or at a smaller gain in the log-likelihood. */
  steps?: number;
  tolerance?: number;
}

export interface TwoPartFit extends Parameters {
  logLikelihood: number;
  /** Less the penalty. */
  objective: number;
  logLikelihoods: Float64Array;
  posterior: Matrix;
  converged: boolean;
}

/** The result is null where the positive part cannot be solved, or its scale falls to zero. Each call depends on its arguments alone. */
export function emFitter(data: TwoPartData, tau: number, classes: number): (run: Run) => TwoPartFit | null {
  const { positive, y, subjects, subjectCount } = data;
  const rows = indices(y.length).filter((row) => !Number.isNaN(y[row]));
  const [m, p, b] = [rows.length, positive.common.cols, positive.own.cols];
  const stacked = matrixOf(classes * m, p + classes * b, (at, j) =>
    j < p
      ? positive.common.data[rows[at % m] * p + j]
      : Math.floor((j - p) / b) === Math.floor(at / m)
        ? positive.own.data[rows[at % m] * b + ((j - p) % b)]
        : 0,
  );
  const outcome = pick(
    y,
    indices(classes * m).map((at) => rows[at % m]),
  );
  const designs = new Map<boolean, ReturnType<typeof lassoDesign>>();
  return ({
    start,
    lambda = 0,
    counts = new Float64Array(subjectCount).fill(1),
    steps = 1000,
    tolerance = 1e-5,
  }) => {
    if (!designs.has(lambda > 0))
      designs.set(lambda > 0, lassoDesign(stacked, outcome, lambda > 0 ? [...indices(p)] : []));
    const design = designs.get(lambda > 0);
    if (!design) return null;
    const solve = lassoSolver(design, tau, start.positive);
    const [weights, stackedWeights] = [
      Array.from({ length: classes }, () => new Float64Array(y.length)),
      new Float64Array(classes * m),
    ];
    const everyone = sum(counts);
    let [parameters, before] = [start, -Infinity];
    for (let step = 0; ; step++) {
      const { logLikelihoods, posterior } = expectation(data, tau, parameters);
      const logLikelihood = dot(logLikelihoods, counts);
      const objective = logLikelihood - lambda * sum(parameters.positive.subarray(0, p).map(Math.abs));
      if (!Number.isFinite(objective)) return null;
      const converged = step > 1 && objective - before < tolerance;
      if (converged || step === steps)
        return { ...parameters, logLikelihood, objective, logLikelihoods, posterior, converged };
      before = objective;
      for (let k = 0; k < classes; k++) {
        for (let row = 0; row < y.length; row++)
          weights[k][row] = counts[subjects[row]] * posterior.data[subjects[row] * classes + k];
        for (let at = 0; at < m; at++)
          stackedWeights[k * m + at] = Math.max(LEAST_WEIGHT, weights[k][rows[at]]);
      }
      const coefficients = solve(lambda * parameters.sigma, stackedWeights);
      if (!coefficients) return null;
      const loss = sum(
        predictors(positive, coefficients, classes).map((fitted, k) =>
          rows.reduce((total, row) => total + weights[k][row] * check(y[row] - fitted[row], tau), 0),
        ),
      );
      parameters = {
        positive: coefficients,
        zero: data.zero ? logisticStep(data.zero, y, weights, parameters.zero) : parameters.zero,
        shares: transposeTimes(posterior, counts).map((total) => total / everyone),
        sigma: loss / rows.reduce((total, row) => total + counts[subjects[row]], 0),
      };
    }
  };
}

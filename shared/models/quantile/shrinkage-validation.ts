/** Choosing λ, and comparing the estimators, on rows that the fit has not seen. */
import { defineTask } from '../../job';
import { type Split, folds } from '../../numeric/folds';
import { type Matrix, submatrix } from '../../numeric/matrix';
import { leastSquares } from '../../numeric/qr';
import { Random } from '../../numeric/random';
import { indices, pick } from '../../numeric/summaries';
import { type Reparametrization, originalCoefficients, reparametrized } from '../linear/reparametrize';
import { checkLoss, residualsOf } from './loss';
import { fitPenalized, penaltyPath } from './penalized';
import { type BlockTest, type Blended, fitBlends } from './pretest';

/** Inside a training set, λ is tuned on a coarser path and fewer folds, which is ten times quicker. */
const INNER = { folds: 5, lambdas: 20 };

export interface Problem {
  x: Matrix;
  y: Float64Array;
  tau: number;
}

export interface Estimators {
  /** By name: the share of lasso in each penalty. */
  mixings: Record<string, number>;
  lambda?: number;
  subModel: Reparametrization;
  test: BlockTest;
  alpha: number;
  seed: number;
}

const rowsOf = ({ x, y, tau }: Problem, rows: Int32Array): Problem => ({
  x: submatrix(x, rows, null),
  y: pick(y, rows),
  tau,
});

/** With coefficients on the original columns. */
export function blendsOf({ x, y, tau }: Problem, estimators: Estimators): Blended | null {
  const moved = reparametrized(estimators.subModel, x, y);
  const blended = fitBlends(moved.x, moved.y, tau, estimators.subModel.free, estimators);
  for (const blend of Object.values(blended?.blends ?? {}))
    blend.coefficients = originalCoefficients(estimators.subModel, blend.coefficients);
  return blended;
}

/** The summed check loss of one fold at each λ; infinite where the solver failed. */
function foldLosses(problem: Problem, split: Split, mixing: number, lambdas: number[]): number[] {
  const [train, test] = [rowsOf(problem, split.train), rowsOf(problem, split.test)];
  return fitPenalized(train.x, train.y, train.tau, mixing, lambdas).map((fit) =>
    fit ? checkLoss(residualsOf(test.x, test.y, fit.coefficients), test.tau) : Infinity,
  );
}

export const tuningTask = defineTask(
  'shrinkage-tuning',
  ({
    problem,
    splits,
    mixing,
    lambdas,
  }: {
    problem: Problem;
    splits: Split[];
    mixing: number;
    lambdas: number[];
  }) =>
    (fold) =>
      foldLosses(problem, splits[fold], mixing, lambdas),
);

/** The place of the least total loss. Of equal ones, the largest λ. */
export function bestPlace(losses: number[][]): number {
  const totals = losses[0].map((_, at) => losses.reduce((total, fold) => total + fold[at], 0));
  return totals.indexOf(Math.min(...totals));
}

function tunedFit(problem: Problem, mixing: number, { lambda, seed }: Estimators): Float64Array | undefined {
  const { x, y, tau } = problem;
  let lambdas = lambda === undefined ? penaltyPath(x, y, tau, mixing, INNER.lambdas) : [lambda];
  if (lambda === undefined) {
    const losses = folds(indices(x.rows), INNER.folds, new Random(seed)).map((split) =>
      foldLosses(problem, split, mixing, lambdas),
    );
    lambdas = lambdas.slice(0, bestPlace(losses) + 1);
  }
  return fitPenalized(x, y, tau, mixing, lambdas).at(-1)?.coefficients;
}

/** For one split: the residuals of its test rows under each estimator that could be fitted. */
export const predictionTask = defineTask(
  'shrinkage-prediction',
  ({ problem, splits, estimators }: { problem: Problem; splits: Split[]; estimators: Estimators }) =>
    (index): Record<string, Float64Array> => {
      const [train, test] = [rowsOf(problem, splits[index].train), rowsOf(problem, splits[index].test)];
      const fits = [
        ...Object.entries(blendsOf(train, estimators)?.blends ?? {}).map(
          ([name, { coefficients }]) => [name, coefficients] as const,
        ),
        ...Object.entries(estimators.mixings).map(
          ([name, mixing]) => [name, tunedFit(train, mixing, estimators)] as const,
        ),
        [
          'least-squares',
          train.x.rows > train.x.cols ? leastSquares(train.x, train.y)?.coefficients : undefined,
        ] as const,
      ];
      return Object.fromEntries(
        fits.flatMap(([name, coefficients]) =>
          coefficients ? [[name, residualsOf(test.x, test.y, coefficients)]] : [],
        ),
      );
    },
);

/** Every estimator at one level, and how well each predicts. */
import type { Job } from '../../../job';
import { rowOrder } from '../../../models/quantile/columns';
import { check } from '../../../models/quantile/loss';
import { type PenalizedFit, fitPenalized, penaltyPath } from '../../../models/quantile/penalized';
import type { Blended } from '../../../models/quantile/pretest';
import {
  type Estimators,
  type Problem,
  bestPlace,
  blendsOf,
  predictionTask,
  tuningTask,
} from '../../../models/quantile/shrinkage-validation';
import { type Split, folds } from '../../../numeric/folds';
import { matrixOf } from '../../../numeric/matrix';
import { leastSquares } from '../../../numeric/qr';
import { Random } from '../../../numeric/random';
import { indices, mean, standardDeviation, sum } from '../../../numeric/summaries';
import { type Options, PENALTIES } from './definition';

const FOLDS = 10;
const PATH_LENGTH = 100;

export const NAMES: Record<string, string> = {
  'positive-stein': 'Positive-part Stein',
  full: 'Full model',
  'sub-model': 'Sub-model',
  pretest: 'Pretest',
  stein: 'Stein',
  ...PENALTIES,
  'least-squares': 'Least squares',
};

export interface Tuned {
  name: string;
  mixing: number;
  lambdas: number[];
  path: (PenalizedFit | null)[];
  chosen: number;
  /** Each fold's summed loss at each λ; absent where λ was given. */
  losses?: number[][];
}

interface Average {
  mean: number;
  se: number;
}

export interface Level {
  tau: number;
  blended: Blended | null;
  tuned: Tuned[];
  /** In the order of NAMES. */
  estimates: [name: string, coefficients: Float64Array][];
  errors: { name: string; loss: Average; absolute: Average }[];
}

function splitsFor(
  { x, y }: Problem,
  { seed, repeats, comparison, heldOut }: Options,
): { tuning: Split[]; judging: Split[] } {
  const rows = rowOrder(
    matrixOf(x.rows, x.cols + 1, (i, j) => (j === 0 ? y[i] : x.data[i * x.cols + j - 1])),
  );
  const judging = Array.from(indices(comparison === 'none' ? 0 : repeats)).flatMap((repeat) => {
    const random = new Random(seed, repeat + 1);
    if (comparison === 'cross-validation') return folds(rows, FOLDS, random);
    const [shuffled, size] = [random.shuffle(rows.slice()), Math.ceil(heldOut * x.rows)];
    return [{ test: shuffled.slice(0, size), train: shuffled.slice(size) }];
  });
  return { judging, tuning: folds(rows, FOLDS, new Random(seed)) };
}

async function tune(
  problem: Problem,
  name: string,
  mixing: number,
  splits: Split[],
  lambda: number | undefined,
  job: Job,
): Promise<Tuned> {
  const { x, y, tau } = problem;
  const usual = penaltyPath(x, y, tau, mixing, PATH_LENGTH);
  const lambdas = lambda === undefined ? usual : [...new Set([...usual, lambda])].sort((a, b) => b - a);
  const losses =
    lambda === undefined
      ? await job.map(
          tuningTask,
          { problem, splits, mixing, lambdas },
          splits.length,
          `Choosing the penalty: ${NAMES[name]}`,
        )
      : undefined;
  return {
    name,
    mixing,
    lambdas,
    losses,
    path: fitPenalized(x, y, tau, mixing, lambdas),
    chosen: losses ? bestPlace(losses) : lambdas.indexOf(lambda!),
  };
}

/** Each row's losses are averaged over the repeats first, so that repeating does not shrink the standard error. */
function average(splits: Split[], residuals: Float64Array[], loss: (residual: number) => number): Average {
  const byRow = new Map<number, number[]>();
  splits.forEach(({ test }, s) =>
    test.forEach((row, at) => byRow.set(row, [...(byRow.get(row) ?? []), loss(residuals[s][at])])),
  );
  const means = [...byRow.values()].map((own) => sum(own) / own.length);
  return { mean: mean(means), se: standardDeviation(means) / Math.sqrt(means.length) };
}

export async function fitLevel(
  problem: Problem,
  estimators: Estimators,
  options: Options,
  job: Job,
): Promise<Level> {
  const { x, y, tau } = problem;
  const { tuning, judging } = splitsFor(problem, options);
  const blended = blendsOf(problem, estimators);
  const tuned: Tuned[] = [];
  for (const [name, mixing] of Object.entries(estimators.mixings))
    tuned.push(await tune(problem, name, mixing, tuning, options.lambda, job));
  const found = new Map<string, Float64Array | undefined>([
    ...Object.entries(blended?.blends ?? {}).map(([name, { coefficients }]) => [name, coefficients] as const),
    ...tuned.map(({ name, path, chosen }) => [name, path[chosen]?.coefficients] as const),
    ['least-squares', blended ? leastSquares(x, y)?.coefficients : undefined],
  ]);
  const estimates = Object.keys(NAMES).flatMap((name): Level['estimates'] =>
    found.get(name) ? [[name, found.get(name)!]] : [],
  );
  const predicted = await job.map(
    predictionTask,
    { problem, splits: judging, estimators },
    judging.length,
    'Comparing predictions',
  );
  const errors = estimates
    .filter(([name]) => predicted.length > 0 && predicted.every((split) => split[name]))
    .map(([name]) => {
      const residuals = predicted.map((split) => split[name]);
      return {
        name,
        loss: average(judging, residuals, (r) => check(r, tau)),
        absolute: average(judging, residuals, Math.abs),
      };
    });
  return { tau, blended, tuned, estimates, errors };
}

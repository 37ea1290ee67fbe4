/** The likelihood has many peaks, so many starts are run briefly and the best are finished. The lasso's λ is cross-validated. */
import { type Job, defineTask } from '../../job';
import { normalQuantile } from '../../numeric/distributions';
import { folds } from '../../numeric/folds';
import { submatrix, transposeTimes } from '../../numeric/matrix';
import { Random } from '../../numeric/random';
import { grid, indices, pick, quantile, standardDeviation, sum } from '../../numeric/summaries';
import { bestPlace } from '../quantile/shrinkage-validation';
import { type Run, type TwoPartFit, emFitter } from './em';
import {
  type Parameters,
  type TwoPartData,
  arrangeClasses,
  classCoefficients,
  inClassOrder,
  predictors,
} from './model';

const BRIEF_STEPS = 12;
const FINISHED = 6;
/** Starting classes lie this many residual SDs apart, on the normal quantiles' scale. */
const SPREAD = 0.7;
const FOLDS = 10;
/** Gains below this cannot change which λ validates best. */
const ROUGH = 1e-2;

interface Problem {
  data: TwoPartData;
  tau: number;
}

const runsTask = defineTask('two-part-runs', ({ data, tau, runs }: Problem & { runs: Run[] }) => {
  const fit = emFitter(data, tau, runs[0].start.shares.length);
  return (index) => fit(runs[index]);
});

/** Logistic regression and a regression quantile. */
export function fitOneClass({ data, tau }: Problem, lambda?: number): TwoPartFit | null {
  const size = (part: TwoPartData['zero']) => (part ? part.common.cols + part.own.cols : 0);
  const values = data.y.filter((value) => !Number.isNaN(value));
  const start = {
    zero: new Float64Array(size(data.zero)),
    positive: new Float64Array(size(data.positive)),
    shares: Float64Array.of(1),
    sigma: standardDeviation(values),
  };
  start.positive[data.positive.common.cols] = quantile(values, tau);
  return emFitter(data, tau, 1)({ start, lambda, tolerance: 1e-9, steps: 100 });
}

function startsFor(
  data: TwoPartData,
  one: Parameters,
  fewer: Parameters,
  count: number,
  seed: number,
): Parameters[] {
  const [fitted] = predictors(data.positive, one.positive, 1);
  const sd = standardDeviation(data.y.map((value, row) => value - fitted[row]).filter(Number.isFinite));
  const classes = fewer.shares.length + 1;
  const shifted = (
    from: Parameters,
    order: number[],
    shift: (k: number) => [amount: number, zero: number],
  ) => {
    const start = arrangeClasses(data, from, order);
    order.forEach((_, k) => {
      const [amount, zero] = shift(k);
      classCoefficients(data.positive, start.positive, k)[0] += sd * amount;
      if (data.zero) classCoefficients(data.zero, start.zero, k)[0] += zero;
    });
    return start;
  };
  const [same, score] = [
    Array.from({ length: classes }, () => 0),
    (k: number) => normalQuantile((k + 0.5) / classes),
  ];
  const splits = Array.from(fewer.shares, (_, split) =>
    shifted(fewer, [...fewer.shares.keys(), split], (k) =>
      k === split ? [0.3, -0.3] : k === classes - 1 ? [-0.3, 0.3] : [0, 0],
    ),
  );
  const random = Array.from(indices(count), (index) => {
    const stream = new Random(seed, index);
    return shifted(one, same, () => [SPREAD * stream.normal(), stream.normal()]);
  });
  return [shifted(one, same, (k) => [SPREAD * score(k), -score(k)]), ...splits, ...random].slice(0, count);
}

/** With one class more than `fewer`. */
export async function fitClasses(
  problem: Problem,
  one: Parameters,
  fewer: Parameters,
  { starts, seed, lambda }: { starts: number; seed: number; lambda?: number },
  job: Job,
): Promise<TwoPartFit | null> {
  const stage = `Fitting ${fewer.shares.length + 1} classes`;
  const best = async (runs: Run[]) =>
    runs.length > 0
      ? (await job.map(runsTask, { ...problem, runs }, runs.length, stage))
          .filter((fit) => fit !== null)
          .sort((a, b) => b.objective - a.objective)
      : [];
  const brief = await best(
    startsFor(problem.data, one, fewer, starts, seed).map((start) => ({ start, lambda, steps: BRIEF_STEPS })),
  );
  const [winner] = await best(brief.slice(0, FINISHED).map((start) => ({ start, lambda })));
  return winner
    ? emFitter(
        problem.data,
        problem.tau,
        winner.shares.length,
      )({ start: inClassOrder(problem.data, winner), lambda })
    : null;
}

/** Down the path from one start; the last index is the fit to everyone, and the others leave out a fold. */
const pathTask = defineTask(
  'two-part-path',
  ({
    data,
    tau,
    start,
    lambdas,
    held,
  }: Problem & { start: Parameters; lambdas: number[]; held: Int32Array[] }) => {
    const fit = emFitter(data, tau, start.shares.length);
    return (fold) => {
      const counts = new Float64Array(data.subjectCount).fill(1);
      for (const i of held[fold] ?? []) counts[i] = 0;
      let last = start;
      return lambdas.map((lambda) => {
        const found = fit({ start: last, lambda, counts, tolerance: ROUGH });
        if (found)
          last = { zero: found.zero, positive: found.positive, shares: found.shares, sigma: found.sigma };
        return {
          parameters: last,
          loss: found ? -sum(pick(found.logLikelihoods, held[fold] ?? [])) : Infinity,
        };
      });
    };
  },
);

export interface LassoPath {
  lambdas: number[];
  /** At each λ: the fit to everyone, and the log-likelihood of the patients left out. */
  fits: Parameters[];
  validation: number[];
  chosen: number;
}

export async function validateLasso(
  { data, tau }: Problem,
  start: Parameters,
  length: number,
  seed: number,
  job: Job,
): Promise<LassoPath> {
  const rows = indices(data.y.length).filter((row) => !Number.isNaN(data.y[row]));
  const [values, x] = [pick(data.y, rows), submatrix(data.positive.common, rows, null)];
  const centre = quantile(values, tau);
  const largest =
    Math.max(
      ...transposeTimes(
        x,
        values.map((value) => tau - Number(value < centre)),
      ).map(Math.abs),
    ) / start.sigma;
  const lambdas = Array.from(grid(0, Math.log(1e-3), length), (log) => largest * Math.exp(log));
  const held = folds(indices(data.subjectCount), FOLDS, new Random(seed)).map(({ test }) => test);
  const paths = await job.map(
    pathTask,
    { data, tau, start, lambdas, held },
    held.length + 1,
    'Choosing the penalty',
  );
  const losses = paths.slice(0, -1).map((path) => path.map(({ loss }) => loss));
  return {
    lambdas,
    fits: paths.at(-1)!.map(({ parameters }) => parameters),
    validation: lambdas.map((_, at) => -sum(losses.map((fold) => fold[at]))),
    chosen: bestPlace(losses),
  };
}

/** New outcomes from the fitted model itself. */
function simulate(
  data: TwoPartData,
  tau: number,
  { zero, positive, shares, sigma }: Parameters,
  random: Random,
): TwoPartData {
  const [logits, locations] = [
    data.zero && predictors(data.zero, zero, shares.length),
    predictors(data.positive, positive, shares.length),
  ];
  const classes = indices(data.subjectCount).map(() => {
    let left = random.uniform();
    return Math.max(
      0,
      shares.findIndex((share) => (left -= share) < 0),
    );
  });
  const y = data.y.map((_, row) => {
    const k = classes[data.subjects[row]];
    if (logits && random.uniform() * (1 + Math.exp(-logits[k][row])) < 1) return NaN;
    return locations[k][row] + sigma * (random.exponential() / tau - random.exponential() / (1 - tau));
  });
  return { ...data, y };
}

/** Each refit starts at the estimate, with the classes and λ held. Null where it fails. */
export const bootstrapTask = defineTask(
  'two-part-bootstrap',
  ({ data, tau, start, lambda, seed, parametric }: Problem & Run & { seed: number; parametric: boolean }) => {
    const [classes, n] = [start.shares.length, data.subjectCount];
    const onData = emFitter(data, tau, classes);
    return (index): Parameters | null => {
      const [random, counts] = [new Random(seed, index), new Float64Array(n)];
      for (let i = 0; i < n; i++) counts[parametric ? i : random.integer(n)]++;
      const fit = (parametric ? emFitter(simulate(data, tau, start, random), tau, classes) : onData)({
        start,
        lambda,
        counts,
        tolerance: 1e-3,
      });
      return fit?.converged ? inClassOrder(data, fit) : null;
    };
  },
);

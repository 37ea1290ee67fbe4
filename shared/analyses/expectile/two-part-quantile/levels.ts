/** At one level: the fit for each number of classes, the choice among them, and its resamples. */
import type { Job } from '../../../job';
import { type TwoPartFit, emFitter } from '../../../models/two-part/em';
import { LOGIT_CAP } from '../../../models/two-part/logistic-step';
import {
  type Parameters,
  classCoefficients,
  inClassOrder,
  parameterCount,
  predictors,
} from '../../../models/two-part/model';
import {
  type LassoPath,
  bootstrapTask,
  fitClasses,
  fitOneClass,
  validateLasso,
} from '../../../models/two-part/search';
import { Refusal } from '../../../refusal';
import type { Setting } from './setting';

/** A class is empty below this many patients' worth of probability, and a duplicate within this distance of another. */
const EMPTY = 0.5;
const SAME = 1e-3;
/** Odds of ten thousand to one, in a model with one class, mean that a predictor separates the zeros. */
const SEPARATED = 9.2;
const MOST_LOST = 0.2;

export interface Candidate {
  fit: TwoPartFit;
  lambda?: number;
  path?: LassoPath;
  count: number;
  aic: number;
  bic: number;
}

export interface Level extends Candidate {
  tau: number;
  candidates: Candidate[];
  /** The first number of classes that gave an empty or duplicate class, or no fit. */
  tooMany?: number;
  /** Empty where there are no intervals. */
  draws: Parameters[];
}

function isDegenerate({ data }: Setting, fit: TwoPartFit): boolean {
  const own = Array.from(fit.shares, (_, k) => [
    ...classCoefficients(data.positive, fit.positive, k).map((value) => value / fit.sigma),
    ...(data.zero ? classCoefficients(data.zero, fit.zero, k) : []),
  ]);
  const isRepeated = own.some((a, k) =>
    own.slice(0, k).some((b) => a.every((value, j) => Math.abs(value - b[j]) < SAME)),
  );
  return isRepeated || fit.shares.some((share) => share * data.subjectCount < EMPTY);
}

function refuseSeparation({ zero, options }: Setting, fit: TwoPartFit): void {
  if (!zero) return;
  const [logits] = predictors(zero.part, fit.zero, 1);
  const order = [...zero.common, ...zero.own];
  const sizes = Array.from(fit.zero, (value, at) => (order[at] === 0 ? 0 : Math.abs(value)));
  if (Math.max(...sizes) < LOGIT_CAP / 2 || logits.every((logit) => Math.abs(logit) < SEPARATED)) return;
  const { name } = zero.design.coefficients[order[sizes.indexOf(Math.max(...sizes))]];
  throw new Refusal(
    `${name} tells exactly, in some rows, whether ${options.outcome} is zero, ` +
      'so its odds ratio is infinite. Merge that category with another, ' +
      'or leave it out of the predictors of a zero.',
    'zeroPredictors',
  );
}

async function candidateFrom(
  { data, options }: Setting,
  tau: number,
  first: TwoPartFit,
  job: Job,
): Promise<Candidate | null> {
  const path =
    options.lasso && options.lambda === undefined
      ? await validateLasso({ data, tau }, first, options.pathLength, options.seed, job)
      : undefined;
  const lambda = path?.lambdas[path.chosen] ?? (options.lasso ? options.lambda : undefined);
  const fit = path
    ? emFitter(data, tau, first.shares.length)({ start: inClassOrder(data, path.fits[path.chosen]), lambda })
    : first;
  if (!fit?.converged) return null;
  const count = parameterCount(data, fit, options.lasso);
  return {
    fit,
    lambda,
    path,
    count,
    aic: 2 * count - 2 * fit.logLikelihood,
    bic: count * Math.log(data.subjectCount) - 2 * fit.logLikelihood,
  };
}

/** Null where no fit converged. */
export async function fitLevel(setting: Setting, tau: number, job: Job): Promise<Level | null> {
  const { data, options, subjects } = setting;
  const { seed, starts, classes: asked } = options;
  const [problem, lambda] = [{ data, tau }, options.lasso ? options.lambda : undefined];
  const isRepeated = subjects?.members.some((rows) => rows.length > 1);
  const most = asked ?? (isRepeated ? Math.min(options.mostClasses, data.subjectCount >> 1) : 1);
  const one = fitOneClass(problem, lambda);
  if (!one) return null;
  refuseSeparation(setting, one);
  const fits = [one];
  while (fits.length < most) {
    const fit = await fitClasses(problem, one, fits.at(-1)!, { starts, seed, lambda }, job);
    if (!fit?.converged || isDegenerate(setting, fit)) break;
    fits.push(fit);
  }
  const candidates: Candidate[] = [];
  for (const fit of asked && options.lasso ? fits.slice(-1) : fits)
    candidates.push(...[await candidateFrom(setting, tau, fit, job)].filter((each) => each !== null));
  const chosen = asked ? candidates.at(-1) : [...candidates].sort((a, b) => a.bic - b.bic)[0];
  if (!chosen) return null;
  const { zero, positive, shares, sigma } = chosen.fit;
  const input = {
    ...problem,
    start: { zero, positive, shares, sigma },
    lambda: chosen.lambda,
    seed,
    parametric: options.intervals === 'parametric',
  };
  const draws = (
    await job.map(bootstrapTask, input, options.intervals === 'none' ? 0 : options.replicates, 'Resampling')
  ).filter((draw) => draw !== null);
  return {
    ...chosen,
    tau,
    candidates,
    tooMany: fits.length < most ? fits.length + 1 : undefined,
    draws: draws.length >= (1 - MOST_LOST) * options.replicates ? draws : [],
  };
}

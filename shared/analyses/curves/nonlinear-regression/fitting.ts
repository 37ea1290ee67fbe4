/** From the set-up to fits of the model: starting values, the chosen errors, and what further fits would cost. */
import {
  type ChosenFit,
  SMALL_SAMPLE,
  USUAL_TAILS,
  fitAtLeastSquares,
  fitModel,
} from '../../../models/nonlinear/fit';
import { covarianceOf } from '../../../models/nonlinear/covariance';
import { Likelihood, type Problem, layoutOf } from '../../../models/nonlinear/likelihood';
import type { Family } from '../../../models/nonlinear/mixing';
import { type Matrix, dot, zeros } from '../../../numeric/matrix';
import { leastSquares } from '../../../numeric/qr';
import { median, order, pick } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import type { Findings } from '../../../report/result';
import { type PooledFit, fitFromStart, inConventionalOrder, startingValues } from '../curve-start';
import type { Setup } from './setup';

/** Residuals below this share of the outcome's size are rounding error, from which no tails can be estimated. */
const EXACT_FIT = 1e-11;
/** With more rows, no few outliers can lead least squares far astray, and extra starts are not worth their time. */
const MOST_ROWS_FOR_RESTARTS = 2000;
const RUNNING_MEDIAN_REACH = 2;

/** The cost of a row's likelihood in units of about 0.1 µs: exact and censored, for symmetric and skewed errors. */
const ROW_COSTS: Record<Family, { symmetric: number[]; skewed: number[] }> = {
  normal: { symmetric: [1, 3], skewed: [2, 100] },
  t: { symmetric: [1, 4], skewed: [5, 150] },
  slash: { symmetric: [2, 6], skewed: [30, 500] },
  contaminated: { symmetric: [2, 6], skewed: [6, 250] },
};
/** An extra that is on by default gives way beyond this many of those units: a few seconds. */
const BUDGET = 3e7;

export interface Starts {
  leastSquares: PooledFit;
  all: Float64Array[];
  /** The curve passes through every point. */
  isExact: boolean;
}

/** What every part of the results is made from. */
export interface Fitted extends Setup {
  starts: Starts;
  fit: ChosenFit;
  likelihood: Likelihood;
  covariance: Matrix;
  /** The fit with customary tails, where its intervals are needed too: see `customaryFit`. */
  customary?: { fit: ChosenFit; covariance: Matrix };
}

/** One part's share of the results. */
export type Part = Partial<Omit<Findings, 'methods'>> & { methods?: string[] };

/** Running medians along x, which outliers cannot move. */
function smoothed(x: Float64Array, y: Float64Array): Float64Array {
  const by = order(x);
  const along = pick(y, by);
  const result = new Float64Array(y.length);
  by.forEach(
    (row, i) =>
      (result[row] = median(
        along.subarray(Math.max(0, i - RUNNING_MEDIAN_REACH), i + RUNNING_MEDIAN_REACH + 1),
      )),
  );
  return result;
}

export function findStarts({ sample, model, design, limits, options }: Setup): Starts {
  const y = limits.values;
  let fit: PooledFit;
  if (model) fit = fitFromStart(sample, model, y, options.start);
  else {
    const { coefficients, sumOfSquares } = leastSquares(design!.x, y)!;
    fit = { estimate: coefficients, sumOfSquares, converged: true, steps: 0, restarted: false };
  }
  const all = [fit.estimate];
  if (model && (sample.size <= MOST_ROWS_FOR_RESTARTS || !fit.converged)) {
    try {
      all.push(startingValues(sample, model, smoothed(sample.numbers(model.x), y), options.start));
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
  }
  return {
    leastSquares: fit,
    all,
    isExact: limits.censoredCount === 0 && fit.sumOfSquares <= EXACT_FIT ** 2 * dot(y, y),
  };
}

export interface Errors {
  family: Family;
  skew: boolean;
  /** Whether the scale follows its predictors. */
  scaled: boolean;
}

export function chosenErrors({ options }: Setup): Errors {
  return { family: options.errors, skew: options.skew, scaled: options.scaleModel };
}

export function problemOf(
  { mean, limits, scale, model, options, sample }: Setup,
  { family, skew, scaled }: Errors,
): Problem {
  const bounds = model && { lower: model.lower, upper: model.upper };
  const z = scaled ? scale!.z : zeros(sample.size, 0);
  return {
    mean,
    lower: limits.lower,
    upper: limits.upper,
    scale: z,
    family,
    skew,
    penalized: skew && options.penalizeSkew,
    bounds,
  };
}

export function isLeastSquares({ limits }: Setup, { family, skew, scale }: Problem): boolean {
  return family === 'normal' && !skew && scale.cols === 0 && limits.censoredCount === 0;
}

/** The user's tail parameters apply to the chosen family only. */
export function fitErrors(setup: Setup, starts: Starts, errors: Errors): ChosenFit {
  const { options, sample, limits, model } = setup;
  const problem = problemOf(
    setup,
    starts.isExact ? { family: 'normal', skew: false, scaled: false } : errors,
  );
  const given = errors.family === options.errors ? [options.nu, options.gamma] : [];
  const areCustomary = errors.skew && sample.size < SMALL_SAMPLE && !options.estimateTails;
  const tails = USUAL_TAILS[problem.family].map((usual, j) => given[j] ?? (areCustomary ? usual : undefined));
  const request = { starts: starts.all, values: limits.values, tails };
  if (isLeastSquares(setup, problem))
    return fitAtLeastSquares(problem, request, starts.leastSquares.converged);
  const fit = fitModel(problem, request);
  if (!model || Object.keys(options.start).length > 0) return fit;
  const beta = fit.theta.subarray(0, layoutOf(problem).scale);
  const ordered = inConventionalOrder(model, beta);
  return ordered === beta ? fit : fitModel(problem, { ...request, starts: [ordered] });
}

/**
 * In a small sample, tails estimated as very heavy often mean that the curve has threaded a few rows by chance, and
 * its intervals then cover little more than half the time. The adjusted intervals also take in those of this fit.
 */
export function customaryFit(
  { options, sample, limits }: Setup,
  starts: Starts,
  { problem, tails, freeTails }: ChosenFit,
): Fitted['customary'] {
  const usual = tails.map((tail, j) => (freeTails.includes(j) ? USUAL_TAILS[problem.family][j] : tail));
  const isHeavier = freeTails.some((j) =>
    problem.family === 'contaminated' && j === 0 ? tails[j] > usual[j] : tails[j] < usual[j],
  );
  if (options.interval === 'wald' || sample.size >= SMALL_SAMPLE || !isHeavier) return undefined;
  const fit = fitModel(problem, { starts: starts.all, values: limits.values, tails: usual });
  const covariance =
    fit.converged && !fit.collapsed && covarianceOf(new Likelihood(fit.problem), fit, options.standardErrors);
  return covariance ? { fit, covariance } : undefined;
}

/** Whether so many passes over the data are quick enough for an extra that nobody asked for. */
export function isAffordable({ limits, sample }: Setup, problem: Problem, passes: number): boolean {
  const [exact, censored] = ROW_COSTS[problem.family][problem.skew ? 'skewed' : 'symmetric'];
  const derivatives = layoutOf(problem).size ** 2 / ('formula' in problem.mean ? 15 : 60);
  return passes * (sample.size * (exact + derivatives) + limits.censoredCount * censored) <= BUDGET;
}

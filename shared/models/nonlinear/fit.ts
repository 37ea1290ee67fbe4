/** Maximum likelihood from several starts, and what is done when the skewness or the tails have no usable estimate. */
import { dot } from '../../numeric/matrix';
import { median } from '../../numeric/summaries';
import { type Fit, type Point, climb, hasRunawaySkewness, tailRanges } from './climb';
import { Likelihood, type Problem, layoutOf } from './likelihood';
import type { Family } from './mixing';

/** Where the search for the tail parameters starts. The contaminated normal has ridges, so it gets a small grid. */
const TAIL_STARTS: Record<Family, number[][]> = {
  normal: [[]],
  t: [[3]],
  slash: [[2]],
  contaminated: [
    [0.1, 0.1],
    [0.35, 0.15],
    [0.05, 0.01],
  ],
};
/** The customary values, for samples that cannot determine their own (Lange, Little and Taylor 1989, for the t). */
export const USUAL_TAILS: Record<Family, number[]> = {
  normal: [],
  t: [4],
  slash: [2],
  contaminated: [0.1, 0.1],
};
/** Below this many rows, tail parameters cannot be estimated along with skewness, nor trusted at their heaviest. */
export const SMALL_SAMPLE = 50;
/** λ = 0 is a stationary point of the skew-normal likelihood, so the search starts on both sides of it. */
const SKEW_STARTS = [-1, 1, -3, 3];
const STATIONARY_SKEWNESS = 0.01;
/** Maxima closer than this in log-likelihood are the same one, or mirror images. */
const SAME_MAXIMUM = 1e-5;
/** A scale this far below the residuals' means that the fit has collapsed onto a few exactly fitted rows. */
const COLLAPSED_SCALE = 1e-4;
/** A contaminated fit whose narrow part is a minority, with fewer rows than this for each parameter, has only found a chance alignment. */
const NARROW_ROWS_A_PARAMETER = 6;
const QUARTILE_OF_NORMAL = 0.6745;

export interface FitRequest {
  /** Values of β, the most trusted first. */
  starts: Float64Array[];
  /** Each row's value, limit or midpoint. */
  values: Float64Array;
  /** The tail parameters that are given; the others are estimated. */
  tails: (number | undefined)[];
}

export interface ChosenFit extends Fit {
  /** σ is heading for zero, where the likelihood has no upper bound. */
  collapsed: boolean;
  /** What had to change from the request to get a fit. */
  remedies: ('penalty' | 'usual tails')[];
}

function residualScale({ mean, problem }: Likelihood, beta: Float64Array, values: Float64Array): number {
  const sizes = new Float64Array(mean.size);
  mean.evaluate(beta, 0, mean.size, sizes);
  for (let i = 0; i < sizes.length; i++) sizes[i] = Math.abs(values[i] - sizes[i]);
  const rootMeanSquare = Math.sqrt(dot(sizes, sizes) / sizes.length);
  const scale =
    problem.family === 'normal'
      ? rootMeanSquare
      : Math.max(median(sizes) / QUARTILE_OF_NORMAL, COLLAPSED_SCALE * rootMeanSquare);
  return scale || Number.EPSILON * (Math.sqrt(dot(values, values)) || 1);
}

function startingPoints(likelihood: Likelihood, request: FitRequest): Point[] {
  const { problem } = likelihood;
  const layout = layoutOf(problem);
  const tailSets = new Map(
    TAIL_STARTS[problem.family]
      .map((set) => set.map((tail, j) => request.tails[j] ?? tail))
      .map((set) => [String(set), set]),
  );
  return request.starts.flatMap((beta) => {
    const logVariance = 2 * Math.log(residualScale(likelihood, beta, request.values));
    return (problem.skew ? SKEW_STARTS : [0]).flatMap((lambda) => {
      const theta = new Float64Array(layout.size);
      theta.set(beta);
      theta[layout.scale] = logVariance - Math.log(1 - (2 * lambda ** 2) / (Math.PI * (1 + lambda ** 2)));
      if (problem.skew) theta[layout.skew] = lambda;
      return [...tailSets.values()].map((tails) => ({ theta, tails }));
    });
  });
}

function isInterior(fit: Fit): boolean {
  const { problem, theta } = fit;
  const isStationary =
    problem.skew &&
    !problem.penalized &&
    problem.family === 'normal' &&
    Math.abs(theta[layoutOf(problem).skew]) < STATIONARY_SKEWNESS;
  return fit.converged && !isStationary && !hasRunawaySkewness(fit);
}

function isChanceAlignment({ problem, tails: [share], freeTails }: Fit): boolean {
  return (
    problem.family === 'contaminated' &&
    freeTails.includes(0) &&
    share > 0.5 &&
    (1 - share) * problem.lower.length < NARROW_ROWS_A_PARAMETER * layoutOf(problem).scale
  );
}

/** The highest maximum that can be used or, failing that, the highest point reached. */
function bestMaximum(problem: Problem, request: FitRequest): ChosenFit {
  const likelihood = new Likelihood(problem);
  const at = layoutOf(problem).scale;
  const freeTails = [...tailRanges(problem).keys()].filter((j) => request.tails[j] === undefined);
  const reached: Fit[] = [];
  let best: ChosenFit | undefined;
  const isUsable = (fit: ChosenFit) => isInterior(fit) && !fit.collapsed;
  for (const start of startingPoints(likelihood, request)) {
    let fit = climb(likelihood, start);
    if (reached.some(({ value }) => Math.abs(value - fit.value) < SAME_MAXIMUM)) continue;
    reached.push(fit);
    if (freeTails.length > 0 && Number.isFinite(fit.value))
      fit = climb(likelihood, hasRunawaySkewness(fit) ? start : fit, { freeTails });
    const collapsed =
      isChanceAlignment(fit) ||
      (problem.scale.cols === 0 && fit.theta[at] - start.theta[at] < 2 * Math.log(COLLAPSED_SCALE));
    const found = { ...fit, collapsed, remedies: [] };
    const isHigher = !best || Number.isNaN(best.value) || found.value > best.value + SAME_MAXIMUM;
    if (!best || (isUsable(found) === isUsable(best) ? isHigher : isUsable(found))) best = found;
  }
  return best!;
}

/** Which of the estimated tail parameters are at the light end of their range (1) or the heavy end (−1). */
export function tailsAtBound({ problem, tails, freeTails, atBound, theta }: Fit): number[] {
  return tails.map((tail, j) => {
    if (!freeTails.includes(j) || !atBound.includes(theta.length + freeTails.indexOf(j))) return 0;
    const [low, high] = tailRanges(problem)[j];
    const side = tail > (low + high) / 2 ? 1 : -1;
    return problem.family === 'contaminated' && j === 0 ? -side : side;
  });
}

export function fitModel(problem: Problem, request: FitRequest): ChosenFit {
  const fit = bestMaximum(problem, request);
  const retry = (remedy: ChosenFit['remedies'][number], other: ChosenFit) =>
    other.converged && !other.collapsed ? { ...other, remedies: [remedy, ...other.remedies] } : fit;
  const isTooHeavy = problem.lower.length < SMALL_SAMPLE && tailsAtBound(fit).includes(-1);
  if (
    fit.freeTails.length > 0 &&
    (!fit.converged || fit.collapsed || isTooHeavy) &&
    !hasRunawaySkewness(fit)
  ) {
    return retry(
      'usual tails',
      fitModel(problem, {
        ...request,
        tails: USUAL_TAILS[problem.family].map((tail, j) => request.tails[j] ?? tail),
      }),
    );
  }
  if (problem.skew && !problem.penalized && !isInterior(fit))
    return retry('penalty', fitModel({ ...problem, penalized: true }, request));
  return fit;
}

/** With normal errors, a constant scale and no limits, least squares has already found the maximum. */
export function fitAtLeastSquares(problem: Problem, request: FitRequest, converged: boolean): ChosenFit {
  const likelihood = new Likelihood(problem);
  return {
    ...climb(likelihood, startingPoints(likelihood, request)[0], { maxSteps: 0 }),
    converged,
    collapsed: false,
    remedies: [],
  };
}

export interface Criteria {
  parameters: number;
  aic: number;
  bic: number;
  /** Bai, Krishnaiah and Zhao (1989), with the penalty 0.2k√n. */
  edc: number;
  /** Liang and Zou (2008). */
  aicSur: number;
}

export function criteriaOf(
  { logLikelihood, problem, theta, freeTails }: Fit,
  tailCount = freeTails.length,
): Criteria {
  const [n, k, deviance] = [problem.lower.length, theta.length + tailCount, -2 * logLikelihood];
  return {
    parameters: k,
    aic: deviance + 2 * k,
    bic: deviance + k * Math.log(n),
    edc: deviance + 0.2 * k * Math.sqrt(n),
    aicSur: n > k + 3 ? deviance + 2 * k + (2 * (k + 2) * (k + 3)) / (n - k - 3) : NaN,
  };
}

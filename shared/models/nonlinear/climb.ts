/** From a start to the nearest maximum of the likelihood by Newton's method, in place of the papers' EM. */
import type { Matrix } from '../../numeric/matrix';
import { type SmoothObjective, maximizeNewton } from '../../numeric/newton';
import { type Likelihood, type Problem, layoutOf, skewPenalty } from './likelihood';

/** At this |λ| the errors cannot be told from half-normal ones: a search that gets here is running to infinity. */
export const LARGEST_SKEWNESS = 200;
/** For central differences in the tail parameters, on their working scale. */
const TAIL_STEP = 1e-3;
/** The most that log σ² and the tail parameters move in one step. */
const LONGEST_MOVE = 2;

/** Where each tail parameter is sought. Skewed errors are centred on their mean, which must exist. */
export function tailRanges({ family, skew }: Pick<Problem, 'family' | 'skew'>): [number, number][] {
  if (family === 't') return [[skew ? 1.05 : 0.5, 200]];
  if (family === 'slash') return [[skew ? 0.55 : 0.25, 100]];
  return family === 'normal'
    ? []
    : [
        [0.001, 0.9],
        [1e-6, 0.99],
      ];
}

/** Tail parameters are sought as logarithms, or as logits where they are shares. */
export function tailScale({ family }: Pick<Problem, 'family'>) {
  return family === 'contaminated'
    ? {
        to: (x: number) => Math.log(x / (1 - x)),
        from: (x: number) => 1 / (1 + Math.exp(-x)),
        slope: (x: number) => x * (1 - x),
      }
    : { to: Math.log, from: Math.exp, slope: (x: number) => x };
}

export interface Point {
  theta: Float64Array;
  tails: number[];
}

export interface Fit extends Point {
  problem: Problem;
  /** Which of the tail parameters were estimated. */
  freeTails: number[];
  /** What was maximised: the log-likelihood, less any penalty. */
  value: number;
  logLikelihood: number;
  /** Over θ, and then the free tail parameters on their working scale. */
  information: Matrix;
  /** Indices, in that same order, of estimates that lie on a bound. */
  atBound: number[];
  converged: boolean;
  definite: boolean;
  steps: number;
}

/** The likelihood in θ and the free tail parameters, whose derivatives are differences of the exact ones in θ. */
function objectiveOf(
  likelihood: Likelihood,
  k: number,
  tailsAt: (point: Float64Array) => number[],
): SmoothObjective {
  return (point, gradient, information) => {
    const value = likelihood.evaluate(point, tailsAt(point), gradient, information);
    if (!gradient || !information || point.length === k || !Number.isFinite(value)) return value;
    const moved = (sign: number, which: number[], slope?: Float64Array) =>
      likelihood.evaluate(
        point,
        tailsAt(point.map((x, j) => (which.includes(j) ? x + sign * TAIL_STEP : x))),
        slope,
      );
    const set = (j: number, l: number, entry: number) =>
      (information.data[j * point.length + l] = information.data[l * point.length + j] = entry);
    const [above, below] = [new Float64Array(k), new Float64Array(k)];
    let diagonal = 0;
    for (let j = k; j < point.length; j++) {
      const [up, down] = [moved(1, [j], above), moved(-1, [j], below)];
      gradient[j] = (up - down) / (2 * TAIL_STEP);
      diagonal += set(j, j, (2 * value - up - down) / TAIL_STEP ** 2);
      for (let l = 0; l < k; l++) set(j, l, (below[l] - above[l]) / (2 * TAIL_STEP));
    }
    if (point.length === k + 2)
      set(
        k,
        k + 1,
        ((2 * value - moved(1, [k, k + 1]) - moved(-1, [k, k + 1])) / TAIL_STEP ** 2 - diagonal) / 2,
      );
    return value;
  };
}

export interface ClimbSettings {
  freeTails?: number[];
  /** Indices into θ that keep their values. */
  held?: number[];
  maxSteps?: number;
}

export function climb(
  likelihood: Likelihood,
  start: Point,
  { freeTails = [], held = [], maxSteps }: ClimbSettings = {},
): Fit {
  const { problem } = likelihood;
  const layout = layoutOf(problem);
  const k = layout.size;
  const working = tailScale(problem);
  const tailsAt = (point: Float64Array) =>
    start.tails.map((tail, j) =>
      freeTails.includes(j) ? working.from(point[k + freeTails.indexOf(j)]) : tail,
    );
  const [lower, upper] = [0, 1].map((side) => {
    const bounds = new Float64Array(k + freeTails.length).fill(side ? Infinity : -Infinity);
    if (problem.bounds) bounds.set(side ? problem.bounds.upper : problem.bounds.lower);
    if (problem.skew && !held.includes(layout.skew))
      bounds[layout.skew] = side ? LARGEST_SKEWNESS : -LARGEST_SKEWNESS;
    freeTails.forEach((tail, j) => (bounds[k + j] = working.to(tailRanges(problem)[tail][side])));
    return bounds;
  });
  // The likelihood is often higher at infinite λ than at its finite maximum, which a long step would pass over.
  function reach(point: Float64Array, j: number): number {
    if (j >= k || (j === layout.scale && problem.scale.cols === 0)) return LONGEST_MOVE;
    return j === layout.skew ? Math.max(1, Math.abs(point[j]) / 2) : Infinity;
  }
  const from = [...start.theta, ...freeTails.map((j) => working.to(start.tails[j]))];
  const { estimate, value, information, converged, definite, steps } = maximizeNewton(
    objectiveOf(likelihood, k, tailsAt),
    from,
    { lower, upper, held, reach, maxSteps },
  );
  return {
    problem,
    theta: estimate.slice(0, k),
    tails: tailsAt(estimate),
    freeTails,
    value,
    logLikelihood: value + (problem.penalized ? skewPenalty(estimate[layout.skew]) : 0),
    information,
    atBound: [...estimate.keys()].filter((j) => estimate[j] === lower[j] || estimate[j] === upper[j]),
    converged,
    definite,
    steps,
  };
}

export function hasRunawaySkewness({ problem, atBound }: Fit): boolean {
  return problem.skew && atBound.includes(layoutOf(problem).skew);
}

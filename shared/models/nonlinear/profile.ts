/** Profile likelihoods: limits for a parameter of the curve, the tail parameters, and the limit of infinite skewness. */
import { type Matrix, entry } from '../../numeric/matrix';
import { grid } from '../../numeric/summaries';
import { type Fit, type Point, climb, tailRanges, tailScale } from './climb';
import { type Likelihood, layoutOf } from './likelihood';

const MAX_PROBES = 40;
const INNER_STEPS = 60;
/** In units of the signed root of the deviance, which is about one standard error. */
const ROOT_TOLERANCE = 1e-5;
/** A side on which the likelihood has not fallen enough this many standard errors away is open. */
const FARTHEST = 1000;
const PROFILE_POINTS = 21;
/** Each fit starts from the one before: the likelihood at the last is too sharp to be climbed from afar. */
const SKEW_LADDER = [10, 25, 60, 150, 400, 1000];

/**
 * Where twice the fall of the profile log-likelihood of θ_j reaches `cutoff`, below the estimate (side −1) or above
 * it (1), with the tail parameters held. The parameter's bound if it never does; NaN where the search fails.
 */
export function profileLimit(
  likelihood: Likelihood,
  fit: Fit,
  covariance: Matrix,
  j: number,
  side: number,
  cutoff: number,
): number {
  const [se, target] = [Math.sqrt(entry(covariance, j, j)), Math.sqrt(cutoff)];
  const bound = (side < 0 ? fit.problem.bounds?.lower[j] : fit.problem.bounds?.upper[j]) ?? side * Infinity;
  const farthest = Math.min(FARTHEST, Math.abs(bound - fit.theta[j]) / se);
  let inside = { distance: 0, root: 0, theta: fit.theta };
  let outside: { distance: number; root: number } | undefined;
  let heading = fit.theta.map((_, l) => (side * entry(covariance, l, j)) / se);
  let distance = Math.min(target / 2, farthest);
  for (let probe = 0; probe < MAX_PROBES; probe++) {
    const theta = inside.theta.map((value, l) => value + (distance - inside.distance) * heading[l]);
    const found = climb(likelihood, { theta, tails: fit.tails }, { held: [j], maxSteps: INNER_STEPS });
    const root = Math.sqrt(Math.max(0, 2 * (fit.value - found.value)));
    if (found.converged && Math.abs(root - target) < ROOT_TOLERANCE) return theta[j];
    const last = inside;
    if (root < target) {
      if (distance === farthest) return bound;
      heading = found.theta.map((value, l) => (value - last.theta[l]) / (distance - last.distance));
      inside = { distance, root, theta: found.theta };
    } else outside = { distance, root };
    // A secant through the last two points, kept within the bracket or, without one, to a doubling.
    const secant = last.distance + ((distance - last.distance) * (target - last.root)) / (root - last.root);
    const end = outside?.distance ?? Math.min(farthest, 2.5 * distance);
    distance =
      secant > inside.distance && secant < end ? secant : outside ? (inside.distance + end) / 2 : end;
  }
  return NaN;
}

/** The log-likelihood over a grid of one tail parameter, maximised over all else. NaN where a fit fails. */
export function tailProfile(
  likelihood: Likelihood,
  fit: Fit,
  which: number,
): { tails: number[]; values: number[] } {
  const working = tailScale(fit.problem);
  const [low, high] = tailRanges(fit.problem)[which].map(working.to);
  const own = fit.tails[which];
  const from = fit.problem.family === 'contaminated' ? Math.max(low, working.to(own) - 4) : low;
  const tails = [...Array.from(grid(from, high, PROFILE_POINTS), working.from), own].sort((a, b) => a - b);
  const values = tails.map(() => NaN);
  const freeTails = fit.freeTails.filter((j) => j !== which);
  for (const direction of [-1, 1]) {
    let start: Point = fit;
    for (let i = tails.indexOf(own); i >= 0 && i < tails.length; i += direction) {
      const found = climb(
        likelihood,
        { theta: start.theta, tails: start.tails.map((tail, j) => (j === which ? tails[i] : tail)) },
        { freeTails, maxSteps: INNER_STEPS },
      );
      if (found.converged) [values[i], start] = [found.value, found];
    }
  }
  return { tails, values };
}

/** The profile log-likelihood at |λ| = 1000, on the side of the estimate. */
export function extremeSkewLikelihood(likelihood: Likelihood, fit: Fit): number {
  const at = layoutOf(fit.problem).skew;
  let reached = fit;
  for (const size of SKEW_LADDER.filter((rung) => rung > Math.abs(fit.theta[at]))) {
    const theta = reached.theta.map((value, j) => (j === at ? Math.sign(value) * size : value));
    reached = climb(likelihood, { theta, tails: fit.tails }, { held: [at], maxSteps: INNER_STEPS });
  }
  return reached.logLikelihood;
}

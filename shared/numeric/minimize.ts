/** Quasi-Newton minimisation within bounds: BFGS on the free coordinates (Nocedal and Wright 2006, chapters 6 and 16). */
import { cholesky, choleskySolve } from './cholesky';
import { type Matrix, dot, matrixOf, submatrix, times } from './matrix';
import { pick } from './summaries';

/** Returns f(x) and writes its gradient. A value that is not finite marks x as outside the domain. */
export type Objective = (x: Float64Array, gradient: Float64Array) => number;

export interface MinimizeSettings {
  /** Equal bounds hold a coordinate fixed. */
  lower?: ArrayLike<number>;
  upper?: ArrayLike<number>;
  /** Converged once a further step is expected to lower f by less than this. The default suits a log-likelihood. */
  tolerance?: number;
  maxIterations?: number;
  /** A positive definite guess at the Hessian, such as an earlier result's. Without one, coordinates should be of size about 1. */
  curvature?: Matrix;
  /** No coordinate moves further than this in one step. */
  maxStep?: number;
  /** The error in f, where it is more than rounding. Steps that promise less are not tried again and again. */
  noise?: number;
}

export interface Convergence {
  converged: boolean;
  /** `stalled`: no lower point was found although the gradient is not small. `undefined`: f is not finite at the start. */
  reason: 'converged' | 'iterations' | 'stalled' | 'undefined';
  iterations: number;
  evaluations: number;
}

export interface Minimum extends Convergence {
  x: Float64Array;
  value: number;
  gradient: Float64Array;
  /** The BFGS matrix: good for a warm start, too rough for standard errors. */
  curvature: Matrix;
}

interface Probe {
  x: Float64Array;
  value: number;
  gradient: Float64Array;
}

/** The Wolfe conditions, with the usual constants for quasi-Newton methods. */
const SUFFICIENT_DECREASE = 1e-4;
const SUFFICIENT_FLATTENING = 0.9;
const MAX_TRIALS = 30;
/** Where rounding in f stops the line search, an expected gain within this multiple of the tolerance still counts as converged. */
const STALL_ALLOWANCE = 1e3;
/** Below this share of |f|, a change in f is rounding error. */
const ROUNDING = 1e-15;
const DIFFERENCE_STEP = 6e-6;

/** An objective from values alone, by central differences that stay within the bounds. */
export function withNumericalGradient(
  f: (x: Float64Array) => number,
  { lower, upper }: MinimizeSettings = {},
): Objective {
  return (x, gradient) => {
    const value = f(x);
    const moved = x.slice();
    for (let j = 0; j < x.length && Number.isFinite(value); j++) {
      const step = DIFFERENCE_STEP * Math.max(1, Math.abs(x[j]));
      const [low, high] = [
        Math.max(x[j] - step, lower?.[j] ?? -Infinity),
        Math.min(x[j] + step, upper?.[j] ?? Infinity),
      ].map((at) => {
        moved[j] = at;
        const there = at === x[j] ? NaN : f(moved);
        return Number.isFinite(there) ? { at, value: there } : { at: x[j], value };
      });
      moved[j] = x[j];
      gradient[j] = high.at > low.at ? (high.value - low.value) / (high.at - low.at) : 0;
    }
    return value;
  };
}

/** The Newton step of the coordinates that no bound holds back; null where the curvature has lost its definiteness. */
function freeStep(
  { x, gradient }: Probe,
  curvature: Matrix,
  lower: Float64Array,
  upper: Float64Array,
): Float64Array | null {
  const isBlocked = (j: number, move: number) =>
    (x[j] <= lower[j] && move <= 0) || (x[j] >= upper[j] && move >= 0);
  let free = [...x.keys()].filter((j) => !isBlocked(j, -gradient[j]));
  for (;;) {
    const factor = cholesky(submatrix(curvature, free, free));
    if (!factor) return null;
    const step = new Float64Array(x.length);
    choleskySolve(factor, pick(gradient, free)).forEach((value, a) => (step[free[a]] = -value));
    const moving = free.filter((j) => !isBlocked(j, step[j]));
    if (moving.length === free.length) return step;
    free = moving;
  }
}

/** A point along the step that meets the Wolfe conditions or, failing that, at least lowers f. */
function lineSearch(
  probe: (length: number) => Probe,
  from: Probe,
  step: Float64Array,
  longest: number,
  noise: number,
): Probe | null {
  const slope = dot(from.gradient, step);
  let best: Probe | null = null;
  let length = Math.min(1, longest);
  let hasShrunk = false;
  for (let trial = 0; trial < MAX_TRIALS; trial++) {
    const next = probe(length);
    if (
      next.value <= from.value + SUFFICIENT_DECREASE * length * slope &&
      next.value < (best ?? from).value
    ) {
      best = next;
      if (hasShrunk || length >= longest || dot(next.gradient, step) >= SUFFICIENT_FLATTENING * slope) break;
      length = Math.min(4 * length, longest);
    } else {
      if (best || -length * slope < Math.max(noise, ROUNDING * Math.abs(from.value))) break;
      const vertex = (-slope * length) / (2 * (next.value - from.value - slope * length));
      length *= Math.min(0.5, Math.max(0.1, vertex || 0));
      hasShrunk = true;
    }
  }
  return best;
}

/** The BFGS update for a move s and a change of gradient y, with Powell's (1978) damping to keep it positive definite. */
function updateCurvature(curvature: Matrix, s: Float64Array, y: Float64Array): void {
  const bs = times(curvature, s);
  const [sbs, sy] = [dot(s, bs), dot(s, y)];
  const share = sy >= 0.2 * sbs ? 1 : (0.8 * sbs) / (sbs - sy);
  const r = y.map((value, j) => share * value + (1 - share) * bs[j]);
  const sr = dot(s, r);
  const k = s.length;
  for (let i = 0; i < k && sr > 0; i++) {
    for (let j = 0; j < k; j++) curvature.data[i * k + j] += (r[i] * r[j]) / sr - (bs[i] * bs[j]) / sbs;
  }
}

export function minimize(
  objective: Objective,
  start: ArrayLike<number>,
  settings: MinimizeSettings = {},
): Minimum {
  const { tolerance = 1e-10, maxIterations = 500, maxStep = Infinity, noise = 0 } = settings;
  const k = start.length;
  const lower = Float64Array.from(start, (_, j) => settings.lower?.[j] ?? -Infinity);
  const upper = Float64Array.from(start, (_, j) => settings.upper?.[j] ?? Infinity);
  let evaluations = 0;
  function evaluate(at: Float64Array): Probe {
    const x = at.map((value, j) => Math.min(upper[j], Math.max(lower[j], value)));
    const gradient = new Float64Array(k);
    const value = objective(x, gradient);
    evaluations++;
    return {
      x,
      gradient,
      value: Number.isFinite(value) && gradient.every(Number.isFinite) ? value : Infinity,
    };
  }
  let here = evaluate(Float64Array.from(start));
  const sphere = (size: number) => matrixOf(k, k, (i, j) => (i === j ? size : 0));
  const steepest = () => sphere(Math.max(1, Math.sqrt(dot(here.gradient, here.gradient))));
  let curvature = settings.curvature
    ? { ...settings.curvature, data: settings.curvature.data.slice() }
    : steepest();
  let isFresh = !settings.curvature;
  let iterations = 0;
  const finish = (reason: Convergence['reason']) => ({
    ...here,
    curvature,
    converged: reason === 'converged',
    reason,
    iterations,
    evaluations,
  });
  if (here.value === Infinity) return finish('undefined');

  for (let wasSmall = false; iterations < maxIterations; iterations++) {
    const step = freeStep(here, curvature, lower, upper);
    const gain = step ? -dot(here.gradient, step) / 2 : Infinity;
    const enough = Math.max(tolerance, ROUNDING * Math.abs(here.value));
    // One small gain may only mean that the curvature is overstated; the next step would show that.
    if (gain === 0 || (gain < enough && wasSmall)) return finish('converged');
    wasSmall = gain < enough;
    const from = here;
    const next =
      step &&
      lineSearch(
        (length) => evaluate(from.x.map((value, j) => value + length * step[j])),
        from,
        step,
        maxStep / Math.max(...step.map(Math.abs)),
        noise,
      );
    if (next) {
      const s = next.x.map((value, j) => value - from.x[j]);
      const y = next.gradient.map((value, j) => (lower[j] === upper[j] ? 0 : value - from.gradient[j]));
      if (isFresh && dot(s, y) > 0) curvature = sphere(dot(s, y) / dot(s, s));
      updateCurvature(curvature, s, y);
      [here, isFresh] = [next, false];
    } else if (gain < Math.max(noise, STALL_ALLOWANCE * enough)) return finish('converged');
    else if (isFresh) return finish('stalled');
    else [curvature, isFresh] = [steepest(), true];
  }
  return finish('iterations');
}

/** Damped Newton ascent for a smooth function with exact or cheap second derivatives, within optional bounds. */
import { cholesky, choleskySolve } from './cholesky';
import { symmetricEigen } from './decompositions';
import { type Matrix, dot, times, transposeTimes, zeros } from './matrix';

/** g′J⁻¹g is the squared distance to the maximum in standard errors. */
const TOLERANCE = 1e-12;
/** When rounding hides any further gain, a thousandth of a standard error will do. */
const STALLED_TOLERANCE = 1e-6;
/** The relative rounding error of a long sum, within which a full step does not count as a loss. */
const ROUNDING = 1e-13;
const SMALLEST_EIGENVALUE = 1e-10;
const MAX_STEPS = 200;
const MAX_SHORTENINGS = 30;

/** Use ±Infinity for a side that is open. */
export interface Box {
  lower?: ArrayLike<number>;
  upper?: ArrayLike<number>;
}

/**
 * The value at θ; not finite outside the parameter space. When given them, it also overwrites the gradient and the
 * information (minus the Hessian, both triangles).
 */
export type SmoothObjective = (theta: Float64Array, gradient?: Float64Array, information?: Matrix) => number;

export interface NewtonSettings extends Box {
  /** Parameters that keep their starting values. */
  held?: readonly number[];
  /** The most that parameter j may move in one step, where a leap could pass over a local maximum. */
  reach?(theta: Float64Array, j: number): number;
  tolerance?: number;
  maxSteps?: number;
}

export interface NewtonFit {
  estimate: Float64Array;
  value: number;
  gradient: Float64Array;
  information: Matrix;
  /** The gradient vanishes, apart from parameters held or at a bound. */
  converged: boolean;
  /** The information about the other parameters is positive definite: not a ridge or a saddle. */
  definite: boolean;
  steps: number;
}

/** Overwrites θ with the nearest point of the box. */
export function clampToBox(theta: Float64Array, { lower, upper }: Box): Float64Array {
  for (let j = 0; j < theta.length; j++)
    theta[j] = Math.min(upper?.[j] ?? Infinity, Math.max(lower?.[j] ?? -Infinity, theta[j]));
  return theta;
}

/** Whether parameter j is at a bound and the way up leads out of the box. */
export function isHeldAtBound(
  { lower, upper }: Box,
  theta: Float64Array,
  j: number,
  ascent: number,
): boolean {
  return (theta[j] === lower?.[j] && ascent <= 0) || (theta[j] === upper?.[j] && ascent >= 0);
}

/** J⁻¹g over the free parameters, with J scaled to a unit diagonal and its eigenvalues made positive if need be. */
function ascentDirection({ gradient, information }: NewtonFit, free: number[]) {
  const [k, m] = [gradient.length, free.length];
  const scale = free.map((j) => 1 / Math.sqrt(Math.abs(information.data[j * k + j]) || 1));
  const scaled = zeros(m, m);
  let step: Float64Array = new Float64Array(m);
  for (let a = 0; a < m; a++) {
    step[a] = gradient[free[a]] * scale[a];
    for (let b = 0; b < m; b++)
      scaled.data[a * m + b] = information.data[free[a] * k + free[b]] * scale[a] * scale[b];
  }
  const factor = cholesky(scaled);
  if (factor) choleskySolve(factor, step);
  else {
    const { values, vectors } = symmetricEigen(scaled);
    const along = transposeTimes(vectors, step).map(
      (value, a) => value / Math.max(Math.abs(values[a]), SMALLEST_EIGENVALUE),
    );
    step = times(vectors, along);
  }
  const direction = new Float64Array(k);
  for (let a = 0; a < m; a++) direction[free[a]] = step[a] * scale[a];
  return { direction, definite: factor !== null };
}

export function maximizeNewton(
  objective: SmoothObjective,
  start: ArrayLike<number>,
  settings: NewtonSettings = {},
): NewtonFit {
  const { held = [], tolerance = TOLERANCE, maxSteps = MAX_STEPS } = settings;
  const k = start.length;
  const movable = Array.from({ length: k }, (_, j) => j).filter((j) => !held.includes(j));

  function visit(estimate: Float64Array, steps: number): NewtonFit {
    const [gradient, information] = [new Float64Array(k), zeros(k, k)];
    const value = objective(estimate, gradient, information);
    return { estimate, value, gradient, information, converged: false, definite: false, steps };
  }

  /** The full step nearly always succeeds, so it is tried with its derivatives, and shorter ones without. */
  function search(from: NewtonFit, direction: Float64Array): NewtonFit | undefined {
    let share = 1;
    for (let j = 0; settings.reach && j < k; j++)
      share = Math.min(share, settings.reach(from.estimate, j) / Math.abs(direction[j]));
    const along = (length: number) =>
      clampToBox(
        from.estimate.map((value, j) => value + share * length * direction[j]),
        settings,
      );
    const full = visit(along(1), from.steps + 1);
    if (full.value < Infinity && full.value >= from.value - ROUNDING * Math.abs(from.value)) return full;
    for (let tries = 0, length = 0.5; tries < MAX_SHORTENINGS; tries++, length /= tries < 3 ? 2 : 4) {
      const theta = along(length);
      const value = objective(theta);
      if (value > from.value && value < Infinity) return visit(theta, from.steps + 1);
    }
    return undefined;
  }

  let fit = visit(clampToBox(Float64Array.from(start), settings), 0);
  let hasStalled = false;
  while (Number.isFinite(fit.value)) {
    const { estimate, gradient } = fit;
    const free = movable.filter((j) => !isHeldAtBound(settings, estimate, j, gradient[j]));
    const { direction, definite } = ascentDirection(fit, free);
    const decrement = dot(direction, gradient);
    fit.definite = definite;
    fit.converged = decrement < Math.max(tolerance, STALLED_TOLERANCE);
    if (!(decrement >= tolerance) || (hasStalled && fit.converged) || fit.steps === maxSteps) break;
    const next = search(fit, direction);
    if (!next) break;
    hasStalled = next.value <= fit.value;
    fit = next;
  }
  return fit;
}

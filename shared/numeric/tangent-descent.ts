/** Fits a curve under any convex loss: the best linear fit on its tangent, then a line search (Osborne and Watson 1971). */
import type { Matrix } from './matrix';
import { minimizeScalar } from './search';
import { sum } from './summaries';

const MOST_STEPS = 300;
/** Converged once the tangent promises, or a step gains, less than this share of the loss. */
const TOLERANCE = 1e-13;
/** Where the best fit passes through fewer rows than it has parameters, steps shrink while this much is still promised. */
const STALLED = 1e-3;
const SHORTEST_LOG_STEP = -16;

export type Tangent = (theta: Float64Array) => { values: Float64Array; jacobian: Matrix };

export interface Loss {
  of(residuals: Float64Array): number;
  /** Null where there is no linear fit. */
  fit(x: Matrix, y: Float64Array): { coefficients: Float64Array; residuals: Float64Array } | null;
}

export interface TangentFit {
  estimate: Float64Array;
  residuals: Float64Array;
  jacobian: Matrix;
  objective: number;
  converged: boolean;
}

export function descendByTangents(
  tangent: Tangent,
  y: Float64Array,
  loss: Loss,
  start: Float64Array,
): TangentFit {
  const at = (estimate: Float64Array) => {
    const { values, jacobian } = tangent(estimate);
    const residuals = values.map((value, i) => y[i] - value);
    return { estimate, jacobian, residuals, objective: loss.of(residuals) };
  };
  let here = at(start);
  for (
    let steps = 0;
    steps < MOST_STEPS && Number.isFinite(here.objective + sum(here.jacobian.data));
    steps++
  ) {
    const { estimate, jacobian, residuals, objective } = here;
    const step = loss.fit(jacobian, residuals);
    if (!step) break;
    const promise = 1 - loss.of(step.residuals) / objective || 0;
    // The tangent's residuals are exactly zero at the rows that the fit passes through.
    if (promise <= TOLERANCE)
      return {
        ...here,
        residuals: here.residuals.map((r, i) => (step.residuals[i] === 0 ? 0 : r)),
        converged: true,
      };
    const along = (length: number) => at(estimate.map((value, j) => value + length * step.coefficients[j]));
    let next = along(1);
    if (!(objective - next.objective > (promise * objective) / 2))
      next = along(
        Math.exp(
          minimizeScalar(
            (log) => along(Math.exp(log)).objective || Number.MAX_VALUE,
            SHORTEST_LOG_STEP,
            0,
            1e-2,
          ).x,
        ),
      );
    if (next.objective < objective) here = next;
    const isCreeping =
      objective - next.objective < (promise * objective) / 100 &&
      objective - next.objective < 1e4 * TOLERANCE * objective;
    if (isCreeping || !(next.objective < objective)) return { ...here, converged: promise < STALLED };
  }
  return { ...here, converged: false };
}

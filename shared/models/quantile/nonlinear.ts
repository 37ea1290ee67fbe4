/** Nonlinear quantile regression: linear programmes on the curve's tangent, with a line search (Osborne and Watson 1971). */
import type { Matrix } from '../../numeric/matrix';
import { minimizeScalar } from '../../numeric/search';
import { sum } from '../../numeric/summaries';
import { fitQuantile } from './fit';
import { checkLoss } from './loss';

const MOST_STEPS = 300;
/** Converged once the tangent promises less than this share of the loss. */
const TOLERANCE = 1e-9;
/** Where the best fit passes through fewer rows than it has parameters, steps shrink until they gain this little. */
const CREEP = 1e-10;
/** That counts as convergence only if the tangent promises less than this. */
const STALLED = 1e-3;
const SHORTEST_LOG_STEP = -16;

export type Tangent = (theta: Float64Array) => { values: Float64Array; jacobian: Matrix };

export interface NonlinearQuantileFit {
  estimate: Float64Array;
  objective: number;
  converged: boolean;
}

export function fitNonlinearQuantile(
  tangent: Tangent,
  y: Float64Array,
  tau: number,
  start: Float64Array,
): NonlinearQuantileFit {
  const at = (estimate: Float64Array) => {
    const { values, jacobian } = tangent(estimate);
    const residuals = values.map((value, i) => y[i] - value);
    return { estimate, jacobian, residuals, objective: checkLoss(residuals, tau) };
  };
  let here = at(start);
  const done = (converged: boolean) => ({ estimate: here.estimate, objective: here.objective, converged });
  for (
    let steps = 0;
    steps < MOST_STEPS && Number.isFinite(here.objective + sum(here.jacobian.data));
    steps++
  ) {
    const { estimate, jacobian, residuals, objective } = here;
    const step = fitQuantile(jacobian, residuals, tau);
    const promise = (objective - step.objective) / objective || 0;
    if (!step.converged || promise <= TOLERANCE) return done(step.converged);
    const along = (length: number) => at(estimate.map((value, j) => value + length * step.coefficients[j]));
    let next = along(1);
    if (!(objective - next.objective > (promise * objective) / 2)) {
      const best = minimizeScalar(
        (log) => along(Math.exp(log)).objective || Number.MAX_VALUE,
        SHORTEST_LOG_STEP,
        0,
        1e-2,
      );
      next = along(Math.exp(best.x));
    }
    if (next.objective < objective) here = next;
    if (!(objective - next.objective > CREEP * objective)) return done(promise < STALLED);
  }
  return done(false);
}

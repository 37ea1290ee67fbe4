/** Maximum likelihood for the quantile mixed model, and its sandwich covariance. */
import { cholesky, choleskyInverse, choleskySolve } from '../../numeric/cholesky';
import { invert } from '../../numeric/decompositions';
import { hessianFromGradient } from '../../numeric/differences';
import {
  type Matrix,
  crossProduct,
  dot,
  fromRows,
  multiply,
  rowOf,
  sandwich,
  submatrix,
  times,
  transpose,
} from '../../numeric/matrix';
import { type Minimum, minimize } from '../../numeric/minimize';
import { indices } from '../../numeric/summaries';
import type { StartingPoint } from '../bayes-mixed/model';
import { type MixedData, linearizeMean, selectSubjects } from '../mixed/data';
import { checkLoss } from '../quantile/loss';
import {
  type Coordinates,
  type CovarianceForm,
  betaAt,
  coordinateCount,
  coordinatesAt,
  covarianceAt,
  loadingsAt,
  lowerBounds,
  sigmaAt,
} from './coordinates';
import { QuantileLikelihood } from './likelihood';
import { finenesses } from './outer-rule';
import type { Moments } from './placement';

/** In log-likelihood units: a search's aim, and the gain or the effect of finer nodes that no longer matters. */
const TOLERANCE = 1e-6;
const IMMATERIAL = 0.01;
/** A search is short, so that the nodes are centred again before the parameters have moved far. */
const SEARCH = { maxIterations: 25, maxStep: 2, tolerance: TOLERANCE };
const MOST_SEARCHES = 20;
/**
 * For each subject, in log-likelihood units. Errors of integration add up with the subjects, but mostly shift the
 * whole likelihood: up to `shift` they are judged by how far they move its peak. `noise` is their roughness.
 */
const EACH_SUBJECT = { shift: 5e-4, noise: 2e-6 };

export interface QuantileEstimate {
  tau: number;
  beta: Float64Array;
  sigma: number;
  d: Matrix;
  /** Row i is subject i's predicted effects. */
  effects: Matrix;
  logLikelihood: number;
  converged: boolean;
}

/** Where a search stands. */
export interface Standing {
  coordinates: Coordinates;
  x: Float64Array;
  moments: Moments[];
  fineness: number;
  curvature?: Matrix;
}

export interface ExactFit extends QuantileEstimate, Standing {
  /** How far the log-likelihood moved with the last refinement of the nodes, leaving out a small common shift. */
  integrationGap: number;
}

/** @param start Its `scale` is the variance of normal errors. */
export function standingAt(
  data: MixedData,
  tau: number,
  form: CovarianceForm,
  start: StartingPoint,
  covariance: Matrix,
): Standing {
  const { values } = linearizeMean(data, start.beta, start.effects);
  const residuals = values.map((value, row) =>
    data.sides[row] ? Math.sqrt(start.scale) / 2 : data.y[row] - value,
  );
  const scale = (checkLoss(residuals, 0.5) / values.length) * 4 * tau * (1 - tau);
  const coordinates = coordinatesAt(data, form, { ...start, scale }, covariance);
  const x = new Float64Array(coordinateCount(coordinates));
  const inverse = invert(loadingsAt(coordinates, x)!)!;
  const moments = Array.from(indices(start.effects.rows), (i) => ({
    mean: times(inverse, rowOf(start.effects, i)),
  }));
  return { coordinates, x, moments, fineness: 0 };
}

/** The gain that one more step promises, apart from coordinates at their bound. */
function promisedGain(
  { x, gradient, curvature }: Pick<Minimum, 'x' | 'gradient' | 'curvature'>,
  lower: Float64Array,
): number {
  const free = indices(x.length).filter((j) => x[j] > lower[j] || gradient[j] < 0);
  const factor = cholesky(submatrix(curvature, free, free));
  const slope = Float64Array.from(free, (j) => gradient[j]);
  return factor ? dot(slope, choleskySolve(factor, slope.slice())) / 2 : Infinity;
}

/** Searches with the nodes as fine as they stand. */
function climb(data: MixedData, tau: number, from: Standing): ExactFit {
  const { coordinates, fineness } = from;
  const likelihood = new QuantileLikelihood(data, tau, coordinates, fineness, from.moments);
  const lower = lowerBounds(coordinates);
  const noise = EACH_SUBJECT.noise * from.moments.length;
  let { x, curvature } = from;
  let [value, converged] = [likelihood.settle(x, from.moments[0].covariance ? 2 : 3), false];
  for (let search = 0; search < MOST_SEARCHES && !converged && Number.isFinite(value); search++) {
    const minimum = minimize(likelihood.objective, x, { ...SEARCH, lower, curvature, noise });
    const gain = -minimum.value - value;
    const isLevel = minimum.converged || promisedGain(minimum, lower) < IMMATERIAL;
    x = minimum.x;
    curvature = minimum.reason === 'stalled' && !isLevel ? undefined : minimum.curvature;
    likelihood.evaluate(x);
    value = likelihood.settle(x, 1);
    const isSettled = Math.abs(value + minimum.value) < IMMATERIAL / 10 && minimum.converged;
    converged = Number.isFinite(value) && isLevel && (isSettled || gain < IMMATERIAL);
  }
  const { moments } = likelihood;
  const loadings = loadingsAt(coordinates, x)!;
  return {
    tau,
    coordinates,
    x,
    moments,
    fineness,
    curvature,
    converged,
    beta: betaAt(coordinates, x),
    sigma: sigmaAt(coordinates, x),
    d: covarianceAt(coordinates, x),
    effects: fromRows(moments.map(({ mean }) => times(loadings, mean))),
    logLikelihood: value,
    integrationGap: 0,
  };
}

/** Makes the nodes finer until that no longer moves the log-likelihood. */
export function fitExactly(data: MixedData, tau: number, from: Standing): ExactFit {
  const outer = from.coordinates.root.rows - 1;
  let fit = climb(data, tau, from);
  if (outer === 0 && from.coordinates.isStraight) return fit;
  while (fit.fineness + 1 < finenesses(outer) && Number.isFinite(fit.logLikelihood)) {
    const fineness = fit.fineness + 1;
    const likelihood = new QuantileLikelihood(data, tau, fit.coordinates, fineness, fit.moments);
    const { x, curvature } = fit;
    const finer = likelihood.settle(x, 1);
    let integrationGap = Math.abs(finer - fit.logLikelihood);
    if (curvature && integrationGap < EACH_SUBJECT.shift * fit.moments.length) {
      const gain = promisedGain(
        { x, gradient: likelihood.gradient(), curvature },
        lowerBounds(fit.coordinates),
      );
      integrationGap = Math.min(integrationGap, 2 * gain);
    }
    if (integrationGap < IMMATERIAL && fit.converged) return { ...fit, logLikelihood: finer, integrationGap };
    fit = { ...climb(data, tau, { ...fit, fineness }), integrationGap };
  }
  return fit;
}

/** From the fit to all subjects. A subject listed twice counts as two. */
export function refitExactly(data: MixedData, fit: ExactFit, subjects: ArrayLike<number>): ExactFit {
  const moments = Array.from(subjects, (i) => fit.moments[i]);
  return climb(selectSubjects(data, subjects), fit.tau, {
    ...fit,
    moments,
    fineness: Math.min(1, fit.fineness),
  });
}

export interface Uncertainty {
  /** Of β: H⁻¹ Σ s_i s_i' H⁻¹, and H⁻¹ alone. */
  sandwich: Matrix;
  modelBased: Matrix;
  /** Row i is the one-step change in β without subject i, −H⁻¹s_i. */
  changes: Matrix;
  /** s_i'H⁻¹s_i. */
  distances: Float64Array;
}

/**
 * Null where the likelihood has no curvature in β. D is held fixed if it lies on a boundary.
 * @param step For the differences that give H, in standard errors.
 */
export function assessUncertainty(data: MixedData, fit: ExactFit, step: number): Uncertainty | null {
  const { tau, coordinates, x } = fit;
  const p = fit.beta.length;
  const likelihood = new QuantileLikelihood(data, tau, coordinates, fit.fineness, fit.moments);
  likelihood.settle(x, 1);
  const all = submatrix(likelihood.scores, null, null);
  const gradient = new Float64Array(x.length);
  const steps = x.map((_, j) => step * (j < p ? 1 : 0.2));
  const hessian = hessianFromGradient(
    (at) => (Number.isFinite(likelihood.objective(at, gradient)) ? gradient : gradient.fill(NaN)),
    x,
    steps,
  );
  // A unit is about a standard error, so a curvature this small marks a variance that has faded to zero.
  const informed = indices(x.length).filter((j) => j <= p || hessian.data[j * (x.length + 1)] > 0.01);
  for (const kept of [informed, indices(p + 1), indices(p)]) {
    const factor = cholesky(submatrix(hessian, kept, kept));
    if (!factor) continue;
    const [inverse, scores] = [choleskyInverse(factor), submatrix(all, null, kept)];
    const moves = multiply(scores, inverse);
    const changes = multiply(submatrix(moves, null, indices(p)), transpose(coordinates.betaRoot));
    return {
      sandwich: crossProduct(changes),
      modelBased: sandwich(coordinates.betaRoot, submatrix(inverse, indices(p), indices(p))),
      changes: { ...changes, data: changes.data.map((change) => -change) },
      distances: Float64Array.from(indices(scores.rows), (i) => dot(rowOf(scores, i), rowOf(moves, i))),
    };
  }
  return null;
}

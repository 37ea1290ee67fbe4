/** The observed information of a fit, and what the influence engine needs. For a curve, all of it is that of the working model. */
import { invertPositiveDefinite } from '../../numeric/cholesky';
import { symmetricEigen } from '../../numeric/decompositions';
import { numericalJacobian } from '../../numeric/differences';
import {
  type Matrix,
  add,
  dot,
  entry,
  matrixOf,
  sandwich,
  scaled,
  submatrix,
  times,
  transpose,
} from '../../numeric/matrix';
import { extent, indices } from '../../numeric/summaries';
import { Coordinates, type Held, SHAPE_RANGE } from './coordinates';
import { subjectCount } from './data';
import { type MixedFit, shiftsWholeProfile } from './fit';
import { Likelihood } from './likelihood';
import { clearScore, subjectScores, weightedSum } from './moments';
import { errorCorrelation, visitGaps } from './parameters';

/** Coordinates are of size about 1 and the score is exact, so this step leaves errors near 1e-8. */
const STEP = 1e-4;
/** A correlation this near 0 or 1 is on its boundary. */
const EDGE = 1e-3;
/** An eigenvalue of the information, scaled to a unit diagonal, below this is a flat ridge. */
const FLAT = 1e-5;

export const PERTURBATIONS = ['scale', 'random-effects', 'response', 'covariate'] as const;
export type Perturbation = (typeof PERTURBATIONS)[number];

/** The sizes of the perturbations. Nudging a predictor moves the mean by shift + design·(β − β̂). */
export interface Nudges {
  response: number;
  covariate?: { shift: Float64Array; design: Matrix };
}

/** The correlation parameters that are on a boundary, where they are held fixed and get no interval. */
export function boundaries(fit: MixedFit): Required<Pick<Held, 'decay' | 'shape'>> {
  const { parameters, settings, working } = fit;
  if (settings.correlation === 'none') return { decay: false, shape: false };
  const gaps = visitGaps(working);
  const closest = errorCorrelation(parameters, gaps.length > 0 ? extent(gaps)[0] : 1);
  const isAbsorbed = parameters.shape < EDGE && fit.rank > 0 && shiftsWholeProfile(fit);
  const decay = closest < EDGE || parameters.decay < EDGE ** 1.5 || isAbsorbed;
  return {
    decay,
    shape:
      settings.correlation === 'dec' &&
      (decay || SHAPE_RANGE.some((end) => Math.abs(parameters.shape - end) < EDGE)),
  };
}

export interface Assessment {
  coordinates: Coordinates;
  /** False where the data cannot separate the variance parameters. The matrices then cover β alone. */
  identified: boolean;
  information: Matrix;
  /** Its inverse. */
  covariance: Matrix;
  /** Of β, from that inverse: unlike equation 13 it allows for the variance parameters being estimated. */
  fixedCovariance: Matrix;
  /** Row i is ∂ℓ_i/∂θ. */
  scores: Matrix;
  /** Row i is ∂²ℓ_i/∂θ∂ω_i. Empty without `nudges`. */
  deltas: Partial<Record<Perturbation, Matrix>>;
}

/** θ ↦ the score, followed for each perturbation by every ∂ℓ_i/∂ω_i: σ²/ω, D/ω, y + ω·s_y and x + ω·s_x. */
function slopes(
  { working, order, parameters: fitted }: MixedFit,
  coordinates: Coordinates,
  nudges?: Nudges,
): (theta: Float64Array) => Float64Array {
  const likelihood = new Likelihood(working, order, 'fine');
  const [k, n, size] = [coordinates.origin.length, subjectCount(working), working.y.length];
  const [score, own, pulls] = [likelihood.emptyScore(), new Float64Array(k), new Float64Array(2)];
  return (theta) => {
    const [parameters, gradient] = [coordinates.parameters(theta), coordinates.gradientAt(theta)];
    if (!nudges)
      return Number.isNaN(likelihood.total(parameters, clearScore(score)))
        ? own.fill(NaN)
        : gradient(score, own);
    const { response, covariate } = nudges;
    const moved =
      covariate &&
      times(
        covariate.design,
        parameters.beta.map((value, j) => value - fitted.beta[j]),
      );
    const shifts = matrixOf(size, 2, (row, j) =>
      j === 0 ? -response : moved ? covariate.shift[row] + moved[row] : 0,
    );
    const out = new Float64Array(k + PERTURBATIONS.length * n);
    for (let i = 0; i < n; i++) {
      if (Number.isNaN(likelihood.subject(i, parameters, clearScore(score)))) return out.fill(NaN);
      gradient(score, own);
      for (let j = 0; j < k; j++) out[j] += own[j];
      weightedSum(likelihood, i, shifts, pulls);
      out[k + i] = -score.logVariance;
      out[k + n + i] = -dot(score.d, parameters.d.data);
      out[k + 2 * n + i] = pulls[0];
      out[k + 3 * n + i] = pulls[1];
    }
    return out;
  };
}

function isDefinite(a: Matrix): boolean {
  const unit = matrixOf(
    a.rows,
    a.rows,
    (i, j) => entry(a, i, j) / Math.sqrt(entry(a, i, i) * entry(a, j, j)),
  );
  return entry(a, 0, 0) > 0 && symmetricEigen(unit).values[a.rows - 1] > FLAT;
}

export function assess(fit: MixedFit, nudges?: Nudges): Assessment {
  const { working, settings, parameters, order } = fit;
  const coordinates = new Coordinates(working.mean, settings, parameters, {
    singular: true,
    ...boundaries(fit),
  });
  const { origin, fixedBasis } = coordinates;
  const [k, p, n] = [origin.length, fixedBasis.rows, subjectCount(working)];
  const jacobian = numericalJacobian(
    slopes(fit, coordinates, nudges),
    origin,
    origin.map((value, j) =>
      j >= p && j < coordinates.varianceAt ? STEP * Math.max(1, Math.abs(value)) : STEP,
    ),
  );
  const hessian = submatrix(jacobian, indices(k), null);
  const whole = scaled(add(hessian, transpose(hessian)), -0.5);
  const variances = indices(k).subarray(p);
  const identified =
    isDefinite(submatrix(whole, variances, variances)) && invertPositiveDefinite(whole) !== null;
  const kept = indices(identified ? k : p);
  const information = submatrix(whole, kept, kept);
  const covariance = invertPositiveDefinite(information) ?? scaled(information, NaN);
  const schemes = nudges
    ? PERTURBATIONS.filter(
        (scheme) =>
          (scheme !== 'covariate' || nudges.covariate) && (scheme !== 'random-effects' || fit.rank > 0),
      )
    : [];
  const deltaOf = (scheme: Perturbation) =>
    submatrix(
      jacobian,
      indices(n).map((i) => k + PERTURBATIONS.indexOf(scheme) * n + i),
      kept,
    );
  return {
    coordinates,
    identified,
    information,
    covariance,
    fixedCovariance: sandwich(fixedBasis, submatrix(covariance, indices(p), indices(p))),
    scores: submatrix(subjectScores(new Likelihood(working, order, 'fine'), coordinates), null, kept),
    deltas: Object.fromEntries(schemes.map((scheme) => [scheme, deltaOf(scheme)])),
  };
}

/** Fits that are spread over the cores: each level, and each level again on other sets of subjects. */
import { defineTask } from '../../job';
import type { Matrix } from '../../numeric/matrix';
import { Random } from '../../numeric/random';
import { indices } from '../../numeric/summaries';
import { descendByTangents } from '../../numeric/tangent-descent';
import type { StartingPoint } from '../bayes-mixed/model';
import { type MixedData, meanAt, meanEvaluator, selectSubjects, subjectCount } from '../mixed/data';
import { quantileLoss } from '../quantile/fit';
import type { CovarianceForm } from './coordinates';
import {
  type ExactFit,
  type Uncertainty,
  assessUncertainty,
  fitExactly,
  refitExactly,
  standingAt,
} from './fit';
import { type SmoothedFit, fitSmoothed, refitSmoothed } from './smoothed';

/** An effect whose SD moves the curve by less than this share of the errors' scale has faded to zero. */
const FADED = 0.05;
/** In standard errors. Once an effect has faded, kinks are left in the likelihood, and a wide step averages over them. */
const HESSIAN_STEP = { smooth: 0.3, kinked: 1.5 };

export interface LevelsInput {
  data: MixedData;
  levels: number[];
  form: CovarianceForm;
  /** From the normal fit. */
  start: StartingPoint;
  covariance: Matrix;
  effectSizes: Float64Array;
  smoothed: boolean;
  omega?: number;
}

export interface LevelFit {
  fit: ExactFit | SmoothedFit;
  uncertainty: Uncertainty | null;
  /** The effects whose variance is estimated as zero. */
  faded: number[];
}

export const levelsTask = defineTask('quantile-mixed-levels', (input: LevelsInput) => (index): LevelFit => {
  const { data, levels, form, start, covariance, effectSizes } = input;
  const tau = levels[index];
  const standing = standingAt(data, tau, form, start, covariance);
  const fit = input.smoothed
    ? fitSmoothed(data, tau, standing.coordinates, start.effects, input.omega)
    : fitExactly(data, tau, standing);
  const faded = [...effectSizes.keys()].filter(
    (k) => fit.d.data[k * (fit.d.rows + 1)] * effectSizes[k] < FADED ** 2 * start.scale,
  );
  const step = faded.length > 0 ? HESSIAN_STEP.kinked : HESSIAN_STEP.smooth;
  return {
    fit,
    faded,
    uncertainty: 'moments' in fit && fit.converged ? assessUncertainty(data, fit, step) : null,
  };
});

/** Quantile regression that ignores subjects. Null if it did not converge. */
export function pooledQuantile(
  { mean, y }: MixedData,
  tau: number,
  start: Float64Array,
): Float64Array | null {
  const evaluator = meanEvaluator(mean);
  const tangent = (beta: Float64Array) => {
    const { values, w } = meanAt(mean, beta, undefined, evaluator);
    return { values, jacobian: w };
  };
  const fit = descendByTangents(tangent, y, quantileLoss(tau), start);
  return fit.converged ? fit.estimate : null;
}

interface RefitInput {
  data: MixedData;
  fit: LevelFit['fit'];
}

function refit({ data, fit }: RefitInput, subjects: Int32Array): Float64Array | null {
  const { converged, beta } =
    'moments' in fit ? refitExactly(data, fit, subjects) : refitSmoothed(data, fit, subjects);
  return converged ? beta : null;
}

export const deletionTask = defineTask(
  'quantile-mixed-deletion',
  (input: RefitInput) => (index) =>
    refit(
      input,
      indices(subjectCount(input.data)).filter((i) => i !== index),
    ),
);

/** Whole subjects are drawn. `pooled` is the fit that ignores subjects, if it is wanted too. */
export const bootstrapTask = defineTask(
  'quantile-mixed-bootstrap',
  (input: RefitInput & { seed: number; pooled: Float64Array | null }) => (index) => {
    const { data, fit, pooled } = input;
    const [random, n] = [new Random(input.seed, index), subjectCount(data)];
    const subjects = indices(n).map(() => random.integer(n));
    return {
      mixed: refit(input, subjects),
      pooled: pooled && pooledQuantile(selectSubjects(data, subjects), fit.tau, pooled),
    };
  },
);

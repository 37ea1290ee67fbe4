/** The fit at each level, with the uncertainty that the options ask for. */
import type { Job } from '../../../job';
import { effectSizes, startFromNormalFit } from '../../../models/bayes-mixed/start';
import { linearizeMean, meanAt } from '../../../models/mixed/data';
import type { MixedFit } from '../../../models/mixed/fit';
import type { QuantileEstimate } from '../../../models/quantile-mixed/fit';
import {
  type LevelFit,
  bootstrapTask,
  levelsTask,
  pooledQuantile,
} from '../../../models/quantile-mixed/refits';
import { drawCovariance } from '../../../models/quantile/bootstrap';
import { type Matrix, fromRows } from '../../../numeric/matrix';
import { type Estimate, waldEstimates } from '../../../numeric/wald';
import { quantileName } from '../../../report/words';
import { levelsOf } from '../../quantile/common/fields';
import type { MixedStructure } from '../structure';
import { type Options, covarianceForm } from './definition';

/** A bootstrap that loses more of its resamples describes only the well-behaved ones. */
const MOST_LOST = 0.2;

export interface Setting {
  structure: MixedStructure;
  options: Options;
  normal: MixedFit;
  /** The fit that ignores subjects starts here. */
  pooledStart: Float64Array;
}

export interface Level extends LevelFit {
  tau: number;
  /** What is reported: `fit`, or the posterior means. */
  reported: QuantileEstimate;
  covariance: Matrix;
  estimates: Estimate[];
  /** For a typical patient (level 0), and for each row's own patient (level 1). */
  typical: Float64Array;
  own: Float64Array;
  /** Null where readings are censored, or it did not converge. */
  pooled: Float64Array | null;
  pooledCovariance?: Matrix;
  lostResamples: number;
}

export const isResampled = ({ method, intervals }: Options) =>
  method === 'laplace-smoothed' || (method === 'exact' && intervals === 'bootstrap');

/** Intervals are referred to t, since the sandwich rests on as many scores as there are patients. */
export const degreesOfFreedom = ({ subjects }: MixedStructure) => subjects.levels.length - 1;

export function withEstimate(
  { structure, options }: Setting,
  reported: QuantileEstimate,
  covariance: Matrix,
) {
  const { data } = structure;
  return {
    reported,
    covariance,
    estimates: waldEstimates(reported.beta, covariance, options.level, degreesOfFreedom(structure)),
    typical: meanAt(data.mean, reported.beta).values,
    own: linearizeMean(data, reported.beta, reported.effects).values,
  };
}

/** The levels, or why they cannot be shown. */
export async function fitLevels(setting: Setting, job: Job): Promise<Level[] | string> {
  const { structure, options, normal } = setting;
  const { data } = structure;
  const taus = levelsOf(options.tau);
  const input = {
    data,
    levels: taus,
    form: covarianceForm(options),
    start: startFromNormalFit(normal),
    covariance: normal.covariance,
    effectSizes: effectSizes(normal),
    smoothed: options.method === 'laplace-smoothed',
    omega: options.omega,
  };
  const levels: Level[] = [];
  for (const found of await job.map(levelsTask, input, taus.length, 'Fitting each percentile')) {
    const { fit } = found;
    const failed = (what: string) =>
      `The fit did not converge at the ${quantileName(fit.tau)}${what}, so no estimates are shown. ` +
      'Choose percentiles nearer the median, let fewer effects vary between patients, ' +
      'or choose a simpler model.';
    if (!fit.converged) return failed('');
    const pooled = data.sides.some(Boolean) ? null : pooledQuantile(data, fit.tau, setting.pooledStart);
    let [covariance, pooledCovariance, lostResamples] = [
      found.uncertainty?.sandwich,
      undefined as Matrix | undefined,
      0,
    ];
    if (isResampled(options)) {
      const stage = `Resampling patients: ${quantileName(fit.tau)}`;
      const draws = await job.map(
        bootstrapTask,
        { data, fit, pooled, seed: options.seed },
        options.replicates,
        stage,
      );
      [covariance, pooledCovariance] = (['mixed', 'pooled'] as const).map((model) => {
        const kept = draws.flatMap((draw) => (draw[model] ? [draw[model]] : []));
        return kept.length >= (1 - MOST_LOST) * draws.length ? drawCovariance(fromRows(kept)) : undefined;
      });
      lostResamples = draws.filter(({ mixed }) => !mixed).length;
    }
    if (!covariance)
      return failed(
        isResampled(options)
          ? ` in ${lostResamples} of ${options.replicates} resamples`
          : ' to a single best value',
      );
    levels.push({
      ...found,
      ...withEstimate(setting, fit, covariance),
      tau: fit.tau,
      pooled,
      pooledCovariance,
      lostResamples,
    });
  }
  return levels;
}

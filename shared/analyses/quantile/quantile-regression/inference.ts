/** Intervals, standard errors and tests at each quantile, by the chosen method. */
import type { Job } from '../../../job';
import {
  type BootstrapSettings,
  type Draws,
  bootstrapQuantiles,
  drawCovariance,
  percentileInterval,
} from '../../../models/quantile/bootstrap';
import {
  type LocalDensities,
  iidCovariance,
  kernelCovariance,
  laplaceCovariance,
  localDensities,
} from '../../../models/quantile/covariance';
import { type QuantileModel, isCoarse } from '../../../models/quantile/model';
import { rankInterval, rankTest } from '../../../models/quantile/rank';
import { unitVector } from '../../../models/quantile/tilts';
import { type Matrix, dot, fromRows, quadraticForm } from '../../../numeric/matrix';
import { type JointTest, waldEstimate, waldTest } from '../../../numeric/wald';
import type { Inference } from '../../present/coefficients';
import type { Setting } from '../common/setting';
import type { Options } from './definition';

/** Above this the sandwich covers well, and is the custom. Rank tests also cost a fit for each coefficient. */
const RANK_UP_TO_ROWS = 1000;
const RANK_UP_TO_COLUMNS = 60;

/** The sandwich needs cases beyond the quantile to estimate densities: this many for each coefficient. */
const SANDWICH_CASES = 5;

/** Where fewer of the replicates could be fitted, those left say little about the rest. */
const LEAST_FITTED = 0.5;

export type Method = Exclude<Options['inference'], 'auto'>;

/** All that is known about one quantile. */
export interface Level {
  model: QuantileModel;
  method: Method;
  densities: LocalDensities;
  /** Of the method; for rank intervals, the sandwich. */
  covariance: Matrix | null;
  /** For rank tests that allow unequal spread. */
  bread?: Matrix;
  draws?: Matrix;
  estimates: Inference[];
}

function chooseMethod(model: QuantileModel, densities: LocalDensities, options: Options): Method {
  if (options.subject) return 'bootstrap';
  if (options.inference !== 'auto') return options.inference;
  const { rows: n, cols: k } = model.space.x;
  if (!densities.sandwich) return 'rank';
  if (k > RANK_UP_TO_COLUMNS) return 'nid';
  const isThin = n * Math.min(model.tau, 1 - model.tau) < SANDWICH_CASES * k;
  return n <= RANK_UP_TO_ROWS || isThin || isCoarse(model) ? 'rank' : 'nid';
}

export function bootstrapSettings({ sample, data, source }: Setting, options: Options): BootstrapSettings {
  const { seed, replicates, subject } = options;
  const { rows: n, cols: k } = data.space.x;
  if (!subject) {
    const subsample = options.subsample ?? Math.min(n, Math.max(Math.ceil(n / 4), 10 * k));
    return { method: options.bootstrap, seed, replicates, subsample };
  }
  const { codes } = sample.factor(subject);
  return { method: 'cluster', seed, replicates, clusters: source.map((i) => codes[i]) };
}

function covarianceOf(
  { model, method, densities, draws }: Omit<Level, 'covariance' | 'estimates'>,
  options: Options,
) {
  if (model.objective === 0) return null;
  if (method === 'bootstrap') return draws ? drawCovariance(draws) : null;
  if (method === 'iid') return iidCovariance(model, options.bandwidth);
  if (method === 'kernel') return kernelCovariance(model, options.bandwidth);
  return (method === 'ald' ? laplaceCovariance(model) : densities.sandwich)?.covariance ?? null;
}

/** The estimate of contrast · β with its interval. The P value is Wald's. */
export function inferContrast(
  level: Omit<Level, 'estimates'>,
  contrast: ArrayLike<number>,
  options: Options,
): Inference {
  const { model, method, covariance, draws, bread } = level;
  const { rows: n, cols: k } = model.space.x;
  const se = (covariance && Math.sqrt(quadraticForm(covariance, contrast))) || NaN;
  const wald = waldEstimate(dot(contrast, model.coefficients), se, options.level, n - k);
  if (model.objective === 0 || (method !== 'rank' && !draws)) return wald;
  const [lower, upper] = draws
    ? percentileInterval(draws, contrast, options.level)
    : rankInterval(model, contrast, options.level, {
        bread,
        interpolated: options.rankLimits === 'interpolated',
      });
  return { ...wald, lower, upper };
}

export function waldTestOf({ model, covariance }: Level, columns: number[]): JointTest | undefined {
  const { rows: n, cols: k } = model.space.x;
  if (!covariance) return undefined;
  return waldTest(model.coefficients, covariance, fromRows(columns.map((j) => unitVector(k, j))), n - k);
}

export async function inferLevels(
  setting: Setting,
  models: QuantileModel[],
  options: Options,
  job: Job,
): Promise<{ levels: Level[]; draws?: Draws }> {
  const resamples = options.inference === 'bootstrap' || options.subject !== undefined;
  const draws =
    resamples && models[0].objective > 0
      ? await bootstrapQuantiles(models, bootstrapSettings(setting, options), job)
      : undefined;
  const levels = models.map((model, index): Level => {
    job.progress('Finding intervals', index / models.length);
    const densities = localDensities(model, options.bandwidth);
    const method = chooseMethod(model, densities, options);
    const bread = options.spread === 'varying' ? densities.sandwich?.bread : undefined;
    const fitted = draws?.byLevel[index];
    const parts = {
      model,
      method,
      densities,
      bread,
      draws: fitted && fitted.rows >= LEAST_FITTED * options.replicates ? fitted : undefined,
    };
    const level = { ...parts, covariance: covarianceOf(parts, options) };
    const estimates = Array.from(model.coefficients, (_, j) => {
      const inference = inferContrast(level, unitVector(model.coefficients.length, j), options);
      return method === 'rank' && model.objective > 0
        ? { ...inference, p: rankTest(model, [j], { bread }).p }
        : inference;
    });
    return { ...level, estimates };
  });
  return { levels, draws };
}

/** The priors, and each family's approximate fit, posterior and criteria. */
import type { Job } from '../../../job';
import { type Priors, flooredCovariance } from '../../../models/bayes-mixed/model';
import { startFromNormalFit } from '../../../models/bayes-mixed/start';
import type { MixedFit } from '../../../models/mixed/fit';
import { type ApproximateFit, fitApproximately } from '../../../models/robust-mixed/approximate-fit';
import { type Criteria, assessCriteria } from '../../../models/robust-mixed/criteria';
import { FAMILIES, type FamilyName } from '../../../models/robust-mixed/families';
import { type RobustModel, robustChains } from '../../../models/robust-mixed/sampler';
import { diagonal } from '../../../numeric/matrix';
import { sampleChains } from '../../../numeric/mcmc/chains';
import type { PosteriorSummary } from '../../../numeric/mcmc/summary';
import { type Chains, summarize } from '../posterior';
import { choosePriors, covarianceNames } from '../priors';
import type { MixedStructure } from '../structure';
import { FAMILY_NAMES, type Options } from './definition';

/** A coefficient's prior SD, in standard errors of the normal fit. */
const PRIOR_WIDTH = 100;
export const ERROR_SCALE = 'Error scale σ²';

export const SHAPE_NAMES: Record<FamilyName, string[]> = {
  normal: [],
  t: ['Degrees of freedom ν'],
  slash: ['Shape ν'],
  contaminated: ['Contaminated share ν', 'Contaminated weight γ'],
};

export interface Setting {
  structure: MixedStructure;
  options: Options;
  normal: MixedFit;
  priors: Priors;
}

export interface FamilyFit extends Chains {
  family: FamilyName;
  sampled: RobustModel;
  approximate: ApproximateFit;
  summaries: PosteriorSummary[];
  criteria: Criteria;
  /** Each subject's posterior mean weight, and chance of a weight below 1. */
  weights: Float64Array;
  contamination: Float64Array;
}

/** The published priors fit one data set's units and can swamp another's, so these follow the normal fit. */
export function priorsFor(normal: MixedFit, options: Options): Priors {
  const { beta, d, scale } = startFromNormalFit(normal);
  const defaults = {
    mean: beta,
    variance: diagonal(normal.covariance).map((variance) => PRIOR_WIDTH ** 2 * variance),
    errorShape: 0.1,
    errorScale: 0.1 * scale,
    randomScale: diagonal(d),
    randomDf: d.rows + 1,
    diagonal: false,
  };
  return choosePriors(defaults, options);
}

export function samplePosterior(model: RobustModel, options: Options, job: Job) {
  const stage = `Sampling: ${FAMILY_NAMES[model.family]}`;
  return sampleChains(job, robustChains, model, { ...options, interest: model.start.beta.length, stage });
}

/** What the sampler is given, and the quick fit from which it starts. */
export function modelToSample({ structure: { data }, options, normal, priors }: Setting, family: FamilyName) {
  const first = startFromNormalFit(normal);
  const approximate = fitApproximately(data, family, first, normal.covariance);
  const floors = diagonal(first.d).map((variance) => variance / 10);
  const sampled: RobustModel = {
    data,
    priors,
    family,
    start: approximate.converged ? { ...approximate, d: flooredCovariance(approximate.d, floors) } : first,
    startShape: FAMILIES[family].start,
    shapePriors: {
      tRate: options.priorT,
      slash: options.priorSlash,
      share: options.priorShare,
      weight: options.priorWeight,
    },
  };
  return { sampled, approximate };
}

export async function fitFamily(setting: Setting, family: FamilyName, job: Job): Promise<FamilyFit> {
  const { structure, options, normal } = setting;
  const { data, fixedNames, subjects } = structure;
  job.progress(`Fitting: ${FAMILY_NAMES[family]}`);
  const { sampled, approximate } = modelToSample(setting, family);
  const posterior = await samplePosterior(sampled, options, job);
  const [n, { latentMeans }] = [subjects.levels.length, posterior];
  const effects = { ...normal.effects, data: latentMeans.slice(2 * n) };
  const together = [...new Set(options.together)].map((id) => subjects.levels.indexOf(id));
  return {
    family,
    model: FAMILY_NAMES[family],
    names: [
      ...fixedNames,
      ERROR_SCALE,
      ...covarianceNames(structure, false, 'Scale'),
      ...SHAPE_NAMES[family],
    ],
    sampled,
    approximate,
    posterior,
    summaries: summarize(posterior, options.level),
    criteria: await assessCriteria(job, { data, family, effects }, posterior, together),
    weights: latentMeans.slice(0, n),
    contamination: latentMeans.slice(n, 2 * n),
  };
}

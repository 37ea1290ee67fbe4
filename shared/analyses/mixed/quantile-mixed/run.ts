/** The quantile mixed model. Geraci (2019), with the detection limits and the Bayesian fit of Lachos and others (2015). */
import type { Sample } from '../../../data/sample';
import type { Job } from '../../../job';
import { fitPowerVariance } from '../../../models/mixed/power-variance';
import { diagonal } from '../../../numeric/matrix';
import { waldEstimates } from '../../../numeric/wald';
import type { Findings } from '../../../report/result';
import { count, formatNumber, listOf } from '../../../report/words';
import { type Part, joinParts } from '../../present/parts';
import { levelsPhrase } from '../../quantile/common/setting';
import { failedFindings, normalFit } from '../normal-fit';
import { effectLabels, pooledStart } from '../structure';
import { sampleLevels } from './bayes';
import { checksPart } from './checks';
import { type Options, checkedStructure, covarianceForm } from './definition';
import { type NormalColumn, estimatesPart } from './estimates';
import { figuresOf } from './figures';
import { influencePart } from './influence';
import { type Level, type Setting, degreesOfFreedom, fitLevels, isResampled } from './levels';

function normalColumn({ structure, options, normal }: Setting): NormalColumn & Part {
  const power = options.powerVariance ? fitPowerVariance(structure.data, normal) : undefined;
  const { parameters, covariance } = power?.fit ?? normal;
  const message =
    'The normal model with growing scatter did not converge, or its fitted values are not all positive. The comparison uses constant scatter.';
  return {
    title: power ? `Normal model, SD ∝ level^${formatNumber(power.power, 2)}` : 'Normal model',
    note: power ? 'The error variance is that at the geometric mean of the fitted values.' : undefined,
    estimates: waldEstimates(parameters.beta, covariance, options.level),
    variances: [...diagonal(parameters.d), parameters.sigma2],
    checks: power === null ? [{ level: 'info', message }] : [],
  };
}

function methods({ structure, options }: Setting, levels: Level[]): string {
  const { outcome, model, subjects, sample, data } = structure;
  const likelihood =
    options.method === 'laplace-smoothed'
      ? 'The likelihood was approximated by Laplace’s method with a smoothed check loss.'
      : 'The asymmetric Laplace likelihood was integrated over the patients’ effects and maximised.';
  return [
    `A quantile mixed model (Geraci 2019) for ${levelsPhrase(levels.map(({ tau }) => tau))} of ` +
      `${outcome} was fitted to ${count(sample.size, 'reading')} from ` +
      `${count(subjects.levels.length, 'patient')},`,
    model
      ? `along the curve ${model.text},`
      : `with ${options.predictors.length > 0 ? listOf(options.predictors, 30) : 'no predictors'} as fixed effects,`,
    `and normal random effects (${covarianceForm(options)} covariance) for ${listOf(effectLabels(structure))}.`,
    ...(data.sides.some(Boolean)
      ? ['Readings beyond a limit entered as the probability of lying beyond it (Lachos and others 2015).']
      : []),
    likelihood,
    'Standard errors are from ' +
      `${isResampled(options) ? `${options.replicates} bootstrap resamples of whole patients (seed ${options.seed})` : 'the patient-level sandwich'}, ` +
      `and intervals use t with ${degreesOfFreedom(structure)} degrees of freedom.`,
  ].join(' ');
}

export async function run(sample: Sample, options: Options, job: Job): Promise<Findings> {
  const structure = checkedStructure(sample, options);
  const normal = normalFit(structure, covarianceForm(options) !== 'unstructured', options.start);
  if (typeof normal === 'string') return failedFindings(structure, normal);
  const setting = {
    structure,
    options,
    normal,
    pooledStart: pooledStart(structure, options.start) ?? normal.parameters.beta,
  };
  const likelihood = await fitLevels(setting, job);
  if (typeof likelihood === 'string') return failedFindings(structure, likelihood);
  const bayes = options.method === 'bayes' ? await sampleLevels(setting, likelihood, job) : undefined;
  const levels = bayes?.levels ?? likelihood;
  const [p, q] = [structure.fixedNames.length, structure.randomNames.length];
  const drawn = bayes?.normal.summaries.map(({ estimate, sd }) => ({ estimate, se: sd }));
  const comparison: NormalColumn & Part = drawn
    ? {
        title: 'Normal model',
        estimates: drawn,
        variances: [...drawn.slice(p + 1, p + 1 + q), drawn[p]].map(({ estimate }) => estimate),
      }
    : normalColumn(setting);
  const influence = options.diagnostics ? await influencePart(setting, levels, job) : undefined;
  return joinParts([
    { methods: methods(setting, levels), figures: figuresOf(setting, levels, influence?.flagged ?? []) },
    estimatesPart(setting, levels, comparison),
    checksPart(setting, levels),
    { checks: comparison.checks },
    bayes?.part,
    influence,
  ]);
}

/** The censored mixed model, linear or along a curve. */
import type { Sample } from '../../../data/sample';
import type { Job } from '../../../job';
import { assess } from '../../../models/mixed/information';
import { fittedValues } from '../../../models/mixed/prediction';
import { waldEstimates } from '../../../numeric/wald';
import type { Findings } from '../../../report/result';
import { failedFindings } from '../normal-fit';
import { checkedStructure } from './check';
import { fitChecks, failure } from './checks';
import { coefficientPart } from './coefficients';
import { compareCorrelations, correlationPart } from './correlations';
import { coursePart } from './course';
import type { Options } from './fields';
import { accuracyPart, forecastPart } from './forecasts';
import { influencePart, nudgesFor } from './influence';
import { methodsParagraph } from './methods';
import { joinParts } from '../../present/parts';
import type { Analysis } from './parts';
import { residualPart } from './residuals';
import { variancePart } from './variances';

export async function run(sample: Sample, options: Options, job: Job): Promise<Findings> {
  const structure = checkedStructure(sample, options);
  const { fit, candidates } = compareCorrelations(structure, options, job);
  const problem = failure(structure, fit);
  if (problem) return failedFindings(structure, problem);

  job.progress('Finding standard errors');
  const assessment = assess(fit, options.diagnostics ? nudgesFor(structure, fit, options) : undefined);
  const covariance = options.standardErrors === 'full' ? assessment.fixedCovariance : fit.covariance;
  const estimates = waldEstimates(fit.parameters.beta, covariance, options.level);
  const analysis: Analysis = {
    structure,
    options,
    candidates,
    fit,
    assessment,
    covariance,
    estimates,
    fitted: fittedValues(structure.data, fit),
  };

  const influence = options.diagnostics ? await influencePart(analysis, job) : undefined;
  const accuracy = options.diagnostics ? await accuracyPart(analysis, job) : {};
  const course = coursePart(analysis, influence?.standingOut);
  const { effects, ...coefficients } = coefficientPart(analysis, !!course.summary?.length);
  const parts = [
    { summary: course.summary, checks: fitChecks(analysis) },
    coefficients,
    { ...course, summary: [] },
    variancePart(analysis),
    correlationPart(analysis),
    forecastPart(analysis),
    accuracy,
    residualPart(analysis),
    influence ?? {},
  ];
  return {
    ...joinParts(parts),
    methods: methodsParagraph(analysis),
    effects,
    influential: influence?.influential,
  };
}

import type { Sample } from '../../../data/sample';
import { type Design, buildDesign } from '../../../formula/design';
import type { Job } from '../../../job';
import type { LinearFit } from '../../../models/linear/fit';
import { order } from '../../../numeric/summaries';
import type { Findings } from '../../../report/result';
import { associationNote } from '../../present/coefficients';
import { fitFigures } from '../common/fit-figures';
import { type Part, joinParts } from '../../present/parts';
import { collinearityPart } from '../common/collinearity';
import { type ErrorModel, fitErrorModel } from './error-model';
import { coefficientPart, predictionPart } from './estimates';
import type { Options } from './fields';
import { type Screening, deletionPart, screenCases } from './influence';
import { localInfluencePart } from './local-influence';
import { applyPriorInformation, hypothesisPart } from './prior-information';
import { residualPart } from './residuals';
import { autocorrelationPart, minquePart, varianceTestPart } from './scatter-tests';
import { meanShiftPart, outlierSearchPart, selectionPart } from './searches';
import { goodnessPart } from './terms';

async function assumptionParts(
  sample: Sample,
  design: Design,
  { fit, initial }: ErrorModel,
  options: Options,
  job: Job,
  flagged?: number[],
): Promise<Part[]> {
  job.progress('Checking the assumptions');
  return [
    residualPart(sample, design, fit, options, flagged),
    await varianceTestPart(sample, initial, options, job),
    options.minque ? minquePart(sample, initial) : {},
    autocorrelationPart(initial, options),
    collinearityPart(design, initial, options.centred),
  ];
}

function influenceParts(
  sample: Sample,
  design: Design,
  fit: LinearFit,
  screening: Screening,
  options: Options,
): Part[] {
  return [
    deletionPart(sample, design, fit, screening),
    localInfluencePart(sample, design, fit, screening, options),
    meanShiftPart(sample, fit, options),
    outlierSearchPart(sample, fit, options),
  ];
}

export async function run(given: Sample, options: Options, job: Job): Promise<Findings> {
  const { outcome, level, time } = options;
  const sample = time === undefined ? given : given.subset(order(given.numbers(time)));
  const design = buildDesign(sample, options.predictors, options);
  const model = fitErrorModel(sample, design, options, job);
  const { fit } = model;
  const reported = applyPriorInformation(model, design, options);
  const { coefficients, covariance, df, isRestricted } = reported;
  const hasScatter = !fit.isPerfect;
  const screening = options.diagnostics && hasScatter ? screenCases(sample, design, fit) : undefined;
  const flagged = screening?.influential;
  const hasBands = hasScatter && coefficients.every((value, j) => value === reported.centre[j]);
  return joinParts([
    coefficientPart(sample, design, model, reported, options),
    {
      figures: fitFigures({
        sample,
        design,
        outcome,
        coefficients,
        uncertainty: hasBands ? { covariance, df, level } : undefined,
        flagged,
      }),
    },
    reported.part,
    goodnessPart(sample, design, model, options, { press: screening?.deletion.press, isRestricted }),
    model.part,
    hasScatter && hypothesisPart(design, reported, options),
    predictionPart(sample, design, reported, options),
    hasScatter && selectionPart(sample, design, fit, options, job),
    design.terms.length > 0 && { summary: [associationNote(design.terms.length)] },
    ...(options.assumptions && hasScatter
      ? await assumptionParts(sample, design, model, options, job, flagged)
      : []),
    ...(screening ? influenceParts(sample, design, fit, screening, options) : []),
  ]);
}

import type { Sample } from '../../../data/sample';
import { buildDesign } from '../../../formula/design';
import { fitLinear } from '../../../models/linear/fit';
import { scaled } from '../../../numeric/matrix';
import { waldEstimates } from '../../../numeric/wald';
import { type Findings, makeTable } from '../../../report/result';
import {
  associationNote,
  coefficientEffects,
  coefficientLabel,
  coefficientSentences,
  estimateColumns,
} from '../../present/coefficients';
import { fitFigures } from '../common/fit-figures';
import { joinParts } from '../common/parts';
import { residualsAgainstFit, residualsAgainstPredictors } from '../common/residual-figures';
import type { Options } from './definition';
import { deletionPart, screenCases } from './influence';

export function run(sample: Sample, options: Options): Findings {
  const { outcome, level } = options;
  const design = buildDesign(sample, options.predictors, options);
  const fit = fitLinear(design.x, sample.varying(outcome))!;
  const covariance = scaled(fit.unscaledCovariance, fit.variance);
  const estimates = waldEstimates(fit.coefficients, covariance, level, fit.df);
  const screening = options.diagnostics ? screenCases(sample, design, fit) : undefined;
  const residuals = { sample, values: fit.residuals, label: 'Residual', flagged: screening?.influential };
  return joinParts([
    {
      summary: [
        ...coefficientSentences(design.coefficients, estimates, {
          quantity: `mean ${outcome}`,
          level,
          unit: sample.unit(outcome),
        }),
        associationNote(design.terms.length),
      ],
      tables: [
        makeTable({ id: 'coefficients', title: 'Coefficients' }, estimates, [
          ['term', 'Term', (_, j) => coefficientLabel(design.coefficients[j]), 'text'],
          ...estimateColumns((estimate: (typeof estimates)[0]) => estimate, level),
        ]),
      ],
      figures: [
        ...fitFigures({
          sample,
          design,
          outcome,
          coefficients: fit.coefficients,
          uncertainty: { covariance, df: fit.df, level },
          flagged: screening?.influential,
        }),
        residualsAgainstFit(residuals, outcome, fit.fitted),
        ...residualsAgainstPredictors(residuals, design),
      ],
      effects: coefficientEffects(design.coefficients, estimates),
      methods: `The mean of ${outcome} was modelled by least squares, with t intervals.`,
    },
    screening && deletionPart(sample, design, fit, screening),
  ]);
}

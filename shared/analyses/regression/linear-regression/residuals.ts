/** Plots of the residuals, and a check of their shape. */
import type { Sample } from '../../../data/sample';
import type { Design } from '../../../formula/design';
import type { LinearFit } from '../../../models/linear/fit';
import { mean } from '../../../numeric/summaries';
import type { Check } from '../../../report/result';
import { formatNumber } from '../../../report/words';
import { axisOf, quantilePlot } from '../../present/plots';
import type { Part } from '../../present/parts';
import { residualPlot, residualsAgainstFit, residualsAgainstPredictors } from '../common/residual-figures';
import type { Options } from './fields';
import { MANY_ROWS } from './influence';

/** Skewness is called marked beyond this size, if it is also three of its standard errors (√(6/n)) from zero. */
const MARKED_SKEWNESS = 1;

function skewnessChecks(residuals: Float64Array): Check[] {
  const centre = mean(residuals);
  const moment = (power: number) => mean(residuals.map((e) => (e - centre) ** power));
  const skewness = moment(3) / moment(2) ** 1.5;
  if (!(Math.abs(skewness) > Math.max(MARKED_SKEWNESS, 3 * Math.sqrt(6 / residuals.length)))) return [];
  const cure = skewness > 0 ? 'the log of the outcome, or median regression' : 'median regression';
  return [
    {
      level: 'warning',
      message:
        `The residuals are markedly skewed (skewness ${formatNumber(skewness, 2)}), ` +
        `so the mean is not the typical value and prediction limits will be off. Consider ${cure}.`,
    },
  ];
}

export function residualPart(
  sample: Sample,
  design: Design,
  fit: LinearFit,
  { outcome, time }: Options,
  flagged?: number[],
): Part {
  const unit = sample.unit(outcome);
  const label = fit.errors
    ? `Residual, ${fit.errors.independent ? 'weighted' : 'decorrelated'}`
    : `Residual${unit ? ` (${unit})` : ''}`;
  const values = fit.white.residuals;
  const residuals = { sample, values, label, flagged };
  const caption =
    'Points near the line are consistent with normal errors. Ends that bend away show heavy tails or skew, which matter most in small samples.';
  const figures = [
    residualsAgainstFit(residuals, outcome, fit.fitted),
    quantilePlot({
      id: 'normal-quantiles',
      title: 'Are the residuals normal?',
      caption,
      label,
      values,
      rows: sample.rows,
    }),
  ];
  if (time !== undefined) {
    const heading = {
      id: 'residuals-in-order',
      title: `Residuals in ${time} order`,
      caption: 'Long runs on one side of zero show that neighbouring rows are correlated.',
    };
    figures.push(residualPlot(residuals, heading, axisOf(sample, time), sample.numbers(time)));
  }
  return {
    checks: skewnessChecks(values),
    figures: [...figures, ...(sample.size > MANY_ROWS ? [] : residualsAgainstPredictors(residuals, design))],
  };
}

/** Plots of residuals against the fit and the predictors. */
import type { Sample } from '../../../data/sample';
import type { Design } from '../../../formula/design';
import type { Axis, Figure } from '../../../report/figure';
import { axisOf } from '../../present/plots';

const MOST_PREDICTOR_PLOTS = 20;

export interface Residuals {
  sample: Sample;
  values: Float64Array;
  /** For the axis. */
  label: string;
  flagged?: number[];
}

export function residualPlot(
  residuals: Residuals,
  heading: Pick<Figure, 'id' | 'title' | 'caption' | 'supplementary'>,
  x: Axis,
  at: ArrayLike<number>,
): Figure {
  const { sample, values, label, flagged } = residuals;
  return {
    ...heading,
    section: 'assumptions',
    x,
    y: { label },
    layers: [
      { kind: 'rule', y: 0 },
      { kind: 'points', x: at, y: values, rows: sample.rows, flagged },
    ],
  };
}

export function residualsAgainstFit(residuals: Residuals, outcome: string, fitted: Float64Array): Figure {
  const caption =
    'Look for an even band around zero. A bend suggests a missing curve or interaction; a funnel, unequal scatter.';
  return residualPlot(
    residuals,
    { id: 'residuals', title: 'Residuals against fitted values', caption },
    { label: `Fitted ${residuals.sample.label(outcome)}` },
    fitted,
  );
}

export function residualsAgainstPredictors(residuals: Residuals, design: Design): Figure[] {
  const { sample } = residuals;
  return design.variables.slice(0, MOST_PREDICTOR_PLOTS).map(({ name, levels }, j) => {
    const caption = levels
      ? 'The groups should scatter about equally.'
      : `A bend suggests that ${name} needs a transform or a spline.`;
    const heading = {
      id: `residuals-${j + 1}`,
      title: `Residuals against ${name}`,
      caption,
      supplementary: true,
    };
    return levels
      ? residualPlot(
          residuals,
          heading,
          { label: sample.label(name), categories: levels },
          sample.factor(name).codes,
        )
      : residualPlot(residuals, heading, axisOf(sample, name), sample.numbers(name));
  });
}

import type { Stage } from '../../../models/breaks/selection';
import type { StepFit } from '../../../models/breaks/steps';
import { autocovariances } from '../../../models/serial/self-normalized';
import { columnAt } from '../../../numeric/matrix';
import { indices, variance } from '../../../numeric/summaries';
import type { Figure, Layer } from '../../../report/figure';
import { capitalize } from '../../../report/words';
import { seriesFigure } from '../../present/series';
import type { Regime, Setting } from './setting';

export function autocorrelations(residuals: Float64Array): Float64Array {
  const spread = (variance(residuals) * (residuals.length - 1)) / residuals.length;
  return autocovariances(residuals, Math.min(15, residuals.length >> 2)).map((value) => value / spread || 0);
}

export function fitFigures(
  { series, skipped, design, columns, breaking, centre }: Setting,
  refit: StepFit,
  shrunken: StepFit,
  regimes: Regime[],
): Figure[] {
  const [x, paths] = [series.times.subarray(skipped), design.paths(shrunken)];
  const dates = [...new Set(refit.steps.map(({ t }) => t))]
    .filter(Boolean)
    .map((t): Layer => ({ kind: 'rule', x: x[t], color: 'alert' }));
  const fitted: Layer = {
    kind: 'line',
    x,
    y: design.fitted(refit).map((value) => value + centre),
    step: columns.length === 1 && columns[0].name === 'level',
  };
  const coefficients = breaking.map((k): Figure => {
    const { name, scale, offset } = columns[k];
    const along = (part: 'estimate' | 'lower' | 'upper') =>
      x.map((_, t) => regimes.find((regime) => regime.k === k && t < regime.to)?.[part] ?? NaN);
    return {
      id: `coefficient-${k + 1}`,
      title: `${name === 'level' ? 'The level' : `The effect of ${name}`} over time`,
      caption:
        'The band takes the break dates as known, and so is too narrow. The dashed line is the penalised fit.',
      supplementary: columns.length === 1,
      x: series.axis,
      y: { label: capitalize(name) },
      layers: [
        { kind: 'band', name: 'Refitted', x, lower: along('lower'), upper: along('upper') },
        { kind: 'line', name: 'Refitted', step: true, x, y: along('estimate') },
        {
          kind: 'line',
          name: 'Shrunken',
          step: true,
          dashed: true,
          color: 1,
          x,
          y: columnAt(paths, k).map((value) => offset + value / scale),
        },
      ],
    };
  });
  return [
    seriesFigure(
      series,
      'The coloured line is the fit. Each vertical line marks the first reading after a break.',
      [fitted, ...dates],
    ),
    ...coefficients,
  ];
}

export function checkFigures(stages: Stage[], residuals: Float64Array): Figure[] {
  const [y, reach] = [autocorrelations(residuals), 1.96 / Math.sqrt(residuals.length)];
  const criteria = stages.map(({ lambdas, scores, chosen }, at): Figure => ({
    id: `criterion-${at + 1}`,
    title: `Choosing the penalty, step ${at + 1}`,
    caption: 'Lower is better. Smaller penalties allow more breaks; the line marks the one used.',
    section: 'assumptions',
    supplementary: at > 0,
    x: { label: 'Penalty λ', scale: 'log' },
    y: { label: 'Criterion' },
    layers: [
      { kind: 'line', x: lambdas, y: scores },
      { kind: 'rule', x: lambdas[chosen], color: 'ink' },
    ],
  }));
  const correlogram: Figure = {
    id: 'autocorrelation',
    title: 'Are successive errors alike?',
    caption: 'Bars beyond the lines mean correlated errors, which give false breaks.',
    section: 'assumptions',
    x: { label: 'Steps apart (lag)', integer: true },
    y: { label: 'Autocorrelation of the residuals' },
    layers: [
      { kind: 'bars', x: indices(y.length).map((lag) => lag + 1), y },
      ...[-reach, reach].map((at): Layer => ({ kind: 'rule', y: at, color: 'muted' })),
    ],
  };
  return [correlogram, ...criteria];
}

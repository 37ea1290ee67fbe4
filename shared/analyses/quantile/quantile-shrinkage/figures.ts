import type { Design } from '../../../formula/design';
import { indices, order, standardDeviation, sum } from '../../../numeric/summaries';
import type { Figure, Layer } from '../../../report/figure';
import { quantileName } from '../../../report/words';
import { pathFigure } from '../../present/plots';
import { type Level, NAMES, type Tuned } from './fits';

function tuningFigures(
  { name, lambdas, path, chosen, losses }: Tuned,
  design: Design,
  { tau }: Level,
  suffix: string,
  supplementary: boolean,
): Figure[] {
  const x = { label: 'Penalty λ', scale: 'log' as const };
  const slopes = design.coefficients.slice(1).map((coefficient, j) => ({
    name: coefficient.name,
    values: path.map((fit) => fit?.standardized[j + 1] ?? NaN),
  }));
  const heading = {
    id: `path-${name}${suffix}`,
    title: `${NAMES[name]} path (${quantileName(tau)})`,
    supplementary,
  };
  const figures = [
    pathFigure(
      { ...heading, x, label: 'Change for one SD of the predictor' },
      lambdas,
      slopes,
      lambdas[chosen],
    ),
  ];
  if (!losses) return figures;
  const y = lambdas.map((_, at) => sum(losses.map((fold) => fold[at])) / design.x.rows);
  const se = lambdas.map(
    (_, at) => (standardDeviation(losses.map((fold) => fold[at])) * Math.sqrt(losses.length)) / design.x.rows,
  );
  const layers: Layer[] = [
    {
      kind: 'band',
      x: lambdas,
      lower: y.map((value, at) => value - se[at]),
      upper: y.map((value, at) => value + se[at]),
    },
    { kind: 'line', x: lambdas, y },
    { kind: 'rule', x: lambdas[chosen], color: 'ink', label: 'Used' },
  ];
  const caption =
    'The error on rows left out, with one standard error either side. A flat bottom means that the exact penalty matters little.';
  return [
    ...figures,
    {
      id: `validation-${name}${suffix}`,
      title: `Choosing the ${NAMES[name].toLowerCase()} penalty (${quantileName(tau)})`,
      caption,
      supplementary,
      x,
      y: { label: 'Check loss' },
      layers,
    },
  ];
}

function predictionFigure(levels: Level[]): Figure[] {
  const [{ errors }] = levels;
  if (errors.length === 0) return [];
  const heading = { id: 'prediction', title: 'Error in predicting new rows' };
  if (levels.length > 1) {
    const layers = errors
      .filter(({ name }) => name !== 'stein')
      .map(({ name }, color): Layer => ({
        kind: 'line',
        name: NAMES[name],
        color,
        x: levels.map(({ tau }) => tau),
        y: levels.map((level) => level.errors.find((error) => error.name === name)?.loss.mean ?? NaN),
      }));
    return [
      {
        ...heading,
        caption: 'Lower is better. Compare the lines at one quantile, not across quantiles.',
        x: { label: 'Quantile' },
        y: { label: 'Check loss' },
        layers,
      },
    ];
  }
  const ranked = Array.from(order(errors.map(({ loss }) => loss.mean)), (at) => errors[at]);
  const edge = (side: number) => ranked.map(({ loss }) => loss.mean + side * loss.se);
  return [
    {
      ...heading,
      caption: 'Lower is better. Bars are one standard error either side.',
      x: { label: 'Check loss' },
      y: { label: '', categories: ranked.map(({ name }) => NAMES[name]) },
      layers: [
        {
          kind: 'interval',
          horizontal: true,
          at: indices(ranked.length),
          estimate: edge(0),
          lower: edge(-1),
          upper: edge(1),
        },
      ],
    },
  ];
}

export function figuresOf(design: Design, levels: Level[]): Figure[] {
  return [
    ...predictionFigure(levels),
    ...levels.flatMap((level, at) =>
      level.tuned.flatMap((tuned, t) =>
        tuningFigures(tuned, design, level, at === 0 ? '' : `-${at + 1}`, at > 0 || t > 0),
      ),
    ),
  ];
}

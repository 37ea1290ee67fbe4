import type { Sample } from '../../../data/sample';
import { casesOf, indexPlot } from '../../../influence/figures';
import { extent, grid, mean, order, pick, variance } from '../../../numeric/summaries';
import type { Figure, Layer } from '../../../report/figure';
import { boxPlot, histogramBars } from '../../present/distributions';
import type { Spreads } from './run';

const CURVE_POINTS = 201;

function densityPlot({ fits, values, names, options }: Spreads, sample: Sample, g: number): Figure {
  const { median, mad, distribution, size, method } = fits[g];
  const bars = histogramBars(values[g]);
  const x = grid(...extent(values[g]), CURVE_POINTS);
  const curve: Layer = {
    kind: 'line',
    name: method === 'gld' ? 'Generalized lambda fit' : 'Kernel fit',
    color: 1,
    x,
    y: x.map((at) => size * bars.width! * distribution.density(at)),
  };
  return {
    id: `density-${g + 1}`,
    title: `Fitted density${fits.length > 1 ? `: ${names[g]}` : ''}`,
    caption:
      'The standard error comes from the curve’s height at the three lines, so it should follow the bars there.',
    section: 'assumptions',
    x: { label: sample.label(options.outcome) },
    y: { label: 'Rows', min: 0 },
    layers: [
      bars,
      ...(mad > 0 ? [curve] : []),
      ...[-1, 0, 1].map((side): Layer => ({
        kind: 'rule',
        x: median + side * mad,
        color: 'ink',
        name: 'Median, and one MAD to each side',
      })),
    ],
  };
}

/** @param influence Of a value in group g on the first group's measure over the second's. */
function influenceCurve(
  { values, names, groups, options }: Spreads,
  sample: Sample,
  influence: (g: number) => (x: number) => number,
) {
  const layers = values.flatMap((group, g): Layer[] => {
    const [x, by] = [grid(...extent(group), 3 * CURVE_POINTS), order(group)];
    const [style, observed] = [{ name: names[g], color: g }, pick(group, by)];
    return [
      { kind: 'line', ...style, x, y: x.map(influence(g)) },
      {
        kind: 'points',
        ...style,
        x: observed,
        y: observed.map(influence(g)),
        rows: pick(sample.rows, pick(groups.members[g], by)),
      },
    ];
  });
  return {
    section: 'influence',
    x: { label: sample.label(options.outcome) },
    y: { label: 'Influence' },
    layers,
  } as const;
}

function influenceFigures(spreads: Spreads, sample: Sample): Figure[] {
  const { fits, values, without } = spreads;
  if (!without) return [];
  const [squared, variances] = [(fits[0].mad / fits[1].mad) ** 2, values.map(variance)];
  const sign = (g: number) => (g === 0 ? 1 : -1);
  const onVariances = (g: number) => {
    const centre = mean(values[g]);
    return (x: number) => ((sign(g) * variances[0]) / variances[1]) * ((x - centre) ** 2 / variances[g] - 1);
  };
  const leaveOneOut = (id: string, name: string, ratios: Float64Array, whole: number): Figure => {
    const figure = indexPlot(casesOf(sample), {
      id,
      title: `${name} without each row`,
      caption: 'A point far from the line is a row on which the ratio depends.',
      label: name,
      values: ratios,
    });
    return {
      ...figure,
      layers: [
        ...figure.layers.map((layer) => ({ ...layer, stems: false })),
        { kind: 'rule', y: whole, name: 'With all rows' },
      ],
    };
  };
  return [
    {
      id: 'influence-mad',
      title: 'How a value pulls the squared ratio of MADs',
      caption: 'The curves level off: however extreme a value is, its pull is limited.',
      ...influenceCurve(
        spreads,
        sample,
        (g) => (x) => (sign(g) * 2 * squared * fits[g].influence(x)) / fits[g].mad,
      ),
    },
    {
      id: 'influence-variance',
      title: 'How a value pulls the ratio of variances',
      caption: 'These curves keep growing, so one extreme value can decide a comparison of variances.',
      ...influenceCurve(spreads, sample, onVariances),
    },
    leaveOneOut('without-mad', 'Squared ratio of MADs', without.squaredRatio, squared),
    leaveOneOut('without-variance', 'Ratio of variances', without.varianceRatio, variances[0] / variances[1]),
  ];
}

export function figuresOf(spreads: Spreads, sample: Sample): Figure[] {
  const { groups, fits, options } = spreads;
  return [
    boxPlot(sample, options.outcome, fits.length > 1 ? groups : undefined, { id: 'groups' }),
    ...fits.map((_, g) => densityPlot(spreads, sample, g)),
    ...influenceFigures(spreads, sample),
  ];
}

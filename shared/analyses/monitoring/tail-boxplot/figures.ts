import type { Sample } from '../../../data/sample';
import { classicalBox, searchTail } from '../../../models/tails/outlier-search';
import { dot } from '../../../numeric/matrix';
import { grid, indices, mean, pick } from '../../../numeric/summaries';
import type { Axis, Figure, Layer } from '../../../report/figure';
import { capitalize } from '../../../report/words';
import { axisOf } from '../../present/plots';
import type { Options } from './definition';
import { type Batch, type Screen, settingsFor } from './screen';

const valueAxis = (sample: Sample, { outcome, logScale }: Options): Axis => ({
  ...axisOf(sample, outcome),
  ...(logScale && { scale: 'log' }),
});

function boxFigure(sample: Sample, batches: Batch[], options: Options): Figure {
  const values = sample.numbers(options.outcome);
  const points = (
    at: number,
    members: ArrayLike<number>,
    style: Pick<Layer & { kind: 'points' }, 'name' | 'color'>,
  ): Layer[] =>
    members.length > 0
      ? [
          {
            kind: 'points',
            x: Array.from(members, () => at),
            y: pick(values, members),
            rows: pick(sample.rows, members),
            ...style,
          },
        ]
      : [];
  const layers = batches.flatMap(({ ascending, members, screens }, g): Layer[] => {
    const { lower, upper, ...box } = classicalBox(ascending);
    const n = ascending.length;
    const flagged = (side: string) => screens.find((screen) => screen.side === side)?.count ?? 0;
    const boxes = [
      [lower, upper],
      [flagged('lower'), flagged('upper')],
    ].map(([low, high], k) => ({
      ...box,
      at: 2 * g + k,
      low: ascending[low],
      high: ascending[n - 1 - high],
    }));
    return [
      ...boxes.map((each, k): Layer => ({ kind: 'box', boxes: [each], color: k === 0 ? 'muted' : 0 })),
      ...points(2 * g, [...members.subarray(0, lower), ...members.subarray(n - upper)], { color: 'muted' }),
      ...screens.flatMap((screen) =>
        [...new Set(screen.groups)].flatMap((group) =>
          points(
            2 * g + 1,
            screen.members.filter((_, at) => screen.groups[at] === group),
            { name: `Outliers, group ${group}`, color: group },
          ),
        ),
      ),
    ];
  });
  return {
    id: 'boxplots',
    title: `Ordinary and tail-adjusted box plots of ${options.outcome}`,
    caption:
      'The ordinary plot marks every value past 1.5 box lengths. ' +
      'The adjusted one marks only values beyond a gap that the tail does not explain; ' +
      'group 1 is the outermost.',
    x: {
      label: options.group ?? '',
      categories: batches.flatMap(({ level }) =>
        ['Ordinary', 'Adjusted'].map((kind) =>
          level === undefined ? kind : `${level}: ${kind.toLowerCase()}`,
        ),
      ),
    },
    y: valueAxis(sample, options),
    layers,
  };
}

function indexFigure(
  sample: Sample,
  { members, screens, where }: Batch,
  options: Options,
  suffix: string,
): Figure {
  const flagged = new Set(screens.flatMap((screen) => Array.from(screen.members.subarray(0, screen.count))));
  const rows = pick(sample.rows, members);
  return {
    id: `values${suffix}`,
    title: `${options.outcome}${where}, by ${options.time ?? 'row'}`,
    caption:
      'Lines mark the last value that is not flagged. Outliers that come together may share a cause, such as one batch.',
    x: options.time === undefined ? { label: 'Row', integer: true } : axisOf(sample, options.time),
    y: valueAxis(sample, options),
    layers: [
      {
        kind: 'points',
        x: options.time === undefined ? rows : pick(sample.numbers(options.time), members),
        y: pick(sample.numbers(options.outcome), members),
        rows,
        flagged: [...members.keys()].filter((at) => flagged.has(members[at])),
      },
      ...screens.map(({ values, count }): Layer => ({ kind: 'rule', y: values[count], color: 'muted' })),
    ],
  };
}

function quantileFigures(
  sample: Sample,
  { tail, members, settings, count }: Screen,
): Pick<Figure, 'id' | 'title' | 'caption' | 'x' | 'y' | 'layers'>[] {
  const [n, x] = [members.length, tail.descending];
  const ranks = indices(x.length - 1);
  const plots = [
    ['exponential', 'an exponential-like tail', 'Value', 1, (j: number) => x[j]],
    [
      'Pareto',
      'a heavy tail, and its slope is the index',
      'Log of the value',
      1,
      (j: number) => Math.log(x[j]),
    ],
    [
      'generalized',
      'any tail: it rises for a heavy one, is level for an exponential one and falls for a bounded one',
      'Log of value × Hill estimate',
      2,
      (j: number) => Math.log(x[j] * tail.hill(0, j + 1)),
    ],
  ] as const;
  return plots.map(([name, meaning, label, first, height]) => {
    const [u, y] = [
      Float64Array.from(ranks, (j) => -Math.log((j + first) / (n + 1))),
      Float64Array.from(ranks, height),
    ];
    const [top, own] = [u.subarray(0, settings.size), y.subarray(0, settings.size)];
    const middle = mean(top);
    const centred = top.map((value) => value - middle);
    const ends = [top[0], top[top.length - 1]];
    return {
      id: `qq-${name.toLowerCase()}`,
      title: `${capitalize(name)} Q-Q plot`,
      caption:
        `A straight end means ${meaning}. The line is fitted to the ${settings.size} most extreme ` +
        'values. A low tail is shown by its reciprocals.',
      x: { label: 'Exponential quantile' },
      y: { label },
      layers: [
        {
          kind: 'points',
          x: u,
          y,
          rows: pick(sample.rows, members.subarray(0, u.length)),
          flagged: [...indices(count)],
        },
        {
          kind: 'line',
          x: ends,
          y: ends.map((at) => mean(own) + ((at - middle) * dot(centred, own)) / dot(centred, centred)),
          color: 'muted',
          dashed: true,
        },
      ],
    };
  });
}

function tailFigures(
  sample: Sample,
  screen: Screen,
  where: string,
  options: Options,
  suffix: string,
): Figure[] {
  const { tail, settings, side } = screen;
  const longest = tail.descending.length - 2;
  const sizes = [
    ...new Set([
      ...grid(Math.min(longest, Math.max(10, settings.most + 2, longest / 10)), longest, 25).map(Math.round),
      settings.size,
    ]),
  ].sort((a, b) => a - b);
  const trimmed = [...new Set(grid(0, settings.most, Math.min(settings.most + 1, 60)).map(Math.round))];
  const few = [
    ...new Set(
      [0.5, 0.75, 1].map((share) => Math.max(settings.most + 2, Math.round(share * settings.indexSize))),
    ),
  ];
  const figures = [
    {
      id: 'count',
      title: 'Outliers against the size of the tail',
      caption:
        'The count depends on how many values are taken as the tail. Trust a count that holds over a wide range. The line marks the size used.',
      x: { label: 'Values in the tail (k)', integer: true },
      y: { label: 'Outliers found', integer: true, min: 0 },
      layers: [
        {
          kind: 'line',
          step: true,
          x: sizes,
          y: sizes.map((k) => searchTail(tail, settingsFor(k, options)).count),
        },
        { kind: 'rule', x: settings.size, color: 'muted' },
      ] satisfies Layer[],
    },
    {
      id: 'trimming',
      title: 'Tail index as extreme values are set aside',
      caption: 'The index settles once the outliers have been set aside. A bend marks their number.',
      x: { label: 'Values set aside', integer: true },
      y: { label: 'Tail index' },
      layers: few.map((k, color): Layer => ({
        kind: 'line',
        name: `k = ${k}`,
        color,
        x: trimmed,
        y: trimmed.map((k0) => tail.generalizedHill(k0, k, settings.trimming)),
      })),
    },
    ...quantileFigures(sample, screen),
  ];
  return figures.map((figure, at) => ({
    ...figure,
    id: `${figure.id}-${side}${suffix}`,
    section: 'assumptions',
    group: `${capitalize(side)} tail${where}`,
    supplementary: at > 1 || suffix !== '',
  }));
}

export function figuresOf(sample: Sample, batches: Batch[], options: Options): Figure[] {
  return [
    boxFigure(sample, batches, options),
    ...batches.flatMap((batch, g) => {
      const suffix = batches.length > 1 ? `-${g + 1}` : '';
      return [
        indexFigure(sample, batch, options, suffix),
        ...batch.screens.flatMap((screen) => tailFigures(sample, screen, batch.where, options, suffix)),
      ];
    }),
  ];
}

import { indices, mean } from '../../../numeric/summaries';
import type { Figure, Layer } from '../../../report/figure';
import { quantilePlot } from '../../present/plots';
import type { Chart, Point } from './chart';
import { ESTIMATORS } from './definition';

function runLayers(points: Point[], flagged: number[]): Layer[] {
  const [x, y] = [points.map((_, at) => at + 1), points.map(({ spread }) => spread)];
  return [
    { kind: 'line', x, y, color: 'muted' },
    {
      kind: 'points',
      x,
      y,
      rows: points.map(({ rows }) => [...new Set(rows)]),
      labels: points.map(({ name }) => name),
      flagged,
    },
  ];
}

export function figuresOf({ points, chosen, rounds, estimates, k }: Chart, label: string): Figure[] {
  const axes = {
    x: { label: 'Run, in order', integer: true },
    y: { label: `SD of ${label}, corrected for bias`, min: 0 },
  };
  const edges = Array.from(indices(points.length + 1), (at) => at + 0.5);
  const limit = (side: 'lower' | 'upper'): Layer => ({
    kind: 'line',
    name: 'Alarm limits',
    color: 'alert',
    dashed: true,
    step: true,
    x: edges,
    y: [...points, points.at(-1)!].map((point) => point[side]),
  });
  const baseline = points.slice(0, k);
  const usable = estimates.filter(({ sigma }) => sigma > 0);
  return [
    {
      id: 'chart',
      title: 'Control chart',
      caption:
        'Each point is a run’s SD. Named runs are outside the limits: above means worse precision, below suspiciously good.',
      ...axes,
      layers: [
        limit('upper'),
        limit('lower'),
        { kind: 'rule', y: chosen.sigma, color: 'ink', label: 'Usual SD' },
        ...(k < points.length
          ? [{ kind: 'rule', x: k + 0.5, color: 'muted', label: 'End of baseline' } as const]
          : []),
        ...runLayers(
          points,
          [...points.keys()].filter((at) => points[at].signal),
        ),
      ],
    },
    {
      id: 'screening',
      title: 'Screening the baseline',
      caption:
        'Runs beyond a round’s three-sigma limits are named and set aside, and the limits are drawn again from the rest.',
      supplementary: chosen.estimator !== 'adm-screened',
      ...axes,
      layers: [
        ...rounds.flatMap(({ lower, upper }, at) =>
          [upper, lower].filter(Boolean).map((value): Layer => ({
            kind: 'line',
            name: `Round ${at + 1}`,
            color: at + 1,
            dashed: true,
            x: [0.5, k + 0.5],
            y: [value, value],
          })),
        ),
        ...runLayers(
          baseline,
          rounds.flatMap(({ removed }) => removed),
        ),
      ],
    },
    {
      id: 'estimators',
      title: 'The SD and limits under each estimate',
      caption:
        'Points are the estimates, and bars reach the alarm limits. Larger values from the pooled or mean SD suggest errors in the baseline.',
      x: { label: axes.y.label, min: 0 },
      y: { label: '', categories: usable.map(({ estimator }) => ESTIMATORS[estimator]) },
      layers: [
        {
          kind: 'interval',
          horizontal: true,
          at: indices(usable.length),
          estimate: usable.map(({ sigma }) => sigma),
          lower: usable.map(({ sigma, factors }) => sigma * factors[0]),
          upper: usable.map(({ sigma, factors }) => sigma * factors[1]),
        },
      ],
    },
    quantilePlot({
      id: 'normal',
      title: 'Are values within runs normal?',
      caption:
        'The limits assume so. Points that curve away from the line mean more false alarms than stated.',
      label: 'Value less its run’s mean',
      values: baseline.flatMap(({ values }) => [...values].map((value) => value - mean(values))),
      rows: baseline.flatMap(({ rows }) => rows),
    }),
  ];
}

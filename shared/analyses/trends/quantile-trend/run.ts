import type { Sample } from '../../../data/sample';
import { type Memory, estimateMemory } from '../../../models/serial/long-memory';
import { type Trend, quantileTrends, usualBandwidth } from '../../../models/serial/quantile-trend';
import { mean } from '../../../numeric/summaries';
import type { Figure, Layer } from '../../../report/figure';
import {
  type Check,
  type ColumnSpec,
  type Findings,
  type ResultTable,
  makeTable,
} from '../../../report/result';
import { count, estimatePhrase, formatNumber, formatPercent, listOf } from '../../../report/words';
import { seriesFigure } from '../../present/series';
import { levelsOf } from '../../quantile/common/fields';
import { levelHeading, levelsPhrase } from '../../quantile/common/setting';
import { type Options, checkedSeries } from './definition';

/** With a wider window, a trend is flattened noticeably, most of all at the ends. */
const WIDE = 0.4;
const STRONG_MEMORY = 0.7;

type Fitted = ReturnType<typeof checkedSeries>[number] & {
  memory: Memory;
  hurst: number;
  bandwidth: number;
  /** In the data's units: those asked for, and the three quartiles. */
  trends: Trend[];
  quartiles: Trend[];
  /** Ends a phrase: " in arm B". */
  where: string;
};

const gap = (a: Trend, b: Trend, isLog: boolean) =>
  a.estimate.map((value, i) => (isLog ? Math.log(value / b.estimate[i]) : value - b.estimate[i]));

function figuresOf(all: Fitted[], { outcome, level, log }: Options): Figure[] {
  const own = all.map((series, g): Figure => {
    const { times: x, trends, quartiles, where } = series;
    const lines = trends.map(({ tau, estimate }, color): Layer => ({
      kind: 'line',
      name: levelHeading(tau),
      color,
      x,
      y: estimate,
    }));
    const figure = seriesFigure(
      series,
      `The band is the median’s approximate ${formatPercent(level, 5)} interval at each time.`,
      [{ kind: 'band', color: 'muted', x, lower: quartiles[1].lower, upper: quartiles[1].upper }, ...lines],
    );
    return {
      ...figure,
      id: `trend-${g + 1}`,
      title: `Percentiles of ${outcome} over time${where}`,
      y: { ...figure.y, ...(log && { scale: 'log' }) },
    };
  });
  const overlay = (
    id: string,
    title: string,
    caption: string,
    label: string,
    lines: (series: Fitted) => [name: string, y: Float64Array][],
  ): Figure => ({
    id,
    title,
    caption,
    x: all[0].axis,
    y: { label },
    layers: all.flatMap((series, g) =>
      lines(series).map(([name, y], at): Layer => ({
        kind: 'line',
        name: series.group ?? name,
        color: all.length > 1 ? g : at,
        dashed: all.length > 1 && at > 0,
        x: series.times,
        y,
      })),
    ),
  });
  const scale = log ? `Log of the ratio, ${outcome}` : all[0].sample.label(outcome);
  const memories = all.flatMap(
    ({ memory: { residuals, frequencies, power }, hurst, times, axis, sample, where }, g): Figure[] => {
      const shape = frequencies.map((frequency) => (2 * Math.sin(frequency / 2)) ** (1 - 2 * hurst));
      const height = mean(power.map((value, j) => value / shape[j]));
      const placement = { section: 'assumptions', supplementary: g > 0 } as const;
      return [
        {
          id: `residuals-${g + 1}`,
          title: `Residuals from a broad trend${where}`,
          caption: 'Long runs on one side of zero are the mark of long memory.',
          ...placement,
          x: axis,
          y: { label: 'Residual' },
          layers: [{ kind: 'points', x: times, y: residuals, rows: sample.rows, stems: true }],
        },
        {
          id: `periodogram-${g + 1}`,
          title: `Periodogram of those residuals${where}`,
          caption: `A fall from left to right means long memory. The line is that of H = ${formatNumber(hurst, 2)}.`,
          ...placement,
          x: { label: 'Frequency', scale: 'log' },
          y: { label: 'Power', scale: 'log' },
          layers: [
            { kind: 'points', x: frequencies, y: power.map((value) => value || NaN), color: 'muted' },
            { kind: 'line', x: frequencies, y: shape.map((value) => value * height) },
          ],
        },
      ];
    },
  );
  return [
    ...(all.length > 1
      ? [
          overlay(
            'medians',
            `Median ${outcome} by group`,
            'Each line is a group’s running median.',
            all[0].sample.label(outcome),
            ({ quartiles }) => [['Median', quartiles[1].estimate]],
          ),
        ]
      : []),
    ...own,
    overlay(
      'iqr',
      'Spread over time',
      'The interquartile range: the width of the middle half of the values.',
      scale,
      ({ quartiles }) => [['Interquartile range', gap(quartiles[2], quartiles[0], log)]],
    ),
    overlay(
      'quartiles',
      'Quartiles less the median',
      'Unequal distances above and below zero mean skewness.',
      scale,
      ({ quartiles }) => [
        ['Upper', gap(quartiles[2], quartiles[1], log)],
        ['Lower', gap(quartiles[0], quartiles[1], log)],
      ],
    ),
    ...memories,
  ];
}

function tablesOf(all: Fitted[], { group, level }: Options): ResultTable[] {
  type Row = { series: Fitted; at: number };
  const byGroup =
    group !== undefined && (['group', group, ({ series }) => series.group, 'text'] satisfies ColumnSpec<Row>);
  const marks = all.flatMap((series) =>
    [0, 0.5, 1].flatMap((share) =>
      series.trends.map((trend) => ({ series, trend, at: Math.floor(share * (series.values.length - 1)) })),
    ),
  );
  return [
    makeTable(
      {
        id: 'percentiles',
        title: 'At the start, the middle and the end',
        note: 'The intervals are approximate. A limit beyond the readings nearby is not given.',
      },
      marks,
      [
        byGroup,
        ['time', 'At', ({ series, at }) => series.when(at), 'text'],
        ['tau', 'Quantile', ({ trend }) => trend.tau],
        ['estimate', 'Estimate', ({ trend, at }) => trend.estimate[at]],
        ['lower', `Lower ${formatPercent(level, 5)}`, ({ trend, at }) => trend.lower[at]],
        ['upper', `Upper ${formatPercent(level, 5)}`, ({ trend, at }) => trend.upper[at]],
      ],
    ),
    makeTable(
      { id: 'smoothing', title: 'Memory and smoothing', supplementary: true },
      all.map((series) => ({ series, at: 0 })),
      [
        byGroup,
        ['hurst', 'Hurst index H', ({ series }) => series.hurst],
        ['bandwidth', 'Bandwidth', ({ series }) => series.bandwidth],
      ],
    ),
    makeTable(
      { id: 'cases-trend', title: 'The percentiles at each reading', supplementary: true },
      all.flatMap((series) => Array.from(series.values, (_, at) => ({ series, at }))),
      [
        ['row', 'Row', ({ series, at }) => series.sample.rows[at], 'integer'],
        ...all[0].trends.map(({ tau }, k): ColumnSpec<Row> => [
          `quantile${tau}`,
          levelHeading(tau),
          ({ series, at }) => series.trends[k].estimate[at],
        ]),
      ],
    ),
  ];
}

export function run(sample: Sample, options: Options): Findings {
  const { outcome, level, group } = options;
  const taus = levelsOf(options.tau);
  const all = checkedSeries(sample, options).map((series): Fitted => {
    // Quantiles commute with the logarithm, so only the memory depends on the scale.
    const memory = estimateMemory(options.log ? series.values.map(Math.log) : series.values);
    const hurst = options.hurst ?? memory.hurst;
    const bandwidth = options.bandwidth ?? usualBandwidth(series.values.length, hurst);
    const found = quantileTrends(series.values, [0.25, 0.5, 0.75, ...taus], bandwidth, hurst, level);
    return {
      ...series,
      memory,
      hurst,
      bandwidth,
      quartiles: found.slice(0, 3),
      trends: found.slice(3),
      where: group === undefined ? '' : ` in ${group} ${series.group}`,
    };
  });
  const checks: Check[] = all.flatMap((series) => series.checks);
  const add = (holds: (series: Fitted) => boolean, kind: Check['level'], message: string) =>
    all.some(holds) && checks.push({ level: kind, message });
  add(
    ({ bandwidth }) => bandwidth > WIDE,
    'warning',
    'The window is wide, which flattens the trend, most of all at the ends. Try a smoothing of 0.15.',
  );
  add(
    ({ bandwidth, values }) => bandwidth * values.length < 5,
    'warning',
    'The window holds only a few readings, so the curves are mostly noise. Smooth more.',
  );
  add(
    ({ hurst }) => hurst > STRONG_MEMORY,
    'warning',
    'The series has strong long memory, so slow swings arise by chance. A 95% interval then holds the truth only about 87 times in 100.',
  );
  const summary = all.flatMap(({ quartiles: [q1, median, q3], values, when, where, sample: own }) => {
    const ends = [0, values.length - 1];
    const at = (i: number) =>
      `${estimatePhrase({ estimate: median.estimate[i], lower: median.lower[i], upper: median.upper[i] }, level, own.unit(outcome))} at ${when(i)}`;
    return [
      `The median ${outcome}${where} goes from ${at(ends[0])} to ${at(ends[1])}. ` +
        'Its interquartile range goes from ' +
        `${ends.map((i) => formatNumber(q3.estimate[i] - q1.estimate[i])).join(' to ')}.`,
    ];
  });
  return {
    summary: [
      ...summary,
      'These are smoothed values with approximate intervals. They describe the series and do not test for a trend.',
    ],
    checks,
    tables: tablesOf(all, options),
    figures: figuresOf(all, options),
    methods:
      `Trends in ${levelsPhrase(taus)} of ${outcome} (${count(sample.size, 'reading')}) were estimated ` +
      'by kernel-weighted quantiles (Ghosh, Beran and Innes 1997), with Epanechnikov weights and bandwidth ' +
      `${listOf(all.map(({ bandwidth }) => formatNumber(bandwidth, 2)))}. ` +
      'Pointwise intervals allow for long memory with Hurst index ' +
      `${listOf(all.map(({ hurst }) => formatNumber(hurst, 2)))}` +
      `${options.hurst ? '' : ', estimated by Whittle’s criterion from lowess residuals'}.`,
  };
}

/** Intervals for quantities of a steady series. Shao (2010). */
import type { Sample } from '../../../data/sample';
import type { Job } from '../../../job';
import type { Quantity } from '../../../models/serial/statistics';
import type { Figure } from '../../../report/figure';
import { type Check, type Findings, type ResultTable, makeTable } from '../../../report/result';
import {
  capitalize,
  count,
  estimatePhrase,
  formatPercent,
  listOf,
  quantileName,
} from '../../../report/words';
import { estimateColumns } from '../../present/coefficients';
import { coarsenessChecks } from '../../present/distributions';
import { joinParts } from '../../present/parts';
import { levelsOf } from '../../quantile/common/fields';
import { correlogramPart } from '../correlogram';
import type { Series } from '../../present/series';
import { fitAutoregression } from './autoregression';
import { type Options, checkedSeries, isBootstrap } from './definition';
import { type Found, findInterval } from './intervals';

const FEW_READINGS = 40;
/** The first estimates swing so widely that they would flatten the rest of the plot. */
const SKIPPED_SHARE = 0.05;

const RANGES: Partial<Record<Options['statistic'], [number, number]>> = {
  autocorrelation: [-1, 1],
  'spectral-share': [0, 1],
  spectrum: [0, Infinity],
};
const METHODS: Record<Options['method'], string> = {
  'self-normalized':
    'self-normalized, which allows for dependence between readings without a tuning constant',
  'basic-bootstrap': 'basic moving-block bootstrap intervals',
  'normal-bootstrap': 'normal, with a moving-block bootstrap standard error',
  'normalized-bootstrap': 'self-normalized, with a critical value from the moving-block bootstrap',
  kernel: 'normal, with a prewhitened Bartlett kernel standard error',
};

type Named = Found & { name: string };

function quantitiesOf({ statistic, tau, lag, period }: Options): (Quantity & { name: string })[] {
  if (statistic === 'median' || statistic === 'quantile')
    return (statistic === 'median' ? [0.5] : levelsOf(tau)).map((at) => ({
      statistic: 'quantile',
      at,
      name: quantileName(at),
    }));
  if (statistic === 'autocorrelation' || statistic === 'autocovariance')
    return [{ statistic, at: lag, name: `${statistic} at lag ${lag}` }];
  if (statistic === 'mean') return [{ statistic, at: 0, name: 'mean' }];
  if (statistic === 'autoregression') return [];
  return [
    {
      statistic,
      at: (2 * Math.PI) / period,
      name: `${statistic === 'spectrum' ? 'spectral distribution' : 'share of variation'} due to cycles longer than ${period} readings`,
    },
  ];
}

function tablesOf(found: Named[], options: Options): ResultTable[] {
  const has = (part: 'se' | 'p' | 'critical' | 'tuning') =>
    found.some((each) => !Number.isNaN(each[part] ?? NaN));
  const blocks = found.flatMap(({ name, byBlock }) => byBlock.map((limits) => ({ name, ...limits })));
  return [
    makeTable(
      { id: 'estimates', title: 'Estimates', note: 'Limits are not cut to the possible range here.' },
      found,
      [
        ['quantity', 'Quantity', ({ name }) => capitalize(name), 'text'],
        ...estimateColumns(
          (each: Named) => each,
          options.level,
          (['se', 'p'] as const).filter((part) => !has(part)),
        ),
      ],
    ),
    makeTable(
      {
        id: 'details',
        title: 'How the intervals were made',
        note: 'W measures how far the running estimate wandered. It is not a variance.',
        supplementary: true,
      },
      found,
      [
        ['quantity', 'Quantity', ({ name }) => capitalize(name), 'text'],
        ['steps', 'Steps', ({ path }) => path.length, 'integer'],
        ['normalizer', 'W', ({ normalizer }) => normalizer],
        has('critical') && ['critical', 'Critical value', ({ critical }) => critical],
        has('tuning') && [
          'tuning',
          isBootstrap(options) ? 'Block length' : 'Kernel lag',
          ({ tuning }) => tuning,
          'integer',
        ],
      ],
    ),
    ...(blocks.length === 0
      ? []
      : [
          makeTable(
            {
              id: 'blocks',
              title: 'Does the block length matter?',
              note: 'If the interval keeps widening with longer blocks, the shorter ones are too narrow.',
            },
            blocks,
            [
              ['quantity', 'Quantity', ({ name }) => capitalize(name), 'text'],
              ['blockLength', 'Block length', ({ tuning }) => tuning, 'integer'],
              ['lower', 'Lower', ({ lower }) => lower],
              ['upper', 'Upper', ({ upper }) => upper],
            ],
          ),
        ]),
  ];
}

function runningFigure(
  { times, axis }: Series,
  { name, path, lower, upper }: Named,
  at: number,
  level: number,
): Figure {
  const y = path.subarray(Math.floor(SKIPPED_SHARE * path.length));
  const x = times.subarray(times.length - y.length);
  return {
    id: `running-${at + 1}`,
    title: `The ${name}, as readings accumulate`,
    caption: `The estimate from the readings so far. The band is the final ${formatPercent(level, 5)} interval.`,
    supplementary: at > 1,
    x: axis,
    y: { label: 'Estimate so far' },
    layers: [
      ...(lower < upper
        ? [{ kind: 'band' as const, x: [x[0], x.at(-1)!], lower: [lower, lower], upper: [upper, upper] }]
        : []),
      { kind: 'line', x, y },
    ],
  };
}

export async function run(sample: Sample, options: Options, job: Job): Promise<Findings> {
  const series = checkedSeries(sample, options);
  const { values, name } = series;
  const { statistic, level, nullValue } = options;
  const model = statistic === 'autoregression' ? fitAutoregression(values, options) : undefined;
  const found: Named[] = (model?.found ?? []).map((each, j) => ({
    ...each,
    name: j < options.order ? `coefficient at lag ${j + 1}` : 'intercept',
  }));
  for (const quantity of quantitiesOf(options))
    found.push({ ...(await findInterval(values, quantity, options, job)), name: quantity.name });

  const [least, most] = RANGES[statistic] ?? [-Infinity, Infinity];
  const isLevel = ['mean', 'median', 'quantile'].includes(statistic);
  const frozen = found.filter(({ lower }) => Number.isNaN(lower));
  const checks: Check[] = [...series.checks];
  const add = (applies: boolean, kind: Check['level'], message: string) =>
    applies && checks.push({ level: kind, message });
  add(
    frozen.length > 0,
    'warning',
    `There is no interval for the ${listOf(frozen.map((each) => each.name))}: ` +
      'with so many equal readings, the estimate never moves. The mean is not affected in this way.',
  );
  add(
    found.some(({ lower, upper }) => lower < least || upper > most),
    'info',
    'A limit fell outside the possible range, and the summary cuts it there.',
  );
  add(
    values.length < FEW_READINGS,
    'warning',
    `With ${count(values.length, 'reading')}, the interval is rough and may be too narrow.`,
  );
  add(
    isBootstrap(options) && !isLevel,
    'warning',
    'Joining blocks weakens the dependence that is being estimated, so this bootstrap is biased. Prefer the self-normalized interval.',
  );
  add(
    statistic === 'autocovariance' || statistic === 'spectrum' || !!model,
    'info',
    'In simulations of 150 readings, 95% intervals for this quantity held the truth about 88 to 93 times in 100.',
  );
  if (statistic === 'median' || statistic === 'quantile' || model)
    checks.push(
      ...coarsenessChecks(
        name,
        [values],
        'The running estimate then moves too little, and the interval can be much too narrow.',
      ),
    );

  const summary = found.map((each) => {
    const shown = { ...each, lower: Math.max(least, each.lower), upper: Math.min(most, each.upper) };
    return `For ${name}, the ${each.name} is ${estimatePhrase(shown, level, isLevel ? sample.unit(name) : undefined)}.`;
  });
  const tested = nullValue === undefined || model ? '' : ` P tests the value ${nullValue}.`;
  const tuning = isBootstrap(options)
    ? ` (${count(options.replicates, 'resample')} of blocks of ${found[0].tuning}, seed ${options.seed})`
    : '';
  return joinParts([
    {
      summary: [
        ...summary,
        `The ${found.length > 1 ? 'intervals allow' : 'interval allows'} for the ` +
          `${count(values.length, 'reading')} depending on one another.${tested}`,
      ],
      checks,
      tables: tablesOf(found, options),
      methods:
        `The ${model ? `median autoregression of order ${options.order}` : listOf(found.map((each) => each.name))} ` +
        `of ${name} was estimated from ${count(values.length, 'successive reading')}. ` +
        `Intervals are ${METHODS[options.method]}${tuning} (Shao 2010).`,
    },
    correlogramPart(series, level, 1, false),
    { figures: found.map((each, at) => runningFigure(series, each, at, level)) },
    model?.joint,
  ]);
}

import type { Sample } from '../../../data/sample';
import { Refusal } from '../../../refusal';
import { count } from '../../../report/words';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import { type Series, seriesFields, takeSeries } from '../../present/series';

const FEWEST_READINGS = 10;
/** The work of these grows as n². */
const MOST_READINGS: Record<string, number> = {
  spectrum: 50_000,
  'spectral-share': 50_000,
  autoregression: 5000,
};
/** Steps of arithmetic in a bootstrap: about a minute's worth. */
const MOST_WORK = 1e10;

const among =
  (...statistics: string[]) =>
  (options: field.Draft) =>
    statistics.includes(options.statistic as string);
export const isBootstrap = ({ method }: field.Draft) => String(method).endsWith('bootstrap');

const fields = {
  ...seriesFields(),
  statistic: field.choice({
    label: 'Quantity',
    help: 'What to estimate from the series.',
    choices: {
      mean: 'Mean',
      median: 'Median',
      quantile: 'Percentiles',
      autocorrelation: 'Autocorrelation',
      autocovariance: 'Autocovariance',
      'spectral-share': 'Share of variation in slow cycles',
      spectrum: 'Spectral distribution',
      autoregression: 'Dependence on earlier readings (median AR)',
    },
    default: 'mean',
  }),
  tau: common.tau([0.9], { when: among('quantile') }),
  lag: field.number({
    label: 'Lag',
    help: 'How many steps apart the readings are.',
    integer: true,
    min: 1,
    max: 200,
    default: 1,
    when: among('autocorrelation', 'autocovariance'),
  }),
  period: field.number({
    label: 'Cycles longer than',
    help: 'In readings. The frequency is 2π over this.',
    above: 2,
    default: 4,
    when: among('spectrum', 'spectral-share'),
  }),
  order: field.number({
    label: 'Earlier readings used',
    help: 'The order of the autoregression.',
    integer: true,
    min: 1,
    max: 10,
    default: 1,
    when: among('autoregression'),
  }),
  intercept: common.intercept({
    help: 'Turn off only if the series is centred on zero.',
    when: among('autoregression'),
  }),
  nullValue: field.optional(
    field.number({
      label: 'Value to compare with',
      help: 'Gives a P value. Left empty, there is no test.',
      when: (options) => !among('autoregression')(options),
    }),
  ),
  nullCoefficients: field.numbers({
    label: 'Coefficients to compare with',
    help: 'One for each earlier reading. Left empty, zeros.',
    advanced: true,
    when: among('autoregression'),
  }),
  method: field.choice({
    label: 'Interval',
    help: 'The self-normalized one needs no tuning. The others depend on a block length or bandwidth.',
    choices: {
      'self-normalized': 'Self-normalized',
      'basic-bootstrap': 'Block bootstrap, basic',
      'normal-bootstrap': 'Block bootstrap, normal',
      'normalized-bootstrap': 'Block bootstrap, self-normalized',
      kernel: 'Kernel standard error (lag 1 only)',
    },
    default: 'self-normalized',
    advanced: true,
  }),
  blockLength: field.optional(
    field.number({
      label: 'Block length',
      help: 'Left empty, the cube root of the number of readings.',
      integer: true,
      min: 1,
      advanced: true,
      when: isBootstrap,
    }),
  ),
  replicates: field.number({
    label: 'Bootstrap resamples',
    help: 'More give steadier intervals.',
    integer: true,
    min: 200,
    max: 100_000,
    default: 10_000,
    advanced: true,
    when: isBootstrap,
  }),
  level: common.level(),
  seed: common.seed({ when: isBootstrap }),
};

export type Options = OptionsOf<typeof fields>;

export function checkedSeries(sample: Sample, options: Options): Series {
  const { statistic, method, lag, order, blockLength = 1, nullCoefficients } = options;
  const [isLagged, isModel, n] = [
    among('autocorrelation', 'autocovariance')(options),
    statistic === 'autoregression',
    sample.size,
  ];
  const series = takeSeries(sample, options, FEWEST_READINGS + (isLagged ? lag : isModel ? 3 * order : 0));
  if (n > MOST_READINGS[statistic])
    throw new Refusal(
      `This quantity is limited to ${count(MOST_READINGS[statistic], 'reading')}. Filter the rows.`,
      'statistic',
    );
  if (method === 'kernel' && !(isLagged && lag === 1))
    throw new Refusal(
      'The kernel interval is for the autocorrelation or autocovariance at lag 1. Choose one of those, or another interval.',
      'method',
    );
  if (isModel && method !== 'self-normalized')
    throw new Refusal('An autoregression has the self-normalized interval only. Choose that.', 'method');
  if (isModel && nullCoefficients.length > 0 && nullCoefficients.length !== order)
    throw new Refusal(`Give ${count(order, 'coefficient')} to compare with, or none.`, 'nullCoefficients');
  if (2 * blockLength > n)
    throw new Refusal(
      `A block can hold at most half the readings (${n >> 1}). Choose a shorter one.`,
      'blockLength',
    );
  if (isBootstrap(options) && options.replicates * n * (statistic in MOST_READINGS ? n : 50) > MOST_WORK)
    throw new Refusal(
      'So many resamples of this series would take too long. Ask for fewer, or choose the self-normalized interval.',
      'replicates',
    );
  return series;
}

export default defineAnalysis({
  id: 'serial-interval',
  title: 'Mean or median of successive readings',
  question:
    'What is an honest interval for the mean, median or correlation of readings that follow one another?',
  family: 'series',
  synonyms: [
    'time series',
    'self-normalization',
    'autocorrelated data',
    'block bootstrap',
    'N-of-1',
    'autoregression',
    'spectral',
    'correlogram',
  ],
  help: {
    when: 'One patient or process was measured many times at even steps, so the readings are not independent.',
    assumes: [
      'The series is steady, with no trend or step.',
      'Readings far apart are nearly unrelated.',
      'There are about 50 readings or more.',
    ],
  },
  fields,
  references: ['Shao (2010). A self-normalized approach to confidence interval construction in time series.'],
  example: {
    data: 'luteinizing-hormone.csv',
    title: 'Mean hormone level in one woman',
    options: { outcome: 'lh', time: 'sample' },
  },
  check: (sample, options) => void checkedSeries(sample, options),
  load: () => import('./run'),
});

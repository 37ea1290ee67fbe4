import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import { seriesFields, takeSeries } from '../../present/series';

export const TESTS = {
  recursive: 'Self-normalized, recursive',
  lobato: 'Self-normalized, Lobato’s',
  kernel: 'Kernel',
};

const fields = {
  ...seriesFields(),
  lags: field.number({
    label: 'Lags tested',
    help: '1 compares each reading with the next; 3 with the next three.',
    integer: true,
    min: 1,
    max: 20,
    default: 1,
  }),
  method: field.choice({
    label: 'Test',
    help: 'With many lags in a short series, Lobato’s keeps false alarms down best.',
    choices: TESTS,
    default: 'recursive',
  }),
  level: common.level(),
};

export type Options = OptionsOf<typeof fields>;

export const fewestReadings = ({ lags }: Options) => 8 + 3 * lags;

export default defineAnalysis({
  id: 'serial-correlation-test',
  title: 'Are successive readings correlated?',
  question: 'Is each reading related to those just before it?',
  family: 'series',
  synonyms: ['autocorrelation', 'Ljung-Box', 'portmanteau', 'white noise', 'Lobato', 'time series'],
  help: {
    when: 'One patient or process was measured many times at even steps. Unlike the Ljung-Box test, this allows the scatter to change.',
    assumes: [
      'The series is steady, with no trend or step.',
      'There are about 30 readings or more for each lag tested.',
    ],
  },
  fields,
  references: [
    'Shao (2010). A self-normalized approach to confidence interval construction in time series.',
    'Lobato (2001). Testing that a dependent process is uncorrelated.',
  ],
  example: {
    data: 'luteinizing-hormone.csv',
    title: 'Are successive hormone levels correlated?',
    options: { outcome: 'lh', time: 'sample' },
  },
  check: (sample, options) => void takeSeries(sample, options, fewestReadings(options)),
  load: () => import('./run'),
});

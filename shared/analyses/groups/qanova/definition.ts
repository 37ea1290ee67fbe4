import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import { layOutCells } from './layout';

export const ERROR_METHODS = {
  boot: 'Exact bootstrap',
  interval: 'Price-Bonett interval',
  kernel: 'Kernel density',
};

const fields = {
  outcome: common.outcome(),
  factors: field.columns({
    label: 'Factors',
    help: 'The columns that form the groups, such as treatment and sex.',
    accepts: 'group',
    min: 1,
  }),
  target: field.choice({
    label: 'Compare',
    help: 'Several are tested together.',
    choices: {
      quantiles: 'The median, or other quantiles',
      iqr: 'The interquartile range',
      'median-iqr': 'Median and interquartile range',
      custom: 'My own combinations of quantiles',
    },
    default: 'quantiles',
  }),
  tau: common.tau([0.5], { when: ({ target }) => target === 'quantiles' || target === 'custom' }),
  combinations: field.texts({
    label: 'Combinations',
    help: 'A weight for each quantile.',
    placeholder: '1/4 1/2 1/4',
    when: ({ target }) => target === 'custom',
  }),
  nested: field.flag({
    label: 'Each factor lies within the one before',
    help: 'As wards lie within hospitals. Otherwise every combination of levels is expected.',
    default: false,
    when: ({ factors }) => Array.isArray(factors) && factors.length > 1,
  }),
  pairs: field.choice({
    label: 'Differences between cells',
    help: 'Each pair is shuffled by itself, and is not adjusted for the others.',
    choices: { auto: 'Those that differ in one factor, if 15 or fewer', all: 'All pairs', none: 'None' },
    default: 'auto',
    advanced: true,
  }),
  contrast: field.texts({
    label: 'My own contrast',
    help: 'A weight for each cell, the last factor changing fastest.',
    placeholder: '1 -1 0 0',
    advanced: true,
  }),
  se: field.choice({
    label: 'Standard errors',
    help: 'The exact bootstrap kept its error rate best in the paper’s simulations.',
    choices: ERROR_METHODS,
    default: 'boot',
    advanced: true,
  }),
  permutations: field.number({
    label: 'Permutations',
    help: 'More give a steadier P value.',
    integer: true,
    min: 99,
    max: 1_000_000,
    default: 9999,
    advanced: true,
  }),
  level: common.level(),
  seed: common.seed(),
};

export type Options = OptionsOf<typeof fields>;

export default defineAnalysis({
  id: 'qanova',
  title: 'Compare medians across factors (QANOVA)',
  question: 'Do treatment, sex or their combination change the median of a skewed outcome?',
  family: 'groups',
  synonyms: [
    'quantile ANOVA',
    'two-way',
    'factorial',
    'interaction',
    'nonparametric ANOVA',
    'median test',
    'permutation test',
    'interquartile range',
    'nested',
  ],
  help: {
    when: 'The outcome is skewed or has outliers, the groups come from one or more factors, and they may differ in size and spread.',
    assumes: [
      'Each patient has one row.',
      'The outcome is measured finely enough that few values are tied.',
      'Each combination of levels has at least 5 rows, and preferably 10.',
    ],
  },
  fields,
  references: [
    'Ditzhaus, Fried and Pauly (2021). QANOVA: quantile-based permutation methods for general factorial designs.',
  ],
  example: {
    data: 'birthwt.csv',
    title: 'Median birth weight by smoking and race',
    options: { outcome: 'bwt', factors: ['smoke', 'race'] },
  },
  check: layOutCells,
  load: () => import('./run'),
});

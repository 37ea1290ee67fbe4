import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import { TEXTBOOK, alternative, baseline, checkColumns, outcome } from '../differences';

const fields = {
  outcome: outcome(),
  baseline: field.optional(baseline()),
  tau: common.tau([0.5], {
    presets: { Median: [0.5], Quartiles: [0.25, 0.5, 0.75], 'Reference range': [0.025, 0.975] },
  }),
  nullValue: field.optional(
    field.number({
      label: 'Value to compare with',
      help: 'Each percentile is tested against it. Left empty, there is no test.',
    }),
  ),
  alternative: alternative(),
  level: common.level(),
};

export type Options = OptionsOf<typeof fields>;

export default defineAnalysis({
  id: 'quantile-test',
  title: 'A median or percentile, with its interval',
  question: 'What is the median or another percentile, how sure are we, and does it differ from a target?',
  family: 'samples',
  synonyms: [
    'centile',
    'reference range',
    'reference interval',
    'order statistics',
    'binomial test',
    'confidence interval for the median',
    'quartiles',
  ],
  help: {
    when: 'Each row is one patient, and the question concerns a percentile of any distribution.',
    assumes: ['Rows are independent of one another.'],
  },
  fields,
  references: [TEXTBOOK],
  example: {
    data: 'birthwt.csv',
    title: 'Quartiles of birth weight',
    options: { outcome: 'bwt', tau: [0.25, 0.5, 0.75], nullValue: 2500 },
  },
  check: (sample, options) => checkColumns(sample, options, 2),
  load: () => import('./run'),
});

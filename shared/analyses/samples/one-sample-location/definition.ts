import { Refusal } from '../../../refusal';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import { TEXTBOOK, alternative, baseline, checkColumns, outcome } from '../differences';

/** 200 rows have 20,100 averages. */
const MOST_LISTED = 200;

const fields = {
  outcome: outcome(),
  baseline: field.optional(baseline()),
  method: field.choice({
    label: 'Method',
    help: 'Signed ranks are more powerful. The sign test does not need symmetric values.',
    choices: { 'signed-rank': 'Wilcoxon signed-rank', sign: 'Sign test and median' },
    default: 'signed-rank',
  }),
  nullValue: field.number({
    label: 'Value to compare with',
    help: 'For pairs, 0 means no change.',
    default: 0,
  }),
  alternative: alternative(),
  level: common.level(),
  p: field.choice({
    label: 'P value',
    help: 'The exact one allows for ties and zeros. Past 1,000 rows, signed ranks use the normal form.',
    choices: { exact: 'Exact', normal: 'Normal approximation' },
    default: 'exact',
    advanced: true,
  }),
  zeros: field.choice({
    label: 'Values equal to the one compared with',
    help: 'They always stay in the estimate and its interval.',
    choices: {
      drop: 'Leave out of the test',
      pratt: 'Rank, then leave out (Pratt)',
      conservative: 'Count against the direction looked for',
    },
    default: 'drop',
    advanced: true,
  }),
  walsh: field.flag({
    label: 'List the Walsh averages',
    help: 'The averages of all pairs of values, whose median is the estimate.',
    default: false,
    advanced: true,
    when: ({ method }) => method === 'signed-rank',
  }),
};

export type Options = OptionsOf<typeof fields>;

export default defineAnalysis({
  id: 'one-sample-location',
  title: 'Before and after, or one sample (signed-rank, sign)',
  question:
    'Did patients change between two measurements, and by how much? Or does the typical value differ from a reference?',
  family: 'samples',
  synonyms: [
    'Wilcoxon',
    'paired',
    'matched pairs',
    'pre post',
    'Hodges-Lehmann',
    'sign test',
    'paired t test',
    'one-sample t test',
    'pseudomedian',
    'change',
  ],
  help: {
    when: 'Each row is one patient, with one measurement or with two that are paired.',
    assumes: [
      'Rows are independent of one another.',
      'For signed ranks, the values or changes are roughly symmetric about their centre.',
    ],
  },
  fields,
  references: [TEXTBOOK, 'Hodges and Lehmann (1963). Estimates of location based on rank tests.'],
  example: {
    data: 'hamilton-depression.csv',
    title: 'Depression scores before and after a tranquillizer',
    options: { outcome: 'post', baseline: 'pre' },
  },
  check(sample, options) {
    checkColumns(sample, options, 2);
    if (options.zeros === 'conservative' && options.alternative === 'two-sided')
      throw new Refusal(
        'Zeros can be counted against one direction only. Choose a direction, or another rule for zeros.',
        'zeros',
      );
    if (options.walsh && sample.size > MOST_LISTED)
      throw new Refusal(
        `The Walsh averages are listed for up to ${MOST_LISTED} rows. Turn the list off; the estimate does not need it.`,
        'walsh',
      );
  },
  load: () => import('./run'),
});

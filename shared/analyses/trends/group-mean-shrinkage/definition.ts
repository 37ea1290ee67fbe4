import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import { takeCells } from './cells';

const fields = {
  outcome: common.outcome({ help: 'The measurement; or each group’s mean, in a table of summaries.' }),
  group: common.group(),
  factors: field.columns({
    label: 'Further factors',
    help: 'Each combination with the group is then a group. Two factors of two levels give a difference in differences.',
    accepts: 'group',
  }),
  blocks: field.columns({
    label: 'Smooth only within',
    help: 'Groups in different blocks do not borrow from each other.',
    accepts: 'group',
    advanced: true,
  }),
  subject: field.optional(
    common.subject({
      help: 'If the same patient is in several groups, the contrasts’ errors allow for it.',
      advanced: true,
    }),
  ),
  predictors: common.predictors({
    label: 'Covariates',
    help: 'Their effect is removed first.',
    advanced: true,
  }),
  variance: field.optional(
    field.column({
      label: 'Variance, in a table of summaries',
      help: 'The squared SD within each group, where each row is a group.',
      accepts: 'number',
      advanced: true,
    }),
  ),
  size: field.optional(
    field.column({
      label: 'Size, in a table of summaries',
      help: 'The number of patients in each group.',
      accepts: 'number',
      advanced: true,
    }),
  ),
  variances: field.choice({
    label: 'Variances',
    help: 'Pool them if some groups are very small.',
    choices: { separate: 'Each group’s own', pooled: 'One for all groups' },
    default: 'separate',
  }),
  adjusted: field.choice({
    label: 'After removing covariates',
    help: 'Whether the adjusted means are shrunk too.',
    choices: { shrunken: 'Shrink the means', raw: 'Keep the raw means' },
    default: 'shrunken',
    advanced: true,
    when: ({ predictors }) => (predictors as string[]).length > 0,
  }),
  contrasts: field.texts({
    label: 'Contrasts',
    help: 'One a line, in the groups’ names. Put a name such as `A, before` in backticks.',
    placeholder: 'B - A = 0',
    advanced: true,
  }),
  penalties: field.numbers({
    label: 'Fixed penalties',
    help: 'For a further column: one number, one for each group, or a full table by rows.',
    min: 0,
    advanced: true,
  }),
  level: common.level(),
};

export type Options = OptionsOf<typeof fields>;

export default defineAnalysis({
  id: 'group-mean-shrinkage',
  title: 'Steadier means for small subgroups (shrinkage)',
  question: 'Can small groups with noisy means borrow strength from each other?',
  family: 'groups',
  specialised: true,
  synonyms: [
    'subgroup analysis',
    'partial pooling',
    'pairwise cross-smoothing',
    'PCS',
    'James-Stein',
    'difference in differences',
    'Cochran Q',
  ],
  help: {
    when: 'There are four or more groups, and all their means are to be estimated together.',
    assumes: [
      'Each group’s mean is roughly normal.',
      'The gain is in total error: a group that truly differs is pulled toward the rest.',
    ],
  },
  fields,
  references: ['Marečková (2019). Three essays on regularization and machine learning, chapter 2.'],
  example: {
    data: 'birthwt.csv',
    title: 'Birth weight in six small subgroups',
    options: { outcome: 'bwt', group: 'race', factors: ['smoke'] },
  },
  check: (sample, options) => void takeCells(sample, options),
  load: () => import('./run'),
});

import { Refusal } from '../../../refusal';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';

/** The pairs grow with the square of this. */
const MAX_GROUPS = 20;

export const METHODS = {
  'permutation-max': 'Permutation of the largest ratio',
  'bootstrap-max': 'Bootstrap of the largest ratio',
  'permutation-bonferroni': 'Permutation with Bonferroni’s adjustment',
  'bootstrap-pivot-bonferroni': 'Pivotal bootstrap with Bonferroni’s adjustment',
  'bootstrap-percentile-bonferroni': 'Percentile bootstrap with Bonferroni’s adjustment',
  'f-bonferroni': 'F intervals with Bonferroni’s adjustment',
};

const fields = {
  outcome: common.outcome(),
  group: common.group(),
  method: field.choice({
    label: 'Intervals',
    help: 'The first keeps its coverage best; the last four often cover less than they promise.',
    choices: METHODS,
    default: 'permutation-max',
  }),
  resamples: field.number({
    label: 'Resamples',
    help: 'Not needed where the splits can be counted exactly.',
    integer: true,
    min: 500,
    max: 1_000_000,
    default: 20_000,
    advanced: true,
  }),
  level: common.level(),
  seed: common.seed(),
};

export type Options = OptionsOf<typeof fields>;

export default defineAnalysis({
  id: 'scale-comparisons',
  title: 'Compare the spread of several groups',
  question: 'Which treatments, laboratories or devices give more variable results, and by what factor?',
  family: 'groups',
  specialised: true,
  synonyms: [
    'variability',
    'dispersion',
    'equal variances',
    'Levene',
    'Brown-Forsythe',
    'mean deviation',
    'simultaneous intervals',
    'precision',
  ],
  help: {
    when: 'The variability itself is of interest, there are two or more groups, and the values need not be normal.',
    assumes: [
      'Each patient has one row.',
      'The groups have roughly one shape, shifted and stretched.',
      'There are 10 or more rows in each group.',
    ],
  },
  fields,
  references: [
    'Richter and McCann (2023). Communications in Statistics: Simulation and Computation 52(7).',
    'Brown and Forsythe (1974). Robust tests for the equality of variances.',
  ],
  example: {
    data: 'insect-sprays.csv',
    title: 'How variable are insect counts under six sprays?',
    options: { outcome: 'count', group: 'spray' },
  },
  check(sample, { outcome, group }) {
    const values = sample.varying(outcome);
    const { levels, members } = sample.groups(group);
    if (levels.length > MAX_GROUPS)
      throw new Refusal(
        `${group} has ${levels.length} levels, too many to compare. Choose a column with at most ${MAX_GROUPS}.`,
        'group',
      );
    const flat = members.findIndex((indices) => indices.every((i) => values[i] === values[indices[0]]));
    if (flat < 0) return;
    const cause = members[flat].length === 1 ? 'only one value' : 'values that are all equal';
    throw new Refusal(
      `${group} ${levels[flat]} has ${cause}, so it has no spread to compare. Leave that group out, or merge it with another.`,
    );
  },
  load: () => import('./run'),
});

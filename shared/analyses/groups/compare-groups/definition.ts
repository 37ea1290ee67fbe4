import type { Sample } from '../../../data/sample';
import { Refusal } from '../../../refusal';
import { listOf } from '../../../report/words';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';

/** Past this many groups or outcome levels, the pairs are too many to read. */
const MAX_LEVELS = 20;

const fields = {
  outcome: common.outcome({
    accepts: 'variable',
    help: 'A measurement, a score, or a category such as yes or no.',
  }),
  group: common.group(),
  method: field.choice({
    label: 'Compare by',
    help: 'Ranks suit skewed values and scores. Choose before seeing the P values; the tables give both.',
    choices: {
      auto: 'Means and ranks; proportions for categories',
      means: 'Means (Welch t, ANOVA)',
      ranks: 'Ranks (Mann-Whitney, Kruskal-Wallis)',
      proportions: 'Proportions (chi-squared, Fisher)',
    },
    default: 'auto',
  }),
  event: field.levelOf({
    label: 'Event',
    help: 'For a categorical outcome: the level whose risk is compared. Unless set, the second of two.',
    of: 'outcome',
    when: ({ method }) => method === 'auto' || method === 'proportions',
  }),
  adjust: field.choice({
    label: 'With three or more groups',
    help: 'Comparing many pairs raises the chance of a false finding unless it is allowed for.',
    choices: {
      holm: 'Adjust by Holm’s method',
      bonferroni: 'Adjust by Bonferroni’s method',
      none: 'Do not adjust',
    },
    default: 'holm',
    advanced: true,
  }),
  level: common.level(),
  seed: common.seed({
    help: 'Used only where a table is too large for Fisher’s exact test to be enumerated.',
  }),
};

export type Options = OptionsOf<typeof fields>;

/** Text is categories, and so is a column of just 0 and 1. */
export function comparesProportions(sample: Sample, { outcome, method, event }: Options): boolean {
  const { levels, values } = sample.column(outcome);
  return method === 'auto'
    ? event !== undefined || levels !== undefined || values.every((value) => value === 0 || value === 1)
    : method === 'proportions';
}

export default defineAnalysis({
  id: 'compare-groups',
  title: 'Compare groups',
  question: 'Do two or more independent groups differ, and by how much?',
  family: 'groups',
  synonyms: [
    ...[
      't test',
      'Student',
      'Welch',
      'ANOVA',
      'Mann-Whitney',
      'Wilcoxon rank sum',
      'Hodges-Lehmann',
      'Kruskal-Wallis',
      'Dunn',
      'post hoc',
    ],
    ...[
      'chi-squared',
      'Fisher exact',
      'risk difference',
      'relative risk',
      'risk ratio',
      'odds ratio',
      'crosstab',
      'contingency table',
      'unpaired',
    ],
  ],
  help: {
    when: 'Different patients are in each group, and you want the difference in one outcome without adjusting for anything else.',
    assumes: [
      'Each patient has one row. For before and after in the same patients, use the analysis of pairs.',
      'Means: roughly normal values, or groups large enough to make up for it. The variances may differ.',
      'Ranks: the shift is the difference between the groups if their distributions have the same shape.',
    ],
  },
  fields,
  references: [
    'Welch (1951). On the comparison of several mean values: an alternative approach.',
    'Hodges and Lehmann (1963). Estimates of location based on rank tests.',
    'Holm (1979). A simple sequentially rejective multiple test procedure.',
    'Newcombe (1998). Interval estimation for the difference between independent proportions: comparison of eleven methods.',
  ],
  example: {
    data: 'birthwt.csv',
    title: 'Birth weight and smoking in pregnancy',
    options: { outcome: 'bwt', group: 'smoke' },
  },
  check(sample, options) {
    const isCategorical = comparesProportions(sample, options);
    if (!isCategorical) sample.varying(options.outcome);
    for (const option of isCategorical ? (['group', 'outcome'] as const) : (['group'] as const)) {
      const { name, levels } = sample.groups(options[option]);
      if (levels.length > MAX_LEVELS)
        throw new Refusal(
          `${name} has ${levels.length} levels, too many to compare. Choose a column with at most ${MAX_LEVELS}, or bin it.`,
          option,
        );
      if (option === 'outcome' && options.event !== undefined && !levels.includes(String(options.event))) {
        throw new Refusal(
          `${name} has no level "${options.event}". Use ${listOf(levels, 12, 'or')}.`,
          'event',
        );
      }
    }
  },
  load: () => import('./run'),
});

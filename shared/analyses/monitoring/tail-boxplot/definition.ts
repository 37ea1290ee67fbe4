import { Refusal } from '../../../refusal';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';

const MOST_GROUPS = 20;

const whole = (label: string, help: string, min: number) =>
  field.optional(field.number({ label, help, integer: true, min, advanced: true }));

const fields = {
  outcome: common.outcome({ help: 'The measurement to screen.' }),
  group: field.optional(common.group({ help: 'Each group is screened on its own.' })),
  time: field.optional(
    common.time({ help: 'For the plot of values over time. Left empty, the row number.', advanced: true }),
  ),
  tails: field.choice({
    label: 'Look at',
    help: 'Which extremes to screen.',
    choices: { both: 'High and low values', upper: 'High values', lower: 'Low values' },
    default: 'both',
  }),
  preset: field.choice({
    label: 'Settings',
    help: 'The published ones raise far more false alarms. Use them only to repeat published work.',
    choices: { recommended: 'Recommended', published: 'As published' },
    default: 'recommended',
  }),
  logScale: field.flag({
    label: 'Logarithmic axis',
    help: 'For positive values with a long tail. It changes the plots only.',
    default: false,
  }),
  tailSize: whole('Values in a tail (k)', 'Left empty, half the rows.', 6),
  indexSize: whole('Values for the tail index (k*)', 'Left empty, the same as k.', 6),
  mostOutliers: whole(
    'Most outliers in a tail',
    'Left empty, 7 times the cube root of k, and at most half of k.',
    1,
  ),
  mostGroups: field.number({
    label: 'Most groups of outliers',
    help: 'Wide gaps part the outliers into groups.',
    integer: true,
    min: 1,
    max: 5,
    default: 2,
    advanced: true,
  }),
  alpha: field.number({
    label: 'Level of the search (q)',
    help: 'Lower values flag less.',
    above: 0,
    max: 0.5,
    default: 0.05,
    advanced: true,
  }),
  decay: field.number({
    label: 'Fall of the level with rank (a)',
    help: 'Larger values favour the outermost gaps.',
    above: 1,
    default: 1.2,
    advanced: true,
  }),
  index: field.optional(
    field.choice({
      label: 'Trimmed tail index',
      help: 'Left empty, as the settings say.',
      choices: { weighted: 'Weighted', published: 'Unweighted, as published' },
      advanced: true,
    }),
  ),
  fixedIndex: field.optional(
    field.number({
      label: 'Known tail index',
      help: 'Positive for a heavy tail, 0 for an exponential one, negative for a bounded one.',
      advanced: true,
    }),
  ),
  gaps: field.optional(
    field.choice({
      label: 'Gaps that count',
      help: 'Left empty, as the settings say.',
      choices: { wide: 'Unusually wide ones', both: 'Unusually wide or narrow ones' },
      advanced: true,
    }),
  ),
  step: field.optional(
    field.number({
      label: 'Recording step',
      help: 'Equal values are spread over it. Left empty, it is inferred from the data.',
      min: 0,
      advanced: true,
    }),
  ),
  shift: field.number({
    label: 'Add to every value',
    help: 'For a tail that crosses zero. The result depends on the amount.',
    default: 0,
    advanced: true,
  }),
};

export type Options = OptionsOf<typeof fields>;

export default defineAnalysis({
  id: 'tail-boxplot',
  title: 'Screen for outliers (tail-adjusted box plot)',
  question: 'Which extreme values really stand apart from a long tail?',
  family: 'groups',
  synonyms: [
    'outlier detection',
    'boxplot',
    'extreme values',
    'Hill estimator',
    'tail index',
    'data checking',
    'DAST',
  ],
  help: {
    when: 'An ordinary box plot flags many values of a skewed measurement, and you want to know which records to check.',
    assumes: [
      'Rows are independent, and there are about 100 or more.',
      'Zero is a natural origin for the measurement.',
      'This is screening: clean data with a short tail raise a flag in up to a fifth of samples.',
    ],
  },
  fields,
  references: [
    'Bhattacharya and Beirlant (2024). Outlier detection and a tail-adjusted boxplot based on extreme value theory.',
  ],
  example: {
    data: 'condroz.csv',
    title: 'Calcium in soil samples',
    options: { outcome: 'Ca', logScale: true },
  },
  check(sample, { outcome, group, logScale }) {
    if (logScale && sample.varying(outcome).some((value) => value <= 0))
      throw new Refusal(
        `${outcome} has values of zero or less, which a logarithmic axis cannot show. Turn it off.`,
        'logScale',
      );
    sample.varying(outcome);
    if (group !== undefined && sample.factor(group).levels.length > MOST_GROUPS)
      throw new Refusal(
        `${group} has more than ${MOST_GROUPS} groups. Merge some, or choose another column.`,
        'group',
      );
  },
  load: () => import('./run'),
});

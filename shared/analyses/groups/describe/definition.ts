import { Refusal } from '../../../refusal';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';

/** A Table 1 with more columns than this does not fit a page. */
const MAX_GROUPS = 12;

const listed = field.columns({
  label: 'Variables',
  help: 'The rows of the table. Leave empty to describe every column.',
  accepts: 'any',
  keepMissing: true,
});
const described: field.Field<string[]> = {
  ...listed,
  role: {
    ...listed.role!,
    columns: (names, known, { outcome }) => (names.length > 0 || outcome ? names : [...known]),
  },
};
const describedNames: field.NameSource = ({ columns }, table) =>
  table.columns
    .filter(
      ({ name, type }) =>
        type === 'number' && (!(columns as string[]).length || (columns as string[]).includes(name)),
    )
    .map(({ name }) => name);

const fields = {
  columns: described,
  group: field.optional(
    common.group({ help: 'Gives a column for each group, and standardized differences.' }),
  ),
  outcome: field.optional(
    field.column({
      label: 'First variable',
      help: 'Listed before the others.',
      accepts: 'any',
      keepMissing: true,
      advanced: true,
    }),
  ),
  summary: field.choice({
    label: 'Show measurements as',
    help: 'The median and quartiles suit skewed values better.',
    choices: { both: 'Mean (SD) and median (quartiles)', mean: 'Mean (SD)', median: 'Median (quartiles)' },
    default: 'both',
  }),
  categorical: field.names({
    label: 'Numbers to count as categories',
    help: 'Whole numbers with up to five values are counted already.',
    names: describedNames,
  }),
  continuous: field.names({
    label: 'Numbers to treat as measurements',
    help: 'However few values they have.',
    names: describedNames,
  }),
};

export type Options = OptionsOf<typeof fields>;

export default defineAnalysis({
  id: 'describe',
  title: 'Describe the patients (Table 1)',
  question: 'Who was in the study, overall and in each group?',
  family: 'groups',
  synonyms: [
    'descriptives',
    'baseline characteristics',
    'summary statistics',
    'frequencies',
    'histogram',
    'box plot',
    'Q-Q plot',
    'standardized difference',
    'SMD',
  ],
  help: {
    when: 'At the start of every study: for the first table of a paper, and to see skewness, gaps and odd values before any test.',
    assumes: ['Each row is one patient. With several rows a patient, filter to the first visit.'],
  },
  fields,
  references: [
    'Austin (2009). Balance diagnostics for comparing the distribution of baseline covariates ' +
      'between treatment groups in propensity-score matched samples.',
    'Yang and Dalton (2012). A unified approach to measuring the effect size between two groups using SAS.',
  ],
  example: {
    data: 'birthwt.csv',
    title: 'Mothers and babies, by smoking in pregnancy',
    options: { columns: ['age', 'lwt', 'race', 'ht', 'bwt'], group: 'smoke' },
  },
  check(sample, { group, categorical, continuous }) {
    const groups = group ? sample.groups(group).levels.length : 0;
    if (groups > MAX_GROUPS)
      throw new Refusal(
        `${group} has ${groups} levels, too many for one table. Choose a column with at most ${MAX_GROUPS}, or bin it.`,
        'group',
      );
    for (const name of categorical) sample.column(name);
    for (const name of continuous) sample.numbers(name);
    if (sample.table.columns.every(({ name }) => name === group))
      throw new Refusal('There is nothing to describe. Choose a variable other than the group.', 'columns');
  },
  load: () => import('./run'),
});

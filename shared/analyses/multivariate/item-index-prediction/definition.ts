import { Refusal } from '../../../refusal';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import { requireAmong } from '../../quantile/common/fields';

const MOST_ITEMS = 300;

const hasItems = ({ score }: field.Draft) => score === undefined;
const forItems = { advanced: true, when: hasItems };
const costly = { step: 'diagnostics' } as const;

const fields = {
  outcome: common.outcome({ accepts: 'variable', help: 'An event (two values), or a measurement.' }),
  event: field.levelOf({
    label: 'The event is',
    help: 'Left empty, the second value.',
    of: 'outcome',
    step: 'variables',
  }),
  items: field.columns({
    label: 'Items',
    help: 'The questionnaire’s answers.',
    accepts: 'number',
    keepMissing: true,
    when: hasItems,
  }),
  predictors: common.predictors({
    label: 'Controls',
    help: 'Other predictors, such as age.',
    when: hasItems,
  }),
  score: field.optional(
    field.column({
      label: 'Or a ready-made score',
      help: 'Only its ROC curve and cut-offs are found. Higher must mean more risk.',
      accepts: 'number',
    }),
  ),
  grouping: field.choice({
    label: 'Items form scales',
    help: 'By name, A1 and A2 belong to scale A. Items whose names share no stem are clustered.',
    choices: {
      names: 'By their names',
      clusters: 'By clustering their correlations',
      given: 'As I list them',
    },
    default: 'names',
    when: hasItems,
  }),
  scales: field.texts({
    label: 'Scales',
    help: 'One a line. An item that is not listed stands alone.',
    placeholder: 'Anxiety: q1, q4, q7',
    when: ({ grouping }) => grouping === 'given',
  }),
  clusters: field.optional(
    field.number({
      label: 'Number of scales',
      help: 'Left empty, where the cost of merging jumps most.',
      integer: true,
      min: 1,
      when: ({ grouping }) => grouping === 'clusters',
    }),
  ),
  reverse: field.names({
    label: 'Items scored the other way',
    help: 'They are reversed first, or they would cluster by wording.',
    names: ({ items }) => (items as string[] | undefined) ?? [],
    ...forItems,
  }),
  missing: field.choice({
    label: 'Missing items',
    help: 'Means are those of the training rows.',
    choices: { complete: 'Leave the row out', mean: 'Use the item’s mean' },
    default: 'complete',
    ...forItems,
  }),
  forceControls: field.flag({
    label: 'Always keep the controls',
    help: 'Otherwise the lasso may drop them.',
    default: false,
    ...forItems,
  }),
  lambda: field.optional(
    field.number({
      label: 'Penalty λ',
      help: 'Left empty, it is chosen by ten-fold cross-validation.',
      above: 0,
      ...forItems,
    }),
  ),
  split: field.optional(
    field.column({
      label: 'Training, validation or test',
      help: 'A column with the words train, validation and test. Left empty, a random 60/20/20 split.',
      accepts: 'group',
      advanced: true,
    }),
  ),
  fold: field.optional(
    field.column({
      label: 'Fold',
      help: 'The cross-validation fold of each training row. Left empty, random.',
      accepts: 'group',
      keepMissing: true,
      ...forItems,
    }),
  ),
  interventionCost: field.optional(
    field.number({
      label: 'Cost of intervening',
      help: 'For each person treated. With both costs, the cut-off of least expected cost is found.',
      above: 0,
      ...costly,
    }),
  ),
  eventCost: field.optional(
    field.number({ label: 'Cost of the event', help: 'In the same units.', above: 0, ...costly }),
  ),
  remaining: field.number({
    label: 'Share of that cost left after intervening',
    help: '0.1 means that intervening prevents 90% of it.',
    min: 0,
    below: 1,
    default: 0.1,
    ...costly,
  }),
  prevalence: field.optional(
    field.number({
      label: 'Prevalence',
      help: 'Where the rule will be used. Left empty, as in these data.',
      above: 0,
      below: 1,
      ...costly,
    }),
  ),
  level: common.level(),
  seed: common.seed(),
};

export type Options = OptionsOf<typeof fields>;

export default defineAnalysis({
  id: 'item-index-prediction',
  title: 'Predict from a questionnaire, and choose a cut-off',
  question:
    'Which scales predict the outcome, how should their items be weighted, and at what risk is it worth intervening?',
  family: 'multivariate',
  synonyms: [
    'group lasso',
    'risk score',
    'prediction model',
    'logistic',
    'Ward clustering',
    'psychometric',
    'index',
  ],
  variants: [
    {
      title: 'ROC curve and cut-off for a score',
      question: 'How well does a score or marker detect an event, and where should it be cut?',
      options: {},
      synonyms: ['AUC', 'Youden', 'sensitivity', 'specificity', 'diagnostic accuracy'],
    },
  ],
  help: {
    when: 'Many related items might predict an outcome, and there are some hundreds of rows.',
    assumes: ['Rows are independent.', 'Performance is judged on test rows that played no part in the fit.'],
  },
  fields,
  references: [
    'Marečková (2019). Three essays on regularization and machine learning, chapter 4.',
    'DeLong, DeLong and Clarke-Pearson (1988). Comparing the areas under two or more correlated receiver operating characteristic curves.',
  ],
  example: {
    data: 'personality-items.csv',
    title: 'Do personality scales predict sex?',
    options: {
      outcome: 'male',
      items: ['A', 'C', 'N'].flatMap((scale) => [1, 2, 3, 4, 5].map((item) => scale + item)),
      predictors: ['age'],
      interventionCost: 100,
      eventCost: 400,
    },
  },
  check(sample, { outcome, items, score, reverse, interventionCost, eventCost }) {
    const { length } = sample.groups(outcome).levels;
    if (length > 2 && (sample.column(outcome).levels || score !== undefined))
      throw new Refusal(
        `${outcome} has ${length} values, where an event with two is needed. Recode it.`,
        'outcome',
      );
    if (score !== undefined && items.length > 0)
      throw new Refusal('Both items and a ready-made score are chosen. Clear one of them.', 'score');
    if (score === undefined && (items.length < 2 || items.length > MOST_ITEMS))
      throw new Refusal(`Choose from 2 to ${MOST_ITEMS} items, or a ready-made score.`, 'items');
    if (items.includes(outcome) || score === outcome)
      throw new Refusal(`${outcome} is chosen twice. Remove it from what predicts it.`, 'outcome');
    if ((interventionCost === undefined) !== (eventCost === undefined))
      throw new Refusal(
        'Give both costs, or neither.',
        eventCost === undefined ? 'eventCost' : 'interventionCost',
      );
    for (const item of reverse) requireAmong(item, items, 'an item', 'reverse');
  },
  load: () => import('./run'),
});

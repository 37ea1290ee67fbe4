import type { Sample } from '../../../data/sample';
import { INTERCEPT, buildDesign } from '../../../formula/design';
import { Refusal } from '../../../refusal';
import { count } from '../../../report/words';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import { seriesFields, takeSeries } from '../../present/series';
import { requireAmong } from '../../quantile/common/fields';

const MOST_ROWS = 5000;
const MOST_COEFFICIENTS = 12;

export const CRITERIA = {
  qs: 'Qian and Su’s',
  ebic: 'Extended BIC',
  ic1: 'IC1, ignoring small changes',
  ic2: 'IC2',
};

const isSearched = ({ lambda }: field.Draft) => lambda === undefined;
const criterion = (label: string) =>
  field.optional(
    field.choice({
      label,
      help: 'Left empty, as the settings say.',
      choices: CRITERIA,
      advanced: true,
      when: isSearched,
    }),
  );

const fields = {
  ...seriesFields(),
  predictors: common.predictors({ help: 'Leave empty to look for shifts in level.' }),
  breaking: field.names({
    label: 'May change',
    help: 'The intercept is the level. With none chosen, all may.',
    names: (options, table) => [
      ...(options.intercept ? [INTERCEPT] : []),
      ...common.chosenTerms(options, table),
    ],
  }),
  lagged: field.flag({
    label: 'Allow for the previous reading',
    help: 'Use it when successive readings are alike, which otherwise gives false breaks. That likeness is taken to be the same throughout.',
    default: false,
  }),
  preset: field.choice({
    label: 'Settings',
    help: 'The published ones depend on the outcome’s units. Use them only to repeat published work.',
    choices: { recommended: 'Recommended', published: 'As published' },
    default: 'recommended',
    advanced: true,
    when: isSearched,
  }),
  firstCriterion: criterion('Criterion of the first step'),
  secondCriterion: criterion('Criterion of the second step'),
  delta: field.number({
    label: 'Smallest change that IC1 counts',
    help: 'As a share of the coefficient’s range.',
    above: 0,
    below: 1,
    default: 0.05,
    advanced: true,
  }),
  lambda: field.optional(
    field.number({
      label: 'Penalty λ',
      help: 'One fit at this penalty on the changes, in place of the search.',
      above: 0,
      advanced: true,
    }),
  ),
  secondStage: field.choice({
    label: 'Then look for changes in',
    help: 'The regimes’ estimates are refitted to allow for what is found.',
    choices: {
      none: 'Nothing more',
      variance: 'The scatter',
      autoregression: 'The correlation of successive errors',
    },
    default: 'none',
    step: 'diagnostics',
  }),
  comparison: field.flag({
    label: 'Compare with Bai and Perron’s tests',
    help: 'In those, all coefficients change together, and not near the ends.',
    default: true,
    step: 'diagnostics',
  }),
  intercept: common.intercept({ help: 'Without one, the outcome and predictors are centred instead.' }),
  level: common.level(),
};

export type Options = OptionsOf<typeof fields>;

export function checkedSeries(given: Sample, options: Options) {
  if (given.size > MOST_ROWS)
    throw new Refusal(
      `There are ${count(given.size, 'reading')}, and the most is ${count(MOST_ROWS, 'reading')}. ` +
        'Filter the rows, or average them over longer periods.',
      'outcome',
    );
  const series = takeSeries(given, options, 20);
  if (!options.intercept && options.predictors.length === 0)
    throw new Refusal(
      'With no intercept and no predictor, nothing can change. Include the intercept.',
      'intercept',
    );
  const design = buildDesign(series.sample, options.predictors);
  if (design.x.cols > Math.min(MOST_COEFFICIENTS, given.size / 8))
    throw new Refusal(
      `${design.x.cols} coefficients are too many: the most is ${MOST_COEFFICIENTS}, with 8 readings for each. Remove predictors.`,
      'predictors',
    );
  for (const name of options.breaking)
    requireAmong(
      name,
      [...(options.intercept ? [INTERCEPT] : []), ...options.predictors],
      'a term of the model',
      'breaking',
    );
  return { series, design };
}

export default defineAnalysis({
  id: 'structural-breaks',
  title: 'Did it change, and when? (break points)',
  question: 'Did the level of a series, or the effect of a predictor, change over time, and when?',
  family: 'series',
  synonyms: [
    'change point',
    'changepoint',
    'structural break',
    'fused lasso',
    'Bai-Perron',
    'level shift',
    'interrupted time series',
    'regime',
  ],
  help: {
    when: 'A series may have shifted at dates that are not known beforehand.',
    assumes: [
      'Changes are abrupt: a smooth trend is cut into false steps.',
      'Errors are independent and roughly normal.',
    ],
  },
  fields,
  references: [
    'Marečková (2019). Three essays on regularization and machine learning, chapter 3.',
    'Bai and Perron (1998). Estimating and testing linear models with multiple structural changes.',
  ],
  example: {
    data: 'nile.csv',
    title: 'When did the Nile’s flow fall?',
    options: { outcome: 'flow', time: 'year' },
  },
  check: (sample, options) => void checkedSeries(sample, options),
  load: () => import('./run'),
});

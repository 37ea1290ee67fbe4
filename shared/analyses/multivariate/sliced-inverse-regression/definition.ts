import type { Sample } from '../../../data/sample';
import type { Design } from '../../../formula/design';
import { Refusal } from '../../../refusal';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import { checkedDesign } from '../../quantile/common/fields';

/** The closed-form risk takes n·p³ steps. */
const MOST_PREDICTORS = 60;
const ROWS_A_PREDICTOR = 5;

const fields = {
  outcome: common.outcome(),
  predictors: common.predictors({ min: 2, help: 'Two or more, mostly continuous.' }),
  method: field.choice({
    label: 'Compare rows in',
    help: 'Slices of the outcome are steadier. The other two need no number of slices.',
    choices: { slices: 'Slices', pairs: 'Pairs of neighbours', differences: 'All successive neighbours' },
    default: 'slices',
  }),
  slices: field.optional(
    field.number({
      label: 'Slices',
      help: 'Left empty, about 30 rows each, and from 5 to 100.',
      integer: true,
      min: 2,
      max: 1000,
      advanced: true,
    }),
  ),
  dimensions: field.optional(
    field.number({
      label: 'Scores to keep',
      help: 'Left empty, as many as the tests support.',
      integer: true,
      min: 1,
    }),
  ),
  ties: field.choice({
    label: 'Equal outcomes are',
    help: 'Neighbouring rows of a sheet are often alike, which would pass for signal.',
    choices: { shuffled: 'Put in random orders, and averaged', file: 'Left in the sheet’s order' },
    default: 'shuffled',
    advanced: true,
  }),
  seed: common.seed(),
};

export type Options = OptionsOf<typeof fields>;

export function checkedModel(sample: Sample, options: Options): Design {
  const { design } = checkedDesign(sample, options);
  const p = design.x.cols - 1;
  if (p < 2 || p > MOST_PREDICTORS || sample.size < ROWS_A_PREDICTOR * p + 10)
    throw new Refusal(
      `This needs from 2 to ${MOST_PREDICTORS} predictors, with ${ROWS_A_PREDICTOR} rows for each ` +
        `and 10 more. There are ${p}, and ${sample.size} rows${sample.leftOut}. Change the predictors.`,
      'predictors',
    );
  if ((options.dimensions ?? 1) > p)
    throw new Refusal(`There can be at most ${p} scores. Keep fewer.`, 'dimensions');
  if (2 * (options.slices ?? 0) > sample.size)
    throw new Refusal('Each slice needs two rows or more. Use fewer slices.', 'slices');
  return design;
}

export default defineAnalysis({
  id: 'sliced-inverse-regression',
  title: 'A few scores from many predictors (SIR)',
  question: 'How few combined scores carry what the predictors say about the outcome?',
  family: 'multivariate',
  specialised: true,
  synonyms: [
    'sliced inverse regression',
    'dimension reduction',
    'single index',
    'sufficient dimension reduction',
  ],
  help: {
    when: 'The outcome may depend on the predictors in a curved way, through a few combinations of them.',
    assumes: [
      'The predictors are roughly linearly related to one another.',
      'A U-shaped dependence is missed.',
    ],
  },
  fields,
  references: [
    'Li (1991). Sliced inverse regression for dimension reduction.',
    'Ferré (1997). Dimension choice for sliced inverse regression based on ranks.',
  ],
  example: {
    data: 'ais.csv',
    title: 'What predicts athletes’ lean mass?',
    options: { outcome: 'LBM', predictors: ['Ht', 'Wt', 'SSF', 'RCC', 'WCC', 'Hg'] },
  },
  check: (sample, options) => void checkedModel(sample, options),
  load: () => import('./run'),
});

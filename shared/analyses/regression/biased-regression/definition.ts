import type { Sample } from '../../../data/sample';
import type { Design } from '../../../formula/design';
import { Refusal } from '../../../refusal';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import { checkedDesign } from '../../quantile/common/fields';

export const ESTIMATORS = {
  RHK: 'Ridge, Hoerl-Kennard',
  RLW: 'Ridge, Lawless-Wang',
  GRHK: 'Generalized ridge, Hoerl-Kennard',
  GRT: 'Generalized ridge, Troskie',
  JGRS: 'Jackknifed generalized ridge',
  JRO: 'Jackknifed ridge',
  SH: 'Shrunken by one factor',
  PC1: 'Principal components, dropping 1',
  PC2: 'Principal components, dropping 2',
  FPCG1: 'Fractional components, generalized, from 1',
  FPCG2: 'Fractional components, generalized, from 2',
  FPCR1: 'Fractional components, ridge, from 1',
  FPCR2: 'Fractional components, ridge, from 2',
  ridge: 'Ridge, with k given',
  components: 'Principal components, dropping a given number',
};

const fields = {
  outcome: common.outcome(),
  predictors: common.predictors({ min: 1 }),
  estimator: field.choice({
    label: 'Estimate',
    help: 'All are tabulated. The default is the safest: the others can do far worse than least squares.',
    choices: ESTIMATORS,
    default: 'RHK',
  }),
  k: field.number({
    label: 'Ridge constant k',
    help: 'For predictors scaled to unit length; 0 is least squares.',
    min: 0,
    default: 0.01,
    when: ({ estimator }) => estimator === 'ridge',
  }),
  dropped: field.number({
    label: 'Components to drop',
    help: 'The weakest ones.',
    integer: true,
    min: 0,
    default: 1,
    when: ({ estimator }) => estimator === 'components',
  }),
  iterate: field.flag({
    label: 'Iterate the fractional estimates',
    help: 'Otherwise they take one step from the principal-component fit.',
    default: false,
    advanced: true,
  }),
};

export type Options = OptionsOf<typeof fields>;

export function checkedModel(sample: Sample, options: Options): Design {
  const { design } = checkedDesign(sample, options);
  const dropped =
    options.estimator === 'components' ? options.dropped : Number(/\d$/.exec(options.estimator)?.[0] ?? 0);
  if (dropped >= design.x.cols - 1)
    throw new Refusal(
      `Dropping ${dropped} of ${design.x.cols - 1} components leaves none. Drop fewer, or add predictors.`,
      'estimator',
    );
  return design;
}

export default defineAnalysis({
  id: 'biased-regression',
  title: 'Overlapping predictors (ridge, principal components)',
  question: 'Is there a steadier fit when the predictors overlap?',
  family: 'regression',
  synonyms: [
    'ridge regression',
    'collinearity',
    'multicollinearity',
    'principal component regression',
    'PCR',
    'shrinkage',
    'ridge trace',
    'VIF',
  ],
  help: {
    when:
      'Predictors are so closely related that least squares gives wild coefficients. ' +
      'For more predictors than rows, use the lasso and ridge for percentiles.',
    assumes: [
      'Rows are independent, with constant scatter and no gross outliers.',
      'Some bias toward zero is acceptable in return for steadiness.',
    ],
  },
  fields,
  references: [
    'Thiart (1994). Collinearity and consequences for estimation: a study and simulation.',
    'Hoerl, Kennard and Baldwin (1975). Ridge regression: some simulations.',
  ],
  example: {
    data: 'bodyfat-women.csv',
    title: 'Body fat from overlapping measurements',
    options: {
      outcome: 'DEXfat',
      predictors: ['waistcirc', 'hipcirc', 'kneebreadth', 'anthro3a', 'anthro3b', 'anthro3c', 'anthro4'],
    },
  },
  check: (sample, options) => void checkedModel(sample, options),
  load: () => import('./run'),
});

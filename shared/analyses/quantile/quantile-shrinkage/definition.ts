import type { Sample } from '../../../data/sample';
import { Refusal } from '../../../refusal';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import { parseEqualities, restrictions } from '../../regression/common/inputs';
import { checkedDesign, levelsOf } from '../common/fields';

/** Cross-validation needs rows to spare, and the simplex keeps a matrix of this size squared. */
const FEWEST_ROWS = 10;
const MOST_COLUMNS = 1000;

export const PENALTIES = { lasso: 'Lasso', 'elastic-net': 'Elastic net', ridge: 'Ridge' };
export const TESTS = {
  rank: 'Rank score',
  iid: 'Wald, constant spread',
  nid: 'Wald, local densities',
  kernel: 'Wald, kernel',
  bootstrap: 'Wald, bootstrap',
};

const fields = {
  outcome: common.outcome(),
  predictors: common.predictors({
    help: 'Those that you trust. With no doubtful ones, only the penalised fits are compared.',
  }),
  doubtful: field.terms({
    label: 'Doubtful predictors',
    help: 'Those that you might drop. Choose them before looking at these data.',
  }),
  tau: common.tau([0.5]),
  penalties: field.choices({
    label: 'Penalised fits',
    help: 'The lasso and elastic net drop predictors; ridge only shrinks them.',
    choices: PENALTIES,
    default: ['lasso', 'elastic-net', 'ridge'],
  }),
  lambda: field.optional(
    field.number({
      label: 'Penalty λ',
      help: 'Left empty, it is chosen by cross-validation.',
      above: 0,
      advanced: true,
    }),
  ),
  mixing: field.number({
    label: 'Share of lasso in the elastic net',
    help: 'Its meaning changes with the outcome’s units.',
    min: 0,
    max: 1,
    default: 0.5,
    advanced: true,
  }),
  test: field.choice({
    label: 'Test of the doubtful predictors',
    help: 'Only the rank test holds its level in small samples.',
    choices: TESTS,
    default: 'rank',
    advanced: true,
  }),
  alpha: field.number({
    label: 'Level of that test',
    help: 'The pretest estimate keeps the doubtful predictors if P is below it.',
    above: 0,
    below: 1,
    default: 0.05,
    advanced: true,
  }),
  restrictions: restrictions({
    label: 'Doubtful restrictions',
    help: 'Equalities that define the smaller model, one a line.',
    placeholder: 'a + b = 1',
  }),
  comparison: field.choice({
    label: 'Compare predictions by',
    help: 'Every estimate is made afresh, tuning included, without the rows it is judged on.',
    choices: {
      'cross-validation': 'Ten-fold cross-validation',
      'held-out': 'A held-out share of rows',
      none: 'Do not compare',
    },
    default: 'cross-validation',
    step: 'diagnostics',
  }),
  repeats: field.number({
    label: 'Repeats',
    help: 'More make the comparison steadier.',
    integer: true,
    min: 1,
    max: 200,
    default: 1,
    step: 'diagnostics',
    when: ({ comparison }) => comparison !== 'none',
  }),
  heldOut: field.number({
    label: 'Share held out',
    help: '0.3 judges on 30% of the rows.',
    min: 0.05,
    max: 0.5,
    default: 0.3,
    step: 'diagnostics',
    when: ({ comparison }) => comparison === 'held-out',
  }),
  seed: common.seed(),
};

export type Options = OptionsOf<typeof fields>;

export function checkedModel(sample: Sample, options: Options) {
  const predictors = [...new Set([...options.predictors, ...options.doubtful])];
  if (predictors.length === 0)
    throw new Refusal('There is nothing to shrink. Choose some predictors.', 'predictors');
  if (sample.size < FEWEST_ROWS)
    throw new Refusal(
      `There are only ${sample.size} rows${sample.leftOut}, and ${FEWEST_ROWS} or more are needed. Add rows.`,
      'outcome',
    );
  const hasSubModel = options.doubtful.length + options.restrictions.length > 0;
  if (!hasSubModel && options.penalties.length === 0)
    throw new Refusal(
      'There is nothing to compare. Choose doubtful predictors, or a penalised fit.',
      'penalties',
    );
  const { design } = checkedDesign(sample, { ...options, predictors }, { allowSingular: !hasSubModel });
  if (design.x.cols > MOST_COLUMNS)
    throw new Refusal(
      `The model has ${design.x.cols} coefficients; the most is ${MOST_COLUMNS}. Remove terms.`,
      'predictors',
    );
  const names = design.coefficients.map(({ name }) => name);
  const dropped = design.terms.flatMap(({ name, columns }) =>
    options.doubtful.includes(name) ? columns : [],
  );
  const statements = [
    ...dropped.map((column) => ({
      weights: Float64Array.from(names, (_, j) => Number(j === column)),
      relation: '=' as const,
      value: 0,
    })),
    ...parseEqualities(options.restrictions, names, 'restrictions'),
  ];
  return { design, statements, levels: levelsOf(options.tau) };
}

export default defineAnalysis({
  id: 'quantile-shrinkage',
  title: 'Which predictors to keep? (lasso, ridge, Stein)',
  question:
    'Should doubtful predictors be dropped, kept or shrunk, and which choice predicts a percentile best?',
  family: 'quantile',
  specialised: true,
  synonyms: [
    'lasso',
    'elastic net',
    'ridge',
    'variable selection',
    'penalized quantile regression',
    'pretest',
    'James-Stein',
    'cross-validation',
    'regularization',
  ],
  help: {
    when: 'There are many predictors for the number of rows, and the aim is prediction.',
    assumes: [
      'Rows are independent.',
      'Shrunken estimates are biased on purpose, so they have no intervals or P values.',
    ],
  },
  fields,
  references: [
    'Yüzbaşı, Asar and Şık (2018). Pretest and Stein-type estimations in quantile regression model.',
    'Zou and Hastie (2005). Regularization and variable selection via the elastic net.',
  ],
  example: {
    data: 'bodyfat-women.csv',
    title: 'Which measurements predict body fat?',
    options: {
      outcome: 'DEXfat',
      predictors: ['waistcirc', 'hipcirc', 'anthro3c'],
      doubtful: ['age', 'elbowbreadth', 'kneebreadth', 'anthro4'],
    },
  },
  check: (sample, options) => void checkedModel(sample, options),
  load: () => import('./run'),
});

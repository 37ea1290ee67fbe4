import type { Sample } from '../../../data/sample';
import { type Design, buildDesign } from '../../../formula/design';
import { submatrix } from '../../../numeric/matrix';
import { findAliased } from '../../../numeric/qr';
import { indices } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import { count, rowsPhrase } from '../../../report/words';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import { pathLength } from '../fields';
import { levelsOf, requireAmong } from '../../quantile/common/fields';

const FEWEST_SPARE_ROWS = 10;

const isRepeated = ({ subject }: field.Draft) => subject !== undefined;
const isPenalized = ({ lasso }: field.Draft) => lasso === true;

const fields = {
  outcome: common.outcome({ help: 'An amount that is often exactly zero, such as a cost or a dose.' }),
  predictors: common.predictors(),
  subject: field.optional(
    common.subject({
      help: 'For several rows a patient. Left empty, rows are independent and there is one class.',
    }),
  ),
  zeroPredictors: field.optional(
    field.terms({
      label: 'Predictors of a zero',
      help: 'Left empty, the same as for the amount.',
      advanced: true,
    }),
  ),
  tau: common.tau([0.1, 0.25, 0.5, 0.75, 0.9]),
  classes: field.optional(
    field.number({
      label: 'Classes of patient',
      help: 'Hidden groups of high and low users. Left empty, BIC chooses, which takes longer.',
      integer: true,
      min: 1,
      max: 10,
      when: isRepeated,
    }),
  ),
  mostClasses: field.number({
    label: 'Most classes tried',
    help: 'BIC often keeps improving, so this is a limit on detail.',
    integer: true,
    min: 1,
    max: 10,
    default: 6,
    advanced: true,
    when: (options) => isRepeated(options) && options.classes === undefined,
  }),
  random: field.names({
    label: 'Slopes that differ by class',
    help: 'The two intercepts always do.',
    names: common.chosenTerms,
    advanced: true,
    when: isRepeated,
  }),
  scale: field.choice({
    label: 'Scale of the amounts',
    help: 'On the log scale, effects are ratios.',
    choices: { log: 'Logarithmic', identity: 'As recorded' },
    default: 'log',
    advanced: true,
  }),
  standardize: field.flag({
    label: 'Give effects for one SD',
    help: 'Of each continuous predictor, in place of one unit.',
    default: false,
    advanced: true,
  }),
  lasso: field.flag({
    label: 'Drop weak predictors of the amount (lasso)',
    help: 'Its penalty is chosen by cross-validation, which is slow.',
    default: false,
    advanced: true,
  }),
  lambda: field.optional(
    field.number({
      label: 'Penalty λ',
      help: 'Left empty, it is cross-validated.',
      above: 0,
      advanced: true,
      when: isPenalized,
    }),
  ),
  pathLength: pathLength(isPenalized),
  starts: field.number({
    label: 'Starting points',
    help: 'More make the best fit likelier to be found.',
    integer: true,
    min: 1,
    max: 500,
    default: 20,
    advanced: true,
    when: isRepeated,
  }),
  intervals: field.choice({
    label: 'Intervals',
    help: 'The published, parametric ones can be several times too narrow.',
    choices: { subjects: 'Bootstrap of patients', parametric: 'Parametric bootstrap', none: 'None' },
    default: 'subjects',
    advanced: true,
  }),
  replicates: field.number({
    label: 'Bootstrap resamples',
    help: 'More give steadier intervals.',
    integer: true,
    min: 20,
    max: 10_000,
    default: 250,
    advanced: true,
  }),
  comparison: field.flag({
    label: 'Compare with a quantile mixed model',
    help: 'Of the positive amounts, with a normal level for each patient.',
    default: true,
    step: 'diagnostics',
    when: isRepeated,
  }),
  level: common.level(),
  seed: common.seed(),
};

export type Options = OptionsOf<typeof fields>;

/** `zero` is absent where no value is zero. */
export function checkedDesigns(
  sample: Sample,
  options: Options,
): { zero?: Design; positive: Design; taus: number[] } {
  const { outcome, predictors, subject, classes = 1 } = options;
  const values = sample.varying(outcome);
  const negative = Array.from(sample.rows.filter((_, i) => values[i] < 0));
  if (negative.length > 0)
    throw new Refusal(
      `${outcome} is negative in ${rowsPhrase(negative)}. Correct it, or use quantile regression.`,
      'outcome',
    );
  const [positive, rows] = [
    buildDesign(sample, predictors),
    indices(sample.size).filter((i) => values[i] > 0),
  ];
  if (rows.length < positive.x.cols + FEWEST_SPARE_ROWS || rows.every((i) => values[i] === values[rows[0]]))
    throw new Refusal(
      `${outcome} has too few different positive values (in ${count(rows.length, 'row')}) to model ` +
        'their size. Remove predictors, or compare only whether it is zero.',
      'outcome',
    );
  const aliased = findAliased(submatrix(positive.x, rows, null));
  if (aliased)
    throw new Refusal(
      `Among rows with a positive ${outcome}, ${positive.coefficients[aliased.column].name} never ` +
        'varies or repeats other predictors. Merge that category with another, or remove it.',
      'predictors',
    );
  if (classes > 1 && (subject === undefined || sample.factor(subject).levels.length < 2 * classes))
    throw new Refusal(
      `${classes} classes need a column of patients, with at least ${2 * classes} of them. Choose it, or ask for fewer classes.`,
      'classes',
    );
  for (const term of options.random) requireAmong(term, predictors, 'a predictor', 'random');
  if (options.lasso && predictors.every((term) => options.random.includes(term)))
    throw new Refusal('The lasso has no predictor to drop. Add some, or turn it off.', 'lasso');
  const zero =
    rows.length < sample.size
      ? buildDesign(sample, options.zeroPredictors?.length ? options.zeroPredictors : predictors)
      : undefined;
  return { zero, positive, taus: levelsOf(options.tau) };
}

export default defineAnalysis({
  id: 'two-part-quantile',
  title: 'Costs and doses with many zeros (two-part model)',
  question:
    'What predicts having any at all, and what predicts low, typical and high amounts among those who do?',
  family: 'quantile',
  synonyms: [
    'zero-inflated',
    'hurdle model',
    'semicontinuous',
    'health costs',
    'expenditure',
    'latent class',
    'finite mixture',
    'excess zeros',
  ],
  help: {
    when: 'The outcome is exactly zero for many rows and skewed for the rest, with one row or several a patient.',
    assumes: [
      'Zeros are true zeros, not values below a detection limit.',
      'Classes only approximate how patients differ; they are not evidence of distinct kinds of patient.',
    ],
  },
  fields,
  references: [
    'Merlo, Maruotti and Petrella (2022). Two-part quantile regression models for semi-continuous longitudinal data: a finite mixture approach.',
  ],
  example: {
    data: 'costs-sim.csv',
    title: 'Simulated yearly costs of care',
    options: { outcome: 'cost', predictors: ['age', 'diabetes'], subject: 'id', tau: [0.5, 0.9], classes: 2 },
  },
  check: (sample, options) => void checkedDesigns(sample, options),
  load: () => import('./run'),
});

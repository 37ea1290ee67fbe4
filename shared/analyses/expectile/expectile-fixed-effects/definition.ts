import { Refusal } from '../../../refusal';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import {
  NOT_A_PERCENTILE,
  REFERENCES,
  checkSubjects,
  checkedExpectileDesign,
  inferenceFields,
  tau,
  pathLength,
} from '../fields';

/** Levels that share effects are fitted together, as one larger problem. */
const MOST_JOINT_LEVELS = 19;

const isPenalized = ({ penalty }: field.Draft) => penalty === 'lasso';
export const isJoint = (options: field.Draft) => isPenalized(options) || options.shared === true;
const isCompared = ({ quantile }: field.Draft) => quantile === true;

const fields = {
  outcome: common.outcome({ help: 'The measurement that is repeated.' }),
  predictors: common.predictors({ min: 1, help: 'Those that change within a patient.' }),
  subject: common.subject(),
  time: field.optional(common.time({ label: 'Visit', help: 'Only checked for repeats.', advanced: true })),
  tau: tau(),
  penalty: field.choice({
    label: 'Patients’ own levels are',
    help: 'Shrinking them keeps predictors that never change, but no longer removes all stable confounding.',
    choices: { none: 'Free', lasso: 'Shrunk toward zero (lasso)' },
    default: 'none',
  }),
  shared: field.flag({
    label: 'One level a patient, shared by all expectiles',
    help: 'Otherwise each expectile is fitted on its own.',
    default: false,
    advanced: true,
    when: (options) => !isPenalized(options),
  }),
  levelWeights: field.numbers({
    label: 'Weights of the levels',
    help: 'One for each level, lowest first. Left empty, equal.',
    above: 0,
    advanced: true,
    when: isJoint,
  }),
  lambda: field.optional(
    field.number({
      label: 'Penalty λ',
      help: 'Left empty, it is chosen by the criterion.',
      above: 0,
      advanced: true,
      when: isPenalized,
    }),
  ),
  criterion: field.choice({
    label: 'Criterion for λ',
    help: 'The last depends on the outcome’s units.',
    choices: {
      'log-bic': 'BIC of the log loss',
      bic1: 'BIC1, by distance from the free fit',
      bic2: 'BIC2, of the loss itself',
    },
    default: 'log-bic',
    advanced: true,
    when: isPenalized,
  }),
  pathLength: pathLength(isPenalized),
  quantile: field.flag({
    label: 'Compare with quantile regression',
    help: 'The same model for percentiles, with bootstrap intervals. It is slower.',
    default: false,
    advanced: true,
  }),
  quantiles: field.numbers({
    label: 'Its quantiles',
    help: 'Left empty, the shares of rows below the expectiles.',
    above: 0,
    below: 1,
    advanced: true,
    when: isCompared,
  }),
  quantileLambda: field.optional(
    field.number({
      label: 'Its penalty',
      help: 'Left empty: 1 if patients’ levels are shrunk, and otherwise 0.',
      min: 0,
      advanced: true,
      when: isCompared,
    }),
  ),
  replicates: field.number({
    label: 'Bootstrap resamples',
    help: 'Of whole patients.',
    integer: true,
    min: 20,
    max: 10_000,
    default: 500,
    advanced: true,
    when: (options) => isPenalized(options) || isCompared(options),
  }),
  ...inferenceFields,
  seed: common.seed(),
};

export type Options = OptionsOf<typeof fields>;

export default defineAnalysis({
  id: 'expectile-fixed-effects',
  title: 'Each patient as their own control (fixed effects)',
  question:
    'When a predictor changes within a patient, how do that patient’s average, high and low values change?',
  family: 'repeated',
  specialised: true,
  synonyms: [
    'within estimator',
    'panel data',
    'ERFE',
    'PERFE',
    'expectile',
    'self-controlled',
    'longitudinal',
  ],
  help: {
    when: 'Each patient has several visits, and unmeasured differences between patients could confound the comparison.',
    assumes: [
      'Patients are independent.',
      'Away from level 0.5, each patient has about 10 visits or more.',
      NOT_A_PERCENTILE,
    ],
  },
  fields,
  references: [...REFERENCES, 'Koenker (2004). Quantile regression for longitudinal data.'],
  example: {
    data: 'pain-trial-sim.csv',
    title: 'Pain and sleep within patients, in a simulated trial',
    options: { outcome: 'pain', predictors: ['sleep', 'week'], subject: 'id' },
  },
  refit: { diagnostics: false, quantile: false },
  check(sample, options) {
    checkSubjects(sample, options.subject);
    checkedExpectileDesign(sample, options);
    const levels = new Set(options.tau).size;
    if (!isJoint(options)) return;
    if (levels > MOST_JOINT_LEVELS)
      throw new Refusal(
        `At most ${MOST_JOINT_LEVELS} levels can share patients’ effects. Choose fewer.`,
        'tau',
      );
    if (options.levelWeights.length > 0 && options.levelWeights.length !== levels)
      throw new Refusal(`Give ${levels} weights, one for each level, or none.`, 'levelWeights');
    if (options.standardErrors === 'jackknife')
      throw new Refusal(
        'The jackknife is for levels fitted on their own with no penalty. Choose the sandwich.',
        'standardErrors',
      );
  },
  load: () => import('./run'),
});

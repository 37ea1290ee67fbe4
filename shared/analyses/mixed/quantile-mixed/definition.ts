import type { Sample } from '../../../data/sample';
import { Refusal } from '../../../refusal';
import * as curves from '../../curves/curve-fields';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import { parseStatements } from '../../regression/common/inputs';
import { refuseDiverging } from '../diverging';
import * as mixed from '../mixed-fields';
import { checkPriors } from '../priors';
import { type MixedStructure, buildStructure } from '../structure';

/** The work grows about tenfold with each of the first four effects, and the integration coarsens past them. */
const MOST_RANDOM_EFFECTS = 6;

const isBayes = (options: field.Draft) => options.method === 'bayes';
const isLinear = (options: field.Draft) => !curves.hasCurve(options);

const fields = {
  outcome: mixed.outcome(),
  subject: common.subject(),
  time: field.optional(mixed.time()),
  predictors: common.predictors({
    help: 'What the outcome may depend on. Include time, and time × group to compare courses.',
    when: isLinear,
  }),
  ...mixed.limitFields(),
  tau: common.tau([0.1, 0.5, 0.9], {
    presets: {
      Median: [0.5],
      Quartiles: [0.25, 0.5, 0.75],
      'Low, middle, high': [0.1, 0.5, 0.9],
      'Every 5%': Array.from({ length: 17 }, (_, k) => (k + 2) / 20),
    },
  }),
  curve: field.optional(curves.curve({ help: 'Leave it empty for straight lines in the predictors.' })),
  random: mixed.random(),
  ...mixed.curveFields(),
  method: field.choice({
    label: 'Method',
    help: 'The exact likelihood suits most uses. The smoothed one is an approximation, for repeating published work.',
    choices: {
      exact: 'Exact maximum likelihood',
      bayes: 'Bayesian',
      'laplace-smoothed': 'Smoothed Laplace approximation',
    },
    default: 'exact',
  }),
  covariance: field.optional(
    field.choice({
      label: 'Patients’ own effects are',
      help: 'Left empty: independent, or correlated in a Bayesian fit.',
      choices: {
        diagonal: 'Independent (diagonal)',
        unstructured: 'Correlated (unstructured)',
        exchangeable: 'Equally variable and equally correlated',
        equal: 'Equally variable and independent',
      },
      advanced: true,
    }),
  ),
  intervals: field.choice({
    label: 'Intervals',
    help: 'The bootstrap refits resamples of whole patients, and is slower. The smoothed method always uses it.',
    choices: { sandwich: 'Sandwich, by patient', bootstrap: 'Bootstrap of patients' },
    default: 'sandwich',
    advanced: true,
    when: (options) => options.method === 'exact',
  }),
  replicates: field.number({
    label: 'Bootstrap resamples',
    help: 'More give steadier intervals.',
    integer: true,
    min: 20,
    max: 10_000,
    default: 200,
    advanced: true,
    when: (options) => options.intervals === 'bootstrap' || options.method === 'laplace-smoothed',
  }),
  omega: field.optional(
    field.number({
      label: 'Smoothing width ω',
      help: 'In the outcome’s units. Left empty, it shrinks step by step.',
      above: 0,
      advanced: true,
      when: (options) => options.method === 'laplace-smoothed',
    }),
  ),
  contrasts: field.texts({
    label: 'Combinations of coefficients',
    help: 'One a line, each with the value to test. Put a name such as `arm: B` in backticks.',
    placeholder: 'a - b = 0',
    advanced: true,
  }),
  powerVariance: field.flag({
    label: 'In the normal comparison, let the scatter grow with the level',
    help: 'Its SD is then a power of the fitted value, which must be positive.',
    default: false,
    advanced: true,
    when: (options) => !isBayes(options),
  }),
  intercept: common.intercept({ when: isLinear }),
  level: common.level(),
  ...mixed.chainFields(isBayes),
  priors: field.choice({
    label: 'Default priors',
    help: 'The published ones suit an outcome such as log10 viral load.',
    choices: { published: 'As published', scaled: 'Scaled to the data' },
    default: 'published',
    advanced: true,
    when: isBayes,
  }),
  ...mixed.priorFields(isBayes),
  seed: common.seed(),
  diagnostics: common.diagnostics({ label: 'Look for influential patients' }),
  deletion: field.choice({
    label: 'Refit without',
    help: 'Every patient gets a quick one-step measure. A refit is exact, and slower.',
    choices: { none: 'No patient', all: 'Each patient in turn' },
    default: 'none',
    step: 'diagnostics',
    advanced: true,
    when: common.withDiagnostics,
  }),
};

export type Options = OptionsOf<typeof fields>;

export const covarianceForm = ({ covariance, method }: Options) =>
  covariance ?? (method === 'bayes' ? 'unstructured' : 'diagonal');

export function checkedStructure(sample: Sample, options: Options): MixedStructure {
  const structure = buildStructure(sample, options);
  const form = covarianceForm(options);
  refuseDiverging(structure);
  parseStatements(options.contrasts, structure.fixedNames, 'contrasts');
  if (structure.randomNames.length > MOST_RANDOM_EFFECTS)
    throw new Refusal(
      `${structure.randomNames.length} effects vary between patients; the most here is ${MOST_RANDOM_EFFECTS}. Choose fewer.`,
      'random',
    );
  if (options.method === 'laplace-smoothed' && structure.data.sides.some(Boolean))
    throw new Refusal(
      'The smoothed approximation cannot use readings beyond a limit. Choose the exact or the Bayesian method.',
      'method',
    );
  if (options.method !== 'bayes') return structure;
  if (form !== 'diagonal' && form !== 'unstructured')
    throw new Refusal(
      'The Bayesian fit has no prior for equally variable effects. Choose independent or correlated effects.',
      'covariance',
    );
  checkPriors(structure, options, form === 'diagonal');
  return structure;
}

export default defineAnalysis({
  id: 'quantile-mixed',
  title: 'Percentiles of repeated measures (quantile mixed model)',
  question:
    'How do a typical patient’s low, middle and high values change over time, even with readings beyond a detection limit?',
  family: 'repeated',
  synonyms: [
    'lqmm',
    'nlqmm',
    'median mixed model',
    'longitudinal quantile regression',
    'censored',
    'LOD',
    'Bayesian',
    'asymmetric Laplace',
  ],
  help: {
    when: 'Each patient has several readings, which are skewed or have outliers, or the question concerns their highs and lows.',
    assumes: [
      'Patients’ own levels and slopes are roughly normal.',
      'A patient’s readings scatter independently about their own course.',
      'The percentiles are those within a typical patient. They are not reference centiles for a population.',
    ],
  },
  fields,
  references: [
    'Geraci (2019). Modelling and estimation of nonlinear quantile regression with clustered data.',
    'Lachos, Chen, Abanto-Valle and Azevedo (2015). Quantile regression for censored mixed-effects models with applications to HIV studies.',
  ],
  example: {
    data: 'viral-load-trial-sim.csv',
    title: 'Low, middle and high viral loads in a simulated trial',
    options: {
      outcome: 'log10rna',
      subject: 'id',
      time: 'day',
      predictors: ['day', 'arm', 'arm:day'],
      random: ['day'],
    },
  },
  refit: { diagnostics: false, priorSensitivity: false, powerVariance: false },
  check: (sample, options) => void checkedStructure(sample, options),
  load: () => import('./run'),
});

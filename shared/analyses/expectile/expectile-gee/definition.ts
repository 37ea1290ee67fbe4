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
} from '../fields';

export const STRUCTURES = {
  exchangeable: 'Exchangeable',
  ar1: 'AR(1)',
  independence: 'Independent',
  unstructured: 'Unstructured',
};

const fields = {
  outcome: common.outcome({ help: 'The measurement that is repeated.' }),
  predictors: common.predictors({
    help: 'What the outcome may depend on. Include time, and time × group to compare courses.',
  }),
  subject: common.subject(),
  time: field.optional(
    common.time({
      label: 'Visit',
      help: 'The visit’s time or number. Left empty, a patient’s rows are taken in order.',
    }),
  ),
  tau: tau(),
  correlation: field.choice({
    label: 'Working correlation',
    help: 'A good choice narrows the intervals; a wrong one does not invalidate them.',
    choices: {
      exchangeable: 'The same for any two visits (exchangeable)',
      ar1: 'Fades with each visit (AR1)',
      independence: 'Independent',
      none: 'None (the same as independent)',
      unstructured: 'Its own for each pair of visits',
      best: 'Compare all, and use the best (lowest CIC)',
    },
    default: 'exchangeable',
  }),
  intercept: common.intercept(),
  ...inferenceFields,
};

export type Options = OptionsOf<typeof fields>;

export default defineAnalysis({
  id: 'expectile-gee',
  title: 'Population averages over visits (GEE, expectiles)',
  question:
    'Does a treatment help the patients with the worst scores as much as the average patient, over repeated visits?',
  family: 'repeated',
  synonyms: [
    'generalized estimating equations',
    'GEE',
    'GEEE',
    'marginal model',
    'longitudinal',
    'expectile',
    'clustered data',
  ],
  help: {
    when: 'Each patient has several visits, and the question concerns the population. At level 0.5 this is ordinary GEE.',
    assumes: [
      'Patients are independent, and there are about 40 or more.',
      'Visits are missed for reasons unrelated to the outcome.',
      NOT_A_PERCENTILE,
    ],
  },
  fields,
  references: [
    ...REFERENCES,
    'Liang and Zeger (1986). Longitudinal data analysis using generalized linear models.',
  ],
  example: {
    data: 'pain-trial-sim.csv',
    title: 'Pain over six visits in a simulated trial',
    options: { outcome: 'pain', predictors: ['arm', 'week', 'arm:week'], subject: 'id', time: 'week' },
  },
  refit: { diagnostics: false },
  check(sample, options) {
    checkSubjects(sample, options.subject);
    checkedExpectileDesign(sample, options);
  },
  load: () => import('./run'),
});

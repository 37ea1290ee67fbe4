import * as common from '../../frame/common-fields';
import { defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import * as mixed from '../mixed-fields';
import { checkedStructure } from './check';
import { REFERENCES, modelFields } from './fields';

export default defineAnalysis({
  id: 'censored-mixed',
  title: 'Repeated measures (mixed model)',
  question:
    'What is the average course over repeated visits, and what changes it, even with readings beyond a detection limit?',
  family: 'repeated',
  synonyms: [
    'linear mixed model',
    'LMM',
    'LMEC',
    'lme',
    'longitudinal',
    'random effects',
    'random slope',
    'multilevel',
    'MMRM',
    'viral load',
    'censored',
    'Tobit',
    'LLOQ',
    'AR1',
    'damped exponential',
    'forecast',
  ],
  help: {
    when:
      'Each patient has several readings, one to a row, perhaps on differing days. ' +
      'Some may be only “below the limit”. Add time as a predictor, ' +
      'and its interaction with the group to compare courses.',
    assumes: [
      'Patients are independent of one another.',
      'Patients’ own levels and slopes, and the scatter about them, are roughly normal. Take logs of a viral load first.',
      'Whether a visit is missed does not depend on the reading that it would have given, beyond what earlier readings show.',
    ],
  },
  fields: {
    outcome: mixed.outcome(),
    subject: common.subject(),
    time: field.optional(mixed.time()),
    predictors: common.predictors({
      help: 'What the outcome may depend on. Include time, and time × group to compare courses.',
    }),
    ...mixed.limitFields(),
    random: mixed.random({
      help: 'Each patient has their own level. Choose time to give each their own slope too.',
    }),
    ...modelFields,
    intercept: common.intercept(),
    randomIntercept: field.flag({
      label: 'Each patient has their own level',
      help: 'The random intercept. Turn it off to rely on the correlation alone.',
      default: true,
      advanced: true,
    }),
  },
  references: REFERENCES,
  example: {
    data: 'viral-load-trial-sim.csv',
    title: 'Viral load in a simulated trial',
    options: {
      outcome: 'log10rna',
      subject: 'id',
      time: 'day',
      predictors: ['day', 'arm', 'arm:day'],
      random: ['day'],
      predict: [{ id: 'P07', day: 112 }],
    },
  },
  refit: { diagnostics: false, predict: [] },
  check: (sample, options) => void checkedStructure(sample, options),
  load: () => import('./run'),
});

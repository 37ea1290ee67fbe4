import * as curves from '../../curves/curve-fields';
import * as common from '../../frame/common-fields';
import { defineAnalysis } from '../../frame/definition';
import { checkedStructure } from '../censored-mixed/check';
import { REFERENCES, modelFields } from '../censored-mixed/fields';
import * as mixed from '../mixed-fields';

export default defineAnalysis({
  id: 'censored-nonlinear-mixed',
  title: 'Repeated measures along a curve (nonlinear mixed model)',
  question:
    'What curve does a typical patient follow, and how do patients differ, even with readings beyond a detection limit?',
  family: 'repeated',
  synonyms: [
    'NLME',
    'NLMEC',
    'population pharmacokinetics',
    'PK',
    'viral dynamics',
    'biphasic decay',
    'growth curve',
    'longitudinal',
    'censored',
    'BLQ',
    'damped exponential',
    'forecast',
  ],
  variants: [
    {
      title: 'Two-phase viral decay',
      question: 'How fast does the log10 viral load fall in its first and second phases?',
      options: { curve: 'viral-decay' },
    },
    {
      title: 'Viral set point after acute infection',
      question: 'At what level does the viral load settle, and how does it drift after day 50?',
      options: { curve: 'set-point', fixed: { knot: 50 }, random: ['setPoint', 'slope'] },
    },
  ],
  help: {
    when: 'Each patient has several readings along a curve of known form, such as a drug level or viral decay. Some may be only “below the limit”.',
    assumes: [
      'Every patient follows the same form of curve, with parameters that are roughly normal between patients.',
      'The scatter about a patient’s curve is roughly normal and of constant size.',
      'Patients’ curves differ moderately. Where they shift by about their own width, the linearised fit is biased.',
    ],
  },
  fields: {
    outcome: mixed.outcome(),
    subject: common.subject(),
    time: mixed.time(),
    curve: curves.curve(),
    ...mixed.limitFields(),
    random: mixed.random({
      help: 'The parameters that differ from patient to patient. With none chosen, all do.',
    }),
    ...mixed.curveFields(),
    ...modelFields,
  },
  references: [
    ...REFERENCES,
    'Lindstrom and Bates (1990). Nonlinear mixed effects models for repeated measures data.',
  ],
  example: {
    data: 'theoph.csv',
    title: 'Theophylline levels after an oral dose',
    options: {
      outcome: 'conc',
      subject: 'id',
      time: 'time',
      curve: 'one-compartment-oral',
      dose: 'dose',
      random: ['logKa', 'logCl'],
    },
  },
  refit: { diagnostics: false, predict: [] },
  check: (sample, options) => void checkedStructure(sample, options),
  load: () => import('./run'),
});

import { Refusal } from '../../../refusal';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import { TEXTBOOK } from '../differences';

/** In standard deviations. A smaller effect needs over 100,000 patients, and a larger one is certain to be seen. */
const EFFECT_RANGE = [0.01, 5];

const fields = {
  shift: field.number({
    label: 'Change worth detecting',
    help: 'The typical change, or distance from the reference value.',
    default: 0.5,
    step: 'variables',
  }),
  sd: field.number({
    label: 'SD of the changes',
    help: 'From a pilot or an earlier study, in the same units.',
    above: 0,
    default: 1,
    step: 'variables',
  }),
  probability: field.optional(
    field.number({
      label: 'Or the effect as a probability',
      help: 'For the sign test, that a patient’s change is positive. For signed ranks, that two patients’ changes add up to more than zero.',
      min: 0.505,
      max: 0.999,
      step: 'variables',
      advanced: true,
    }),
  ),
  power: field.number({
    label: 'Power wanted',
    help: '0.8 finds the change in 80% of studies.',
    min: 0.5,
    max: 0.9999,
    default: 0.8,
    step: 'variables',
  }),
  size: field.optional(
    field.number({
      label: 'Patients available',
      help: 'Gives the power of a study of this size.',
      integer: true,
      min: 2,
      max: 1_000_000,
      step: 'variables',
    }),
  ),
  method: field.choice({
    label: 'Test',
    help: 'The test that the study will use.',
    choices: { 'signed-rank': 'Wilcoxon signed-rank', sign: 'Sign test' },
    default: 'signed-rank',
  }),
  alternative: field.choice({
    label: 'Direction looked for',
    help: 'Most studies use a two-sided test.',
    choices: { 'two-sided': 'Either (two-sided)', greater: 'Greater', less: 'Less' },
    default: 'two-sided',
  }),
  alpha: field.number({
    label: 'Significance level',
    help: 'The chance of a false alarm.',
    min: 1e-6,
    max: 0.25,
    default: 0.05,
  }),
  seed: common.seed(),
};

export type Options = OptionsOf<typeof fields>;

export default defineAnalysis({
  id: 'location-power',
  title: 'How many patients? (before and after)',
  question: 'How many patients does a before-and-after or one-sample study need, or what power does it have?',
  family: 'samples',
  synonyms: ['sample size', 'power calculation', 'planning', 'Wilcoxon', 'sign test', 'Noether'],
  help: {
    when: 'Planning a study that will use the signed-rank or the sign test. It needs no data.',
    assumes: [
      'Changes are roughly normal, with few ties or zeros.',
      'Every patient completes the study: add those expected to drop out.',
    ],
  },
  fields,
  references: [TEXTBOOK, 'Noether (1987). Sample size determination for some common nonparametric tests.'],
  example: { data: null, title: 'Patients needed to detect a 5 mmHg fall', options: { shift: 5, sd: 10 } },
  check(_, { shift, sd, probability, alternative }) {
    if (probability !== undefined) return;
    if (Math.abs(shift) < EFFECT_RANGE[0] * sd || Math.abs(shift) > EFFECT_RANGE[1] * sd)
      throw new Refusal(
        `The change must be between ${EFFECT_RANGE[0]} and ${EFFECT_RANGE[1]} times the SD. Check that both are in the same units.`,
        'shift',
      );
    if (alternative === (shift > 0 ? 'less' : 'greater'))
      throw new Refusal(
        'The change is opposite to the direction looked for, so no study would find it. Reverse one of them.',
        'alternative',
      );
  },
  load: () => import('./run'),
});

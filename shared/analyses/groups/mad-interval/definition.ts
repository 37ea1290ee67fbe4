import type { Factor, Sample } from '../../../data/sample';
import { indices } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import { count, listOf } from '../../../report/words';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';

const FEWEST = 5;

const fields = {
  outcome: common.outcome(),
  group: field.optional(common.group({ help: 'To compare two groups.' })),
  numerator: field.levelOf({
    label: 'Group on top of the ratio',
    help: 'The first group unless set.',
    of: 'group',
    step: 'variables',
    when: ({ group }) => group !== undefined,
  }),
  scaled: field.flag({
    label: 'Multiply by 1.4826',
    help: 'Makes the MAD comparable with the standard deviation of normal data, as R’s mad does.',
    default: false,
  }),
  target: field.optional(
    field.number({
      label: 'Fixed target',
      help: 'Also measures distance from a value set beforehand, such as a nominal dose. Never the data’s own median.',
    }),
  ),
  interval: field.choice({
    label: 'Interval for one MAD',
    help: 'The log form covers better in small skewed samples.',
    choices: { log: 'On the log scale', wald: 'Symmetric, as published' },
    default: 'log',
    advanced: true,
  }),
  density: field.choice({
    label: 'Density for the standard error',
    help: 'The kernel is used anyway where the other fit fails.',
    choices: { gld: 'Generalized lambda', kernel: 'Kernel' },
    default: 'gld',
    advanced: true,
  }),
  level: common.level(),
};

export type Options = OptionsOf<typeof fields>;

/** The whole sample, or the two groups with the numerator first. */
export function chosenGroups(
  sample: Sample,
  { outcome, group, numerator }: Options,
): Pick<Factor, 'name' | 'levels' | 'members'> {
  sample.varying(outcome);
  const { name, levels, members } =
    group === undefined
      ? { name: '', levels: ['All rows'], members: [indices(sample.size)] }
      : sample.groups(group);
  if (levels.length > 2)
    throw new Refusal(
      `${name} has ${levels.length} levels, and this compares two. Filter to two, or use scale-comparisons (the spread of several groups).`,
      'group',
    );
  if (numerator !== undefined && !levels.includes(String(numerator)))
    throw new Refusal(`No group is called "${numerator}". Use ${listOf(levels, 2, 'or')}.`, 'numerator');
  const small = members.findIndex(({ length }) => length < FEWEST);
  if (small >= 0)
    throw new Refusal(
      `${name ? `${name} ${levels[small]}` : outcome} has only ` +
        `${count(members[small].length, 'value')}${sample.leftOut}. ` +
        `An interval for its spread needs at least ${FEWEST}.`,
    );
  return String(numerator) === levels[1]
    ? { name, levels: [...levels].reverse(), members: [...members].reverse() }
    : { name, levels, members };
}

export default defineAnalysis({
  id: 'mad-interval',
  title: 'Spread that resists outliers (MAD)',
  question: 'How spread out is a skewed measurement, and is it more variable in one group than in another?',
  family: 'groups',
  specialised: true,
  synonyms: [
    'median absolute deviation',
    'variability',
    'dispersion',
    'variance ratio',
    'F test',
    'Bonett-Seier',
    'robust standard deviation',
  ],
  help: {
    when: 'You want the variability of one or two groups, and a few extreme patients should not decide the answer.',
    assumes: [
      'Each patient has one row.',
      'The outcome is continuous, with few ties.',
      'Each group has about 50 rows or more.',
    ],
  },
  fields,
  references: ['Arachchige and Prendergast (2024). Confidence intervals for median absolute deviations.'],
  example: {
    data: 'birthwt.csv',
    title: 'Is birth weight more variable without smoking?',
    options: { outcome: 'bwt', group: 'smoke' },
  },
  check: chosenGroups,
  load: () => import('./run'),
});

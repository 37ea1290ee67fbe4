import { Refusal } from '../../../refusal';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';

const MOST_GROUPS = 20;
/** Values drawn in all: about a minute's work. */
const MOST_WORK = 5e9;

const fields = {
  outcome: field.column({
    label: 'Outcome',
    help: 'The measurement you want to study.',
    accepts: 'number',
    keepMissing: true,
  }),
  group: common.group(),
  outcomes: field.columns({
    label: 'Further outcomes',
    help: 'Each is analysed on the rows where it is recorded.',
    accepts: 'number',
    keepMissing: true,
  }),
  simultaneous: field.flag({
    label: 'Intervals hold for all groups together',
    help: 'They are widened by Bonferroni’s rule.',
    default: true,
  }),
  replicates: field.number({
    label: 'Bootstrap resamples',
    help: 'More give steadier limits.',
    integer: true,
    min: 1000,
    max: 1_000_000,
    default: 100_000,
    advanced: true,
  }),
  level: common.level(),
  seed: common.seed(),
};

export type Options = OptionsOf<typeof fields>;

export default defineAnalysis({
  id: 'group-means',
  title: 'Each group’s mean, with bootstrap limits',
  question: 'What is each group’s mean and median, with limits that do not assume normal values?',
  family: 'groups',
  specialised: true,
  synonyms: ['bootstrap', 'percentile interval', 'Bonferroni', 'simultaneous intervals', 'mean cost'],
  help: {
    when: 'The mean itself matters, as for blood loss or cost, although the values are skewed.',
    assumes: ['Rows are independent.', 'Each group has about 30 rows or more.'],
  },
  fields,
  references: [
    'Dodge and Altpeter (1997). Aprotinin in children undergoing cardiac surgery for cyanotic and acyanotic heart disease.',
    'Efron and Tibshirani (1993). An Introduction to the Bootstrap.',
  ],
  example: {
    data: 'aprotinin.csv',
    title: 'Blood loss after heart surgery in children',
    options: { outcome: 'loss_24h', group: 'group' },
  },
  check(sample, { outcome, outcomes, group, replicates }) {
    if (sample.factor(group).levels.length > MOST_GROUPS)
      throw new Refusal(
        `${group} has more than ${MOST_GROUPS} groups. Merge some, or choose another column.`,
        'group',
      );
    const empty = [outcome, ...outcomes].find((name) => sample.numbers(name).every(Number.isNaN));
    if (empty !== undefined)
      throw new Refusal(`${empty} has no values${sample.leftOut}. Choose another column.`, 'outcome');
    if (sample.size * replicates * (1 + outcomes.length) > MOST_WORK)
      throw new Refusal(
        'So many resamples of so many rows would take too long. Ask for ' +
          `${Math.max(1000, Math.floor(MOST_WORK / sample.size / (1 + outcomes.length) / 1000) * 1000)} ` +
          'or fewer, or use the comparison of groups.',
        'replicates',
      );
  },
  load: () => import('./run'),
});

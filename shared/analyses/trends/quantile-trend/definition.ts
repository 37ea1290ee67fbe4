import type { Sample } from '../../../data/sample';
import { Refusal } from '../../../refusal';
import { count } from '../../../report/words';
import * as common from '../../frame/common-fields';
import { type OptionsOf, defineAnalysis } from '../../frame/definition';
import * as field from '../../frame/fields';
import { type Series, seriesFields, takeSeries } from '../../present/series';
import { levelsOf } from '../../quantile/common/fields';

/** The work grows as n². */
const MOST_READINGS = 5000;
const MOST_GROUPS = 6;

const fields = {
  ...seriesFields(),
  group: field.optional(
    common.group({ help: 'Each group is a series of its own, and their trends are overlaid.' }),
  ),
  tau: common.tau([0.25, 0.5, 0.75]),
  bandwidth: field.optional(
    field.number({
      label: 'Smoothing',
      help:
        'The share of the series used on each side of a point. Try 0.1 to 0.3 for more detail. ' +
        'Left empty, a published rule that smooths heavily.',
      min: 0.01,
      max: 1,
      slider: true,
    }),
  ),
  hurst: field.optional(
    field.number({
      label: 'Memory (Hurst index H)',
      help: '0.5 is none; near 1, runs of high or low values last long. Left empty, it is estimated.',
      min: 0.5,
      max: 0.99,
      advanced: true,
    }),
  ),
  log: field.flag({
    label: 'Work on the log scale',
    help: 'For positive values. Spreads are then logs of ratios.',
    default: false,
    advanced: true,
  }),
  level: common.level(),
};

export type Options = OptionsOf<typeof fields>;

export function checkedSeries(sample: Sample, options: Options): (Series & { group?: string })[] {
  const { group, outcome } = options;
  const groups = group === undefined ? undefined : sample.factor(group);
  levelsOf(options.tau);
  if (groups && groups.levels.length > MOST_GROUPS)
    throw new Refusal(
      `${group} has more than ${MOST_GROUPS} groups, too many to overlay. Filter the rows.`,
      'group',
    );
  if (options.log && sample.numbers(outcome).some((value) => value <= 0))
    throw new Refusal(
      `${outcome} has values of zero or less, which have no logarithm. Turn the log scale off.`,
      'log',
    );
  return (groups?.members.map((rows) => sample.subset(rows)) ?? [sample]).map((part, g) => {
    if (part.size > MOST_READINGS)
      throw new Refusal(
        `A series has ${count(part.size, 'reading')}, and the most is ${MOST_READINGS}. Filter the rows, or average them over longer periods.`,
        'outcome',
      );
    const series = takeSeries(part, options, 20);
    // Without a time column, the rows of other groups would count as gaps.
    return groups && options.time === undefined
      ? { ...series, checks: [], group: groups.levels[g] }
      : { ...series, group: groups?.levels[g] };
  });
}

export default defineAnalysis({
  id: 'quantile-trend',
  title: 'Drift of the median and spread over time',
  question: 'How do the median and the spread of a series drift over time?',
  family: 'series',
  synonyms: ['running median', 'moving quantiles', 'smoothing', 'long memory', 'Hurst', 'trend'],
  help: {
    when: 'A long, evenly spaced series changes gradually.',
    assumes: [
      'Change is smooth: use the search for break points for abrupt shifts.',
      'The intervals are approximate, and ignore the blurring that smoothing causes.',
    ],
  },
  fields,
  references: [
    'Ghosh, Beran and Innes (1997). Nonparametric conditional quantile estimation in the presence of long memory.',
  ],
  example: {
    data: 'nile.csv',
    title: 'Drift in the Nile’s flow',
    options: { outcome: 'flow', time: 'year', bandwidth: 0.2 },
  },
  check: (sample, options) => void checkedSeries(sample, options),
  load: () => import('./run'),
});

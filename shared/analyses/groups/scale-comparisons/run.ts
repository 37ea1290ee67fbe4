import type { Factor, Sample } from '../../../data/sample';
import { casesOf, indexPlot } from '../../../influence/figures';
import type { Job } from '../../../job';
import { momentsOf, pooledAnova } from '../../../models/groups/means';
import { spreadsWithout } from '../../../models/spread/leave-one-out';
import { type ScaleRatio, bootstrapCount, compareScales } from '../../../models/spread/scale-ratios';
import { mean, median, pick } from '../../../numeric/summaries';
import type { Figure } from '../../../report/figure';
import { type Check, type Findings, makeRecord, makeTable } from '../../../report/result';
import {
  estimatePhrase,
  formatNumber,
  formatPercent,
  listOf,
  pPhrase,
  rowsPhrase,
} from '../../../report/words';
import { exceeding } from '../../../influence/benchmarks';
import { estimateColumns } from '../../present/coefficients';
import { boxPlot, boxLayers, inRowOrder } from '../../present/distributions';
import { METHODS, type Options } from './definition';

const SMALL_GROUP = 10;

/** A single row that moves its group's spread by more than this many per cent is pointed out. */
const NOTABLE_CHANGE = 25;

const CAUTIONS: Partial<Record<Options['method'], string>> = {
  'permutation-bonferroni': 'These intervals cover less than they promise on skewed data.',
  'bootstrap-pivot-bonferroni': 'These intervals cover less than they promise on skewed data.',
  'bootstrap-percentile-bonferroni':
    'These intervals cover less than they promise when the groups differ in size.',
  'f-bonferroni':
    'F intervals hold for normal data only, and fail badly otherwise. They are for ratios of standard deviations.',
};

const COMPUTATIONS = {
  exact: 'counted exactly',
  random: 'sampled',
  saddlepoint: 'approximated by the saddlepoint method',
};

const excludesOne = ({ lower, upper }: ScaleRatio) => lower > 1 + 1e-9 || upper < 1 - 1e-9;

function summaryOf(
  ratios: ScaleRatio[],
  overallP: number,
  { name, levels }: Factor,
  options: Options,
): string[] {
  const sizeOf = ({ estimate }: ScaleRatio) => Math.abs(Math.log(estimate));
  const bySize = [...ratios].sort((a, b) => sizeOf(b) - sizeOf(a));
  const clear = bySize.filter(excludesOne);
  const sentences = (clear.length > 0 ? clear.slice(0, 4) : bySize.slice(0, 1)).map((ratio) => {
    const amount = estimatePhrase(
      { ...ratio, p: undefined },
      options.level,
      undefined,
      ratios.length > 1 ? 'simultaneous CI' : 'CI',
    );
    return `The spread of ${options.outcome} for ${name} ${levels[ratio.a]} is ${amount} times that for ${levels[ratio.b]}.`;
  });
  const tally =
    clear.length === 0
      ? 'No interval excludes 1, which leaves the question open rather than showing equal spreads.'
      : `${clear.length} of the ${ratios.length} intervals ${clear.length === 1 ? 'excludes' : 'exclude'} 1.`;
  const conflict =
    clear.length === 0 && overallP < 1 - options.level
      ? ' It can find a difference that no single pair shows, because it pools all groups while each interval allows for all the others.'
      : '';
  return [
    ...sentences,
    ...(ratios.length > 1 || clear.length === 0 ? [tally] : []),
    ...(Number.isNaN(overallP)
      ? []
      : [`The overall test of equal spread (Brown-Forsythe) gives ${pPhrase(overallP)}.${conflict}`]),
  ];
}

function ratioPlot(ratios: ScaleRatio[], labels: string[]): Figure {
  const part = (name: 'estimate' | 'lower' | 'upper') => ratios.map((ratio) => ratio[name]);
  return {
    id: 'ratios',
    title: 'Ratios of spread',
    caption:
      'The intervals hold together. One that lies wholly to one side of 1 shows a difference in spread.',
    x: { label: 'Ratio (log scale)', scale: 'log' },
    y: { label: '', categories: labels },
    layers: [
      { kind: 'rule', x: 1 },
      {
        kind: 'interval',
        horizontal: true,
        at: [...ratios.keys()],
        estimate: part('estimate'),
        lower: part('lower'),
        upper: part('upper'),
      },
    ],
  };
}

export async function run(sample: Sample, options: Options, job: Job): Promise<Findings> {
  const groups = sample.groups(options.group);
  const values = groups.members.map((members) => pick(sample.numbers(options.outcome), members));
  const { ratios, deviations, computedBy } = await compareScales(values, options, job);
  const overall = pooledAnova(deviations.map(momentsOf));
  const spreads = deviations.map(mean);
  const changes = inRowOrder(
    groups,
    values.map((group, g) =>
      spreadsWithout(group).meanDeviation.map((without) => 100 * (without / spreads[g] - 1)),
    ),
  );
  const distances = inRowOrder(groups, deviations);
  const flagged = exceeding(changes, NOTABLE_CHANGE);

  const labels = ratios.map(({ a, b }) => `${groups.levels[a]} / ${groups.levels[b]}`);
  const small = groups.levels.filter((_, g) => values[g].length < SMALL_GROUP);
  const warnings = [
    CAUTIONS[options.method],
    small.length > 0 &&
      `Fewer than ${SMALL_GROUP} rows for ${groups.name} ${listOf(small)}. The intervals are rough, and the smallest group widens them all.`,
    ratios.some(({ upper }) => upper === Infinity) &&
      'Some limits are unbounded, because the groups are small or many values equal their median.',
    flagged.length > 0 &&
      `A group’s spread changes by more than ${NOTABLE_CHANGE}% when one row is left out: ` +
        `${rowsPhrase(flagged.map((i) => sample.rows[i]))}. Check the records.`,
  ];
  const checks: Check[] = [
    ...warnings.flatMap((message) => (message ? [{ level: 'warning', message } as const] : [])),
    {
      level: 'info',
      message: `The intervals are approximate: with 10 skewed values a group, 95% intervals covered 92% to 94% of the time in simulations.`,
    },
  ];
  const resampled = options.method.startsWith('bootstrap')
    ? ` (${formatNumber(bootstrapCount(options, ratios.length))} resamples)`
    : '';
  const measure =
    options.method === 'f-bonferroni' ? 'standard deviations' : 'mean absolute deviations from the median';
  return {
    summary: summaryOf(ratios, overall.p, groups, options),
    checks,
    tables: [
      makeTable(
        {
          id: 'ratios',
          title: `Ratios of ${measure}`,
          note: 'The limits hold together. Both P values are from the permutation test of mean deviations; the adjusted one allows for all pairs.',
        },
        ratios,
        [
          ['comparison', groups.name, (_, at) => labels[at], 'text'],
          ...estimateColumns((ratio: ScaleRatio) => ratio, options.level, ['se']),
          ['adjustedP', 'Adjusted P', ({ adjustedP }) => adjustedP, 'p'],
          ratios.every(({ critical }) => critical >= 0) && [
            'critical',
            'Half-width on the log scale',
            ({ critical }) => critical,
          ],
        ],
      ),
      makeTable(
        {
          id: 'groups',
          title: `${options.outcome} in each group`,
          note: 'The mean deviation is the average distance from the group’s median.',
        },
        values,
        [
          ['group', groups.name, (_, g) => groups.levels[g], 'text'],
          ['n', 'n', ({ length }) => length, 'integer'],
          ['median', 'Median', (group) => median(group)],
          ['meanDeviation', 'Mean deviation', (_, g) => spreads[g]],
        ],
      ),
      makeRecord({ id: 'overall', title: 'Overall test of equal spread (Brown-Forsythe)' }, [
        ['f', 'F', overall.f],
        ['df1', 'Degrees of freedom', overall.df1],
        ['df2', 'Error degrees of freedom', overall.df2],
        ['p', 'P', overall.p, 'p'],
      ]),
      makeTable(
        {
          id: 'cases',
          title: 'Each row’s effect on its group’s spread',
          section: 'influence',
          supplementary: true,
        },
        sample.rows,
        [
          ['row', 'Row', (row) => row, 'integer'],
          ['group', groups.name, (_, i) => groups.levels[groups.codes[i]], 'text'],
          ['deviation', 'Distance from the median', (_, i) => distances[i]],
          ['change', 'Change without it', (_, i) => changes[i] / 100, 'percent'],
          ['flagged', 'Flagged', (_, i) => Math.abs(changes[i]) > NOTABLE_CHANGE],
        ],
      ),
    ],
    figures: [
      ratioPlot(ratios, labels),
      boxPlot(sample, options.outcome, groups, { id: 'groups' }),
      {
        id: 'deviations',
        title: 'Distances from each group’s median',
        caption:
          'A group whose points lie higher is more variable. The mean of these distances is what is compared.',
        x: { label: sample.label(groups.name), categories: groups.levels },
        y: { label: `Distance in ${sample.label(options.outcome)}` },
        layers: boxLayers(distances, sample.rows, groups.members),
      },
      indexPlot(casesOf(sample), {
        id: 'leave-one-out',
        title: 'Change in a group’s spread without each row',
        caption: `One outlier can move a mean deviation a long way. Rows that change it by more than ${NOTABLE_CHANGE}% are named.`,
        label: 'Change (%)',
        values: changes,
        flagged,
      }),
    ],
    methods: [
      `Groups were compared by ratios of ${measure} (Richter and McCann 2023), ` +
        `with approximate simultaneous ${formatPercent(options.level, 5)} intervals.`,
      `Method: ${METHODS[options.method]}${resampled}.`,
      `For the permutation test, deviations were shuffled within each pair, and the distribution was ${listOf(
        computedBy.map((how) => COMPUTATIONS[how]),
        3,
        'or',
      )}.`,
    ].join(' '),
  };
}

/** A categorical outcome: the table of counts, its tests, and risks. */
import type { Factor, Sample } from '../../../data/sample';
import type { Job } from '../../../job';
import { type Counts, chiSquaredTest, fisherExact, randomTable } from '../../../models/groups/contingency';
import {
  type Risk,
  conditionalOddsRatio,
  hasEmptyCell,
  oddsRatio,
  riskDifference,
  riskRatio,
  scoreRiskRatio,
  waldRiskDifference,
  wilsonInterval,
} from '../../../models/groups/risks';
import { sum } from '../../../numeric/summaries';
import { type ColumnSpec, type Findings, makeTable } from '../../../report/result';
import { type Interval, estimatePhrase, formatNumber, formatPercent, pPhrase } from '../../../report/words';
import { estimateColumns } from '../../present/coefficients';
import { crossCounts, sharePlot } from '../../present/distributions';
import { OPEN_QUESTION, type Pair, type Pairs, TEST_COLUMNS, type TestLine } from './pairs';

/** Cochran's rule: below this expected count, the chi-squared approximation is in doubt. */
const LEAST_EXPECTED = 5;
const RANDOM_TABLES = 19_999;

/** Random tables cost a shuffle of all rows each. */
const MAX_SHUFFLED = 20_000;
const MAX_STATED = 3;

const MEASURES = { 'Risk difference': riskDifference, 'Risk ratio': riskRatio, 'Odds ratio': oddsRatio };
const OTHER_MEASURES = {
  'Risk difference, Wald interval': waldRiskDifference,
  'Risk ratio, score interval': scoreRiskRatio,
  'Odds ratio, conditional and exact': conditionalOddsRatio,
};

async function fisherLine(counts: Counts, seed: number, job: Job): Promise<TestLine[]> {
  const p = fisherExact(counts);
  if (!Number.isNaN(p)) return [{ test: 'Fisher’s exact test', p }];
  if (sum(counts.flat()) > MAX_SHUFFLED) return [];
  const asExtreme = await job.map(randomTable, { counts, seed }, RANDOM_TABLES, 'Drawing random tables');
  return [
    {
      test: `Fisher’s test by ${formatNumber(RANDOM_TABLES)} random tables`,
      p: (1 + asExtreme.filter(Boolean).length) / (RANDOM_TABLES + 1),
    },
  ];
}

const inPoints = ({ estimate, lower, upper }: Interval) => ({
  estimate: 100 * estimate,
  lower: 100 * lower,
  upper: 100 * upper,
});

function compareRisks(risks: Risk[], event: string, pairs: Pairs): Findings {
  const { groups, options, eachLevel } = pairs;
  const differences = pairs.compare(({ a, b }) => ({
    ...riskDifference(risks[a], risks[b], eachLevel),
    p: fisherExact([risks[a], risks[b]].map(({ events, size }) => [events, size - events])),
  }));
  const measured = (measures: Record<string, typeof riskRatio>) =>
    pairs.all.flatMap((pair) =>
      Object.entries(measures).map(([measure, compute]) => ({
        ...pair,
        measure,
        ...compute(risks[pair.a], risks[pair.b], eachLevel),
      })),
    );
  const columns: ColumnSpec<Pair & Interval & { measure: string }>[] = [
    ['comparison', groups.name, ({ label }) => label, 'text'],
    ['measure', 'Measure', ({ measure }) => measure, 'text'],
    ...estimateColumns((interval: Interval) => interval, options.level, ['se', 'p']),
  ];
  const told = (a: number) =>
    `${formatPercent(risks[a].events / risks[a].size)} (${risks[a].events} of ${risks[a].size})`;
  const stated = differences.slice(0, MAX_STATED);
  const sentences = stated.map((contrast) => {
    const [a, b] = [risks[contrast.a], risks[contrast.b]];
    const [difference, ratio, odds] = [
      inPoints(contrast),
      riskRatio(a, b, eachLevel),
      oddsRatio(a, b, eachLevel),
    ].map((interval, at) =>
      estimatePhrase(interval, options.level, at === 0 ? 'percentage points' : undefined),
    );
    return (
      `The risk of ${event} differs by ${difference} for ${pairs.phrase(contrast)}: ` +
      `${told(contrast.a)} against ${told(contrast.b)}. ` +
      `The risk ratio is ${ratio} and the odds ratio ${odds}.`
    );
  });
  const isSparse = pairs.all.some(({ a, b }) => hasEmptyCell(risks[a], risks[b]));
  return {
    summary: [
      ...sentences,
      pairs.note,
      stated.some(({ lower, upper }) => lower <= 0 && upper >= 0) ? OPEN_QUESTION : '',
    ].filter(Boolean),
    checks: isSparse
      ? [
          {
            level: 'warning',
            message:
              'In some group nobody, or everybody, has the event, so a ratio may be zero or infinite. Rely on the risk difference.',
          },
        ]
      : [],
    tables: [
      makeTable(
        {
          id: 'effects',
          title: `Risk of ${event}, compared`,
          note: `A risk difference of 0.1 is 10 percentage points. ${pairs.note}`.trim(),
        },
        measured(MEASURES),
        columns,
      ),
      makeTable(
        { id: 'risks', title: `Risk of ${event} in each group`, note: 'Wilson’s intervals.' },
        risks,
        [
          ['group', groups.name, (_, g) => groups.levels[g], 'text'],
          ['events', 'Events', ({ events }) => events, 'integer'],
          ['n', 'n', ({ size }) => size, 'integer'],
          ...estimateColumns((risk: Risk) => wilsonInterval(risk, options.level), options.level, [
            'se',
            'p',
          ]).map(([id, title, value]): ColumnSpec<Risk> => [id, title, value, 'percent']),
        ],
      ),
      ...(differences.length > 1
        ? [
            makeTable(
              { id: 'pairs', title: 'Risk differences with Fisher’s test for each pair', note: pairs.note },
              differences,
              pairs.columns(),
            ),
          ]
        : []),
      makeTable(
        { id: 'other-intervals', title: 'The same measures by other methods', supplementary: true },
        measured(OTHER_MEASURES),
        columns,
      ),
    ],
    figures: [
      pairs.forestPlot(
        'risk-differences',
        `Difference in the risk of ${event}`,
        'Percentage points',
        differences.map((contrast) => ({ ...contrast, ...inPoints(contrast) })),
      ),
    ],
    methods: (
      ' Intervals are Newcombe’s for the risk difference and logarithmic for the risk and odds ' +
      `ratios${isSparse ? ' (score and exact where a cell is empty)' : ''}. ${pairs.note}`
    ).trimEnd(),
  };
}

function countTable(counts: Counts, outcome: Factor, groups: Factor) {
  return makeTable({ id: 'counts', title: `Counts of ${outcome.name} by ${groups.name}` }, outcome.levels, [
    ['level', outcome.name, (level) => level, 'text'],
    ...groups.levels.map((level, g): ColumnSpec<string> => [
      `group${g + 1}`,
      `${groups.name} ${level}`,
      (_, j) => counts[g][j],
      'integer',
    ]),
  ]);
}

export async function compareProportions(sample: Sample, pairs: Pairs, job: Job): Promise<Findings> {
  const { groups, options } = pairs;
  const outcome = sample.groups(options.outcome);
  const counts = crossCounts(outcome, groups);
  const [pearson, yates] = [chiSquaredTest(counts), chiSquaredTest(counts, true)];
  const chiSquared: TestLine = {
    test: 'Pearson’s chi-squared test',
    statistic: pearson.statistic,
    df1: pearson.df,
    p: pearson.p,
  };
  const fisher = await fisherLine(counts, options.seed, job);
  const isSparse = pearson.leastExpected < LEAST_EXPECTED;
  const main = (isSparse && fisher[0]) || chiSquared;
  const lines = [
    chiSquared,
    ...(pearson.df === 1
      ? [{ test: 'Chi-squared with Yates’s correction', statistic: yates.statistic, df1: 1, p: yates.p }]
      : []),
    ...fisher,
  ];

  const at =
    options.event === undefined
      ? outcome.levels.length === 2
        ? 1
        : -1
      : outcome.levels.indexOf(String(options.event));
  const risks =
    at < 0
      ? undefined
      : compareRisks(
          counts.map((row) => ({ events: row[at], size: sum(row) })),
          `${outcome.name} = ${outcome.levels[at]}`,
          pairs,
        );
  const strength =
    `The association between ${outcome.name} and ${groups.name} has Cramér’s V = ` +
    `${formatNumber(pearson.cramersV, 2)}, on a scale from 0 (none) to 1. ` +
    'Choose a level as the event to compare its risk.';
  const sparseness = `The smallest expected count is ${formatNumber(pearson.leastExpected, 2)}`;
  return {
    summary: [
      ...(risks?.summary ?? [strength]),
      `For the whole table, ${main.test} gives ${pPhrase(main.p)}.`,
    ],
    checks: [
      isSparse
        ? {
            level: fisher[0] ? 'info' : 'warning',
            message: `${sparseness}, so the chi-squared test is unreliable${fisher[0] ? ' and Fisher’s is quoted' : '. Merge rare levels'}.`,
          }
        : { level: 'ok', message: `${sparseness}, enough for the chi-squared test.` },
      ...(risks?.checks ?? []),
    ],
    tables: [
      ...(risks?.tables ?? []),
      countTable(counts, outcome, groups),
      makeTable({ id: 'tests', title: 'Tests' }, lines, [
        ...TEST_COLUMNS.filter(([id]) => id !== 'df2'),
        ['cramersV', 'Cramér’s V', (line) => (line === chiSquared ? pearson.cramersV : NaN)],
      ]),
    ],
    figures: [sharePlot(sample, outcome, groups, { id: 'shares' }), ...(risks?.figures ?? [])],
    methods: `Proportions were compared by ${main.test} (two-sided).${risks?.methods ?? ''}`,
  };
}

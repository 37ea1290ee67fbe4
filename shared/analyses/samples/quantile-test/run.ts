/** Distribution-free intervals and binomial tests for quantiles. */
import type { Sample } from '../../../data/sample';
import { type Ranks, quantileRanks, signTest, simultaneousRanks } from '../../../models/location/sign';
import { sidesOf } from '../../../models/location/discrete-test';
import { order, pick, quantileOfSorted, sorted } from '../../../numeric/summaries';
import type { Figure } from '../../../report/figure';
import { type Check, type ColumnSpec, type Findings, makeTable } from '../../../report/result';
import { count, estimatePhrase, formatPercent, quantileName } from '../../../report/words';
import { coarsenessChecks } from '../../present/distributions';
import { levelsOf } from '../../quantile/common/fields';
import { levelsPhrase } from '../../quantile/common/setting';
import { type Differences, histogramOf, takeDifferences } from '../differences';
import type { Options } from './definition';

type Row = Ranks & {
  tau: number;
  estimate: number;
  attained: number;
  limits: { lower: number; upper: number };
};

const COLUMNS: ColumnSpec<Row>[] = [
  ['tau', 'Quantile', ({ tau }) => tau],
  ['estimate', 'Estimate', ({ estimate }) => estimate],
  ['lower', 'Lower', ({ limits }) => limits.lower],
  ['upper', 'Upper', ({ limits }) => limits.upper],
  [
    'lowerRank',
    'Lower rank',
    ({ lower, limits }) => (Number.isFinite(limits.lower) ? lower : NaN),
    'integer',
  ],
  [
    'upperRank',
    'Upper rank',
    ({ upper, limits }) => (Number.isFinite(limits.upper) ? upper : NaN),
    'integer',
  ],
  ['level', 'Level attained', ({ attained }) => attained, 'percent'],
];

function ogive(sample: Sample, { values, name, label }: Differences, rows: Row[]): Figure {
  const by = order(values);
  const x = pick(values, by);
  return {
    id: 'cumulative',
    title: `Cumulative distribution of ${name}`,
    caption:
      'The share of rows at or below each value. Bars are the percentiles’ intervals; an open end is drawn to the last value.',
    x: { label },
    y: { label: 'Share of rows', min: 0, max: 1 },
    layers: [
      {
        kind: 'points',
        x,
        y: x.map((_, i) => (i + 1) / x.length),
        rows: pick(sample.rows, by),
        color: 'muted',
      },
      {
        kind: 'interval',
        horizontal: true,
        at: rows.map(({ tau }) => tau),
        estimate: rows.map(({ estimate }) => estimate),
        lower: rows.map(({ limits }) => Math.max(x[0], limits.lower)),
        upper: rows.map(({ limits }) => Math.min(x.at(-1)!, limits.upper)),
        color: 1,
      },
    ],
  };
}

export function run(sample: Sample, options: Options): Findings {
  const { nullValue, alternative, level } = options;
  const differences = takeDifferences(sample, options, nullValue);
  const { name, unit, counted } = differences;
  const [z, n, taus] = [sorted(differences.values), sample.size, levelsOf(options.tau)];
  const rowOf = (ranks: Ranks & { attained: number }, at: number): Row => ({
    ...ranks,
    tau: taus[at],
    estimate: quantileOfSorted(z, taus[at]),
    limits: { lower: z[ranks.lower - 1] ?? -Infinity, upper: z[ranks.upper - 1] ?? Infinity },
  });
  const rows = taus.map((tau) => quantileRanks(n, tau, 1 - level, alternative)).map(rowOf);
  const centred =
    nullValue === undefined
      ? undefined
      : differences.steps.map((steps) => steps - differences.whole(nullValue));
  const tests = centred && taus.map((tau) => signTest(centred, alternative, 'drop', 1 - level, tau));
  const note =
    'The limits are the values of those ranks, which allow only certain levels.' +
    `${tests ? ` P tests whether the percentile is ${nullValue}.` : ''}`;
  const tables = [
    makeTable({ id: 'quantiles', title: `Percentiles of ${name}`, note }, rows, [
      ...COLUMNS,
      tests && ['p', 'P', (_, at) => tests[at].exactP, 'p'],
    ]),
  ];
  const summary = rows.map(
    ({ tau, estimate, limits }, at) =>
      `The ${quantileName(tau)} of ${name} is ${estimatePhrase({ estimate, ...limits, p: tests?.[at].exactP }, level, unit)}.`,
  );
  if (tests) {
    const [{ statistic, size }] = tests;
    summary.push(
      `${statistic} of ${count(size, 'value')}` +
        `${size > 0 ? ` (${formatPercent(statistic / size)})` : ''} are above ${nullValue}` +
        `${size < n ? `, apart from ${n - size} equal to it` : ''}. ` +
        `Each P tests whether the percentile is ${nullValue}.`,
    );
    tables.push(
      makeTable({ id: 'tests', title: `Values above ${nullValue}`, supplementary: true }, tests, [
        ['tau', 'Quantile', (_, at) => taus[at]],
        ['n', 'Values tested', (test) => test.size, 'integer'],
        ['above', 'Above', (test) => test.statistic, 'integer'],
        ['share', 'Share above', (test) => test.statistic / test.size, 'percent'],
        ['expected', 'Expected', ({ mean }) => mean],
        ['p', 'Exact P', ({ exactP }) => exactP, 'p'],
      ]),
    );
  }
  if (taus.length > 1) {
    const joint = simultaneousRanks(n, taus, level, alternative);
    const heading = {
      id: 'simultaneous',
      title: 'Intervals that hold together',
      note: 'Use these to make one claim about all the percentiles at once.',
    };
    tables.splice(
      1,
      0,
      makeTable(heading, joint.ranks.map(rowOf), [
        ...COLUMNS,
        ['jointLevel', 'Joint level', () => joint.attained, 'percent'],
      ]),
    );
  }
  const open = rows.filter(
    ({ lower, upper }) => (lower === 0 && alternative !== 'less') || (upper > n && alternative !== 'greater'),
  );
  const needed = Math.max(
    ...open.map(({ tau }) =>
      Math.ceil(Math.log((1 - level) / sidesOf(alternative)) / Math.log(Math.max(tau, 1 - tau))),
    ),
  );
  const checks: Check[] = coarsenessChecks(
    name,
    [z],
    'The intervals still keep at least their level, but can be a single value.',
  );
  if (open.length > 0)
    checks.push({
      level: 'warning',
      message:
        `With ${counted}, the interval for ${levelsPhrase(open.map(({ tau }) => tau))} has an open ` +
        `end. Closing it takes ${count(needed, 'row')}.`,
    });
  const marks = rows.map(
    ({ tau, estimate }) => ({ kind: 'rule', x: estimate, color: 'ink', label: formatPercent(tau) }) as const,
  );
  return {
    summary,
    checks,
    tables,
    figures: [
      ogive(sample, differences, rows),
      histogramOf(differences, 'The lines mark the estimated percentiles.', marks),
    ],
    methods:
      `Percentiles of ${name} (${counted}) were estimated by linear interpolation between order ` +
      `statistics. Their ${formatPercent(level, 5)} intervals${tests ? ' and tests' : ''} are ` +
      'distribution-free, from the binomial distribution (Hollander, Wolfe and Chicken 2014).',
  };
}

import type { Sample } from '../../../data/sample';
import type { LocationTest } from '../../../models/location/discrete-test';
import {
  type OrderInterval,
  type Ordered,
  depthFor,
  interpolated,
  intervalAt,
  largeSampleDepth,
} from '../../../models/location/order-interval';
import type { SignedRankTest } from '../../../models/location/signed-rank';
import { criticalValue, tCdf, tQuantile } from '../../../numeric/distributions';
import { mean, median, sorted, standardDeviation } from '../../../numeric/summaries';
import { pFromTails, sidesOf } from '../../../models/location/discrete-test';
import { type ResultTable, makeRecord, makeTable } from '../../../report/result';
import type { Differences } from '../differences';
import type { Options } from './definition';

const MOST_QUASIMEDIANS = 5;

export interface Located {
  differences: Differences;
  options: Options;
  test: LocationTest | SignedRankTest;
  p: number;
  /** In the outcome's units. */
  ordered: Ordered;
  estimate: number;
  /** The whole range, where no interval reaches the level. */
  interval: OrderInterval;
}

function tRow({ differences: { values }, options: { nullValue, alternative, level } }: Located) {
  const [estimate, se, df] = [
    mean(values),
    standardDeviation(values) / Math.sqrt(values.length),
    values.length - 1,
  ];
  const t = se > 0 ? (estimate - nullValue) / se : NaN;
  const reach = se > 0 ? tQuantile(1 - (1 - level) / sidesOf(alternative), df) * se : NaN;
  return {
    name: 'Mean (t test, for comparison)',
    estimate,
    lower: alternative === 'less' ? -Infinity : estimate - reach,
    upper: alternative === 'greater' ? Infinity : estimate + reach,
    attained: level,
    statistic: t,
    p: pFromTails(tCdf(t, df), tCdf(-t, df), alternative),
  };
}

export function estimateTable(located: Located): ResultTable {
  const { differences, options, estimate, interval, test, p } = located;
  const isSign = options.method === 'sign';
  const rows = [
    {
      name: isSign ? 'Median (sign test)' : 'Hodges-Lehmann (signed-rank test)',
      estimate,
      ...interval,
      statistic: test.statistic,
      p,
    },
    tRow(located),
  ];
  const note =
    `The statistic is ${isSign ? 'the count above' : 'the sum of the ranks above'} ` +
    `${options.nullValue}, and t for the mean. ` +
    'Ranks allow only certain levels, so the level attained is shown.';
  return makeTable({ id: 'estimates', title: `Typical value of ${differences.name}`, note }, rows, [
    ['method', 'Measure', ({ name }) => name, 'text'],
    ['estimate', 'Estimate', (row) => row.estimate],
    ['lower', 'Lower', ({ lower }) => lower],
    ['upper', 'Upper', ({ upper }) => upper],
    ['level', 'Level', ({ attained }) => attained, 'percent'],
    ['statistic', 'Statistic', ({ statistic }) => statistic],
    ['p', 'P', (row) => row.p, 'p'],
  ]);
}

function intervalsTable({
  ordered,
  interval,
  options: { level, alternative, method },
}: Located): ResultTable {
  const rows: (OrderInterval & { name: string })[] = [{ name: 'Reported', ...interval }];
  const depth = largeSampleDepth(ordered, level, alternative);
  if (depth >= 1) rows.push({ name: 'Large-sample', ...intervalAt(ordered, depth, alternative) });
  if (2 * interval.depth < ordered.count && depthFor(ordered, level, alternative) > 0) {
    const narrower = intervalAt(ordered, interval.depth + 1, alternative);
    rows.push({ name: 'Next narrower', ...narrower });
    if (method === 'sign') rows.push({ name: 'Interpolated', ...interpolated(interval, narrower, level) });
  }
  const note =
    `The limits are the C-th ${method === 'sign' ? 'values' : 'Walsh averages'} from each end. ` +
    'An interpolated interval is not distribution-free. SE: ' +
    'the standard error that the width implies at the level asked for.';
  const finite = (value: number) => (Number.isFinite(value) ? value : NaN);
  return makeTable({ id: 'intervals', title: 'Other intervals', note, supplementary: true }, rows, [
    ['interval', 'Interval', ({ name }) => name, 'text'],
    ['depth', 'C', (row) => row.depth, 'integer'],
    ['lower', 'Lower', ({ lower }) => lower],
    ['upper', 'Upper', ({ upper }) => upper],
    ['level', 'Level', ({ attained }) => attained, 'percent'],
    ['midpoint', 'Midpoint', ({ lower, upper }) => finite((lower + upper) / 2)],
    ['se', 'SE', ({ lower, upper }) => finite((upper - lower) / (2 * criticalValue(level)))],
  ]);
}

function signTables({ differences: { values } }: Located): ResultTable[] {
  const [z, n, centre] = [sorted(values), values.length, median(values)];
  const quasimedians = Array.from(
    { length: Math.min(MOST_QUASIMEDIANS, (n - 1) >> 1) },
    (_, k) => (z[((n - 1) >> 1) - k - 1] + z[(n >> 1) + k + 1]) / 2,
  );
  const near = z.filter((value) => Math.abs(value - centre) <= n ** -0.2).length;
  const note =
    'A quasimedian averages the two values that many places outward from the middle. ' +
    'The window standard error changes with the unit of measurement; prefer the one from the interval.';
  return [
    makeRecord({ id: 'median', title: 'More about the median', note, supplementary: true }, [
      ...quasimedians.map((value, k): [string, string, number] => [
        `quasimedian${k + 1}`,
        `Quasimedian ${k + 1}`,
        value,
      ]),
      ['windowSe', 'Window SE', n ** 0.3 / Math.max(1, near)],
    ]),
  ];
}

function rankTables(
  sample: Sample,
  { differences, options, ordered }: Located,
  ranks: Float64Array,
): ResultTable[] {
  const signs = differences.steps.map((steps) => Math.sign(steps - differences.whole(options.nullValue)));
  const cases = makeTable({ id: 'cases-ranks', title: 'Signed ranks', supplementary: true }, ranks, [
    ['row', 'Row', (_, i) => sample.rows[i], 'integer'],
    ['value', differences.name, (_, i) => differences.values[i]],
    [
      'signedRank',
      'Signed rank',
      (rank, i) => rank * (signs[i] || (options.alternative === 'less' ? 1 : -1)),
    ],
  ]);
  if (!options.walsh) return [cases];
  const averages = Array.from({ length: ordered.count }, (_, k) => ordered.at(k + 1));
  const listed = makeTable(
    { id: 'walsh', title: 'Walsh averages, in order', supplementary: true },
    averages,
    [
      ['rank', 'Rank', (_, k) => k + 1, 'integer'],
      ['average', 'Average', (value) => value],
    ],
  );
  return [cases, listed];
}

export function detailTables(sample: Sample, located: Located): ResultTable[] {
  const { test, options } = located;
  const note =
    `The test rejects at the critical value or ${options.alternative === 'less' ? 'below' : 'above'}` +
    `${options.alternative === 'two-sided' ? ', or as far the other way' : ''}. ` +
    'z has no continuity correction.';
  const record = makeRecord({ id: 'test', title: 'The test in detail', note, supplementary: true }, [
    ['n', 'Values tested', test.size, 'integer'],
    ['statistic', 'ranks' in test ? 'T+' : 'B', test.statistic],
    'ranks' in test && ['negativeSum', 'T−', test.negativeSum],
    ['mean', 'Null mean', test.mean],
    ['variance', 'Null variance', test.variance],
    ['z', 'z', test.z],
    ['exactP', 'Exact P', test.exactP, 'p'],
    ['normalP', 'Normal P', test.normalP, 'p'],
    ['critical', 'Critical value', test.critical],
    ['size', 'Its true size', test.attainedSize],
  ]);
  return [
    record,
    intervalsTable(located),
    ...('ranks' in test ? rankTables(sample, located, test.ranks) : signTables(located)),
  ];
}

/** A numeric outcome: means and ranks. */
import type { Sample } from '../../../data/sample';
import { skewness } from '../../../models/groups/description';
import { momentsOf, pooledAnova, welchAnova, welchDifference } from '../../../models/groups/means';
import { kruskalWallis, mannWhitney } from '../../../models/groups/rank-tests';
import { adjustP } from '../../../numeric/multiplicity';
import { pick, quantile } from '../../../numeric/summaries';
import { waldEstimate } from '../../../numeric/wald';
import { type Check, type Findings, type ResultTable, makeTable } from '../../../report/result';
import { estimatePhrase, formatPercent, listOf, pPhrase } from '../../../report/words';
import { boxPlot } from '../../present/distributions';
import { quantilePlot } from '../../present/plots';
import { type Contrast, OPEN_QUESTION, type Pairs, TEST_COLUMNS, type TestLine } from './pairs';

/** Cochran's rule: a t interval needs about 25 × skewness² values. */
const VALUES_PER_SQUARED_SKEWNESS = 25;

/** With no more distinct values than this, a shift moves in whole steps. */
const COARSE = 10;
const FEW = 5;
const MAX_STATED = 3;

function compare(values: Float64Array[], pairs: Pairs) {
  const moments = values.map(momentsOf);
  return {
    values,
    moments,
    means: pairs.compare(({ a, b }) => welchDifference(moments[a], moments[b], pairs.eachLevel)),
    shifts: pairs.compare(({ a, b }) => mannWhitney(values[a], values[b], pairs.eachLevel)),
    welch: welchAnova(moments),
    pooled: pooledAnova(moments),
    kruskal: kruskalWallis(values),
  };
}

type Comparison = ReturnType<typeof compare>;

function testLines({ means, shifts, welch, pooled, kruskal }: Comparison): TestLine[] {
  if (means.length > 1) {
    return [
      { test: 'Welch’s ANOVA (F)', statistic: welch.f, ...welch },
      { test: 'ANOVA, assuming equal variances (F)', statistic: pooled.f, ...pooled },
      { test: 'Kruskal-Wallis (H)', statistic: kruskal.h, df1: kruskal.df, p: kruskal.p },
    ];
  }
  const [{ statistic, df, p, estimate }, { u, exactP, normalP }] = [means[0], shifts[0]];
  return [
    { test: 'Welch’s t', statistic, df1: df, p },
    {
      test: 'Student’s t, assuming equal variances',
      statistic: Math.sign(estimate) * Math.sqrt(pooled.f),
      df1: pooled.df2,
      p: pooled.p,
    },
    ...(Number.isNaN(exactP) ? [] : [{ test: 'Mann-Whitney (U), exact', statistic: u, p: exactP }]),
    { test: 'Mann-Whitney (U), normal approximation', statistic: u, p: normalP },
  ];
}

function tablesOf(comparison: Comparison, pairs: Pairs): ResultTable[] {
  const { values, moments, means, shifts, kruskal } = comparison;
  const { outcome, level, adjust, method } = pairs.options;
  const dunn = adjustP(
    pairs.all.map(({ a, b }) => kruskal.dunn(a, b)),
    adjust,
  );
  const shiftNote =
    'The shift is the median of all differences between a member of one group and a member of the ' +
    'other. “Chance higher” is how often the first has the higher value, ties counting half.';
  const effects = [
    makeTable(
      {
        id: 'mean-differences',
        title: `Difference in mean ${outcome}`,
        note: `Welch’s method. ${pairs.note}`.trim(),
      },
      means,
      pairs.columns([]),
    ),
    makeTable(
      {
        id: 'shifts',
        title: `Shift in ${outcome} (Hodges-Lehmann), with the Mann-Whitney test`,
        note: `${shiftNote} ${pairs.note}`.trim(),
      },
      shifts,
      [
        ...pairs.columns(),
        pairs.all.length > 1 && [
          'dunnP',
          pairs.isAdjusted ? 'Dunn’s P, adjusted' : 'Dunn’s P',
          (_, at) => dunn[at],
          'p',
        ],
        [
          'chanceHigher',
          'Chance higher',
          ({ u, a, b }) => u / (values[a].length * values[b].length),
          'percent',
        ],
      ],
    ),
  ];
  const meanLimits = moments.map(({ size, mean, variance }) =>
    waldEstimate(mean, Math.sqrt(variance / size), level, size - 1),
  );
  return [
    ...(method === 'ranks' ? effects.reverse() : effects),
    makeTable(
      {
        id: 'groups',
        title: `${outcome} in each group`,
        note: 'The limits are those of the mean. Q1 and Q3 are the quartiles.',
      },
      moments,
      [
        ['group', pairs.groups.name, (_, g) => pairs.groups.levels[g], 'text'],
        ['n', 'n', ({ size }) => size, 'integer'],
        ['mean', 'Mean', ({ mean }) => mean],
        ['lower', `Lower ${formatPercent(level, 5)}`, (_, g) => meanLimits[g].lower],
        ['upper', `Upper ${formatPercent(level, 5)}`, (_, g) => meanLimits[g].upper],
        ['sd', 'SD', ({ variance }) => Math.sqrt(variance)],
        ['median', 'Median', (_, g) => quantile(values[g], 0.5)],
        ['q1', 'Q1', (_, g) => quantile(values[g], 0.25)],
        ['q3', 'Q3', (_, g) => quantile(values[g], 0.75)],
      ],
    ),
    makeTable(
      { id: 'tests', title: 'Tests' },
      testLines(comparison),
      TEST_COLUMNS.filter(([id]) => id !== 'df2' || means.length > 1),
    ),
  ];
}

function checksOf(
  { values, moments, shifts }: Comparison,
  { groups, options }: Pairs,
  outcome: Float64Array,
): Check[] {
  const where = (holds: (g: number) => boolean) => listOf(groups.levels.filter((_, g) => holds(g)));
  const single = where((g) => moments[g].size === 1);
  const few = where((g) => moments[g].size > 1 && moments[g].size < FEW);
  const flat = where((g) => moments[g].variance === 0);
  const skewed =
    options.method !== 'ranks' &&
    where(
      (g) =>
        Math.abs(skewness(values[g])) >
        Math.max(1, Math.sqrt(values[g].length / VALUES_PER_SQUARED_SKEWNESS)),
    );
  const distinct = new Set(outcome).size;
  return [
    single &&
      `${groups.name} ${single}: only one value, so its scatter is unknown and its mean cannot be compared by Welch’s method.`,
    few &&
      `${groups.name} ${few}: fewer than ${FEW} values, so the results rest heavily on their assumptions.`,
    flat &&
      `${groups.name} ${flat}: all values are equal, so intervals for means are unreliable or not defined.`,
    skewed &&
      `The values are markedly skewed for so few rows (${groups.name} ${skewed}), so intervals for means may mislead. Ranks are safer.`,
    shifts.some(({ lower }) => lower === -Infinity) &&
      'The groups are too small for a finite interval of the shift at this confidence level.',
    options.method !== 'means' &&
      distinct <= COARSE &&
      2 * distinct <= outcome.length &&
      `${options.outcome} takes only ${distinct} values, so the shift and its limits move in whole ` +
        'steps and can be zero although the groups differ. Read “Chance higher” too.',
  ].flatMap((message) => (message ? [{ level: 'warning', message } as const] : []));
}

function summaryOf({ means, shifts, welch, kruskal }: Comparison, pairs: Pairs, unit?: string): string[] {
  const { outcome, level, method } = pairs.options;
  const isMany = pairs.all.length > 1;
  const stated = (contrasts: Contrast[]) =>
    contrasts.length <= MAX_STATED
      ? contrasts
      : [contrasts.reduce((a, b) => (Math.abs(b.estimate) > Math.abs(a.estimate) ? b : a))];
  const amount = (contrast: Contrast) =>
    `${estimatePhrase({ ...contrast, p: contrast.adjustedP }, level, unit)} for ${pairs.phrase(contrast)}`;
  const largest = pairs.all.length > MAX_STATED ? `, the largest of the ${pairs.all.length} pairs` : '';
  const told = [
    method !== 'ranks' && {
      contrasts: stated(means),
      opening: `The mean ${outcome} differs by`,
      test: 'Welch’s ANOVA',
      p: welch.p,
    },
    method !== 'means' && {
      contrasts: stated(shifts),
      opening: `By ranks, ${outcome} is shifted by`,
      test: 'the Kruskal-Wallis test',
      p: kruskal.p,
    },
  ].filter((part) => !!part);
  const overall = told
    .filter(({ p }) => !Number.isNaN(p))
    .map(({ test, p }) => `${test} gives ${pPhrase(p)}`);
  return [
    ...told.map(({ contrasts, opening }) => `${opening} ${listOf(contrasts.map(amount))}${largest}.`),
    isMany && overall.length > 0
      ? `For any difference among the ${pairs.groups.levels.length} groups, ${listOf(overall)}.`
      : '',
    pairs.note,
    told.some(({ contrasts }) => contrasts.some(({ lower, upper }) => lower <= 0 && upper >= 0))
      ? OPEN_QUESTION
      : '',
  ].filter(Boolean);
}

export function compareMeasurements(sample: Sample, pairs: Pairs): Findings {
  const { groups, options } = pairs;
  const outcome = sample.numbers(options.outcome);
  const comparison = compare(
    groups.members.map((members) => pick(outcome, members)),
    pairs,
  );
  const isMany = pairs.all.length > 1;
  const label = sample.label(options.outcome);
  const byMeans =
    `Means were compared by Welch’s ${isMany ? 'analysis of variance and pairwise t tests' : 't test'}, ` +
    'without assuming equal variances.';
  const exactness = comparison.shifts.every(({ isExact }) => isExact)
    ? 'exact'
    : 'normal approximation with corrections for ties and continuity, or exact for groups under 50 without ties';
  const byRanks =
    'Ranks were compared by ' +
    `${isMany ? 'the Kruskal-Wallis test and pairwise Mann-Whitney tests' : 'the Mann-Whitney test'} ` +
    `(${exactness}), with the Hodges-Lehmann estimate of the shift.`;
  return {
    summary: summaryOf(
      comparison,
      pairs,
      sample.column(options.outcome).type === 'date' ? 'days' : sample.unit(options.outcome),
    ),
    checks: checksOf(comparison, pairs, outcome),
    tables: tablesOf(comparison, pairs),
    figures: [
      boxPlot(sample, options.outcome, groups, { id: 'groups' }),
      ...(options.method === 'ranks'
        ? []
        : [
            pairs.forestPlot(
              'mean-differences',
              'Difference in means',
              `Difference in mean ${label}`,
              comparison.means,
            ),
          ]),
      ...(options.method === 'means'
        ? []
        : [pairs.forestPlot('shifts', 'Shift by ranks', `Shift in ${label}`, comparison.shifts)]),
      quantilePlot({
        id: 'qq',
        title: 'Are the values normal within groups?',
        caption:
          'Each value’s distance from its group’s mean, in that group’s standard deviations. ' +
          'Points near the line support comparing means; a bend or stray ends favour ranks.',
        label: 'Standardized value',
        values: outcome.map((value, i) => {
          const { mean, variance } = comparison.moments[groups.codes[i]];
          return variance > 0 ? (value - mean) / Math.sqrt(variance) : 0;
        }),
        rows: sample.rows,
      }),
    ],
    methods: [
      options.method !== 'ranks' && byMeans,
      options.method !== 'means' && byRanks,
      pairs.note,
      'Tests are two-sided.',
    ]
      .filter(Boolean)
      .join(' '),
  };
}

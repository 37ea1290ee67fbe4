/** Percentile bootstrap intervals for each group's mean and median, and for their differences. */
import type { Factor, Sample } from '../../../data/sample';
import type { Job } from '../../../job';
import { bootstrapGroups } from '../../../models/groups/bootstrap';
import { indices, mean, median, pick, quantile, sorted } from '../../../numeric/summaries';
import type { Figure } from '../../../report/figure';
import { type Check, type ColumnSpec, type Findings, makeTable } from '../../../report/result';
import { type Interval, count, estimatePhrase, formatPercent, listOf } from '../../../report/words';
import { boxPlot } from '../../present/distributions';
import { axisOf } from '../../present/plots';
import type { Options } from './definition';

/** With fewer rows, percentile limits are noticeably too narrow for skewed values. */
const FEW_ROWS = 30;
const MOST_TOLD = 6;
const CENTRES = { mean, median };

interface Row extends Record<keyof typeof CENTRES, Interval> {
  outcome: string;
  name: string;
  size?: number;
}

async function analyse(
  sample: Sample,
  factor: Factor,
  outcome: string,
  options: Options,
  job: Job,
): Promise<{ groups: Row[]; pairs: Row[] }> {
  const groups = factor.members
    .map((rows, g) => ({
      name: factor.levels[g],
      values: sorted(pick(sample.numbers(outcome), rows).filter((value) => !Number.isNaN(value))),
    }))
    .filter(({ values }) => values.length > 0);
  const draws = await bootstrapGroups(
    groups.map(({ values }) => values),
    options.replicates,
    options.seed,
    job,
  );
  const pairs = groups.flatMap((_, a) => Array.from(indices(a), (b) => [a, b]));
  /** Group a alone, or less group b. A group with no spread says nothing of its own error. */
  const intervals = (among: number, a: number, b?: number) => {
    const [tail, isKnown] = [
      (1 - options.level) / 2 / (options.simultaneous ? among : 1),
      [a, b ?? a].every((g) => groups[g].values[0] < groups[g].values.at(-1)!),
    ];
    const of = (kind: keyof typeof CENTRES): Interval => {
      const values =
        b === undefined ? draws[a][kind] : draws[a][kind].map((value, at) => value - draws[b][kind][at]);
      const [lower, upper] = [tail, 1 - tail].map((p) => (isKnown ? quantile(values, p) : NaN));
      return {
        estimate: CENTRES[kind](groups[a].values) - (b === undefined ? 0 : CENTRES[kind](groups[b].values)),
        lower,
        upper,
      };
    };
    return { outcome, mean: of('mean'), median: of('median') };
  };
  return {
    groups: groups.map(({ name, values }, g) => ({
      name,
      size: values.length,
      ...intervals(groups.length, g),
    })),
    pairs: pairs.map(([a, b]) => ({
      name: `${groups[a].name} minus ${groups[b].name}`,
      ...intervals(pairs.length, a, b),
    })),
  };
}

function intervalFigure(sample: Sample, rows: Row[], group: string, at: number): Figure {
  const [{ outcome }] = rows;
  return {
    id: `intervals-${at + 1}`,
    title: `Mean and median ${outcome} by ${group}`,
    caption:
      'A mean far from its median rests on a few extreme values. Judge differences by their own table, not by the overlap of bars.',
    x: { label: sample.label(group), categories: rows.map(({ name }) => name) },
    y: axisOf(sample, outcome),
    layers: (['mean', 'median'] as const).map((kind, color) => ({
      kind: 'interval',
      name: color === 0 ? 'Mean' : 'Median',
      color,
      at: rows.map((_, g) => g + 0.2 * color - 0.1),
      estimate: rows.map((row) => row[kind].estimate),
      lower: rows.map((row) => row[kind].lower),
      upper: rows.map((row) => row[kind].upper),
    })),
  };
}

export async function run(sample: Sample, options: Options, job: Job): Promise<Findings> {
  const { group, level, simultaneous } = options;
  const [factor, outcomes] = [sample.factor(group), [...new Set([options.outcome, ...options.outcomes])]];
  const found = [];
  for (const outcome of outcomes) found.push(await analyse(sample, factor, outcome, options, job));
  const [groups, pairs] = [found.flatMap((each) => each.groups), found.flatMap((each) => each.pairs)];
  const columns = (name: string): (ColumnSpec<Row> | false)[] => [
    ['outcome', 'Outcome', ({ outcome }) => outcome, 'text'],
    ['group', name, (row) => row.name, 'text'],
    name === group && ['n', 'n', ({ size }) => size, 'integer'],
    ['mean', 'Mean', (row) => row.mean.estimate],
    ['lower', 'Lower', (row) => row.mean.lower],
    ['upper', 'Upper', (row) => row.mean.upper],
    ['median', 'Median', (row) => row.median.estimate],
    ['medianLower', 'Lower', (row) => row.median.lower],
    ['medianUpper', 'Upper', (row) => row.median.upper],
  ];
  const note = `${formatPercent(level, 5)} percentile bootstrap intervals${simultaneous ? ', which hold together within each outcome' : ''}.`;
  const small = [...new Set(groups.filter(({ size }) => size! < FEW_ROWS).map(({ name }) => name))];
  const checks: Check[] = outcomes.flatMap((outcome) => {
    const missing = sample.numbers(outcome).filter(Number.isNaN).length;
    return missing > 0
      ? {
          level: 'info' as const,
          message: `${outcome} is missing in ${count(missing, 'row')}, which ${missing === 1 ? 'is' : 'are'} left out of its means.`,
        }
      : [];
  });
  if (small.length > 0)
    checks.push({
      level: 'warning',
      message:
        `${listOf(small)} ${small.length === 1 ? 'has' : 'have'} fewer than ${FEW_ROWS} rows. ` +
        'Bootstrap limits are then too narrow, above all for skewed values.',
    });
  if (groups.some((row) => Number.isNaN(row.mean.lower)))
    checks.push({
      level: 'warning',
      message: 'A group with one row, or with equal values, has no interval.',
    });
  const apart = found[0].pairs
    .filter((row) => row.mean.lower > 0 || row.mean.upper < 0)
    .map(({ name }) => name);
  return {
    summary: [
      ...groups
        .slice(0, MOST_TOLD)
        .map(
          (row) =>
            `In ${group} ${row.name}, the mean ${row.outcome} is ` +
            `${estimatePhrase(row.mean, level, sample.unit(row.outcome), simultaneous ? 'simultaneous CI' : 'CI')}.`,
        ),
      ...(groups.length > MOST_TOLD ? ['The table gives the rest.'] : []),
      ...(pairs.length > 0
        ? [
            apart.length > 0
              ? `For ${outcomes[0]}, the interval for the difference in means excludes zero for ${listOf(apart)}.`
              : `For ${outcomes[0]}, every interval for a difference in means includes zero, which does not show that the groups are alike.`,
          ]
        : []),
    ],
    checks,
    tables: [
      makeTable({ id: 'means', title: 'Means and medians', note }, groups, columns(group)),
      ...(pairs.length > 0
        ? [
            makeTable(
              { id: 'differences', title: 'Differences between groups', note },
              pairs,
              columns('Difference'),
            ),
          ]
        : []),
    ],
    figures: found.flatMap((each, at) => [
      intervalFigure(sample, each.groups, group, at),
      boxPlot(sample, outcomes[at], factor, { id: `boxes-${at + 1}`, supplementary: at > 0 }),
    ]),
    methods:
      `Means and medians of ${listOf(outcomes, 30)} in each ${group}, and their differences, ` +
      `are given with percentile intervals from ${count(options.replicates, 'bootstrap resample')} ` +
      `(seed ${options.seed})` +
      `${simultaneous ? ', adjusted by Bonferroni’s rule for the number of groups or of pairs' : ''}.`,
  };
}

/** The standard deviation control chart with robust limits. Schoonhoven (2011). */
import type { Sample } from '../../../data/sample';
import type { Job } from '../../../job';
import { performance } from '../../../models/monitoring/chart-design';
import { type Check, type Findings, type ResultTable, makeTable } from '../../../report/result';
import { count, formatFixed, formatNumber, listOf, withUnit } from '../../../report/words';
import { joinParts } from '../../present/parts';
import { type Chart, type Point, buildChart } from './chart';
import { ESTIMATORS, type Options, takeRuns } from './definition';
import { figuresOf } from './figures';
import { planningPart } from './planning';

const FEW_RUNS = 20;
const names = (points: Point[]) =>
  `${points.length === 1 ? 'run' : 'runs'} ${listOf(points.map(({ name }) => name))}`;

function tablesOf(
  { n, estimates, chosen, rounds, points }: Chart,
  { alpha, multiples }: Options,
): ResultTable[] {
  const performanceAt = performance(chosen.df, n, alpha);
  const rest = { supplementary: true };
  return [
    makeTable(
      {
        id: 'limits',
        title: 'The SD and alarm limits under each estimate',
        note: `The first row is used. Limits are L and U times the SD, and apply to a run’s SD divided by c₄(${n}).`,
      },
      [chosen, ...estimates.filter((other) => other !== chosen)],
      [
        ['estimator', 'Estimate', ({ estimator }) => ESTIMATORS[estimator], 'text'],
        ['sigma', 'SD', ({ sigma }) => sigma],
        ['lower', 'Lower limit', ({ sigma, factors }) => sigma * factors[0]],
        ['upper', 'Upper limit', ({ sigma, factors }) => sigma * factors[1]],
        ['lowerFactor', 'L', ({ factors }) => factors[0]],
        ['upperFactor', 'U', ({ factors }) => factors[1]],
      ],
    ),
    makeTable(
      {
        id: 'performance',
        title: 'How soon the chart raises an alarm',
        note: 'For a clean, normal baseline. The last columns take the estimate at its 2.5% and 97.5% points; they are not bounds.',
      },
      multiples.map(performanceAt),
      [
        ['multiple', 'SD multiplied by', (_, at) => multiples[at]],
        ['chance', 'Chance of an alarm in a run', ({ chance }) => chance],
        ['runLength', 'Average runs to an alarm', ({ runLength }) => runLength],
        ['atLow', 'If the SD was underestimated', ({ atLow }) => atLow],
        ['atHigh', 'If overestimated', ({ atHigh }) => atHigh],
      ],
    ),
    makeTable(
      { id: 'screening', title: 'Rounds of screening', supplementary: chosen.estimator !== 'adm-screened' },
      rounds,
      [
        ['round', 'Round', (_, at) => at + 1, 'integer'],
        ['sigma', 'SD', ({ sigma }) => sigma],
        ['lower', 'Lower limit', ({ lower }) => lower],
        ['upper', 'Upper limit', ({ upper }) => upper],
        ['removed', 'Runs set aside', ({ removed }) => removed.length, 'integer'],
        ['runs', 'Which', ({ removed }) => listOf(removed.map((at) => points[at].name)), 'text'],
      ],
    ),
    makeTable(
      {
        id: 'constants',
        title: 'Constants',
        note: 'The SD is the statistic over its divisor, which is its expectation for standard normal data.',
        ...rest,
      },
      estimates,
      [
        ['estimator', 'Estimate', ({ estimator }) => ESTIMATORS[estimator], 'text'],
        ['raw', 'Statistic', ({ raw }) => raw],
        ['divisor', 'Divisor', ({ divisor }) => divisor],
        ['df', 'Degrees of freedom', ({ df }) => df],
      ],
    ),
    makeTable({ id: 'runs', title: 'Each run', ...rest }, points, [
      ['run', 'Run', ({ name }) => name, 'text'],
      ['phase', 'Phase', ({ isBaseline }) => (isBaseline ? 'Baseline' : 'Monitored'), 'text'],
      ['n', 'Values', ({ values }) => values.length, 'integer'],
      ['spread', 'SD/c₄', ({ spread }) => spread],
      ['lower', 'Lower limit', ({ lower }) => lower],
      ['upper', 'Upper limit', ({ upper }) => upper],
      ['signal', 'Alarm', ({ signal = '' }) => signal, 'text'],
    ]),
  ];
}

function checksOf({ k, n, points, rounds, estimates, chosen }: Chart): Check[] {
  const [flat, single] = [
    points.filter(({ spread }) => spread === 0),
    points.filter(({ spread }) => Number.isNaN(spread)),
  ];
  const removed = rounds.flatMap((round) => round.removed).length;
  const warnings = [
    k < FEW_RUNS &&
      `With ${count(k, 'baseline run')} the SD is uncertain, so the limits are wide and the chart is ` +
        `slow to alarm. About ${FEW_RUNS} or more are usual.`,
    flat.length > 0 &&
      `All values are equal in ${names(flat)}, which always raises a low alarm. This usually comes from rounding: record more digits.`,
    single.length > 0 && `There is no SD for ${names(single)}, with fewer than two values.`,
    chosen.estimator === 'adm-screened' &&
      4 * removed > k &&
      `Screening set aside ${removed} of ${k} baseline runs, so the baseline was not stable. Find the cause, and collect a new one.`,
  ];
  const notes = [
    estimates.some(({ sigma }) => !(sigma > 0)) &&
      'Some estimates are zero or not defined, because so many values within runs are equal.',
    estimates.length < Object.keys(ESTIMATORS).length &&
      `Runs of ${n} are too small for ${Object.keys(ESTIMATORS).length - estimates.length} of the estimates, which are left out.`,
  ];
  return [...warnings, ...notes].flatMap((message, at): Check[] =>
    message ? [{ level: at < warnings.length ? 'warning' : 'info', message }] : [],
  );
}

function summaryOf(
  { n, k, chosen, points }: Chart,
  { alpha }: Options,
  name: string,
  unit?: string,
): string[] {
  const { sigma, factors, df } = chosen;
  const alarms = (phase: string, runs: Point[]) => {
    const sides = (['High', 'Low'] as const).flatMap((side) => {
      const hit = runs.filter(({ signal }) => signal === side);
      return hit.length > 0
        ? `${side === 'High' ? 'above the upper' : 'below the lower'} limit in ${names(hit)}`
        : [];
    });
    return sides.length > 0
      ? `Among the ${count(runs.length, `${phase} run`)}, the scatter is ${listOf(sides)}.`
      : `All ${count(runs.length, `${phase} run`)} are within the limits.`;
  };
  const [steady, doubled] = [1, 2].map(performance(df, n, alpha));
  return [
    `The usual SD of ${name} within a run is ${withUnit(formatNumber(sigma), unit)}. ` +
      `For runs of ${n}, the alarm limits are ${formatNumber(sigma * factors[0])} and ` +
      `${formatNumber(sigma * factors[1])}.`,
    ...(k < points.length ? [alarms('monitored', points.slice(k))] : []),
    alarms('baseline', points.slice(0, k)),
    `Expect a false alarm about once in ${formatFixed(steady.runLength, 0)} runs. ` +
      `A doubled SD would be caught in about ${formatNumber(doubled.runLength, 2)} runs.`,
  ];
}

export async function run(sample: Sample, options: Options, job: Job): Promise<Findings> {
  const { baseline, later } = takeRuns(sample, options);
  const chart = buildChart(baseline, later, options);
  const { outcome, columns, estimator, alpha } = options;
  const name = outcome ?? 'the replicates';
  return joinParts([
    {
      summary: summaryOf(chart, options, name, sample.unit(outcome ?? columns[0])),
      checks: checksOf(chart),
      tables: tablesOf(chart, options),
      figures: figuresOf(chart, outcome === undefined ? name : sample.label(outcome)),
      methods:
        `The within-run SD of ${name} was estimated from ${count(chart.k, 'baseline run')} of ` +
        `${chart.n} (${ESTIMATORS[estimator]}), scaled to be unbiased for normal data. ` +
        `Limits for S/c₄ allow for that estimate’s error, with a false-alarm probability of ${alpha} ` +
        'split equally between them (Schoonhoven 2011).',
    },
    options.planning && (await planningPart(chart, options, job)),
  ]);
}

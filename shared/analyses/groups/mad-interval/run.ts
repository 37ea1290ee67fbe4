import type { Sample } from '../../../data/sample';
import { spreadsWithout } from '../../../models/spread/leave-one-out';
import { type Mad, estimateMad } from '../../../models/spread/mad';
import {
  logNormalInterval,
  meanDeviationRatio,
  raised,
  targetDeviation,
  varianceRatio,
} from '../../../models/spread/other-spreads';
import { pick, variance } from '../../../numeric/summaries';
import { waldEstimate } from '../../../numeric/wald';
import { type Check, type Findings, type ResultTable, makeTable } from '../../../report/result';
import { estimatePhrase, formatNumber, listOf } from '../../../report/words';
import { type Inference, estimateColumns } from '../../present/coefficients';
import { coarsenessChecks, inRowOrder } from '../../present/distributions';
import { type Options, chosenGroups } from './definition';
import { figuresOf } from './figures';

/** Makes the MAD estimate the standard deviation of normal data. */
const NORMAL_SCALE = 1.4826;

/** The smallest size that the paper studied. */
const STUDIED_SIZE = 50;
const DISAGREEMENT = 1.5;

export interface Spreads {
  options: Options;
  groups: ReturnType<typeof chosenGroups>;
  names: string[];
  values: Float64Array[];
  fits: Mad[];
  /** For two groups with spread: the ratios without each row. */
  without?: Record<'squaredRatio' | 'varianceRatio', Float64Array>;
}

type Line = Inference & { name: string };

function ratiosWithout({ groups, values, fits }: Spreads): Spreads['without'] {
  const reduced = values.map(spreadsWithout);
  const ratio = (part: 'mad' | 'variance', [top, bottom]: number[]) =>
    inRowOrder(groups, [
      reduced[0][part].map((value) => value / bottom),
      reduced[1][part].map((value) => top / value),
    ]);
  return {
    squaredRatio: ratio(
      'mad',
      fits.map(({ mad }) => mad),
    ).map((value) => value ** 2),
    varianceRatio: ratio('variance', values.map(variance)),
  };
}

function checksOf({ fits, values, names, options }: Spreads): Check[] {
  const about = (holds: (fit: Mad, g: number) => boolean, message: string): Check[] => {
    const which = names.filter((_, g) => holds(fits[g], g));
    return which.length > 0 ? [{ level: 'warning', message: `${listOf(which)}: ${message}` }] : [];
  };
  return [
    ...about(
      ({ mad }) => mad === 0,
      'more than half the values are equal, so the MAD is 0 and has no interval. Use “Compare the spread of several groups” (scale-comparisons).',
    ),
    ...about(
      ({ size }) => size < STUDIED_SIZE,
      `fewer than ${STUDIED_SIZE} values, so the interval may cover less than it promises.`,
    ),
    ...about(
      ({ mad, method }) => mad > 0 && method !== options.density,
      'the generalized lambda fit did not converge, so the kernel density was used.',
    ),
    ...about(
      ({ se, kernelSe }) => Math.max(se / kernelSe, kernelSe / se) > DISAGREEMENT,
      'the two density estimates give standard errors that differ by more than half, so the interval is uncertain.',
    ),
    ...about(
      ({ median }) => median === options.target,
      'the target equals the median. Its interval is valid only if the target was fixed before the data were seen.',
    ),
    ...coarsenessChecks(
      options.outcome,
      values,
      'The intervals assume a continuous measurement, and are unreliable for coarse scores.',
    ),
  ];
}

function targetFindings(
  { values, names, options }: Spreads,
  unit?: string,
): Pick<Findings, 'summary' | 'tables'> {
  const { target, level } = options;
  if (target === undefined) return { summary: [], tables: [] };
  const found = values.map((group, g) => ({ name: names[g], ...targetDeviation(group, target, level) }));
  const [a, b] = found;
  const ratio = b && {
    name: 'Ratio (Price-Bonett)',
    coverage: NaN,
    ...logNormalInterval(a.estimate / b.estimate, Math.hypot(a.logSe, b.logSe), level),
  };
  const title = `Median distance from the target ${formatNumber(target, 6).replace(/(\.\d*?)0+$/, '$1')}`;
  return {
    summary: found.map(
      (one) => `${title}${b ? ` for ${one.name}` : ''}: ${estimatePhrase(one, level, unit)}.`,
    ),
    tables: [
      makeTable<Line & { coverage: number }>({ id: 'target', title }, ratio ? [...found, ratio] : found, [
        ['group', 'Group', ({ name }) => name, 'text'],
        ...estimateColumns((line: Line) => line, level, ratio ? ['se'] : ['se', 'p']),
        ['coverage', 'Exact coverage', ({ coverage }) => coverage, 'percent'],
      ]),
    ],
  };
}

function comparisonFindings(
  { fits: [a, b], values, names, options, without }: Spreads,
  sample: Sample,
  factor: number,
): Pick<Findings, 'summary' | 'tables'> {
  if (!b) return { summary: [], tables: [] };
  const { level } = options;
  const ratio = logNormalInterval(a.mad / b.mad, Math.hypot(a.se / a.mad, b.se / b.mad), level);
  const difference = waldEstimate(factor * (a.mad - b.mad), factor * Math.hypot(a.se, b.se), level);
  const table = (id: string, title: string, lines: Line[], note: string, omit: ('se' | 'p')[]): ResultTable =>
    makeTable({ id, title, note }, lines, [
      ['measure', 'Measure', ({ name }) => name, 'text'],
      ...estimateColumns((line: Line) => line, level, omit),
    ]);
  const mads = [
    { name: 'Ratio of MADs', ...ratio },
    { name: 'Squared ratio of MADs', ...raised(ratio, 2) },
    { name: 'Difference of MADs', ...difference },
  ];
  const others = [
    { name: 'Ratio of variances (F)', ...varianceRatio(values[0], values[1], level) },
    { name: 'Ratio of mean deviations (Bonett-Seier)', ...meanDeviationRatio(values[0], values[1], level) },
  ];
  const tables = [
    table(
      'comparison',
      `${names[0]} against ${names[1]}`,
      mads,
      'The squared ratio is on the scale of a ratio of variances.',
      ['se'],
    ),
    table(
      'other-measures',
      'Other measures of spread',
      others,
      'Both react more to extreme values, and the F interval holds for normal data only.',
      ['se', 'p'],
    ),
  ];
  if (!without)
    return { summary: ['The MADs cannot be compared by an interval, because one is zero.'], tables };
  const cases = makeTable(
    { id: 'cases', title: 'The ratios without each row', section: 'influence', supplementary: true },
    sample.rows,
    [
      ['row', 'Row', (row) => row, 'integer'],
      ['squaredRatio', 'Squared ratio of MADs', (_, i) => without.squaredRatio[i]],
      ['varianceRatio', 'Ratio of variances', (_, i) => without.varianceRatio[i]],
    ],
  );
  const open =
    ratio.lower <= 1 && ratio.upper >= 1
      ? ' The interval includes 1, so which is more variable remains open.'
      : '';
  const differenceText = estimatePhrase(difference, level, sample.unit(options.outcome));
  return {
    summary: [
      `The spread for ${names[0]} is ${estimatePhrase(ratio, level)} times that for ${names[1]}, a difference of ${differenceText}.${open}`,
    ],
    tables: [...tables, cases],
  };
}

export function run(sample: Sample, options: Options): Findings {
  const { outcome, level } = options;
  const groups = chosenGroups(sample, options);
  const values = groups.members.map((members) => pick(sample.numbers(outcome), members));
  const fits = values.map((group) => estimateMad(group, options.density));
  const spreads: Spreads = {
    options,
    groups,
    values,
    fits,
    names: groups.levels.map((name) => (groups.name ? `${groups.name} ${name}` : outcome)),
  };
  if (fits.length === 2 && fits.every(({ mad }) => mad > 0)) spreads.without = ratiosWithout(spreads);

  const factor = options.scaled ? NORMAL_SCALE : 1;
  const intervals = fits.map(({ mad, se }): Inference => {
    const { estimate, lower, upper } =
      options.interval === 'log'
        ? logNormalInterval(factor * mad, se / mad, level)
        : waldEstimate(factor * mad, factor * se, level);
    return { estimate, lower, upper, se: factor * se };
  });
  const measure = options.scaled
    ? `median absolute deviation (MAD) multiplied by ${NORMAL_SCALE}`
    : 'median absolute deviation (MAD)';
  const amounts = intervals.map(
    (interval, g) =>
      estimatePhrase(interval, level, sample.unit(outcome)) +
      (fits.length > 1 ? ` for ${spreads.names[g]}` : ''),
  );
  const [comparison, target] = [
    comparisonFindings(spreads, sample, factor),
    targetFindings(spreads, sample.unit(outcome)),
  ];
  const densities = [
    ...new Set(
      fits.map(({ method }) =>
        method === 'gld'
          ? 'a generalized lambda distribution fitted by Titterington’s method'
          : 'a Gaussian kernel density',
      ),
    ),
  ];
  return {
    summary: [
      `The ${measure} of ${outcome} is ${listOf(amounts)}.`,
      ...(options.scaled ? [] : ['Half the values lie within one MAD of their median.']),
      ...comparison.summary,
      ...target.summary,
    ],
    checks: checksOf(spreads),
    tables: [
      makeTable(
        { id: 'mad', title: `${options.scaled ? 'Scaled' : 'Unscaled'} MAD of ${outcome}` },
        intervals,
        [
          ['group', groups.name || 'Group', (_, g) => groups.levels[g], 'text'],
          ['n', 'n', (_, g) => fits[g].size, 'integer'],
          ['median', 'Median', (_, g) => fits[g].median],
          ...estimateColumns((interval: Inference) => interval, level, ['p']),
        ],
      ),
      ...comparison.tables,
      ...target.tables,
    ],
    figures: figuresOf(spreads, sample),
    methods:
      `Spread was measured by the ${options.scaled ? '' : 'unscaled '}${measure}, ` +
      `with ${options.interval === 'log' ? 'log-scale' : 'symmetric'} large-sample intervals ` +
      `(Arachchige and Prendergast 2024). Standard errors used ${listOf(densities, 2, 'or')}.`,
  };
}

/** The signed-rank or sign test, with its estimate and interval. */
import type { Sample } from '../../../data/sample';
import { normalP } from '../../../models/location/discrete-test';
import {
  depthFor,
  intervalAt,
  middleOf,
  orderedValues,
  walshAverages,
} from '../../../models/location/order-interval';
import { signTest } from '../../../models/location/sign';
import { signedRankTest } from '../../../models/location/signed-rank';
import { triples } from '../../../models/location/triples';
import { extent, indices, sorted } from '../../../numeric/summaries';
import type { Figure } from '../../../report/figure';
import type { Check, Findings } from '../../../report/result';
import { count, estimatePhrase, formatNumber, formatPercent, pPhrase } from '../../../report/words';
import { boxLayers } from '../../present/distributions';
import { pairFigures, takeDifferences } from '../differences';
import type { Options } from './definition';
import { type Located, detailTables, estimateTable } from './tables';

/** The triples test has little power with fewer rows, and is slow with more. */
const SYMMETRY_CHECKED = [20, 1000];

function locate(sample: Sample, options: Options): Located {
  const { alternative, zeros, level, nullValue } = options;
  const differences = takeDifferences(sample, options, nullValue);
  const [ascending, origin] = [sorted(differences.steps), differences.whole(nullValue)];
  const centred = differences.steps.map((steps) => steps - origin);
  const ranked =
    options.method === 'sign' ? undefined : signedRankTest(centred, alternative, zeros, 1 - level);
  const test = ranked ?? signTest(centred, alternative, zeros, 1 - level);
  const inSteps = ranked ? walshAverages(ascending, ranked.untied) : orderedValues(ascending);
  const ordered = { ...inSteps, at: (rank: number) => differences.value(inSteps.at(rank)) };
  return {
    differences,
    options,
    test,
    p: options.p === 'exact' && !Number.isNaN(test.exactP) ? test.exactP : test.normalP,
    ordered,
    estimate: differences.value(middleOf(inSteps)),
    interval: intervalAt(ordered, Math.max(1, depthFor(ordered, level, alternative)), alternative),
  };
}

function symmetryChecks({ differences: { steps, name }, options }: Located): Check[] {
  if (options.method === 'sign' || steps.length < SYMMETRY_CHECKED[0] || steps.length > SYMMETRY_CHECKED[1])
    return [];
  const { total, variance } = triples(sorted(steps));
  const p = normalP(total / Math.sqrt(variance.printed), 'two-sided');
  return p < 0.05
    ? [
        {
          level: 'warning',
          message:
            `${name} looks skewed to the ${total > 0 ? 'right' : 'left'} (triples test ${pPhrase(p)}). ` +
            'The estimate is then not the median; the sign test needs no symmetry.',
        },
      ]
    : [
        {
          level: 'ok',
          message: `There is no clear sign that ${name} is skewed (triples test ${pPhrase(p)}).`,
        },
      ];
}

function checksOf(located: Located): Check[] {
  const { differences, options, test, interval, ordered } = located;
  const { steps, counted, name } = differences;
  const zeroCount = steps.filter((value) => value === differences.whole(options.nullValue)).length;
  const distinct = new Set(steps).size;
  const checks: Check[] = [];
  const add = (applies: boolean, level: Check['level'], message: string) =>
    applies && checks.push({ level, message });
  add(
    depthFor(ordered, options.level, options.alternative) === 0,
    'warning',
    `With ${counted}, no interval reaches ${formatPercent(options.level, 5)}. ` +
      `The whole range is shown, whose level is ${formatPercent(interval.attained)}.`,
  );
  add(
    distinct === 1,
    'warning',
    `${name} is ${formatNumber(differences.values[0])} in every row, ` +
      `so the interval has no width${zeroCount > 0 ? ' and there is nothing to test (P = 1)' : ''}. ` +
      'Check the columns.',
  );
  const handled = {
    drop: 'are left out of the test',
    pratt:
      options.method === 'sign' ? 'are left out of the test' : 'are ranked and then left out of the test',
    conservative: 'count against the direction looked for',
  }[options.zeros];
  add(
    zeroCount > 0 && distinct > 1,
    'info',
    `Values equal to ${options.nullValue} (${count(zeroCount, 'row')}) ${handled}, but stay in the estimate and its interval.`,
  );
  add(
    distinct > 1 && (zeroCount > 0 || distinct < steps.length),
    2 * distinct <= steps.length ? 'warning' : 'info',
    `With ties or zeros the interval’s level is approximate, and a small P can stand beside an interval that touches ${options.nullValue}.`,
  );
  add(
    options.p === 'exact' && Number.isNaN(test.exactP),
    'info',
    'With so many rows, P and the interval come from the normal approximation, which is then very close.',
  );
  return [...checks, ...symmetryChecks(located)];
}

function summaryOf({ differences, options, estimate, interval, p }: Located): string[] {
  const { name, counted, unit, steps } = differences;
  const { nullValue, baseline, method, alternative } = options;
  const what = `${method === 'sign' ? 'median' : 'typical'} ${baseline === undefined ? name : `change (${name})`}`;
  const side = (sign: number) =>
    steps.filter((value) => Math.sign(value - differences.whole(nullValue)) === sign).length;
  const level = Number(interval.attained.toPrecision(3));
  const isChange = baseline !== undefined && nullValue === 0;
  return [
    `In ${counted}, the ${what} is ${estimatePhrase({ estimate, ...interval, p }, level < 1 ? level : interval.attained, unit)}.`,
    isChange
      ? `${side(1)} rose, ${side(-1)} fell and ${side(0)} did not change.`
      : `${side(1)} are above ${nullValue}, ${side(-1)} below it and ${side(0)} equal to it.`,
    `The ${alternative === 'two-sided' ? '' : 'one-sided '}P value tests the hypothesis ` +
      `${isChange ? 'of no change' : `that the typical value is ${nullValue}`}.` +
      `${p >= 1 - options.level ? ' These data do not rule that out, nor any other value in the interval.' : ''}`,
    ...(baseline === undefined
      ? []
      : [
          'Without a control group, a change may come from time or from regression to the mean, as well as from treatment.',
        ]),
  ];
}

function estimateFigure(sample: Sample, { differences, options, estimate, interval }: Located): Figure {
  const [low, high] = extent(differences.values);
  const isNear = options.nullValue >= 2 * low - high && options.nullValue <= 2 * high - low;
  return {
    id: 'estimate',
    title: `${differences.name}, with the estimate`,
    caption:
      'Each point is a row; the box spans the middle half. Beside it are the estimate and its ' +
      `interval${options.alternative === 'two-sided' ? '' : ', whose open end is drawn to the last value'}.`,
    x: { label: '', categories: ['Rows', 'Estimate'] },
    y: { label: differences.label },
    layers: [
      ...(isNear ? [{ kind: 'rule', y: options.nullValue, color: 'muted' } as const] : []),
      ...boxLayers(differences.values, sample.rows, [indices(sample.size)]),
      {
        kind: 'interval',
        at: [1],
        estimate: [estimate],
        lower: [Math.max(low, interval.lower)],
        upper: [Math.min(high, interval.upper)],
        color: 1,
      },
    ],
  };
}

export function run(sample: Sample, options: Options): Findings {
  const located = locate(sample, options);
  const { name, counted } = located.differences;
  const pairs = options.baseline === undefined ? [] : pairFigures(sample, options.outcome, options.baseline);
  const how =
    located.p === located.test.exactP
      ? 'exact, given the ties and zeros'
      : 'from the normal approximation, corrected for ties';
  const estimator =
    options.method === 'sign'
      ? 'the median, with an interval between order statistics'
      : 'the Hodges-Lehmann estimate (the pseudomedian, which equals the median for symmetric values), with Tukey’s interval';
  return {
    summary: summaryOf(located),
    checks: checksOf(located),
    tables: [estimateTable(located), ...detailTables(sample, located)],
    figures: [
      estimateFigure(sample, located),
      ...pairs.map((figure, at) => ({ ...figure, supplementary: at > 0 })),
    ],
    methods:
      `${name} (${counted}) was compared with ${options.nullValue} by the ` +
      `${options.alternative === 'two-sided' ? 'two' : 'one'}-sided ` +
      `${options.method === 'sign' ? 'sign' : 'Wilcoxon signed-rank'} test; P is ${how}. ` +
      `The typical value is ${estimator} (Hollander, Wolfe and Chicken 2014).`,
  };
}

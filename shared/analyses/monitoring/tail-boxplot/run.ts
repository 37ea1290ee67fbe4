/** The tail-adjusted box plot. Bhattacharya and Beirlant (2024). */
import type { Sample } from '../../../data/sample';
import { classicalBox } from '../../../models/tails/outlier-search';
import {
  type Check,
  type ColumnSpec,
  type Findings,
  type ResultTable,
  makeTable,
} from '../../../report/result';
import { capitalize, count, formatNumber, rowsPhrase, withUnit } from '../../../report/words';
import { coarsenessChecks } from '../../present/distributions';
import type { Options } from './definition';
import { figuresOf } from './figures';
import { type Batch, type Screen, screenAll } from './screen';

const FEW_ROWS = 100;

interface Entry {
  batch: Batch;
  screen: Screen;
}

/** The index is taken to be 0 within two of its standard errors, which are about 1/√k there. */
function reading({ index, settings }: Screen): string {
  return Math.abs(index) < 2 / Math.sqrt(settings.indexSize)
    ? 'Exponential-like'
    : index > 0
      ? 'Heavy'
      : 'Bounded';
}

function tablesOf(sample: Sample, entries: Entry[], options: Options): ResultTable[] {
  const lead = <Item extends Entry>(): (ColumnSpec<Item> | false)[] => [
    options.group !== undefined && ['group', options.group, ({ batch }) => batch.level, 'text'],
    ['tail', 'Tail', ({ screen }) => capitalize(screen.side), 'text'],
  ];
  const flagged = entries.flatMap((entry) =>
    entry.screen.groups.map((group, at) => ({ ...entry, group, at })),
  );
  const gaps = entries.flatMap((entry) => entry.screen.gaps.map((gap) => ({ ...entry, gap })));
  const tails = makeTable(
    {
      id: 'tails',
      title: 'Outliers in each tail',
      note: 'A positive tail index means a heavy tail, and a negative one a tail that ends.',
    },
    entries,
    [
      ...lead(),
      ['outliers', 'Outliers', ({ screen }) => screen.count, 'integer'],
      [
        'classical',
        'By the ordinary box plot',
        ({ batch, screen }) => classicalBox(batch.ascending)[screen.side],
        'integer',
      ],
      ['whisker', 'Last value not flagged', ({ screen }) => screen.values[screen.count]],
      ['index', 'Tail index', ({ screen }) => screen.index],
      ['reading', 'The tail is', ({ screen }) => reading(screen), 'text'],
    ],
  );
  const cases = makeTable(
    { id: 'cases-outliers', title: 'Values to check', note: 'Group 1 lies furthest out.' },
    flagged,
    [
      ['row', 'Row', ({ screen, at }) => sample.rows[screen.members[at]], 'integer'],
      ...lead<(typeof flagged)[number]>(),
      ['value', options.outcome, ({ screen, at }) => screen.values[at]],
      ['outlierGroup', 'Group of outliers', ({ group }) => group, 'integer'],
      ['flagged', 'Flagged', () => true],
    ],
  );
  const placement = { section: 'assumptions', supplementary: true } as const;
  const search = makeTable(
    {
      id: 'search',
      title: 'The search',
      note: 'The index is first estimated without the most outliers allowed, then without those first found.',
      ...placement,
    },
    entries,
    [
      ...lead(),
      ['tailSize', 'k', ({ screen }) => screen.settings.size, 'integer'],
      ['mostOutliers', 'Most outliers', ({ screen }) => screen.settings.most, 'integer'],
      ['step', 'Recording step', ({ batch }) => batch.step],
      ['startingIndex', 'Starting index', ({ screen }) => screen.startingIndex],
      ['firstCount', 'First count', ({ screen }) => screen.firstCount, 'integer'],
    ],
  );
  const indices = makeTable(
    {
      id: 'indices',
      title: 'Estimates of the tail index',
      note: 'Hill’s estimate holds for heavy tails only. Trimmed ones leave out the outliers found.',
      ...placement,
    },
    entries,
    [
      ...lead(),
      ['hill', 'Hill', ({ screen }) => screen.tail.hill(0, screen.settings.indexSize)],
      ['trimmedHill', 'Trimmed', ({ screen }) => screen.tail.hill(screen.count, screen.settings.indexSize)],
      [
        'generalized',
        'Generalized Hill',
        ({ screen }) => screen.tail.generalizedHill(0, screen.settings.indexSize),
      ],
      [
        'textbook',
        'Its textbook form',
        ({ screen }) => screen.tail.generalizedHill(0, screen.settings.indexSize, 'weighted', 1),
      ],
      [
        'trimmedGeneralized',
        'Trimmed',
        ({ screen }) =>
          screen.tail.generalizedHill(screen.count, screen.settings.indexSize, screen.settings.trimming),
      ],
    ],
  );
  const note =
    'Each gap lies just inside the value shown. T is the ratio of successive trimmed Hill sums; ' +
    'E is standard exponential in a clean tail. A gap counts if P is below its level.';
  const gapTable = makeTable({ id: 'gaps', title: 'The gaps tested', note, ...placement }, gaps, [
    ...lead<(typeof gaps)[number]>(),
    ['rank', 'Rank', ({ gap }) => gap.rank, 'integer'],
    ['value', 'Value', ({ screen, gap }) => screen.values[gap.rank - 1]],
    ['ratio', 'T', ({ gap }) => gap.ratio],
    ['statistic', 'E', ({ gap }) => (Number.isFinite(gap.statistic) ? gap.statistic : NaN)],
    ['p', 'P', ({ gap }) => (Number.isFinite(gap.statistic) ? gap.p : NaN), 'p'],
    ['level', 'Level', ({ gap }) => gap.level, 'p'],
    [
      'width',
      'The gap is',
      ({ gap }) => (gap.statistic === Infinity ? 'Beyond the fitted range' : gap.isWide ? 'Wide' : 'Narrow'),
      'text',
    ],
    ['significant', 'Counts', ({ gap }) => gap.isSignificant],
  ]);
  return [tails, ...(flagged.length > 0 ? [cases] : []), search, indices, gapTable];
}

function classicalTable(batches: Batch[], { group }: Options): ResultTable {
  const rows = batches.flatMap(({ level, ascending }) => [
    { level, scale: 'As recorded', ...classicalBox(ascending) },
    ...(ascending[0] > 0 ? [{ level, scale: 'Logarithmic', ...classicalBox(ascending.map(Math.log)) }] : []),
  ]);
  return makeTable(
    { id: 'classical', title: 'Values that an ordinary box plot flags', supplementary: true },
    rows,
    [
      group !== undefined && ['group', group, ({ level }) => level, 'text'],
      ['scale', 'Scale', ({ scale }) => scale, 'text'],
      ['lower', 'Low', ({ lower }) => lower, 'integer'],
      ['upper', 'High', ({ upper }) => upper, 'integer'],
    ],
  );
}

function checksOf(entries: Entry[]): Check[] {
  const [{ screen: first, batch: whole }] = entries;
  const warnings = entries.flatMap(({ batch, screen }) => {
    const what = `${screen.side} tail${batch.where}`;
    return [
      batch.ascending.length < FEW_ROWS &&
        `With ${count(batch.ascending.length, 'row')}${batch.where}, the shape of a tail is poorly known. About ${FEW_ROWS} or more are needed.`,
      screen.count > 0 &&
        screen.index < 0 &&
        `The ${what} looks short (index ${formatNumber(screen.index, 2)}). Such tails raise a false alarm in a tenth to a quarter of clean samples.`,
      screen.count > 0 &&
        screen.values[screen.count] === screen.values[screen.count - 1] &&
        `In the ${what}, the cut falls among equal values (${formatNumber(screen.values[screen.count])}), so which of them are flagged is arbitrary.`,
      screen.count === screen.settings.most &&
        `The ${what} has as many outliers as were allowed. Allow more, or look for a second population.`,
    ];
  });
  if (first.settings.trimming === 'published' || !first.settings.wideOnly)
    warnings.unshift(
      'The published settings raise a false alarm in up to three quarters of clean samples, ' +
        'and two near-equal values can flag all beyond them. Prefer the recommended settings.',
    );
  const hasTies = entries.some(({ batch }) =>
    batch.ascending.some((value, i) => value === batch.ascending[i - 1]),
  );
  return [
    ...[...new Set(warnings)].flatMap((message): Check[] => (message ? [{ level: 'warning', message }] : [])),
    ...(hasTies
      ? [
          {
            level: 'info' as const,
            message:
              `Equal values were spread over a recording step of ${formatNumber(whole.step)} for the ` +
              'search. Correct it under the advanced options if it is wrong.',
          },
        ]
      : []),
  ];
}

export function run(sample: Sample, options: Options): Findings {
  const { outcome } = options;
  const { batches, skipped } = screenAll(sample, options);
  const entries = batches.flatMap((batch) => batch.screens.map((screen) => ({ batch, screen })));
  const sentences = entries.map(({ batch, screen: { side, count: found, values, members } }) => {
    const [kind, ordinary] = [
      side === 'upper' ? 'high' : 'low',
      `the ordinary box plot flags ${classicalBox(batch.ascending)[side] || 'none'}`,
    ];
    if (found === 0)
      return `No ${kind} value of ${outcome}${batch.where} stands apart from its tail (${ordinary}).`;
    const rows = rowsPhrase(Array.from(members.subarray(0, found), (i) => sample.rows[i]));
    const edge = `${withUnit(formatNumber(values[found - 1], 4), sample.unit(outcome))} and ${side === 'upper' ? 'above' : 'below'}`;
    return (
      `${count(found, `${kind} value`)} of ${outcome}${batch.where} ` +
      `${found === 1 ? 'stands' : 'stand'} apart from the tail, at ${edge}: ${rows} (${ordinary}).`
    );
  });
  const { settings } = entries[0].screen;
  return {
    summary: [
      ...sentences,
      'This is screening. Check flagged records for errors; a flag is no reason to delete a true value.',
    ],
    checks: [
      ...skipped.map((message): Check => ({ level: 'warning', message: `Not screened. ${message}` })),
      ...coarsenessChecks(
        outcome,
        [sample.numbers(outcome)],
        'The method is meant for finely recorded measurements.',
      ),
      ...checksOf(entries),
    ],
    tables: [...tablesOf(sample, entries, options), classicalTable(batches, options)],
    figures: figuresOf(sample, batches, options),
    methods:
      `${outcome}${options.shift ? ` (plus ${options.shift})` : ''} was screened for ` +
      `outliers${options.group ? ` within each ${options.group}` : ''} by the sequential search of ` +
      'Bhattacharya and Beirlant (2024), on ' +
      `${options.tailSize ? `the ${options.tailSize} most extreme values` : 'the outer half of the values'}, ` +
      `with q = ${options.alpha} and a = ${options.decay}. The tail index was ` +
      (settings.fixedIndex === undefined
        ? `the ${settings.trimming === 'weighted' ? 'weighted' : 'unweighted'} trimmed generalized Hill estimate, `
        : `fixed at ${settings.fixedIndex}, `) +
      `and ${settings.wideOnly ? 'only unusually wide gaps' : 'unusually wide and narrow gaps'} counted.`,
  };
}

/** Each part's coefficients, and the classes. */
import type { Coefficient } from '../../../formula/design';
import type { Parameters } from '../../../models/two-part/model';
import { entry, rowOf } from '../../../numeric/matrix';
import { standardDeviation } from '../../../numeric/summaries';
import { type Estimate, waldEstimate } from '../../../numeric/wald';
import { type ColumnSpec, type ResultTable, makeTable } from '../../../report/result';
import { estimatePhrase, formatPercent, quantileName } from '../../../report/words';
import { associationNote, coefficientLabel, estimateColumns } from '../../present/coefficients';
import type { Part } from '../../present/parts';
import { processFigures } from '../../present/plots';
import type { Level } from './levels';
import type { Setting, Side } from './setting';

const MOST_TOLD = 3;

type PartName = 'zero' | 'positive';
type Row = Estimate & { tau: number; term: string; coefficient: Coefficient };

function estimateOf({ fit, draws }: Level, of: (parameters: Parameters) => number, level: number): Estimate {
  const se = draws.length > 0 ? standardDeviation(draws.map(of)) : NaN;
  return waldEstimate(of(fit), se > 0 ? se : NaN, level);
}

/** The shared slopes, then each class's own. */
function slopesOf(side: Side, name: PartName, found: Level, level: number): Row[] {
  const classes = [...found.fit.shares.keys()];
  const places = [
    ...side.common.map((j) => [j, 0]),
    ...side.own.slice(1).flatMap((j) => classes.map((k) => [j, k])),
  ];
  return places.map(([j, k]) => ({
    tau: found.tau,
    coefficient: side.design.coefficients[j],
    term:
      coefficientLabel(side.design.coefficients[j]) +
      (side.own.includes(j) && classes.length > 1 ? ` (class ${k + 1})` : ''),
    ...estimateOf(found, (parameters) => side.reported(parameters[name], k)[j], level),
  }));
}

const exponentiated = ({ estimate, lower, upper, p }: Estimate) => ({
  estimate: Math.exp(estimate),
  lower: Math.exp(lower),
  upper: Math.exp(upper),
  p,
});

function contrastPhrase({ coefficient, term }: Row, { options, sample }: Setting): string {
  if (coefficient.kind !== 'number') return `for ${term}`;
  const isScaled =
    options.standardize &&
    (!sample.has(coefficient.name) || new Set(sample.numbers(coefficient.name)).size > 2);
  return `for each ${isScaled ? 'SD' : `1 ${coefficient.unit ?? 'unit'}`} higher ${term}`;
}

function sideTable(
  id: PartName,
  title: string,
  note: string,
  rows: Row[],
  ratio: string | undefined,
  level: number,
): ResultTable[] {
  const ratios: ColumnSpec<Row>[] = [
    ['ratio', ratio ?? '', (row) => exponentiated(row).estimate],
    ['ratioLower', `Lower ${formatPercent(level, 5)}`, (row) => exponentiated(row).lower],
    ['ratioUpper', `Upper ${formatPercent(level, 5)}`, (row) => exponentiated(row).upper],
  ];
  const [estimate, se, lower, upper, p] = estimateColumns((row: Row) => row, level);
  const table = makeTable({ id, title, note }, rows, [
    ['tau', 'Quantile', ({ tau }) => tau],
    ['term', 'Term', ({ term }) => term, 'text'],
    estimate,
    se,
    ...(ratio ? ratios : [lower, upper]),
    p,
  ]);
  return rows.length > 0 ? [table] : [];
}

function classTables({ zero, positive, options, subjects }: Setting, levels: Level[]): ResultTable[] {
  const rows = levels.flatMap((level) => Array.from(level.fit.shares, (_, k) => ({ level, k })));
  type Class = (typeof rows)[number];
  const lead: ColumnSpec<Class>[] = [
    ['tau', 'Quantile', ({ level }) => level.tau],
    ['class', 'Class', ({ k }) => k + 1, 'integer'],
  ];
  const withError = (
    id: string,
    title: string,
    of: (parameters: Parameters, k: number) => number,
  ): ColumnSpec<Class>[] => [
    [id, title, ({ level, k }) => of(level.fit, k)],
    [
      `${id}Se`,
      'SE',
      ({ level, k }) => estimateOf(level, (parameters) => of(parameters, k), options.level).se,
    ],
  ];
  const amount = options.scale === 'log' ? Math.exp : (value: number) => value;
  const tables = [
    makeTable(
      {
        id: 'classes',
        title: 'The classes, for a typical row',
        note: 'Predictors are at their median or reference level. The amount is that percentile among the class’s positive values.',
      },
      rows,
      [
        ...lead,
        ['share', 'Share of patients', ({ level, k }) => level.fit.shares[k], 'percent'],
        zero && [
          'zeroChance',
          'Chance of a zero',
          ({ level, k }) => 1 / (1 + Math.exp(-zero.typical(level.fit.zero, k))),
          'percent',
        ],
        ['amount', 'Amount', ({ level, k }) => amount(positive.typical(level.fit.positive, k))],
      ],
    ),
    makeTable({ id: 'intercepts', title: 'The classes’ parameters', supplementary: true }, rows, [
      ...lead,
      ...withError('share', 'Share', ({ shares }, k) => shares[k]),
      ...(zero
        ? withError('zero', 'Intercept of a zero', (parameters, k) => zero.reported(parameters.zero, k)[0])
        : []),
      ...withError(
        'positive',
        'Intercept of the amount',
        (parameters, k) => positive.reported(parameters.positive, k)[0],
      ),
      ...withError('sigma', 'Scale σ', ({ sigma }) => sigma),
    ]),
  ];
  const memberships = levels
    .filter(({ fit }) => subjects && fit.shares.length > 1)
    .map(({ tau, fit: { posterior, shares } }) =>
      makeTable(
        {
          id: `subjects-classes-${tau}`,
          title: `Each patient’s chance of each class (${quantileName(tau)})`,
          supplementary: true,
        },
        subjects!.levels,
        [
          ['subject', 'Patient', (id) => id, 'id'],
          [
            'class',
            'Likeliest class',
            (_, i) => rowOf(posterior, i).indexOf(Math.max(...rowOf(posterior, i))) + 1,
            'integer',
          ],
          ...Array.from(shares, (_, k): ColumnSpec<string> => [
            `class${k + 1}`,
            `Class ${k + 1}`,
            (__, i) => entry(posterior, i, k),
          ]),
        ],
      ),
    );
  return [...tables, ...memberships];
}

export function estimatesPart(setting: Setting, levels: Level[]): Part {
  const { zero, positive, options, sample } = setting;
  const { outcome, level } = options;
  const isLog = options.scale === 'log';
  const [zeroRows, positiveRows] = (['zero', 'positive'] as const).map((name) =>
    levels.map((found) => (setting[name] ? slopesOf(setting[name], name, found, level) : [])),
  );
  const middle = levels.reduce(
    (best, { tau }, at) => (Math.abs(tau - 0.5) < Math.abs(levels[best].tau - 0.5) ? at : best),
    0,
  );
  const told = (rows: Row[]) =>
    rows
      .filter(({ coefficient, estimate }) => coefficient.kind !== 'spline' && estimate !== 0)
      .slice(0, MOST_TOLD);
  const summary = [
    ...told(zeroRows[middle]).map(
      (row) =>
        `The odds of a zero ${outcome} are multiplied by ${estimatePhrase(exponentiated(row), level)} ${contrastPhrase(row, setting)}.`,
    ),
    ...[...new Set([middle, levels.length - 1])].flatMap((at) =>
      told(positiveRows[at]).map(
        (row) =>
          `Among positive values, the ${quantileName(row.tau)} ` +
          `${isLog ? `is multiplied by ${estimatePhrase(exponentiated(row), level)}` : `differs by ${estimatePhrase(row, level, sample.unit(outcome))}`} ` +
          `${contrastPhrase(row, setting)}.`,
      ),
    ),
    ...(positiveRows[middle].length > MOST_TOLD || levels.length > 2 ? ['The tables give the rest.'] : []),
    ...(positive.design.terms.length > 0 ? [associationNote(positive.design.terms.length)] : []),
  ];
  const process = (side: Side | undefined, rows: Row[][], id: string, what: string) =>
    processFigures(
      rows[0].slice(0, side?.common.length).map(({ term }) => `${what}: ${term}`),
      levels.map(({ tau }, at) => ({ tau, estimates: rows[at] })),
      { id, across: 'quantile', supplementary: id === 'process-zero' || levels.length < 3 },
    );
  return {
    summary,
    tables: [
      ...sideTable(
        'zero',
        `The chance that ${outcome} is zero`,
        'This models a zero: an odds ratio above 1 means less use. It is refitted with each quantile.',
        zeroRows.flat(),
        'Odds ratio',
        level,
      ),
      ...sideTable(
        'positive',
        `The amount, where ${outcome} is positive`,
        `${isLog ? 'A ratio above 1 means a larger amount.' : 'In the outcome’s units.'}` +
          `${options.lasso ? ' An estimate of 0 is a term that the lasso dropped.' : ''}`,
        positiveRows.flat(),
        isLog ? 'Ratio' : undefined,
        level,
      ),
      ...classTables(setting, levels),
    ],
    figures: [
      ...process(positive, positiveRows, 'process-amount', 'Amount'),
      ...process(zero, zeroRows, 'process-zero', 'Zero'),
    ],
  };
}

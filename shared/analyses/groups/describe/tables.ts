/** Table 1 as it is printed, and the same figures as plain numbers. */
import type { Factor, Sample } from '../../../data/sample';
import { isoDate } from '../../../data/table';
import type { Description, Range } from '../../../models/groups/description';
import { sum } from '../../../numeric/summaries';
import { type ColumnSpec, type ResultTable, makeTable } from '../../../report/result';
import { NOT_DEFINED } from '../../../report/table-display';
import { decimalsFor, formatFixed, formatNumber } from '../../../report/words';
import type { Options } from './definition';
import type { Variable } from './variables';

/** Em spaces, which HTML and Word both keep. */
const INDENT = '\u2003';

interface Line {
  label: string;
  cells: string[];
  difference?: number;
}

function share(count: number, total: number): string {
  return total === 0 ? NOT_DEFINED : `${formatFixed(count, 0)} (${formatFixed((100 * count) / total, 1)}%)`;
}

/** Writes a variable's values with the same decimals everywhere: three figures of its size, two of its spread. */
export function valueWriter(
  sample: Sample,
  name: string,
  { quartiles, sd }: Description,
): (value: number) => string {
  const size =
    Math.max(...[quartiles[2], quartiles[3]].flat().filter(Number.isFinite).map(Math.abs), 0) || sd || 1;
  const decimals = Math.max(decimalsFor(size, 3), sd > 0 ? decimalsFor(sd, 2) : 0);
  return (value) => {
    if (!Number.isFinite(value)) return NOT_DEFINED;
    if (sample.column(name).type === 'date') return isoDate(Math.round(value));
    return decimals > 7 ? formatNumber(value) : formatFixed(value, decimals);
  };
}

export function rangeText([low, high]: Range, write: (value: number) => string): string {
  if (low === high || Number.isNaN(low) || (low === -Infinity && high === Infinity)) return write(low);
  return low === -Infinity
    ? `<${write(high)}`
    : high === Infinity
      ? `>${write(low)}`
      : `${write(low)} to ${write(high)}`;
}

function measurementLines(
  sample: Sample,
  name: string,
  descriptions: Description[],
  style: Options['summary'],
): Line[] {
  const write = valueWriter(sample, name, descriptions[0]);
  const hasMean = !Number.isNaN(descriptions[0].mean) && sample.column(name).type !== 'date';
  const line = (label: string, isShown: boolean, cell: (description: Description) => string) =>
    isShown ? [{ label, cells: descriptions.map(cell) }] : [];
  return [
    ...line('Mean (SD)', hasMean && style !== 'median', ({ mean, sd }) => `${write(mean)} (${write(sd)})`),
    ...line('Median (Q1, Q3)', !hasMean || style !== 'mean', ({ quartiles }) => {
      const [, q1, median, q3] = quartiles.map((range) => rangeText(range, write));
      return `${median} (${q1}, ${q3})`;
    }),
    ...line('Below the limit', descriptions[0].below > 0, ({ below, size }) => share(below, size)),
    ...line('Above the limit', descriptions[0].above > 0, ({ above, size }) => share(above, size)),
  ];
}

export function tableOne(
  sample: Sample,
  variables: Variable[],
  groups: Factor | undefined,
  options: Options,
): ResultTable {
  const sizes = [sample.size, ...(groups?.members.map(({ length }) => length) ?? [])];
  const lines = variables.flatMap(({ name, missing, descriptions, categories, difference }): Line[] => {
    const details = categories
      ? categories.factor.levels.map((label, j) => ({
          label,
          cells: categories.counts.map((counts) => share(counts[j], sum(counts))),
        }))
      : measurementLines(sample, name, descriptions!, options.summary);
    if (missing[0] > 0)
      details.push({ label: 'Missing', cells: missing.map((count, g) => share(count, sizes[g])) });
    return [
      { label: sample.label(name), cells: [], difference },
      ...details.map((line) => ({ ...line, label: INDENT + line.label })),
    ];
  });
  const headings = ['Overall', ...(groups?.levels.map((level) => `${groups.name} ${level}`) ?? [])];
  const notes = [
    'Counts are n (%) of the rows with a value; missing values are a per cent of all rows. ' +
      'SD, standard deviation; Q1 and Q3, lower and upper quartile.',
    groups &&
      `SMD, standardized difference${groups.levels.length > 2 ? ' (the mean over all pairs of groups)' : ''}: above about 0.1 suggests imbalance.`,
  ];
  const differenceText = ({ difference }: Line) =>
    difference === undefined
      ? ''
      : difference === Infinity
        ? '∞'
        : Number.isNaN(difference)
          ? NOT_DEFINED
          : formatFixed(difference, 2);
  return makeTable(
    { id: 'table-one', title: 'Characteristics', note: notes.filter(Boolean).join(' ') },
    lines,
    [
      ['characteristic', 'Characteristic', ({ label }) => label, 'text'],
      ...headings.map((heading, g): ColumnSpec<Line> => [
        g === 0 ? 'overall' : `group${g}`,
        `${heading} (n = ${formatFixed(sizes[g], 0)})`,
        ({ cells }) => cells[g] ?? '',
        'text',
      ]),
      groups && ['smd', 'SMD', differenceText, 'text'],
    ],
  );
}

export function numberTables(sample: Sample, variables: Variable[], groups?: Factor): ResultTable[] {
  const groupName = (g: number) => (g === 0 ? 'Overall' : groups!.levels[g - 1]);
  const measurements = variables
    .filter(({ name }) => sample.column(name).type === 'number')
    .flatMap(({ name, missing, descriptions }) =>
      descriptions!.map((description, g) => ({ name, g, missing: missing[g], ...description })),
    );
  const levels = variables.flatMap(({ name, missing, categories }) =>
    (categories?.counts ?? []).flatMap((counts, g) =>
      counts.map((count, j) => ({
        name,
        g,
        level: categories!.factor.levels[j],
        count,
        total: sum(counts),
        missing: missing[g],
      })),
    ),
  );
  const keys: (ColumnSpec<{ name: string; g: number }> | undefined)[] = [
    ['variable', 'Variable', ({ name }) => name, 'text'],
    groups && ['group', 'Group', ({ g }) => groupName(g), 'text'],
  ];
  const quartileColumns = Object.entries({
    min: 'Least',
    q1: 'Q1',
    median: 'Median',
    q3: 'Q3',
    max: 'Greatest',
  });
  const hasLimits = measurements.some(({ below, above }) => below + above > 0);
  return [
    makeTable({ id: 'measurements', title: 'Numeric columns in full', supplementary: true }, measurements, [
      ...keys,
      ['n', 'n', ({ size }) => size, 'integer'],
      ['missing', 'Missing', ({ missing }) => missing, 'integer'],
      hasLimits && ['below', 'Below limit', ({ below }) => below, 'integer'],
      hasLimits && ['above', 'Above limit', ({ above }) => above, 'integer'],
      ['mean', 'Mean', ({ mean }) => mean],
      ['sd', 'SD', ({ sd }) => sd],
      ...quartileColumns.map(([id, title], q): ColumnSpec<Description> => [
        id,
        title,
        ({ quartiles: { [q]: range } }) =>
          range[0] < range[1]
            ? rangeText(range, (value) => (Number.isFinite(value) ? formatNumber(value) : NOT_DEFINED))
            : range[0],
      ]),
    ]),
    makeTable({ id: 'counts', title: 'Categories in full', supplementary: true }, levels, [
      ...keys,
      ['level', 'Level', ({ level }) => level, 'text'],
      ['count', 'n', ({ count }) => count, 'integer'],
      ['percent', 'Per cent', ({ count, total }) => (100 * count) / total],
      ['missing', 'Missing', ({ missing }) => missing, 'integer'],
    ]),
    makeTable(
      { id: 'differences', title: 'Standardized differences', supplementary: true },
      groups ? variables : [],
      [
        ['variable', 'Variable', ({ name }) => name, 'text'],
        ['smd', 'Standardized difference', ({ difference }) => difference],
      ],
    ),
  ].filter(({ rows }) => rows.length > 0);
}

/** Wide to long and back: one column a visit, or one row a visit. */
import { Refusal } from '../../refusal';
import { checkTableSize } from '../limits';
import { Sample } from '../sample';
import { type Column, type Table, cellText, columnOf, pickRows } from '../table';
import { checkedName, claimName } from './columns';
import { type Edit, defined, indicesFrom, requireColumn } from './edit';
import { emptyColumn, entryAt, isBlank, isSameEntry, putEntries } from './entries';
import { inLevelOrder } from './levels';

export interface Lengthening {
  /** Names the new column of occasions. */
  occasion: string;
  /** One label an occasion, in order. If all are numbers, so is the new column. */
  labels: string[];
  /** Each becomes one column, from one column an occasion. */
  measures: { name: string; columns: string[] }[];
  /** Names a new column that holds each former row's number, for data with no patient identifier. */
  identifier?: string;
}

export interface Widening {
  /** The columns that together say whose row it is. */
  identifiers: string[];
  occasion: string;
}

const asValues = (column: Column) => defined({ ...column, formula: undefined });

function refuseFiltered({ filter }: Table): void {
  if (filter)
    throw new Refusal(
      'A filter is on, and cannot follow the rows into their new shape. Remove the filter first.',
    );
}

/** What column names share, and what tells them apart: sbp_0 and sbp_12 give "sbp" with "0" and "12". */
export function splitNames(names: string[]): { stem: string; labels: string[] } {
  const parts = names.map((name): string[] => name.match(/\p{Lu}?\p{Ll}+|\p{L}+|\d+(?:\.\d+)?|./gu) ?? []);
  let shared = 0;
  while (
    names.length > 1 &&
    parts.every((part) => part.length > shared + 1 && part[shared] === parts[0][shared])
  )
    shared++;
  return {
    stem: (parts[0] ?? [])
      .slice(0, shared)
      .join('')
      .replace(/[\s_.:-]+$/, ''),
    labels: parts.map((part) => part.slice(shared).join('')),
  };
}

function occasionColumn(name: string, labels: string[]): Column {
  const areNumbers =
    labels.every((label) => /^-?\d+(\.\d+)?$/.test(label)) &&
    new Set(labels.map(Number)).size === labels.length;
  return areNumbers ? columnOf(name, labels.map(Number)) : inLevelOrder(columnOf(name, labels), labels);
}

function stack(name: string, columns: Column[], rowCount: number): Column {
  const filled = columns.filter((column) => !isBlank(column));
  const [first = columns[0]] = filled;
  const odd = filled.find(({ type, levels }) => type !== first.type && !(levels && first.levels));
  if (odd)
    throw new Refusal(
      `${first.name} and ${odd.name} are of different types, so they cannot share a column. Give them the same type first.`,
    );
  const united = columns.filter(({ unit }) => unit);
  const other = united.find(({ unit }) => unit !== united[0].unit);
  if (other)
    throw new Refusal(
      `${united[0].name} is in ${united[0].unit} but ${other.name} is in ${other.unit}. Convert them to one unit first.`,
    );
  const size = rowCount * columns.length;
  const stacked = putEntries(emptyColumn(name, size, first.type), indicesFrom(0, size - 1), (row) =>
    entryAt(columns[row % columns.length], Math.floor(row / columns.length)),
  );
  const codes = [...new Set(columns.flatMap(({ missingCodes }) => missingCodes ?? []))];
  return defined({
    ...inLevelOrder(
      stacked,
      columns.flatMap(({ levels }) => levels ?? []),
    ),
    unit: united[0]?.unit,
    missingCodes: codes.length > 0 ? codes : undefined,
  });
}

export function wideToLong(table: Table, { occasion, labels, measures, identifier }: Lengthening): Edit {
  refuseFiltered(table);
  const stacked = measures.flatMap(({ columns }) => columns);
  if (labels.length < 2)
    throw new Refusal('Choose two or more columns that hold the same measurement on different occasions.');
  if (measures.some(({ columns }) => columns.length !== labels.length))
    throw new Refusal(`Each measurement needs ${labels.length} columns, one for each occasion.`);
  if (new Set(stacked).size < stacked.length)
    throw new Refusal('A column is chosen twice. Remove it from one measurement.');
  if (new Set(labels).size < labels.length || labels.includes(''))
    throw new Refusal('Each occasion needs a label of its own. Fill them in.');
  const repeated = table.columns.filter(({ name }) => !stacked.includes(name));
  const rowCount = table.rowCount * labels.length;
  checkTableSize(rowCount, repeated.length + measures.length + 2);

  const sources = indicesFrom(0, rowCount - 1).map((row) => Math.floor(row / labels.length));
  const long: Table = { rowCount, columns: repeated.map((column) => asValues(pickRows(column, sources))) };
  if (identifier !== undefined)
    long.columns.unshift({
      name: checkedName(long, identifier),
      type: 'number',
      values: Float64Array.from(sources, (row) => row + 1),
    });
  long.columns.push(
    pickRows(
      occasionColumn(checkedName(long, occasion), labels),
      indicesFrom(0, rowCount - 1).map((row) => row % labels.length),
    ),
  );
  for (const { name, columns } of measures) {
    long.columns.push(
      stack(
        checkedName(long, name),
        columns.map((column) => requireColumn(table, column)),
        table.rowCount,
      ),
    );
  }
  return { table: long, reshaped: true };
}

function refuseGaps(column: Column): Column {
  const gap = column.values.findIndex(Number.isNaN);
  if (gap >= 0)
    throw new Refusal(
      `${column.name} has no value in row ${gap + 1}, so that row has no place. Fill it in, or delete the row.`,
    );
  return column;
}

/** Each row's subject, numbered by first appearance, and each subject's first row. */
function numberSubjects(
  identifiers: Column[],
  rowCount: number,
): { subjects: Int32Array; firstRows: number[] } {
  const numbers = new Map<string, number>();
  const firstRows: number[] = [];
  const subjects = indicesFrom(0, rowCount - 1).map((row) => {
    const key = identifiers.map(({ values, censoring }) => `${values[row]} ${censoring?.[row]}`).join();
    if (!numbers.has(key)) numbers.set(key, firstRows.push(row) - 1);
    return numbers.get(key)!;
  });
  return { subjects, firstRows };
}

/** Columns that never change within a subject stay single; every other becomes one column an occasion. */
export function longToWide(table: Table, { identifiers, occasion }: Widening): Edit {
  refuseFiltered(table);
  if (identifiers.length === 0 || identifiers.includes(occasion))
    throw new Refusal('Choose one column for the patient and another for the occasion.');
  const keys = identifiers.map((name) => refuseGaps(requireColumn(table, name)));
  const { levels, codes } = Sample.of(table).factor(refuseGaps(requireColumn(table, occasion)).name);
  const { subjects, firstRows } = numberSubjects(keys, table.rowCount);
  const others = table.columns.filter(({ name }) => name !== occasion);
  const varying = others.filter((column) =>
    subjects.some((subject, row) => !isSameEntry(entryAt(column, row), entryAt(column, firstRows[subject]))),
  );
  checkTableSize(firstRows.length, others.length + Math.max(1, varying.length) * (levels.length - 1));

  const sources = levels.map(() => new Int32Array(firstRows.length).fill(-1));
  subjects.forEach((subject, row) => {
    const earlier = sources[codes[row]][subject];
    if (earlier >= 0) {
      const who = keys.map((key) => `${key.name} ${cellText(key, row)}`).join(', ');
      throw new Refusal(
        `Rows ${earlier + 1} and ${row + 1} are both ${who} at ${occasion} ${levels[codes[row]]}. Correct or delete one of them.`,
      );
    }
    sources[codes[row]][subject] = row;
  });
  if (varying.length === 0)
    throw new Refusal(
      'No other column changes within a patient, so there is nothing to spread. Check the patient column.',
    );
  const single = others
    .filter((column) => !varying.includes(column))
    .map((column) => pickRows(column, firstRows));
  const taken = new Set(single.map(({ name }) => name));
  const spread = varying.flatMap((column) =>
    levels.map((level, k) => ({
      ...pickRows(column, sources[k]),
      name: claimName(`${column.name}_${level}`, taken),
      label: column.label && `${column.label}, ${occasion} ${level}`,
    })),
  );
  return {
    table: { rowCount: firstRows.length, columns: [...single, ...spread].map(asValues) },
    reshaped: true,
  };
}

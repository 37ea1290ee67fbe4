/** Adding, deleting and renaming columns. */
import { renameInExpression } from '../../formula/expression';
import { Refusal } from '../../refusal';
import { inputsOf } from '../computed/compile';
import { checkTableSize } from '../limits';
import type { Column, Table } from '../table';
import { type Edit, columnNames, defined, replaceColumn, requireColumn, withColumns } from './edit';
import { emptyColumn } from './entries';

/** A, B, …, Z, AA, as in a spreadsheet. */
export function columnLetters(index: number): string {
  return (
    (index >= 26 ? columnLetters(Math.floor(index / 26) - 1) : '') + String.fromCharCode(65 + (index % 26))
  );
}

/** `wanted`, numbered if it is taken. The result is added to `taken`. */
export function claimName(wanted: string, taken: Set<string>): string {
  let name = wanted;
  for (let number = 2; taken.has(name); number++) name = `${wanted}_${number}`;
  taken.add(name);
  return name;
}

/** The name as it will be stored, refusing an empty one or another column's. */
export function checkedName(table: Table, typed: string, current?: string): string {
  if (typed === current) return current;
  const name = typed.replace(/\s+/g, ' ').trim();
  if (name === '') throw new Refusal('A column needs a name. Type one.', 'name');
  if (name !== current && columnNames(table).includes(name))
    throw new Refusal(`There is already a column called ${name}. Choose another name.`, 'name');
  return name;
}

/** The table with more columns at `at`; names that are taken get a number. */
export function addColumns(table: Table, added: Column[], at = table.columns.length): Table {
  checkTableSize(table.rowCount, table.columns.length + added.length);
  const taken = new Set(columnNames(table));
  const named = added.map((column) => ({ ...column, name: claimName(column.name, taken) }));
  return withColumns(table, [...table.columns.slice(0, at), ...named, ...table.columns.slice(at)]);
}

export function insertColumns(table: Table, at: number, count: number): Edit {
  checkTableSize(table.rowCount, table.columns.length + count);
  const added = Array.from({ length: count }, (_, k) => emptyColumn(columnLetters(at + k), table.rowCount));
  return { table: addColumns(table, added, at) };
}

export function deleteColumns(table: Table, names: readonly string[]): Edit {
  const deleted = new Set(names);
  const columns = table.columns.filter(({ name }) => !deleted.has(name));
  const deletedInput = (formula?: string) =>
    formula && inputsOf(formula, table).find((name) => deleted.has(name));
  const reader = columns.find(({ formula }) => deletedInput(formula));
  if (reader) {
    throw new Refusal(
      `${reader.name} is computed from ${deletedInput(reader.formula)}. Delete it first, or open its formula and choose “Keep values only”.`,
    );
  }
  const filtered = deletedInput(table.filter?.condition);
  if (filtered) throw new Refusal(`The filter uses ${filtered}. Remove or change the filter first.`);
  return { table: columns.length === 0 ? { rowCount: 0, columns } : withColumns(table, columns) };
}

/** Formulas and the filter follow the new name. */
export function renameColumn(table: Table, from: string, typed: string): Edit {
  const old = requireColumn(table, from);
  const to = checkedName(table, typed, from);
  if (to === from) return { table };
  const known = columnNames(table);
  const columns = table.columns.map((column) => {
    const formula = column.formula && renameInExpression(column.formula, known, from, to);
    return column === old || formula !== column.formula
      ? defined({ ...column, formula, name: column === old ? to : column.name })
      : column;
  });
  const filter = table.filter && {
    ...table.filter,
    condition: renameInExpression(table.filter.condition, known, from, to),
  };
  return { table: defined({ ...table, columns, filter }), renamed: { from, to } };
}

/** An empty text removes the label, unit or reference level. */
export function describeColumn(
  table: Table,
  name: string,
  words: Pick<Column, 'label' | 'unit' | 'reference'>,
): Edit {
  const changes = Object.entries(words).map(
    ([key, text]) => [key as keyof typeof words, text || undefined] as const,
  );
  const change = (column: Column) =>
    changes.every(([key, text]) => column[key] === text)
      ? column
      : defined({ ...column, ...Object.fromEntries(changes) });
  return { table: replaceColumn(table, name, change) };
}

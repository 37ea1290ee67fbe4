/** What every edit hands back. Columns that an edit does not change are the same objects as before. */
import { Refusal } from '../../refusal';
import { type Column, type Table, findColumn } from '../table';

export interface Edit {
  /** Computed columns and the filter are not yet brought up to date. */
  table: Table;
  /** Where rows moved: the former index of each row, or −1 for a new one. */
  sources?: Int32Array;
  /** The rows are not the former ones at all. */
  reshaped?: boolean;
  renamed?: { from: string; to: string };
  /** Levels that have a new name. */
  relabelled?: { column: string; names: ReadonlyMap<string, string> };
}

/** A block of cells, by index; both ends are included. */
export interface CellRange {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

export function columnNames(table: Table): string[] {
  return table.columns.map(({ name }) => name);
}

export function requireColumn(table: Table, name: string): Column {
  const column = findColumn(table, name);
  if (!column) throw new Refusal(`The data have no column "${name}". Check its spelling.`);
  return column;
}

export function refuseComputed({ name, formula }: Column): void {
  if (formula === undefined) return;
  throw new Refusal(
    `${name} is computed as ${formula}. Change the formula, or the cells that it is computed from.`,
  );
}

export function withColumns(table: Table, columns: Column[]): Table {
  const isSame =
    columns.length === table.columns.length && columns.every((column, j) => column === table.columns[j]);
  return isSame ? table : { ...table, columns };
}

export function replaceColumn(table: Table, name: string, change: (column: Column) => Column): Table {
  const old = requireColumn(table, name);
  return withColumns(
    table,
    table.columns.map((column) => (column === old ? change(old) : column)),
  );
}

/** The object without its undefined properties, so that equal columns and tables are equal key for key. */
export function defined<Value extends object>(value: Value): Value {
  return Object.fromEntries(Object.entries(value).filter(([, part]) => part !== undefined)) as Value;
}

/** first, first + 1, …, last. */
export function indicesFrom(first: number, last: number): Int32Array {
  const indices = new Int32Array(Math.max(0, last - first + 1));
  for (let i = 0; i < indices.length; i++) indices[i] = first + i;
  return indices;
}

/** Inserting, deleting and sorting rows. Each is first a list of sources: the former index of each row, or −1. */
import { checkTableSize } from '../limits';
import { type Column, type Table, compareLevels, pickRows } from '../table';
import { type Edit, indicesFrom, requireColumn } from './edit';

export interface SortKey {
  column: string;
  descending?: boolean;
}

export function insertedRows({ rowCount, columns }: Table, at: number, count: number): Int32Array {
  checkTableSize(rowCount + count, columns.length);
  const sources = new Int32Array(rowCount + count).fill(-1);
  for (let i = 0; i < rowCount; i++) sources[i < at ? i : i + count] = i;
  return sources;
}

export function remainingRows({ rowCount }: Table, isDeleted: (index: number) => boolean): Int32Array {
  const sources = new Int32Array(rowCount);
  let size = 0;
  for (let i = 0; i < rowCount; i++) if (!isDeleted(i)) sources[size++] = i;
  return sources.subarray(0, size);
}

/** Numbers to sort by. Categories go in the order of their levels, and free text alphabetically. */
function sortValues({ type, values, levels }: Column): Float64Array {
  if (type !== 'text' || !levels) return values;
  const ranks = new Float64Array(levels.length);
  indicesFrom(0, levels.length - 1)
    .sort((a, b) => compareLevels(levels[a], levels[b]))
    .forEach((code, rank) => (ranks[code] = rank));
  return values.map((code) => ranks[code] ?? NaN);
}

/** `<50` comes just before 50. Empty cells go last in either direction, and ties keep their order. */
export function sortedRows(table: Table, keys: SortKey[]): Int32Array {
  const criteria = keys.map(({ column: name, descending }) => {
    const column = requireColumn(table, name);
    return { values: sortValues(column), sides: column.censoring, direction: descending ? -1 : 1 };
  });
  return indicesFrom(0, table.rowCount - 1).sort((a, b) => {
    for (const { values, sides, direction } of criteria) {
      const order =
        Number(Number.isNaN(values[a])) - Number(Number.isNaN(values[b])) ||
        direction * (values[a] - values[b] || (sides ? sides[a] - sides[b] : 0));
      if (order !== 0) return order;
    }
    return a - b;
  });
}

export function moveRows(table: Table, sources: Int32Array): Edit {
  if (sources.length === table.rowCount && sources.every((source, i) => source === i)) return { table };
  const moved: Table = {
    rowCount: sources.length,
    columns: table.columns.map((column) => pickRows(column, sources)),
  };
  if (table.filter) {
    const keep = new Uint8Array(sources.length);
    for (let i = 0; i < keep.length; i++) keep[i] = sources[i] < 0 ? 0 : table.filter.keep[sources[i]];
    moved.filter = { ...table.filter, keep };
  }
  return { table: moved, sources };
}

/** Row numbers, from 1, after a move. Those of deleted rows go. */
export function followRows(rows: readonly number[], sources: Int32Array): number[] {
  if (rows.length === 0) return [];
  const places = new Int32Array(sources.reduce((last, source) => Math.max(last, source), -1) + 2);
  for (let i = 0; i < sources.length; i++) if (sources[i] >= 0) places[sources[i] + 1] = i + 1;
  return rows.map((row) => places[row]).filter((row) => row > 0);
}

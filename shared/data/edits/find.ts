/** Find and replace, on cells as they would be typed. */
import type { Column, Table } from '../table';
import { parseEntry } from './cells';
import { type Edit, withColumns } from './edit';
import { putEntries, typedText } from './entries';

export interface Search {
  text: string;
  matchCase?: boolean;
  wholeCell?: boolean;
  /** The index of the only column to look in. */
  column?: number;
}

export interface CellPlace {
  row: number;
  column: number;
}

function patternOf({ text, matchCase, wholeCell }: Search): RegExp {
  const literal = text.replace(/[$()*+.?[\\\]^{|}]/g, '\\$&');
  return new RegExp(wholeCell ? `^${literal}$` : literal, matchCase ? 'g' : 'gi');
}

/** Numbers are written out only if the text could be part of one, and levels are tested once each. */
function matcher(column: Column, search: Search): (row: number) => boolean {
  const pattern = patternOf(search);
  const matches = (text: string) => text.search(pattern) >= 0;
  const { values, levels, censoring, type } = column;
  const levelMatches = levels?.map(matches);
  const couldBeValue = /^[\d.<>e+:t-]+$/i.test(search.text);
  return (row) => {
    if (Number.isNaN(values[row])) return matches(typedText(column, row));
    if (levelMatches) return levelMatches[values[row]];
    if (search.wholeCell && type === 'number' && !censoring?.[row])
      return values[row] === Number(search.text);
    return couldBeValue && matches(typedText(column, row));
  };
}

const isSearched = (search: Search, j: number) => search.column === undefined || search.column === j;

export function isMatch(table: Table, search: Search, { row, column }: CellPlace): boolean {
  return (
    row < table.rowCount &&
    column < table.columns.length &&
    isSearched(search, column) &&
    matcher(table.columns[column], search)(row)
  );
}

/** The next match after `from`, reading down each column in turn and going round; `step` −1 looks backwards. */
export function findNext(
  table: Table,
  search: Search,
  from: CellPlace,
  step: 1 | -1 = 1,
): CellPlace | undefined {
  const { rowCount, columns } = table;
  for (let turn = 0; turn <= columns.length && columns.length > 0; turn++) {
    const column =
      (Math.min(from.column, columns.length - 1) + step * turn + columns.length) % columns.length;
    if (!isSearched(search, column)) continue;
    const matches = matcher(columns[column], search);
    const start = turn === 0 ? Math.min(from.row, rowCount) + step : step > 0 ? 0 : rowCount - 1;
    for (let row = start; row >= 0 && row < rowCount; row += step) if (matches(row)) return { row, column };
  }
  return undefined;
}

/** Replaces every match, or only that in the cell `only`. Computed columns are passed over. */
export function replaceText(
  table: Table,
  search: Search,
  replacement: string,
  only?: CellPlace,
): Edit & { count: number } {
  const pattern = patternOf(search);
  let count = 0;
  const columns = table.columns.map((column, j) => {
    if (column.formula !== undefined || !isSearched(search, j) || (only && only.column !== j)) return column;
    const matches = matcher(column, search);
    const rows: number[] = [];
    for (let row = 0; row < table.rowCount; row++)
      if ((!only || only.row === row) && matches(row)) rows.push(row);
    count += rows.length;
    const replaced = (row: number) =>
      search.wholeCell ? replacement : typedText(column, row).replace(pattern, () => replacement);
    return rows.length === 0 ? column : putEntries(column, rows, (row) => parseEntry(column, replaced(row)));
  });
  return { table: withColumns(table, columns), count };
}

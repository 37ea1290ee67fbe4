/** Typing, pasting, clearing and filling cells. */
import { checkTableSize } from '../limits';
import { columnFromTexts, parseCell } from '../parse-cell';
import { BELOW, type Column, EXACT, type Table } from '../table';
import { addColumns, columnLetters } from './columns';
import { type CellRange, type Edit, defined, indicesFrom, refuseComputed, withColumns } from './edit';
import { type Entry, emptyColumn, entryAt, isBlank, putEntries } from './entries';
import { insertedRows, moveRows } from './rows';

/** Texts to write, a list a row, with the first at `top` and `left`. */
export interface Block {
  top: number;
  left: number;
  texts: string[][];
  /** Names for the columns that the block adds. */
  names?: string[];
}

/** "-99" also stands for -99.0. */
export function isMissingCode({ missingCodes }: Pick<Column, 'missingCodes'>, typed: string): boolean {
  if (!missingCodes) return false;
  const text = typed.trim();
  return text !== '' && missingCodes.some((code) => code === text || Number(code) === Number(text));
}

export function parseEntry(column: Column, text: string): Entry {
  if (isMissingCode(column, text)) return { coded: text.trim() };
  const cell = parseCell(text, column.type, column.unit);
  if (cell.kind === 'empty') return null;
  if (cell.kind !== 'value') return cell.kind === 'level' ? cell.level : { misfit: cell.text };
  return cell.side === EXACT
    ? cell.value
    : cell.side === BELOW
      ? { below: cell.value }
      : { above: cell.value };
}

/** Several texts are read together, so that they settle each other's decimal mark and date order. */
function writeColumn(column: Column, top: number, texts: string[], notes: string[]): Column {
  refuseComputed(column);
  const rows = indicesFrom(top, top + texts.length - 1);
  const takesType = column.type === 'number' && isBlank(column);
  if (!takesType && (texts.length === 1 || column.levels))
    return putEntries(column, rows, (_, k) => parseEntry(column, texts[k]));
  const read = columnFromTexts(column.name, texts, takesType ? undefined : column.type);
  if (isBlank(read.column) && takesType) return column;
  notes.push(...read.notes);
  const target = takesType
    ? defined({ ...column, type: read.column.type, levels: read.column.levels && [] })
    : column;
  return putEntries(target, rows, (_, k) =>
    isMissingCode(column, texts[k]) ? { coded: texts[k].trim() } : entryAt(read.column, k),
  );
}

/** The sources of the rows once the table is long enough for the block; undefined if it already is. */
export function rowsToFit(table: Table, { top, left, texts }: Block): Int32Array | undefined {
  checkTableSize(
    Math.max(table.rowCount, top + texts.length),
    Math.max(table.columns.length, left + texts[0].length),
  );
  const lacking = top + texts.length - table.rowCount;
  return lacking > 0 ? insertedRows(table, table.rowCount, lacking) : undefined;
}

/** The table grows to fit. An empty column takes the type of what is written in it; in any other, what does not fit is marked. */
export function writeCells(table: Table, block: Block): Edit & { notes: string[] } {
  const { top, left, texts, names } = block;
  const notes: string[] = [];
  const isOutside = top >= table.rowCount || left >= table.columns.length;
  if (isOutside && texts.every((row) => row.every((text) => text.trim() === ''))) return { table, notes };
  const sources = rowsToFit(table, block);
  let grown = sources ? moveRows(table, sources).table : table;
  const added = Array.from(indicesFrom(table.columns.length, left + texts[0].length - 1), (j) =>
    emptyColumn(names?.[j - left]?.trim() || columnLetters(j), grown.rowCount),
  );
  grown = addColumns(grown, added);
  const columns = grown.columns.map((column, j) =>
    j < left || j >= left + texts[0].length
      ? column
      : writeColumn(
          column,
          top,
          texts.map((row) => row[j - left]),
          notes,
        ),
  );
  return { table: withColumns(grown, columns), sources, notes };
}

/** Computed columns in the range are passed over, unless there is nothing else in it. */
function changeRange(table: Table, range: CellRange, entryFor: (column: Column, row: number) => Entry): Edit {
  const chosen = table.columns.slice(range.left, range.right + 1);
  const typed = new Set(chosen.filter(({ formula }) => formula === undefined));
  const rows = indicesFrom(range.top, Math.min(range.bottom, table.rowCount - 1));
  if (typed.size === 0 && rows.length > 0) chosen.forEach(refuseComputed);
  return {
    table: withColumns(
      table,
      table.columns.map((column) =>
        typed.has(column) ? putEntries(column, rows, (row) => entryFor(column, row)) : column,
      ),
    ),
  };
}

export function clearCells(table: Table, range: CellRange): Edit {
  return changeRange(table, range, () => null);
}

/** Copies the top row of the range into the rest; a range of one row takes the row above it. */
export function fillDown(table: Table, range: CellRange): Edit {
  const from = range.top === range.bottom ? range.top - 1 : range.top;
  if (from < 0 || from >= table.rowCount || range.left >= table.columns.length) return { table };
  const lacking = range.bottom + 1 - table.rowCount;
  const grown = lacking > 0 ? moveRows(table, insertedRows(table, table.rowCount, lacking)) : { table };
  return { ...grown, ...changeRange(grown.table, range, (column) => entryAt(column, from)) };
}

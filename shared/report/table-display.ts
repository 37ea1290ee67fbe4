/** A result's table as text: sensible digits, aligned decimals, and wide records turned on their side. */
import { extent, median } from '../numeric/summaries';
import type { Cell, ResultColumn, ResultTable } from './result';
import { count, decimalsFor, formatFixed, formatNumber, formatP } from './words';

export interface DisplayCell {
  text: string;
  /** Digit widths to leave on the right, which lines up the decimal points. */
  pad: number;
}

export interface DisplayTable {
  title: string;
  note: string;
  columns: { title: string; numeric: boolean }[];
  rows: { cells: DisplayCell[]; flagged: boolean; source?: Record<string, Cell> }[];
}

export const NOT_DEFINED = '–';

/** A single row with more columns than this reads better as a list. */
const WIDEST_RECORD = 6;

/** Beside the largest value of its column, a value this small is rounding error. */
const NEGLIGIBLE = 1e-13;

/** A long table of cases prints its flagged rows, and others up to this many. */
const FEWEST_LISTED = 8;

export const isPerUnit = ({ id }: ResultTable) => id.startsWith('cases') || id.startsWith('subjects');

/** Formats the numbers of one column; `least` is the fewest decimals that a row's interval needs. */
function numberFormat(values: number[], isLong: boolean): (value: number, least: number) => string {
  if (values.every(Number.isInteger)) return (value) => formatNumber(value);
  const sizes = values.map(Math.abs);
  const largest = extent(sizes)[1];
  // A column of settings (0.1, 0.5, 0.9) is shown exactly.
  const exact = [1, 2].find((decimals) => values.every((value) => Number(value.toFixed(decimals)) === value));
  if (exact) return (value) => formatFixed(value, exact);
  const [low, high] = extent(values);
  const typical = decimalsFor(median(sizes.filter((size) => size > NEGLIGIBLE * largest)), 3);
  const spread = high - low > 1e-9 * largest ? Math.min(typical + 3, decimalsFor(high - low, 2)) : 0;
  const common = Math.min(typical, decimalsFor(largest, isLong ? 4 : 6));
  const fewest = Math.max(spread, largest < 1e5 ? 1 : 0);
  return (value, least) => {
    const size = Math.abs(value);
    const ownDecimals = isLong || size <= NEGLIGIBLE * largest ? 0 : decimalsFor(value, 3);
    if (size >= 1e12 || largest < 1e-5 || (ownDecimals > 7 && size < 1e-5)) return formatNumber(value);
    const shared = value === 0 ? common : Math.min(common, decimalsFor(value, 4));
    return formatFixed(value, Math.min(12, Math.max(shared, fewest, ownDecimals, least)));
  };
}

function columnFormat(
  { id, format }: ResultColumn,
  rows: ResultTable['rows'],
  isLong: boolean,
): (row: Record<string, Cell>) => string {
  const values = rows.map((row) => row[id]).filter((cell) => typeof cell === 'number');
  const asNumber = numberFormat(values, isLong);
  const isLimit = ['estimate', 'lower', 'upper'].includes(id);
  return (row) => {
    const cell = row[id] ?? null;
    if (cell === null) return format === 'text' ? '' : NOT_DEFINED;
    if (typeof cell === 'boolean') return cell ? 'Yes' : 'No';
    if (typeof cell === 'string')
      return /^-?Infinity$/.test(cell) && format !== 'text' ? formatNumber(Number(cell)) : cell;
    if (format === 'p') return formatP(cell);
    if (format === 'percent')
      return `${formatFixed(100 * cell, cell !== 0 && Math.abs(cell) < 0.001 ? 2 : 1)}%`;
    if (format === 'text' || format === 'id' || id === 'row') return String(cell);
    if (format === 'integer' && Number.isInteger(cell)) return formatNumber(cell);
    const width = isLimit ? Number(row.upper ?? NaN) - Number(row.lower ?? NaN) : NaN;
    return asNumber(cell, width > 1e-9 * Math.abs(cell) && width < Infinity ? decimalsFor(width, 2) : 0);
  };
}

function aligned(texts: string[], numeric: boolean): DisplayCell[] {
  const tail = (text: string) =>
    numeric && /^[−<> \d,]+(\.\d+)?$/.test(text) ? (/\.\d+$/.exec(text)?.[0].length ?? 0.5) - 0.5 : undefined;
  const longest = Math.max(0, ...new Set(texts.map((text) => tail(text) ?? 0)));
  return texts.map((text) => ({ text, pad: longest - (tail(text) ?? longest) }));
}

function onItsSide({ title, note, columns, rows }: DisplayTable): DisplayTable {
  const values = aligned(
    rows[0].cells.map(({ text }) => text),
    true,
  );
  return {
    title,
    note,
    columns: [
      { title: 'Quantity', numeric: false },
      { title: 'Value', numeric: true },
    ],
    rows: columns.map((column, j) => ({
      cells: [{ text: column.title, pad: 0 }, values[j]],
      flagged: false,
    })),
  };
}

/** @param rows The rows to show, where that is not all of them. */
export function displayTable(table: ResultTable, rows = table.rows): DisplayTable {
  const isNumeric = ({ id, format }: ResultColumn) =>
    format !== 'text' &&
    format !== 'id' &&
    rows.some((row) => typeof row[id] === 'number' || /^-?Infinity$/.test(String(row[id])));
  const columns = table.columns.map((column) => ({ title: column.title, numeric: isNumeric(column) }));
  const cells = table.columns.map((column, j) =>
    aligned(rows.map(columnFormat(column, rows, isPerUnit(table))), columns[j].numeric),
  );
  const hasGaps = cells.some((column) => column.some(({ text }) => text === NOT_DEFINED));
  const display = {
    title: table.title,
    note: [
      table.note,
      hasGaps && !/dash|–\s/.test(table.note ?? '') && 'A dash means not defined or not applicable.',
    ]
      .filter(Boolean)
      .join(' '),
    columns,
    rows: rows.map((row, i) => ({
      cells: cells.map((column) => column[i]),
      flagged: row.flagged === true,
      source: row,
    })),
  };
  return table.rows.length === 1 && rows.length === 1 && columns.length > WIDEST_RECORD && !isPerUnit(table)
    ? onItsSide(display)
    : display;
}

export function flaggedFirst(rows: ResultTable['rows']): ResultTable['rows'] {
  return [...rows.filter((row) => row.flagged === true), ...rows.filter((row) => row.flagged !== true)];
}

/** For paper and the terminal: a long table is cut, and says so. */
export function printedTable(table: ResultTable): DisplayTable {
  const room = isPerUnit(table) ? 20 : table.supplementary ? 40 : 400;
  if (table.rows.length <= 1.5 * room) return displayTable(table);
  const flagged = table.rows.filter((row) => row.flagged === true).length;
  const most = isPerUnit(table) ? Math.min(room, Math.max(FEWEST_LISTED, flagged)) : room;
  const display = displayTable(table, flaggedFirst(table.rows).slice(0, most));
  const which = flagged > 0 ? `flagged ones first (${count(flagged, 'is', 'are')} flagged)` : 'from the top';
  return {
    ...display,
    note: `${display.note} Shown: ${most} of ${count(table.rows.length, 'row')}, ${which}. The window and the JSON output have them all.`.trim(),
  };
}

/** Splits a table that is too wide into several, each repeating the columns that name a row. */
export function splitToFit(table: DisplayTable, characters: number): DisplayTable[] {
  const longestWord = (text: string) => Math.max(...text.split(/\s/).map((word) => word.length));
  const widths = table.columns.map(({ title, numeric }, j) => {
    const lengths = table.rows.map(({ cells }) =>
      numeric ? cells[j].text.length + cells[j].pad : Math.min(18, cells[j].text.length),
    );
    return 2 + Math.max(longestWord(title), title.length / 3, ...lengths);
  });
  const isKey = (j: number) =>
    new Set(
      table.rows.map(({ cells }) =>
        cells
          .slice(0, j)
          .map(({ text }) => text)
          .join('\t'),
      ),
    ).size === table.rows.length;
  const keyCount = [1, 2, 3].find(isKey) ?? 1;
  const keys = [...widths.keys()].slice(0, keyCount);
  const total = (columns: number[]) => columns.reduce((sum, j) => sum + widths[j], 0);
  const room = Math.max(20, characters - total(keys));
  const rest = [...widths.keys()].slice(keyCount);
  const even = total(rest) / Math.ceil(total(rest) / room);
  const parts: number[][] = [[]];
  for (const j of rest) {
    const part = parts.at(-1)!;
    if (part.length > 0 && (total([...part, j]) > room || total(part) >= even)) parts.push([j]);
    else part.push(j);
  }
  return parts.map((part, at) => ({
    title: at === 0 ? table.title : `${table.title} (continued)`,
    note: at === parts.length - 1 ? table.note : '',
    columns: [...keys, ...part].map((j) => table.columns[j]),
    rows: table.rows.map((row) => ({ ...row, cells: [...keys, ...part].map((j) => row.cells[j]) })),
  }));
}

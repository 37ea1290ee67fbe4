/** The study's data: typed columns that are never changed in place, so undo can share them. */

export type ColumnType = 'number' | 'category' | 'date' | 'text';

/** Which side of its recorded limit a true value lies on. */
export const BELOW = -1;
export const EXACT = 0;
export const ABOVE = 1;

export interface Column {
  name: string;
  type: ColumnType;
  /**
   * One number a row, NaN where the cell is empty or does not fit. Number: the value or its detection limit.
   * Date: days since 1970-01-01. Category and text: an index into `levels`.
   */
  values: Float64Array;
  /** Number columns with a detection limit in any row: BELOW, EXACT or ABOVE for each row. */
  censoring?: Int8Array;
  /** Category and text columns: the distinct strings, in display order. */
  levels?: string[];
  /** The level that others are compared with; the first unless set. */
  reference?: string;
  /** Cells that do not fit the type, as they were typed, by row index. */
  misfits?: Map<number, string>;
  label?: string;
  unit?: string;
  /** Set on a computed column, whose cells follow from it. */
  formula?: string;
  /** Texts such as "-99" that mean a missing value here. */
  missingCodes?: string[];
  /** Cells that are missing because they hold one of those codes, by row index. */
  coded?: Map<number, string>;
}

export interface Table {
  rowCount: number;
  columns: Column[];
  /** Analyses use only the rows where `keep` is 1, and report the condition. */
  filter?: { condition: string; keep: Uint8Array };
}

/** A cell as the command line prints it. */
export type CellValue = number | string | null | { below: number } | { above: number };

export const EMPTY_TABLE: Table = { rowCount: 0, columns: [] };

const MILLISECONDS_A_DAY = 86_400_000;

export function isoDate(days: number): string {
  const stamp = new Date(Math.round(days * 86_400) * 1000).toISOString();
  return stamp.slice(0, Number.isInteger(days) ? 10 : 19);
}

export function daysSinceEpoch(year: number, month: number, day: number): number {
  return Date.UTC(year, month - 1, day) / MILLISECONDS_A_DAY;
}

export function findColumn(table: Table, name: string): Column | undefined {
  return table.columns.find((column) => column.name === name);
}

export function cellValue(column: Column, index: number): CellValue {
  const value = column.values[index];
  if (Number.isNaN(value)) return column.misfits?.get(index) ?? null;
  if (column.levels) return column.levels[value];
  if (column.type === 'date') return isoDate(value);
  const side = column.censoring?.[index];
  return side === BELOW ? { below: value } : side === ABOVE ? { above: value } : value;
}

/** The cell as one would type it, at full precision. */
export function cellText(column: Column, index: number): string {
  const value = cellValue(column, index);
  if (value === null) return '';
  if (typeof value !== 'object') return String(value);
  return 'below' in value ? `<${value.below}` : `>${value.above}`;
}

const collator = new Intl.Collator('en', { numeric: true });

/** The default order of levels. It does not depend on the computer's language. */
export function compareLevels(a: string, b: string): number {
  return collator.compare(a, b) || (a < b ? -1 : a > b ? 1 : 0);
}

/** A number or category column from values that are already typed. */
export function columnOf(name: string, cells: ArrayLike<CellValue>): Column {
  const all = Array.from(cells);
  if (all.some((cell) => typeof cell === 'string')) {
    const levels = [...new Set(all.filter((cell) => cell !== null).map(String))].sort(compareLevels);
    const codes = new Map(levels.map((level, code) => [level, code]));
    const values = Float64Array.from(all, (cell) => (cell === null ? NaN : codes.get(String(cell))!));
    return { name, type: 'category', values, levels };
  }
  const censoring = new Int8Array(all.length);
  const values = Float64Array.from(all, (cell, index) => {
    if (cell === null || typeof cell !== 'object') return cell === null ? NaN : Number(cell);
    censoring[index] = 'below' in cell ? BELOW : ABOVE;
    return 'below' in cell ? cell.below : cell.above;
  });
  return { name, type: 'number', values, ...(censoring.some(Boolean) && { censoring }) };
}

export function tableOf(cells: Record<string, ArrayLike<CellValue>>): Table {
  const columns = Object.entries(cells).map(([name, values]) => columnOf(name, values));
  return { rowCount: columns[0]?.values.length ?? 0, columns };
}

function pickTexts(texts: Map<number, string>, indices: ArrayLike<number>): Map<number, string> {
  const picked = new Map<number, string>();
  for (let i = 0; i < indices.length; i++) {
    const text = texts.get(indices[i]);
    if (text !== undefined) picked.set(i, text);
  }
  return picked;
}

/** The column's cells at the given row indices, in that order. The index −1 gives an empty cell. */
export function pickRows(column: Column, indices: ArrayLike<number>): Column {
  const { values, censoring, misfits, coded, ...description } = column;
  const numbers = new Float64Array(indices.length);
  for (let i = 0; i < indices.length; i++) numbers[i] = indices[i] < 0 ? NaN : values[indices[i]];
  const picked: Column = { ...description, values: numbers };
  if (censoring) {
    const sides = new Int8Array(indices.length);
    for (let i = 0; i < indices.length; i++) sides[i] = indices[i] < 0 ? EXACT : censoring[indices[i]];
    if (sides.includes(BELOW) || sides.includes(ABOVE)) picked.censoring = sides;
  }
  const [pickedMisfits, pickedCodes] = [misfits, coded].map((texts) => texts && pickTexts(texts, indices));
  if (pickedMisfits?.size) picked.misfits = pickedMisfits;
  if (pickedCodes?.size) picked.coded = pickedCodes;
  return picked;
}

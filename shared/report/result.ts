/** What an analysis hands back: plain data, the same for the screen, the PDF, Word and JSON. */
import type { Figure } from './figure';

/** `error`: do not use these numbers (no convergence); shown above the summary. */
export type CheckLevel = 'ok' | 'info' | 'warning' | 'error';

export interface Check {
  level: CheckLevel;
  message: string;
}

/** Null is a value that is not defined. Infinite limits are the strings "Infinity" and "-Infinity". */
export type Cell = number | string | boolean | null;

/** `id` marks a patient's identifier, which a report can replace by a row number. Numbers are the default. */
export type CellFormat = 'number' | 'integer' | 'p' | 'percent' | 'text' | 'id';

export interface ResultColumn {
  id: string;
  title: string;
  /** `percent` shows a fraction (0.25) as 25%. */
  format?: CellFormat;
}

/** Where a table or figure is shown. */
export interface Placement {
  /** The tab of the results; `results` unless set. */
  section?: 'results' | 'assumptions' | 'influence';
  /** A subheading shared with others, such as "Median". */
  group?: string;
  /** For specialists: folded away on screen, and left out of a short report. */
  supplementary?: boolean;
}

/**
 * Tables with a row a case have an id starting `cases` and a `row` column; those with a row a subject, an id
 * starting `subjects` and a `subject` column. Reports print their rows with `flagged: true` first.
 */
export interface ResultTable extends Placement {
  id: string;
  title: string;
  columns: ResultColumn[];
  rows: Record<string, Cell>[];
  /** Explains the symbols and how to read the table. */
  note?: string;
}

/** An estimate that a reader would make a claim about. Refits are compared through these. */
export interface Effect {
  /** Unique within the result, and the same in a refit: "LBM (median)". */
  label: string;
  estimate: number;
  lower: number;
  upper: number;
  /** The value that means no association: 0 unless set; null where there is none (an intercept, a plateau). */
  neutral?: number | null;
}

/** A case or subject: its name in a sentence, and its rows in the sheet. */
export interface Unit {
  name: string;
  rows: number[];
}

/** What an analysis's `run` returns. */
export interface Findings {
  summary: string[];
  checks: Check[];
  tables: ResultTable[];
  figures: Figure[];
  methods: string;
  effects?: Effect[];
  /** Most influential first; an empty list means that none was found. Set it whenever influence was assessed. */
  influential?: Unit[];
}

export interface Result extends Omit<Findings, 'effects'> {
  analysis: string;
  title: string;
  options: Record<string, unknown>;
  references: string[];
  /** Whether the conclusions hinge on a few cases. It is also the last sentence of the summary. */
  verdict?: string;
}

/** Rows of a result table, with values that JSON cannot carry put in the form that `Cell` describes. */
export function toCell(value: Cell | undefined): Cell {
  if (typeof value !== 'number') return value ?? null;
  return Number.isFinite(value) ? value + 0 : Number.isNaN(value) ? null : String(value);
}

export type ColumnSpec<Item> = [
  id: string,
  title: string,
  value: (item: Item, index: number) => Cell | undefined,
  format?: CellFormat,
];

/** A table with a row for each item. Falsy entries among the columns are skipped. */
export function makeTable<Item>(
  heading: Omit<ResultTable, 'columns' | 'rows'>,
  items: ArrayLike<Item>,
  specs: (ColumnSpec<Item> | false | undefined)[],
): ResultTable {
  const columns = specs.filter((spec) => !!spec);
  return {
    ...heading,
    columns: columns.map(([id, title, , format]) => ({ id, title, ...(format && { format }) })),
    rows: Array.from(items, (item, index) => {
      const row: Record<string, Cell> = {};
      for (const [id, , value] of columns) row[id] = toCell(value(item, index));
      return row;
    }),
  };
}

/** A table of one row, for a handful of statistics. Displays turn it on its side when it is wide. */
export function makeRecord(
  heading: Omit<ResultTable, 'columns' | 'rows'>,
  entries: ([id: string, title: string, value: Cell | undefined, format?: CellFormat] | false | undefined)[],
): ResultTable {
  return makeTable(
    heading,
    [0],
    entries.map((entry) => entry && [entry[0], entry[1], () => entry[2], entry[3]]),
  );
}

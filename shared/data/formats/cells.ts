/** A file's cells before their columns have types. Every reader fills these, so all formats follow one set of rules. */
import { cleanText } from '../parse-words';
import { isoDate } from '../table';

/** Kinds of cell. TEXT holds an index into `texts`, DATE days since 1970, and PERCENT the number before the sign. */
export const EMPTY = 0;
export const TEXT = 1;
export const NUMBER = 2;
export const DATE = 3;
export const PERCENT = 4;

/**
 * Digits around a point or a comma, held as if that were the decimal mark. The count of decimals is added to the
 * kind (0 where it is not kept), so the spelling can be rebuilt without a string for each cell.
 */
export const POINT = 32;
export const COMMA = 64;

export class Cells {
  kinds: Uint8Array;
  values: Float64Array;
  /** The distinct texts, in order of appearance. */
  readonly texts: string[] = [];
  private readonly codes = new Map<string, number>();

  constructor(size: number) {
    this.kinds = new Uint8Array(size);
    this.values = new Float64Array(size);
  }

  set(row: number, kind: number, value: number): void {
    this.kinds[row] = kind;
    this.values[row] = value;
  }

  /** The text's index in `texts`, where it is added if new. */
  codeOf(text: string): number {
    let code = this.codes.get(text);
    if (code === undefined) this.codes.set(text, (code = this.texts.push(text) - 1));
    return code;
  }

  setText(row: number, written: string): void {
    const text = cleanText(written);
    if (text !== '') this.set(row, TEXT, this.codeOf(text));
  }

  /** The cell as it was written. */
  text(row: number): string {
    const kind = this.kinds[row];
    const value = this.values[row];
    if (!kind) return '';
    if (kind === TEXT) return this.texts[value];
    if (kind === DATE) return isoDate(value);
    if (kind === PERCENT) return `${value}%`;
    const decimals = kind < POINT ? 0 : kind % POINT;
    const digits = decimals > 0 ? value.toFixed(decimals) : String(value);
    return kind >= COMMA ? digits.replace('.', ',') : digits;
  }

  /** Keeps the rows of each run, from its start up to but not including its end. */
  keep(runs: [start: number, end: number][]): void {
    let size = 0;
    for (const [start, end] of runs) {
      this.kinds.copyWithin(size, start, end);
      this.values.copyWithin(size, start, end);
      size += end - start;
    }
    this.kinds = this.kinds.subarray(0, size);
    this.values = this.values.subarray(0, size);
  }
}

/** The rows and columns of a sheet or a text file that hold anything. */
export interface Grid {
  columns: Cells[];
  /** Where each column and row stands in the file, counted from 1. */
  columnNumbers: number[];
  rowNumbers: Int32Array;
  /** Text files: how many fields each row had, empty ones included. */
  fieldCounts?: Uint16Array;
  /** Workbooks: cells merged across columns, by the file's row and column numbers. */
  spans?: { row: number; first: number; last: number }[];
}

/** Titles, headers and footers are looked for in this many rows at each end; they do not count towards the limits. */
export const MARGIN_ROWS = 60;

/** Leaves out the columns that were never filled. */
export function gridOf(sparse: (Cells | undefined)[], rowNumbers: Int32Array): Grid {
  const columnNumbers = sparse.flatMap((cells, j) => (cells && cells.kinds.some(Boolean) ? [j + 1] : []));
  return { columns: columnNumbers.map((number) => sparse[number - 1]!), columnNumbers, rowNumbers };
}

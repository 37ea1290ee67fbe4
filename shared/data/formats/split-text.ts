/** Delimited UTF-8 to cells. Plain numbers go straight from bytes to doubles, and each distinct text is decoded once. */
import { checkTableSize } from '../limits';
import { COMMA, Cells, type Grid, MARGIN_ROWS, NUMBER, POINT, TEXT, gridOf } from './cells';
import { Fields } from './fields';
import type { ReportProgress } from './reading';

const [SPACE, PLUS, COMMA_BYTE, MINUS, POINT_BYTE, ZERO, NINE, UPPER_E, LOWER_E] = [
  32, 43, 44, 45, 46, 48, 57, 69, 101,
];

/** Every whole number of this many digits is a double, and every decimal of this many is given back by one. */
const EXACT_BELOW = 1e15;

/** Powers of ten that are exact doubles. One division by them rounds correctly: Clinger (1990). */
const POWERS = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

const ROWS_BETWEEN_REPORTS = 16_384;

/** Room for 17 digits, leading zeros and an exponent. */
const LONGEST_NUMBER = 40;

/** A number with an exponent or more digits than the quick way reads exactly. */
function storeLongNumber(
  bytes: Uint8Array,
  start: number,
  stop: number,
  kind: number,
  cells: Cells,
  row: number,
): boolean {
  if (stop - start > LONGEST_NUMBER) return false;
  const codes: number[] = [];
  for (let at = start; at < stop; at++) {
    const byte = bytes[at] === COMMA_BYTE ? POINT_BYTE : bytes[at];
    if (byte < PLUS || (byte > NINE && byte !== UPPER_E && byte !== LOWER_E)) return false;
    codes.push(byte);
  }
  const value = Number(String.fromCharCode(...codes));
  if (Number.isFinite(value)) cells.set(row, kind, value);
  return Number.isFinite(value);
}

/** Stores -12, 0.5 or 3,25. False for anything else, 007 included: its spelling may matter. */
function storeNumber(bytes: Uint8Array, start: number, stop: number, cells: Cells, row: number): boolean {
  const first = bytes[start] === MINUS ? start + 1 : start;
  let at = first;
  let digits = 0;
  for (; at < stop && bytes[at] >= ZERO && bytes[at] <= NINE; at++) digits = 10 * digits + (bytes[at] - ZERO);
  if (at === first || (bytes[first] === ZERO && at > first + 1)) return false;
  if (at === stop) {
    if (digits < EXACT_BELOW) cells.set(row, NUMBER, first > start ? 0 - digits : digits);
    return digits < EXACT_BELOW;
  }
  if (bytes[at] !== POINT_BYTE && bytes[at] !== COMMA_BYTE) return false;
  const kind = bytes[at] === POINT_BYTE ? POINT : COMMA;
  const mark = at++;
  for (; at < stop && bytes[at] >= ZERO && bytes[at] <= NINE; at++) digits = 10 * digits + (bytes[at] - ZERO);
  const decimals = at - mark - 1;
  if (decimals === 0) return false;
  if (at < stop || digits >= EXACT_BELOW || decimals >= POWERS.length)
    return storeLongNumber(bytes, start, stop, kind, cells, row);
  cells.set(row, kind + decimals, (first > start ? 0 - digits : digits) / POWERS[decimals]);
  return true;
}

const REMEMBERED_TEXTS = 4096;

/** Recognises a column's repeated texts by their bytes. Each slot of the hash table keeps the latest text to land in it. */
class TextMemory {
  private readonly slots: Int32Array;
  private readonly size: number;

  constructor(
    private readonly bytes: Uint8Array,
    rows: number,
  ) {
    this.size = Math.min(REMEMBERED_TEXTS, rows);
    this.slots = new Int32Array(3 * this.size);
  }

  store(fields: Fields, cells: Cells, row: number): void {
    const { bytes, slots } = this;
    const { start, stop } = fields;
    let hash = 0;
    for (let at = start; at < stop; at++) hash = (Math.imul(hash, 31) + bytes[at]) | 0;
    const slot = 3 * ((hash >>> 0) % this.size);
    let known = slots[slot + 1] === stop - start;
    for (let at = start, earlier = slots[slot]; known && at < stop;) known = bytes[at++] === bytes[earlier++];
    if (known) return cells.set(row, TEXT, slots[slot + 2]);
    // An apostrophe before a sign is how an export stops spreadsheets from running text as a formula; ="007" keeps zeros.
    cells.setText(
      row,
      fields
        .text()
        .replace(/^'(?='*[=+\-@])/, '')
        .replace(/^="([^"]*)"$/, '$1'),
    );
    if (cells.kinds[row] !== TEXT) return;
    slots[slot] = start;
    slots[slot + 1] = stop - start;
    slots[slot + 2] = cells.values[row];
  }
}

/** Counts the rows that hold anything, and refuses a table past the limits before memory is spent on it. */
function countRows(bytes: Uint8Array, separator: string): number {
  const fields = new Fields(bytes, separator);
  let [rows, width, lastFilled] = [0, 0, 0];
  while (fields.next()) {
    if (fields.stop === fields.start || (fields.row === lastFilled && fields.column < width)) continue;
    if (fields.row !== lastFilled) rows++;
    lastFilled = fields.row;
    width = Math.max(width, fields.column + 1);
    checkTableSize(rows - MARGIN_ROWS, width);
  }
  return rows;
}

export function splitText(bytes: Uint8Array, separator: string, progress?: ReportProgress): Grid {
  progress?.('Counting rows');
  const size = countRows(bytes, separator);
  const [rowNumbers, fieldCounts] = [new Int32Array(size), new Uint16Array(size)];
  const columns: Cells[] = [];
  const memories: TextMemory[] = [];
  const fields = new Fields(bytes, separator);
  let [row, filled] = [0, false];
  while (fields.next()) {
    const { start, column } = fields;
    let stop = fields.stop;
    while (stop > start && bytes[stop - 1] === SPACE) stop--;
    if (stop > start) {
      const cells = (columns[column] ??= new Cells(size));
      if (!storeNumber(bytes, start, stop, cells, row))
        (memories[column] ??= new TextMemory(bytes, size)).store(fields, cells, row);
      filled ||= cells.kinds[row] > 0;
    }
    if (!fields.endsRow || !filled) continue;
    rowNumbers[row] = fields.row;
    fieldCounts[row] = column + 1;
    filled = false;
    if (++row % ROWS_BETWEEN_REPORTS === 0) progress?.('Reading rows', row / size);
  }
  return { ...gridOf(columns, rowNumbers.subarray(0, row)), fieldCounts };
}

/** What is typed or pasted into the sheet, read by the same rules as a file. */
import { Cells, DATE, NUMBER } from './formats/cells';
import type { Remarks } from './formats/reading';
import { typeColumns } from './formats/type-columns';
import { parseDate } from './parse-date';
import { parseNumber } from './parse-number';
import { cleanText, isMissingWord } from './parse-words';
import { type Column, type ColumnType, EXACT, cellText } from './table';

export type ParsedCell =
  | { kind: 'empty' }
  | { kind: 'value'; value: number; side: number }
  | { kind: 'level'; level: string }
  | { kind: 'misfit'; text: string };

/** The one value that two readings allow; NaN where they disagree or neither holds. */
function agreed(first: number, second: number): number {
  return Number.isNaN(first) ? second : Number.isNaN(second) || first === second ? first : NaN;
}

/**
 * One cell on its own. With nothing else to go by, 1,250 and 03/02/2026 are misfits. The sheet shows decimal
 * points, so 1.250 is one and a quarter.
 * @param unit The column's unit, which may follow the number.
 */
export function parseCell(typed: string, type: ColumnType, unit?: string): ParsedCell {
  const text = cleanText(typed);
  if (text === '' || (type !== 'text' && isMissingWord(text, type !== 'category'))) return { kind: 'empty' };
  if (type === 'category' || type === 'text') return { kind: 'level', level: text };
  let [value, side] = [NaN, EXACT];
  if (type === 'date') {
    const date = parseDate(text);
    if (date) value = agreed(date.dmy, date.mdy);
  } else {
    const number = parseNumber(text);
    if (number && (number.unit === '' || number.unit === unit)) {
      value =
        text.includes('.') && !Number.isNaN(number.point) ? number.point : agreed(number.point, number.comma);
      side = number.side;
    }
  }
  return Number.isNaN(value) ? { kind: 'misfit', text } : { kind: 'value', value, side };
}

/** A column from its cells' texts, which together settle the decimal mark, the date order and, unless given, the type. */
export function columnFromTexts(
  name: string,
  texts: readonly string[],
  type?: ColumnType,
): { column: Column; notes: string[] } {
  const cells = new Cells(texts.length);
  texts.forEach((text, row) => cells.setText(row, text));
  const remarks: Remarks = { notes: [], questions: [] };
  const [column] = typeColumns([{ name, cells }], { columns: { [name]: { type } } }, remarks, '.');
  return { column, notes: remarks.notes };
}

/**
 * The column as another type. Nothing is lost and nothing is guessed: a cell that does not fit, or that could be
 * read in two ways, is kept as a misfit, and converting back restores it.
 */
export function convertColumn(column: Column, type: ColumnType): Column {
  if (column.type === type) return column;
  const hasLevels = type === 'category' || type === 'text';
  if (column.levels && hasLevels) return { ...column, type };
  const {
    values,
    censoring,
    levels: _levels,
    misfits: _misfits,
    reference: _reference,
    ...description
  } = column;
  const cells = new Cells(values.length);
  values.forEach((value, row) => {
    if (column.levels || Number.isNaN(value) || censoring?.[row]) cells.setText(row, cellText(column, row));
    else cells.set(row, column.type === 'date' ? DATE : NUMBER, value);
  });
  const source = { name: column.name, cells, unit: column.unit, exact: true };
  const [converted] = typeColumns(
    [source],
    { columns: { [column.name]: { type } } },
    { notes: [], questions: [] },
    '.',
  );
  return { ...description, ...converted };
}

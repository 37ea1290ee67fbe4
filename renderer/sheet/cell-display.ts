/** How cells and columns read on screen. */
import { PROBLEM_REASONS } from '../../shared/data/computed/values';
import { typedText } from '../../shared/data/edits/entries';
import { BELOW, type Column, type ColumnType } from '../../shared/data/table';

export const TYPE_NAMES: Record<ColumnType, string> = {
  number: 'Number',
  category: 'Category',
  date: 'Date',
  text: 'Text',
};

/** Numbers with more decimals than this were computed, not measured, and are shown to as many figures. */
const MOST_DECIMALS = 6;

/** A column's decimals and width are judged on its first rows. */
const ROWS_TO_JUDGE = 100;

const WIDTH = { character: 7.4, padding: 30, least: 104, most: 260 };

/** Remembers a fact about each column, which never changes. */
export function byColumn<Fact>(find: (column: Column) => Fact): (column: Column) => Fact {
  const facts = new WeakMap<Column, Fact>();
  return (column) => (facts.has(column) ? facts : facts.set(column, find(column))).get(column)!;
}

function decimalsOf(value: number): number {
  const text = String(value);
  return text.includes('e') ? Infinity : (text.split('.')[1]?.length ?? 0);
}

const shortened = (value: number) =>
  decimalsOf(value) <= MOST_DECIMALS || Math.abs(value) >= 1e21
    ? value
    : Number(value.toPrecision(Math.max(MOST_DECIMALS, Math.log10(Math.abs(value)) + 2)));

const columnDecimals = byColumn(({ values }) => {
  const decimals = Array.from(values.subarray(0, ROWS_TO_JUDGE), (value) => decimalsOf(shortened(value)));
  return Math.min(MOST_DECIMALS, Math.max(0, ...decimals));
});

/** Numbers are padded with zeros so that their points line up. */
export function shownText(column: Column, row: number): string {
  const value = column.values[row];
  if (column.type !== 'number' || Number.isNaN(value)) return typedText(column, row);
  const shown = shortened(value);
  if (column.censoring?.[row]) return `${column.censoring[row] === BELOW ? '<' : '>'}${shown}`;
  const isPadded = decimalsOf(shown) <= columnDecimals(column);
  return isPadded ? value.toFixed(columnDecimals(column)) : String(shown);
}

export const missingCount = byColumn(({ values, misfits }) => {
  let count = 0;
  for (let i = 0; i < values.length; i++) if (Number.isNaN(values[i])) count++;
  return count - (misfits?.size ?? 0);
});

/** What the header says under the name. */
export function columnSummary(column: Column): string {
  const missing = missingCount(column);
  return [
    column.formula === undefined ? TYPE_NAMES[column.type] : 'Computed',
    missing > 0 && `${missing.toLocaleString('en')} missing`,
  ]
    .filter(Boolean)
    .join(' · ');
}

export const fittingWidth = (column?: Column) => (column ? widthOf(column) : WIDTH.least);

const widthOf = byColumn((column) => {
  const cells = Array.from(column.values.subarray(0, 20), (_, row) => typedText(column, row).length);
  const heading = column.name.length + (column.unit ? column.unit.length + 3 : 0);
  const characters = Math.max(
    heading * 1.1,
    0.8 * columnSummary(column).length,
    Math.min(column.levels ? Infinity : 19, column.type === 'number' ? 10 : Math.max(0, ...cells)),
  );
  return Math.round(
    Math.min(WIDTH.most, Math.max(WIDTH.least, WIDTH.padding + WIDTH.character * characters)),
  );
});

/** Why a cell is marked or set apart; empty for an ordinary one. */
export function cellNote(column: Column, row: number): string {
  const misfit = column.misfits?.get(row);
  if (misfit !== undefined) {
    const expected =
      column.type === 'date'
        ? 'Not read as a date. Write it as 2026-03-31'
        : 'Not read as a number. Write it as 1250.5, or as <50 for a limit';
    return PROBLEM_REASONS.get(misfit) ?? `${expected}, or change the column’s type.`;
  }
  if (column.coded?.has(row)) return 'A missing code: analyses treat this cell as empty.';
  if (column.censoring?.[row])
    return `${column.censoring[row] === BELOW ? 'Below' : 'Above'} a detection limit.`;
  return '';
}

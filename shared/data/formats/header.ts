/** Finds the row of column names among titles, group headings and units. */
import { Refusal } from '../../refusal';
import { parseDate } from '../parse-date';
import { isUnit, parseNumber } from '../parse-number';
import { isMissingWord, limitWord } from '../parse-words';
import { type Cells, type Grid, MARGIN_ROWS, TEXT } from './cells';
import { type Remarks, ask, quote, someOf } from './reading';

export interface Header {
  /** As the file numbers it; 0 where there is none. */
  rowNumber: number;
  /** The grid's first row of data. */
  firstRow: number;
  /** For each of the grid's columns; empty where the file gives none. */
  names: string[];
  units: string[];
}

export function holdsValue(cells: Cells, row: number): boolean {
  if (cells.kinds[row] !== TEXT) return cells.kinds[row] > TEXT;
  return Boolean(parseNumber(cells.text(row)) ?? parseDate(cells.text(row)));
}

function holdsWord(cells: Cells, row: number): boolean {
  const text = cells.text(row);
  return text !== '' && !holdsValue(cells, row) && !isMissingWord(text, true) && !limitWord(text);
}

export function filledCells({ columns }: Grid, row: number): Cells[] {
  return columns.filter((cells) => cells.kinds[row] > 0);
}

export function rowText(grid: Grid, row: number): string {
  return quote(
    filledCells(grid, row)
      .map((cells) => cells.text(row))
      .join(', '),
  );
}

function rowsFrom(grid: Grid, first: number): number[] {
  return Array.from({ length: Math.min(MARGIN_ROWS, grid.rowNumbers.length - first) }, (_, i) => first + i);
}

/** The columns that hold mostly numbers or dates in the rows that follow. */
export function valueColumns(grid: Grid, above: number): Cells[] {
  const rows = rowsFrom(grid, above + 1);
  const count = (cells: Cells, test: typeof holdsWord) => rows.filter((row) => test(cells, row)).length;
  return grid.columns.filter((cells) => count(cells, holdsValue) > count(cells, holdsWord));
}

/** "kg" of "(kg)"; nothing of a dash. */
const bare = (text: string) => text.replace(/^[([](.*)[)\]]$/, '$1').replace(/^[-–]$/, '');

function isUnitsRow(grid: Grid, row: number): boolean {
  const texts = filledCells(grid, row).map((cells) => cells.text(row));
  const overValues = valueColumns(grid, row).filter((cells) => cells.kinds[row] > 0);
  if (
    overValues.length === 0 ||
    overValues.some((cells) => holdsValue(cells, row) || parseNumber(bare(cells.text(row))))
  )
    return false;
  const marked = texts.filter((text) => isUnit(text) || bare(text) !== text).length;
  return marked === texts.length || (2 * marked > texts.length && texts.some((text) => isUnit(bare(text))));
}

/** The line that database tools and Markdown draw under the names. */
function isRule(grid: Grid, row: number): boolean {
  const texts = filledCells(grid, row).map((cells) => cells.text(row));
  return (
    texts.length > 1 &&
    texts.every((text) => /^:?[-=]+:?$/.test(text)) &&
    texts.some((text) => text.length > 1)
  );
}

/** Whether the row has words above most columns of numbers, as names do. */
function namesValues(grid: Grid, row: number): boolean {
  const columns = valueColumns(grid, row);
  return 2 * columns.filter((cells) => holdsWord(cells, row)).length > columns.length;
}

/** "Instrument:, Cobas 8000", as analysers write above their results. A label over a column of numbers is a name. */
function isRunDetail(grid: Grid, row: number): boolean {
  const [label, value] = filledCells(grid, row);
  if (!value || !label.text(row).endsWith(':') || value.text(row).endsWith(':')) return false;
  const next = filledCells(grid, row + 1);
  return next[0]?.text(row + 1).endsWith(':') || !next.some((cells) => holdsValue(cells, row + 1));
}

/** The first row that is about as full as the table, unless a better row of names comes right after it. */
function topOfTable(grid: Grid): number {
  const rows = rowsFrom(grid, 0);
  const filled = rows.map((row) => filledCells(grid, row).length);
  const usual = filled.slice(filled.length >> 1).sort((a, b) => a - b)[filled.length >> 2];
  const isComment = (row: number) => /^#(?: |$)/.test(grid.columns[0].text(row)) && filled[row] !== usual;
  let top = Math.max(
    0,
    rows.findIndex((row) => 2 * filled[row] > usual && !isComment(row) && !isRunDetail(grid, row)),
  );
  for (let next = top + 1; next < rows.length - 1; next++) {
    const afterGap = grid.rowNumbers[next] > grid.rowNumbers[next - 1] + 1;
    const mayTakeOver = filled[next] > filled[top] || (afterGap && filled[next] === filled[top]);
    const followsTitle =
      filled[top] === 1 && filled[next] > 1 && !grid.columns.some((cells) => holdsValue(cells, next));
    if (mayTakeOver && (followsTitle || namesValues(grid, next)) && !isUnitsRow(grid, next)) top = next;
    else if (filled[next] >= usual) break;
  }
  return top;
}

/** "Patient, 0, 2, 4, 8": a word unlike those below it, then times or years in order. */
function isWideHeader(grid: Grid, row: number): boolean {
  const words = filledCells(grid, row).filter((cells) => holdsWord(cells, row));
  const times = filledCells(grid, row)
    .filter((cells) => cells.kinds[row] > TEXT)
    .map((cells) => cells.values[row]);
  const recurs = (cells: Cells) =>
    rowsFrom(grid, row + 1).some((below) => cells.text(below) === cells.text(row));
  const named = words.length > 0 && words.every((cells) => !/\d/.test(cells.text(row)) && !recurs(cells));
  return named && times.length > 1 && times.every((time, i) => i === 0 || time > times[i - 1]);
}

/** The grid's row of names, or the first row of data where there is none. */
function findHeader(grid: Grid, remarks: Remarks): { row: number; named: boolean } {
  const top = topOfTable(grid);
  const columns = valueColumns(grid, top);
  const values = filledCells(grid, top).filter((cells) => holdsValue(cells, top));
  const onlyValues = values.length === filledCells(grid, top).length;
  if (
    !onlyValues &&
    (values.length === 0 || columns.length === 0 || columns.some((cells) => holdsWord(cells, top)))
  )
    return { row: top, named: true };
  // Names for only some of the columns, as when the first has none.
  if (top > 0 && grid.columns.slice(1).some((cells) => holdsWord(cells, top - 1)))
    return { row: top - 1, named: true };
  const named = isWideHeader(grid, top);
  const reading = named
    ? 'was read as the column names, though some are numbers'
    : 'looks like data, so the columns were given numbers for names';
  ask(remarks, {
    kind: 'header',
    message: `Row ${grid.rowNumbers[top]} (${rowText(grid, top)}) ${reading}.`,
  });
  return { row: top, named };
}

/** What a row shows over each column, with merged cells spread over all of theirs. */
function spreadRow(grid: Grid, row: number): string[] {
  const texts = grid.columns.map((cells) => cells.text(row));
  for (const { first, last } of grid.spans?.filter((span) => span.row === grid.rowNumbers[row]) ?? []) {
    const text = texts[grid.columnNumbers.indexOf(first)] ?? '';
    grid.columnNumbers.forEach((number, j) => number > first && number <= last && (texts[j] = text));
  }
  return texts;
}

/** Headings over groups of columns, such as "Baseline" over SBP and DBP, where the names below are not enough alone. */
function groupHeadings(grid: Grid, row: number, names: string[]): string[] | undefined {
  if (row === 0 || grid.rowNumbers[row - 1] !== grid.rowNumbers[row] - 1) return undefined;
  const above = spreadRow(grid, row - 1);
  const filled = filledCells(grid, row - 1).length;
  const isTitle = filled === 1 && above[0] !== '';
  const numbered = grid.columns.some((cells, j) => above[j] && holdsValue(cells, row));
  if (isTitle || (new Set(['', ...names]).size > names.length && !numbered)) return undefined;
  // Saved as text, a merged heading stands over the first of its columns only.
  if (above.filter(Boolean).length === filled)
    for (let j = 1; j < above.length; j++) above[j] ||= above[j - 1];
  return above;
}

function givenHeader({ rowNumbers }: Grid, rowNumber: number): { row: number; named: boolean } {
  const row = rowNumber === 0 ? 0 : rowNumbers.indexOf(rowNumber);
  if (row < 0)
    throw new Refusal(`Row ${rowNumber} is empty, so it cannot hold the column names. Choose another row.`);
  return { row, named: rowNumber > 0 };
}

export function readHeader(grid: Grid, given: number | undefined, remarks: Remarks): Header {
  const { row, named } = given === undefined ? findHeader(grid, remarks) : givenHeader(grid, given);
  const none = grid.columns.map(() => '');
  const own = named ? spreadRow(grid, row) : none;
  const groups = named ? groupHeadings(grid, row, own) : undefined;
  const titles = groups ? row - 1 : row;
  if (titles > 0) {
    const texts = Array.from({ length: Math.min(titles, MARGIN_ROWS) }, (_, title) => rowText(grid, title));
    remarks.notes.push(`Left out above the table: ${someOf(texts, titles)}.`);
  }
  if (!named) return { rowNumber: 0, firstRow: row, names: none, units: none };
  const names = own.map((name, j) =>
    [...new Set([groups?.[j], name])]
      .join(' ')
      .replace(/\s*[\n\t]\s*/g, ' ')
      .trim(),
  );
  if (groups)
    remarks.notes.push(
      `The headings in row ${grid.rowNumbers[row - 1]} were joined to the column names below them.`,
    );
  if (isRule(grid, row + 1))
    return { rowNumber: grid.rowNumbers[row], firstRow: row + 2, names, units: none };
  const hasUnits = row + 2 < grid.rowNumbers.length && isUnitsRow(grid, row + 1);
  if (hasUnits)
    remarks.notes.push(
      `Row ${grid.rowNumbers[row + 1]} (${rowText(grid, row + 1)}) was read as the columns' units.`,
    );
  const units = hasUnits
    ? grid.columns.map((cells) => bare(cells.text(row + 1))).map((unit, j) => (unit === own[j] ? '' : unit))
    : none;
  return { rowNumber: grid.rowNumbers[row], firstRow: row + (hasUnits ? 2 : 1), names, units };
}

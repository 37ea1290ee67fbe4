/** One sheet of a workbook as cells. A number's format says whether it is a date, a time or a percentage. */
import { type CellObject, type Range, SSF, type WorkSheet, utils } from '@e965/xlsx';
import { checkTableSize } from '../limits';
import { SECONDS_A_DAY, SPREADSHEET_ORIGIN, isCalendarDay } from '../parse-date';
import { daysSinceEpoch } from '../table';
import { Cells, DATE, type Grid, MARGIN_ROWS, NUMBER, PERCENT, gridOf } from './cells';
import { type Remarks, someOf } from './reading';

const ORIGIN_1904 = daysSinceEpoch(1904, 1, 1);

/** Excel counts a 29 February 1900 that never was, as day 60. */
const FALSE_LEAP_DAY = 60;

const ERRORS: Record<number, string> = {
  0: '#NULL!',
  7: '#DIV/0!',
  15: '#VALUE!',
  23: '#REF!',
  29: '#NAME?',
  36: '#NUM!',
};

type Style = 'date' | 'time' | 'percent' | 'padded' | 'number';

function styleOf(format: string): Style {
  const code = format.replace(/"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]/gi, '');
  if (SSF.is_date(format)) return /[dy]|mmm/i.test(code) ? 'date' : 'time';
  return code.includes('%') ? 'percent' : /^0{2,}$/.test(code) ? 'padded' : 'number';
}

function clockText(days: number): string {
  const seconds = Math.round(Math.abs(days) * SECONDS_A_DAY);
  const parts = [
    Math.floor(seconds / 3600),
    Math.floor(seconds / 60) % 60,
    ...(seconds % 60 ? [seconds % 60] : []),
  ];
  return (days < 0 ? '-' : '') + parts.map((part) => String(part).padStart(2, '0')).join(':');
}

/** Excel keeps 15 digits, so rounding to them undoes the error of multiplying by 100. */
const EXCEL_DIGITS = 15;

function storeNumber(
  cells: Cells,
  row: number,
  value: number,
  format: string,
  style: Style,
  from1904: boolean,
): void {
  if (style === 'time') return cells.setText(row, clockText(value));
  if (style === 'percent') return cells.set(row, PERCENT, Number((100 * value).toPrecision(EXCEL_DIGITS)));
  if (style === 'padded' && Number.isInteger(value) && value >= 0)
    return cells.setText(row, String(value).padStart(format.length, '0'));
  if (style !== 'date') return cells.set(row, NUMBER, value);
  const whole = Math.floor(value);
  const origin = from1904 ? ORIGIN_1904 : SPREADSHEET_ORIGIN + Number(value > 0 && value < FALSE_LEAP_DAY);
  const days = origin + whole + Math.round((value - whole) * SECONDS_A_DAY) / SECONDS_A_DAY;
  if (isCalendarDay(days)) cells.set(row, DATE, days);
  else cells.set(row, NUMBER, value);
}

/** Sparse in both directions. */
export function rowsOf(sheet: WorkSheet | undefined): (CellObject | undefined)[][] {
  return sheet?.['!data'] ?? [];
}

const isFilled = (cell?: CellObject) =>
  cell !== undefined &&
  (cell.f !== undefined || cell.t === 'e' || (cell.t !== 'z' && String(cell.v ?? '').trim() !== ''));

/** A cell merged downwards, such as a patient's number beside their visits, holds for each of its rows. */
function fillMergedDown(rows: ReturnType<typeof rowsOf>, merges: Range[]): void {
  for (const { s: start, e: end } of merges) {
    const cell = rows[start.r]?.[start.c];
    for (let row = start.r + 1; row <= Math.min(end.r, rows.length - 1); row++)
      if (rows[row]?.some(isFilled)) rows[row][start.c] = cell;
  }
}

export function gridOfSheet(sheet: WorkSheet, from1904: boolean, remarks: Remarks): Grid {
  const rows = rowsOf(sheet);
  const merges = sheet['!merges'] ?? [];
  fillMergedDown(rows, merges);
  const filledRows = rows.flatMap((cells, row) => (cells.some(isFilled) ? [row] : []));
  const width = filledRows.reduce((most, row) => Math.max(most, rows[row].findLastIndex(isFilled) + 1), 0);
  checkTableSize(filledRows.length - MARGIN_ROWS, width);
  const columns: Cells[] = [];
  const styles = new Map<string, Style>();
  const unsaved: string[] = [];
  filledRows.forEach((sheetRow, row) =>
    rows[sheetRow].forEach((cell, j) => {
      if (!cell || !isFilled(cell)) return;
      const cells = (columns[j] ??= new Cells(filledRows.length));
      const { t: type, v: value, f: formula } = cell;
      if (type === 'e') return cells.setText(row, ERRORS[Number(value)] ?? '#N/A');
      if (type === 'z' || value === undefined) {
        unsaved.push(utils.encode_cell({ r: sheetRow, c: j }));
        return cells.setText(row, `=${formula}`);
      }
      if (value instanceof Date) return cells.setText(row, value.toJSON() ?? '#VALUE!');
      if (typeof value !== 'number')
        return cells.setText(row, type === 'b' ? String(value).toUpperCase() : String(value));
      if (!Number.isFinite(value)) return cells.setText(row, '#NUM!');
      const format = String(cell.z ?? '');
      if (!styles.has(format)) styles.set(format, styleOf(format));
      storeNumber(cells, row, value, format, styles.get(format)!, from1904);
    }),
  );
  if (unsaved.length > 0)
    remarks.notes.push(
      `The workbook holds no result for the formulas in ${someOf(unsaved)}. Open it in a spreadsheet program and save it again.`,
    );
  const spans = merges
    .filter(({ s, e }) => e.c > s.c)
    .map(({ s, e }) => ({ row: s.r + 1, first: s.c + 1, last: e.c + 1 }));
  return {
    ...gridOf(
      columns,
      Int32Array.from(filledRows, (row) => row + 1),
    ),
    spans,
  };
}

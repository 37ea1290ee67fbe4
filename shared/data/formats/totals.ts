/** Rows that are kept as data but look like totals. Only the user can tell, so they are named. */
import { type Cells, DATE, type Grid, TEXT } from './cells';
import { rowText } from './header';
import { someOf } from './reading';

const SUBTOTAL = /^(?:sub[- ]?totals?|zwischensumme|sous-total|.+ total)$/i;

/** With fewer rows above it, a row is their sum too often by chance. */
const LEAST_ROWS = 3;

/** Excel shows, and so exports, a sum or a mean rounded. */
const ROUNDING = 1e-3;

const isNumber = (cells: Cells, row: number) => cells.kinds[row] > TEXT && cells.kinds[row] !== DATE;

function sumsColumn(cells: Cells, firstRow: number, last: number): boolean {
  let [sum, count] = [0, 0];
  for (let row = firstRow; row < last; row++) {
    if (!isNumber(cells, row) || cells.values[row] === 0) continue;
    sum += cells.values[row];
    count++;
  }
  const isNear = (value: number) => Math.abs(cells.values[last] - value) <= ROUNDING * Math.abs(value);
  return count >= LEAST_ROWS && (isNear(sum) || isNear(sum / count));
}

/** A last row with no label, whose every number is the sum or the mean of those above it. */
function isUnlabelledTotal({ columns }: Grid, firstRow: number, last: number): boolean {
  if (last < firstRow + LEAST_ROWS || columns[0].kinds[last] > 0) return false;
  return columns.every(
    (cells) => !cells.kinds[last] || (isNumber(cells, last) && sumsColumn(cells, firstRow, last)),
  );
}

/** A label of a subtotal in the first column, in a row with no other word. */
function subtotalRows({ columns }: Grid, firstRow: number, end: number): number[] {
  const [labels, ...others] = columns;
  const isLabel = labels.texts.map((text) => SUBTOTAL.test(text));
  const rows: number[] = [];
  if (!isLabel.includes(true)) return rows;
  for (let row = firstRow; row < end; row++)
    if (
      labels.kinds[row] === TEXT &&
      isLabel[labels.values[row]] &&
      others.every((cells) => cells.kinds[row] !== TEXT)
    )
      rows.push(row);
  return rows;
}

export function suspectedTotals(grid: Grid, firstRow: number, end: number): string[] {
  const rows = subtotalRows(grid, firstRow, end);
  if (isUnlabelledTotal(grid, firstRow, end - 1)) rows.push(end - 1);
  if (rows.length === 0) return [];
  const places = someOf(rows.map((row) => grid.rowNumbers[row]));
  return [
    `${rows.length === 1 ? 'Row' : 'Rows'} ${places} of the file may hold totals, not cases: ` +
      `${rowText(grid, rows[0])}. Such rows were kept as data: delete them if they are totals.`,
  ];
}

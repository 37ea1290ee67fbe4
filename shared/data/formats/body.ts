/** Which rows under the header are data. Whatever is left out, or looks out of line, is named. */
import { type Grid, MARGIN_ROWS, TEXT } from './cells';
import { type Header, filledCells, holdsValue, rowText, valueColumns } from './header';
import { type Remarks, ask, counted, someOf } from './reading';
import { suspectedTotals } from './totals';

const SUMMARY = new RegExp(
  String.raw`^(?:(?:grand |sub)?totals?|totaal|totale|sum|summe|suma|gesamt|overall|` +
    String.raw`mean|average|median|mittelwert|moyenne|sd|std\.? ?dev\.?|min(?:imum)?|max(?:imum)?|` +
    String.raw`count|n|sem?|cv ?%?|% ?cv|iqr|range|variance|合计|合計)(?: ?[:(].*)?$`,
  'i',
);
/** Labels that are never a name or a code, as Max, N and SE can be. */
const STATISTIC = /^(?:totals?|sum|mean|average|median|sd|std|min(?:imum)?|max(?:imum)?)\b/i;
const FOOTNOTE =
  /^(?:[*†#]|\(?\d+ (?:rows?|records?)\b|(?:source|notes?|exported|generated|printed|created|end of)\b)/i;

/** "Total" is also a kind of operation, and "Max" a name: a label that recurs, or a row as full of words as the others, is data. */
function isSummary(grid: Grid, row: number, firstRow: number): boolean {
  const [label, ...others] = filledCells(grid, row);
  if (label.kinds[row] !== TEXT || !SUMMARY.test(label.text(row))) return false;
  if (others.some((cells) => !holdsValue(cells, row) && /\p{L}/u.test(cells.text(row)))) return false;
  for (let above = firstRow; above < row; above++)
    if (label.kinds[above] === TEXT && label.values[above] === label.values[row]) return false;
  if (others.length > 0 && !/^(?:max|min|sd|n|sem?|cv|range|count)$/i.test(label.text(row))) return true;
  let above = row - 1;
  while (above > firstRow && SUMMARY.test(label.text(above)) && !STATISTIC.test(label.text(above))) above--;
  const standsOut = valueColumns(grid, firstRow - 1).includes(label) || STATISTIC.test(label.text(above));
  return standsOut || grid.rowNumbers[row] > grid.rowNumbers[row - 1] + 1;
}

function isFootnote(grid: Grid, row: number): boolean {
  const cells = filledCells(grid, row);
  const text = cells[0].text(row);
  if (cells[0] !== grid.columns[0] || holdsValue(cells[0], row)) return false;
  const alone = cells.length === 1 && grid.columns.length > 1;
  if (alone && /^[-=_*`]{3,}$/.test(text)) return true;
  if (FOOTNOTE.test(text) && text.includes(' ')) return alone || !cells.some((each) => holdsValue(each, row));
  return alone && text.includes(' ') && grid.rowNumbers[row] > grid.rowNumbers[row - 1] + 1;
}

/** The row at which closing totals and footnotes start. */
function startOfFooter(grid: Grid, firstRow: number): number {
  const size = grid.rowNumbers.length;
  let start = size;
  for (let row = size - 1; row > Math.max(firstRow, size - MARGIN_ROWS); row--) {
    if (isSummary(grid, row, firstRow) || isFootnote(grid, row)) start = row;
    // A footnote may run on over further lines of text.
    else if (filledCells(grid, row).length > 1 || !grid.columns[0].text(row).includes(' ')) break;
  }
  // Where such rows are common they are data, such as questions named "Note 1" and "Note 2".
  return start > firstRow + 1 || size - start === 1 ? start : size;
}

function repeatedHeaders(
  { columns, rowNumbers }: Grid,
  { rowNumber, firstRow }: Header,
  end: number,
): number[] {
  const header = rowNumbers.indexOf(rowNumber);
  if (header < 0 || !columns.some((cells) => cells.kinds[header] === TEXT)) return [];
  const rows: number[] = [];
  for (let row = firstRow; row < end; row++) {
    let j = 0;
    while (
      j < columns.length &&
      columns[j].kinds[row] === columns[j].kinds[header] &&
      columns[j].values[row] === columns[j].values[header]
    )
      j++;
    if (j === columns.length) rows.push(row);
  }
  return rows;
}

function raggedRows(
  { columns, columnNumbers, rowNumbers, fieldCounts }: Grid,
  { rowNumber, firstRow }: Header,
  end: number,
): string[] {
  if (!fieldCounts) return [];
  const expected = fieldCounts[Math.max(0, rowNumbers.indexOf(rowNumber))];
  const extra = columns.filter((_, j) => columnNumbers[j] > expected);
  const needed = columnNumbers.findLast((number) => number <= expected) ?? 0;
  const [long, short]: number[][] = [[], []];
  for (let row = firstRow; row < end; row++) {
    if (fieldCounts[row] < needed) short.push(rowNumbers[row]);
    else if (fieldCounts[row] > expected && extra.some((cells) => cells.kinds[row] > 0))
      long.push(rowNumbers[row]);
  }
  const subject = (rows: number[]) =>
    rows.length === 1 ? `Row ${rows[0]} of the file has` : `Rows ${someOf(rows)} of the file have`;
  return [
    long.length > 0 &&
      `${subject(long)} more cells than there are column names. The extra cells are kept in added columns: check that no value has slipped sideways.`,
    short.length > 0 &&
      `${subject(short)} fewer cells than there are column names. The last cells were left empty: check that no value has slipped sideways.`,
  ].filter((note) => note !== false);
}

/** Runs of the grid's rows that hold data, each from its start up to but not including its end. */
export function dataRows(
  grid: Grid,
  header: Header,
  keepFooter: boolean,
  remarks: Remarks,
): [number, number][] {
  const { rowNumbers } = grid;
  const { firstRow } = header;
  const end = keepFooter ? rowNumbers.length : startOfFooter(grid, firstRow);
  if (end < rowNumbers.length) {
    const texts = Array.from(rowNumbers.subarray(end), (_, i) => rowText(grid, end + i));
    ask(remarks, {
      kind: 'footer',
      message: `Left out below the table, as totals or footnotes: ${someOf(texts)}.`,
    });
  }
  const empty = end > firstRow ? rowNumbers[end - 1] - rowNumbers[firstRow] - (end - 1 - firstRow) : 0;
  if (empty > 0) remarks.notes.push(`Left out inside the table: ${counted(empty, 'empty row')}.`);
  const repeats = repeatedHeaders(grid, header, end);
  if (repeats.length > 0)
    remarks.notes.push(
      `Left out inside the table: the column names, repeated in row ${someOf(repeats.map((row) => rowNumbers[row]))} of the file.`,
    );
  remarks.notes.push(...raggedRows(grid, header, end), ...suspectedTotals(grid, firstRow, end));
  return [...repeats, end].map((stop, i) => [i === 0 ? firstRow : repeats[i - 1] + 1, stop]);
}

import { Loader } from '@mantine/core';
import type { CellRange } from '../../shared/data/edits/edit';
import { typedText } from '../../shared/data/edits/entries';
import type { Table } from '../../shared/data/table';
import { capitalize, count, formatNumber, rowsPhrase } from '../../shared/report/words';
import { useView } from '../store/view';
import { cellNote } from './cell-display';
import { rangeOf, useSheet, useTable } from './sheet-state';

/** Summing more cells than this would slow the dragging of a selection. */
const MOST_SUMMED = 1_000_000;

/** The mean is left out where there are limits, which would bias it. */
function describeRange({ columns, rowCount }: Table, { top, bottom, left, right }: CellRange): string {
  const size = `${count(bottom - top + 1, 'row')} × ${count(right - left + 1, 'column')} selected`;
  const chosen = columns.slice(left, right + 1);
  if (chosen.some(({ type }) => type !== 'number') || chosen.length * (bottom - top + 1) > MOST_SUMMED)
    return size;
  let [total, numbers] = [0, 0];
  for (const { values, censoring } of chosen) {
    for (let row = top; row <= bottom && row < rowCount; row++) {
      if (censoring?.[row]) return size;
      if (Number.isNaN(values[row])) continue;
      total += values[row];
      numbers++;
    }
  }
  return numbers > 1
    ? `${size} · ${count(numbers, 'number')}, mean ${formatNumber(total / numbers, 4)}`
    : size;
}

function describeCell({ columns, rowCount, filter }: Table, row: number, index: number): string {
  const column = columns[index];
  if (columns.length === 0) return 'Type in any cell, or paste a table with its column names from Excel.';
  if (!column || row >= rowCount)
    return `Row ${row + 1}, ${column?.name ?? 'new column'}: type here to add to the data.`;
  const remarks = [
    cellNote(column, row),
    column.formula && `Computed as ${column.formula}.`,
    filter?.keep[row] === 0 && 'Left out by the filter.',
  ];
  return [`Row ${row + 1}, ${column.name}: ${typedText(column, row) || 'empty'}`, ...remarks]
    .filter(Boolean)
    .join(' · ');
}

/** It is also how a screen reader hears the active cell. */
export function StatusBar() {
  const table = useTable();
  const selection = useSheet((state) => state.selection);
  const busy = useSheet((state) => state.busy);
  const highlighted = useView((view) => view.selectedRows);
  const range = rangeOf(selection, table);
  const isOneCell = range.top === range.bottom && range.left === range.right;
  const description = isOneCell ? describeCell(table, range.top, range.left) : describeRange(table, range);
  return (
    <div className="sheet-status">
      {busy && <Loader size={14} aria-hidden />}
      <span className="sheet-status-cell" role="status" title={description}>
        {busy ? `Working: ${busy}…` : description}
      </span>
      {highlighted.length > 0 && selection.whole !== 'rows' && (
        <span>{capitalize(rowsPhrase(highlighted, 3))} highlighted (Esc clears)</span>
      )}
      <span>
        {count(table.rowCount, 'row')}, {count(table.columns.length, 'column')}
      </span>
    </div>
  );
}

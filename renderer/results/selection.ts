/** Selecting cases from plots and tables, and naming them. */
import { identifierColumn } from '../../shared/analyses/guide/look';
import { type Table, cellText } from '../../shared/data/table';
import { selectRows, useView } from '../store/view';

/** A click selects these rows alone, or clears them; with Shift, Ctrl or Cmd it adds or removes them. */
export function clickRows(
  rows: number[],
  event: { shiftKey: boolean; ctrlKey: boolean; metaKey: boolean },
): void {
  const selected = new Set(useView.getState().selectedRows);
  const wasSelected = rows.every((row) => selected.has(row));
  if (!(event.shiftKey || event.ctrlKey || event.metaKey))
    return selectRows(wasSelected && selected.size === rows.length ? [] : rows);
  for (const row of rows) selected[wasSelected ? 'delete' : 'add'](row);
  selectRows([...selected].sort((a, b) => a - b));
}

/** "Row 12, Patient P-014", where the sheet has a column that looks like an identifier. */
export function nameRow(table: Table, row: number): string {
  const column = identifierColumn(table);
  const id = column && row <= table.rowCount ? cellText(column, row - 1) : '';
  return id ? `Row ${row}, ${column!.name} ${id}` : `Row ${row}`;
}

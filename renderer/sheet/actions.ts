/** Everything that the menus, the toolbar and the keys can ask of the sheet. Each id is also a command. */
import { clearCells, fillDown } from '../../shared/data/edits/cells';
import { deleteColumns, insertColumns } from '../../shared/data/edits/columns';
import { type CellRange, type Edit, columnNames } from '../../shared/data/edits/edit';
import { insertedRows, remainingRows, sortedRows } from '../../shared/data/edits/rows';
import { exportCsv } from '../../shared/data/formats/export-csv';
import { exportXlsx } from '../../shared/data/formats/export-xlsx';
import type { Table } from '../../shared/data/table';
import { count } from '../../shared/report/words';
import { bridge } from '../bridge';
import { notify } from '../store/notices';
import { useStudy } from '../store/study';
import { useView } from '../store/view';
import { copy, cut, paste } from './clipboard';
import { edit, editRows, reportRefusal } from './editing';
import {
  type DialogName,
  activeColumn,
  currentTable,
  highlightRows,
  select,
  selectedRange,
  useSheet,
} from './sheet-state';

export interface Action {
  label: string | (() => string);
  /** Its keys, with Ctrl standing for Command on a Mac. */
  keys?: string;
  /** Any data, or the active cell in a column that has some. */
  needs?: 'data' | 'column';
  run(): void | Promise<void>;
}

const opening = (dialog: DialogName, label: string, needs: Action['needs'] = 'data'): Action => ({
  label,
  needs,
  run: () => useSheet.setState({ dialog }),
});

function editRange(label: string, change: (table: Table, range: CellRange) => Edit): void {
  const range = selectedRange();
  edit(label, (table) => change(table, range));
}

/** With whole columns selected, a command on rows takes only the active one; and likewise the other way. */
function span(of: 'rows' | 'columns'): { first: number; size: number } {
  const { whole, active } = useSheet.getState().selection;
  const { top, bottom, left, right } = selectedRange();
  if (whole && whole !== of && whole !== 'all')
    return { first: of === 'rows' ? active.row : active.column, size: 1 };
  return of === 'rows' ? { first: top, size: bottom - top + 1 } : { first: left, size: right - left + 1 };
}

const spanLabel =
  (verb: string, noun: 'row' | 'column', where = '') =>
  () => {
    const { size } = span(`${noun}s`);
    return `${verb} ${size === 1 ? noun : count(size, noun)}${where}`;
  };

function insertRows(): void {
  const { first, size } = span('rows');
  editRows('insert rows', (table) => insertedRows(table, Math.min(first, table.rowCount), size));
  highlightRows([]);
  select({ ...useSheet.getState().selection.active, row: first });
}

function deleteRows(): void {
  const { first, size } = span('rows');
  editRows('delete rows', (table) => remainingRows(table, (row) => row >= first && row < first + size));
  select({ ...useSheet.getState().selection.active, row: first });
}

function insertSelectedColumns(): void {
  const { first, size } = span('columns');
  edit('insert columns', (table) => insertColumns(table, Math.min(first, table.columns.length), size));
}

function deleteSelectedColumns(): void {
  const { first, size } = span('columns');
  edit('delete columns', (table) => deleteColumns(table, columnNames(table).slice(first, first + size)));
  select({ ...useSheet.getState().selection.active, column: first });
}

function sortByActiveColumn(descending: boolean): void {
  const { name } = activeColumn()!;
  editRows('sort', (table) => sortedRows(table, [{ column: name, descending }]));
}

/** A spare column becomes a real one, so that it can be named before anything is typed in it. */
function openColumnSettings(): void {
  const lacking = useSheet.getState().selection.active.column + 1 - currentTable().columns.length;
  if (lacking > 0) edit('insert columns', (table) => insertColumns(table, table.columns.length, lacking));
  if (activeColumn()) useSheet.setState({ dialog: 'column-settings' });
}

async function exportData(extension: 'csv' | 'xlsx'): Promise<void> {
  const { table, title } = useStudy.getState().study!;
  const outcome = await bridge.exportFile({
    name: title,
    extension,
    bytes: (extension === 'csv' ? exportCsv : exportXlsx)(table),
  });
  if (outcome.status === 'done')
    notify(`Exported ${table.filter ? 'all rows, whatever the filter,' : 'the data'} to ${outcome.value}.`);
  else if (outcome.status !== 'cancelled') notify(outcome.message, 'error');
}

export const ACTIONS = {
  'cut-cells': { label: 'Cut', keys: 'Ctrl+X', needs: 'data', run: cut },
  'copy-cells': { label: 'Copy', keys: 'Ctrl+C', needs: 'data', run: () => copy() },
  'copy-with-names': { label: 'Copy with column names', needs: 'data', run: () => copy(true) },
  'paste-cells': { label: 'Paste', keys: 'Ctrl+V', run: paste },
  'clear-cells': {
    label: 'Clear',
    keys: 'Delete',
    needs: 'data',
    run: () => editRange('clear cells', clearCells),
  },
  'fill-down': {
    label: 'Fill down',
    keys: 'Ctrl+D',
    needs: 'data',
    run: () => editRange('fill down', fillDown),
  },
  'insert-rows': { label: spanLabel('Insert', 'row', ' above'), needs: 'data', run: insertRows },
  'delete-rows': { label: spanLabel('Delete', 'row'), needs: 'data', run: deleteRows },
  'insert-columns': { label: spanLabel('Insert', 'column', ' to the left'), run: insertSelectedColumns },
  'delete-columns': { label: spanLabel('Delete', 'column'), needs: 'data', run: deleteSelectedColumns },
  'column-settings': { label: 'Name, type and levels…', keys: 'Alt+Enter', run: openColumnSettings },
  'sort-ascending': { label: 'Sort, smallest first', needs: 'column', run: () => sortByActiveColumn(false) },
  'sort-descending': { label: 'Sort, largest first', needs: 'column', run: () => sortByActiveColumn(true) },
  sort: opening('sort', 'Sort by several columns…'),
  filter: opening('filter', 'Filter rows…'),
  compute: opening('compute', 'Computed column…'),
  recode: opening('recode', 'Recode…'),
  bin: opening('bin', 'Group into ranges…'),
  'mark-limits': opening('mark-limits', 'Limits from a flag column…'),
  'wide-to-long': opening('wide-to-long', 'Wide to long…'),
  'long-to-wide': opening('long-to-wide', 'Long to wide…'),
  'go-to-row': { ...opening('go-to-row', 'Go to row…'), keys: 'Ctrl+G' },
  find: {
    label: 'Find and replace',
    keys: 'Ctrl+F',
    needs: 'data',
    run: () => useSheet.setState(({ finding }) => ({ finding: finding + 1 })),
  },
  'export-csv': { label: 'Export as CSV…', needs: 'data', run: () => exportData('csv') },
  'export-xlsx': { label: 'Export as Excel workbook…', needs: 'data', run: () => exportData('xlsx') },
} satisfies Record<string, Action>;

export type ActionId = keyof typeof ACTIONS;

export function isAvailable(id: ActionId): boolean {
  const { needs }: Action = ACTIONS[id];
  return needs === 'column' ? !!activeColumn() : !needs || currentTable().columns.length > 0;
}

export function runAction(id: ActionId): void {
  if (!isAvailable(id)) return notify('There are no data for that yet. Type or paste some, or open a file.');
  const perform = async () => ACTIONS[id].run();
  perform().catch(reportRefusal);
}

/** From the menu bar. While the sheet is hidden, its selection is too, so nothing is changed unseen. */
export function runMenuAction(id: ActionId): void {
  const wasHidden = useView.getState().tab !== 'data';
  if (useSheet.getState().dialog) return;
  if (!id.startsWith('export')) useView.setState({ tab: 'data' });
  if (wasHidden && /^(insert|delete|fill)/.test(id))
    return notify('Select the cells in the sheet, then choose that again.');
  document.querySelector<HTMLElement>('.sheet-editor')?.blur();
  runAction(id);
}

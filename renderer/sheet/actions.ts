/** Everything that the menus, the toolbar and the keys can ask of the sheet. Each id is also a command. */
import { columnNames } from '../../shared/data/edits/edit';
import { count } from '../../shared/report/words';
import { bridge } from '../bridge';
import { notify } from '../store/notices';
import { useStudy } from '../store/study';
import { afterEdits } from '../store/turns';
import { useView } from '../store/view';
import { copy, cut, paste } from './clipboard';
import { ask, edit, reportRefusal } from './editing';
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
  run(): unknown;
}

const opening = (dialog: DialogName, label: string, needs: Action['needs'] = 'data'): Action => ({
  label,
  needs,
  run: () => afterEdits(() => currentTable().columns.length > 0 && useSheet.setState({ dialog })),
});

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
  highlightRows([]);
  void edit('insert rows', 'insertRows', first, size);
  select({ ...useSheet.getState().selection.active, row: first });
}

function deleteRows(): void {
  const { first, size } = span('rows');
  void edit('delete rows', 'deleteRows', first, size);
  select({ ...useSheet.getState().selection.active, row: first });
}

function insertSelectedColumns(): void {
  const { first, size } = span('columns');
  void edit('insert columns', 'insertColumns', first, size);
}

function deleteSelectedColumns(): void {
  const { first, size } = span('columns');
  void edit('delete columns', 'deleteColumns', columnNames(currentTable()).slice(first, first + size));
  select({ ...useSheet.getState().selection.active, column: first });
}

const sortByActiveColumn = (descending: boolean) =>
  edit('sort', 'sortRows', [{ column: activeColumn()!.name, descending }]);

/** A spare column becomes a real one, so that it can be named before anything is typed in it. */
async function openColumnSettings(): Promise<void> {
  const { length } = await afterEdits(() => currentTable().columns);
  const lacking = useSheet.getState().selection.active.column + 1 - length;
  if (lacking > 0) await edit('insert columns', 'insertColumns', length, lacking);
  if (activeColumn()) useSheet.setState({ dialog: 'column-settings' });
}

async function exportData(extension: 'csv' | 'xlsx'): Promise<void> {
  const bytes = await ask('export', extension === 'csv' ? 'exportCsv' : 'exportXlsx');
  const { table, title } = useStudy.getState().study!;
  const outcome = await bridge.exportFile({ name: title, extension, bytes });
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
    run: () => edit('clear cells', 'clearCells', selectedRange()),
  },
  'fill-down': {
    label: 'Fill down',
    keys: 'Ctrl+D',
    needs: 'data',
    run: () => edit('fill down', 'fillDown', selectedRange()),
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
  const editor = document.querySelector<HTMLElement>('.sheet-editor');
  if (!editor) return runAction(id);
  editor.blur();
  void afterEdits(() => runAction(id));
}

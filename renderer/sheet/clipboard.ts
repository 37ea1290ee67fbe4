/** Copy, cut and paste, with Excel and within the sheet. */
import { readPasted, splitPasted } from '../../shared/data/parse-pasted';
import { count } from '../../shared/report/words';
import { bridge } from '../bridge';
import { openPasted } from '../files/opening';
import { notify } from '../store/notices';
import { afterEdits } from '../store/turns';
import { ask, edit, showNotes } from './editing';
import { currentTable, select, selectedRange, useSheet } from './sheet-state';

/** A table of more characters than this is read as a file is, away from the window. */
const LONG_TEXT = 500_000;

/** Copying the whole sheet takes its column names along. */
export async function copy(withNames = useSheet.getState().selection.whole === 'all'): Promise<void> {
  return bridge.writeClipboard(await ask('copy', 'copyCells', selectedRange(), withNames));
}

export async function cut(): Promise<void> {
  const range = selectedRange();
  await copy();
  await edit('cut', 'clearCells', range);
}

/** The sheet itself asks about limits and spellings. Other questions can be answered only in the preview. */
async function importPasted(text: string): Promise<void> {
  const { table, notes, questions } = readPasted(text);
  if (questions.some(({ kind }) => !['below', 'above', 'merge'].includes(kind))) return openPasted();
  await edit('paste', 'replaceTable', table);
  select({ row: 0, column: 0 });
  notify(
    [`Pasted ${count(table.rowCount, 'row')} and ${count(table.columns.length, 'column')}.`, ...notes].join(
      ' ',
    ),
  );
}

export async function paste(): Promise<void> {
  const selected = selectedRange();
  const text = await afterEdits(() => bridge.readClipboard());
  if (text === '') return notify('There is no text to paste. Copy some cells first.');
  if (currentTable().columns.length === 0) {
    if (text.length > LONG_TEXT) return openPasted();
    if (splitPasted(text).length > 1) return importPasted(text);
  }
  const pasted = await edit('paste', 'pasteText', selected, text);
  if (!pasted) return;
  showNotes(pasted.notes);
  const { top, bottom, left, right } = pasted.written;
  select({ row: top, column: left }, { row: bottom, column: right });
  useSheet.setState({ target: { row: top, column: left } });
}

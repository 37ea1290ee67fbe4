/** Copy, cut and paste, with Excel and within the sheet. */
import type { Block } from '../../shared/data/edits/cells';
import { readPasted, splitPasted } from '../../shared/data/parse-pasted';
import type { Table } from '../../shared/data/table';
import { count } from '../../shared/report/words';
import { bridge } from '../bridge';
import { openPasted } from '../files/opening';
import { notify } from '../store/notices';
import { afterEdits } from '../store/turns';
import { ask, edit, editCells } from './editing';
import { currentTable, select, selectedRange, useSheet } from './sheet-state';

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

/**
 * A first line that repeats the column names, or that stands over new columns one line longer than the data, is a header.
 * As in Excel, a selection that is a whole multiple of the block is filled with it.
 */
function blockToWrite(table: Table, lines: string[][]): Block {
  const { top, bottom, left, right } = selectedRange();
  const repeatsNames =
    lines.length > 1 && lines[0].every((text, k) => text === table.columns[left + k]?.name);
  const namesNewColumns =
    top === 0 && left >= table.columns.length && table.rowCount > 0 && lines.length === table.rowCount + 1;
  if (repeatsNames || namesNewColumns) {
    notify('The first line was taken as the column names.');
    return { top, left, texts: lines.slice(1), names: lines[0] };
  }
  const [height, width] = [bottom - top + 1, right - left + 1];
  if (height % lines.length !== 0 || width % lines[0].length !== 0) return { top, left, texts: lines };
  const wide = lines.map((line) => Array.from({ length: width }, (_, k) => line[k % line.length]));
  return { top, left, texts: Array.from({ length: height }, (_, i) => wide[i % wide.length]) };
}

export async function paste(): Promise<void> {
  const text = await afterEdits(() => bridge.readClipboard());
  const lines = splitPasted(text);
  if (lines.length === 0 || lines[0].length === 0)
    return notify('There is no text to paste. Copy some cells first.');
  if (currentTable().columns.length === 0 && lines.length > 1) return importPasted(text);
  const block = blockToWrite(currentTable(), lines);
  await editCells('paste', block);
  const { top, left, texts } = block;
  select({ row: top, column: left }, { row: top + texts.length - 1, column: left + texts[0].length - 1 });
  useSheet.setState({ target: { row: top, column: left } });
}

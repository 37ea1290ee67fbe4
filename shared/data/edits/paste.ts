/** Pasting the clipboard's text over a selection. */
import { splitPasted } from '../parse-pasted';
import type { Table } from '../table';
import { type Block, writeCells } from './cells';
import type { CellRange, Edit } from './edit';

/**
 * A first line that repeats the column names, or that stands over new columns one line longer than the data, is a header.
 * As in Excel, a selection that is a whole multiple of the block is filled with it.
 */
function blockToWrite(table: Table, { top, bottom, left, right }: CellRange, lines: string[][]): Block {
  const repeatsNames =
    lines.length > 1 && lines[0].every((text, k) => text === table.columns[left + k]?.name);
  const namesNewColumns =
    top === 0 && left >= table.columns.length && table.rowCount > 0 && lines.length === table.rowCount + 1;
  if (repeatsNames || namesNewColumns) return { top, left, texts: lines.slice(1), names: lines[0] };
  const [height, width] = [bottom - top + 1, right - left + 1];
  if (height % lines.length !== 0 || width % lines[0].length !== 0) return { top, left, texts: lines };
  const wide = lines.map((line) => Array.from({ length: width }, (_, k) => line[k % line.length]));
  return { top, left, texts: Array.from({ length: height }, (_, i) => wide[i % wide.length]) };
}

/** `written` is the range that the text filled. */
export function pasteText(
  table: Table,
  selected: CellRange,
  text: string,
): Edit & { notes: string[]; written: CellRange } {
  const block = blockToWrite(table, selected, splitPasted(text));
  const { top, left, texts, names } = block;
  const edit = writeCells(table, block);
  return {
    ...edit,
    notes: [...(names ? ['The first line was taken as the column names.'] : []), ...edit.notes],
    written: { top, left, bottom: top + texts.length - 1, right: left + texts[0].length - 1 },
  };
}

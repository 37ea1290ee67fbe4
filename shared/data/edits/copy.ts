/** A range of cells as a spreadsheet expects it on the clipboard. */
import { Refusal } from '../../refusal';
import type { Table } from '../table';
import { type CellRange, indicesFrom } from './edit';
import { typedText } from './entries';

/** Beyond these, writing the text would hold up the window, and the HTML would hold up the program that pastes it. */
const MOST_CELLS = 2_000_000;
const MOST_HTML_CELLS = 100_000;

/** What Excel would take for a formula. */
const FORMULA_START = /^[=+\-@]/;

const quoted = (text: string) => (/[\t\r\n"]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
const escaped = (text: string) => text.replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);

/** The HTML marks texts as text, so that Excel makes no formula or date of them. Without it, an apostrophe does. */
export function copyCells(
  table: Table,
  range: CellRange,
  withNames: boolean,
): { text: string; html?: string } {
  const columns = table.columns.slice(range.left, range.right + 1);
  const rows = indicesFrom(range.top, Math.min(range.bottom, table.rowCount - 1));
  const size = rows.length * columns.length;
  if (size > MOST_CELLS)
    throw new Refusal('That is more than 2 million cells, too many to copy. Export the data instead.');
  const lines = Array.from(rows, (row) =>
    columns.map((column) => ({
      text: typedText(column, row),
      isText: !!column.levels || !!column.misfits?.has(row),
    })),
  );
  if (withNames) lines.unshift(columns.map(({ name }) => ({ text: name, isText: true })));

  const hasHtml = size <= MOST_HTML_CELLS;
  const plain = lines.map((line) =>
    line
      .map(({ text, isText }) => quoted(isText && !hasHtml && FORMULA_START.test(text) ? `'${text}` : text))
      .join('\t'),
  );
  if (!hasHtml) return { text: plain.join('\n') };
  const cells = lines.map((line) =>
    line
      .map(
        ({ text, isText }) => `<td${isText ? ` style="mso-number-format:'\\@'"` : ''}>${escaped(text)}</td>`,
      )
      .join(''),
  );
  return { text: plain.join('\n'), html: `<table><tr>${cells.join('</tr><tr>')}</tr></table>` };
}

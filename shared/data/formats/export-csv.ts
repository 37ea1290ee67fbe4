/** The table as comma-separated UTF-8, at full precision: limits as <50, dates as 2026-02-03, levels by name. */
import { type Column, type Table, cellText } from '../table';
import { joinBytes } from './bytes';

const ROWS_A_CHUNK = 10_000;

/** Without it, Excel reads UTF-8 as the computer's own code page. */
const BYTE_ORDER_MARK = '\ufeff';

/** An apostrophe stops a spreadsheet from running text as a formula. Ogive's reader takes it off again. */
function textField(text: string): string {
  const safe = /^\s*'*[=+\-@]/.test(text) ? `'${text.trimStart()}` : text;
  return /[",;|\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

function field(column: Column, row: number): string {
  const text = cellText(column, row);
  return column.levels || Number.isNaN(column.values[row]) ? textField(text) : text;
}

export function exportCsv({ columns, rowCount }: Table): Uint8Array {
  const encoder = new TextEncoder();
  const chunks = [
    encoder.encode(`${BYTE_ORDER_MARK}${columns.map(({ name }) => textField(name)).join(',')}\r\n`),
  ];
  for (let start = 0; start < rowCount; start += ROWS_A_CHUNK) {
    let lines = '';
    for (let row = start; row < Math.min(rowCount, start + ROWS_A_CHUNK); row++) {
      const fields = columns.map((column) => field(column, row));
      // Readers skip a row with nothing in it.
      if (!fields.some(Boolean)) fields[0] = 'NA';
      lines += `${fields.join(',')}\r\n`;
    }
    chunks.push(encoder.encode(lines));
  }
  return joinBytes(chunks);
}

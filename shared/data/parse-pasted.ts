/** Text from the clipboard. Spreadsheets put tabs between cells, and quote cells that hold line breaks. */
import { readDelimited } from './formats/delimited';
import { Fields } from './formats/fields';
import type { Reading } from './formats/reading';
import type { ImportSettings } from './formats/settings';
import { checkTableSize } from './limits';

/** The cells as a rectangle. Empty rows are kept, so that a pasted column stays in line with its neighbours. */
export function splitPasted(text: string): string[][] {
  const fields = new Fields(new TextEncoder().encode(text), '\t');
  const rows: string[][] = [];
  let width = 0;
  while (fields.next()) {
    if (fields.column === 0) rows.push([]);
    width = Math.max(width, rows[rows.length - 1].push(fields.text()));
    checkTableSize(rows.length, width);
  }
  for (const row of rows) while (row.length < width) row.push('');
  return rows.length > 0 ? rows : [['']];
}

/** A whole table, with its header found as in a file. */
export function readPasted(text: string, settings: ImportSettings = {}): Reading {
  const separator = text.includes('\t') ? '\t' : undefined;
  return readDelimited(new TextEncoder().encode(text), { separator, ...settings }, false);
}

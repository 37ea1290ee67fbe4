/** Refuses a workbook whose few bytes stand for a table past the limits, before the library builds that table. */
import { checkTableSize } from '../limits';
import { MARGIN_ROWS } from './cells';

const CHUNK_BYTES = 1 << 22;

/** The text in pieces that each end just before a tag, so that no tag is cut in two. */
function* piecesOf(bytes: Uint8Array): Generator<string> {
  for (let start = 0; start < bytes.length;) {
    const next = bytes.indexOf('<'.charCodeAt(0), start + CHUNK_BYTES);
    const end = next < 0 ? bytes.length : next;
    yield new TextDecoder().decode(bytes.subarray(start, end));
    start = end;
  }
}

/** OpenDocument writes a run of equal rows or cells once, with a count. Empty runs cost nothing. */
function checkRepeats(bytes: Uint8Array): void {
  let [row, column, rowRepeats] = [0, 0, 0];
  for (const piece of piecesOf(bytes)) {
    for (const [, tag, attributes] of piece.matchAll(
      /<table:(table|table-row|table-cell|covered-table-cell)([ /][^<>]*)?>/g,
    )) {
      const repeats = Number(/number-(?:rows|columns)-repeated="(\d+)"/.exec(attributes ?? '')?.[1] ?? 1);
      if (tag === 'table') [row, rowRepeats] = [0, 0];
      else if (tag === 'table-row') [row, column, rowRepeats] = [row + rowRepeats, 0, repeats];
      else {
        column += repeats;
        if (attributes?.includes('value')) checkTableSize(row + rowRepeats - MARGIN_ROWS, column);
      }
    }
  }
}

const [OPEN, CLOSE, LETTER_I, LETTER_O, LETTER_R, LETTER_S, LETTER_V] = [...'<>iorsv'].map((sign) =>
  sign.charCodeAt(0),
);

/** Counts the values (<v> and <is>) in each <row> of an xlsx sheet. The size that a sheet states includes empty cells. */
function checkValues(bytes: Uint8Array): void {
  let [rows, width, inRow] = [0, 0, 0];
  for (let at = 0; at < bytes.length - 2; at++) {
    if (bytes[at] !== OPEN) continue;
    const first = bytes[at + 1];
    const second = bytes[at + 2];
    if (first === LETTER_R && second === LETTER_O) inRow = 0;
    else if ((first === LETTER_V && second === CLOSE) || (first === LETTER_I && second === LETTER_S)) {
      if (inRow++ === 0) rows++;
      if (inRow > 1 && inRow <= width) continue;
      width = Math.max(width, inRow);
      checkTableSize(rows - MARGIN_ROWS, width);
    }
  }
}

export function checkWorkbookSize(parts: Map<string, Uint8Array>): void {
  const content = parts.get('content.xml');
  if (content) checkRepeats(content);
  for (const [name, bytes] of parts) if (/worksheets\/[^/]+\.xml$/i.test(name)) checkValues(bytes);
}

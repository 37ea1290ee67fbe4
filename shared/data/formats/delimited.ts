/** CSV, TSV and other delimited text, once it is in UTF-8. */
import type { Grid } from './cells';
import { splitOneColumn } from './one-column';
import { readGrid } from './read-grid';
import { type Reading, type ReportProgress, quote } from './reading';
import { detectSeparator } from './separator';
import type { ImportSettings } from './settings';
import { splitText } from './split-text';

const SAMPLE_BYTES = 1 << 17;

/** Excel's way of naming the separator. It shows no row for this line, so rows are numbered from the next. */
const HINT = /^"?sep=([\t !#-~])"?[,;\t]*(?:\r\n|\r|\n)/i;

function startOf(bytes: Uint8Array): string {
  const text = new TextDecoder().decode(bytes.subarray(0, SAMPLE_BYTES));
  const lastLine = Math.max(text.lastIndexOf('\n'), text.lastIndexOf('\r'));
  return bytes.length > SAMPLE_BYTES && lastLine > 0 ? text.slice(0, lastLine) : text;
}

/** R's write.table starts each row with a quoted row name, and gives that column no field in the header. */
function alignRowNames({ columns, columnNumbers, fieldCounts }: Grid, sample: string): void {
  const width = columnNumbers[columns.length - 1];
  if (!fieldCounts || columns.length !== width || !/^"[^\n]*\n"/.test(sample)) return;
  if (fieldCounts[0] !== width - 1 || !fieldCounts.subarray(1).every((count) => count === width)) return;
  for (let j = width - 1; j > 0; j--) columns[j].setText(0, columns[j - 1].text(0));
  columns[0].setText(0, 'Row name');
  fieldCounts[0] = width;
}

/** Two stray quotation marks make one cell of all the rows between them. */
function swallowedRows({ columns }: Grid, separator: string): string[] {
  if (separator.trim() === '' && separator !== '\t') return [];
  const holdsRows = (text: string) =>
    text.includes('\n') && text.split(separator).length >= Math.max(3, columns.length);
  const found = columns.map(({ texts }) => texts.find(holdsRows)).find(Boolean);
  return found
    ? [`The cell ${quote(found)} runs over several lines and may hold whole rows. Check its quotation marks.`]
    : [];
}

/** @param mayBeSpaced Whether spaces may be the separator, which they never are in a file named .csv. */
export function readDelimited(
  bytes: Uint8Array,
  settings: ImportSettings,
  mayBeSpaced: boolean,
  progress?: ReportProgress,
): Reading {
  const sample = startOf(bytes);
  const hint = HINT.exec(sample);
  const outer = settings.separator ?? hint?.[1] ?? detectSeparator(sample, mayBeSpaced);
  const whole = splitText(bytes.subarray(hint?.[0].length ?? 0), outer, progress);
  const inner = splitOneColumn(whole, settings);
  const { grid, separator } = inner ?? { grid: whole, separator: outer };
  alignRowNames(grid, sample);
  const warnings = swallowedRows(grid, separator);
  // Files with decimal commas are separated by semicolons or tabs.
  const usualMark = separator === ',' || separator === '' || separator === ' ' ? '.' : undefined;
  const reading = readGrid(grid, settings, usualMark, progress);
  return {
    ...reading,
    format: 'text',
    sheets: [],
    notes: [...(inner ? [inner.note] : []), ...warnings, ...reading.notes],
    detected: { ...reading.detected, separator },
  };
}

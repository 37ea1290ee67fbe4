/**
 * A whole table in one column. Excel makes these when it opens a CSV file with another country's separator and saves
 * it again; programs that print tables make them by lining columns up with spaces.
 */
import { parseNumber } from '../parse-number';
import { type Grid, TEXT } from './cells';
import { detectSeparator } from './separator';
import type { ImportSettings } from './settings';
import { splitText } from './split-text';

const SAMPLE_ROWS = 200;

/** One space can stand inside a name, such as Drug A. */
const GAP = / {2,}/g;

/** Whether the lines have one number of fields, and numbers among them: "Last, First" over "Smith, Ann" is one column. */
function isTable(lines: string[], separator: string): boolean {
  const rows = lines.map((line) => line.replace(/"[^"]*"/g, 'x').split(separator));
  const [names, ...body] = rows;
  return (
    names.length > 1 &&
    body.every((row) => row.length === names.length) &&
    !names.some((name) => parseNumber(name.trim())) &&
    body.some((row) => row.some((text) => parseNumber(text.trim())))
  );
}

export function splitOneColumn(
  { columns, rowNumbers }: Grid,
  settings: ImportSettings,
): { grid: Grid; separator: string; note: string } | undefined {
  const [cells] = columns;
  if (columns.length !== 1 || settings.separator === '' || cells.kinds[0] !== TEXT) return undefined;
  const linesOf = (length: number) => Array.from({ length }, (_, row) => cells.text(row));
  const sample = linesOf(Math.min(SAMPLE_ROWS, rowNumbers.length));
  const marked = settings.separator ?? detectSeparator(sample.join('\n'), false);
  const separator = marked || '\t';
  const prepare = (line: string) => (marked ? line : line.replace(GAP, separator));
  if (!isTable(sample.map(prepare), separator)) return undefined;
  const grid = splitText(
    new TextEncoder().encode(linesOf(rowNumbers.length).map(prepare).join('\n')),
    separator,
  );
  if (grid.rowNumbers.length === rowNumbers.length) grid.rowNumbers = rowNumbers;
  const mark = marked ? `each "${marked === '\t' ? 'tab' : marked}"` : 'each run of spaces';
  return {
    grid,
    separator: marked || ' ',
    note: `Each row was in a single cell, and was split into columns at ${mark}.`,
  };
}

/** `ogive inspect`: how a file is read. */
import { type Column, cellText, cellValue } from '../../shared/data/table';
import { Refusal } from '../../shared/refusal';
import { count } from '../../shared/report/words';
import { readArguments } from './arguments';
import { readData } from './data';
import { IMPORT_FLAGS } from './import-flags';
import { columnsText, oneLine, print, printJson } from './output';

export const INSPECT_FLAGS = { ...IMPORT_FLAGS, json: { type: 'boolean' } } as const;
const SHOWN = { cells: 4, characters: 24 };

const cellsOf = <Cell>(column: Column, length: number, read: (column: Column, index: number) => Cell) =>
  Array.from({ length }, (_, index) => read(column, index));

function columnJson(column: Column) {
  const { name, type, label, unit, levels } = column;
  return {
    name,
    type,
    label,
    unit,
    levels: type === 'category' ? levels : undefined,
    values: cellsOf(column, column.values.length, cellValue),
  };
}

function columnSummary(column: Column): string[] {
  const { name, type, unit = '', values, misfits } = column;
  const missing = values.filter(Number.isNaN).length - (misfits?.size ?? 0);
  const first = cellsOf(column, Math.min(SHOWN.cells, values.length), cellText).map(
    (text) => text.slice(0, SHOWN.characters) || '(missing)',
  );
  return [name, type, unit, String(missing), first.join(', ')];
}

export async function inspect(words: string[]): Promise<void> {
  const { values, positionals } = readArguments(words, INSPECT_FLAGS, 1, 'inspect <file> [--json]');
  if (!positionals[0]) throw new Refusal('No file was named. Write "ogive inspect <file>".');
  const { table, notes } = await readData(positionals[0], values);
  const { rowCount, columns } = table;
  if (values.json) return printJson({ rowCount, columns: columns.map(columnJson), notes });
  const summary = columnsText([
    ['Column', 'Type', 'Unit', 'Missing', 'First values'],
    ...columns.map(columnSummary),
  ]);
  const remarks = notes.map((note) => `\nNote: ${oneLine(note)}\n`).join('');
  return print(`${count(rowCount, 'row')}, ${count(columns.length, 'column')}\n\n${summary}${remarks}`);
}

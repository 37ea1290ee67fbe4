/** From the cells of a sheet or a text file to a table. */
import { Refusal } from '../../refusal';
import { checkTableSize } from '../limits';
import { dataRows } from './body';
import type { Grid } from './cells';
import { readHeader } from './header';
import { type Reading, type Remarks, type ReportProgress, quote, someOf } from './reading';
import type { DecimalMark, ImportSettings } from './settings';
import { typeColumns } from './type-columns';

/** Gives every column a name of its own, leaving the file's names as they are wherever it can. */
export function distinctNames(names: string[], columnNumbers: number[], remarks: Remarks): string[] {
  const taken = new Set(names);
  const seen = new Set(['']);
  const changes: string[] = [];
  const distinct = names.map((name, j) => {
    if (!seen.has(name)) return seen.add(name) && name;
    const base = name || `Column ${columnNumbers[j]}`;
    let fresh = base;
    for (let copy = 2; taken.has(fresh); copy++) fresh = `${base} ${copy}`;
    taken.add(fresh);
    changes.push(quote(fresh));
    return fresh;
  });
  if (changes.length > 0 && names.some(Boolean))
    remarks.notes.push(`Columns with no name or a repeated one were named ${someOf(changes)}.`);
  return distinct;
}

/** @param usualMark The decimal mark that this kind of file has, if it has one. */
export function readGrid(
  grid: Grid,
  settings: ImportSettings,
  usualMark?: DecimalMark,
  progress?: ReportProgress,
): Omit<Reading, 'format' | 'sheets'> {
  if (grid.rowNumbers.length === 0)
    throw new Refusal('There are no data: every cell is empty. Choose a file or sheet that holds a table.');
  const remarks: Remarks = { notes: [], questions: [] };
  const header = readHeader(grid, settings.headerRow, remarks);
  const runs = dataRows(grid, header, settings.keepFooter ?? false, remarks);
  const rowCount = runs.reduce((total, [start, end]) => total + end - start, 0);
  if (rowCount === 0) remarks.notes.push('There are column names but no rows of data.');
  for (const cells of grid.columns) cells.keep(runs);
  // A column that held only part of a title or a footnote is no column of the table.
  const used = grid.columns.flatMap((cells, j) =>
    header.names[j] !== '' || cells.kinds.some(Boolean) ? [j] : [],
  );
  checkTableSize(rowCount, used.length);
  const names = distinctNames(
    used.map((j) => header.names[j]),
    used.map((j) => grid.columnNumbers[j]),
    remarks,
  );
  const sources = used.map((j, i) => ({ name: names[i], cells: grid.columns[j], unit: header.units[j] }));
  const columns = typeColumns(sources, settings, remarks, usualMark, progress);
  return { table: { rowCount, columns }, ...remarks, detected: { ...settings, headerRow: header.rowNumber } };
}

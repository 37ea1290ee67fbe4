import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadTable, readTable } from '../../../shared/data/read-table';
import { cellValue } from '../../../shared/data/table';
import { ROOT } from '../../support/data';

export const fixture = (path) => readFileSync(join(ROOT, 'test', 'fixtures', path));
export const loadFixture = (path, settings?) => loadTable(fixture(path), path, settings);
export const readText = (text, settings?, name = 'data.csv') =>
  readTable(new TextEncoder().encode(text), name, settings);

export const cellsOf = (column) => Array.from(column.values, (_, row) => cellValue(column, row));

/** The values by column name, as `ogive inspect` gives them. */
export const valuesOf = ({ table }) =>
  Object.fromEntries(table.columns.map((column) => [column.name, cellsOf(column)]));

import fc from 'fast-check';
import { cellValue, findColumn, tableOf } from '../../shared/data/table';
import { applyEdit } from '../../shared/project/apply-edit';
import { newStudy } from '../../shared/project/study';

/** The study after each step, a function from a table to an edit. */
export const edited = (study, ...steps) =>
  steps.reduce((next, step) => applyEdit(next, step(next.table)), study);

/** The same for a table, or for columns of cells by name. */
export const after = (data, ...steps) =>
  edited(newStudy('', 'rowCount' in data ? data : tableOf(data)), ...steps).table;

export const cellsOf = (table, name) =>
  Array.from({ length: table.rowCount }, (_, row) => cellValue(findColumn(table, name), row));

export const allCells = (table) =>
  Object.fromEntries(table.columns.map(({ name }) => [name, cellsOf(table, name)]));

const small = fc.integer({ min: -400, max: 400 }).map((n) => n / 4);

export const numberCell = fc.oneof(
  { weight: 4, arbitrary: small },
  fc.constant(null),
  fc.record({ below: small }, { noNullPrototype: true }),
  fc.record({ above: small }, { noNullPrototype: true }),
);

export const levelCell = fc.constantFrom('a', 'b', 'c', null);

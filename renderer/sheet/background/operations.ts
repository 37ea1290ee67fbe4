/** All that the sheet asks of a table. Each is called by name, so that the call can be sent to another thread. */
import { filterTally, refresh } from '../../../shared/data/computed/refresh';
import { clearCells, fillDown, writeCells } from '../../../shared/data/edits/cells';
import {
  deleteColumns,
  describeColumn,
  insertColumns,
  renameColumn,
} from '../../../shared/data/edits/columns';
import { copyCells } from '../../../shared/data/edits/copy';
import type { Edit } from '../../../shared/data/edits/edit';
import { findNext, replaceText } from '../../../shared/data/edits/find';
import {
  addComputedColumn,
  keepValuesOnly,
  setFilter,
  setFormula,
} from '../../../shared/data/edits/formulas';
import { equalCuts, orderLevels, renameLevels } from '../../../shared/data/edits/levels';
import { pasteText } from '../../../shared/data/edits/paste';
import { longToWide, wideToLong } from '../../../shared/data/edits/reshape';
import {
  type SortKey,
  insertedRows,
  moveRows,
  remainingRows,
  sortedRows,
} from '../../../shared/data/edits/rows';
import {
  markLimits,
  replaceWordsWithLimit,
  setColumnType,
  setMissingCodes,
} from '../../../shared/data/edits/types';
import { exportCsv } from '../../../shared/data/formats/export-csv';
import { exportXlsx } from '../../../shared/data/formats/export-xlsx';
import type { Table } from '../../../shared/data/table';

const EDITS = {
  addComputedColumn,
  clearCells,
  deleteColumns,
  describeColumn,
  fillDown,
  keepValuesOnly,
  longToWide,
  markLimits,
  orderLevels,
  pasteText,
  renameColumn,
  renameLevels,
  replaceText,
  replaceWordsWithLimit,
  setColumnType,
  setFilter,
  setFormula,
  setMissingCodes,
  wideToLong,
  writeCells,
  insertColumns: (table: Table, at: number, count: number) =>
    insertColumns(table, Math.min(at, table.columns.length), count),
  insertRows: (table: Table, at: number, count: number) =>
    moveRows(table, insertedRows(table, Math.min(at, table.rowCount), count)),
  deleteRows: (table: Table, first: number, count: number) =>
    moveRows(
      table,
      remainingRows(table, (row) => row >= first && row < first + count),
    ),
  sortRows: (table: Table, keys: SortKey[]) => moveRows(table, sortedRows(table, keys)),
  replaceTable: (_: Table, table: Table): Edit => ({ table, reshaped: true }),
};

type Operation = (table: Table, ...rest: never[]) => unknown;

/** The name of one of the functions, then its arguments after the table. */
type CallOf<Functions> = {
  [Name in keyof Functions]: Functions[Name] extends (table: Table, ...rest: infer Rest) => unknown
    ? [Name, ...Rest]
    : never;
}[keyof Functions];

export type Step = CallOf<typeof EDITS>;
export type Made<Chosen extends Step> = ReturnType<(typeof EDITS)[Chosen[0]]>;

const call = (operation: Operation, table: Table, rest: unknown[]) => operation(table, ...(rest as never[]));

/** Each step's edit, with the computed columns and the filter brought up to date. */
function makeSteps(table: Table, steps: Step[]): Edit[] {
  let before = table;
  return steps.map(([name, ...rest]) => {
    const edit = call(EDITS[name], before, rest) as Edit;
    before = refresh(before, edit);
    return { ...edit, table: before };
  });
}

const OPERATIONS = { makeSteps, copyCells, equalCuts, exportCsv, exportXlsx, filterTally, findNext };

export type Call = CallOf<typeof OPERATIONS>;
export type Answer<Chosen extends Call> = ReturnType<(typeof OPERATIONS)[Chosen[0]]>;

export function operate<Chosen extends Call>(table: Table, [name, ...rest]: Chosen): Answer<Chosen> {
  return call(OPERATIONS[name], table, rest) as Answer<Chosen>;
}

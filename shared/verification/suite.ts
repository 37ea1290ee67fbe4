/** Reference cases: the same code checks a build in `npm test` and an installation in `ogive verify`. */
import { findAnalysis } from '../analyses/catalogue';
import { runAnalysis } from '../analyses/frame/run-analysis';
import type { Table } from '../data/table';
import type { Job } from '../job';
import type { Cell, Result } from '../report/result';

/** An entry of a file in assets/reference. */
export interface ReferenceCase {
  id: string;
  /** A file in assets/data, or in the folder of data that cannot be shipped. */
  data: string | null;
  setup: string;
  source: string;
  expect: { what: string; value: number; tolerance: number }[];
}

export interface CaseContext {
  table: Table;
  reference: ReferenceCase;
  job: Job;
  /** Runs an analysis as the command line would, on the case's data unless another table is given. */
  run(analysis: string, options: object, table?: Table): Promise<Result>;
}

/** Our value for each `what` of the case. */
export type Obtained = Record<string, number>;

/** By case id. The file cases/X.ts exports one as `suite`, for assets/reference/X.json. */
export type Suite = Record<string, (context: CaseContext) => Obtained | Promise<Obtained>>;

export interface Agreement {
  what: string;
  expected: number;
  obtained: number;
  tolerance: number;
  agrees: boolean;
}

export async function checkCase(
  suite: Suite,
  reference: ReferenceCase,
  table: Table,
  job: Job,
): Promise<Agreement[]> {
  const run: CaseContext['run'] = (analysis, options, data = table) =>
    runAnalysis(findAnalysis(analysis), data, options, job);
  const values = await suite[reference.id]({ table, reference, job, run });
  return reference.expect.map(({ what, value, tolerance }) => {
    const obtained = values[what] ?? NaN;
    return { what, expected: value, obtained, tolerance, agrees: Math.abs(obtained - value) <= tolerance };
  });
}

/** The rows of a result's table that have the given cells. */
export function rowsOf(
  result: Result,
  tableId: string,
  where: Record<string, Cell> = {},
): Record<string, Cell>[] {
  const table = result.tables.find(({ id }) => id === tableId);
  if (!table) throw new Error(`No table ${tableId} among ${result.tables.map(({ id }) => id).join(', ')}`);
  return table.rows.filter((row) => Object.entries(where).every(([column, value]) => row[column] === value));
}

/** A number from the first such row; NaN where the cell is not defined. */
export function valueAt(
  result: Result,
  tableId: string,
  column: string,
  where: Record<string, Cell> = {},
): number {
  const cell = rowsOf(result, tableId, where)[0]?.[column];
  if (cell === undefined) throw new Error(`No ${column} in ${tableId} where ${JSON.stringify(where)}`);
  return cell === null ? NaN : Number(cell);
}

/** A column of those rows, as numbers. */
export function column(result: Result, tableId: string, id: string, where?: Record<string, Cell>): number[] {
  return rowsOf(result, tableId, where).map((row) => (row[id] === null ? NaN : Number(row[id])));
}

/** Values named "b1", "b2" and so on. */
export function numbered(prefix: string, values: ArrayLike<number>, first = 1): Obtained {
  return Object.fromEntries(Array.from(values, (value, j) => [`${prefix}${j + first}`, value]));
}

/** Values under the given names, in order. */
export function named(names: readonly string[], values: ArrayLike<number>): Obtained {
  return Object.fromEntries(names.map((name, j) => [name, values[j]]));
}

export const valuesOf = (table: Table, name: string) =>
  table.columns.find((each) => each.name === name)!.values;

export function withColumns(table: Table, added: Record<string, Float64Array>): Table {
  const columns = Object.entries(added).map(([name, values]) => ({ name, type: 'number' as const, values }));
  return { ...table, columns: [...table.columns, ...columns] };
}

/** For `exclude`: the numbers of the rows whose value in a column meets a condition. */
export function rowsWhere(table: Table, name: string, holds: (value: number) => boolean): number[] {
  return Array.from(valuesOf(table, name)).flatMap((value, i) => (holds(value) ? i + 1 : []));
}

export function prefixed(prefix: string, values: Obtained): Obtained {
  return Object.fromEntries(Object.entries(values).map(([name, value]) => [prefix + name, value]));
}

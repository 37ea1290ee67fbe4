/** Keeps computed columns and the filter true to the cells. Only rows whose inputs changed are worked out again. */
import { Refusal } from '../../refusal';
import { type Edit, defined, indicesFrom, withColumns } from '../edits/edit';
import { type Entry, emptyColumn, putEntries } from '../edits/entries';
import { inLevelOrder } from '../edits/levels';
import { BELOW, type Column, type Table, findColumn } from '../table';
import { compile, hasPositiveLimits, inputsOf } from './compile';
import { truth } from './operators';
import type { Term } from './terms';
import { UNDEFINED, type Value, isLimit, isProblem } from './values';

/** About 8,000 years either side of 1970; a sum beyond it is a mistake, and cannot be written as a date. */
const DATE_RANGE = [-719_162, 2_932_896];

function toEntry(value: Value, { type }: Term): Entry {
  if (type === 'date' && typeof value === 'number' && (value < DATE_RANGE[0] || value > DATE_RANGE[1]))
    return { misfit: UNDEFINED.problem };
  if (isLimit(value)) return value.side === BELOW ? { below: value.limit } : { above: value.limit };
  return isProblem(value) ? { misfit: value.problem } : value;
}

const typeOf = ({ type }: Term) => (type === 'text' ? 'category' : type === 'date' ? 'date' : 'number');

/** A computed column's cells, from nothing. */
export function computeColumn(table: Table, name: string, formula: string): Column {
  const term = compile(formula, table);
  const empty = { ...emptyColumn(name, table.rowCount, typeOf(term)), formula };
  const column = putEntries(empty, indicesFrom(0, table.rowCount - 1), (row) => toEntry(term.at(row), term));
  return column.levels ? inLevelOrder(column, term.levels ?? []) : column;
}

function recompute(table: Table, column: Column, rows: Int32Array): Column {
  const term = compile(column.formula!, table);
  if (typeOf(term) !== column.type)
    return defined({
      ...computeColumn(table, column.name, column.formula!),
      label: column.label,
      unit: column.unit,
    });
  const updated = putEntries(column, rows, (row) => toEntry(term.at(row), term));
  if (!column.levels || !term.levels || updated === column) return updated;
  const isInFormulaOrder = inLevelOrder(column, term.levels) === column;
  return isInFormulaOrder ? inLevelOrder(updated, term.levels) : updated;
}

/** Rows that moved took their computed cells along, so each is compared with the row that it came from. */
function markChanges(
  old: Column | undefined,
  now: Column,
  isChanged: Uint8Array,
  sources?: Int32Array,
): void {
  if (old === now && !sources) return;
  if (!old || old.type !== now.type || hasPositiveLimits(old) !== hasPositiveLimits(now))
    return void isChanged.fill(1);
  for (let i = 0; i < isChanged.length; i++) {
    const from = sources ? sources[i] : i;
    if (from < 0) continue;
    const a = old.values[from];
    const b = now.values[i];
    if (Number.isNaN(a) && Number.isNaN(b))
      isChanged[i] ||= Number(old.misfits?.get(from) !== now.misfits?.get(i));
    else if (
      now.levels
        ? old.levels![a] !== now.levels[b]
        : a !== b || (old.censoring?.[from] ?? 0) !== (now.censoring?.[i] ?? 0)
    )
      isChanged[i] = 1;
  }
}

/** The rows to work out again, or undefined if the formula's inputs are untouched. */
function changedRows(
  formula: string,
  before: Table,
  now: Table,
  sources?: Int32Array,
): Int32Array | undefined {
  const inputs = inputsOf(formula, now).map(
    (name) => [findColumn(before, name), findColumn(now, name)] as const,
  );
  if (!sources && inputs.every(([old, column]) => old && old === column)) return undefined;
  const isChanged = new Uint8Array(now.rowCount);
  for (let i = 0; sources && i < sources.length; i++) if (sources[i] < 0) isChanged[i] = 1;
  for (const [old, column] of inputs) if (column) markChanges(old, column, isChanged, sources);
  const rows: number[] = [];
  for (let i = isChanged.indexOf(1); i >= 0; i = isChanged.indexOf(1, i + 1)) rows.push(i);
  return Int32Array.from(rows);
}

/** The computed columns, each after those it reads. A column that would depend on itself is refused. */
export function computingOrder(table: Table): Column[] {
  const order = new Set<Column>();
  const visit = (column: Column | undefined, path: string[]) => {
    if (column?.formula === undefined || order.has(column)) return;
    if (path.includes(column.name)) {
      const cycle = [...path.slice(path.indexOf(column.name)), column.name].join(' → ');
      throw new Refusal(
        `${column.name} would be computed from itself (${cycle}). Use another column in the formula.`,
      );
    }
    for (const name of inputsOf(column.formula, table))
      visit(findColumn(table, name), [...path, column.name]);
    order.add(column);
  };
  for (const column of table.columns) visit(column, []);
  return [...order];
}

function compileCondition(table: Table, condition: string): Term {
  const term = compile(condition, table);
  if (term.type !== 'number')
    throw new Refusal('A filter must be a condition. Compare a column with a value, as in age >= 18.');
  return term;
}

/** 1 in those of the rows where the condition is known to hold. */
export function keptRows(
  table: Table,
  condition: string,
  rows = indicesFrom(0, table.rowCount - 1),
  keep = new Uint8Array(table.rowCount),
): Uint8Array {
  const term = compileCondition(table, condition);
  for (const row of rows) keep[row] = Number(truth(term.at(row)) === 1);
  return keep;
}

/** How many rows the condition keeps, and for how many a missing value, a limit or a marked cell hides the answer. */
export function filterTally(table: Table, condition: string): { kept: number; undecided: number } {
  const term = compileCondition(table, condition);
  const tally = { kept: 0, undecided: 0 };
  for (let row = 0; row < table.rowCount; row++) {
    const holds = truth(term.at(row));
    if (holds !== 0) tally[holds === 1 ? 'kept' : 'undecided']++;
  }
  return tally;
}

function explaining<Result>(what: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    throw new Refusal(
      `That would break ${what}: ${error.message.split('. ')[0]}. Change or remove it first.`,
    );
  }
}

function refreshFilter(before: Table, table: Table, sources?: Int32Array): Table {
  const { filter } = table;
  const rows = filter && changedRows(filter.condition, before, table, sources);
  if (!filter || !rows) return table;
  const keep = explaining(`the filter ${filter.condition}`, () =>
    keptRows(table, filter.condition, rows, filter.keep.slice()),
  );
  return rows.every((row) => keep[row] === filter.keep[row])
    ? table
    : { ...table, filter: { ...filter, keep } };
}

/** The edited table with everything that follows from it. An edit that would break a formula is refused. */
export function refresh(before: Table, { table: edited, sources, renamed, reshaped }: Edit): Table {
  if (edited === before || renamed || reshaped) return edited;
  let table = edited;
  for (const column of computingOrder(edited)) {
    const rows = changedRows(column.formula!, before, table, sources);
    if (!rows) continue;
    const updated = explaining(`the computed column ${column.name}`, () => recompute(table, column, rows));
    table = withColumns(
      table,
      table.columns.map((other) => (other === column ? updated : other)),
    );
  }
  return refreshFilter(before, table, sources);
}

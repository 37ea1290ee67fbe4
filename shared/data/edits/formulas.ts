/** Setting a column's formula, and the filter. */
import { Refusal } from '../../refusal';
import { computeColumn, computingOrder, keptRows } from '../computed/refresh';
import type { Column, Table } from '../table';
import { addColumns, checkedName } from './columns';
import { type Edit, defined, replaceColumn } from './edit';

function requireFormula(typed: string): string {
  const formula = typed.trim().replace(/^=\s*/, '');
  if (formula === '') throw new Refusal('The formula is empty. Type one, such as log10(dose).');
  return formula;
}

export function addComputedColumn(table: Table, name: string, formula: string, at?: number): Edit {
  return {
    table: addColumns(table, [computeColumn(table, checkedName(table, name), requireFormula(formula))], at),
  };
}

export function setFormula(table: Table, name: string, typed: string): Edit {
  const formula = requireFormula(typed);
  computingOrder(replaceColumn(table, name, (column) => ({ ...column, formula })));
  const change = (column: Column) => {
    if (column.formula === formula) return column;
    const computed = computeColumn(table, name, formula);
    const reference = computed.levels?.find((level) => level === column.reference);
    return defined({ ...computed, label: column.label, unit: column.unit, reference });
  };
  return { table: replaceColumn(table, name, change) };
}

/** Makes a computed column an ordinary one. */
export function keepValuesOnly(table: Table, name: string): Edit {
  return { table: replaceColumn(table, name, (column) => defined({ ...column, formula: undefined })) };
}

/** An empty condition removes the filter. */
export function setFilter(table: Table, typed: string): Edit {
  const condition = typed.trim();
  if (condition === (table.filter?.condition ?? '')) return { table };
  return {
    table: defined({
      ...table,
      filter: condition === '' ? undefined : { condition, keep: keptRows(table, condition) },
    }),
  };
}

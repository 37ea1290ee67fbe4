/** Fitted values, residuals and influence measures as new columns of the sheet. */
import type { Draft } from '../analyses/frame/fields';
import { addColumns } from '../data/edits/columns';
import { requireColumn } from '../data/edits/edit';
import { type CellValue, type Table, cellText, columnOf } from '../data/table';
import { Refusal } from '../refusal';
import type { Cell, ResultColumn, ResultTable } from '../report/result';
import { quantileName } from '../report/words';
import { applyEdit } from './apply-edit';
import type { Study } from './study';

type ResultRow = ResultTable['rows'][number];

const KEYS = ['row', 'subject', 'tau'];

/** The columns of a result's table that can be added; none unless it has a row a case or a subject. */
export function addableColumns({ id, columns }: ResultTable): ResultColumn[] {
  return /^(cases|subjects)/.test(id) ? columns.filter((column) => !KEYS.includes(column.id)) : [];
}

/** For each row of the sheet, the result's row that is about it. */
function alignRows(
  table: Table,
  rows: ResultRow[],
  key: 'row' | 'subject',
  options: Draft,
): (ResultRow | undefined)[] {
  const byKey = new Map(rows.map((row) => [String(row[key]), row]));
  if (byKey.size < rows.length)
    throw new Refusal(
      `This table has several lines for one ${key}, so it does not fit the sheet. Copy the table instead.`,
    );
  if (key === 'row') return Array.from({ length: table.rowCount }, (_, i) => byKey.get(String(i + 1)));
  if (typeof options.subject !== 'string')
    throw new Refusal('This analysis has no patient column to match the table with. Copy the table instead.');
  const subject = requireColumn(table, options.subject);
  return Array.from({ length: table.rowCount }, (_, i) => byKey.get(cellText(subject, i)));
}

function toCellValue(cell: Cell | undefined): CellValue {
  if (cell === undefined || cell === '' || cell === 'Infinity' || cell === '-Infinity') return null;
  return typeof cell === 'boolean' ? Number(cell) : cell;
}

/**
 * Adds one column for each id, and for each quantile where the table has several. Rows that the analysis left out
 * stay empty; a subject's value goes into all of that subject's rows.
 * @param options The analysis's options, which name its `subject` column.
 */
export function addResultColumns(
  study: Study,
  table: ResultTable,
  columnIds: readonly string[],
  options: Draft,
): Study {
  const source = study.analyses.find(({ result }) => result?.tables.includes(table));
  if (source?.stale)
    throw new Refusal('The data have changed since this result was computed. Run the analysis again first.');
  const key = table.id.startsWith('subjects') ? 'subject' : 'row';
  const taus = [...new Set(table.rows.map(({ tau }) => tau))];
  const chosen = addableColumns(table).filter(({ id }) => columnIds.includes(id));
  const added = taus.flatMap((tau) => {
    const aligned = alignRows(
      study.table,
      table.rows.filter((row) => row.tau === tau),
      key,
      options,
    );
    const isExpectile = source?.analysis.includes('expectile');
    const level = typeof tau !== 'number' ? '' : `, ${isExpectile ? `level ${tau}` : quantileName(tau)}`;
    return chosen.map(({ id, title }) => ({
      ...columnOf(
        taus.length > 1 ? `${id}_${tau}` : id,
        aligned.map((row) => toCellValue(row?.[id])),
      ),
      label: `${title}${level}`,
    }));
  });
  return applyEdit(study, { table: addColumns(study.table, added) });
}

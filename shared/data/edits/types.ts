/** What a column's cells mean: its type, its missing codes and its detection limits. */
import { Refusal } from '../../refusal';
import { convertColumn } from '../parse-cell';
import { limitWord } from '../parse-words';
import { ABOVE, BELOW, type Column, type ColumnType, type Table, cellText } from '../table';
import { isMissingCode, parseEntry } from './cells';
import { type Edit, defined, refuseComputed, replaceColumn, requireColumn } from './edit';
import { putEntries } from './entries';

const beyondLimit = (side: number, limit: number) => (side === BELOW ? { below: limit } : { above: limit });

function changeTypedColumn(table: Table, name: string, change: (column: Column) => Column): Edit {
  refuseComputed(requireColumn(table, name));
  return { table: replaceColumn(table, name, change) };
}

/** Nothing is lost: what does not fit the new type is marked, and fits again if the type is changed back. */
export function setColumnType(table: Table, name: string, type: ColumnType): Edit {
  if (requireColumn(table, name).type === type) return { table };
  return changeTypedColumn(table, name, (column) =>
    defined({ ...convertColumn(column, type), missingCodes: column.missingCodes, coded: column.coded }),
  );
}

function rowsWithCodes(column: Column, missingCodes: string[]): number[] {
  const { values, levels, censoring, misfits } = column;
  const entries = new Set(
    missingCodes.map((code) => parseEntry({ ...column, missingCodes: undefined }, code)),
  );
  const isCodeLevel = levels?.map((level) => isMissingCode({ missingCodes }, level));
  const rows = [...(misfits ?? [])]
    .filter(([, text]) => isMissingCode({ missingCodes }, text))
    .map(([row]) => row);
  for (let i = 0; i < values.length; i++)
    if (isCodeLevel ? isCodeLevel[values[i]] : entries.has(values[i]) && !censoring?.[i]) rows.push(i);
  return rows;
}

/** Cells that hold a code count as missing, and come back if the code is taken off the list. */
export function setMissingCodes(table: Table, name: string, typed: readonly string[]): Edit {
  const codes = [...new Set(typed.map((code) => code.trim()).filter(Boolean))];
  if (codes.join('\n') === (requireColumn(table, name).missingCodes ?? []).join('\n')) return { table };
  return changeTypedColumn(table, name, (old) => {
    const column = defined({ ...old, missingCodes: codes.length > 0 ? codes : undefined });
    const restored = putEntries(column, [...(old.coded?.keys() ?? [])], (row) =>
      parseEntry(column, old.coded!.get(row)!),
    );
    return putEntries(restored, rowsWithCodes(restored, codes), (row) => ({
      coded: cellText(restored, row),
    }));
  });
}

export interface LimitFlags {
  /** The column that says which rows hold a limit, and its value in those rows. */
  flag: string;
  flagged: string;
  side: number;
  /** The limit for flagged rows that are empty. */
  limit?: number;
}

/** In flagged rows the recorded number is the limit, so 50 becomes `<50`. */
export function markLimits(table: Table, name: string, { flag, flagged, side, limit }: LimitFlags): Edit {
  const flags = requireColumn(table, flag);
  return changeTypedColumn(table, name, (column) => {
    if (column.type !== 'number')
      throw new Refusal(`${name} does not hold numbers, so it can have no limits. Change its type first.`);
    if (flags === column)
      throw new Refusal('The flags must be in another column. Choose the column of 0s and 1s.');
    const rows: number[] = [];
    for (let row = 0; row < table.rowCount; row++) if (cellText(flags, row) === flagged) rows.push(row);
    return putEntries(column, rows, (row) => {
      const value = Number.isNaN(column.values[row]) ? limit : column.values[row];
      if (value === undefined)
        throw new Refusal(
          `Row ${row + 1} is flagged, but ${name} has no number there. Give the limit for such rows.`,
        );
      if (column.censoring?.[row] === -side)
        throw new Refusal(
          `Row ${row + 1} is already ${cellText(column, row)}, on the other side. Correct that cell or its flag.`,
        );
      return beyondLimit(side, value);
    });
  });
}

export interface LimitWord {
  word: string;
  side: number;
  count: number;
}

/** Words such as BLQ among a numeric column's marked cells. */
export function limitWords({ type, misfits }: Column): LimitWord[] {
  const counts = new Map<string, number>();
  for (const text of type === 'number' ? (misfits?.values() ?? []) : [])
    counts.set(text, (counts.get(text) ?? 0) + 1);
  return [...counts].flatMap(([word, count]) => {
    const side = limitWord(word);
    return side ? [{ word, side: side === 'below' ? BELOW : ABOVE, count }] : [];
  });
}

export function replaceWordsWithLimit(
  table: Table,
  name: string,
  words: readonly string[],
  side: number,
  limit: number,
): Edit {
  return changeTypedColumn(table, name, (column) => {
    const rows = [...(column.misfits ?? [])].filter(([, text]) => words.includes(text)).map(([row]) => row);
    return putEntries(column, rows, () => beyondLimit(side, limit));
  });
}

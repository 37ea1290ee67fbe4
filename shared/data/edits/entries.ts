/** Reading and writing a column's cells one by one, whatever its type. */
import { ABOVE, BELOW, type Column, type ColumnType, EXACT, cellText, compareLevels } from '../table';
import { defined } from './edit';

/** All that a cell can hold. A date is its number of days, and a level its text. */
export type Entry =
  number | string | null | { below: number } | { above: number } | { misfit: string } | { coded: string };

/** Whether levels are in their default order is judged on this many, since a million identifiers take too long. */
const LEVELS_TO_JUDGE_ORDER = 1000;

/** Up to this many cells, searching the levels is quicker than indexing them. */
const FEW_CELLS = 8;

export function emptyColumn(name: string, rowCount: number, type: ColumnType = 'number'): Column {
  const hasLevels = type === 'category' || type === 'text';
  return { name, type, values: new Float64Array(rowCount).fill(NaN), ...(hasLevels && { levels: [] }) };
}

export function entryAt(column: Column, index: number): Entry {
  const value = column.values[index];
  if (Number.isNaN(value)) {
    const [misfit, coded] = [column.misfits?.get(index), column.coded?.get(index)];
    return misfit !== undefined ? { misfit } : coded !== undefined ? { coded } : null;
  }
  if (column.levels) return column.levels[value];
  const side = column.censoring?.[index];
  return side === BELOW ? { below: value } : side === ABOVE ? { above: value } : value;
}

/** As `cellText`, but a missing code shows as it was typed. */
export function typedText(column: Column, index: number): string {
  return column.coded?.get(index) ?? cellText(column, index);
}

export function isBlank({ values, misfits, coded }: Column): boolean {
  return !misfits?.size && !coded?.size && values.every(Number.isNaN);
}

export function isSameEntry(a: Entry, b: Entry): boolean {
  return (
    a === b || (typeof a === 'object' && typeof b === 'object' && JSON.stringify(a) === JSON.stringify(b))
  );
}

/** The column's codes and levels in a new order. `order` lists the former codes; those it leaves out must be unused. */
export function withLevelOrder(column: Column, order: ArrayLike<number>): Column {
  const codes = new Int32Array(column.levels!.length);
  const levels = new Array<string>(order.length);
  for (let code = 0; code < order.length; code++) {
    codes[order[code]] = code;
    levels[code] = column.levels![order[code]];
  }
  const values = column.values.slice();
  for (let i = 0; i < values.length; i++) if (!Number.isNaN(values[i])) values[i] = codes[values[i]];
  return { ...column, values, levels };
}

function isInDefaultOrder(levels: string[]): boolean {
  return levels
    .slice(0, LEVELS_TO_JUDGE_ORDER)
    .every((level, i) => i === 0 || compareLevels(levels[i - 1], level) <= 0);
}

/** How many of the first `end` levels, which are in order, come before `level`. */
function placeOf(level: string, levels: string[], end: number): number {
  let start = 0;
  while (start < end) {
    const middle = (start + end) >> 1;
    if (compareLevels(levels[middle], level) < 0) start = middle + 1;
    else end = middle;
  }
  return start;
}

/**
 * Drops the levels that the edit emptied, so that a corrected typing error leaves no trace. New levels, from `known`
 * on, take their place in the default order, or go last where the user or a file has set another.
 */
function tidyLevels(column: Column, known: number, overwritten: Set<number>): Column {
  const levels = column.levels!;
  const isUnused = new Uint8Array(levels.length);
  for (const code of overwritten) isUnused[code] = 1;
  for (let i = 0; i < column.values.length; i++)
    if (!Number.isNaN(column.values[i])) isUnused[column.values[i]] = 0;
  if (levels.length === known && !isUnused.includes(1)) return column;

  const added = Array.from(levels.slice(known), (_, k) => known + k).sort((a, b) =>
    compareLevels(levels[a], levels[b]),
  );
  const isSorted = isInDefaultOrder(levels.slice(0, Math.min(known, LEVELS_TO_JUDGE_ORDER)));
  const order = new Int32Array(levels.length);
  let [size, next] = [0, 0];
  const keepUpTo = (end: number) => {
    for (; next < end; next++) if (!isUnused[next]) order[size++] = next;
  };
  for (const code of added) {
    keepUpTo(isSorted ? placeOf(levels[code], levels, known) : known);
    order[size++] = code;
  }
  keepUpTo(known);
  const tidy = withLevelOrder(column, order.subarray(0, size));
  const hasLostReference = tidy.reference !== undefined && !tidy.levels!.includes(tidy.reference);
  return hasLostReference ? defined({ ...tidy, reference: undefined }) : tidy;
}

/** Gives the code of a level, adding the level if it is new. */
function levelCoder(levels: string[], cellCount: number): (level: string) => number {
  const codes = cellCount > FEW_CELLS ? new Map(levels.map((level, code) => [level, code])) : undefined;
  return (level) => {
    const code = codes ? (codes.get(level) ?? -1) : levels.indexOf(level);
    if (code >= 0) return code;
    codes?.set(level, levels.length);
    return levels.push(level) - 1;
  };
}

/** The column with new entries, which must suit its type, in the given rows. It is the same object if none differs. */
export function putEntries(
  column: Column,
  rows: ArrayLike<number>,
  entryFor: (row: number, k: number) => Entry,
): Column {
  const values = column.values.slice();
  const levels = column.levels?.slice();
  const codeOf = levelCoder(levels ?? [], rows.length);
  const [misfits, coded] = [new Map(column.misfits), new Map(column.coded)];
  const overwritten = new Set<number>();
  let censoring = column.censoring?.slice();
  let hasChanged = false;
  for (let k = 0; k < rows.length; k++) {
    const row = rows[k];
    const entry = entryFor(row, k);
    hasChanged ||= !isSameEntry(entry, entryAt(column, row));
    if (Number.isNaN(values[row])) {
      misfits.delete(row);
      coded.delete(row);
    } else if (levels) overwritten.add(values[row]);
    if (censoring) censoring[row] = EXACT;
    values[row] = typeof entry === 'number' ? entry : typeof entry === 'string' ? codeOf(entry) : NaN;
    if (entry === null || typeof entry !== 'object') continue;
    if ('misfit' in entry) misfits.set(row, entry.misfit);
    else if ('coded' in entry) coded.set(row, entry.coded);
    else {
      values[row] = 'below' in entry ? entry.below : entry.above;
      (censoring ??= new Int8Array(values.length))[row] = 'below' in entry ? BELOW : ABOVE;
    }
  }
  if (!hasChanged) return column;
  const changed = defined({
    ...column,
    values,
    levels,
    censoring: censoring?.includes(BELOW) || censoring?.includes(ABOVE) ? censoring : undefined,
    misfits: misfits.size > 0 ? misfits : undefined,
    coded: coded.size > 0 ? coded : undefined,
  });
  return column.levels ? tidyLevels(changed, column.levels.length, overwritten) : changed;
}

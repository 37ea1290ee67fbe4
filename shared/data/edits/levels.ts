/** The order and names of a category's levels. */
import { type Expression, parseExpression } from '../../formula/expression';
import { quantileOfSorted } from '../../numeric/summaries';
import { Refusal } from '../../refusal';
import { inputsOf } from '../computed/compile';
import { type Column, type Table, cellText } from '../table';
import { type Edit, columnNames, defined, refuseComputed, replaceColumn, requireColumn } from './edit';
import { withLevelOrder } from './entries';

/** The column's values in order, each with its number of rows; undefined if there are more than `most`. */
export function distinctValues(column: Column, most: number): { text: string; rows: number }[] | undefined {
  const { values, censoring } = column;
  const found = new Map<number | string, { first: number; rows: number }>();
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) continue;
    const key = censoring?.[i] ? cellText(column, i) : values[i];
    if (!found.has(key) && found.set(key, { first: i, rows: 0 }).size > most) return undefined;
    found.get(key)!.rows++;
  }
  return [...found.values()]
    .sort((a, b) => values[a.first] - values[b.first])
    .map(({ first, rows }) => ({ text: cellText(column, first), rows }));
}

/** The points that cut the rows which the filter keeps into groups of equal size. */
export function equalCuts(table: Table, name: string, groups: number): number[] {
  const sorted = requireColumn(table, name)
    .values.filter((value, row) => !Number.isNaN(value) && table.filter?.keep[row] !== 0)
    .sort();
  return Array.from({ length: sorted.length > 0 ? groups - 1 : 0 }, (_, k) =>
    quantileOfSorted(sorted, (k + 1) / groups),
  );
}

/** Levels that `wanted` leaves out go last. */
export function inLevelOrder(column: Column, wanted: readonly string[]): Column {
  const codes = new Map(column.levels?.map((level, code) => [level, code]));
  const order = [...new Set([...wanted, ...codes.keys()])].flatMap((level) => codes.get(level) ?? []);
  return order.every((code, i) => code === i) ? column : withLevelOrder(column, order);
}

export function orderLevels(table: Table, name: string, wanted: readonly string[]): Edit {
  return { table: replaceColumn(table, name, (column) => inLevelOrder(column, wanted)) };
}

function literalsIn(tree: Expression): string[] {
  if (tree.kind === 'text' || tree.kind === 'number') return [String(tree.value)];
  if (tree.kind === 'binary') return [tree.left, tree.right].flatMap(literalsIn);
  return tree.kind === 'call'
    ? tree.args.flatMap(literalsIn)
    : 'operand' in tree
      ? literalsIn(tree.operand)
      : [];
}

/** A formula that looks for "M" would quietly find nothing once that level is "Male". */
function refuseNamedInFormula(table: Table, name: string, names: ReadonlyMap<string, string>): void {
  for (const formula of [...table.columns.map((column) => column.formula), table.filter?.condition]) {
    if (formula === undefined || !inputsOf(formula, table).includes(name)) continue;
    const named = literalsIn(parseExpression(formula, columnNames(table))).find((text) => names.has(text));
    if (named !== undefined)
      throw new Refusal(
        `The level "${named}" is named in ${formula}. Change or remove that formula or filter first.`,
      );
  }
}

/** Gives levels new names; those given the same name merge. */
export function renameLevels(table: Table, name: string, wanted: ReadonlyMap<string, string>): Edit {
  const column = requireColumn(table, name);
  const names = new Map([...wanted].filter(([from, to]) => from !== to && column.levels?.includes(from)));
  if (names.size === 0) return { table };
  refuseComputed(column);
  if ([...names.values()].some((to) => to.trim() === ''))
    throw new Refusal('A level needs a name. Type one, or make it a missing code.');
  refuseNamedInFormula(table, name, names);
  const renamed = column.levels!.map((level) => names.get(level) ?? level);
  const kept = new Set(column.levels!.filter((level) => !names.has(level)));
  // A level that absorbs others keeps its own place.
  const levels = [
    ...new Set(renamed.filter((level, code) => !kept.has(level) || column.levels![code] === level)),
  ];
  const places = new Map(levels.map((level, code) => [level, code]));
  const codes = renamed.map((level) => places.get(level)!);
  const values = column.values.map((code) => codes[code] ?? NaN);
  const reference = column.reference && (names.get(column.reference) ?? column.reference);
  return {
    table: replaceColumn(table, name, () => defined({ ...column, values, levels, reference })),
    relabelled: { column: name, names },
  };
}

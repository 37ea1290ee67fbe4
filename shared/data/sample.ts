import { Refusal } from '../refusal';
import { type Column, type Table, cellText, findColumn, pickRows } from './table';

/** A column read as groups. Levels that no row has are left out, and the reference level comes first. */
export interface Factor {
  name: string;
  levels: string[];
  /** Index into `levels` for each row; −1 where the cell is empty. */
  codes: Int32Array;
  /** The sample's row indices in each level. */
  members: Int32Array[];
}

/** The rows and columns that an analysis works on. Indices into it count from 0; `rows` maps them to the sheet. */
export class Sample {
  readonly size: number;

  /**
   * @param rows The sheet's row number (from 1) of each row.
   * @param leftOut Completes a refusal, as in " once 12 rows are left out"; empty when none were.
   */
  constructor(
    readonly table: Table,
    readonly rows: Int32Array,
    readonly leftOut = '',
  ) {
    this.size = table.rowCount;
  }

  static of(table: Table): Sample {
    return new Sample(
      table,
      Int32Array.from({ length: table.rowCount }, (_, index) => index + 1),
    );
  }

  has(name: string): boolean {
    return findColumn(this.table, name) !== undefined;
  }

  column(name: string): Column {
    const column = findColumn(this.table, name);
    if (!column) throw new Refusal(`"${name}" is not one of this analysis's columns. Check its spelling.`);
    return column;
  }

  /** The column's own array: copy it before changing it. Dates count days. */
  numbers(name: string): Float64Array {
    const column = this.column(name);
    if (column.levels)
      throw new Refusal(`${name} holds text where numbers are needed. Choose a numeric column.`);
    return column.values;
  }

  /** BELOW, EXACT or ABOVE for each row. */
  censoring(name: string): Int8Array {
    return this.column(name).censoring ?? new Int8Array(this.size);
  }

  /** Any column as groups; numbers and dates become levels in increasing order. */
  factor(name: string): Factor {
    const column = this.column(name);
    const keyOf = (i: number) => (column.censoring?.[i] ? cellText(column, i) : column.values[i]);
    const byKey = new Map<number | string, number[]>();
    for (let i = 0; i < this.size; i++) {
      if (Number.isNaN(column.values[i])) continue;
      const members = byKey.get(keyOf(i));
      if (members) members.push(i);
      else byKey.set(keyOf(i), [i]);
    }
    const side = (i: number) => column.censoring?.[i] ?? 0;
    const groups = [...byKey.values()].sort(
      ([a], [b]) => column.values[a] - column.values[b] || side(a) - side(b),
    );
    const reference = groups.findIndex(([i]) => cellText(column, i) === column.reference);
    if (reference > 0) groups.unshift(...groups.splice(reference, 1));
    const codes = new Int32Array(this.size).fill(-1);
    groups.forEach((members, code) => members.forEach((i) => (codes[i] = code)));
    return {
      name,
      codes,
      levels: groups.map(([i]) => cellText(column, i)),
      members: groups.map((members) => Int32Array.from(members)),
    };
  }

  /** As `factor`, refusing a column with a single level. */
  groups(name: string): Factor {
    const factor = this.factor(name);
    if (factor.levels.length < 2) {
      throw new Refusal(
        `${name} has one level (${factor.levels[0]})${this.leftOut}. Choose a column with two or more.`,
      );
    }
    return factor;
  }

  /** The column's values, refusing a column that never changes. */
  varying(name: string): Float64Array {
    const values = this.numbers(name);
    if (this.size > 1 && values.every((value) => value === values[0])) {
      throw new Refusal(
        `${name} is constant (${values[0]} in every row)${this.leftOut}. Choose a column whose values vary.`,
      );
    }
    return values;
  }

  unit(name: string): string | undefined {
    return this.column(name).unit;
  }

  /** For an axis: the column's label or name, with its unit. */
  label(name: string): string {
    const { label, unit } = this.column(name);
    return `${label || name}${unit ? ` (${unit})` : ''}`;
  }

  subset(indices: ArrayLike<number>): Sample {
    const columns = this.table.columns.map((column) => pickRows(column, indices));
    const rows = Int32Array.from(indices, (index) => this.rows[index]);
    return new Sample({ rowCount: indices.length, columns }, rows, this.leftOut);
  }
}

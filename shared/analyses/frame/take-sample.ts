/** From the sheet to the rows that an analysis uses. Every row left out is reported. */
import { Sample } from '../../data/sample';
import {
  BELOW,
  type Column,
  EMPTY_TABLE,
  type Table,
  cellText,
  findColumn,
  pickRows,
} from '../../data/table';
import { Refusal } from '../../refusal';
import type { Check } from '../../report/result';
import { capitalize, count, listOf, rowsPhrase } from '../../report/words';
import type { Definition, OptionsOf } from './definition';
import type { ColumnKind, Draft } from './fields';

type SampleOptions = OptionsOf<object>;

/** Leaving out more than this share of rows for missing values can bias a result, so it is a warning. */
const MUCH_MISSING = 0.1;

const SUBSTITUTES = {
  limit: { factor: 1, words: 'the limit' },
  half: { factor: 0.5, words: 'half the limit (upper limits by the limit)' },
  root2: { factor: Math.SQRT1_2, words: 'the limit divided by √2 (upper limits by the limit)' },
};

export interface ColumnUse {
  column: Column;
  option: string;
  accepts: ColumnKind;
  keepMissing?: boolean;
}

export function fitsKind(column: Column, kind: ColumnKind): boolean {
  if (kind === 'number' || kind === 'censored') return column.type === 'number';
  return kind !== 'time' || column.type === 'number' || column.type === 'date';
}

function requireColumn(table: Table, name: string, option: string): Column {
  const column = findColumn(table, name);
  if (column) return column;
  const names = table.columns.map((other) => other.name);
  const near = names.find((other) => other.trim().toLowerCase() === name.trim().toLowerCase());
  const cure = near
    ? `Did you mean "${near}"?`
    : names.length
      ? `Choose from ${listOf(names, 20, 'or')}.`
      : 'Open a data file.';
  throw new Refusal(`The data have no column "${name}". ${cure}`, option);
}

/** The columns that the options bring in. */
export function columnUses({ fields }: Definition, options: Draft, table: Table): ColumnUse[] {
  const known = table.columns.map(({ name }) => name);
  return Object.entries(fields).flatMap(([option, { role }]) => {
    if (!role || options[option] === undefined) return [];
    const { accepts, keepMissing } = role;
    try {
      const names = role.columns(options[option], known, options);
      return names.map((name) => ({
        column: requireColumn(table, name, option),
        option,
        accepts,
        keepMissing,
      }));
    } catch (error) {
      throw error instanceof Refusal ? new Refusal(error.message, option) : error;
    }
  });
}

function refuseWrongType({ column, option, accepts }: ColumnUse): void {
  if (fitsKind(column, accepts)) return;
  const at = column.values.findIndex(
    (value, i) => !Number.isNaN(value) && Number.isNaN(Number(cellText(column, i))),
  );
  const sight = at < 0 ? '' : ` ("${cellText(column, at).slice(0, 40)}" in row ${at + 1})`;
  throw new Refusal(
    `${column.name} holds ${column.type === 'date' ? 'dates' : 'text'}${sight} where numbers are ` +
      'needed. Choose a numeric column, or correct its cells and change its type.',
    option,
  );
}

function refuseMisfits({ column, option }: ColumnUse, keep: Uint8Array): void {
  const misfits = [...(column.misfits ?? [])].filter(([index]) => keep[index]).sort(([a], [b]) => a - b);
  if (misfits.length === 0) return;
  const cells = listOf(
    misfits.map(([index, text]) => `"${text.slice(0, 40)}" in row ${index + 1}`),
    3,
  );
  const [kind, them] = [
    column.type === 'date' ? 'a date' : 'a number',
    misfits.length === 1 ? 'that cell' : 'those cells',
  ];
  throw new Refusal(
    `${column.name} has text that is not ${kind}: ${cells}. Correct or clear ${them}; write a result below a limit as <50.`,
    option,
  );
}

function refuseSharedOutcome(uses: ColumnUse[], { fields }: Definition): void {
  const outcome = uses.find(({ option }) => option === 'outcome');
  const roles = ['predictors', 'group', 'subject', 'baseline', 'factors', 'curve', 'x'];
  const other = uses.find(({ column, option }) => column === outcome?.column && roles.includes(option));
  if (!other) return;
  throw new Refusal(
    `${other.column.name} is the outcome, and is also chosen under ${fields[other.option].label}. Remove it from one of them.`,
    other.option,
  );
}

/** Clears `keep` where `drops` holds, and returns those row numbers. */
function dropRows(keep: Uint8Array, drops: (index: number) => boolean): number[] {
  const dropped: number[] = [];
  for (let i = 0; i < keep.length; i++) {
    if (!keep[i] || !drops(i)) continue;
    keep[i] = 0;
    dropped.push(i + 1);
  }
  return dropped;
}

function withoutLimits(
  column: Column,
  option: string,
  how: SampleOptions['substitute'],
  checks: Check[],
): Column {
  const { censoring, ...exact } = column;
  if (!censoring) return column;
  const beyond = count(censoring.filter(Boolean).length, 'value');
  if (how === 'none') {
    throw new Refusal(
      `${column.name} has ${beyond} beyond a detection limit (censored), which cannot be used here. ` +
        'For such an outcome use regression with detection limits (nonlinear-regression; ' +
        'censored-mixed for repeated measures), or choose to substitute a number ("substitute").',
      option,
    );
  }
  const { factor, words } = SUBSTITUTES[how];
  if (factor < 1 && column.values.some((value, i) => censoring[i] === BELOW && value <= 0)) {
    throw new Refusal(
      `${column.name} has a lower limit that is not above zero, so a fraction of it is not below it. Substitute the limit itself.`,
      'substitute',
    );
  }
  checks.push({
    level: 'warning',
    message:
      `In ${column.name}, ${words} was substituted for ${beyond} beyond a detection limit. ` +
      'This biases estimates and makes intervals too narrow.',
  });
  return {
    ...exact,
    values: column.values.map((value, i) => (censoring[i] === BELOW ? factor * value : value)),
  };
}

function withReference(column: Column, level: string | number | undefined): Column {
  if (level === undefined) return column;
  const { levels } = Sample.of({ rowCount: column.values.length, columns: [column] }).factor(column.name);
  if (levels.includes(String(level))) return { ...column, reference: String(level) };
  throw new Refusal(
    `${column.name} has no level "${level}" in the rows used. Use ${listOf(levels, 12, 'or')}.`,
    'reference',
  );
}

function missingCheck(dropped: number[], needed: Column[], used: number): Check {
  const causes = needed
    .map((column) => ({
      column,
      empty: dropped.filter((row) => Number.isNaN(column.values[row - 1])).length,
    }))
    .filter(({ empty }) => empty > 0)
    .map(({ column, empty }) => `${empty} in ${column.name}`);
  return {
    level: dropped.length > MUCH_MISSING * (dropped.length + used) ? 'warning' : 'info',
    message:
      `${count(dropped.length, 'row')} with missing values ${dropped.length === 1 ? 'was' : 'were'} ` +
      `left out (${listOf(causes)}): ${rowsPhrase(dropped)}.`,
  };
}

export function takeSample(
  definition: Definition,
  table: Table,
  given: Draft,
): { sample: Sample; checks: Check[] } {
  const uses = columnUses(definition, given, table);
  if (uses.length === 0) return { sample: Sample.of(EMPTY_TABLE), checks: [] };
  const options = given as SampleOptions;
  uses.forEach(refuseWrongType);
  refuseSharedOutcome(uses, definition);
  Object.keys(options.reference).forEach((name) => requireColumn(table, name, 'reference'));
  for (const [option, { control }] of Object.entries(definition.fields)) {
    const past =
      control.kind === 'rows' && (given[option] as number[] | undefined)?.find((row) => row > table.rowCount);
    if (past)
      throw new Refusal(
        `There is no row ${past}: the data have ${count(table.rowCount, 'row')}. Correct the row number.`,
        option,
      );
  }

  const keep = new Uint8Array(table.rowCount).fill(1);
  const { filter } = table;
  const filtered = filter ? dropRows(keep, (i) => !filter.keep[i]) : [];
  const unwanted = new Set(options.exclude);
  const excluded = unwanted.size > 0 ? dropRows(keep, (i) => unwanted.has(i + 1)) : [];
  uses.forEach((use) => refuseMisfits(use, keep));
  const needed = [...new Set(uses.filter((use) => !use.keepMissing).map((use) => use.column))];
  const incomplete = needed
    .flatMap(({ values }) => dropRows(keep, (i) => Number.isNaN(values[i])))
    .sort((a, b) => a - b);

  const size = table.rowCount - filtered.length - excluded.length - incomplete.length;
  const kept = new Int32Array(size);
  for (let i = 0, next = 0; i < keep.length; i++) if (keep[i]) kept[next++] = i;
  const gone = table.rowCount - size;
  const why = incomplete.length === gone ? ' with missing values' : '';
  const leftOut = gone === 0 ? '' : ` once ${count(gone, 'row')}${why} ${gone === 1 ? 'is' : 'are'} left out`;
  if (size === 0) {
    throw new Refusal(
      `There are no rows to analyse${leftOut}. Check the chosen columns for empty cells, and any filter.`,
    );
  }

  const checks: Check[] = [
    {
      level: 'ok',
      message:
        gone === 0
          ? `All ${count(size, 'row')} were used.`
          : `${size} of ${count(table.rowCount, 'row')} were used.`,
    },
  ];
  if (filter)
    checks.push({
      level: 'info',
      message: `The filter ${filter.condition} left out ${count(filtered.length, 'row')}.`,
    });
  if (excluded.length > 0) {
    checks.push({
      level: 'info',
      message: `${capitalize(rowsPhrase(excluded, 20))} ${excluded.length === 1 ? 'was' : 'were'} left out on request.`,
    });
  }
  if (incomplete.length > 0) checks.push(missingCheck(incomplete, needed, size));

  const columns = [...new Set(uses.map((use) => use.column))].map((whole) => {
    const needsExact = uses.find(
      (use) => use.column === whole && ['number', 'time', 'variable'].includes(use.accepts),
    );
    let column = gone === 0 ? whole : pickRows(whole, kept);
    if (needsExact && column.censoring?.some(Boolean))
      column = withoutLimits(column, needsExact.option, options.substitute, checks);
    return withReference(
      column,
      Object.hasOwn(options.reference, whole.name) ? options.reference[whole.name] : undefined,
    );
  });
  return {
    sample: new Sample(
      { rowCount: size, columns },
      kept.map((index) => index + 1),
      leftOut,
    ),
    checks,
  };
}

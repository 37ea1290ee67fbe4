/** An option is declared once: its schema, its words, and the control that the wizard shows for it. */
import { z } from 'zod';
import type { Table } from '../../data/table';
import { namesIn, parseExpression, renameInExpression } from '../../formula/expression';
import { renameInTerm, termColumns } from '../../formula/terms';

// zod otherwise compiles its checks with `new Function`, which the window's content security policy forbids.
z.config({ jitless: true });

export type Step = 'variables' | 'model' | 'diagnostics';

/** Options as they stand in the wizard: defaults filled in, but perhaps incomplete. */
export type Draft = Record<string, unknown>;

/** A list that depends on the data and on other options. It may throw a Refusal while those are incomplete. */
export type NameSource = (options: Draft, table: Table) => string[];

/**
 * `number`: exact numbers. `censored`: numbers, with detection limits allowed. `time`: numbers or dates.
 * `group`: any column, read as categories. `variable`: categories, dates or exact numbers. `any`: no demands.
 */
export type ColumnKind = 'number' | 'censored' | 'time' | 'group' | 'variable' | 'any';

export interface RecordColumn {
  id: string;
  label: string;
  type: 'number' | 'text';
}

export type Control =
  | { kind: 'column' | 'columns' | 'terms' | 'flag' | 'rows' | 'references' | 'curve' }
  | { kind: 'choice' | 'choices'; choices: Record<string, string> }
  | { kind: 'number' | 'numbers'; presets?: Record<string, number[]>; slider?: { min: number; max: number } }
  | { kind: 'text' | 'texts'; placeholder?: string }
  | { kind: 'level'; of: string }
  | { kind: 'name' | 'names' | 'values' | 'profiles'; names: NameSource }
  | { kind: 'records'; columns: RecordColumn[] };

/** What every field takes. */
export interface About {
  label: string;
  /** One line, in a clinician's words. */
  help: string;
  /** Columns and terms are on `variables` and the rest on `model`, unless set. */
  step?: Step;
  /** Folded away in the wizard. */
  advanced?: boolean;
  /** The wizard shows the option, and sends it, only while this holds. */
  when?: (options: Draft) => boolean;
}

export interface Field<Value = unknown> extends About {
  step: Step;
  schema: z.ZodType<Value>;
  control: Control;
  /** Optional in general, but the wizard asks for it whenever it is shown. */
  needed?: boolean;
  /** Set on options that bring columns into the analysis. */
  role?: {
    accepts: ColumnKind;
    /** Rows with an empty cell here stay in the sample. */
    keepMissing?: boolean;
    /** Its levels are not compared, so none is the reference. */
    uncompared?: boolean;
    columns(value: Value, columnNames: readonly string[], options: Draft): string[];
  };
  /** The value after a column is renamed. */
  rename?(value: Value, columnNames: readonly string[], from: string, to: string): Value;
}

/** Any schema with any control: for options that the helpers below do not cover. */
export function field<Value>(about: About, schema: z.ZodType<Value>, control: Control): Field<Value> {
  const { label, help, step = 'model', advanced, when } = about;
  return { label, help, step, advanced, when, schema, control };
}

/** May be left out, with no default. */
export function optional<Value>(inner: Field<Value>): Field<Value | undefined> {
  return { ...inner, schema: inner.schema.optional() } as Field<Value | undefined>;
}

function withDefault<Value>(schema: z.ZodType<Value>, value: Value | undefined): z.ZodType<Value> {
  return value === undefined ? schema : (schema.default(value as never) as z.ZodType<Value>);
}

/** A list that is empty by default, or must have at least `min` entries. */
function list<Item>(item: z.ZodType<Item>, { min = 0, default: value }: { min?: number; default?: Item[] }) {
  return withDefault(z.array(item).min(min), value ?? (min === 0 ? [] : undefined));
}

type Role = About & { accepts: ColumnKind; keepMissing?: boolean; uncompared?: boolean };
const swap = (name: string, from: string, to: string) => (name === from ? to : name);

export function column(about: Role): Field<string> {
  return {
    ...field({ step: 'variables', ...about }, z.string().min(1), { kind: 'column' }),
    role: {
      accepts: about.accepts,
      keepMissing: about.keepMissing,
      uncompared: about.uncompared,
      columns: (name) => [name],
    },
    rename: (name, _, from, to) => swap(name, from, to),
  };
}

export function columns(about: Role & { min?: number }): Field<string[]> {
  return {
    ...field({ step: 'variables', ...about }, list(z.string().min(1), about), { kind: 'columns' }),
    role: { accepts: about.accepts, keepMissing: about.keepMissing, columns: (names) => names },
    rename: (names, _, from, to) => names.map((name) => swap(name, from, to)),
  };
}

const renameInTerms: Field<string[]>['rename'] = (values, known, from, to) =>
  values.map((term) => renameInTerm(term, known, from, to));

/** Model terms: columns, interactions ("a:b"), transforms, factor() and spline(). */
export function terms(about: About & { min?: number }): Field<string[]> {
  return {
    ...field({ step: 'variables', ...about }, list(z.string().min(1), about), { kind: 'terms' }),
    role: {
      accepts: 'variable',
      columns: (values, known) => values.flatMap((term) => termColumns(term, known)),
    },
    rename: renameInTerms,
  };
}

/** A formula in column and parameter names. */
export function formula(about: About & { placeholder?: string }): Field<string> {
  return {
    ...field(about, z.string().min(1), { kind: 'text', placeholder: about.placeholder }),
    role: {
      accepts: 'time',
      columns: (source, known) =>
        namesIn(parseExpression(source, known)).filter((name) => known.includes(name)),
    },
    rename: renameInExpression,
  };
}

/** One of several; `choices` maps each value to its words. Without a default it is required. */
export function choice<const Key extends string>(
  about: About & { choices: Record<Key, string>; default?: NoInfer<Key> },
): Field<Key> {
  const schema: z.ZodType<Key> = z.enum(Object.keys(about.choices) as [Key]);
  return field(about, withDefault(schema, about.default), { kind: 'choice', choices: about.choices });
}

export function choices<const Key extends string>(
  about: About & { choices: Record<Key, string>; default?: NoInfer<Key>[]; min?: number },
): Field<Key[]> {
  const schema: z.ZodType<Key> = z.enum(Object.keys(about.choices) as [Key]);
  return field(about, list(schema, about), { kind: 'choices', choices: about.choices });
}

export function flag(about: About & { default: boolean }): Field<boolean> {
  return field(about, z.boolean().default(about.default), { kind: 'flag' });
}

/** `min` and `max` are allowed values; `above` and `below` are not. */
export interface Bounds {
  min?: number;
  max?: number;
  above?: number;
  below?: number;
  integer?: boolean;
}

function bounded({ min, max, above, below, integer }: Bounds): z.ZodType<number> {
  let schema = integer ? z.number().int() : z.number();
  if (min !== undefined) schema = schema.gte(min);
  if (max !== undefined) schema = schema.lte(max);
  if (above !== undefined) schema = schema.gt(above);
  if (below !== undefined) schema = schema.lt(below);
  return schema;
}

/** `slider` needs `min`, which is also its step, and `max`. */
export function number(about: About & Bounds & { default?: number; slider?: boolean }): Field<number> {
  const slider = about.slider ? { min: about.min!, max: about.max! } : undefined;
  return field(about, withDefault(bounded(about), about.default), { kind: 'number', slider });
}

/** A list of numbers; `fewest` is its least length. */
export function numbers(
  about: About & Bounds & { default?: number[]; fewest?: number; presets?: Record<string, number[]> },
): Field<number[]> {
  const schema = list(bounded(about), { min: about.fewest, default: about.default });
  return field(about, schema, { kind: 'numbers', presets: about.presets });
}

/** Lines of text, such as restrictions on coefficients. */
export function texts(about: About & { placeholder?: string }): Field<string[]> {
  return field(about, list(z.string().min(1), {}), { kind: 'texts', placeholder: about.placeholder });
}

/** Row numbers from 1. They follow their rows when the sheet is edited. */
export function rows(about: About): Field<number[]> {
  return field(about, list(z.number().int().gte(1), {}), { kind: 'rows' });
}

/** A cell's value as an option. A number stands for the level that is written the same way. */
export const levelValue = z.union([z.string(), z.number()]);

/** One level of the column chosen in the option `of`. Compare it as `String(value)`. */
export function levelOf(about: About & { of: string }): Field<string | number | undefined> {
  return field(about, levelValue.optional(), { kind: 'level', of: about.of });
}

/** One name from a list that depends on other options. The analysis checks that it is on the list. */
export function name(about: About & { names: NameSource }): Field<string | undefined> {
  const rename = (value: string, known: readonly string[], from: string, to: string) =>
    renameInTerm(value, known, from, to);
  return optional({ ...field(about, z.string().min(1), { kind: 'name', names: about.names }), rename });
}

/** Several such names: terms to test, or parameters that vary by subject. */
export function names(about: About & { names: NameSource; default?: string[] }): Field<string[]> {
  const control = { kind: 'names', names: about.names } as const;
  return { ...field(about, list(z.string().min(1), about), control), rename: renameInTerms };
}

/** A number for some of the names: starting values, bounds. */
export function values(about: About & { names: NameSource }): Field<Record<string, number>> {
  return field(about, z.record(z.string(), z.number()).default({}), { kind: 'values', names: about.names });
}

export function renameKey<Value>(
  record: Record<string, Value>,
  from: string,
  to: string,
): Record<string, Value> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [swap(key, from, to), value]));
}

/** New cases: each gives values for the named columns. */
export function profiles(about: About & { names: NameSource }): Field<Record<string, string | number>[]> {
  return {
    ...field(about, list(z.record(z.string(), levelValue), {}), { kind: 'profiles', names: about.names }),
    rename: (cases, _, from, to) => cases.map((profile) => renameKey(profile, from, to)),
  };
}

/** A small typed-in table. */
export function records<Row>(about: About & { row: z.ZodType<Row>; columns: RecordColumn[] }): Field<Row[]> {
  return field(about, list(about.row, {}), { kind: 'records', columns: about.columns });
}

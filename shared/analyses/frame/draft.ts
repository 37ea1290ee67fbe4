/** Options while they are being chosen: which apply, what is wrong with them, and how they read. */
import type { Table } from '../../data/table';
import { Refusal, unlessRefused } from '../../refusal';
import type { Figure } from '../../report/figure';
import type { Check } from '../../report/result';
import { findAnalysis } from '../catalogue';
import type { Definition } from './definition';
import type { Draft, Field, NameSource } from './fields';
import { parseOption, parseOptions } from './options';
import { prepareAnalysis } from './run-analysis';
import { type ColumnUse, columnUses } from './take-sample';

/** With more rows than this, checks that read the data would make typing lag; the run makes them instead. */
const MAX_LIVE_ROWS = 20_000;

export function namesFrom(source: NameSource, draft: Draft, table: Table): string[] {
  return unlessRefused(() => source(draft, table), []);
}

const applicable = ({ fields }: Definition, draft: Draft) =>
  Object.entries(fields).filter(([, field]) => field.when?.(draft) ?? true);

export function draftUses(definition: Definition, draft: Draft, table: Table): ColumnUse[] {
  return applicable(definition, draft).flatMap(([name]) =>
    unlessRefused(() => columnUses(definition, { [name]: draft[name] }, table), []),
  );
}

/** The columns whose reference level matters. */
export function comparedColumns(definition: Definition, draft: Draft, table: Table): string[] {
  const isCompared = ({ column, option, accepts }: ColumnUse) =>
    accepts === 'group'
      ? ['group', 'factors'].includes(option) && !definition.fields[option].role!.uncompared
      : accepts === 'variable' && (column.levels || String(draft[option]).includes(`factor(${column.name})`));
  return [
    ...new Set(
      draftUses(definition, draft, table)
        .filter(isCompared)
        .map(({ column }) => column.name),
    ),
  ];
}

/** The options that apply as things stand. */
export function shownFields(definition: Definition, draft: Draft, table: Table): [string, Field][] {
  const hasLimits = draftUses(definition, draft, table).some(
    ({ column, accepts }) => column.censoring && accepts !== 'censored',
  );
  return applicable(definition, draft).flatMap(([name, field]): [string, Field][] => {
    if (name === 'substitute') return hasLimits ? [[name, { ...field, advanced: false }]] : [];
    return name === 'reference' && comparedColumns(definition, draft, table).length === 0
      ? []
      : [[name, field]];
  });
}

/** What a run is given: the options that apply, without entries for names that have since been taken out. */
export function sentOptions(definition: Definition, draft: Draft, table: Table): Draft {
  const only = (record: unknown, names: string[]) =>
    Object.fromEntries(Object.entries(record as object).filter(([name]) => names.includes(name)));
  const entries = shownFields(definition, draft, table).flatMap(([name, { control }]) => {
    const value = draft[name];
    if (value === undefined) return [];
    if (control.kind === 'references')
      return [[name, only(value, comparedColumns(definition, draft, table))]];
    if (control.kind === 'values') return [[name, only(value, namesFrom(control.names, draft, table))]];
    if (control.kind !== 'profiles') return [[name, value]];
    return [
      [name, (value as object[]).map((profile) => only(profile, namesFrom(control.names, draft, table)))],
    ];
  });
  return Object.fromEntries(entries);
}

/** The table with only the columns that a run reads, which is quicker to send. Options at fault get all of it. */
export function sentTable(analysis: string, given: Draft, table: Table): Table {
  return unlessRefused(() => {
    const definition = findAnalysis(analysis);
    const options = parseOptions(definition, given);
    const read = new Set(columnUses(definition, options, table).map(({ column }) => column.name));
    for (const name of Object.keys(options.reference ?? {})) read.add(name);
    return { ...table, columns: table.columns.filter(({ name }) => read.has(name)) };
  }, table);
}

export interface Review {
  /** The labels of required options that are still empty. */
  needed: string[];
  /** By option name; under '' where no one option is at fault. */
  problems: Record<string, string>;
  checks: Check[];
  preview?: Figure;
}

export function reviewDraft(definition: Definition, draft: Draft, table: Table): Review {
  const review: Review = { needed: [], problems: {}, checks: [] };
  const attempt = (action: () => void) => {
    try {
      action();
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
      review.problems[error.option ?? ''] = error.message;
    }
  };
  const options = sentOptions(definition, draft, table);
  for (const [name, field] of shownFields(definition, draft, table)) {
    const value = options[name];
    const isEmpty = value === undefined || (Array.isArray(value) && value.length === 0);
    if (isEmpty && (field.needed || !field.schema.safeParse(value).success)) review.needed.push(field.label);
    else attempt(() => void parseOption(name, field, value, 'This'));
  }
  if (review.needed.length > 0 || Object.keys(review.problems).length > 0) return review;
  attempt(() => {
    if (table.rowCount > MAX_LIVE_ROWS) return void columnUses(definition, options, table);
    const prepared = prepareAnalysis(definition, table, options);
    review.checks = prepared.checks;
    review.preview = unlessRefused(() => definition.preview?.(prepared.sample, prepared.options), undefined);
  });
  return review;
}

/** An option's value in words; empty where nothing is chosen. */
export function describeValue({ control }: Field, value: unknown): string {
  const words = (item: unknown): string => {
    if (typeof item === 'boolean') return item ? 'Yes' : 'No';
    if (Array.isArray(item)) return item.map(words).join(typeof item[0] === 'object' ? '; ' : ', ');
    if (typeof item === 'object' && item !== null)
      return Object.entries(item)
        .map(([name, inner]) => `${name} = ${words(inner)}`)
        .join(', ');
    return 'choices' in control ? (control.choices[String(item)] ?? String(item)) : String(item ?? '');
  };
  return words(value);
}

/** What an edit of the table means for the rest of a study. */
import { findAnalysis } from '../analyses/catalogue';
import type { Draft, Field } from '../analyses/frame/fields';
import { columnUses } from '../analyses/frame/take-sample';
import { refresh } from '../data/computed/refresh';
import { type Edit, columnNames } from '../data/edits/edit';
import { followRows } from '../data/edits/rows';
import type { Table } from '../data/table';
import { unlessRefused } from '../refusal';
import type { Study, StudyAnalysis } from './study';

function followOption(field: Field, value: unknown, options: Draft, before: Table, edit: Edit): unknown {
  const { renamed, relabelled, sources, reshaped } = edit;
  const { control } = field;
  if (renamed && field.rename) return field.rename(value, columnNames(before), renamed.from, renamed.to);
  if (control.kind === 'rows')
    return reshaped ? [] : sources ? followRows(value as number[], sources) : value;
  if (!relabelled) return value;
  const relabel = (level: unknown) => relabelled.names.get(String(level)) ?? level;
  const inRecord = (record: Draft) =>
    Object.hasOwn(record, relabelled.column)
      ? { ...record, [relabelled.column]: relabel(record[relabelled.column]) }
      : record;
  if (control.kind === 'level') return options[control.of] === relabelled.column ? relabel(value) : value;
  if (control.kind === 'profiles') return (value as Draft[]).map(inRecord);
  return control.kind === 'references' ? inRecord(value as Draft) : value;
}

/**
 * An analysis's options, naming the same columns, levels and rows after the edit as before it. Those that no longer
 * suit the data are left as they are: the analysis says what is wrong when it is run.
 */
export function followEdit(analysis: string, options: Draft, before: Table, edit: Edit): Draft {
  const fields = unlessRefused(() => findAnalysis(analysis).fields, {});
  const followed = Object.fromEntries(
    Object.entries(options).map(([name, value]) => {
      if (!Object.hasOwn(fields, name) || value === undefined) return [name, value];
      return [name, unlessRefused(() => followOption(fields[name], value, options, before, edit), value)];
    }),
  );
  return JSON.stringify(followed) === JSON.stringify(options) ? options : followed;
}

function readsChangedData({ analysis, options }: StudyAnalysis, before: Table, after: Table): boolean {
  return unlessRefused(() => {
    const [was, is] = [before, after].map((table) => columnUses(findAnalysis(analysis), options, table));
    if (was.length !== is.length || was.some(({ column }, k) => column !== is[k].column)) return true;
    return (
      is.length > 0 &&
      (before.filter?.keep !== after.filter?.keep || before.filter?.condition !== after.filter?.condition)
    );
  }, true);
}

/** Takes an edit whose table is already refreshed: brings the analyses' options up to date, and marks the results that are now stale. */
export function withRefreshed(study: Study, edit: Edit): Study {
  const [before, table] = [study.table, edit.table];
  if (table === before) return study;
  const analyses = study.analyses.map((entry) => {
    const options = followEdit(entry.analysis, entry.options, before, edit);
    const turnsStale = entry.result !== undefined && !entry.stale && readsChangedData(entry, before, table);
    return options === entry.options && !turnsStale
      ? entry
      : { ...entry, options, ...(turnsStale && { stale: true }) };
  });
  return { ...study, table, analyses };
}

/** Brings computed columns and the filter up to date as well. */
export function applyEdit(study: Study, edit: Edit): Study {
  return withRefreshed(study, { ...edit, table: refresh(study.table, edit) });
}

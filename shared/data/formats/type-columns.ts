/** Gives columns their types. What one column shows about decimal marks and dates helps to read the others. */
import { Refusal } from '../../refusal';
import type { Column } from '../table';
import { dateColumn, shownDateOrder } from './date-column';
import { levelColumn } from './level-column';
import { numberColumn, shownDecimalMark } from './number-column';
import { type Remarks, type ReportProgress, counted, quote, settingsFor, someOf } from './reading';
import type { DecimalMark, ImportSettings } from './settings';
import { type Source, type Survey, countOf, surveyColumn } from './survey';

/** The one thing that all columns with an opinion agree on. */
function unanimous<Value>(opinions: (Value | undefined)[]): Value | 'mixed' | undefined {
  const distinct = [...new Set(opinions)].filter((opinion) => opinion !== undefined);
  return distinct.length > 1 ? 'mixed' : distinct[0];
}

function noteMisfits({ name, type, misfits }: Column, remarks: Remarks): void {
  if (!misfits) return;
  const examples: string[] = [];
  for (const [row, text] of misfits) if (examples.push(`${quote(text)} in row ${row + 1}`) === 3) break;
  const [kind, verb] = [
    type === 'date' ? 'a date' : 'a number like the others',
    misfits.size === 1 ? 'is' : 'are',
  ];
  remarks.notes.push(
    `${name}: ${counted(misfits.size, 'cell')} that cannot be read as ${kind} ${verb} kept and marked: ${someOf(examples, misfits.size)}.`,
  );
}

/** NA is how programs write a missing value, and needs no remark. */
function noteMissingWords(surveys: Survey[], columns: Column[], remarks: Remarks): void {
  const entries = surveys.flatMap(({ entries: all }, j) => {
    const candidates = all.filter(({ text, count, missing }) => missing && count > 0 && text !== 'NA');
    return candidates.filter(({ text }) => !columns[j].levels?.includes(text));
  });
  if (entries.length === 0) return;
  const words = [...new Set(entries.map(({ text }) => quote(text)))];
  remarks.notes.push(`Read as missing: ${someOf(words)} (${counted(countOf(entries, Boolean), 'cell')}).`);
}

function refuseUnknownColumns(sources: Source[], { columns = {} }: ImportSettings): void {
  const names = sources.map(({ name }) => name);
  const unknown = Object.keys(columns).find((name) => !names.includes(name));
  if (unknown !== undefined)
    throw new Refusal(`There is no column ${quote(unknown)}. The columns are ${someOf(names.map(quote))}.`);
}

/**
 * Takes over the sources' arrays.
 * @param usualMark The decimal mark that this kind of file has unless its numbers show otherwise.
 */
export function typeColumns(
  sources: Source[],
  settings: ImportSettings,
  remarks: Remarks,
  usualMark?: DecimalMark,
  progress?: ReportProgress,
): Column[] {
  refuseUnknownColumns(sources, settings);
  const surveys = sources.map((source, j) => {
    progress?.('Finding column types', j / sources.length);
    return surveyColumn(source, settingsFor(settings, source.name));
  });
  const mark = unanimous(surveys.filter(({ type }) => type === 'number').map(shownDecimalMark));
  const order = unanimous(surveys.filter(({ type }) => type === 'date').map(shownDateOrder));
  const columns = surveys.map((survey) => {
    const { label, unit } = survey.source;
    const column =
      survey.type === 'number'
        ? numberColumn(survey, mark === 'mixed' ? undefined : (mark ?? usualMark), remarks)
        : survey.type === 'date'
          ? dateColumn(survey, order === 'mixed' ? undefined : order, remarks)
          : levelColumn(survey, remarks);
    noteMisfits(column, remarks);
    return { ...(label && { label }), ...(unit && { unit }), ...column };
  });
  noteMissingWords(surveys, columns, remarks);
  return columns;
}

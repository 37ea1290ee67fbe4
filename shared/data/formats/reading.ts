/** What reading a file gives: the table, and everything that was decided on the way. */
import { Refusal } from '../../refusal';
import type { Table } from '../table';
import type { ColumnSettings, ImportSettings } from './settings';

/** A point that the file does not settle. The table holds the likeliest reading, which `message` names. */
export type Question = { message: string } & (
  | { kind: 'encoding' | 'sheet' | 'header' | 'footer' }
  | { kind: 'decimal' | 'dateOrder'; column: string; example: string; answer: string }
  | { kind: 'below' | 'above'; column: string; words: string[] }
  | { kind: 'merge'; column: string; merged: boolean }
);

export interface Remarks {
  /** What was left out, changed or assumed, the message of every question included. Empty for a clean file. */
  notes: string[];
  questions: Question[];
}

export interface Reading extends Remarks {
  table: Table;
  format: 'text' | 'workbook' | 'spss' | 'stata' | 'sas';
  /** The settings in force, whether given or detected. */
  detected: ImportSettings;
  /** The sheets or data sets that `sheet` can name. */
  sheets: string[];
}

export type ReportProgress = (stage: string, fraction?: number) => void;

export function ask(remarks: Remarks, question: Question): void {
  remarks.questions.push(question);
  remarks.notes.push(question.message);
}

/** A column's own settings, over those of the whole file. */
export function settingsFor(settings: ImportSettings, name: string): ColumnSettings {
  const { decimal, dateOrder, missing = [], columns = {} } = settings;
  const own = Object.hasOwn(columns, name) ? columns[name] : {};
  return {
    ...own,
    decimal: own.decimal ?? decimal,
    dateOrder: own.dateOrder ?? dateOrder,
    missing: [...missing, ...(own.missing ?? [])],
  };
}

const LONGEST_QUOTE = 60;
const MOST_LISTED = 4;

export function quote(text: string): string {
  const line = text.slice(0, LONGEST_QUOTE).replace(/\s/g, ' ');
  return `"${line}${text.length > LONGEST_QUOTE ? '…' : ''}"`;
}

/** "a, b, c, d and 3 more". `total` is for lists of which only the start was kept. */
export function someOf(items: (string | number)[], total = items.length): string {
  const shown = items.slice(0, MOST_LISTED);
  const last = total > shown.length ? `${total - shown.length} more` : shown.pop();
  return shown.length > 0 ? `${shown.join(', ')} and ${last}` : String(last);
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? '' : 's'}`;
}

/** The index of the sheet that the user named, or else the likeliest, with a question where there are others. */
export function chooseSheet(
  names: string[],
  given: string | undefined,
  likeliest: number,
  remarks: Remarks,
): number {
  if (given === undefined) {
    const others = names.filter((_, index) => index !== likeliest).map(quote);
    if (others.length > 0)
      ask(remarks, {
        kind: 'sheet',
        message: `The sheet ${quote(names[likeliest])} was read. The file also has ${someOf(others)}.`,
      });
    return likeliest;
  }
  const named = names.findIndex((name) => name.toLowerCase() === given.toLowerCase());
  const index = named >= 0 ? named : Number(given) - 1;
  if (names[index] === undefined)
    throw new Refusal(`There is no sheet ${quote(given)}. Choose one of ${someOf(names.map(quote))}.`);
  return index;
}

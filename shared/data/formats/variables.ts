/** What SPSS, Stata and SAS files have in common: declared variables, value labels and counted dates. */
import { Refusal } from '../../refusal';
import { SECONDS_A_DAY, isCalendarDay } from '../parse-date';
import { cleanText } from '../parse-words';
import { joinBytes } from './bytes';
import { Cells, DATE, NUMBER, TEXT } from './cells';
import { decode, decoderFor, detectEncoding } from './encoding';
import { distinctNames } from './read-grid';
import {
  type Reading,
  type Remarks,
  type ReportProgress,
  ask,
  counted,
  quote,
  settingsFor,
  someOf,
} from './reading';
import type { ImportSettings } from './settings';
import type { Source } from './survey';
import { typeColumns } from './type-columns';

/** How a number counts time: units in a day, and the day of its zero since 1970. */
export interface Clock {
  perDay: number;
  origin: number;
}

/** Stata and SAS count from 1 January 1960. */
export const DAYS_FROM_1960: Clock = { perDay: 1, origin: -3653 };
export const SECONDS_FROM_1960: Clock = { ...DAYS_FROM_1960, perDay: SECONDS_A_DAY };

export interface Variable {
  name: string;
  label: string;
  unit?: string;
  /** Numbers, NaN where missing, or strings. */
  data: Float64Array | string[];
  clock?: Clock;
  valueLabels?: Map<number | string, string>;
  /** How many cells held a code that the file declares as missing. */
  declaredMissing?: number;
}

/** A scale labelled only at its ends stays a number; with labels for this share of its values, it is a category. */
const LEAST_LABELLED_SHARE = 0.75;

function labelledCells({ data, valueLabels }: Variable, present: (number | string)[]): Cells {
  const cells = new Cells(data.length);
  const codes = new Map<number | string, number>();
  for (const value of present) {
    const label = cleanText(valueLabels?.get(value) ?? '') || String(value);
    const known = cells.texts.length;
    const code = cells.codeOf(label);
    codes.set(value, code < known ? cells.codeOf(`${label} (${value})`) : code);
  }
  data.forEach((value: number | string, row: number) => {
    if (codes.has(value)) cells.set(row, TEXT, codes.get(value)!);
  });
  return cells;
}

function plainCells({ data, clock }: Variable): Cells {
  const cells = new Cells(data.length);
  data.forEach((value: number | string, row: number) => {
    if (typeof value === 'string') return cells.setText(row, value);
    if (!Number.isFinite(value)) return;
    const days = clock ? (value + clock.origin * clock.perDay) / clock.perDay : NaN;
    if (isCalendarDay(days)) cells.set(row, DATE, days);
    else cells.set(row, NUMBER, value);
  });
  return cells;
}

function sourceOf(variable: Variable, settings: ImportSettings, remarks: Remarks): Source {
  const { name, data, unit, valueLabels, declaredMissing } = variable;
  const about = { name, unit, label: cleanText(variable.label) };
  if (declaredMissing)
    remarks.notes.push(
      `${name}: ${counted(declaredMissing, 'cell')} with a code that the file declares as missing.`,
    );
  const { type, missing = [] } = settingsFor(settings, name);
  if (valueLabels?.size && type !== 'number' && type !== 'date') {
    const isPresent = (value: number | string) =>
      value !== '' && !Number.isNaN(value) && !missing.includes(String(value));
    const present = [...new Set<number | string>(data)].filter(isPresent).sort((a, b) => (a < b ? -1 : 1));
    const labelled = present.filter((value) => valueLabels.has(value));
    if (
      type ||
      Array.isArray(data) ||
      (labelled.length > 0 && labelled.length >= LEAST_LABELLED_SHARE * present.length)
    )
      return { ...about, cells: labelledCells(variable, present), declared: 'labels' };
    const examples = labelled.map((value) => `${value} is ${quote(valueLabels.get(value)!)}`);
    if (examples.length > 0)
      remarks.notes.push(
        `${name} was read as numbers, since only some of its values have labels: ${someOf(examples)}.`,
      );
  }
  return { ...about, cells: plainCells(variable), declared: Array.isArray(data) ? 'string' : undefined };
}

export function readVariables(
  variables: Variable[],
  settings: ImportSettings,
  remarks: Remarks,
  progress?: ReportProgress,
): Omit<Reading, 'format'> {
  if (variables.length === 0)
    throw new Refusal('The file holds no variables. Choose a file that holds data.');
  const names = distinctNames(
    variables.map(({ name }) => cleanText(name)),
    variables.map((_, j) => j + 1),
    remarks,
  );
  const sources = variables.map((variable, j) =>
    sourceOf({ ...variable, name: names[j] }, settings, remarks),
  );
  const columns = typeColumns(sources, settings, remarks, undefined, progress);
  return {
    table: { rowCount: variables[0].data.length, columns },
    ...remarks,
    detected: settings,
    sheets: [],
  };
}

/** Enough strings to tell encodings apart. */
const MOST_SAMPLED = 5000;

export type DecodeText = (bytes: Uint8Array) => string;

/**
 * Runs a reader with the right encoding. Where the file names none, it is read as UTF-8 first; if that proves
 * wrong, the strings met on the way choose the code page for a second reading.
 */
export function withEncoding<Result>(
  known: string | undefined,
  remarks: Remarks,
  read: (text: DecodeText) => Result,
): { result: Result; encoding: string } {
  const decoder = decoderFor(known ?? 'utf-8');
  const faulty: Uint8Array[] = [];
  const result = read((bytes) => {
    const text = decode(decoder, bytes);
    if (!known && faulty.length < MOST_SAMPLED && text.includes('\ufffd'))
      faulty.push(bytes.slice(), Uint8Array.of(10));
    return text;
  });
  if (faulty.length === 0) return { result, encoding: decoder.encoding };
  const { encoding, doubt } = detectEncoding(joinBytes(faulty));
  if (doubt) ask(remarks, { kind: 'encoding', message: doubt });
  return withEncoding(encoding, remarks, read);
}

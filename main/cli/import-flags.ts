/** The flags that say how to read a data file, shared by `inspect` and `run`. */
import type { Question, Reading } from '../../shared/data/formats/reading';
import { type ImportSettings, importSettingsSchema } from '../../shared/data/formats/settings';
import { Refusal } from '../../shared/refusal';

/** For `parseArgs` of node:util. */
export const IMPORT_FLAGS = {
  encoding: { type: 'string' },
  separator: { type: 'string' },
  decimal: { type: 'string', multiple: true },
  'date-order': { type: 'string', multiple: true },
  'header-row': { type: 'string' },
  sheet: { type: 'string' },
  missing: { type: 'string', multiple: true },
  'keep-footer': { type: 'boolean' },
  type: { type: 'string', multiple: true },
  below: { type: 'string', multiple: true },
  above: { type: 'string', multiple: true },
  merge: { type: 'string', multiple: true },
} as const;

type Flag = keyof typeof IMPORT_FLAGS;

const USAGE: Record<Flag, [argument: string, help: string]> = {
  encoding: ['<name>', 'utf-8, windows-1252, shift_jis and so on'],
  separator: ['<mark>', 'comma, semicolon, tab, space, none, or one character'],
  decimal: ['[column=]point|comma', 'the decimal mark'],
  'date-order': ['[column=]dmy|mdy|ymd', 'the order of day, month and year'],
  'header-row': ['<number>', 'the row of column names; 0 for none'],
  sheet: ['<name or number>', 'the sheet of a workbook'],
  missing: ['[column=]<word>', 'a further word or code for a missing value'],
  'keep-footer': ['', 'read closing totals and footnotes as data'],
  type: ['<column>=<type>', 'number, category, date or text'],
  below: ['<column>=<limit>', 'the limit that BLQ or "not detected" stands for'],
  above: ['<column>=<limit>', 'the limit that ALQ stands for'],
  merge: ['<column>=yes|no', 'whether "Male" and "male" are one level'],
};

export const IMPORT_HELP = Object.entries(USAGE)
  .map(([flag, [argument, help]]) => `  ${`--${flag} ${argument}`.padEnd(36)}${help}`)
  .join('\n');

const MARKS = new Map(
  Object.entries({ comma: ',', point: '.', semicolon: ';', tab: '\t', '\\t': '\t', space: ' ', none: '' }),
);
const mark = (text: string) => MARKS.get(text) ?? text;
const number = (text: string) => (text.trim() === '' ? NaN : Number(text));

/** Flags whose text is not yet the setting's value. */
const CONVERSIONS: Partial<Record<Flag, (text: string) => unknown>> = {
  separator: mark,
  decimal: mark,
  'header-row': number,
  below: number,
  above: number,
  merge: (text) => (text === 'yes' ? true : text === 'no' ? false : text),
  missing: (text) => [text],
};

/** The settings that one use of a flag stands for. */
function settingOf(flag: Flag, given: string | boolean): ImportSettings {
  const key = flag.replace(/-(.)/, (_, letter: string) => letter.toUpperCase());
  const text = String(given);
  const split = 'multiple' in IMPORT_FLAGS[flag] ? text.lastIndexOf('=') : -1;
  const value = given === true || (CONVERSIONS[flag] ?? String)(text.slice(split + 1));
  const setting = split < 0 ? { [key]: value } : { columns: { [text.slice(0, split)]: { [key]: value } } };
  const parsed = importSettingsSchema.safeParse(setting);
  if (parsed.success) return parsed.data;
  throw new Refusal(`--${flag} cannot be "${text}". Write --${flag} ${USAGE[flag].join(': ')}.`);
}

function combine<Settings extends { missing?: string[] }>(first: Settings | undefined, second: Settings) {
  const missing = [...(first?.missing ?? []), ...(second.missing ?? [])];
  return { ...first, ...second, ...(missing.length > 0 && { missing }) };
}

/** @param values What `parseArgs` gave; other flags among them are ignored. */
export function importSettingsFrom(
  values: Partial<Record<Flag, string | boolean | (string | boolean)[]>>,
): ImportSettings {
  let settings: ImportSettings = {};
  const columns = new Map<string, NonNullable<ImportSettings['columns']>[string]>();
  for (const flag of Object.keys(IMPORT_FLAGS) as Flag[]) {
    for (const given of [values[flag] ?? []].flat()) {
      const { columns: own = {}, ...whole } = settingOf(flag, given);
      settings = combine(settings, whole);
      for (const [name, setting] of Object.entries(own))
        columns.set(name, combine(columns.get(name), setting));
    }
  }
  return columns.size > 0 ? { ...settings, columns: Object.fromEntries(columns) } : settings;
}

function flagFor(question: Question): string {
  switch (question.kind) {
    case 'encoding':
    case 'sheet':
      return `--${question.kind} <name>`;
    case 'header':
      return '--header-row <number>';
    case 'footer':
      return '--keep-footer';
    case 'decimal':
      return '--decimal point or --decimal comma';
    case 'dateOrder':
      return '--date-order dmy or --date-order mdy';
    case 'merge':
      return `--merge "${question.column}=${question.merged ? 'no' : 'yes'}"`;
    default:
      return `--${question.kind} "${question.column}=<limit>"`;
  }
}

/** The reading's notes, each open question followed by the flag that settles it. */
export function notesWithFlags({ notes, questions }: Reading): string[] {
  const flags = new Map(questions.map((question) => [question.message, flagFor(question)]));
  return notes.map((note) => (flags.has(note) ? `${note} To change this, use ${flags.get(note)}.` : note));
}

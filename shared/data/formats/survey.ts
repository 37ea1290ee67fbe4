/** What a column's cells could be, counted once before any is converted. */
import { type WrittenDate, parseDate } from '../parse-date';
import { type WrittenNumber, isIdentifier, parseNumber } from '../parse-number';
import { isMissingWord, limitWord } from '../parse-words';
import { ABOVE, BELOW, type ColumnType, EXACT } from '../table';
import { COMMA, type Cells, DATE, EMPTY, NUMBER, PERCENT, POINT, TEXT } from './cells';
import type { ColumnSettings, DecimalMark } from './settings';

export interface Source {
  name: string;
  cells: Cells;
  label?: string;
  unit?: string;
  /** What the file itself says: a string variable, or value labels, whose `texts` are in the file's order. */
  declared?: 'string' | 'labels';
  /** Keeps every word as it is, and leaves whatever is in doubt as a misfit. */
  exact?: boolean;
}

/** One distinct text. */
export interface Entry {
  text: string;
  count: number;
  /** Named as missing by the user. */
  declaredMissing: boolean;
  /** Missing in a column of numbers or dates. */
  missing: boolean;
  number?: WrittenNumber;
  date?: WrittenDate;
  limit?: 'below' | 'above';
}

export interface Survey {
  source: Source;
  settings: ColumnSettings;
  /** One for each of the cells' `texts`. */
  entries: Entry[];
  /** The number of cells of each kind. */
  kinds: Int32Array;
  type: ColumnType;
  /** A cell whose digits made the column one of names, such as 007. */
  identifier?: string;
  /** Numbers that can have only that decimal mark. */
  marks: Record<DecimalMark, number>;
  /** A number such as 1,250, which each mark reads differently. */
  doubtful?: string;
}

/** Whether digits around a mark could as well be thousands. */
export function couldBeThousands(kind: number, value: number): boolean {
  return kind >= POINT && kind % POINT === 3 && Math.abs(value) >= 1 && Math.abs(value) < 1000;
}

export function countOf(entries: Entry[], test: (entry: Entry) => unknown): number {
  return entries.reduce((total, entry) => (test(entry) ? total + entry.count : total), 0);
}

function entryOf(text: string, count: number, codes: Set<string>, exact: boolean): Entry {
  const declaredMissing = codes.has(text.toLowerCase());
  const missing = declaredMissing || (!exact && isMissingWord(text, true));
  if (missing || count === 0) return { text, count, declaredMissing, missing };
  if (!/[\d\uff10-\uff19]/.test(text))
    return { text, count, declaredMissing, missing, limit: limitWord(text) };
  const number = parseNumber(text);
  return { text, count, declaredMissing, missing, number, date: number ? undefined : parseDate(text) };
}

/** More distinct values than any grouping has, or values as long as sentences, make a column free text. */
const MOST_LEVELS = 1000;
const SENTENCE_LENGTH = 50;

function inferType({ entries, kinds, source, marks }: Survey): Pick<Survey, 'type' | 'identifier'> {
  if (source.declared === 'labels') return { type: 'category' };
  const plain = kinds.reduce(
    (total, count, kind) => (kind === EMPTY || kind === TEXT || kind === DATE ? total : total + count),
    0,
  );
  const sided = (side: number) => countOf(entries, ({ number }) => number?.side === side);
  const [exact, below, above] = [plain + sided(EXACT), sided(BELOW), sided(ABOVE)];
  const dates = kinds[DATE] + countOf(entries, ({ date }) => date);
  const limitWords = countOf(entries, ({ limit }) => limit);
  const words = countOf(
    entries,
    ({ missing, number, date, limit }) => !missing && !number && !date && !limit,
  );
  const numbers = exact + below + above;
  if (dates > numbers + words + limitWords) return { type: 'date' };
  // "<65" and "≥65" with no measured value are age bands, not detection limits.
  const bands = exact === 0 && (words > 0 || (below > 0 && above > 0));
  const mostlyNumbers = numbers > 0 ? numbers + limitWords > words + dates : words + dates + limitWords === 0;
  const plainStrings = source.declared === 'string' && below + above + limitWords === 0;
  const identifier =
    marks['.'] + marks[','] === 0
      ? entries.find(({ text, number }) => number && isIdentifier(text))?.text
      : undefined;
  if (mostlyNumbers && !bands && !plainStrings && !identifier) return { type: 'number' };
  const used = entries.filter(({ count }) => count > 0);
  const length = used.reduce((total, { text }) => total + text.length, 0);
  const isFree =
    (used.length > MOST_LEVELS && 2 * used.length > kinds[TEXT]) ||
    (length > SENTENCE_LENGTH * used.length && 2 * used.length > kinds[TEXT]);
  return {
    type: isFree ? 'text' : 'category',
    identifier: mostlyNumbers && !plainStrings ? identifier : undefined,
  };
}

/** Turns numbers that the user named as missing codes into texts, so that they are treated as missing words are. */
function markMissingCodes(cells: Cells, words: string[]): void {
  for (const word of words) {
    const { point = NaN, comma = NaN, side } = parseNumber(word) ?? {};
    const code = Number.isNaN(point) ? comma : point;
    if (side !== EXACT) continue;
    cells.kinds.forEach((kind, row) => {
      if ((kind === NUMBER || kind >= PERCENT) && cells.values[row] === code) cells.setText(row, word);
    });
  }
}

export function surveyColumn(source: Source, settings: ColumnSettings): Survey {
  const { cells } = source;
  const words = (settings.missing ?? []).map((word) => word.trim());
  markMissingCodes(cells, words);
  const [kinds, counts] = [new Int32Array(COMMA + POINT), new Int32Array(cells.texts.length)];
  let [points, commas, doubtfulRow] = [0, 0, -1];
  for (let row = 0; row < cells.kinds.length; row++) {
    const kind = cells.kinds[row];
    kinds[kind]++;
    if (kind === TEXT) counts[cells.values[row]]++;
    else if (couldBeThousands(kind, cells.values[row]))
      doubtfulRow = doubtfulRow < 0 || kind > cells.kinds[doubtfulRow] ? row : doubtfulRow;
    else if (kind >= COMMA) commas++;
    else if (kind >= POINT) points++;
  }
  const codes = new Set(words.map((word) => word.toLowerCase()));
  const entries = cells.texts.map((text, code) => entryOf(text, counts[code], codes, source.exact ?? false));
  const marks = {
    '.': points + countOf(entries, ({ number }) => number && Number.isNaN(number.comma)),
    ',': commas + countOf(entries, ({ number }) => number && Number.isNaN(number.point)),
  };
  const doubts = entries
    .filter(({ number }) => number && Math.abs(number.point - number.comma) > 0)
    .map(({ text }) => text);
  if (doubtfulRow >= 0) doubts.unshift(cells.text(doubtfulRow));
  const doubtful = doubts.find((text) => text.includes(',')) ?? doubts[0];
  const survey: Survey = {
    source,
    settings,
    entries,
    kinds,
    marks,
    doubtful,
    type: settings.type ?? 'number',
  };
  return settings.type ? survey : { ...survey, ...inferType(survey) };
}

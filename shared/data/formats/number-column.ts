/** A column of numbers: its decimal mark, its unit and its detection limits. */
import { isSpreadsheetDay } from '../parse-date';
import { parseNumber } from '../parse-number';
import { ABOVE, BELOW, type Column, EXACT } from '../table';
import { COMMA, DATE, EMPTY, NUMBER, PERCENT, POINT, TEXT } from './cells';
import { type Remarks, ask, counted, quote, someOf } from './reading';
import type { DecimalMark } from './settings';
import { type Entry, type Survey, couldBeThousands, countOf } from './survey';

export function shownDecimalMark({ marks }: Survey): DecimalMark | undefined {
  return marks['.'] + marks[','] === 0 ? undefined : marks['.'] >= marks[','] ? '.' : ',';
}

/**
 * The column's own numbers decide, then the rest of the file. A value such as 1,250 is passed without remark only
 * where it is read with the decimal mark that those show.
 */
function chooseMark(
  survey: Survey,
  fileMark: DecimalMark | undefined,
  remarks: Remarks,
): { mark: DecimalMark; certain: boolean } {
  const { settings, marks, doubtful, source } = survey;
  if (settings.decimal) return { mark: settings.decimal, certain: true };
  const mixed = marks['.'] > 0 && marks[','] > 0;
  if (mixed)
    remarks.notes.push(
      `${source.name} has both decimal points and decimal commas. Each was read as a decimal mark.`,
    );
  const shown = shownDecimalMark(survey) ?? fileMark;
  const written = doubtful?.includes(',') ? ',' : '.';
  const mark = shown ?? written;
  if (!doubtful || (shown === written && !mixed)) return { mark, certain: true };
  const { point, comma } = parseNumber(doubtful)!;
  const [read, other] = mark === '.' ? [point, comma] : [comma, point];
  if (mark !== written && hasGroupedThousands(survey) && !mixed) return { mark, certain: true };
  const message =
    `${source.name}: ${quote(doubtful)} is ambiguous. ` +
    `It was read as ${read}, but with a decimal ${mark === '.' ? 'comma' : 'point'} it would be ${other}.`;
  ask(remarks, { kind: 'decimal', column: source.name, example: doubtful, answer: mark, message });
  return { mark, certain: false };
}

/** 1,311,748 or 1.234,5 shows that the column groups its thousands. */
function hasGroupedThousands({ entries }: Survey): boolean {
  return entries.some(({ text, number }) => number && /[.,]\d+[.,]\d/.test(text));
}

/** The unit that most numbers carry, which may be none. Cells with another are misfits: 3 months is not 3 years. */
function commonUnit({ entries, kinds }: Survey): string {
  const bare = kinds.reduce(
    (total, count, kind) => (kind === NUMBER || kind >= POINT ? total + count : total),
    0,
  );
  const tally = new Map([
    ['', bare],
    ['%', kinds[PERCENT]],
  ]);
  for (const { number, count } of entries)
    if (number) tally.set(number.unit, (tally.get(number.unit) ?? 0) + count);
  return [...tally].reduce((best, next) => (next[1] > best[1] ? next : best))[0];
}

/** Whether the column is known to be in this unit, as weight_kg and "Weight (kg)" are in kg. */
function namesUnit({ source }: Survey, unit: string): boolean {
  const last = source.name
    .toLowerCase()
    .replace(/[)\]]$/, '')
    .split(/[_ ([]/)
    .pop();
  return unit !== '' && (source.unit === unit || last === unit.toLowerCase());
}

function askForLimits({ entries, settings, source }: Survey, remarks: Remarks): void {
  for (const kind of ['below', 'above'] as const) {
    const found = entries.filter(({ limit }) => limit === kind);
    if (found.length === 0 || settings[kind] !== undefined) continue;
    const words = found.map(({ text }) => text);
    const cells = counted(countOf(found, Boolean), 'cell');
    const message =
      `${source.name}: ${someOf(words.map(quote))} (${cells}) may mean ${kind} a detection limit. ` +
      'The column cannot be analysed until the limit is given.';
    ask(remarks, { kind, column: source.name, words, message });
  }
}

const MISSING_CODE = /^(?:-9{2,}|9{3,})$/;

/** A code stands far from the real values: this many times the largest of them. */
const CODE_DISTANCE = 3;

/** −99 and 999 often stand for "not known". They stay numbers, since only the user can tell. */
function noteMissingCode({ name, values }: Column, remarks: Remarks): void {
  let [least, most] = [Infinity, -Infinity];
  for (let row = 0; row < values.length; row++) {
    if (values[row] < least) least = values[row];
    if (values[row] > most) most = values[row];
  }
  const standsApart = (code: number) =>
    values.every((value) => value === code || !(code < 0 ? value < 0 : CODE_DISTANCE * value > code));
  const code = [least, most].find(
    (end) => least < most && MISSING_CODE.test(String(end)) && standsApart(end),
  );
  if (code !== undefined)
    remarks.notes.push(
      `${name}: ${code} was read as a number. If it stands for a missing value, name it as a missing code.`,
    );
}

function noteLostDates({ name, values }: Column, remarks: Remarks): void {
  if (!/(?<![a-z])(?:date|datum|fecha|dob)|[a-z]date$/i.test(name) || !values.some(isSpreadsheetDay)) return;
  if (values.every((value) => Number.isNaN(value) || isSpreadsheetDay(value)))
    remarks.notes.push(
      `${name} was read as numbers. If they are dates that lost their format in Excel, give it the type Date when opening the file.`,
    );
}

export function numberColumn(survey: Survey, fileMark: DecimalMark | undefined, remarks: Remarks): Column {
  const { source, settings, entries } = survey;
  const { name, cells } = source;
  const { mark, certain } = chooseMark(survey, fileMark, remarks);
  const unit = commonUnit(survey);
  const fits = (own: string) => own === unit || namesUnit(survey, own || unit);
  const [bareFits, percentFits] = [fits(''), fits('%')];
  // The other mark is accepted where it can only be a decimal mark, unless the user has ruled it out.
  const lenient = settings.decimal === undefined;

  const valueOf = ({ number, limit }: Entry): number => {
    if (limit) return settings[limit] ?? NaN;
    if (!number || !fits(number.unit)) return NaN;
    const [chosen, other] = mark === '.' ? [number.point, number.comma] : [number.comma, number.point];
    if (source.exact && !certain && Math.abs(chosen - other) > 0) return NaN;
    return Number.isNaN(chosen) && lenient ? other : chosen;
  };
  const entryValues = entries.map(valueOf);
  const sides = entries.map(({ number, limit }) =>
    limit === 'below' ? BELOW : limit === 'above' ? ABOVE : (number?.side ?? EXACT),
  );

  const column: Column = {
    name,
    type: 'number',
    values: new Float64Array(cells.kinds.length),
    ...(unit && { unit }),
  };
  const { values } = column;
  for (let row = 0; row < values.length; row++) {
    const kind = cells.kinds[row];
    const held = cells.values[row];
    let value = held;
    if (kind === TEXT) value = entryValues[held];
    else if (kind === EMPTY || kind === DATE || !(kind === PERCENT ? percentFits : bareFits)) value = NaN;
    else if (kind >= POINT && kind >= COMMA !== (mark === ','))
      value = couldBeThousands(kind, held) ? Math.round(1000 * held) : lenient ? held : NaN;
    values[row] = value;
    if (!Number.isNaN(value)) {
      if (kind === TEXT && sides[held] !== EXACT)
        (column.censoring ??= new Int8Array(values.length))[row] = sides[held];
    } else if (kind !== EMPTY && !(kind === TEXT && entries[held].missing))
      (column.misfits ??= new Map()).set(row, cells.text(row));
  }
  askForLimits(survey, remarks);
  noteMissingCode(column, remarks);
  if (!settings.type) noteLostDates(column, remarks);
  return column;
}

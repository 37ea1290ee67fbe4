/** A column of dates: the order of day and month, and the century of short years. */
import {
  FIRST_SHORT_YEAR,
  SECONDS_A_DAY,
  SPREADSHEET_ORIGIN,
  isSpreadsheetDay,
  parseDate,
} from '../parse-date';
import { type Column, isoDate } from '../table';
import { DATE, EMPTY, TEXT } from './cells';
import { type Remarks, ask, quote } from './reading';
import type { DateOrder } from './settings';
import { type Survey, countOf } from './survey';

const ORDERS = ['dmy', 'mdy', 'ymd'] as const;
const ORDER_NAMES = { dmy: 'day first', mdy: 'month first', ymd: 'year first' };

/** The orders that read the most cells, likeliest first. */
function fittingOrders({ entries }: Survey): DateOrder[] {
  const counts = ORDERS.map((order) => countOf(entries, ({ date }) => date && !Number.isNaN(date[order])));
  const best = ORDERS.filter((_, i) => counts[i] === Math.max(...counts));
  const written = entries.filter(({ date }) => date && !(date.dmy === date.mdy && date.dmy === date.ymd));
  // Dates with dots are day first wherever they are used, and only dates with dashes put a short year first.
  if (best.includes('dmy') && written.length > 0 && written.every(({ text }) => /^\d+\./.test(text)))
    return ['dmy'];
  const yearFirst = best.length === 1 || written.some(({ text }) => /^\d+-/.test(text));
  return best.filter((order) => order !== 'ymd' || yearFirst);
}

export function shownDateOrder(survey: Survey): DateOrder | undefined {
  const orders = fittingOrders(survey);
  return orders.length === 1 ? orders[0] : undefined;
}

/** The order to read by, and another that the column leaves open. */
function chooseOrder(
  survey: Survey,
  fileOrder: DateOrder | undefined,
  remarks: Remarks,
): { order: DateOrder; rival?: DateOrder } {
  const { settings, entries, source } = survey;
  if (settings.dateOrder) return { order: settings.dateOrder };
  const orders = fittingOrders(survey);
  const order = fileOrder && orders.includes(fileOrder) ? fileOrder : orders[0];
  // A date that only the other order can read means that the column mixes the two.
  const mixes = (other: DateOrder) =>
    other !== 'ymd' &&
    entries.some(({ date }) => date && Number.isNaN(date[order]) && !Number.isNaN(date[other]));
  for (const rival of ORDERS.filter((other) => orders.includes(other) || mixes(other))) {
    const { text, date } =
      entries.find((entry) => entry.date && Math.abs(entry.date[order] - entry.date[rival]) > 0) ?? {};
    if (!text || !date) continue;
    const reason = order === fileOrder && !mixes(rival) ? ', like other dates in the file' : '';
    const message =
      `${source.name}: ${quote(text)} is ambiguous. It was read ${ORDER_NAMES[order]} (${isoDate(date[order])})${reason}, ` +
      `but ${ORDER_NAMES[rival]} it would be ${isoDate(date[rival])}.`;
    ask(remarks, { kind: 'dateOrder', column: source.name, example: text, answer: order, message });
    return { order, rival };
  }
  return { order };
}

/** A number in a column known to hold dates: 20260203, or a spreadsheet's count of days whose date format was lost. */
function dateOfNumber(value: number): number {
  if (isSpreadsheetDay(value))
    return Math.round((value + SPREADSHEET_ORIGIN) * SECONDS_A_DAY) / SECONDS_A_DAY;
  return parseDate(String(value).replace(/^(\d{4})(\d\d)(\d\d)$/, '$1-$2-$3'))?.ymd ?? NaN;
}

export function dateColumn(survey: Survey, fileOrder: DateOrder | undefined, remarks: Remarks): Column {
  const { entries, source } = survey;
  const { name, cells, exact } = source;
  const { order, rival = order } = chooseOrder(survey, fileOrder, remarks);
  const days = entries.map(({ date }) =>
    !date || (exact && Math.abs(date[order] - date[rival]) > 0) ? NaN : date[order],
  );
  const takesNumbers = survey.settings.type === 'date' && !exact;
  const column: Column = { name, type: 'date', values: new Float64Array(cells.kinds.length) };
  cells.kinds.forEach((kind, row) => {
    const held = cells.values[row];
    const value =
      kind === DATE
        ? held
        : kind === TEXT
          ? days[held]
          : kind !== EMPTY && takesNumbers
            ? dateOfNumber(held)
            : NaN;
    column.values[row] = value;
    if (Number.isNaN(value) && kind !== EMPTY && !(kind === TEXT && entries[held].missing))
      (column.misfits ??= new Map()).set(row, cells.text(row));
  });
  const counted = takesNumbers
    ? cells.values.find(
        (value, row) => cells.kinds[row] > TEXT && cells.kinds[row] !== DATE && isSpreadsheetDay(value),
      )
    : undefined;
  if (counted !== undefined)
    remarks.notes.push(
      `${name}: numbers were read as Excel's count of days, so ${counted} is ${isoDate(dateOfNumber(counted))}.`,
    );
  if (entries.some(({ date }) => date?.shortYear))
    remarks.notes.push(
      `${name}: years of two digits were read as ${FIRST_SHORT_YEAR} to ${FIRST_SHORT_YEAR + 99}.`,
    );
  if (entries.some(({ date }) => date?.shifted))
    remarks.notes.push(`${name}: times with a time zone were converted to UTC.`);
  return column;
}

/** Dates as people write them. Nothing here depends on the computer's language or time zone. */
import type { DateOrder } from './formats/settings';
import { LONGEST_VALUE, plainSigns } from './parse-number';
import { daysSinceEpoch } from './table';

/** Days since 1970-01-01 under each order; NaN where that order gives no date. */
export interface WrittenDate extends Record<DateOrder, number> {
  shortYear: boolean;
  /** The time had an offset from UTC, and was moved to UTC. */
  shifted: boolean;
}

export const SECONDS_A_DAY = 86_400;

/** Years of two digits fall in 1930 to 2029, as they do in Excel. */
export const FIRST_SHORT_YEAR = 1930;

const [FIRST_YEAR, LAST_YEAR] = [1000, 9999];

/** Whether a count of days from 1970 can be shown as a date with a year of four digits. */
export function isCalendarDay(days: number): boolean {
  return (
    days >= daysSinceEpoch(FIRST_YEAR, 1, 1) &&
    days < daysSinceEpoch(LAST_YEAR, 12, 31) + 1 - 1 / SECONDS_A_DAY
  );
}

/** The day from which Excel and LibreOffice count. */
export const SPREADSHEET_ORIGIN = daysSinceEpoch(1899, 12, 30);

/** Whether a number could be a spreadsheet's date from 1927 to 2064. Smaller ones are more likely years or amounts. */
export function isSpreadsheetDay(value: number): boolean {
  return value >= 10_000 && value < 60_000;
}

/** English, German, French, Spanish, Italian, Portuguese and Dutch, without accents. */
const MONTHS = [
  'january januar janvier enero gennaio janeiro januari',
  'february februar fevrier febrero febbraio fevereiro februari',
  'march marz mrz mars marzo marco maart mrt',
  'april avril abril aprile',
  'may mai mayo maggio maio mei',
  'june juni juin junio giugno junho',
  'july juli juillet julio luglio julho',
  'august aout agosto augustus',
  'september septembre septiembre settembre setembro',
  'october oktober octobre octubre ottobre outubro',
  'november novembre noviembre novembro',
  'december dezember decembre diciembre dicembre dezembro',
].map((names) => names.split(' '));

function monthNumber(word: string): number {
  const fits = (names: string[]) => names.some((name) => name.startsWith(word));
  const first = MONTHS.findIndex(fits);
  return first >= 0 && first === MONTHS.findLastIndex(fits) ? first + 1 : NaN;
}

function dayOf(yearText: string, month: number, dayText: string): number {
  if (dayText.length > 2 || (yearText.length !== 2 && yearText.length !== 4)) return NaN;
  const [written, day] = [Number(yearText), Number(dayText)];
  const year =
    yearText.length === 4 ? written : FIRST_SHORT_YEAR + ((written + 100 - (FIRST_SHORT_YEAR % 100)) % 100);
  if (!(year >= FIRST_YEAR && month >= 1 && month <= 12 && day >= 1)) return NaN;
  const days = daysSinceEpoch(year, month, day);
  return days < daysSinceEpoch(year, month + 1, 1) ? days : NaN;
}

const TIME =
  /(?:t|,? )(\d\d?):(\d\d)(?::(\d\d(?:[.,]\d+)?))? ?(?:([ap])\.?m\.?)? ?(?:z|utc|gmt)?(?:([+-])(\d\d):?(\d\d)?)?$/;

/** Seconds from midnight in UTC, or NaN. */
function secondsOf([
  ,
  hours,
  minutes,
  seconds = '0',
  half,
  sign,
  zoneHours = '0',
  zoneMinutes = '0',
]: string[]) {
  const [hour, minute, second] = [hours, minutes, seconds.replace(',', '.')].map(Number);
  if (hour > (half ? 12 : 23) || minute > 59 || second >= 61) return { seconds: NaN, offset: 0 };
  const fullHour = half ? (hour % 12) + (half === 'p' ? 12 : 0) : hour;
  const offset = (sign === '-' ? -60 : 60) * (60 * Number(zoneHours) + Number(zoneMinutes));
  return { seconds: 3600 * fullHour + 60 * minute + second - offset, offset };
}

const IN_DIGITS = /^(\d{1,4})([-/. ]) ?(\d\d?)\2 ?(\d{1,4})\.?$/;
const DAY_FIRST = /^(\d{1,4})(?:st|nd|rd|th|er)?[-/. ]*(?:de |of )?([a-z]{3,10})[-/., ]*(?:de )?(\d{1,4})$/;
const MONTH_FIRST = /^([a-z]{3,10})[-/. ]*(\d\d?)(?:st|nd|rd|th)?[-/., ]+(\d{2,4})$/;
const EAST_ASIAN = /^(\d{4}) ?[年년] ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]$/;
const WEEKDAY = /^(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?,? /;

function daysOf(text: string): Record<DateOrder, number> & { shortYear: boolean } {
  const certain = (days: number) => ({ dmy: days, mdy: days, ymd: days, shortYear: !/\d{4}/.test(text) });
  const digits = IN_DIGITS.exec(text.replace(EAST_ASIAN, '$1-$2-$3'));
  if (digits) {
    const [, first, mark, second, third] = digits;
    const ymd = dayOf(first, Number(second), third);
    if (first.length === 4) return certain(ymd);
    if (mark === ' ' && third.length < 4) return certain(NaN);
    const [dmy, mdy] = [dayOf(third, Number(second), first), dayOf(third, Number(first), second)];
    return { dmy, mdy, ymd, shortYear: third.length < 4 };
  }
  const unaccented = text.normalize('NFD').replace(/\p{M}/gu, '');
  const named = DAY_FIRST.exec(unaccented.replace(MONTH_FIRST, '$2 $1 $3'));
  if (!named) return certain(NaN);
  const [, first, month, third] = named;
  return certain(
    first.length === 4 ? dayOf(first, monthNumber(month), third) : dayOf(third, monthNumber(month), first),
  );
}

export function parseDate(written: string): WrittenDate | undefined {
  if (written.length > LONGEST_VALUE || written.length < '1/1/26'.length) return undefined;
  const text = plainSigns(written)
    .toLowerCase()
    .replace(/^'/, '')
    .replace(WEEKDAY, '')
    .replace(/^(\d\d[a-z]{3}\d+):/, '$1 ');
  const time = TIME.exec(text);
  const { seconds, offset } = time ? secondsOf(time) : { seconds: 0, offset: 0 };
  const { shortYear, ...days } = daysOf(time ? text.slice(0, time.index) : text);
  const [dmy, mdy, ymd] = [days.dmy, days.mdy, days.ymd].map((day) => day + seconds / SECONDS_A_DAY);
  return [dmy, mdy, ymd].some(isCalendarDay)
    ? { dmy, mdy, ymd, shortYear, shifted: offset !== 0 }
    : undefined;
}

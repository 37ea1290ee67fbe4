/** Numbers as people write them: either decimal mark, grouped thousands, detection limits and units. */
import { ABOVE, BELOW, EXACT } from './table';

export interface WrittenNumber {
  /** The value if the decimal mark is a point; NaN if the text cannot be read that way. */
  point: number;
  /** The value if the decimal mark is a comma. */
  comma: number;
  /** BELOW, EXACT or ABOVE. */
  side: number;
  /** "%", "mg", "$" and the like; empty where there is none. */
  unit: string;
}

/** No number or date is longer, and the patterns need not be tried on whole paragraphs. */
export const LONGEST_VALUE = 64;

const AMOUNT = String.raw`(?:[kdcmµμunpf]?(?:g|l|m|mol|s|iu|u|eq|pa)|cells|copies|x? ?10\^?\d+)`;
const TIME = '(?:min|h|hrs?|hours?|d|days?|wks?|weeks?|months?|y|yrs?|years?)';
const MEASURE = `(?:${AMOUNT}[23²³]?|${TIME})`;
const UNIT = new RegExp(
  `^(?:${MEASURE}?(?:/${MEASURE})+|${MEASURE}|%|°[cf]?|mm ?hg|bpm|kcal|lbs?|[$€£¥]|usd|eur|gbp|chf)$`,
  'i',
);

export function isUnit(text: string): boolean {
  return text.length <= LONGEST_VALUE && UNIT.test(text);
}

const PARTS =
  /^(<=?|>=?|[≤≥≦≧])? *([+-]?) *([$€£¥]?) *(-?)([.,]?\d(?:[\d.,' ]*\d)?[.,]?)(e[+-]?\d+)? *(.*)$/i;

/** Groups of three, or the Indian 12,34,567. A first group of 0 is never thousands, so 0.900 is never 900. */
const WITH_POINT = /^(?:\d*|[1-9]\d{0,2}([,' ])\d{3}(?:\1\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.\d*)?$/;
const WITH_COMMA = /^(?:\d*|[1-9]\d{0,2}([.' ])\d{3}(?:\1\d{3})*)(?:,\d*)?$/;

const FULL_WIDTH_OFFSET = 0xfee0;

/** Typographic minus signs, apostrophes and spaces, and East Asian full-width forms, as ASCII. */
export function plainSigns(text: string): string {
  return text
    .replace(/[\uff01-\uff5e]/g, (wide) => String.fromCharCode(wide.charCodeAt(0) - FULL_WIDTH_OFFSET))
    .replace(/[\u2010-\u2014\u2212]/g, '-')
    .replace(/\u2019/g, "'")
    .replace(/\s+/g, ' ');
}

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹⁻';
const LIMIT_IN_WORDS =
  /^(?:(?:b[ld]q|bql|bdl|l?lo[qd]|u?loq|alq) ?\(?([<>]=?) ?([^()]+)\)?|([<>]=?) ?(?:[lu]?lo[qd]|m?dl) ?\(([^()]+)\))$/i;

/** How laboratories spell what PARTS reads: "less than 5", "BLQ (<0.5)", "<LLOQ (0.5)", "=<3", 4.5-, 1·5 and 3.4 × 10⁴. */
function plainSpelling(text: string): string {
  if (!/[^\d.,<> -]|-$/.test(text)) return text;
  return text
    .replace(/^(?:less than|below|under) /i, '<')
    .replace(/^(?:(?:greater|more) than|above|over) /i, '>')
    .replace(/^=([<>])/, '$1')
    .replace(/^(\d[\d.,]*[.,]\d+)-$/, '-$1')
    .replace(LIMIT_IN_WORDS, '$1$2$3$4')
    .replace(/(?<=\d)·(?=\d+$)/, '.')
    .replace(
      /(?<=10)⁻?[⁰¹²³⁴-⁹]+$/,
      (power) => `^${[...power].map((mark) => '0123456789-'[SUPERSCRIPTS.indexOf(mark)]).join('')}`,
    )
    .replace(/(?<=\d) ?[x×*] ?10\^([+-]?\d+)$/i, 'e$1');
}

export function parseNumber(text: string): WrittenNumber | undefined {
  if (text.length > LONGEST_VALUE) return undefined;
  // A leading apostrophe is how spreadsheets mark a number that was entered as text.
  const parts = PARTS.exec(plainSpelling(plainSigns(text).replace(/^'/, '')));
  if (!parts) return undefined;
  const [, limit, sign, currency, lateSign, digits, exponent = '', suffix] = parts;
  if ((sign && lateSign) || (suffix && (currency || !isUnit(suffix)))) return undefined;
  // 2G and 3D are names of wards and visits, not amounts.
  if (/^[A-Za-z]$/.test(suffix) && !/ .$/.test(text)) return undefined;
  const read = (plain: string) => {
    const value = Number(sign + lateSign + plain + exponent);
    return Number.isFinite(value) ? value : NaN;
  };
  const point = WITH_POINT.test(digits) ? read(digits.replace(/[,' ]/g, '')) : NaN;
  const comma = WITH_COMMA.test(digits) ? read(digits.replace(/[.' ]/g, '').replace(',', '.')) : NaN;
  if (Number.isNaN(point) && Number.isNaN(comma)) return undefined;
  const side = !limit ? EXACT : /[<≤≦]/.test(limit) ? BELOW : ABOVE;
  return { point, comma, side, unit: currency || suffix };
}

/** Digits that a number would not give back: 007, or a record number too long for a double. */
export function isIdentifier(text: string): boolean {
  return /^0\d+$/.test(text) || (/^\d{16,}$/.test(text) && String(Number(text)) !== text);
}

import { parseNumber } from '../parse-number';
import { isMissingWord, limitWord } from '../parse-words';

/** In order of preference where two fit equally well: commas also turn up inside numbers and sentences. */
const CANDIDATES = ['\t', ';', '|', ','];

/** How much it counts that lines agree on their number of fields, beside having the separator at all. */
const WEIGHT_OF_AGREEMENT = 0.1;

function score(lines: string[], separator: string): number {
  const tally = new Map<number, number>();
  for (const line of lines) {
    const fields = line.split(separator).length;
    if (fields > 1) tally.set(fields, (tally.get(fields) ?? 0) + 1);
  }
  const counts = [0, ...tally.values()];
  return (counts.reduce((a, b) => a + b) + WEIGHT_OF_AGREEMENT * Math.max(...counts)) / lines.length;
}

/** One name above values such as 1,5: the commas are decimal marks. */
function isOneColumnOfNumbers(lines: string[]): boolean {
  const body = lines.slice(lines.findIndex((line) => line.includes(',')));
  const isValue = (line: string) => parseNumber(line) || isMissingWord(line, true) || limitWord(line);
  return (
    body.length < lines.length &&
    parseNumber(body[0]) !== undefined &&
    body.filter(isValue).length > 0.8 * body.length
  );
}

function isSpaced(lines: string[]): boolean {
  const rows = lines.map((line) => line.split(/ +/));
  const width = rows[rows.length - 1].length;
  return (
    width > 1 &&
    rows.every((row, i) => row.length === width || (i === 0 && row.length > 1 && row.length === width - 1))
  );
}

/** Below this share of lines, a mark is taken for part of the text. */
const LEAST_SHARE = 0.3;

/**
 * @param sample The start of the text.
 * @returns The separator; '' for a single column.
 */
export function detectSeparator(sample: string, mayBeSpaced: boolean): string {
  const lines = sample
    .replace(/(?<=^|[\t;|, ])"(?:[^"]|"")*"/gm, 'x')
    .split(/[\r\n]+/)
    .map((line) => line.replace(/^ +/, '').replace(/(?<! ) +$/, ''))
    .filter((line) => line !== '' && !line.startsWith('# '));
  if (lines.length === 0) return ',';
  const scores = CANDIDATES.map((separator) => score(lines, separator));
  const best = Math.max(...scores);
  if (best < LEAST_SHARE) return mayBeSpaced && isSpaced(lines) ? ' ' : '';
  const separator = CANDIDATES[scores.indexOf(best)];
  if (separator !== ',') return separator;
  // Titles with commas can tip the score of a short file; a semicolon or tab between numbers settles it.
  const rival = CANDIDATES.find(
    (mark, i) => mark !== ',' && scores[i] > best / 2 && lines.some((line) => hasDecimalCommas(line, mark)),
  );
  if (rival) return rival;
  if (mayBeSpaced && isSpaced(lines) && !lines[0].includes(',')) return ' ';
  return isOneColumnOfNumbers(lines) ? '' : ',';
}

function hasDecimalCommas(line: string, separator: string): boolean {
  const fields = line.split(separator);
  return (
    fields.length > 1 &&
    line.includes(',') &&
    fields.every((field) => !field.includes(',') || /^-?\d+,\d+$/.test(field))
  );
}

/** Numbers and lists in sentences. Nothing here depends on the computer's language. */

const MINUS = '−';

/** Fixed decimals, with commas in five figures or more and a true minus sign. */
export function formatFixed(value: number, decimals: number): string {
  const [whole, fraction] = Math.abs(value).toFixed(decimals).split('.');
  const digits =
    (whole.length > 4 ? whole.replace(/\B(?=(\d{3})+$)/g, ',') : whole) + (fraction ? `.${fraction}` : '');
  return value < 0 && /[1-9]/.test(digits) ? MINUS + digits : digits;
}

/** Decimals that show `digits` significant figures. */
export function decimalsFor(value: number, digits: number): number {
  return value === 0 ? 0 : Math.max(0, digits - 1 - Math.floor(Math.log10(Math.abs(value)) + 1e-12));
}

export function formatNumber(value: number, digits = 3): string {
  if (Number.isNaN(value)) return 'not defined';
  if (!Number.isFinite(value)) return value > 0 ? '∞' : `${MINUS}∞`;
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-5 || size >= 1e12)) {
    const [mantissa, exponent] = value.toExponential(digits - 1).split('e');
    const raised = exponent
      .replace('+', '')
      .replace(/./g, (c) => (c === '-' ? '⁻' : '⁰¹²³⁴⁵⁶⁷⁸⁹'[Number(c)]));
    return `${mantissa.replace('-', MINUS)} × 10${raised}`;
  }
  return formatFixed(value, Number.isInteger(value) ? 0 : decimalsFor(value, digits));
}

/** "0.032" or "< 0.001". Rounding never carries a value across 0.05. */
export function formatP(p: number): string {
  if (Number.isNaN(p)) return 'not defined';
  if (p < 0.001) return '< 0.001';
  if (p > 0.999) return '> 0.999';
  if (p >= 0.0495 && p < 0.05) return (Math.floor(p * 1e4) / 1e4).toFixed(4);
  return p.toFixed(3);
}

/** "P = 0.032" or "P < 0.001". */
export function pPhrase(p: number): string {
  const text = formatP(p);
  return /^\d/.test(text) ? `P = ${text}` : `P ${text}`;
}

/** A fraction as per cent: 0.95 is "95%". */
export function formatPercent(fraction: number, digits = 3): string {
  return `${formatNumber(Number((100 * fraction).toPrecision(digits)), digits).replace(/(\.\d*?)0+$/, '$1')}%`;
}

export function withUnit(text: string, unit?: string): string {
  return unit ? `${text}${unit === '%' ? '' : ' '}${unit}` : text;
}

export interface Interval {
  estimate: number;
  lower: number;
  upper: number;
}

/** Enough figures to tell the two limits of a narrow interval apart. */
function digitsFor({ estimate, lower, upper }: Interval): number {
  const ratio = Math.abs(estimate) / (upper - lower);
  return ratio > 0 && Number.isFinite(ratio) ? Math.min(8, Math.max(3, Math.ceil(Math.log10(ratio)) + 2)) : 3;
}

/** "95% CI 0.18 to 0.25". */
export function intervalPhrase(interval: Interval, level: number, kind = 'CI'): string {
  const { lower, upper } = interval;
  if (Number.isNaN(lower) || Number.isNaN(upper)) return 'no interval is available';
  const digits = digitsFor(interval);
  return `${formatPercent(level, 5)} ${kind} ${formatNumber(lower, digits)} to ${formatNumber(upper, digits)}`;
}

/** "0.216 kg (95% CI 0.18 to 0.25; P < 0.001)". */
export function estimatePhrase(
  interval: Interval & { p?: number },
  level: number,
  unit?: string,
  kind = 'CI',
): string {
  const p = interval.p === undefined || Number.isNaN(interval.p) ? '' : `; ${pPhrase(interval.p)}`;
  const estimate = withUnit(formatNumber(interval.estimate, digitsFor(interval)), unit);
  return `${estimate} (${intervalPhrase(interval, level, kind)}${p})`;
}

/** "1 row", "12 rows". */
export function count(n: number, singular: string, plural = `${singular}s`): string {
  return `${formatFixed(n, 0)} ${n === 1 ? singular : plural}`;
}

/** "a, b and c", or "a, b and 7 more" past `most`. */
export function listOf(items: readonly (string | number)[], most = 8, conjunction = 'and'): string {
  const shown = items.length > most ? [...items.slice(0, most), `${items.length - most} more`] : items;
  return shown.length < 2
    ? shown.join('')
    : `${shown.slice(0, -1).join(', ')} ${conjunction} ${shown.at(-1)}`;
}

/** "row 3" or "rows 3, 8 and 12". */
export function rowsPhrase(rows: readonly number[], most = 8): string {
  return `${rows.length === 1 ? 'row' : 'rows'} ${listOf(rows, most)}`;
}

/** How sentences and titles name a subject. The quotation marks let a report replace the id by a row number. */
export function subjectName(id: string): string {
  return `subject “${id}”`;
}

/** 0.5 is "median", 0.9 "90th percentile". */
export function quantileName(tau: number): string {
  if (tau === 0.5) return 'median';
  const percent = Number((100 * tau).toPrecision(10));
  const isTeen = percent >= 11 && percent <= 13;
  return `${percent}${(!isTeen && ['th', 'st', 'nd', 'rd'][percent % 10]) || 'th'} percentile`;
}

export function capitalize(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** A level with its column's name, unless it starts with that itself: "arm drug", but "Group 2". */
export function namedLevel(column: string, level = ''): string {
  return level.toLowerCase().startsWith(`${column.toLowerCase()} `) ? level : `${column} ${level}`;
}

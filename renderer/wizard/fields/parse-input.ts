/** What people type into the wizard. Text that cannot be read is passed on as it is, for the option's check to name. */

const NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?$/i;

/** Takes a decimal comma, except where it could equally mark thousands (1,000). */
export function parseNumber(typed: string): number | string | undefined {
  const text = typed.trim().replace('−', '-');
  if (text === '') return undefined;
  const pointed = /^[-+]?[1-9]\d{0,2},\d{3}$/.test(text) ? text : text.replace(',', '.');
  return NUMBER.test(pointed) ? Number(pointed) : typed;
}

/** A comma separates numbers, unless semicolons do, or it follows a lone zero as in "0,25 0,5". */
export function parseNumbers(typed: string): (number | string)[] {
  const hasDecimalCommas = typed.includes(';') || (!typed.includes('.') && /(^|\s)-?0,\d+(\s|$)/.test(typed));
  return typed.split(hasDecimalCommas ? /[;\s]+/ : /[,\s]+/).flatMap((part) => parseNumber(part) ?? []);
}

const MAX_RANGE = 2_000_000;

/** "4, 10-12". */
export function parseRows(typed: string): (number | string)[] {
  const parts = typed
    .replace(/\s*[-–]\s*/g, '-')
    .split(/[,;\s]+/)
    .filter(Boolean);
  return parts.flatMap((part): (number | string)[] => {
    const [, from, to = from] = /^(\d+)(?:-(\d+))?$/.exec(part) ?? [];
    const length = Number(to) - Number(from) + 1;
    return length >= 1 && length <= MAX_RANGE ? Array.from({ length }, (_, i) => Number(from) + i) : [part];
  });
}

export function showRows(rows: unknown[]): string {
  const follows = (i: number) => typeof rows[i] === 'number' && rows[i - 1] === rows[i] - 1;
  return rows
    .map((row, i) => (follows(i) ? (follows(i + 1) ? '' : `-${row}`) : `${i > 0 ? ', ' : ''}${row}`))
    .join('');
}

/** The pieces that a formula is compiled to. */
import { Refusal } from '../../refusal';
import { daysSinceEpoch, isoDate } from '../table';
import { BEYOND_LIMIT, type Quantity, type Value, isLimit, isProblem } from './values';

/** `nothing` is the type of an empty value, which can stand for any other. */
export type ValueType = 'number' | 'date' | 'text' | 'nothing';

export interface Term {
  type: ValueType;
  at(row: number): Value;
  /** How a message names it. */
  called: string;
  /** Set where it is written out, such as 5 or "Male". */
  literal?: number | string;
  /** For text: the order of its levels, as far as it is known. */
  levels?: readonly string[];
}

export const NOTHING: Term = { type: 'nothing', at: () => null, called: '""' };

export function literalTerm(literal: number | string): Term {
  if (typeof literal === 'number')
    return { type: 'number', at: () => literal, called: String(literal), literal };
  return literal === ''
    ? NOTHING
    : { type: 'text', at: () => literal, called: `"${literal}"`, literal, levels: [literal] };
}

export function computedTerm(type: ValueType, at: Term['at'], levels?: readonly string[]): Term {
  return { type, at, levels, called: 'Part of the formula' };
}

/** A problem in any argument is the result; failing that, so is a missing value. */
export function strict<Argument>(
  type: ValueType,
  args: Term[],
  apply: (...values: Argument[]) => Value,
): Term {
  return computedTerm(type, (row) => {
    const values = args.map((arg) => arg.at(row));
    return values.find(isProblem) ?? (values.includes(null) ? null : apply(...(values as Argument[])));
  });
}

/** As `strict`, for arguments that must be numbers. */
export function numeric(args: Term[], apply: (...values: Quantity[]) => Value): Term {
  return strict('number', args.map(asNumber), apply);
}

/** As `strict`, where no limit can be carried. */
export function exact<Argument>(
  type: ValueType,
  args: Term[],
  apply: (...values: Argument[]) => Value,
): Term {
  return strict<Value>(type, args, (...values) =>
    values.some(isLimit) ? BEYOND_LIMIT : apply(...(values as Argument[])),
  );
}

export function asNumber(term: Term): Term {
  if (term.type === 'date')
    throw new Refusal(
      `${term.called} is a date where a number is needed. Use days(from, to) for the time between dates.`,
    );
  if (term.type !== 'text') return term;
  const cure =
    term.literal === undefined
      ? 'Compare it, as in sex = "Male", or change its type.'
      : 'Write column names without quotation marks.';
  throw new Refusal(`${term.called} is text where a number is needed. ${cure}`);
}

export function asDate(term: Term): Term {
  if (term.type === 'date' || term.type === 'nothing') return term;
  const [year, month, day] = String(term.literal).split('-').map(Number);
  const days = daysSinceEpoch(year, month, day);
  if (Number.isNaN(days) || isoDate(days) !== term.literal) {
    throw new Refusal(
      `${term.called} is not a date. Use a date column, or write a date as "2026-03-31", with the quotation marks.`,
    );
  }
  return { type: 'date', at: () => days, called: term.called };
}

/** Any value as it is shown. */
export function asText(term: Term): Term {
  if (term.type === 'text' || term.type === 'nothing') return term;
  if (term.literal !== undefined) return literalTerm(String(term.literal));
  return strict<Quantity>('text', [term], (x) => {
    if (typeof x !== 'number') return `${x.side < 0 ? '<' : '>'}${x.limit}`;
    return term.type === 'date' ? isoDate(x) : String(x);
  });
}

/** The terms in one type, for comparing them or choosing between them. Beside text, 1 stands for the level "1". */
export function alike(terms: Term[]): { type: ValueType; terms: Term[] } {
  const type =
    (['date', 'text', 'number'] as const).find((one) => terms.some((term) => term.type === one)) ?? 'nothing';
  if (type === 'date') return { type, terms: terms.map(asDate) };
  const stray = type === 'text' && terms.find((term) => term.type === 'number' && term.literal === undefined);
  if (stray) {
    const text = terms.find((term) => term.type === 'text')!;
    throw new Refusal(
      `${stray.called} is a number, but ${text.called} is text. Write numbers without quotation marks.`,
    );
  }
  return { type, terms: type === 'text' ? terms.map(asText) : terms };
}

/** A term that gives one of several others. */
export function choosing(options: Term[], pick: (options: Term[], row: number) => Value): Term {
  const { type, terms } = alike(options);
  return computedTerm(
    type,
    (row) => pick(terms, row),
    terms.flatMap(({ levels }) => levels ?? []),
  );
}

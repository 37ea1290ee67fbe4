/** What a formula can give for one row, and the arithmetic of values known only to lie beyond a limit. */
import { ABOVE, BELOW } from '../table';

/** A number on one `side` of `limit`. Reciprocals and powers can be carried only if it is known to be `positive`. */
export interface Limit {
  side: number;
  limit: number;
  positive: boolean;
}

/** A row that has no result. `problem` is the text that its cell shows. */
export interface Problem {
  problem: string;
}

/** Null is a missing value. A date is its number of days, and a condition is 1 or 0. */
export type Value = number | string | null | Limit | Problem;
export type Quantity = number | Limit;

export const UNDEFINED: Problem = { problem: '#invalid' };
export const BEYOND_LIMIT: Problem = { problem: '#limit' };
export const BAD_INPUT: Problem = { problem: '#input' };
export const UNLISTED: Problem = { problem: '#unlisted' };

export const PROBLEM_REASONS = new Map([
  [UNLISTED.problem, 'The recoding gives no number for this row’s value. Add it to the formula.'],
  [UNDEFINED.problem, 'The formula has no value here, as with the logarithm of zero or a division by zero.'],
  [
    BEYOND_LIMIT.problem,
    'The result cannot be told from a value that is only known to lie beyond a detection limit.',
  ],
  [BAD_INPUT.problem, 'The formula reads a marked cell in this row. Correct that cell.'],
]);

export const isLimit = (value: Value): value is Limit =>
  typeof value === 'object' && value !== null && 'side' in value;
export const isProblem = (value: Value): value is Problem =>
  typeof value === 'object' && value !== null && 'problem' in value;

export const finite = (x: number): number | Problem => (Number.isFinite(x) ? x + 0 : UNDEFINED);

export function beyond(side: number, limit: number, positive = false): Limit | Problem {
  if (!Number.isFinite(limit)) return BEYOND_LIMIT;
  return { side, limit: limit + 0, positive: side === ABOVE ? limit >= 0 : positive && limit > 0 };
}

/** f(x) for an f that never decreases. `keepsSign` says that it takes positive numbers to positive ones. */
export function increasing(x: Quantity, f: (x: number) => number, keepsSign = false): Value {
  return typeof x === 'number' ? finite(f(x)) : beyond(x.side, f(x.limit), keepsSign && x.positive);
}

export function negate(x: Quantity): Quantity {
  return typeof x === 'number' ? 0 - x : (beyond(-x.side, -x.limit) as Limit);
}

export function add(a: Quantity, b: Quantity): Value {
  if (typeof b === 'number') return increasing(a, (x) => x + b, b >= 0);
  if (typeof a === 'number') return add(b, a);
  return a.side === b.side ? beyond(a.side, a.limit + b.limit, a.positive && b.positive) : BEYOND_LIMIT;
}

export function multiply(a: Quantity, b: Quantity): Value {
  if (typeof a === 'number') return typeof b === 'number' ? finite(a * b) : multiply(b, a);
  if (typeof b === 'number')
    return b === 0 ? 0 : beyond(a.side * Math.sign(b), a.limit * b, a.positive && b > 0);
  return a.positive && b.positive && a.side === b.side
    ? beyond(a.side, a.limit * b.limit, true)
    : BEYOND_LIMIT;
}

export function divide(a: Quantity, b: Quantity): Value {
  if (typeof b === 'number') {
    if (typeof a === 'number' || b === 0) return typeof a === 'number' ? finite(a / b) : UNDEFINED;
    return beyond(a.side * Math.sign(b), a.limit / b, a.positive && b > 0);
  }
  if (!b.positive) return BEYOND_LIMIT;
  if (typeof a === 'number') return a === 0 ? 0 : beyond(-b.side * Math.sign(a), a / b.limit, a > 0);
  return a.positive && a.side !== b.side ? beyond(a.side, a.limit / b.limit, true) : BEYOND_LIMIT;
}

export function power(a: Quantity, b: Quantity): Value {
  if (typeof b === 'number') {
    if (typeof a === 'number') return finite(a ** b);
    return b === 0 ? 1 : a.positive ? beyond(a.side * Math.sign(b), a.limit ** b, true) : BEYOND_LIMIT;
  }
  if (typeof a !== 'number' || a <= 0) return BEYOND_LIMIT;
  return a === 1 ? 1 : beyond(b.side * Math.sign(a - 1), a ** b.limit, true);
}

export function absolute(x: Quantity): Value {
  if (typeof x === 'number') return Math.abs(x);
  return x.positive ? x : x.side === BELOW && x.limit <= 0 ? negate(x) : BEYOND_LIMIT;
}

/** The sign of a − b, or undefined where a limit hides it: `<50` is less than 50 and 60, but not known to be less than 20. */
export function compare(a: Quantity, b: Quantity): number | undefined {
  const [sideA, x] = typeof a === 'number' ? [0, a] : [a.side, a.limit];
  const [sideB, y] = typeof b === 'number' ? [0, b] : [b.side, b.limit];
  if (sideA === sideB) return sideA === 0 ? Math.sign(x - y) : undefined;
  const order = Math.sign(sideA - sideB);
  return order * (x - y) >= 0 ? order : undefined;
}

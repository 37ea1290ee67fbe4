/** Arithmetic, comparisons and logic in computed columns. */
import type { Operator } from '../../formula/expression';
import { Refusal } from '../../refusal';
import { type Term, alike, asDate, asNumber, computedTerm, exact, numeric, strict } from './terms';
import {
  BEYOND_LIMIT,
  type Quantity,
  type Value,
  add,
  compare,
  divide,
  isLimit,
  isProblem,
  multiply,
  negate,
  power,
} from './values';

/** A condition as 1 or 0, or the missing value or problem that hides it. */
export function truth(value: Value): Value {
  return typeof value === 'number' ? Number(value !== 0) : isLimit(value) ? BEYOND_LIMIT : value;
}

/** One side that is `decisive` settles the answer, even if the other is missing. */
function connective(decisive: number) {
  return (left: Term, right: Term): Term => {
    const sides = [left, right].map(asNumber);
    return computedTerm('number', (row) => {
      const [a, b] = [truth(sides[0].at(row)), truth(sides[1].at(row))];
      if (a === decisive || b === decisive) return decisive;
      return isProblem(a) ? a : isProblem(b) ? b : a === null ? null : b;
    });
  };
}

function comparison(holds: (order: number) => boolean) {
  return (left: Term, right: Term): Term => {
    if (right.type === 'nothing')
      throw new Refusal(
        'Nothing can be compared with an empty value. Use missing(column) to find empty cells.',
      );
    const { type, terms } = alike([left, right]);
    if (type !== 'text') {
      return strict<Quantity>('number', terms, (a, b) => {
        const order = compare(a, b);
        return order === undefined ? BEYOND_LIMIT : Number(holds(order));
      });
    }
    if (holds(-1) !== holds(1))
      throw new Refusal(`${left.called} is text, which has no size. Compare it with = or !=.`);
    return strict<string>('number', terms, (a, b) => Number(holds(a === b ? 0 : 1)));
  };
}

function plus(left: Term, right: Term): Term {
  if (right.type === 'date' && left.type !== 'date') return plus(right, left);
  return left.type === 'date'
    ? exact<number>('date', [left, asNumber(right)], (a, b) => a + b)
    : numeric([left, right], add);
}

function minus(left: Term, right: Term): Term {
  if (left.type !== 'date' && right.type !== 'date')
    return numeric([left, right], (a, b) => add(a, negate(b)));
  const isShift = right.type === 'number';
  return exact<number>(
    isShift ? 'date' : 'number',
    [asDate(left), isShift ? right : asDate(right)],
    (a, b) => a - b,
  );
}

export const OPERATORS: Record<Operator, (left: Term, right: Term) => Term> = {
  '+': plus,
  '-': minus,
  '*': (left, right) => numeric([left, right], multiply),
  '/': (left, right) => numeric([left, right], divide),
  '^': (left, right) => numeric([left, right], power),
  '<': comparison((order) => order < 0),
  '<=': comparison((order) => order <= 0),
  '>': comparison((order) => order > 0),
  '>=': comparison((order) => order >= 0),
  '==': comparison((order) => order === 0),
  '!=': comparison((order) => order !== 0),
  and: connective(0),
  or: connective(1),
};

/** The functions of computed columns. Each works within a row. */
import { FUNCTIONS as MATHEMATICS } from '../../formula/evaluate';
import { Refusal } from '../../refusal';
import { ABOVE, BELOW, isoDate } from '../table';
import { OPERATORS, truth } from './operators';
import {
  NOTHING,
  type Term,
  alike,
  asDate,
  asNumber,
  asText,
  choosing,
  computedTerm,
  exact,
  literalTerm,
  numeric,
  strict,
} from './terms';
import {
  BEYOND_LIMIT,
  type Quantity,
  UNLISTED,
  type Value,
  absolute,
  compare,
  finite,
  increasing,
  isLimit,
  isProblem,
  power,
} from './values';

export interface ComputedFunction {
  /** How it is written, with its arguments named. */
  usage: string;
  /** Set on those that the formula dialog lists. */
  help?: string;
  fewest: number;
  most: number;
  build(args: Term[]): Term;
}

/** The mean length of a year over a leap cycle. */
const DAYS_A_YEAR = 365.25;

/** Enough figures to undo the binary error in 1.005 × 100, so that halves round as they read. */
const DECIMAL_FIGURES = 15;

const define = (
  usage: string,
  [fewest, most = fewest]: number[],
  build: ComputedFunction['build'],
  help?: string,
) => [usage.slice(0, usage.indexOf('(')), { usage, fewest, most, build, help }] as const;

const rising = (name: string, help?: string, f = MATHEMATICS.get(name)!) =>
  define(`${name}(x)`, [1], (args) => numeric(args, (x) => increasing(x, f, name === 'sqrt')), help);

const periodic = (name: string) =>
  define(`${name}(x)`, [1], (args) =>
    exact<number>('number', args.map(asNumber), (x) => finite(MATHEMATICS.get(name)!(x))),
  );

const datePart = (name: string, at: number, help?: string) =>
  define(
    `${name}(date)`,
    [1],
    (args) => exact<number>('number', args.map(asDate), (days) => Number(isoDate(days).split(/[-T]/)[at])),
    help,
  );

const textual = (name: string, f: (text: string) => string) =>
  define(`${name}(text)`, [1], (args) => strict('text', args.map(asText), f));

const isOnSide = (side: number) => (args: Term[]) =>
  numeric(args, (x) => Number(isLimit(x) && x.side === side));

/** Halves go away from zero, as in a spreadsheet. */
function round([x, decimals = literalTerm(0)]: Term[]): Term {
  if (typeof decimals.literal !== 'number')
    throw new Refusal('round() needs its number of decimals written out, as in round(x, 1).');
  const scale = 10 ** decimals.literal;
  const rounded = (value: number) =>
    (Math.sign(value) * Math.round(Number((Math.abs(value) * scale).toPrecision(DECIMAL_FIGURES)))) / scale;
  return numeric([x], (value) => increasing(value, rounded));
}

function extreme(direction: number) {
  return (args: Term[]): Term => {
    const { type, terms } = alike(args);
    return strict<Quantity>(type, type === 'date' ? terms : args.map(asNumber), (...values) => {
      const beats = (a: Quantity, i: number) =>
        values.every((b, j) => i === j || direction * (compare(a, b) ?? NaN) >= 0);
      return values.find(beats) ?? BEYOND_LIMIT;
    });
  };
}

const sum = (args: Term[]) => args.map(asNumber).reduce(OPERATORS['+']);

function conditional([condition, then, otherwise = NOTHING]: Term[]): Term {
  const test = asNumber(condition);
  return choosing([then, otherwise], ([yes, no], row) => {
    const holds = truth(test.at(row));
    return holds === 1 ? yes.at(row) : holds === 0 ? no.at(row) : holds;
  });
}

function firstGiven(args: Term[]): Term {
  return choosing(args, (terms, row) => terms.reduce<Value>((found, term) => found ?? term.at(row), null));
}

/** The names of the ranges between cut points; each range holds its lower end. */
export function rangeNames(cuts: readonly number[]): string[] {
  return [
    `under ${cuts[0]}`,
    ...cuts.slice(1).map((cut, i) => `${cuts[i]} to under ${cut}`),
    `${cuts.at(-1)} or more`,
  ];
}

function bin([x, ...points]: Term[]): Term {
  const cuts = points.map(({ literal }) => (typeof literal === 'number' ? literal : NaN));
  if (!cuts.every((cut, i) => cut > (cuts[i - 1] ?? -Infinity))) {
    throw new Refusal('The cut points must be numbers in increasing order, as in bin(age, 40, 65).');
  }
  const levels = rangeNames(cuts);
  const binned = numeric([x], (value) => {
    const orders = cuts.map((cut) => compare(value, cut));
    return orders.includes(undefined) ? BEYOND_LIMIT : levels[orders.filter((order) => order! >= 0).length];
  });
  return { ...binned, type: 'text', levels };
}

function recode([x, ...pairs]: Term[]): Term {
  const text = asText(x);
  const count = Math.floor(pairs.length / 2);
  const olds = pairs.filter((_, k) => k % 2 === 0 && k < 2 * count).map(({ literal }) => literal);
  if (olds.includes(undefined))
    throw new Refusal('recode() needs the old values written out, as in recode(sex, "M", "Male").');
  const places = new Map(olds.map((old, k) => [String(old), k]));
  const news = pairs.filter((_, k) => k % 2 === 1);
  // A value that is not listed stays as it is, unless that would put text among numbers.
  const unlisted = x.type === 'number' ? x : computedTerm('nothing', () => UNLISTED);
  const unchanged = news.some(({ type }) => type === 'text') ? text : unlisted;
  return choosing([...news, pairs[2 * count] ?? unchanged], (terms, row) => {
    const old = text.at(row);
    return typeof old === 'string' ? terms[places.get(old) ?? count].at(row) : old;
  });
}

function missing([x]: Term[]): Term {
  return computedTerm('number', (row) => {
    const value = x.at(row);
    return isProblem(value) ? value : Number(value === null);
  });
}

const days = ([from, to]: Term[]) => OPERATORS['-'](asDate(to), asDate(from));
const oneOf = ([x, ...values]: Term[]) =>
  values.map((value) => OPERATORS['=='](x, value)).reduce(OPERATORS.or);
const contains = (args: Term[]) =>
  strict<string>('number', args.map(asText), (text, part) =>
    Number(text.toLowerCase().includes(part.toLowerCase())),
  );

export const FUNCTIONS = new Map<string, ComputedFunction>([
  rising('log10', 'Logarithm to base 10'),
  rising('ln', 'Natural logarithm'),
  rising('sqrt', 'Square root'),
  define(
    'exp(x)',
    [1],
    (args) => numeric(args, (x) => (isLimit(x) ? power(Math.E, x) : finite(Math.exp(x)))),
    'The inverse of ln',
  ),
  define('abs(x)', [1], (args) => numeric(args, absolute), 'Size, without the sign'),
  define('round(x, decimals)', [1, 2], round, 'Rounded'),
  define('if(condition, then, otherwise)', [2, 3], conditional, 'One of two values'),
  define('days(from, to)', [2], days, 'Days between two dates'),
  define(
    'years(from, to)',
    [2],
    (args) => OPERATORS['/'](days(args), literalTerm(DAYS_A_YEAR)),
    'Years between two dates',
  ),
  datePart('year', 0, 'The year of a date'),
  datePart('month', 1, 'The month of a date, 1 to 12'),
  datePart('day', 2),
  define(
    'mean(a, b, …)',
    [2, Infinity],
    (args) => OPERATORS['/'](sum(args), literalTerm(args.length)),
    'Mean within the row',
  ),
  define('sum(a, b, …)', [2, Infinity], sum, 'Sum within the row'),
  define('min(a, b, …)', [2, Infinity], extreme(-1), 'Smallest within the row'),
  define('max(a, b, …)', [2, Infinity], extreme(1), 'Largest within the row'),
  define('missing(x)', [1], missing, '1 where the cell is empty'),
  define('first(a, b, …)', [2, Infinity], firstGiven, 'The first that is not empty'),
  define('below(x)', [1], isOnSide(BELOW), '1 where it is below a detection limit'),
  define('above(x)', [1], isOnSide(ABOVE), '1 where it is above a detection limit'),
  define(
    'limit(x)',
    [1],
    (args) => numeric(args, (x) => (isLimit(x) ? x.limit : x)),
    'The number without its < or >',
  ),
  define('oneof(x, a, b, …)', [2, Infinity], oneOf, '1 where x is any of these'),
  define('contains(text, part)', [2], contains, '1 where the text holds the part'),
  define(
    'join(a, b, …)',
    [2, Infinity],
    (args) => strict<string>('text', args.map(asText), (...texts) => texts.join('')),
    'Texts joined together',
  ),
  define('bin(x, cut, …)', [2, Infinity], bin, 'Ranges between cut points'),
  define('recode(x, old, new, …)', [3, Infinity], recode, 'New values for old'),
  ...['log', 'log2', 'logit', 'logistic', 'atan', 'tanh'].map((name) => rising(name)),
  rising('floor', undefined, Math.floor),
  rising('ceiling', undefined, Math.ceil),
  ...['sin', 'cos', 'tan'].map(periodic),
  textual('lower', (text) => text.toLowerCase()),
  textual('upper', (text) => text.toUpperCase()),
]);

/** The formula language: its syntax tree and parser. A formula is never evaluated as code. */
import { Refusal } from '../refusal';

export type Operator = '+' | '-' | '*' | '/' | '^' | '<' | '<=' | '>' | '>=' | '==' | '!=' | 'and' | 'or';

/** `at` and `end` delimit a name in the source, for messages and renaming. */
export type Expression =
  | { kind: 'number'; value: number }
  | { kind: 'text'; value: string }
  | { kind: 'name'; name: string; at: number; end: number }
  | { kind: 'negate' | 'not'; operand: Expression }
  | { kind: 'binary'; operator: Operator; left: Expression; right: Expression }
  | { kind: 'call'; name: string; args: Expression[]; at: number };

const MAX_LENGTH = 10_000;
const MAX_DEPTH = 200;

const PRECEDENCE = new Map<string, number>(
  [['or'], ['and'], [], ['<', '<=', '>', '>=', '==', '!='], ['+', '-'], ['*', '/'], [], ['^']].flatMap(
    (operators, rank) => operators.map((operator) => [operator, rank + 1] as const),
  ),
);
const NOT_PRECEDENCE = 3;
const NEGATE_PRECEDENCE = 7;

const SPELLINGS = new Map(
  Object.entries({
    '**': '^',
    '−': '-',
    '×': '*',
    '·': '*',
    '÷': '/',
    '=': '==',
    '<>': '!=',
    '≠': '!=',
    '≤': '<=',
    '≥': '>=',
    '&': 'and',
    '&&': 'and',
    '|': 'or',
    '||': 'or',
    '!': 'not',
  }),
);

const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?/y;
const WORD = /[\p{L}_][\p{L}\p{M}\p{N}_.]*/uy;
const SYMBOL = /\*\*|<=|>=|==|!=|<>|&&|\|\||[-+*/^<>=(),!&|−×·÷≠≤≥]/y;
const CLOSERS = new Map(Object.entries({ '`': '`', '[': ']', '"': '"', "'": "'", '“': '”' }));

interface Token {
  kind: 'number' | 'text' | 'name' | 'symbol' | 'end';
  text: string;
  at: number;
  end: number;
}

export class FormulaProblem extends Refusal {
  /** @param brief The message without its excerpt, for a box that marks the place itself. */
  constructor(
    message: string,
    readonly at: number,
    readonly brief: string,
  ) {
    super(message);
  }
}

/** A refusal that points at a place in the formula. */
export function formulaProblem(source: string, at: number, cause: string, cure: string): Refusal {
  const excerpt = `${at > 20 ? '…' : ''}${source.slice(Math.max(0, at - 20), at)}▸${source.slice(at, at + 20)}`;
  return new FormulaProblem(
    `${cause} at position ${at + 1} of the formula (${excerpt.replace(/\s/g, ' ')}). ${cure}`,
    at,
    `${cause} at position ${at + 1}. ${cure}`,
  );
}

function matchAt(pattern: RegExp, source: string, at: number): string | undefined {
  pattern.lastIndex = at;
  return pattern.exec(source)?.[0];
}

function readToken(source: string, at: number, phrases: string[]): Token {
  const token = (kind: Token['kind'], text: string, length: number) => ({ kind, text, at, end: at + length });
  const phrase = phrases.find(
    (name) => source.startsWith(name, at) && !/[\p{L}\p{N}_]/u.test(source.charAt(at + name.length)),
  );
  if (phrase) return token('name', phrase, phrase.length);
  const closer = CLOSERS.get(source[at]);
  if (closer) {
    let close = source.indexOf(closer, at + 1);
    while (close >= 0 && source[close + 1] === closer) close = source.indexOf(closer, close + 2);
    if (close < 0)
      throw formulaProblem(source, at, `${source[at]} is never closed`, `Add the closing ${closer}.`);
    const text = source.slice(at + 1, close).replaceAll(closer + closer, closer);
    return token('`]'.includes(closer) ? 'name' : 'text', text, close + 1 - at);
  }
  const number = matchAt(NUMBER, source, at);
  if (number) return token('number', number, number.length);
  const word = matchAt(WORD, source, at);
  if (word && /^(and|or|not)$/i.test(word)) return token('symbol', word.toLowerCase(), word.length);
  if (word) return token('name', word, word.length);
  const symbol = matchAt(SYMBOL, source, at);
  if (symbol) return token('symbol', SPELLINGS.get(symbol) ?? symbol, symbol.length);
  throw formulaProblem(
    source,
    at,
    `"${source[at]}" has no meaning`,
    'Remove it, or put a column name in `backticks`.',
  );
}

function tokenize(source: string, knownNames: readonly string[]): Token[] {
  // Only names with a space or a bracket are matched bare: "a-b" or "2" would change what a formula means.
  const phrases = knownNames
    .filter(
      (name) => /^[\p{L}_(][^+*/^<>=-]*$/u.test(name) && /[\s(:]/.test(name) && !/^\w+\(\w+\)$/.test(name),
    )
    .sort((a, b) => b.length - a.length);
  const tokens: Token[] = [];
  for (let at = 0; at < source.length;) {
    if (/\s/.test(source[at])) at++;
    else at = tokens[tokens.push(readToken(source, at, phrases)) - 1].end;
  }
  return [...tokens, { kind: 'end', text: '', at: source.length, end: source.length }];
}

/**
 * Any name can be written in `backticks` or [brackets].
 * @param knownNames Names with spaces that may also be written bare.
 */
export function parseExpression(source: string, knownNames: readonly string[] = []): Expression {
  if (source.length > MAX_LENGTH)
    throw new Refusal('The formula is longer than 10,000 characters. Shorten it.');
  const tokens = tokenize(source, knownNames);
  let next = 0;
  const accept = (symbol: string) =>
    tokens[next].kind === 'symbol' && tokens[next].text === symbol && ++next > 0;
  const fail = (cause: string, cure: string) => formulaProblem(source, tokens[next].at, cause, cure);

  function closeBracket(): void {
    if (accept(')')) return;
    if (tokens[next].kind === 'end') throw fail('A closing bracket is missing', 'Add ")".');
    throw fail(
      `"${tokens[next].text}" was not expected`,
      'Put an operator such as * before it, or close the bracket.',
    );
  }

  function operand(depth: number): Expression {
    if (accept('-')) return { kind: 'negate', operand: expression(NEGATE_PRECEDENCE, depth + 1) };
    if (accept('+')) return expression(NEGATE_PRECEDENCE, depth + 1);
    if (accept('not')) return { kind: 'not', operand: expression(NOT_PRECEDENCE, depth + 1) };
    if (accept('(')) {
      const inner = expression(0, depth + 1);
      closeBracket();
      return inner;
    }
    const { kind, text, at, end } = tokens[next];
    if (kind === 'symbol' || kind === 'end')
      throw fail('A number or name is missing', 'Complete the formula.');
    next++;
    if (kind === 'number') return { kind, value: Number(text) };
    if (kind === 'text') return { kind, value: text };
    if (!accept('(')) return { kind, name: text, at, end };
    const args: Expression[] = [];
    do args.push(expression(0, depth + 1));
    while (accept(','));
    closeBracket();
    return { kind: 'call', name: text.toLowerCase(), args, at };
  }

  function expression(weakest: number, depth: number): Expression {
    if (depth > MAX_DEPTH) throw fail('The formula is nested more than 200 deep', 'Simplify it.');
    let left = operand(depth);
    for (;;) {
      const precedence = tokens[next].kind === 'symbol' ? PRECEDENCE.get(tokens[next].text) : undefined;
      if (precedence === undefined || precedence <= weakest) return left;
      const operator = tokens[next++].text as Operator;
      // Powers group from the right. A chain of other operators deepens the tree by one each.
      const right = expression(operator === '^' ? precedence - 1 : precedence, ++depth);
      left = { kind: 'binary', operator, left, right };
    }
  }

  const tree = expression(0, 0);
  if (tokens[next].kind !== 'end') {
    const cure =
      tokens[next].text === ','
        ? 'Write decimals with a point.'
        : 'Remove it, or put an operator such as * before it.';
    throw fail(`"${tokens[next].text}" was not expected`, cure);
  }
  return tree;
}

/** Every use of a name, in the order written. */
export function nameNodes(tree: Expression): Extract<Expression, { kind: 'name' }>[] {
  switch (tree.kind) {
    case 'name':
      return [tree];
    case 'negate':
    case 'not':
      return nameNodes(tree.operand);
    case 'binary':
      return [...nameNodes(tree.left), ...nameNodes(tree.right)];
    case 'call':
      return tree.args.flatMap(nameNodes);
    default:
      return [];
  }
}

export function namesIn(tree: Expression): string[] {
  return [...new Set(nameNodes(tree).map((node) => node.name))];
}

/** A name as it can safely be written in a formula. */
export function quoteName(name: string): string {
  const isPlain = matchAt(WORD, name, 0) === name && !/^(and|or|not)$/i.test(name);
  return isPlain ? name : `\`${name.replaceAll('`', '``')}\``;
}

/** The formula with one name changed and all else as typed. */
export function renameInExpression(
  source: string,
  knownNames: readonly string[],
  from: string,
  to: string,
): string {
  return nameNodes(parseExpression(source, knownNames))
    .filter((node) => node.name === from)
    .reduceRight((text, { at, end }) => text.slice(0, at) + quoteName(to) + text.slice(end), source);
}

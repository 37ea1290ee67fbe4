/** The value of a numeric formula in every row. */
import { Refusal } from '../refusal';
import type { Expression, Operator } from './expression';

export const FUNCTIONS = new Map<string, (x: number) => number>(
  Object.entries({
    exp: Math.exp,
    log: Math.log,
    ln: Math.log,
    log10: Math.log10,
    log2: Math.log2,
    sqrt: Math.sqrt,
    abs: Math.abs,
    sin: Math.sin,
    cos: Math.cos,
    tan: Math.tan,
    atan: Math.atan,
    tanh: Math.tanh,
    logit: (p: number) => Math.log(p / (1 - p)),
    logistic: (x: number) => 1 / (1 + Math.exp(-x)),
  }),
);

/** A condition is 1 or 0, and missing where either side is. */
const condition = (holds: (a: number, b: number) => boolean) => (a: number, b: number) =>
  Number.isNaN(a) || Number.isNaN(b) ? NaN : Number(holds(a, b));

export const OPERATORS: Record<Operator, (a: number, b: number) => number> = {
  '+': (a, b) => a + b,
  '-': (a, b) => a - b,
  '*': (a, b) => a * b,
  '/': (a, b) => a / b,
  '^': (a, b) => a ** b,
  '<': condition((a, b) => a < b),
  '<=': condition((a, b) => a <= b),
  '>': condition((a, b) => a > b),
  '>=': condition((a, b) => a >= b),
  '==': condition((a, b) => a === b),
  '!=': condition((a, b) => a !== b),
  and: condition((a, b) => a !== 0 && b !== 0),
  or: condition((a, b) => a !== 0 || b !== 0),
};

export function evaluate(
  tree: Expression,
  size: number,
  column: (name: string) => Float64Array,
): Float64Array {
  const inner = (node: Expression) => evaluate(node, size, column);
  switch (tree.kind) {
    case 'number':
      return new Float64Array(size).fill(tree.value);
    case 'text':
      throw new Refusal(
        `"${tree.value}" is text where a number is needed. Put a column name in \`backticks\`.`,
      );
    case 'name':
      return column(tree.name);
    case 'negate':
      return inner(tree.operand).map((x) => -x);
    case 'not':
      return inner(tree.operand).map((x) => OPERATORS['=='](x, 0));
    case 'binary': {
      const right = inner(tree.right);
      const apply = OPERATORS[tree.operator];
      return inner(tree.left).map((x, i) => apply(x, right[i]));
    }
    case 'call': {
      const apply = FUNCTIONS.get(tree.name);
      if (!apply)
        throw new Refusal(
          `There is no function "${tree.name}". Use one of ${[...FUNCTIONS.keys()].join(', ')}.`,
        );
      if (tree.args.length !== 1)
        throw new Refusal(`${tree.name}() takes one value. Write decimals with a point.`);
      return inner(tree.args[0]).map((x) => apply(x));
    }
  }
}

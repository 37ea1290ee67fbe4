/** A formula as a graph in which equal subexpressions are one node, and its exact derivatives in the same graph. */
import { FUNCTIONS, OPERATORS } from './evaluate';
import type { Operator } from './expression';

/** What a node's value changes with: a sum of these. */
export const BY_PARAMETER = 1;
export const BY_ROW = 2;

/**
 * `op` is an operator, a function's name, `number`, `parameter`, `column` or `chain`. Operands come before their
 * node; a leaf has none (−1) and keeps its number or index in `value`.
 */
export interface GraphNode {
  op: string;
  left: number;
  right: number;
  value: number;
  varies: number;
}

/**
 * The product in the chain rule, where zero times infinity is zero. That gives the limits that curves need: the
 * derivative x^b·log x at x = 0, and a plateau whose exponential has overflowed.
 */
export function chainProduct(a: number, b: number): number {
  return a === 0 || b === 0 ? 0 : a * b;
}

export const BINARY_FUNCTIONS = new Map<string, (a: number, b: number) => number>([
  ['min', Math.min],
  ['max', Math.max],
]);

/** The function behind an `op` that is not a leaf. */
export function operation(op: string): (a: number, b: number) => number {
  if (op === 'chain') return chainProduct;
  return FUNCTIONS.get(op) ?? BINARY_FUNCTIONS.get(op) ?? OPERATORS[op as Operator];
}

export class Graph {
  readonly nodes: GraphNode[] = [];
  private readonly known = new Map<string, number>();
  private readonly derivatives = new Map<string, number>();
  readonly zero = this.number(0);
  readonly one = this.number(1);

  private intern(node: GraphNode): number {
    const key = `${node.op} ${node.left} ${node.right} ${node.value}`;
    if (!this.known.has(key)) this.known.set(key, this.nodes.push(node) - 1);
    return this.known.get(key)!;
  }

  number(value: number): number {
    return this.intern({ op: 'number', left: -1, right: -1, value, varies: 0 });
  }

  leaf(op: 'parameter' | 'column', index: number): number {
    const varies = op === 'column' ? BY_ROW : BY_PARAMETER;
    return this.intern({ op, left: -1, right: -1, value: index, varies });
  }

  /** A function of one value leaves `right` out. */
  apply(op: string, left: number, right = left): number {
    const [a, b] = [this.nodes[left], this.nodes[right]];
    if (a.op === 'number' && b.op === 'number') return this.number(operation(op)(a.value, b.value));
    const simpler = this.simplify(op, left, right);
    if (simpler !== undefined) return simpler;
    if (left > right && ['+', '*', 'chain'].includes(op)) [left, right] = [right, left];
    return this.intern({ op, left, right, value: 0, varies: a.varies | b.varies });
  }

  negate(node: number): number {
    return this.apply('-', this.zero, node);
  }

  private simplify(op: string, left: number, right: number): number | undefined {
    const { zero, one } = this;
    if (op === '+' && left === zero) return right;
    if ((op === '+' || op === '-') && right === zero) return left;
    if (op === '-' && left === zero && this.nodes[right].op === '-' && this.nodes[right].left === zero)
      return this.nodes[right].right;
    if (op === 'chain' && (left === zero || right === zero)) return zero;
    if ((op === '*' || op === 'chain') && left === one) return right;
    if (['*', 'chain', '/', '^'].includes(op) && right === one) return left;
    if (op !== '^' || this.nodes[right].op !== 'number') return undefined;
    if (right === zero) return one;
    return this.nodes[right].value === 2 ? this.apply('*', left, left) : undefined;
  }

  /** The node for ∂node/∂θ, θ being the parameter with that index. Steps and conditions count as flat. */
  derivative(node: number, parameter: number): number {
    const { op, value, varies } = this.nodes[node];
    if (!(varies & BY_PARAMETER)) return this.zero;
    if (op === 'parameter') return value === parameter ? this.one : this.zero;
    const key = `${node} ${parameter}`;
    if (!this.derivatives.has(key)) this.derivatives.set(key, this.differentiate(node, parameter));
    return this.derivatives.get(key)!;
  }

  private differentiate(node: number, parameter: number): number {
    const { op, left: a, right: b } = this.nodes[node];
    const [da, db] = [this.derivative(a, parameter), this.derivative(b, parameter)];
    if (da === this.zero && db === this.zero) return this.zero;
    const chain = (u: number, v: number) => this.apply('chain', u, v);
    const both = (byLeft: number, byRight: number) => this.apply('+', chain(byLeft, da), chain(byRight, db));
    switch (op) {
      case '+':
      case '-':
        return this.apply(op, da, db);
      case '*':
      case 'chain':
        return both(b, a);
      case '/':
        return chain(this.apply('-', da, chain(node, db)), this.apply('/', this.one, b));
      case '^':
        return both(
          chain(b, this.apply('^', a, this.apply('-', b, this.one))),
          chain(node, this.apply('log', a)),
        );
      case 'min':
        return both(this.apply('<=', a, b), this.apply('>', a, b));
      case 'max':
        return both(this.apply('>=', a, b), this.apply('<', a, b));
      default:
        return FUNCTIONS.has(op) ? chain(this.slope(op, a, node), da) : this.zero;
    }
  }

  /** f′(x), given the nodes of x and of y = f(x). */
  private slope(name: string, x: number, y: number): number {
    const { one, zero } = this;
    const over = (top: number, bottom: number) => this.apply('/', this.number(top), bottom);
    const square = (node: number) => this.apply('*', node, node);
    const slopes: Record<string, () => number> = {
      exp: () => y,
      log: () => over(1, x),
      ln: () => over(1, x),
      log10: () => over(Math.LOG10E, x),
      log2: () => over(Math.LOG2E, x),
      sqrt: () => over(0.5, y),
      abs: () => this.apply('-', this.apply('>', x, zero), this.apply('<', x, zero)),
      sin: () => this.apply('cos', x),
      cos: () => this.negate(this.apply('sin', x)),
      tan: () => this.apply('+', one, square(y)),
      atan: () => over(1, this.apply('+', one, square(x))),
      tanh: () => this.apply('-', one, square(y)),
      logit: () => over(1, this.apply('*', x, this.apply('-', one, x))),
      logistic: () => this.apply('*', y, this.apply('logistic', this.negate(x))),
    };
    return slopes[name]();
  }
}

/** A curve: a formula in columns and parameters, with exact first and second derivatives in the parameters. */
import { type Matrix, zeros } from '../numeric/matrix';
import { pick } from '../numeric/summaries';
import { FUNCTIONS } from './evaluate';
import { type Expression, formulaProblem, parseExpression } from './expression';
import { BINARY_FUNCTIONS, Graph } from './graph';
import { BLOCK_ROWS, Tape } from './tape';

/** Plain data, so it can cross threads. Every name in the formula is a parameter, a column or `pi`. */
export interface Curve {
  formula: Expression;
  parameters: string[];
  columns: { name: string; values: Float64Array }[];
  size: number;
}

function refuseUnusable(tree: Expression, source: string): void {
  if (tree.kind === 'text') {
    const at = Math.max(0, source.indexOf(tree.value) - 1);
    throw formulaProblem(
      source,
      at,
      'There is text where a number is needed',
      'Put a column name in `backticks`.',
    );
  }
  if (tree.kind === 'call') {
    const arity = FUNCTIONS.has(tree.name) ? 1 : BINARY_FUNCTIONS.has(tree.name) ? 2 : 0;
    if (arity === 0) {
      const known = [...FUNCTIONS.keys(), ...BINARY_FUNCTIONS.keys()].join(', ');
      throw formulaProblem(
        source,
        tree.at,
        `There is no function "${tree.name}"`,
        `Put * before the bracket, or use one of ${known}.`,
      );
    }
    if (tree.args.length !== arity) {
      const cause = `${tree.name}() takes ${arity === 1 ? 'one value' : 'two values'}`;
      throw formulaProblem(
        source,
        tree.at,
        cause,
        'Separate values by commas, and write decimals with a point.',
      );
    }
  }
  const parts =
    tree.kind === 'call'
      ? tree.args
      : tree.kind === 'binary'
        ? [tree.left, tree.right]
        : 'operand' in tree
          ? [tree.operand]
          : [];
  for (const part of parts) refuseUnusable(part, source);
}

/** Parses a curve's formula, refusing text and unknown functions at their position. */
export function parseCurve(source: string, columnNames: readonly string[] = []): Expression {
  const equation = /^\s*([\p{L}\p{N}_. ]+|`[^`]*`\s*)[=~](?!=)/u.exec(source)?.[0];
  if (equation && !columnNames.some((name) => name.startsWith(equation.trim())))
    throw formulaProblem(
      source,
      equation.length - 1,
      'There is an equation',
      `Write only its right-hand side, without "${equation.trim()}".`,
    );
  const tree = parseExpression(source, columnNames);
  refuseUnusable(tree, source);
  return tree;
}

/** The formula with names replaced by other formulas. */
export function substitute(tree: Expression, replacements: ReadonlyMap<string, Expression>): Expression {
  const inner = (node: Expression) => substitute(node, replacements);
  switch (tree.kind) {
    case 'name':
      return replacements.get(tree.name) ?? tree;
    case 'negate':
    case 'not':
      return { ...tree, operand: inner(tree.operand) };
    case 'binary':
      return { ...tree, left: inner(tree.left), right: inner(tree.right) };
    case 'call':
      return { ...tree, args: tree.args.map(inner) };
    default:
      return tree;
  }
}

/** The same curve on some of its rows, in the order given. */
export function curveRows(curve: Curve, rows: ArrayLike<number>): Curve {
  const columns = curve.columns.map(({ name, values }) => ({ name, values: pick(values, rows) }));
  return { ...curve, columns, size: rows.length };
}

function addToGraph(graph: Graph, tree: Expression, curve: Curve): number {
  const inner = (node: Expression) => addToGraph(graph, node, curve);
  switch (tree.kind) {
    case 'name': {
      if (curve.parameters.includes(tree.name))
        return graph.leaf('parameter', curve.parameters.indexOf(tree.name));
      const column = curve.columns.findIndex(({ name }) => name === tree.name);
      if (column >= 0) return graph.leaf('column', column);
      if (tree.name === 'pi') return graph.number(Math.PI);
      throw new Error(`${tree.name} is neither a parameter nor a column of the curve`);
    }
    case 'negate':
      return graph.negate(inner(tree.operand));
    case 'not':
      return graph.apply('==', inner(tree.operand), graph.zero);
    case 'binary':
      return graph.apply(tree.operator, inner(tree.left), inner(tree.right));
    case 'call':
      return graph.apply(tree.name, inner(tree.args[0]), inner(tree.args.at(-1)!));
    default:
      return graph.number(Number(tree.value));
  }
}

/** A curve ready to evaluate. It holds a workspace: make one for each thread. */
export class CompiledCurve {
  readonly size: number;
  /** How many parameters it is differentiated by. */
  readonly width: number;
  private readonly graph = new Graph();
  private readonly root: number;
  private readonly tapes: Tape[] = [];

  /** @param by The indices of the parameters to differentiate by; all unless given. */
  constructor(
    private readonly curve: Curve,
    private readonly by: readonly number[] = [...curve.parameters.keys()],
  ) {
    this.size = curve.size;
    this.width = by.length;
    this.root = addToGraph(this.graph, curve.formula, curve);
  }

  private record(order: number): Tape {
    const { graph, root, by, curve } = this;
    const first = order < 1 ? [] : by.map((j) => graph.derivative(root, j));
    const second =
      order < 2 ? [] : first.flatMap((node, j) => by.slice(0, j + 1).map((l) => graph.derivative(node, l)));
    const columns = curve.columns.map(({ values }) => values);
    return new Tape(graph, [root, ...first, ...second], columns, curve.size);
  }

  /**
   * Rows `from` to `to` − 1, written from the start of each buffer without allocating. Row i has its derivative by
   * parameter j at jacobian[i·width + j], and by j and l ≤ j at hessians[i·width(width + 1)/2 + j(j + 1)/2 + l].
   */
  evaluate(
    theta: ArrayLike<number>,
    from: number,
    to: number,
    values: Float64Array,
    jacobian?: Float64Array,
    hessians?: Float64Array,
  ): void {
    const order = hessians ? 2 : jacobian ? 1 : 0;
    const tape = (this.tapes[order] ??= this.record(order));
    const { width } = this;
    tape.setParameters(theta);
    for (let start = from; start < to; start += BLOCK_ROWS) {
      const rows = Math.min(BLOCK_ROWS, to - start);
      tape.runBlock(start, rows);
      tape.copyBlock(start, rows, 0, 1, values, start - from);
      if (jacobian) tape.copyBlock(start, rows, 1, width, jacobian, start - from);
      if (hessians) tape.copyBlock(start, rows, 1 + width, (width * (width + 1)) / 2, hessians, start - from);
    }
  }

  /** As many of the given parameters as the curve is linear in together, earlier ones first. */
  linearParameters(among: readonly number[]): number[] {
    const { graph, root } = this;
    const linear: number[] = [];
    for (const j of among) {
      const slope = graph.derivative(root, j);
      if (slope !== graph.zero && [...linear, j].every((l) => graph.derivative(slope, l) === graph.zero))
        linear.push(j);
    }
    return linear;
  }
}

/** What a fit needs of a curve. */
export type MeanFunction = Pick<CompiledCurve, 'size' | 'width' | 'evaluate'>;

/** The values and the Jacobian in every row, newly allocated. */
export function linearize(
  mean: MeanFunction,
  theta: ArrayLike<number>,
): { values: Float64Array; jacobian: Matrix } {
  const [values, jacobian] = [new Float64Array(mean.size), zeros(mean.size, mean.width)];
  mean.evaluate(theta, 0, mean.size, values, jacobian.data);
  return { values, jacobian };
}

export function curveValues(curve: Curve, theta: ArrayLike<number>): Float64Array {
  const values = new Float64Array(curve.size);
  new CompiledCurve(curve).evaluate(theta, 0, curve.size, values);
  return values;
}

/** Linear statements about coefficients, such as "x1 + 2*x2 = 1" or "dose >= 0". */
import { Refusal } from '../refusal';
import { INTERCEPT } from './design';
import { OPERATORS } from './evaluate';
import { type Expression, parseExpression, quoteName } from './expression';

/** weights · β = value, or weights · β ≥ value. */
export interface Restriction {
  weights: Float64Array;
  relation: '=' | '>=';
  value: number;
}

export function parseRestriction(text: string, names: readonly string[]): Restriction {
  const k = names.length;
  const notLinear = () =>
    new Refusal(
      `"${text}" is not a linear statement about coefficients. Write it like a - 2*b = 0 or a >= 0.`,
    );
  const isConstant = (form: Float64Array) => form.subarray(0, k).every((weight) => weight === 0);

  /** The weight of each coefficient, then the constant. */
  function linearForm(node: Expression): Float64Array {
    const form = new Float64Array(k + 1);
    if (node.kind === 'number') return form.fill(node.value, k);
    if (node.kind === 'negate') return linearForm(node.operand).map((weight) => -weight);
    if (node.kind === 'name') {
      const j = names.indexOf(
        !names.includes(node.name) && /^intercept$/i.test(node.name) ? INTERCEPT : node.name,
      );
      if (j >= 0) return form.fill(1, j, j + 1);
      throw new Refusal(
        `"${node.name}" is not a coefficient of this model. Use ${names.map(quoteName).join(', ')}.`,
      );
    }
    if (node.kind !== 'binary') throw notLinear();
    const [left, right] = [linearForm(node.left), linearForm(node.right)];
    const apply = OPERATORS[node.operator];
    if (node.operator === '+' || node.operator === '-')
      return left.map((weight, j) => apply(weight, right[j]));
    if (node.operator === '*' && isConstant(left)) return right.map((weight) => weight * left[k]);
    if ('*/'.includes(node.operator) && isConstant(right))
      return left.map((weight) => apply(weight, right[k]));
    throw notLinear();
  }

  const tree = parseExpression(text, names);
  if (tree.kind !== 'binary' || !['==', '<', '<=', '>', '>='].includes(tree.operator)) throw notLinear();
  const sign = tree.operator.startsWith('<') ? -1 : 1;
  const form = linearForm({ ...tree, operator: '-' }).map((weight) => sign * weight + 0);
  if (isConstant(form) || !form.every(Number.isFinite)) throw notLinear();
  return { weights: form.slice(0, k), relation: tree.operator === '==' ? '=' : '>=', value: 0 - form[k] };
}

/** A filter as rules to point and click, and as the condition that is kept and reported. */
import { type Expression, parseExpression, quoteName } from '../../formula/expression';
import { Refusal } from '../../refusal';
import { quoteText } from '../computed/compile';
import { parseCell } from '../parse-cell';
import { type Table, findColumn, isoDate } from '../table';
import { columnNames, requireColumn } from './edit';

export type Test = '=' | '!=' | '<' | '<=' | '>' | '>=' | 'contains' | 'missing' | 'present';

export interface Rule {
  column: string;
  test: Test;
  value: string;
}

export interface Rules {
  join: 'and' | 'or';
  rules: Rule[];
}

export const takesValue = (test: Test) => test !== 'missing' && test !== 'present';

function ruleText(table: Table, { column: name, test, value }: Rule): string {
  const { type, levels } = requireColumn(table, name);
  if (!takesValue(test)) return `${test === 'present' ? 'not ' : ''}missing(${quoteName(name)})`;
  if (value.trim() === '') throw new Refusal(`Give the value to compare ${name} with.`);
  if (test === 'contains') return `contains(${quoteName(name)}, ${quoteText(value)})`;
  if (levels) return `${quoteName(name)} ${test} ${quoteText(value)}`;
  const cell = parseCell(value, type);
  if (cell.kind !== 'value' || cell.side)
    throw new Refusal(
      `"${value}" is not a plain ${type}. Write it as ${type === 'date' ? '2026-03-31' : '1250.5'}.`,
    );
  return `${quoteName(name)} ${test} ${type === 'date' ? quoteText(isoDate(cell.value)) : cell.value}`;
}

export function conditionOf(table: Table, { join, rules }: Rules): string {
  return rules.map((rule) => ruleText(table, rule)).join(` ${join} `);
}

function literalOf(tree?: Expression): string | undefined {
  if (tree?.kind === 'negate' && tree.operand.kind === 'number') return String(-tree.operand.value);
  return tree?.kind === 'number' || tree?.kind === 'text' ? String(tree.value) : undefined;
}

function ruleOf(tree: Expression): Rule | undefined {
  if (tree.kind === 'not') {
    const inner = ruleOf(tree.operand);
    return inner?.test === 'missing' ? { ...inner, test: 'present' } : undefined;
  }
  if (tree.kind !== 'call' && tree.kind !== 'binary') return undefined;
  const [test, subject, object] =
    tree.kind === 'call'
      ? [tree.name, ...tree.args]
      : [tree.operator.replace('==', '='), tree.left, tree.right];
  const value = test === 'missing' ? '' : literalOf(object);
  const isRule = subject.kind === 'name' && value !== undefined && /^([<>!=]=?|contains|missing)$/.test(test);
  return isRule ? { column: subject.name, test: test as Test, value } : undefined;
}

/** The rules that give this condition; undefined where it is more than rules can say. */
export function rulesOf(table: Table, condition: string): Rules | undefined {
  const tree = parseExpression(condition, columnNames(table));
  const join = tree.kind === 'binary' && tree.operator === 'or' ? 'or' : 'and';
  const parts = (node: Expression): Expression[] =>
    node.kind === 'binary' && node.operator === join ? [...parts(node.left), ...parts(node.right)] : [node];
  const rules = parts(tree).map(ruleOf);
  return rules.every((rule): rule is Rule => !!rule && !!findColumn(table, rule.column))
    ? { join, rules }
    : undefined;
}

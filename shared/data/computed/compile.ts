/** From a formula's text to a function of the row. Faults that do not depend on the row are refused here. */
import { type Expression, namesIn, parseExpression } from '../../formula/expression';
import { Refusal } from '../../refusal';
import { columnNames } from '../edits/edit';
import { type Column, type Table, findColumn } from '../table';
import { FUNCTIONS } from './functions';
import { OPERATORS } from './operators';
import { type Term, literalTerm, numeric } from './terms';
import { BAD_INPUT, BEYOND_LIMIT, beyond, negate } from './values';

/**
 * Values below a limit in a measured column with no negative value are taken to be positive, as concentrations are.
 * A computed column may hold logarithms, so nothing is assumed of it.
 */
export function hasPositiveLimits({ censoring, formula, values }: Column): boolean {
  if (!censoring || formula !== undefined) return false;
  for (let i = 0; i < values.length; i++) if (values[i] < 0) return false;
  return true;
}

function columnTerm(table: Table, name: string): Term {
  const column = findColumn(table, name);
  if (!column) {
    const near = columnNames(table).find((other) => other.toLowerCase() === name.toLowerCase());
    throw new Refusal(
      `There is no column "${name}". ${near ? `Did you mean ${near}?` : 'Check its spelling, or put text in "quotation marks".'}`,
    );
  }
  const { values, levels, censoring, misfits } = column;
  const positive = hasPositiveLimits(column);
  const at: Term['at'] = (row) => {
    const value = values[row];
    if (Number.isNaN(value))
      return !misfits?.has(row) ? null : misfits.get(row) === BEYOND_LIMIT.problem ? BEYOND_LIMIT : BAD_INPUT;
    return levels ? levels[value] : censoring?.[row] ? beyond(censoring[row], value, positive) : value;
  };
  return { type: levels ? 'text' : column.type === 'date' ? 'date' : 'number', at, called: name, levels };
}

function callTerm(name: string, args: Term[]): Term {
  const called = FUNCTIONS.get(name);
  if (!called) throw new Refusal(`There is no function "${name}". Choose one from the list of functions.`);
  if (args.length < called.fewest || args.length > called.most) {
    throw new Refusal(
      `${name}() has too ${args.length < called.fewest ? 'few' : 'many'} values. Write it as ${called.usage}, with a point in decimals.`,
    );
  }
  return called.build(args);
}

function compileTree(tree: Expression, table: Table): Term {
  const inner = (node: Expression) => compileTree(node, table);
  switch (tree.kind) {
    case 'number':
    case 'text':
      if (tree.value === Infinity) throw new Refusal('A number in the formula is too large. Correct it.');
      return literalTerm(tree.value);
    case 'name':
      return columnTerm(table, tree.name);
    case 'negate':
      return tree.operand.kind === 'number' && tree.operand.value < Infinity
        ? literalTerm(0 - tree.operand.value)
        : numeric([inner(tree.operand)], negate);
    case 'not':
      return OPERATORS['=='](inner(tree.operand), literalTerm(0));
    case 'binary':
      return OPERATORS[tree.operator](inner(tree.left), inner(tree.right));
    case 'call':
      return callTerm(tree.name, tree.args.map(inner));
  }
}

export function compile(formula: string, table: Table): Term {
  return compileTree(parseExpression(formula, columnNames(table)), table);
}

/** The names of the columns that a formula reads. */
export function inputsOf(formula: string, table: Table): string[] {
  return namesIn(parseExpression(formula, columnNames(table)));
}

/** A text as it is written in a formula. */
export function quoteText(text: string): string {
  return `"${text.replaceAll('"', '""')}"`;
}

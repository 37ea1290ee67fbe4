/** Model terms: "age", "log(dose)", "factor(site)", "spline(age, 4)", and interactions such as "arm:day". */
import { Refusal } from '../refusal';
import { type Expression, namesIn, parseExpression, quoteName, renameInExpression } from './expression';

export type TermPart = { text: string } & (
  | { kind: 'column' | 'factor'; name: string }
  | { kind: 'expression'; expression: Expression }
  | { kind: 'spline'; expression: Expression; df: number }
);

const DEFAULT_SPLINE_DF = 3;
const MAX_SPLINE_DF = 20;

/** Splits at colons outside brackets and backticks. */
function splitInteraction(term: string, columns: readonly string[]): string[] {
  if (columns.includes(term)) return [term];
  const parts = [''];
  let depth = 0;
  let quoted = false;
  for (const character of term) {
    if (character === '`') quoted = !quoted;
    else if (!quoted) depth += Number('(['.includes(character)) - Number(')]'.includes(character));
    if (character === ':' && depth === 0 && !quoted) parts.push('');
    else parts[parts.length - 1] += character;
  }
  return parts.map((part) => part.trim());
}

function parsePart(text: string, columns: readonly string[]): TermPart {
  if (columns.includes(text) || /^[\p{L}\p{N}_. ]+$/u.test(text)) return { kind: 'column', name: text, text };
  const expression = parseExpression(text, columns);
  if (expression.kind === 'name') return { kind: 'column', name: expression.name, text: expression.name };
  if (expression.kind === 'call' && expression.name === 'factor' && expression.args[0].kind === 'name') {
    return { kind: 'factor', name: expression.args[0].name, text: expression.args[0].name };
  }
  if (expression.kind === 'call' && expression.name === 'spline') {
    const [inner, given] = expression.args;
    const df = given === undefined ? DEFAULT_SPLINE_DF : given.kind === 'number' ? given.value : NaN;
    if (!Number.isInteger(df) || df < 2 || df > MAX_SPLINE_DF) {
      throw new Refusal(`${text} needs between 2 and ${MAX_SPLINE_DF} pieces. Write it as spline(age, 4).`);
    }
    return { kind: 'spline', expression: inner, df, text };
  }
  return { kind: 'expression', expression, text };
}

export function parseTerm(term: string, columns: readonly string[]): TermPart[] {
  return splitInteraction(term, columns).map((part) => parsePart(part, columns));
}

/** The columns that a part reads. */
export function partColumns(part: TermPart): string[] {
  return 'name' in part ? [part.name] : namesIn(part.expression);
}

export function termColumns(term: string, columns: readonly string[]): string[] {
  return [...new Set(parseTerm(term, columns).flatMap(partColumns))];
}

/** The term for an interaction of columns. */
export function interactionTerm(names: readonly string[]): string {
  return names.map((name) => (/[:()[\]`]/.test(name) ? quoteName(name) : name)).join(':');
}

export function renameInTerm(term: string, columns: readonly string[], from: string, to: string): string {
  if (term === from) return to;
  return splitInteraction(term, columns)
    .map((part) => {
      if (part === from) return interactionTerm([to]);
      return columns.includes(part) ? part : renameInExpression(part, columns, from, to);
    })
    .join(':');
}

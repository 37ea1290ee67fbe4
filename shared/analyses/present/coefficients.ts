/** Tables and sentences for the coefficients of any model with a design matrix. */
import type { Coefficient } from '../../formula/design';
import type { ColumnSpec, Effect } from '../../report/result';
import {
  type Interval,
  estimatePhrase,
  formatPercent,
  listOf,
  withUnit,
  namedLevel,
} from '../../report/words';

export type Inference = Interval & { se?: number; p?: number };

/** A summary states this many coefficients; the table has them all. */
const MOST_SENTENCES = 6;

/** The usual columns, with the same ids in every analysis: estimate, se, lower, upper and p. */
export function estimateColumns<Item>(
  of: (item: Item) => Inference,
  level: number,
  omit: ('se' | 'p')[] = [],
) {
  const percent = formatPercent(level, 5);
  const specs: ColumnSpec<Item>[] = [
    ['estimate', 'Estimate', (item) => of(item).estimate],
    ['se', 'SE', (item) => of(item).se],
    ['lower', `Lower ${percent}`, (item) => of(item).lower],
    ['upper', `Upper ${percent}`, (item) => of(item).upper],
    ['p', 'P', (item) => of(item).p, 'p'],
  ];
  return specs.filter(([id]) => !omit.includes(id as 'se'));
}

/** "sex: male vs female". */
export function coefficientLabel({ name, reference }: Coefficient): string {
  return reference === undefined ? name : `${name} vs ${reference}`;
}

/** For a result's `effects`. An intercept beside slopes, and a spline's pieces, carry no claim of their own. */
export function coefficientEffects(
  coefficients: Coefficient[],
  estimates: Interval[],
  qualifier?: string,
): Effect[] {
  return coefficients.flatMap((coefficient, j) => {
    const isIntercept = coefficient.kind === 'intercept';
    if (coefficient.kind === 'spline' || (isIntercept && coefficients.length > 1)) return [];
    const { estimate, lower, upper } = estimates[j];
    const label = coefficientLabel(coefficient) + (qualifier ? ` (${qualifier})` : '');
    return { label, estimate, lower, upper, neutral: isIntercept ? null : 0 };
  });
}

export interface Wording {
  /** What the model describes: "median BMI", "mean weight". */
  quantity: string;
  level: number;
  unit?: string;
  /** "CI" unless set; "credible interval" for a Bayesian fit. */
  interval?: string;
}

/** One coefficient in plain words, estimate and interval first. */
export function coefficientSentence(
  coefficient: Coefficient,
  inference: Inference,
  wording: Wording,
): string {
  const { quantity, level, unit, interval } = wording;
  const { kind, name, variables, reference } = coefficient;
  const amount = estimatePhrase(inference, level, unit, interval);
  const where = whereItHolds(coefficient);
  if (kind === 'intercept') return `The ${quantity} is ${amount}.`;
  if (kind === 'interaction') return `The interaction ${name} adds ${amount} to the ${quantity}${where}.`;
  if (kind !== 'level') {
    const step = coefficient.unit ? withUnit('1', coefficient.unit) : '1 unit';
    return `The ${quantity} differs by ${amount} for each ${step} higher ${name}${where}.`;
  }
  if (reference === undefined)
    return `For ${namedLevel(variables[0], coefficient.level)}, the baseline ${quantity} is ${amount}.`;
  return `The ${quantity} differs by ${amount} for ${namedLevel(variables[0], coefficient.level)} compared with ${reference}${where}.`;
}

/** The sentences of a model's summary. */
export function coefficientSentences(
  coefficients: Coefficient[],
  inferences: Inference[],
  wording: Wording,
  most = MOST_SENTENCES,
): string[] {
  const told = [...coefficients.keys()].filter(
    (j) =>
      coefficients[j].kind !== 'spline' &&
      (coefficients[j].kind !== 'intercept' || coefficients.length === 1),
  );
  const sentences = told
    .slice(0, most)
    .map((j) => coefficientSentence(coefficients[j], inferences[j], wording));
  if (told.length > most) sentences.push(`The table gives the other ${told.length - most}.`);
  const curved = [...new Set(coefficients.filter(({ kind }) => kind === 'spline').map(({ term }) => term))];
  if (curved.length > 0)
    sentences.push(
      `Read the curve of ${listOf(curved)} from the figure: its pieces have no meaning one by one.`,
    );
  return sentences;
}

/** The closing caution of a regression's summary. */
export function associationNote(termCount: number): string {
  const adjusted = termCount > 1 ? 'Each estimate holds the other predictors fixed. ' : '';
  return `${adjusted}These are associations; they do not by themselves show cause.`;
}

/** For a coefficient that also enters an interaction: ", where week is 0". */
export function whereItHolds({ conditions = [] }: Coefficient): string {
  return conditions.length > 0 ? `, where ${listOf(conditions, conditions.length)}` : '';
}

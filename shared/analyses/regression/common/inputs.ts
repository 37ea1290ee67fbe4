/** Options that the regressions share: weights, and statements about coefficients. */
import type { Sample } from '../../../data/sample';
import { type Restriction, parseRestriction } from '../../../formula/restriction';
import { Refusal } from '../../../refusal';
import * as field from '../../frame/fields';

export const weights = (help: string) =>
  field.optional(field.column({ label: 'Weights', help, accepts: 'number', advanced: true }));

export const restrictions = (changes?: Partial<field.About> & { placeholder?: string }) =>
  field.texts({
    label: 'Restrictions on coefficients',
    help: 'What you know for certain, one statement a line. Put a name such as `sex: male` in backticks.',
    placeholder: 'a + b = 1, or dose >= 0',
    advanced: true,
    ...changes,
  });

export function takeWeights(sample: Sample, name?: string): Float64Array | undefined {
  if (name === undefined) return undefined;
  const values = sample.numbers(name);
  const bad = values.findIndex((value) => value <= 0);
  if (bad < 0) return values;
  throw new Refusal(
    `The weight ${name} is ${values[bad]} in row ${sample.rows[bad]}. Weights must be above zero: correct it, or leave that row out.`,
    'weights',
  );
}

export interface Statement extends Restriction {
  text: string;
}

/** A refusal names the option, so that the wizard shows it in place. */
export function parseStatements(
  texts: readonly string[],
  names: readonly string[],
  option: string,
): Statement[] {
  try {
    return texts.map((text) => ({ text, ...parseRestriction(text, names) }));
  } catch (error) {
    throw error instanceof Refusal ? new Refusal(error.message, option) : error;
  }
}

export function refuseContradiction(option: string): never {
  throw new Refusal(
    'These statements about the coefficients repeat or contradict one another. Remove those that follow from, or conflict with, the others.',
    option,
  );
}

export function parseEqualities(
  texts: readonly string[],
  names: readonly string[],
  option: string,
): Statement[] {
  const statements = parseStatements(texts, names, option);
  const other = statements.find(({ relation }) => relation !== '=');
  if (other)
    throw new Refusal(
      `"${other.text}" is an inequality, which cannot be used here. Write it with =, or remove it.`,
      option,
    );
  return statements;
}

/** Checking options against a definition, with messages in plain words. */
import { z } from 'zod';
import { Refusal } from '../../refusal';
import { listOf } from '../../report/words';
import type { Definition } from './definition';
import type { Draft, Field } from './fields';

export function optionsJsonSchema({ fields }: Definition): object {
  const shape = Object.entries(fields).map(([name, { schema, label, help }]) => [
    name,
    schema.meta({ title: label, description: help }),
  ]);
  return z.toJSONSchema(z.strictObject(Object.fromEntries(shape)), { io: 'input' });
}

/** The options that have a default. */
export function defaultOptions({ fields }: Definition): Draft {
  const entries = Object.entries(fields).map(([name, { schema }]) => [
    name,
    schema.safeParse(undefined).data,
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

const TYPE_WORDS: Record<string, string> = {
  array: 'a list, such as [a, b]',
  boolean: 'true or false',
  int: 'a whole number',
  number: 'a number',
  object: 'names with values',
  record: 'names with values',
  string: 'text',
};

function requirement(issue: z.core.$ZodIssue): string {
  switch (issue.code) {
    case 'invalid_type':
      return `Give ${TYPE_WORDS[issue.expected] ?? issue.expected}.`;
    case 'invalid_value':
      return `Use ${listOf(issue.values.map(String), 20, 'or')}.`;
    case 'too_small':
      if (issue.origin === 'string') return 'Fill it in.';
      if (issue.origin === 'array') return `Choose at least ${issue.minimum}.`;
      return `Give a value ${issue.inclusive ? 'of at least' : 'above'} ${issue.minimum}.`;
    case 'too_big':
      if (issue.origin === 'array') return `Choose at most ${issue.maximum}.`;
      return `Give a value ${issue.inclusive ? 'of at most' : 'below'} ${issue.maximum}.`;
    case 'unrecognized_keys':
      return `Remove ${listOf(issue.keys)}.`;
    case 'custom':
      return issue.message;
    default:
      return 'See its description for the values it takes.';
  }
}

/** One option's value. `called` is how the message names it. */
export function parseOption(
  name: string,
  field: Field,
  value: unknown,
  called = `${field.label} ("${name}")`,
): unknown {
  const parsed = field.schema.safeParse(value);
  if (parsed.success) {
    const repeated =
      field.control.kind === 'columns' &&
      (value as string[] | undefined)?.find((item, i, all) => all.indexOf(item) < i);
    if (repeated) throw new Refusal(`${called} lists ${repeated} twice. Remove one.`, name);
    return parsed.data;
  }
  if (value === undefined) {
    throw new Refusal(
      `${called} is needed. ${field.role ? 'Choose it from your columns.' : field.help}`,
      name,
    );
  }
  const shown = JSON.stringify(value).slice(0, 60);
  throw new Refusal(`${called} cannot be ${shown}. ${requirement(parsed.error.issues[0])}`, name);
}

/** The options with defaults filled in. */
export function parseOptions(definition: Definition, given: unknown): Draft {
  const { id, fields } = definition;
  if (typeof given !== 'object' || given === null || Array.isArray(given)) {
    throw new Refusal('The options must be names with values. Write them like {"outcome":"BMI"}.');
  }
  const unknown = Object.keys(given).find((name) => !Object.hasOwn(fields, name));
  if (unknown !== undefined) {
    throw new Refusal(`${id} has no option "${unknown}". Its options are ${Object.keys(fields).join(', ')}.`);
  }
  const entries = Object.entries(fields).map(([name, field]) => [
    name,
    parseOption(name, field, (given as Draft)[name]),
  ]);
  return Object.fromEntries(entries.filter(([, value]) => value !== undefined));
}

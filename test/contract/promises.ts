// What programs may rely on, as lists of short statements. Later releases may add statements, but never lose one.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { optionsJsonSchema } from '../../shared/analyses/frame/options';
import { ROOT } from '../support/data';

export const CONTRACT_PATH = join(ROOT, 'test/fixtures/contract.json');

/** By analysis id: `{ required, options, results }`. */
export const CONTRACT = existsSync(CONTRACT_PATH) ? JSON.parse(readFileSync(CONTRACT_PATH, 'utf8')) : {};

/** The kinds of value that a JSON Schema accepts. */
function accepted(schema) {
  const alternatives = schema.anyOf ?? schema.oneOf;
  if (alternatives) return alternatives.flatMap(accepted);
  if (schema.enum || 'const' in schema)
    return (schema.enum ?? [schema.const]).map((value) => JSON.stringify(value));
  if (schema.type === 'array' && schema.items) return accepted(schema.items).map((item) => `[${item}]`);
  return [schema.type ?? 'any'].flat().flatMap((type) => (type === 'number' ? [type, 'integer'] : type));
}

export function optionPromises(definition) {
  const { properties, required = [] } = optionsJsonSchema(definition);
  const options = Object.entries(properties).flatMap(([name, schema]) =>
    accepted(schema).map((kind) => `${name}=${kind}`),
  );
  return { required, options };
}

/** The fields, tables, columns and figures of a result. */
export function resultPromises(result) {
  return [
    ...Object.keys(result),
    ...result.tables.flatMap(({ id, columns }) => columns.map((column) => `${id}/${column.id}`)),
    ...result.figures.map(({ id }) => `figure:${id}`),
  ];
}

export const missingFrom = (present, promised = []) =>
  promised.filter((promise) => !present.includes(promise));

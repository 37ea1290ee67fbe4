/** `ogive list` and `ogive describe`. */
import { CATALOGUE, findAnalysis } from '../../shared/analyses/catalogue';
import { FAMILIES } from '../../shared/analyses/frame/definition';
import { optionsJsonSchema } from '../../shared/analyses/frame/options';
import { Refusal } from '../../shared/refusal';
import { examplePath } from '../files/example-path';
import { readArguments } from './arguments';
import { columnsText, print, printJson } from './output';

const FLAGS = { json: { type: 'boolean' } } as const;

export function list(words: string[]): Promise<void> {
  const { values } = readArguments(words, FLAGS, 0, 'list [--json]');
  if (values.json) return printJson(CATALOGUE.map(({ id, title, family }) => ({ id, title, family })));
  const sections = Object.entries(FAMILIES).flatMap(([key, heading]) => {
    const rows = CATALOGUE.filter(({ family }) => family === key).map(({ id, title }) => [id, title]);
    return rows.length > 0 ? `${heading}\n${columnsText(rows)}` : [];
  });
  return print(sections.join('\n'));
}

export function describe(words: string[]): Promise<void> {
  const [name] = readArguments(words, FLAGS, 1, 'describe <id>').positionals;
  if (!name)
    throw new Refusal('No analysis was named. Write "ogive describe <id>"; "ogive list" gives the ids.');
  const definition = findAnalysis(name);
  const { id, title, family, question, references, example } = definition;
  const options = optionsJsonSchema(definition);
  const description = {
    id,
    title,
    family,
    question,
    options,
    example: { data: examplePath(definition), options: example.options },
    references,
  };
  return print(`${JSON.stringify(description, null, 2)}\n`);
}

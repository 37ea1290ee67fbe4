import { type ParseArgsConfig, parseArgs } from 'node:util';
import { Refusal } from '../../shared/refusal';

type Flags = NonNullable<ParseArgsConfig['options']>;
type Parsed<Options extends Flags> = ReturnType<
  typeof parseArgs<{ options: Options; allowPositionals: true }>
>;

/** A command's flags, and at most `most` other words. Anything else is refused with the command's usage. */
export function readArguments<Options extends Flags>(
  args: string[],
  options: Options,
  most: number,
  usage: string,
): Parsed<Options> {
  // Node's strict mode would refuse a value such as -99, and its messages are for programmers.
  const { values, positionals, tokens } = parseArgs({
    args,
    options: options as Flags,
    strict: false,
    tokens: true,
  });
  const refusal = (cause: string) => new Refusal(`${cause} Write "ogive ${usage}", or see "ogive --help".`);
  const seen = new Set<string>();
  for (const token of tokens) {
    if (token.kind !== 'option') continue;
    const { name, rawName, value, inlineValue } = token;
    if (!Object.hasOwn(options, name)) throw refusal(`There is no flag ${rawName} here.`);
    const { type, multiple } = options[name];
    if (type === 'boolean' && value !== undefined) throw refusal(`${rawName} takes no value.`);
    if (type === 'string' && (!value || (!inlineValue && value.startsWith('--'))))
      throw refusal(`${rawName} needs a value.`);
    if (type === 'string' && !multiple && seen.has(name)) throw refusal(`${rawName} is given twice.`);
    seen.add(name);
  }
  if (positionals.length > most)
    throw refusal(`"${positionals[most]}" is not expected here; put quotes round anything that has spaces.`);
  return { values, positionals } as Parsed<Options>;
}

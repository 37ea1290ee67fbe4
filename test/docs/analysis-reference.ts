// docs/analyses.md, from the definitions.
import { format, resolveConfig } from 'prettier';
import { CATALOGUE } from '../../shared/analyses/catalogue';
import { SAMPLE_FIELDS, refitWithout } from '../../shared/analyses/frame/common-fields';
import { FAMILIES } from '../../shared/analyses/frame/definition';

const COMMON = { ...SAMPLE_FIELDS, refitWithout };

const code = (value) => `\`${typeof value === 'string' ? value : JSON.stringify(value)}\``;
const prose = (text) => text.replace(/[*_<|]/g, '\\$&');

function optionRow([name, { label, help, schema, control }]) {
  const { success, data } = schema.safeParse(undefined);
  const isEmpty = data === undefined || (typeof data === 'object' && Object.keys(data).length === 0);
  const choices = control.choices
    ? ` One ${control.kind === 'choices' ? 'or more ' : ''}of ${Object.keys(control.choices).map(code).join(', ')}.`
    : '';
  return `| ${code(name)} | ${success ? (isEmpty ? '' : code(data)) : 'required'} | **${prose(label)}.** ${prose(help)}${choices} |`;
}

const optionTable = (entries) =>
  ['| Option | Default | Meaning |', '| - | - | - |', ...entries.map(optionRow)].join('\n');

function entry({ id, title, question, help, fields, example, variants = [], references }) {
  const own = Object.entries(fields).filter(([name, field]) => COMMON[name] !== field);
  return [
    `### ${id}`,
    `**${prose(title)}.** ${prose(question)} ${prose(help.when)}`,
    ...variants.map((variant) => `Also in the menu as **${prose(variant.title)}**.`),
    help.assumes.map((assumption) => `- ${prose(assumption)}`).join('\n'),
    // Aligning these columns would fill the file with spaces.
    `<!-- prettier-ignore -->\n${optionTable(own)}`,
    `Example: ${prose(example.title)}${example.data ? ` (${code(example.data)})` : ''}, with ${code(example.options)}.`,
    `References: ${references.map(prose).join(' ')}`,
  ];
}

export async function analysisReference(path) {
  const families = Object.entries(FAMILIES).map(([key, heading]) => ({
    heading,
    members: CATALOGUE.filter(({ family }) => family === key),
  }));
  const parts = [
    '# Analysis reference',
    'Written from the analyses’ definitions by `npm run docs`. [methods.md](methods.md) leads to the formulas and limits.',
    families
      .map(({ heading, members }) => `- ${heading}: ${members.map(({ id }) => `[${id}](#${id})`).join(', ')}`)
      .join('\n'),
    'Every analysis that reads data also takes these; `refitWithout` is for those with influence measures.',
    `<!-- prettier-ignore -->\n${optionTable(Object.entries(COMMON))}`,
    ...families.flatMap(({ heading, members }) => [`## ${heading}`, ...members.flatMap(entry)]),
  ];
  return format(parts.join('\n\n'), { ...(await resolveConfig(path)), parser: 'markdown' });
}

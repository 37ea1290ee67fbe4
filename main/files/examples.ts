/** The example study of each analysis, from the data in assets/data. */
import { readFileSync } from 'node:fs';
import type { Definition } from '../../shared/analyses/frame/definition';
import { readTable } from '../../shared/data/read-table';
import { EMPTY_TABLE } from '../../shared/data/table';
import { type Study, newStudy } from '../../shared/project/study';
import { assetPath } from '../installation';
import { examplePath } from './example-path';

/** The file's name, with the credit and origin from the description beside it. */
function creditOf(file: string): string {
  const description = readFileSync(assetPath('data', file.replace(/\.\w+$/, '.md')), 'utf8');
  const lines = description.match(/^(Credit|Origin):.*$/gm) ?? [];
  return [file, ...lines.map((line) => line.trim().replace(/\.$/, ''))].join('. ');
}

/** The analysis is not yet run. */
export function exampleStudy(definition: Definition): Study {
  const { data, title, options } = definition.example;
  const table = data ? readTable(readFileSync(examplePath(definition)!), data).table : EMPTY_TABLE;
  return {
    ...newStudy(title, table, data ? creditOf(data) : ''),
    analyses: [{ key: 'example', analysis: definition.id, title: definition.title, options }],
  };
}

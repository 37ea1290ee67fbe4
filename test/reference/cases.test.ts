import { readFileSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { EMPTY_TABLE } from '../../shared/data/table';
import { serialJob } from '../../shared/job';
import { checkCase } from '../../shared/verification/suite';
import { ROOT, dataPath, loadData } from '../support/data';

const folder = join(ROOT, 'assets', 'reference');

for (const name of readdirSync(folder).map((file) => basename(file, '.json'))) {
  describe(`reference ${name}`, () => {
    for (const reference of JSON.parse(readFileSync(join(folder, `${name}.json`), 'utf8'))) {
      test.skipIf(reference.data && !dataPath(reference.data))(reference.id, async () => {
        const { suite } = await import(`../../shared/verification/cases/${name}.ts`);
        const table = reference.data ? loadData(reference.data) : EMPTY_TABLE;
        const agreements = await checkCase(suite, reference, table, serialJob());
        expect(agreements.filter(({ agrees }) => !agrees)).toEqual([]);
      });
    }
  });
}

import { expect, test } from 'vitest';
import { CATALOGUE } from '../../shared/analyses/catalogue';
import { optionsJsonSchema } from '../../shared/analyses/frame/options';
import { EMPTY_TABLE } from '../../shared/data/table';
import { CONTRACT, missingFrom, resultPromises } from '../contract/promises';
import { expectPresentable, run } from '../support/analysis';

for (const definition of CATALOGUE) {
  test(`the example of ${definition.id} gives a sound, complete result`, async () => {
    const result = await run(
      definition.id,
      definition.example.data ?? EMPTY_TABLE,
      definition.example.options,
    );
    expectPresentable(result);
    expect(result.checks.filter(({ level }) => level === 'error')).toEqual([]);
    expect(result.tables.length).toBeGreaterThan(0);
    expect(result.figures.length).toBeGreaterThan(0);
    expect(missingFrom(resultPromises(result), CONTRACT[definition.id].results)).toEqual([]);
    expect(Object.keys(optionsJsonSchema(definition).properties)).toEqual(Object.keys(definition.fields));
  });
}

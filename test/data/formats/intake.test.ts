import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readTable } from '../../../shared/data/read-table';
import { ROOT } from '../../support/data';
import { fixture, loadFixture, valuesOf } from './support';

const expected = JSON.parse(fixture('intake/expected.json').toString());

test.each(Object.keys(expected))('%s gives the values in expected.json', async (name) => {
  const values = valuesOf(await loadFixture(`intake/${name}`));
  expect(Object.entries(values)).toEqual(Object.entries(expected[name].columns));
});

const folders = [join(ROOT, 'assets', 'data'), process.env.OGIVE_REFERENCE_DATA].filter(Boolean);
const cleanFiles = folders.flatMap((folder) =>
  readdirSync(folder)
    .filter((name) => name.endsWith('.csv'))
    .map((name) => join(folder, name)),
);

test('clean files read as a plain split at the commas would read them, with nothing to remark', () => {
  expect(cleanFiles.length).toBeGreaterThan(0);
  for (const path of cleanFiles) {
    const bytes = readFileSync(path);
    const [names, ...rows] = bytes
      .toString()
      .replaceAll('"', '')
      .trim()
      .split(/\r?\n/)
      .map((line) => line.split(','));
    const plain = (text) =>
      text === '' || text === 'NA' ? null : Number.isNaN(Number(text)) ? text : Number(text);
    const reading = readTable(bytes, path);
    expect.soft(reading.notes, path).toEqual([]);
    const same = (text, value) =>
      value === plain(text) ||
      value === text ||
      (/^[<>]/.test(text) && value[text[0] === '<' ? 'below' : 'above'] === Number(text.slice(1)));
    const values = valuesOf(reading);
    expect(Object.keys(values), path).toEqual(names);
    expect
      .soft(
        rows.find((row, i) => row.some((text, j) => !same(text, values[names[j]][i]))),
        path,
      )
      .toBeUndefined();
  }
});

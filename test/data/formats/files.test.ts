// Files written by other programs. The values are those of test/reference/r/import-files.R and import-workbooks.py.
import { utils, write } from '@e965/xlsx';
import { expect, test } from 'vitest';
import { loadTable } from '../../../shared/data/read-table';
import { findColumn } from '../../../shared/data/table';
import { loadFixture, valuesOf } from './support';

const load = (name, settings?) => loadFixture(`formats/${name}`, settings);

const PLAIN = {
  id: [1, 2, 3, 4, 5],
  weight: [71.3, null, -0.001234, 1e10, 0],
  visit: ['2026-01-05', '1959-12-31', null, '2000-02-29', '1970-01-01'],
  taken: ['2026-01-05T08:30:15', null, '1999-12-31T23:59:59', '2026-03-01T12:00:00', '1960-01-01T00:00:01'],
  code: ['007', '12', null, '12', '3'],
  rna: [{ below: 50 }, 1200, null, { above: 750_000 }, 80],
};
const ARM = ['Active', 'Placebo', 'Active', null, 'Placebo'];
const essay = (times) => [Array(times).fill('Zürich 0123456789.').join(' '), 'short', null, 'short', 'end'];

test.each(['byte-codes.sav', 'uncompressed.sav', 'zlib.zsav'])(
  'SPSS: %s, with labels and missing codes',
  async (name) => {
    const reading = await load(name);
    expect(valuesOf(reading)).toMatchObject({
      ...PLAIN,
      essay: essay(40),
      arm: ARM,
      pain: [0, 3, 5, 7, 10],
      a_rather_long_variable_name: [1, null, null, null, 2.5],
      sex: ['Male', 'Female', null, 'Female', 'Male'],
      ward: ['North', 'South', 'North', 'North', 'South'],
    });
    expect(findColumn(reading.table, 'arm').levels).toEqual(['Placebo', 'Active']);
    expect(findColumn(reading.table, 'weight').label).toBe('Body weight');
  },
);

test.each([8, 10, 12, 13, 14, 15])('Stata %i', async (version) => {
  const expected = { ...PLAIN, arm: ARM, ...(version >= 13 && { essay: essay(150) }) };
  expect(valuesOf(await load(`stata-${version}.dta`))).toMatchObject(expected);
});

test.each([6, 7])('Stata %i', async (version) => {
  expect(valuesOf(await load(`stata-${version}.dta`))).toEqual({
    id: [1, 2, 3],
    weight: [71.3, null, 0],
    arm: ['Placebo', 'Active', null],
    site: ['Zürich', 'Genève', 'Oslo'],
  });
});

test.each([5, 8])('SAS transport %i', async (version) => {
  expect(valuesOf(await load(`sas-${version}.xpt`))).toMatchObject(PLAIN);
});

test.each(['1900.xlsx', '1904.xlsx', '1900.xls', '1904.xls'])('dates and formats of %s', async (name) => {
  expect(valuesOf(await load(`dates-${name}`))).toEqual({
    id: ['007', '012'],
    visit: ['2026-02-03', '1999-12-31'],
    taken: ['2026-02-03T08:30:00', '2026-02-04T23:59:00'],
    clock: ['08:30', '14:05'],
    response: [7, 42.5],
    rna: [{ below: 50 }, 1.125],
    site: ['Zürich', 'Łódź'],
  });
});

test('OpenDocument: repeated rows, and the saved value of a formula', async () => {
  const row = {
    visit: '2026-02-03',
    unstyled: '2026-02-03T08:30:00',
    response: 7,
    clock: '08:30',
    double: 0.14,
    site: 'Łódź',
  };
  const twice = Object.fromEntries(Object.entries(row).map(([name, value]) => [name, [value, value]]));
  expect(valuesOf(await load('calc.ods'))).toEqual(twice);
});

test('a workbook with a cover sheet, merged headings and a formula that was never worked out', async () => {
  const reading = await load('merged.xlsx');
  expect(valuesOf(reading)).toEqual({
    id: [1, 1, 2],
    'Baseline sbp': [120, 122, 140],
    'Baseline dbp': [80, 81, 90],
    'Week 4 sbp': [null, 118, 131],
    'Week 4 dbp': [78, '=C6-1', 85],
  });
  expect(reading.notes.join(' ')).toMatch(/"Visits" was read.*no result for the formulas in E6/);
  expect(valuesOf(await load('merged.xlsx', { sheet: 'doses' }))).toEqual({ dose: [5, 10] });
});

test('a CSV file that Excel opened as one column and saved as a workbook', async () => {
  const book = utils.book_new(utils.aoa_to_sheet([['id;x'], ['1;2,5'], ['2;0,900']]));
  const bytes = write(book, { type: 'buffer', bookType: 'xlsx' });
  expect(valuesOf(await loadTable(bytes, 'a.xlsx'))).toEqual({ id: [1, 2], x: [2.5, 0.9] });
});

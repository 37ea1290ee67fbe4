import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { read } from '@e965/xlsx';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { exportCsv } from '../../../shared/data/formats/export-csv';
import { exportXlsx } from '../../../shared/data/formats/export-xlsx';
import { loadTable, readTable } from '../../../shared/data/read-table';
import { cellText, tableOf } from '../../../shared/data/table';
import { Refusal } from '../../../shared/refusal';
import { ROOT } from '../../support/data';
import { fixture, readText, valuesOf } from './support';
import { writeDta, writeSav, writeXpt } from './writers';

const number = fc
  .oneof(
    fc.double({ noNaN: true, min: -1e15, max: 1e15 }),
    fc.integer().map((whole) => whole / 1000),
  )
  .map((value) => value + 0);
const limit = fc
  .oneof(fc.record({ below: number }), fc.record({ above: number }))
  .map((cell) => ({ ...cell }));
const word = fc.constantFrom(
  'a,b',
  'say "no"',
  'two\nlines',
  '=1+1',
  '-ve',
  '@x',
  '+ve',
  'Łódź;',
  '東京',
  '<b>&',
);
const rows = fc.array(fc.tuple(fc.option(fc.oneof(number, limit)), fc.option(word)), { maxLength: 12 });

test.each([
  ['csv', exportCsv, 200],
  ['xlsx', exportXlsx, 30],
])('a table exported as %s reads back as it was', async (extension, write, numRuns) => {
  const property = fc.asyncProperty(rows, async (drawn) => {
    const all = [[0.5, 'first'], ...drawn];
    const cells = { id: all.map((_, i) => i + 1), x: all.map(([x]) => x), note: all.map(([, note]) => note) };
    expect(valuesOf(await loadTable(write(tableOf(cells)), `a.${extension}`))).toEqual(cells);
  });
  await fc.assert(property, { seed: 1, numRuns });
});

test('exported text is never a formula, and negative numbers stay numbers', () => {
  const table = tableOf({ '=name': ['=1+1', '+a', '-b', '@c'], x: [-1, -2.5, 3, 4] });
  expect(new TextDecoder().decode(exportCsv(table))).toBe(
    "'=name,x\r\n'=1+1,-1\r\n'+a,-2.5\r\n'-b,3\r\n'@c,4\r\n",
  );
  const [sheet] = Object.values(read(exportXlsx(table)).Sheets);
  expect([sheet.A2.t, sheet.A2.v, sheet.A2.f, sheet.B3.t, sheet.B3.v]).toEqual([
    's',
    '=1+1',
    undefined,
    'n',
    -2.5,
  ]);
});

test('separator, decimal mark, quoting, line ends, titles and empty rows do not change the values', () => {
  const style = fc.record({
    separator: fc.constantFrom(',', ';', '\t', '|'),
    mark: fc.constantFrom('.', ','),
    end: fc.constantFrom('\n', '\r\n', '\r'),
    title: fc.constantFrom('', 'Trial of 2026\n', 'Site 2, ward 4\n\n'),
    quoted: fc.boolean(),
    gap: fc.boolean(),
  });
  const amounts = fc.array(fc.integer({ min: -1e7, max: 1e7 }), { minLength: 3, maxLength: 8 });
  const property = fc.property(style, amounts, ({ separator, mark, end, title, quoted, gap }, drawn) => {
    const x = [0.9, ...drawn.map((whole) => whole / 1000)];
    const field = (text) => (quoted || text.includes(separator) ? `"${text}"` : text);
    const lines = [
      ['id', 'x', 'arm'],
      ...x.map((value, i) => [`P${i}`, value.toFixed(3).replace('.', mark), 'A']),
    ];
    const text = title + lines.map((line) => line.map(field).join(separator)).join(gap ? '\n\n' : '\n');
    expect(valuesOf(readText(text.replaceAll('\n', end))).x).toEqual(x);
  });
  fc.assert(property, { seed: 2, numRuns: 300 });
});

test.each([
  ['sav', writeSav],
  ['dta', writeDta],
  ['xpt', writeXpt],
])('numbers and words written as %s are read exactly', (extension, write) => {
  const value = fc.option(number.filter((x) => x === 0 || Math.abs(x) > 1e-60));
  const drawn = fc.array(fc.tuple(value, fc.stringMatching(/^w[a-z]{0,7}$/)), {
    minLength: 1,
    maxLength: 20,
  });
  const property = fc.property(drawn, (cases) => {
    const values = valuesOf(readTable(write(cases), `a.${extension}`));
    expect(values).toEqual({ X: cases.map(([x]) => x), WORD: cases.map(([, text]) => text) });
  });
  fc.assert(property, { seed: 3, numRuns: 100 });
});

/** The table, or undefined for a refusal. Any other error fails the test. */
async function readOrRefuse(bytes, name) {
  try {
    const { table } = await loadTable(bytes, name);
    for (const column of table.columns) {
      expect(column.values.length).toBe(table.rowCount);
      column.values.slice(0, 20).forEach((_, row) => cellText(column, row).trim());
    }
    return table;
  } catch (error) {
    if (!(error instanceof Refusal)) throw error;
    expect(error.message).toMatch(/^[^\n]+\. [^\n]+\.$/);
  }
}

const FILES = ['formats', 'intake'].flatMap((folder) =>
  readdirSync(join(ROOT, 'test', 'fixtures', folder))
    .filter((name) => !name.endsWith('.json'))
    .map((name) => `${folder}/${name}`),
);
const runsFor = (name) => Number(process.env.OGIVE_PROPERTY_RUNS ?? 40) / (/xlsx?$|ods$/.test(name) ? 4 : 1);

test.each(FILES)('%s with altered bytes is read or refused', async (name) => {
  const whole = fixture(name);
  const changes = fc.array(fc.tuple(fc.noBias(fc.nat(whole.length - 1)), fc.nat(255)), {
    minLength: 1,
    maxLength: 4,
  });
  const property = fc.asyncProperty(changes, async (drawn) => {
    const bytes = Uint8Array.from(whole);
    for (const [at, byte] of drawn) bytes[at] = byte;
    await readOrRefuse(bytes, name);
  });
  await fc.assert(property, { seed: 4, numRuns: runsFor(name) });
});

// Text, SAS transport files and Stata's label tables before release 117 do not say where they end.
test.each(FILES)(
  '%s cut short is refused, or else loses no row where it states their number',
  async (name) => {
    const whole = fixture(name);
    const { rowCount } = await readOrRefuse(whole, name);
    const property = fc.asyncProperty(fc.noBias(fc.nat(whole.length - 1)), async (length) => {
      const table = await readOrRefuse(whole.subarray(0, length), name);
      if (table && !/(csv|txt|xpt)$/.test(name)) expect(table.rowCount).toBe(rowCount);
    });
    await fc.assert(property, { seed: 5, numRuns: runsFor(name) });
  },
);

// Text files as people, spreadsheets and laboratory systems write them. The data are made up.
import { describe, expect, test } from 'vitest';
import { importSettingsFrom, notesWithFlags } from '../../../main/cli/import-flags';
import { readPasted } from '../../../shared/data/parse-pasted';
import { readTable } from '../../../shared/data/read-table';
import { readText, valuesOf } from './support';

const CLEAN = { id: [1, 2, 3], x: [2.5, 0.9, 1250.25], arm: ['Drug A', 'Placebo', 'Drug A'] };
const BODY = '1,2.5,Drug A\n2,0.900,Placebo\n3,1250.25,Drug A\n';
const PLAIN = `id,x,arm\n${BODY}`;

describe('the same table', () => {
  test.each([
    ['old Mac line ends', PLAIN.replaceAll('\n', '\r'), /^$/],
    ['semicolons and decimal commas', PLAIN.replaceAll(',', ';').replaceAll('.', ','), /^$/],
    ['stray spaces', PLAIN.replaceAll(',', ' , '), /^$/],
    ['grouped thousands', PLAIN.replace('1250.25', '"1,250.25"'), /^$/],
    ['a rule under the names', `id,x,arm\n--,-,---\n${BODY}`, /^$/],
    ['a title', `Trial 7, site 2\n\n${PLAIN}`, /above the table/],
    ['details of a run', `Instrument:,Analyser 2\nDate:,03/02/2026\n\n${PLAIN}`, /above the table/],
    ['a row of units', `id,x,arm\n,mg/L,\n${BODY}`, /units/],
    ['empty rows', PLAIN.replace('\n2', '\n,,\n\n2'), /2 empty rows/],
    ['repeated names', PLAIN.replace('\n3', '\nid,x,arm\n3'), /repeated in row 4/],
    ['statistics below', `${PLAIN}Mean,417.9,\nSEM,416,\nn,3,\n`, /below the table/],
    ['another letter case', PLAIN.replace(/Drug A\n$/, 'drug a '), /merged/],
    ['each row in quotation marks', PLAIN.replace(/.+/g, '"$&"'), /single cell/],
    ['each row in the first of several cells', PLAIN.replaceAll('\n', ';;\n'), /single cell/],
    ['columns lined up with spaces', PLAIN.replaceAll(',', '   '), /single cell/],
  ])('with %s', (_, text, remark) => {
    const reading = readText(text);
    expect(valuesOf(reading)).toEqual(CLEAN);
    expect(reading.notes.join(' ')).toMatch(remark);
  });

  test('pasted from a spreadsheet', () => {
    expect(valuesOf(readPasted(PLAIN.replaceAll(',', '\t').replaceAll('.', ',')))).toEqual(CLEAN);
  });
});

test.each([
  ['utf16le', '\ufeffsite\nZürich\n'],
  ['latin1', 'site\nZürich\n'],
  ['utf8', '\ufeffsite\nZu\u0308rich\n'],
])('text in %s keeps its accents', (encoding, text) => {
  expect(valuesOf(readTable(Buffer.from(text, encoding), 'a.csv'))).toEqual({ site: ['Zürich'] });
});

test.each([
  ['< 0.5', { below: 0.5 }],
  ['≥1000', { above: 1000 }],
  ['=<3', { below: 3 }],
  ['less than 5', { below: 5 }],
  ['BLQ (<0.5)', { below: 0.5 }],
  ['<LLOQ (0.5)', { below: 0.5 }],
  ['3.4 x 10^4', 34_000],
  ['2×10⁻³', 0.002],
  ['1·5', 1.5],
  ['−2', -2],
  ['4.5-', -4.5],
  ['(4.5)', '(4.5)'],
  ['12 000', 12_000],
  ['.a', null],
  ['#DIV/0!', null],
  ['4.0*', '4.0*'],
  ['12.5 H', '12.5 H'],
])('%s among numbers is %j', (text, value) => {
  expect(valuesOf(readText(`id,x\n1,1.5\n2,${text}\n3,7\n`)).x).toEqual([1.5, value, 7]);
});

test.each([
  '2026-02-03',
  '3 Feb 2026',
  'February 3, 2026',
  '03FEB2026',
  '03.02.2026',
  '3. Februar 2026',
  '2026/2/3',
])('%s is a date that needs no question', (text) => {
  const reading = readText(`id,visit\n1,"${text}"\n`);
  expect([valuesOf(reading).visit, reading.questions]).toEqual([['2026-02-03'], []]);
});

test.each([
  ['1,250', /ambiguous.*--decimal/, { decimal: ['point'] }, 1250],
  ['1,250', /ambiguous.*--decimal/, { decimal: ['x=comma'] }, 1.25],
  ['03/02/2026', /ambiguous.*--date-order/, { 'date-order': ['mdy'] }, '2026-03-02'],
  ['BLQ\n2\t4', /detection limit.*--below/, { below: ['x=0.5'] }, { below: 0.5 }],
  ['-99\n2\t4', /missing code/, { missing: ['x=-99'] }, null],
])('%j is named, and a flag settles it', (cells, remark, flags, value) => {
  const text = `id\tx\n1\t${cells}\n`;
  expect(notesWithFlags(readText(text)).join(' ')).toMatch(remark);
  const settled = readText(text, importSettingsFrom(flags));
  expect([valuesOf(settled).x[0], settled.questions]).toEqual([value, []]);
});

test('a flag that cannot be used is refused with its form', () => {
  expect(() => importSettingsFrom({ below: ['x=low'] })).toThrow('--below <column>=<limit>');
  expect(() => readText(PLAIN, importSettingsFrom({ type: ['y=text'] }))).toThrow('no column "y"');
});

test.each([
  ['subtotals', 'g,x\nA,1\nA,2\nSubtotal,3\nB,4\nB,5\n', 5],
  ['a total with no label', 'id,x,y\nP1,1,10\nP2,2,20\nP3,7,35\n,10,65\n', 4],
])('%s may be data, and so stay, with a remark', (_, text, rows) => {
  const { table, notes } = readText(text);
  expect([table.rowCount, notes]).toEqual([rows, [expect.stringContaining('may hold totals')]]);
});

test.each([
  ['a patient named Min', 'name,x\nAnna,1\nBob,2\nMin,3\n', { name: ['Anna', 'Bob', 'Min'], x: [1, 2, 3] }],
  ['the answer N', 'ill,x\nY,1\nY,2\nN,3\n', { ill: ['Y', 'Y', 'N'], x: [1, 2, 3] }],
  ['names with commas', '"Last, First"\n"Ames, Ann"\n', { 'Last, First': ['Ames, Ann'] }],
  ['a name with a colon', 'Patient:,Age\nP1,50\nP2,60\n', { 'Patient:': ['P1', 'P2'], Age: [50, 60] }],
  ['age bands', 'age\n<65\n≥65\n', { age: ['<65', '≥65'] }],
  ['genotypes', 'gene\nAA\nAa\naa\n', { gene: ['AA', 'Aa', 'aa'] }],
  ['leading zeros', 'id\n007\n12\n', { id: ['007', '12'] }],
])('%s: nothing is changed', (_, text, values) => {
  expect(valuesOf(readText(text))).toEqual(values);
});

// The command line contract of docs/cli.md, on the built program.
import { copyFileSync, readFileSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { strFromU8, unzipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { VERSION } from '../../main/installation';
import { CATALOGUE } from '../../shared/analyses/catalogue';
import { valueAt } from '../support/analysis';
import { ROOT, dataPath } from '../support/data';
import { scratchFolder } from '../support/scratch';
import { CLI, execute, ogive, ogiveJson, pdfBookmarks, pdfText } from './cli-support';

const folder = scratchFolder();
const inFolder = (name, contents) => {
  if (contents !== undefined) writeFileSync(join(folder, name), contents);
  return join(folder, name);
};
const AIS = dataPath('ais.csv');
const regression = (options) => [
  'run',
  'linear-regression',
  '--data',
  AIS,
  '--options',
  JSON.stringify(options),
];
const MODEL = { outcome: 'BMI', predictors: ['LBM', 'sex'] };

test('list gives every analysis, and --version the version', async () => {
  expect(await ogiveJson('list')).toMatchObject(
    CATALOGUE.map(({ id, title, family }) => ({ id, title, family })),
  );
  expect((await ogive('list')).stdout).toMatch(/linear-regression +Linear regression/);
  expect((await ogive('--version')).stdout).toBe(`${VERSION}\n`);
});

test('describe gives a JSON Schema, and an example that runs as given', async () => {
  const { id, options, example } = JSON.parse((await ogive('describe', 'compare-groups')).stdout);
  expect(options).toMatchObject({
    type: 'object',
    required: ['outcome', 'group'],
    additionalProperties: false,
  });
  const given = await ogiveJson(
    'run',
    id,
    '--data',
    example.data,
    '--options',
    JSON.stringify(example.options),
  );
  expect(given.tables).toEqual((await ogiveJson('run', id, '--example')).tables);
});

test('inspect gives numbers, labels, dates, gaps and limits, and takes import flags', async () => {
  const file = inFolder(
    'lab.csv',
    'load;arm;visit\n1,5;A;2026-01-31\n<50;B;\n>1000;A;2026-02-01\n-99;B;2026-02-02\n',
  );
  expect(await ogiveJson('inspect', file, '--missing', '-99')).toMatchObject({
    rowCount: 4,
    columns: [
      { name: 'load', type: 'number', values: [1.5, { below: 50 }, { above: 1000 }, null] },
      { name: 'arm', values: ['A', 'B', 'A', 'B'] },
      { name: 'visit', type: 'date', values: ['2026-01-31', null, '2026-02-01', '2026-02-02'] },
    ],
    notes: expect.any(Array),
  });
  expect((await ogive('inspect', file)).stdout).toMatch('4 rows, 3 columns');
});

test('run --json gives the fields of a result, with defaults filled in and numbers at full precision', async () => {
  const result = await ogiveJson(...regression(MODEL));
  const text = expect.any(String);
  expect(result).toMatchObject({
    analysis: 'linear-regression',
    options: { ...MODEL, level: 0.95 },
    methods: text,
  });
  for (const sentence of result.summary) expect(sentence).toEqual(text);
  for (const check of result.checks) expect(check).toMatchObject({ level: text, message: text });
  for (const figure of result.figures) expect(figure).toMatchObject({ id: text, title: text });
  for (const { title, columns, rows } of result.tables) {
    expect([title, columns[0].title]).toEqual([text, text]);
    expect(Object.keys(rows[0] ?? {})).toEqual(
      expect.arrayContaining(rows[0] ? columns.map(({ id }) => id) : []),
    );
  }
  expect(result.tables.find(({ id }) => id.startsWith('cases')).rows).toHaveLength(202);
  // R: coef(lm(BMI ~ LBM + sex, ais))["LBM"]
  expect(valueAt(result, 'coefficients', 'estimate', { term: 'LBM' })).toBeCloseTo(0.236755869562967, 12);
});

test('what was assumed in reading the file is among the checks', async () => {
  const rows = [1, 2, 3, 4, 5, 6].map((i) => `${i},${i}50;${'ab'[i % 2]}`);
  const file = inFolder('ambiguous.csv', ['y;arm', ...rows].join('\n').replaceAll(';', '\t'));
  const { checks } = await ogiveJson(
    'run',
    'compare-groups',
    '--data',
    file,
    '--options',
    '{"outcome":"y","group":"arm"}',
  );
  expect(checks).toContainEqual({ level: 'warning', message: expect.stringContaining('--decimal') });
});

test('with no display, run prints text and writes every kind of file, and the saved study reruns', async () => {
  const [pdf, html, docx, save] = ['pdf', 'html', 'docx', 'ogive'].map((kind) => inFolder(`out.${kind}`));
  const flags = Object.entries({ pdf, html, docx, save }).flatMap(([flag, path]) => [`--${flag}`, path]);
  const { status, stdout } = await ogive('run', 'compare-groups', '--example', ...flags);
  expect(status).toBe(0);
  const results = await ogiveJson('run', save);
  expect(results).toHaveLength(1);
  const opening = results[0].summary[0].slice(0, 25);
  const word = strFromU8(unzipSync(readFileSync(docx))['word/document.xml']);
  for (const text of [stdout, pdfText(pdf), readFileSync(html, 'utf8'), word])
    expect(text).toContain(opening);
  expect(pdfText(pdf)).toMatch(/Page 1 of \d/);
  const bookmarks = await pdfBookmarks(pdf);
  expect(bookmarks[0]).toEqual({ title: 'Compare groups', depth: 0, page: 1 });
  expect(bookmarks.at(-1)).toMatchObject({ title: expect.stringMatching(/^Methods/), depth: 1 });
});

test('verify reports expected against obtained values, with their sources', async () => {
  const html = inFolder('verification.html');
  const { failed, passed, cases } = await ogiveJson('verify', 'mad-intervals', '--html', html);
  expect([failed, passed > 0]).toEqual([0, true]);
  const { values, source } = cases.find(({ status }) => status === 'passed');
  expect(values[0]).toMatchObject({
    expected: expect.any(Number),
    obtained: expect.any(Number),
    agrees: true,
  });
  expect(source).not.toBe('');
  expect(readFileSync(html, 'utf8')).toMatch(
    /Every reference case agrees[^]*Expected[^]*Obtained[^]*Source:/,
  );
});

describe('refused input gives status 2 and one line with the cause', () => {
  const own = inFolder('own.csv', readFileSync(AIS));
  test.concurrent.for([
    ['an unknown command', ['rnu'], /neither a command nor a file/],
    ['an unknown analysis', ['describe', 'nothing'], /no analysis "nothing".*ogive list/],
    ['an unknown flag', [...regression(MODEL), '--jsno'], /no flag --jsno/],
    ['an unknown option', regression({ ...MODEL, colour: 1 }), /no option "colour"/],
    ['an unknown column', regression({ ...MODEL, outcome: 'BMX' }), /BMX/],
    [
      'options that are not JSON',
      ['run', 'describe', '--data', AIS, '--options', '{a:1}'],
      /not a JSON object/,
    ],
    ['no data', ['run', 'linear-regression'], /needs data/],
    ['a missing file', ['inspect', inFolder('absent.csv')], /no such file/],
    ['a damaged study', ['run', inFolder('damaged.ogive', 'PK')], /damaged/],
    ['a report over the data', ['run', 'describe', '--data', own, '--html', own], /would be lost/],
    [
      'a folder that is not there',
      [...regression(MODEL), '--save', inFolder('no/a.ogive')],
      /folder does not exist/,
    ],
    ['an unknown reference case', ['verify', 'nothing-like-it'], /No reference case/],
    ...(process.platform === 'linux' ? [['the window with no display', [], /no display/]] : []),
  ])('%s', async ([, words, cause], { expect: check }) => {
    const { status, stdout, stderr } = await ogive(...words);
    check({ status, stdout, lines: stderr.split('\n').length - 1 }).toEqual({
      status: 2,
      stdout: '',
      lines: 1,
    });
    check(stderr).toMatch(cause);
  });
});

test.skipIf(process.platform === 'win32')(
  'a disk that fills during a save leaves the old study as it was',
  async () => {
    const [original, path] = [join(ROOT, 'test/fixtures/studies/format-1.ogive'), inFolder('filling.ogive')];
    copyFileSync(original, path);
    const limited = ['-c', 'ulimit -f 2 && exec "$@"', 'sh', process.execPath, CLI];
    const { status, stderr } = await execute('sh', [...limited, ...regression(MODEL), '--save', path]);
    expect([status, stderr]).toEqual([2, expect.stringContaining('"filling.ogive" could not be saved')]);
    expect(readFileSync(path)).toEqual(readFileSync(original));
    expect(readdirSync(folder).filter((name) => name.includes('ogive-part'))).toEqual([]);
  },
);

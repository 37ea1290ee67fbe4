import { crc32 } from 'node:zlib';
import { strFromU8, unzipSync } from 'fflate';
import { describe, expect, test } from 'vitest';
import { fingerprint } from '../../shared/data/fingerprint';
import { tableOf } from '../../shared/data/table';
import { indexPlot } from '../../shared/influence/figures';
import { Random } from '../../shared/numeric/random';
import { indices } from '../../shared/numeric/summaries';
import { studyReport } from '../../shared/project/report';
import { newStudy } from '../../shared/project/study';
import { layOut } from '../../shared/report/chart/layout';
import { visiblePoints } from '../../shared/report/chart/points';
import { drawFigure } from '../../shared/report/chart/svg';
import { targetAt } from '../../shared/report/chart/targets';
import { reportHtml } from '../../shared/report/html';
import { clipboardTable } from '../../shared/report/html-table';
import { withResolution } from '../../shared/report/png';
import { makeTable } from '../../shared/report/result';
import { displayTable, splitToFit } from '../../shared/report/table-display';
import { reportDocx } from '../../shared/report/word';
import {
  estimatePhrase,
  formatNumber,
  formatP,
  formatPercent,
  quantileName,
  subjectName,
} from '../../shared/report/words';

describe('numbers in words', () => {
  test('keep three figures, and a true minus', () => {
    expect([0.21604, -7.648, 1234.5, 123456.7, 12, 1.234e-7].map((value) => formatNumber(value))).toEqual([
      '0.216',
      '−7.65',
      '1235',
      '123,457',
      '12',
      '1.23 × 10⁻⁷',
    ]);
    expect([0.95, 0.975, 0.1, 1].map((value) => formatPercent(value))).toEqual([
      '95%',
      '97.5%',
      '10%',
      '100%',
    ]);
    expect([0.01, 0.025, 0.11, 0.5, 0.93].map(quantileName)).toEqual([
      '1st percentile',
      '2.5th percentile',
      '11th percentile',
      'median',
      '93rd percentile',
    ]);
  });

  test('never round a P value across 0.05', () => {
    expect([0.0004, 0.04996, 0.0502, 0.9999].map(formatP)).toEqual(['< 0.001', '0.0499', '0.050', '> 0.999']);
  });

  test('tell the limits of a narrow interval apart', () => {
    expect(estimatePhrase({ estimate: 1000.021, lower: 1000.011, upper: 1000.031 }, 0.95, 'g')).toBe(
      '1000.021 g (95% CI 1000.011 to 1000.031)',
    );
  });
});

describe('tables', () => {
  const column = (values) =>
    displayTable(makeTable({ id: 't', title: '' }, values, [['v', 'V', (value) => value]])).rows.map(
      ({ cells }) => cells[0].text,
    );

  test('keep the figures of a small value beside a large one', () => {
    expect(column([-3482258.63, 15.0619, -0.035819])).toEqual(['−3,482,259', '15.1', '−0.0358']);
  });

  test('show undefined and infinite values as signs, not as NaN', () => {
    expect(column([1.5, NaN, -Infinity])).toEqual(['1.5', '–', '−∞']);
  });

  test('too wide for the page are split with every column kept', () => {
    const specs = Array.from({ length: 24 }, (_, j) => [`c${j}`, `Column${j}`, (i) => i + j / 7]);
    const parts = splitToFit(displayTable(makeTable({ id: 't', title: 'Wide' }, [1, 2], specs)), 100);
    expect(parts.length).toBeGreaterThan(1);
    expect(parts.map((part) => part.columns[0].title)).toEqual(parts.map(() => 'Column0'));
    expect(parts.flatMap((part) => part.columns.slice(1).map(({ title }) => title))).toEqual(
      specs.slice(1).map((spec) => spec[1]),
    );
  });

  test('paste as numbers, and never as formulas', () => {
    const table = makeTable(
      { id: 't', title: '' },
      [['=cmd()', -12345.5]],
      [
        ['a', 'A', ([a]) => a],
        ['b', 'B', ([, b]) => b],
      ],
    );
    expect(clipboardTable(displayTable(table)).text).toBe("A\tB\n'=cmd()\t-12345.5");
  });
});

describe('an index plot of 100,000 cases', () => {
  const random = new Random(2);
  const values = Float64Array.from({ length: 100_000 }, () => random.exponential());
  const figure = indexPlot(
    { noun: 'case', rows: indices(values.length).map((i) => i + 1) },
    { id: 'f', title: '', caption: '', label: 'D', values, benchmark: 5 },
  );
  const [layer] = figure.layers;
  const layout = layOut(figure, 660);
  const place = (i) => [layout.x.pixel(layer.x[i]), layout.y.pixel(layer.y[i])];

  test('is thinned without hiding a flagged case', () => {
    const { plain, flagged } = visiblePoints(layer, layout);
    const drawn = new Set(flagged.map((i) => String(place(i).map(Math.round))));
    expect(layer.flagged.filter((i) => !drawn.has(String(place(i).map(Math.round))))).toEqual([]);
    expect(plain.length).toBeLessThan(10_000);
    expect(drawFigure(figure, 660).svg.length).toBeLessThan(250_000);
  });

  test('still names a thinned case under the pointer', () => {
    expect(targetAt(figure, layout, ...place(41_234)).rows).toEqual([41_235]);
  });
});

describe('a report', () => {
  const markup = '<img src=x onerror="go()">&{a|b}';
  const table = tableOf({ id: ['SMITH-1', 'JONES-2', 'JONES-2'], y: [1, 2, 3] });
  const units = { noun: 'subject', ids: ['JONES-2', 'SMITH-1'], rows: [[2, 3], [1]] };
  const result = {
    options: { subject: 'id', seed: 7 },
    summary: [`${subjectName('JONES-2')} stands out. ${markup}`],
    checks: [{ level: 'warning', message: markup }],
    methods: markup,
    references: [],
    tables: [
      makeTable({ id: 'subjects', title: markup }, units.ids, [['subject', markup, (id) => id, 'id']]),
    ],
    figures: [
      indexPlot(units, {
        id: 'f',
        title: markup,
        caption: markup,
        label: markup,
        values: [9, 1],
        benchmark: 2,
      }),
    ],
  };
  const report = (settings = {}, analysis = {}) => {
    const study = {
      ...newStudy(markup, table),
      analyses: [{ key: 'a', title: markup, result, ...analysis }],
    };
    return studyReport(
      { ...study, report: { ...study.report, ...settings } },
      { version: '1.2.3', date: '2026-01-02' },
    );
  };

  test('keeps markup as text, and states its origin', () => {
    const html = reportHtml(report());
    expect(html).not.toContain('<img');
    for (const fact of [
      '2026-01-02',
      'Ogive 1.2.3',
      fingerprint(table),
      'The random seed was 7.',
      '>JONES-2</text>',
    ])
      expect(html).toContain(fact);
  });

  test('can replace every id by a row number', () => {
    const html = reportHtml(report({ hideIds: true }));
    expect(html).not.toMatch(/JONES|SMITH/);
    expect(html).toContain('subject (row 2) stands out');
  });

  test('says when a result is out of date', () => {
    expect(reportHtml(report({}, { stale: true }))).toContain('changed after this result was computed');
  });

  test('goes into Word with a real table', async () => {
    const xml = strFromU8(unzipSync(await reportDocx(report()))['word/document.xml']);
    expect(xml).toMatch(/<w:tbl>.*<w:tblHeader.*JONES-2.*<\/w:tbl>/s);
    expect(xml).not.toContain('<img');
  });
});

test('the fingerprint changes with any cell, limit or name', () => {
  const variants = [
    { y: [1, 2] },
    { y: [2, 1] },
    { y: [1, { below: 2 }] },
    { z: [1, 2] },
    { y: [1, null] },
    { y: ['1', '2'] },
  ];
  expect(new Set(variants.map((cells) => fingerprint(tableOf(cells)))).size).toBe(variants.length);
});

test('a PNG is marked as 300 dpi, with the checksum that zlib gives', () => {
  const png = Buffer.from(withResolution(new Uint8Array(40), 300));
  expect([png.toString('latin1', 37, 41), png.readUInt32BE(41), png.readUInt32BE(50)]).toEqual([
    'pHYs',
    11_811,
    crc32(png.subarray(37, 50)),
  ]);
});

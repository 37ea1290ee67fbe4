import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { clearCells, fillDown, writeCells } from '../../shared/data/edits/cells';
import { columnLetters, describeColumn, insertColumns, renameColumn } from '../../shared/data/edits/columns';
import { copyCells } from '../../shared/data/edits/copy';
import { findNext, replaceText } from '../../shared/data/edits/find';
import { addComputedColumn, setFilter } from '../../shared/data/edits/formulas';
import { orderLevels, renameLevels } from '../../shared/data/edits/levels';
import { longToWide, splitNames, wideToLong } from '../../shared/data/edits/reshape';
import { moveRows, sortedRows } from '../../shared/data/edits/rows';
import {
  limitWords,
  markLimits,
  replaceWordsWithLimit,
  setColumnType,
  setMissingCodes,
} from '../../shared/data/edits/types';
import { splitPasted } from '../../shared/data/parse-pasted';
import { ABOVE, BELOW, EMPTY_TABLE, tableOf } from '../../shared/data/table';
import { after, allCells, cellsOf, levelCell, numberCell } from '../support/edits';

const write = (top, left, texts) => (table) => writeCells(table, { top, left, texts });
const whole = ({ rowCount, columns }) => ({
  top: 0,
  left: 0,
  bottom: rowCount - 1,
  right: columns.length - 1,
});

describe('cells', () => {
  test('writing grows the sheet, and new columns take the type of what is written', () => {
    const table = after(EMPTY_TABLE, write(1, 1, [['<50', 'Drug', '2026-03-31']]));
    expect(allCells(table)).toEqual({
      A: [null, null],
      B: [null, { below: 50 }],
      C: [null, 'Drug'],
      D: [null, '2026-03-31'],
    });
    expect(table.columns.map(({ type }) => type)).toEqual(['number', 'number', 'category', 'date']);
    expect([25, 26, 702].map(columnLetters)).toEqual(['Z', 'AA', 'AAA']);
  });

  test('text in a numeric column is kept and marked, until it is corrected', () => {
    const marked = after({ x: [1, 2] }, write(0, 0, [['1O']]));
    expect([marked.columns[0].type, ...marked.columns[0].misfits]).toEqual(['number', [0, '1O']]);
    expect(after(marked, write(0, 0, [['1']]))).toEqual(tableOf({ x: [1, 2] }));
  });

  test('writing what is already there changes nothing', () => {
    const table = tableOf({ x: [{ below: 5 }], arm: ['A'] });
    expect(after(table, write(0, 0, [['<5', 'A']]))).toBe(table);
  });

  test('a corrected level leaves no trace, and a new one respects the order that was set', () => {
    const table = after({ dose: ['low', 'high', 'hihg'] }, write(2, 0, [['extra']]));
    expect(table.columns[0].levels).toEqual(['extra', 'high', 'low']);
    const ordered = after(
      table,
      (current) => orderLevels(current, 'dose', ['low', 'high']),
      write(3, 0, [['a lot']]),
    );
    expect(ordered.columns[0].levels).toEqual(['low', 'high', 'extra', 'a lot']);
    expect(cellsOf(ordered, 'dose')).toEqual(['low', 'high', 'extra', 'a lot']);
  });

  test('fill down copies the top row, or the row above a single one; clear empties', () => {
    const data = { x: [{ below: 5 }, 2, 3], arm: ['A', 'B', 'C'] };
    expect(
      allCells(after(data, (table) => fillDown(table, { top: 0, bottom: 3, left: 0, right: 0 }))),
    ).toEqual({ x: Array(4).fill({ below: 5 }), arm: ['A', 'B', 'C', null] });
    expect(
      cellsOf(
        after(data, (table) => fillDown(table, { top: 2, bottom: 2, left: 1, right: 1 })),
        'arm',
      ),
    ).toEqual(['A', 'B', 'B']);
    expect(
      allCells(after(data, (table) => clearCells(table, { top: 0, bottom: 1, left: 0, right: 9 }))),
    ).toEqual({ x: [null, null, 3], arm: [null, null, 'C'] });
  });

  test('copied cells paste back as they were', () => {
    const awkward = fc.constantFrom('a\tb', 'say "hi"', 'two\nlines', '<b>', '=1+1', null);
    const measured = fc.oneof(
      numberCell,
      fc.integer({ min: 1, max: 99999 }).map((n) => n / 1000),
    );
    const property = fc.property(fc.array(fc.tuple(measured, awkward), { maxLength: 8 }), (rows) => {
      const table = tableOf({
        x: [...rows.map(([x]) => x), 1.125],
        note: [...rows.map(([, note]) => note), 'end'],
      });
      const texts = splitPasted(copyCells(table, whole(table), false).text);
      expect(
        allCells(after(table, (current) => clearCells(current, whole(current)), write(0, 0, texts))),
      ).toEqual(allCells(table));
    });
    fc.assert(property, { seed: 1 });
  });

  test('copied text is marked as text for Excel, and its markup is escaped', () => {
    const table = tableOf({ '<i>': ['=1+1'], n: [-2] });
    const { html } = copyCells(table, whole(table), true);
    expect(html).toContain(`<td style="mso-number-format:'\\@'">=1+1</td><td>-2</td>`);
    expect(html).not.toContain('<i>');
  });

  test('the sheet does not grow past its limits', () => {
    expect(() => after({ x: [1] }, write(2_000_000, 0, [['1']]))).toThrow(/2 million rows/);
    expect(() => insertColumns(tableOf({ x: [1] }), 0, 5000)).toThrow(/5,000 columns/);
  });
});

describe('columns', () => {
  test('a name must be new and not empty', () => {
    const table = tableOf({ a: [1], b: [2] });
    expect(() => renameColumn(table, 'a', ' b ')).toThrow(/already a column called b/);
    expect(() => renameColumn(table, 'a', ' ')).toThrow(/needs a name/);
  });

  test('merged levels keep the place of the one that stays, and the reference follows', () => {
    const table = after(
      { sex: ['male ', 'Female', 'Male'] },
      (current) => orderLevels(current, 'sex', ['male ', 'Female', 'Male']),
      (current) => describeColumn(current, 'sex', { reference: 'male ' }),
      (current) => renameLevels(current, 'sex', new Map([['male ', 'Male']])),
    );
    expect(table.columns[0]).toMatchObject({ levels: ['Female', 'Male'], reference: 'Male' });
    expect(cellsOf(table, 'sex')).toEqual(['Male', 'Female', 'Male']);
  });

  test('missing codes hide their cells, also when typed later, and give them back', () => {
    const codes = (list) => (table) => setMissingCodes(table, 'x', list);
    const coded = after(
      { x: [-99, 5, { below: -99 }] },
      write(3, 0, [['refused']]),
      codes(['-99', 'refused']),
      write(4, 0, [['-99.0']]),
    );
    expect(cellsOf(coded, 'x')).toEqual([null, 5, { below: -99 }, null, null]);
    const sorted = after(coded, (table) => moveRows(table, sortedRows(table, [{ column: 'x' }])), codes([]));
    expect(cellsOf(sorted, 'x')).toEqual([{ below: -99 }, 5, -99, 'refused', -99]);
  });

  test('a change of type and back loses nothing', () => {
    const property = fc.property(
      fc.array(numberCell, { minLength: 1 }),
      fc.constantFrom('category', 'text', 'date'),
      (x, type) => {
        const to = (wanted) => (table) => setColumnType(table, 'x', wanted);
        expect(cellsOf(after({ x }, to(type), to('number')), 'x')).toEqual(x);
      },
    );
    fc.assert(property, { seed: 2 });
  });

  test('a flag column marks limits, and a flagged row with no number needs a limit', () => {
    const mark = (limit) => (table) =>
      markLimits(table, 'x', { flag: 'blq', flagged: '1', side: BELOW, limit });
    const data = { x: [50, 70, null], blq: [1, 0, 1] };
    expect(cellsOf(after(data, mark(20)), 'x')).toEqual([{ below: 50 }, 70, { below: 20 }]);
    expect(() => after(data, mark())).toThrow(/Row 3 is flagged/);
  });

  test('words for a limit are found, and take the limit that is given', () => {
    const table = after(
      { x: [1] },
      ...['BLQ', 'not detected', '>ULOQ', 'lost', 'BLQ'].map((word, k) => write(k + 1, 0, [[word]])),
    );
    expect(limitWords(table.columns[0])).toEqual([
      { word: 'BLQ', side: BELOW, count: 2 },
      { word: 'not detected', side: BELOW, count: 1 },
      { word: '>ULOQ', side: ABOVE, count: 1 },
    ]);
    const set = after(table, (current) => replaceWordsWithLimit(current, 'x', ['BLQ'], BELOW, 0.5));
    expect(cellsOf(set, 'x')).toEqual([1, { below: 0.5 }, 'not detected', '>ULOQ', 'lost', { below: 0.5 }]);
  });
});

test('sorting puts limits beside their number and empty cells last, and keeps ties in order', () => {
  const table = tableOf({ x: [50, null, { above: 50 }, { below: 50 }, 50, 7] });
  expect([...sortedRows(table, [{ column: 'x' }])]).toEqual([5, 3, 0, 4, 2, 1]);
  expect([...sortedRows(table, [{ column: 'x', descending: true }])]).toEqual([2, 0, 4, 3, 5, 1]);
});

describe('find and replace', () => {
  const table = after({ x: [9, 99, 1], note: ['a.b', 'AxB', 'A.B 9'] }, (current) =>
    addComputedColumn(current, 'copy', 'x'),
  );

  test('goes down each column and round, either way', () => {
    expect(findNext(table, { text: 'a.b' }, { row: 0, column: 1 })).toEqual({ row: 2, column: 1 });
    expect(findNext(table, { text: 'a.b', matchCase: true }, { row: 0, column: 1 })).toEqual({
      row: 0,
      column: 1,
    });
    expect(findNext(table, { text: '9' }, { row: 0, column: 0 }, -1)).toEqual({ row: 1, column: 2 });
    expect(findNext(table, { text: 'z' }, { row: 40, column: 9 })).toBeUndefined();
  });

  test('takes both texts literally, and leaves computed columns to follow', () => {
    expect(cellsOf(replaceText(table, { text: '.' }, '$&').table, 'note')).toEqual(['a$&b', 'AxB', 'A$&B 9']);
    expect(
      allCells(after(table, (current) => replaceText(current, { text: '9', wholeCell: true }, '<5'))),
    ).toMatchObject({ x: [{ below: 5 }, 99, 1], copy: [{ below: 5 }, 99, 1] });
  });
});

describe('reshaping', () => {
  const lengthen = (table) =>
    wideToLong(table, {
      occasion: 'week',
      labels: ['0', '12'],
      measures: [
        { name: 'load', columns: ['load_0', 'load_12'] },
        { name: 'state', columns: ['state_0', 'state_12'] },
      ],
    });
  const widen = (table) => longToWide(table, { identifiers: ['id'], occasion: 'week' });

  test('wide to long and back gives the same cells', () => {
    const patient = fc.tuple(levelCell, numberCell, numberCell, levelCell, levelCell);
    const property = fc.property(fc.array(patient, { maxLength: 12 }), (others) => {
      const rows = [['a', 1, 2, 'a', 'b'], ...others];
      const columns = ['arm', 'load_0', 'load_12', 'state_0', 'state_12'].map((name, j) => [
        name,
        rows.map((row) => row[j]),
      ]);
      const wide = { id: rows.map((_, i) => 100 - i), ...Object.fromEntries(columns) };
      const long = after(wide, lengthen);
      expect(cellsOf(long, 'week')).toEqual(rows.flatMap(() => [0, 12]));
      expect(cellsOf(long, 'load')).toEqual(rows.flatMap((row) => row.slice(1, 3)));
      expect(allCells(after(long, widen))).toEqual(wide);
    });
    fc.assert(property, { seed: 3 });
  });

  test('a missed visit is an empty cell; a repeated one, a gap or a filter is refused', () => {
    expect(allCells(after({ id: ['p', 'q', 'p'], week: [1, 1, 2], y: [5, 6, 7] }, widen))).toEqual({
      id: ['p', 'q'],
      y_1: [5, 6],
      y_2: [7, null],
    });
    expect(() => after({ id: ['p', 'p'], week: [1, 1], y: [5, 6] }, widen)).toThrow(
      /Rows 1 and 2 are both id p at week 1/,
    );
    expect(() => after({ id: ['p', 'p'], week: [1, null], y: [5, 6] }, widen)).toThrow(
      /week has no value in row 2/,
    );
    expect(() => after({ id: ['p'], week: [1] }, (table) => setFilter(table, 'week > 0'), widen)).toThrow(
      /Remove the filter/,
    );
  });

  test('column names suggest the measurement and its occasions', () => {
    expect(splitNames(['sbp_1', 'sbp_12'])).toEqual({ stem: 'sbp', labels: ['1', '12'] });
    expect(splitNames(['painPre', 'painPost'])).toEqual({ stem: 'pain', labels: ['Pre', 'Post'] });
    expect(splitNames(['before', 'after'])).toEqual({ stem: '', labels: ['before', 'after'] });
  });
});

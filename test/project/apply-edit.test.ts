import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { changeStudy, openStudy, redo, undo, useStudy } from '../../renderer/store/study';
import { computeColumn, keptRows } from '../../shared/data/computed/refresh';
import { clearCells, fillDown, writeCells } from '../../shared/data/edits/cells';
import { deleteColumns, insertColumns, renameColumn } from '../../shared/data/edits/columns';
import { replaceText } from '../../shared/data/edits/find';
import { addComputedColumn, setFilter } from '../../shared/data/edits/formulas';
import { renameLevels } from '../../shared/data/edits/levels';
import { insertedRows, moveRows, remainingRows, sortedRows } from '../../shared/data/edits/rows';
import { setMissingCodes } from '../../shared/data/edits/types';
import { tableOf } from '../../shared/data/table';
import { addResultColumns } from '../../shared/project/add-result-columns';
import { newStudy } from '../../shared/project/study';
import { Refusal } from '../../shared/refusal';
import { allCells, cellsOf, edited } from '../support/edits';

const type = (top, left, text) => (table) => writeCells(table, { top, left, texts: [[text]] });
const move = (plan) => (table) => moveRows(table, plan(table));
const regression = (key, options, tables = []) => ({
  key,
  analysis: 'linear-regression',
  title: key,
  options,
  result: { tables },
});

function sampleStudy() {
  const table = tableOf({
    y: [4, 3, 2, 1],
    x: [1, 10, 100, 1000],
    arm: ['a', 'b', 'a', 'b'],
    spare: [0, 0, 0, 0],
  });
  const analyses = [
    regression('first', {
      outcome: 'y',
      predictors: ['arm', 'arm:log(x)'],
      reference: { arm: 'b' },
      exclude: [2, 4],
    }),
    regression('second', { outcome: 'lx', predictors: ['y'] }),
  ];
  const study = edited(newStudy('', table), (current) => addComputedColumn(current, 'lx', 'log10(x)'));
  return { ...study, analyses };
}

describe('an edit and the analyses', () => {
  const staleAfter = (...steps) =>
    edited(sampleStudy(), ...steps)
      .analyses.filter(({ stale }) => stale)
      .map(({ key }) => key);
  const optionsAfter = (...steps) => edited(sampleStudy(), ...steps).analyses[0].options;

  test('only results that read what changed are stale', () => {
    expect(
      staleAfter(
        type(0, 3, '7'),
        (table) => insertColumns(table, 0, 1),
        (table) => deleteColumns(table, ['spare']),
      ),
    ).toEqual([]);
    expect(
      staleAfter(
        type(0, 0, '4'),
        move((table) => sortedRows(table, [{ column: 'x' }])),
      ),
    ).toEqual([]);
    expect(staleAfter(type(0, 2, 'b'))).toEqual(['first']);
    expect(staleAfter((table) => deleteColumns(table, ['arm']))).toEqual(['first']);
    expect(staleAfter(type(0, 1, '5'))).toEqual(['first', 'second']);
    expect(staleAfter((table) => setFilter(table, 'y > 1'))).toEqual(['first', 'second']);
    expect(staleAfter(move((table) => insertedRows(table, 0, 1)))).toEqual(['first', 'second']);
  });

  test('a cell that only the filter reads makes results stale if it changes the rows kept', () => {
    const filtered = {
      ...edited(sampleStudy(), (table) => setFilter(table, 'spare < 5')),
      analyses: sampleStudy().analyses,
    };
    expect(edited(filtered, type(0, 3, '1')).analyses[0].stale).toBeUndefined();
    expect(edited(filtered, type(0, 3, '9')).analyses[0].stale).toBe(true);
  });

  test('options follow a renamed column and a renamed level', () => {
    const rename = (from, to) => (table) => renameColumn(table, from, to);
    const options = optionsAfter(rename('arm', 'group'), rename('x', 'dose (mg)'), (table) =>
      renameLevels(table, 'group', new Map([['b', 'Placebo']])),
    );
    expect(options).toMatchObject({
      predictors: ['group', 'group:log(`dose (mg)`)'],
      reference: { group: 'Placebo' },
    });
  });

  test('row numbers follow their rows, and go with them', () => {
    expect(optionsAfter(move((table) => insertedRows(table, 2, 3))).exclude).toEqual([2, 7]);
    expect(optionsAfter(move((table) => remainingRows(table, (row) => row === 1))).exclude).toEqual([3]);
    expect(optionsAfter(move((table) => remainingRows(table, (row) => row === 3))).exclude).toEqual([2]);
    expect(optionsAfter(move((table) => sortedRows(table, [{ column: 'y' }]))).exclude).toEqual([3, 1]);
  });
});

test('any run of edits leaves formulas true, and undoes and redoes exactly', () => {
  const [row, column] = [fc.nat(6), fc.nat(3)];
  const text = fc.constantFrom('', '5', '-2', '<50', '>7', 'a', 'c', 'BLQ', '-99');
  const range = fc
    .tuple(row, fc.nat(2), column)
    .map(([top, rows, left]) => ({ top, bottom: top + rows, left, right: left }));
  const step = fc.oneof(
    { weight: 4, arbitrary: fc.tuple(row, column, text).map((place) => type(...place)) },
    range.map((cells) => (table) => clearCells(table, cells)),
    range.map((cells) => (table) => fillDown(table, cells)),
    row.map((at) => move((table) => insertedRows(table, Math.min(at, table.rowCount), 2))),
    row.map((at) => move((table) => remainingRows(table, (other) => other === at))),
    column.map((j) => move((table) => sortedRows(table, [{ column: table.columns[j].name }]))),
    fc.tuple(column, fc.constantFrom('p', 'q r', 'and')).map(
      ([j, name]) =>
        (table) =>
          renameColumn(table, table.columns[j].name, name),
    ),
    fc.tuple(column, text).map(
      ([j, code]) =>
        (table) =>
          setMissingCodes(table, table.columns[j].name, [code]),
    ),
    fc.tuple(fc.constantFrom('1', 'a'), text).map(
      ([from, to]) =>
        (table) =>
          replaceText(table, { text: from }, to),
    ),
  );
  const property = fc.property(fc.array(step, { maxLength: 12 }), (steps) => {
    const start = edited(
      sampleStudy(),
      (table) => addComputedColumn(table, 'kind', 'if(missing(y) or 1 / x > 0.05, arm, bin(lx, 1, 2))'),
      (table) => setFilter(table, 'kind != "a"'),
    );
    const original = structuredClone(start);
    openStudy(start);
    for (const next of steps) {
      try {
        changeStudy('edit', (study) => edited(study, next));
      } catch (error) {
        expect(error).toBeInstanceOf(Refusal);
      }
    }
    const { study: end, past } = useStudy.getState();
    const { table } = end;
    const afresh = table.columns.map((one) =>
      one.formula ? computeColumn(table, one.name, one.formula) : one,
    );
    expect(allCells(table)).toEqual(allCells({ ...table, columns: afresh }));
    expect(table.filter.keep).toEqual(keptRows(table, table.filter.condition));
    expect(table.columns.map(({ values }) => values.length)).toEqual(table.columns.map(() => table.rowCount));
    past.forEach(undo);
    expect(useStudy.getState().study).toEqual(original);
    past.forEach(redo);
    expect(useStudy.getState().study).toBe(end);
  });
  fc.assert(property, { seed: 4, numRuns: 400 });
});

describe('adding results to the sheet', () => {
  const resultTable = (id, rows) => ({
    id,
    title: id,
    rows,
    columns: Object.keys(rows[0]).map((key) => ({ id: key, title: key })),
  });

  test('cases go to their rows, a column for each quantile, and rows left out stay empty', () => {
    const rows = [0.1, 0.5].flatMap((tau) =>
      [3, 1].map((row) => ({ row, tau, fitted: row + tau, flagged: row === 3 })),
    );
    const { table, analyses } = addResultColumns(
      sampleStudy(),
      resultTable('cases', rows),
      ['fitted', 'flagged'],
      {},
    );
    expect(allCells(table)).toMatchObject({
      'fitted_0.1': [1.1, null, 3.1, null],
      'fitted_0.5': [1.5, null, 3.5, null],
      'flagged_0.5': [0, null, 1, null],
    });
    expect(table.columns.at(-2).label).toBe('fitted, median');
    expect(analyses.some(({ stale }) => stale)).toBe(false);
  });

  test('a subject’s value goes to all its rows, under a name that is free', () => {
    const { table } = addResultColumns(
      sampleStudy(),
      resultTable('subjects', [{ subject: 'b', y: 0.25 }]),
      ['y'],
      { subject: 'arm' },
    );
    expect(cellsOf(table, 'y_2')).toEqual([null, 0.25, null, 0.25]);
  });

  test('a stale result, whose rows may have moved, is refused', () => {
    const cases = resultTable('cases', [{ row: 1, fitted: 2 }]);
    const study = edited(
      { ...sampleStudy(), analyses: [regression('only', { outcome: 'y' }, [cases])] },
      move((table) => insertedRows(table, 0, 1)),
    );
    expect(() => addResultColumns(study, cases, ['fitted'], {})).toThrow(/Run the analysis again/);
  });
});

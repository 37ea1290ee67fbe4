import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { computeColumn, filterTally } from '../../shared/data/computed/refresh';
import { writeCells } from '../../shared/data/edits/cells';
import { deleteColumns, renameColumn } from '../../shared/data/edits/columns';
import { conditionOf, rulesOf } from '../../shared/data/edits/filter-rules';
import { addComputedColumn, keepValuesOnly, setFilter, setFormula } from '../../shared/data/edits/formulas';
import { renameLevels } from '../../shared/data/edits/levels';
import { setColumnType } from '../../shared/data/edits/types';
import { cellValue, tableOf } from '../../shared/data/table';
import { after, cellsOf } from '../support/edits';

const compute = (name, formula) => (table) => addComputedColumn(table, name, formula);
const type = (top, left, text) => (table) => writeCells(table, { top, left, texts: [[text]] });
const computed = (data, formula) => cellsOf(after(data, compute('result', formula)), 'result');

describe('formulas', () => {
  const patients = { age: [17, 40, 65, null], sex: ['M', 'F', null, 'F'], code: [1, 2, 9, 1] };

  test.each([
    ['age - code * 2', [15, 36, 47, null]],
    ['if(age >= 40, "older", "younger")', ['younger', 'older', 'older', null]],
    ['if(sex = "F", age, "")', [null, 40, null, null]],
    ['sex = "F" or age > 60', [0, 1, 1, 1]],
    ['sex = "M" and age < 30', [1, 0, 0, 0]],
    ['not missing(age)', [1, 1, 1, 0]],
    ['first(age, -1)', [17, 40, 65, -1]],
    ['max(age, 30)', [30, 40, 65, null]],
    ['mean(age, code)', [9, 21, 37, null]],
    ['oneof(code, 1, 9)', [1, 0, 1, 1]],
    ['join(lower(sex), "-", code)', ['m-1', 'f-2', null, 'f-1']],
    ['bin(age, 18, 65)', ['under 18', '18 to under 65', '65 or more', null]],
    ['recode(code, 1, "one", 9, "")', ['one', '2', null, 'one']],
    ['recode(sex, "F", 1)', ['#unlisted', 1, null, 1]],
    ['1 / (code - 1)', ['#invalid', 1, 0.125, '#invalid']],
    ['if(code = 1, 0, 1 / (code - 1))', [0, 1, 0.125, 0]],
  ])('%s', (formula, expected) => expect(computed(patients, formula)).toEqual(expected));

  test('halves round away from zero, as Excel’s ROUND does', () => {
    expect(computed({ x: [1.005, -2.675, 0.004] }, 'round(x, 2)')).toEqual([1.01, -2.68, 0]);
  });

  test('dates subtract to days, across a leap day', () => {
    const dates = after(
      { from: ['2024-02-27', '2023-12-31'], to: ['2024-03-01', null] },
      ...['from', 'to'].map((name) => (table) => setColumnType(table, name, 'date')),
    );
    expect(computed(dates, 'days(from, to)')).toEqual([3, null]);
    expect(computed(dates, 'to - from')).toEqual([3, null]);
    expect(computed(dates, 'from + 2')).toEqual(['2024-02-29', '2024-01-02']);
    expect(computed(dates, 'from >= "2024-01-01"')).toEqual([1, 0]);
    expect(computed(dates, 'year(from) * 100 + month(from)')).toEqual([202402, 202312]);
    expect(() => computed(dates, 'from > "2024-02-30"')).toThrow(/is not a date/);
    expect(() => computed(dates, 'log10(from)')).toThrow(/days\(from, to\)/);
  });

  test.each([
    ['Age + 1', /Did you mean age\?/],
    ['sex + 1', /sex is text where a number is needed/],
    ['age = "old"', /age is a number, but "old" is text/],
    ['sex > "F"', /has no size/],
    ['bin(age, 65, 18)', /increasing order/],
    ['constructor(age)', /no function "constructor"/],
    ['log10(1,5)', /too many values/],
    ['', /formula is empty/],
  ])('"%s" is refused with its cause', (formula, message) =>
    expect(() => computed(patients, formula)).toThrow(message),
  );
});

describe('limits', () => {
  const load = { x: [{ below: 100 }, { above: 10000 }, 1000] };

  test.each([
    ['log10(x)', [{ below: 2 }, { above: 4 }, 3]],
    ['5 - log10(x)', [{ above: 3 }, { below: 1 }, 2]],
    ['1000 / x', [{ above: 10 }, { below: 0.1 }, 1]],
    ['x ^ 0.5 * -1', [{ above: -10 }, { below: -100 }, -Math.sqrt(1000)]],
    ['x - x', ['#limit', '#limit', 0]],
    ['1 / log10(x)', ['#limit', { below: 0.25 }, 1 / 3]],
    ['x < 100', [1, 0, 0]],
    ['x < 50', ['#limit', 0, 0]],
    ['bin(x, 100, 20000)', ['under 100', '#limit', '100 to under 20000']],
    ['if(below(x), limit(x) / 2, x)', [50, { above: 10000 }, 1000]],
  ])('%s', (formula, expected) => expect(computed(load, formula)).toEqual(expected));

  test('whatever a formula says of a censored value holds for every value beyond the limit', () => {
    const { formula } = fc.letrec((tie) => ({
      formula: fc.oneof(
        { maxDepth: 3 },
        fc.constantFrom('x', 'y', 'x', 'y', '2', '0.5', '(-3)', '0'),
        fc
          .tuple(tie('formula'), fc.constantFrom('+', '-', '*', '/', '^', '<', '>=', '='), tie('formula'))
          .map((parts) => `(${parts.join(' ')})`),
        fc
          .tuple(fc.constantFrom('ln', 'sqrt', 'exp', 'abs', 'atan', 'sin', '-'), tie('formula'))
          .map(([name, x]) => `${name}(${x})`),
        fc
          .tuple(fc.constantFrom('min', 'max'), tie('formula'), tie('formula'))
          .map(([name, a, b]) => `${name}(${a}, ${b})`),
      ),
    }));
    const positive = fc.integer({ min: 1, max: 30 }).map((n) => n / 10);
    const hidden = fc.tuple(positive, fc.constantFrom(0.05, 0.5, 0.9, 1, 1.1, 3)).map(([limit, ratio]) => ({
      truth: limit * ratio,
      seen: ratio < 1 ? { below: limit } : ratio > 1 ? { above: limit } : limit,
    }));
    let carried = 0;
    const property = fc.property(formula, hidden, hidden, (text, x, y) => {
      const [seen, truth] = ['seen', 'truth'].map((view) =>
        cellValue(computeColumn(tableOf({ x: [x[view]], y: [y[view]] }), 'z', text), 0),
      );
      if (typeof seen === 'string' || typeof truth === 'string') return;
      if (typeof seen === 'number') return void expect(seen).toBeCloseTo(truth, 9);
      carried++;
      if ('below' in seen) expect(truth).toBeLessThanOrEqual(seen.below);
      else expect(truth).toBeGreaterThanOrEqual(seen.above);
    });
    fc.assert(property, { seed: 5, numRuns: 5000 });
    expect(carried).toBeGreaterThan(500);
  });
});

describe('computed columns', () => {
  const chain = after({ x: [10, 100], arm: ['A', 'B'] }, compute('lx', 'log10(x)'), (table) =>
    addComputedColumn(table, 'twice', '2 * lx', 0),
  );

  test('follow an edit along a chain, whatever their order in the sheet', () => {
    expect(cellsOf(after(chain, type(0, 1, '<1000')), 'twice')).toEqual([{ below: 6 }, 4]);
    expect(cellsOf(after(chain, type(2, 1, '1')), 'twice')).toEqual([2, 4, 0]);
    expect(cellsOf(after(chain, type(1, 1, 'lost')), 'twice')).toEqual([2, '#input']);
    expect(
      cellsOf(
        after(chain, (table) => setFormula(table, 'lx', 'x + 1')),
        'twice',
      ),
    ).toEqual([22, 202]);
  });

  test('follow a renamed input', () => {
    const renamed = after(chain, (table) => renameColumn(table, 'x', 'viral load'), type(0, 1, '1000'));
    expect(renamed.columns[3].formula).toBe('log10(`viral load`)');
    expect(cellsOf(renamed, 'twice')).toEqual([6, 4]);
  });

  test('refuse a cycle, typing, and whatever would break them', () => {
    expect(() => setFormula(chain, 'lx', 'twice + 1')).toThrow(/twice → lx → twice/);
    expect(() => after(chain, type(0, 0, '1'))).toThrow(/twice is computed as/);
    expect(() => deleteColumns(chain, ['x'])).toThrow(/lx is computed from x/);
    expect(() => after(chain, (table) => setColumnType(table, 'x', 'category'))).toThrow(
      /would break the computed column lx/,
    );
    expect(() =>
      renameLevels(after(chain, compute('isA', 'arm = "A"')), 'arm', new Map([['A', 'Drug']])),
    ).toThrow(/"A" is named in/);
  });

  test('can be frozen, which frees their inputs', () => {
    const frozen = after(
      chain,
      (table) => keepValuesOnly(table, 'lx'),
      (table) => deleteColumns(table, ['x']),
    );
    expect(cellsOf(frozen, 'lx')).toEqual([1, 2]);
  });

  test('keep ranges in order when a new one appears', () => {
    const table = after({ age: [70, 50] }, compute('group', 'bin(age, 18, 65)'), type(2, 0, '9'));
    expect(table.columns[1].levels).toEqual(['under 18', '18 to under 65', '65 or more']);
  });
});

describe('the filter', () => {
  const data = { age: [17, 40, null, { above: 90 }], 'study arm': ['A "high"', 'B', 'B', 'B'] };

  test('keeps the rows where it is known to hold, and follows edits', () => {
    const table = after(data, (current) => setFilter(current, 'age >= 18'));
    expect([...table.filter.keep]).toEqual([0, 1, 0, 1]);
    expect([...after(table, type(0, 0, '18'), type(4, 0, '30')).filter.keep]).toEqual([1, 1, 0, 1, 1]);
    expect(filterTally(table, 'age < 95')).toEqual({ kept: 2, undecided: 2 });
    expect(after(table, (current) => renameColumn(current, 'age', 'years')).filter.condition).toBe(
      'years >= 18',
    );
  });

  test('rules come back from the condition that they make', () => {
    const table = tableOf(data);
    const rules = [
      { column: 'age', test: '>', value: '-1.5' },
      { column: 'study arm', test: '!=', value: 'A "high"' },
      { column: 'age', test: 'present', value: '' },
      { column: 'study arm', test: 'contains', value: 'b' },
    ];
    for (const join of ['and', 'or'])
      expect(rulesOf(table, conditionOf(table, { join, rules }))).toEqual({ join, rules });
    expect(rulesOf(table, 'age > 1 and (age < 5 or age > 9)')).toBeUndefined();
  });
});

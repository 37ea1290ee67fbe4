import { expect, test } from 'vitest';
import { Sample } from '../../shared/data/sample';
import { columnOf, findColumn, tableOf } from '../../shared/data/table';
import { buildDesign } from '../../shared/formula/design';
import { parseRestriction } from '../../shared/formula/restriction';
import { renameInTerm, termColumns } from '../../shared/formula/terms';
import { diagonal } from '../../shared/numeric/matrix';
import { leastSquares } from '../../shared/numeric/qr';
import fromR from '../fixtures/core.json';
import { loadData } from '../support/data';

const ais = loadData('ais.csv');
const tall = columnOf(
  'tall',
  Array.from(findColumn(ais, 'Ht').values, (height) => (height > 180 ? 'yes' : 'no')),
);
const sample = Sample.of({ ...ais, columns: [...ais.columns, tall] });

test.each(fromR.designs)(
  'the design of $terms gives the fit of R’s lm',
  ({ terms, intercept, coefficients, se, sumOfSquares }) => {
    const { x } = buildDesign(sample, terms, { intercept });
    const fit = leastSquares(x, sample.numbers('BMI'));
    expect(x.cols).toBe(coefficients.length);
    expect(fit.sumOfSquares).toBeCloseTo(sumOfSquares, 8);
    // A spline spans the same curves as ns() on another basis.
    if (terms[0].startsWith('spline')) return;
    coefficients.forEach((value, j) => expect(fit.coefficients[j]).toBeCloseTo(value, 9));
    se.forEach((value, j) =>
      expect(Math.sqrt((diagonal(fit.unscaledCovariance)[j] * sumOfSquares) / (x.rows - x.cols))).toBeCloseTo(
        value,
        9,
      ),
    );
  },
);

test('a new case is encoded as the same case in the data is', () => {
  const design = buildDesign(sample, ['sex', 'spline(LBM, 3)', 'sex:log(Fe)']);
  expect(design.encode([{ sex: 'female', LBM: 63.32, Fe: 60 }]).data).toEqual(
    design.x.data.slice(0, design.x.cols),
  );
  expect(() => design.encode([{ sex: 'other' }])).toThrow(
    'sex has no level "other". Use one of female, male.',
  );
});

const small = Sample.of(
  tableOf({
    a: [1, 2, 3, 4, 0],
    b: [2, 4, 6, 8, 0],
    c: [5, 5, 5, 5, 5],
    g: ['x', 'x', 'x', 'x', 'x'],
    id: ['p', 'q', 'r', 's', 't'],
  }),
);

test.each([
  [['a', 'b'], /b is an exact combination of a .* Remove one/],
  [['c'], /c is constant/],
  [['g'], /g has one level \(x\)/],
  [['id'], /Too few rows: the model has 5 coefficients and only 5 rows/],
  [['log(a)'], /log\(a\) cannot be computed in row 5, where a is 0/],
  [['a:b', 'b:a'], /in the model twice/],
])('the terms %j are refused with their cause', (terms, message) => {
  expect(() => buildDesign(small, terms)).toThrow(message);
});

test('terms find and rename columns whose names have spaces, brackets or colons', () => {
  const columns = ['Weight (kg)', 'ratio a:b', 'arm'];
  expect(termColumns('Weight (kg):arm', columns)).toEqual(['Weight (kg)', 'arm']);
  expect(termColumns('ratio a:b', columns)).toEqual(['ratio a:b']);
  expect(termColumns('log(Weight (kg))', columns)).toEqual(['Weight (kg)']);
  expect(renameInTerm('log(Weight (kg)):arm', columns, 'Weight (kg)', 'body mass')).toBe(
    'log(`body mass`):arm',
  );
});

test('a restriction becomes weights on the coefficients', () => {
  const names = ['(Intercept)', 'x', 'sex: male'];
  expect(parseRestriction('2*x - 1 <= sex: male / 4', names)).toEqual({
    weights: Float64Array.of(0, -2, 0.25),
    relation: '>=',
    value: -1,
  });
  expect(() => parseRestriction('x * x = 1', names)).toThrow('not a linear statement');
});

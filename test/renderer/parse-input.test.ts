import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseNumber, parseNumbers, parseRows, showRows } from '../../renderer/wizard/fields/parse-input';

test('a decimal comma is read, but 1,000 is not guessed at', () => {
  expect(['0,95', '0,975', '−2.5', '1e-3', '', '1,000', '0x10'].map(parseNumber)).toEqual([
    0.95,
    0.975,
    -2.5,
    0.001,
    undefined,
    '1,000',
    '0x10',
  ]);
});

test.each(['0.1, 0.5, 0.9', '0.1,0.5,0.9', '.1 .5 .9', '0,1; 0,5; 0,9', '0,1 0,5 0,9'])(
  '"%s" is three quantiles',
  (typed) => {
    expect(parseNumbers(typed)).toEqual([0.1, 0.5, 0.9]);
  },
);

test('row numbers survive being shown as ranges', () => {
  expect(showRows([4, 10, 11, 12])).toBe('4, 10-12');
  fc.assert(
    fc.property(
      fc.array(fc.integer({ min: 1, max: 12 })),
      (rows) => void expect(parseRows(showRows(rows))).toEqual(rows),
    ),
    { seed: 1 },
  );
});

import { expect, test } from 'vitest';
import * as distributions from '../../shared/numeric/distributions';
import fromR from '../fixtures/core.json';

const functions = new Map(Object.entries(distributions));

test.each(fromR.distributions)(
  '$name agrees with R to nine digits, far into the tails',
  ({ name, args, expected }) => {
    const wrong = args
      .map((given, i) => ({ given, expected: expected[i], obtained: functions.get(name)(...given) }))
      .filter((row) => !(Math.abs(row.obtained - row.expected) <= 1e-9 * Math.abs(row.expected) + 1e-305));
    expect(wrong).toEqual([]);
  },
);

test('an infinite statistic has P = 0, and an undefined one has no P', () => {
  expect([distributions.twoSidedP(Infinity, 5), distributions.chiSquaredUpper(Infinity, 2)]).toEqual([0, 0]);
  expect([distributions.twoSidedP(NaN, 5), distributions.chiSquaredUpper(NaN, 2)]).toEqual([NaN, NaN]);
});

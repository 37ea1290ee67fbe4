import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { expectPresentable, refusal, rowsOf, run, textOf } from '../support/analysis';

const compare = (y, g, options = {}) =>
  run('compare-groups', { y, g }, { outcome: 'y', group: 'g', ...options });

describe('compare-groups', () => {
  test('follows the outcome’s units and ignores the order of rows', async () => {
    const values = fc.uniqueArray(fc.integer({ min: 2, max: 999 }), { minLength: 12, maxLength: 30 });
    const agrees = fc.asyncProperty(values, async (y) => {
      const g = y.map((_, i) => i % 3);
      const [plain, changed] = [
        await compare(y, g),
        await compare(y.map((value) => 4 * value + 7).reverse(), [...g].reverse()),
      ];
      for (const table of ['mean-differences', 'shifts']) {
        const [[before], [after]] = [rowsOf(plain, table), rowsOf(changed, table)];
        expect([after.estimate, after.adjustedP]).toEqual([
          expect.closeTo(4 * before.estimate, 8),
          expect.closeTo(before.adjustedP, 10),
        ]);
      }
    });
    await fc.assert(agrees, { seed: 1, numRuns: 15 });
  });

  test.each([
    ['a group of one', [1, 2, 4, 9], ['a', 'a', 'a', 'b'], /only one value/],
    ['groups that do not vary', [2, 2, 2, 5, 5, 5], ['a', 'a', 'a', 'b', 'b', 'b'], /all values are equal/],
    ['coarse scores', [1, 2, 2, 3, 2, 3, 3, 3, 1, 2, 3, 3], [...'aaaaaabbbbbb'], /takes only 3 values/],
    ['no events in a group', [0, 0, 0, 0, 1, 0], [...'aaabbb'], /nobody, or everybody/],
    ['no events in two of three groups', [0, 0, 0, 0, 1, 0], [...'aabbcc'], /nobody, or everybody/],
  ])('%s gets a result with a caution', async (_, y, g, caution) => {
    const result = await compare(y, g);
    expectPresentable(result);
    expect(
      result.checks
        .filter(({ level }) => level === 'warning')
        .map(({ message }) => message)
        .join(),
    ).toMatch(caution);
  });

  test('refuses an outcome that never changes, and an event that is not a level', async () => {
    expect(
      await refusal('compare-groups', { y: [3, 3, 3], g: [1, 2, 2] }, { outcome: 'y', group: 'g' }),
    ).toMatch(/y is constant/);
    expect(
      await refusal(
        'compare-groups',
        { y: ['no', 'yes'], g: [1, 2] },
        { outcome: 'y', group: 'g', event: 'Yes' },
      ),
    ).toMatch(/Use no or yes/);
  });

  test('turns to random tables where Fisher’s test cannot be enumerated', async () => {
    const rows = Array.from({ length: 150 }, (_, i) => i);
    expect(
      textOf(
        await compare(
          rows.map((i) => `l${(i * i) % 11}`),
          rows.map((i) => i % 7),
        ),
      ),
    ).toMatch(/Fisher’s test by 19,999 random tables/);
  });
});

describe('describe', () => {
  const lines = (result) =>
    rowsOf(result, 'table-one').map(({ characteristic, overall }) =>
      `${characteristic.trim()} ${overall}`.trim(),
    );

  test('gives bounds, not substitutes, where limits hide a quartile', async () => {
    const result = await run('describe', { rna: [{ below: 50 }, { below: 50 }, 120, 300, 900, null] }, {});
    expectPresentable(result);
    expect(lines(result)).toEqual([
      'rna',
      'Median (Q1, Q3) 120 (<50, 300)',
      'Below the limit 2 (40.0%)',
      'Missing 1 (16.7%)',
    ]);
  });

  test('describes each variable from the rows that have it', async () => {
    const result = await run(
      'describe',
      { age: [30, null, 50, 70], sex: ['f', 'm', null, 'f'], empty: [null, null, null, null] },
      { summary: 'mean' },
    );
    expectPresentable(result);
    expect(lines(result).slice(0, 7)).toEqual([
      'age',
      'Mean (SD) 50.0 (20.0)',
      'Missing 1 (25.0%)',
      'sex',
      'f 2 (66.7%)',
      'm 1 (33.3%)',
      'Missing 1 (25.0%)',
    ]);
  });

  test('copes with a constant column and a group of one', async () => {
    const result = await run(
      'describe',
      { x: [2.5, 2.5, 2.5], y: [1.5, 2, 8], g: ['a', 'a', 'b'] },
      { group: 'g' },
    );
    expectPresentable(result);
    expect(rowsOf(result, 'differences').map(({ smd }) => smd)).toEqual([0, null]);
  });
});

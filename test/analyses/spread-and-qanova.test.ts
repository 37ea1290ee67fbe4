import { describe, expect, test } from 'vitest';
import { Random } from '../../shared/numeric/random';
import { expectPresentable, refusal, rowsOf, run, textOf, valueAt } from '../support/analysis';

const series = (n, value) => Array.from({ length: n }, (_, i) => value(i));
const GROUPS = { outcome: 'y', group: 'g' };

describe('mad-interval', () => {
  test('gives no interval where most values are equal, and says where to go', async () => {
    const result = await run(
      'mad-interval',
      { y: [1, 1, 1, 1, 1, 9, 1, 2, 3, 4, 5, 6], g: [...'aaaaaabbbbbb'] },
      { ...GROUPS, target: 1 },
    );
    expectPresentable(result);
    expect(rowsOf(result, 'mad')[0]).toMatchObject({ estimate: 0, lower: null });
    expect(textOf(result)).toMatch(/MAD is 0 .*scale-comparisons/);
  });

  test('scales the estimate and both limits, and turns the ratio over on request', async () => {
    const options = { outcome: 'bwt', group: 'smoke', density: 'kernel' };
    const [plain, turned] = [
      await run('mad-interval', 'birthwt.csv', options),
      await run('mad-interval', 'birthwt.csv', { ...options, scaled: true, numerator: 1 }),
    ];
    expect(valueAt(turned, 'mad', 'upper', { group: '0' })).toBeCloseTo(
      1.4826 * valueAt(plain, 'mad', 'upper'),
      8,
    );
    expect(valueAt(turned, 'comparison', 'lower')).toBeCloseTo(1 / valueAt(plain, 'comparison', 'upper'), 10);
  });

  test('refuses three groups, and a group of one', async () => {
    expect(await refusal('mad-interval', 'birthwt.csv', { outcome: 'bwt', group: 'race' })).toMatch(
      /3 levels.*scale-comparisons/,
    );
    expect(await refusal('mad-interval', { y: [1, 2, 3, 4, 5, 6], g: [...'aaaaab'] }, GROUPS)).toMatch(
      /g b has only 1 value/,
    );
  });
});

describe('scale-comparisons', () => {
  test('names a group without spread', async () => {
    expect(await refusal('scale-comparisons', { y: [1, 2, 3, 4, 4], g: [...'aaabb'] }, GROUPS)).toMatch(
      /g b has values that are all equal/,
    );
  });

  test.each(['permutation-max', 'bootstrap-max', 'bootstrap-pivot-bonferroni'])(
    'reports an unbounded limit for tiny tied groups by %s',
    async (method) => {
      const result = await run(
        'scale-comparisons',
        { y: [1, 1, 2, 5, 5, 9], g: [...'aaabbb'] },
        { ...GROUPS, method },
      );
      expectPresentable(result);
      expect(rowsOf(result, 'ratios')[0]).toMatchObject({ lower: 0, upper: 'Infinity' });
    },
  );

  test('gives large groups nearly the normal-theory interval', async () => {
    const random = new Random(1);
    const result = await run(
      'scale-comparisons',
      { y: series(4000, (i) => (i % 2 ? 1 : 1.05) * random.normal()), g: series(4000, (i) => i % 2) },
      GROUPS,
    );
    expect(valueAt(result, 'ratios', 'critical')).toBeCloseTo(1.96 * Math.sqrt((Math.PI / 2 - 1) / 1000), 2);
  });
});

describe('qanova', () => {
  const births = (options) =>
    run('qanova', 'birthwt.csv', {
      outcome: 'bwt',
      factors: ['race', 'smoke'],
      permutations: 199,
      pairs: 'none',
      ...options,
    });

  test('a custom contrast and target that restate the usual ones give their statistic', async () => {
    const custom = await births({
      contrast: ['1 -1 1 -1 1 -1', '-1/3 1/3 -1/3 1/3 -1/3 1/3'],
      target: 'custom',
      tau: [0.25, 0.75],
      combinations: ['-2 2'],
    });
    expect(valueAt(custom, 'effects', 'statistic', { effect: 'contrast' })).toBeCloseTo(
      valueAt(await births({ target: 'iqr' }), 'effects', 'statistic', { effect: 'smoke' }),
      9,
    );
  });

  test('a nested factor’s statistic is the sum of the squared differences within each outer level', async () => {
    const result = await births({ nested: true, pairs: 'auto' });
    const within = rowsOf(result, 'differences').filter(({ comparison }) =>
      /race (\d).* vs race \1/.test(comparison),
    );
    expect(valueAt(result, 'effects', 'statistic', { effect: 'smoke within race' })).toBeCloseTo(
      within.reduce((total, { estimate, se }) => total + (estimate / se) ** 2, 0),
      9,
    );
    expect(valueAt(result, 'effects', 'statistic')).toBeCloseTo(
      valueAt(await births({}), 'effects', 'statistic'),
      9,
    );
  });

  test('enumerates two cells of five, and gives identical groups P = 1', async () => {
    const result = await run(
      'qanova',
      { y: series(10, (i) => i % 5), g: [...'aaaaabbbbb'] },
      { outcome: 'y', factors: ['g'] },
    );
    expectPresentable(result);
    expect(result.methods).toContain('all 252 permutations');
    expect(rowsOf(result, 'effects')[0]).toMatchObject({ p: 1, monteCarloError: 0 });
  });

  test.each([
    [{ y: series(20, (i) => 1 + (i % 2)), g: series(20, (i) => i % 2) }, {}, /standard error for g is zero/],
    [
      { y: series(30, (i) => i), g: series(30, (i) => i % 3 === 0), h: series(30, (i) => i % 3 === 1) },
      { factors: ['g', 'h'] },
      /cell g 1, h 1 is empty/,
    ],
    [
      { y: series(20, (i) => i), g: series(20, (i) => i % 2) },
      { se: 'interval', tau: [0.1] },
      /too small for Price-Bonett/,
    ],
    [{ y: series(20, (i) => i), g: series(20, (i) => i % 2) }, { contrast: ['1 1'] }, /add up to zero/],
  ])('refuses what it cannot test (%#)', async (cells, options, message) => {
    expect(
      await refusal('qanova', cells, { outcome: 'y', factors: ['g'], permutations: 99, ...options }),
    ).toMatch(message);
  });
});

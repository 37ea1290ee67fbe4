import fc from 'fast-check';
import { expect, test } from 'vitest';
import { serialJob } from '../../../shared/job';
import { fisherExact, randomTable } from '../../../shared/models/groups/contingency';
import { kruskalWallis, mannWhitney, orderedDifference } from '../../../shared/models/groups/rank-tests';
import { riskDifference, scoreRiskRatio } from '../../../shared/models/groups/risks';
import { ranks, sorted, sum } from '../../../shared/numeric/summaries';

const scores = (maxLength) =>
  fc.array(
    fc.integer({ min: 0, max: 6 }).map((k) => k / 10),
    { minLength: 1, maxLength },
  );

test('the k-th difference is the one found by listing all pairs', () => {
  const agrees = fc.property(scores(15), scores(15), fc.nat(), (a, b, choice) => {
    const all = sorted(a.flatMap((x) => b.map((y) => x - y)));
    expect(orderedDifference(sorted(a), sorted(b), 1 + (choice % all.length))).toBe(all[choice % all.length]);
  });
  fc.assert(agrees, { seed: 1 });
});

test('the exact Mann-Whitney P with ties is the share of all relabellings that are as extreme', () => {
  const agrees = fc.property(scores(5), scores(5), (a, b) => {
    const ranked = [...ranks([...a, ...b])];
    const distance = (chosen) => Math.abs(sum(chosen) - (a.length * (ranked.length + 1)) / 2);
    const subsets = Array.from({ length: 2 ** ranked.length }, (_, bits) =>
      ranked.filter((_, i) => (bits >> i) & 1),
    ).filter(({ length }) => length === a.length);
    const extreme = subsets.filter((subset) => distance(subset) >= distance(ranked.slice(0, a.length)));
    expect(mannWhitney(a, b, 0.95).exactP).toBeCloseTo(extreme.length / subsets.length, 12);
  });
  fc.assert(agrees, { seed: 2 });
});

test('for two groups, Dunn’s test is the Kruskal-Wallis test', () => {
  const { p, dunn } = kruskalWallis([
    [1, 2, 2, 5, 9],
    [2, 6, 7, 9, 11, 12],
  ]);
  expect(dunn(0, 1)).toBeCloseTo(p, 12);
});

test.each([
  [56, 70, 48, 80, 0.0524, 0.3339],
  [5, 56, 0, 29, -0.0381, 0.1926],
  [10, 10, 0, 20, 0.6791, 1],
])('%i/%i against %i/%i has the limits of Newcombe (1998), Table II', (x, m, y, n, lower, upper) => {
  const found = riskDifference({ events: x, size: m }, { events: y, size: n }, 0.95);
  expect([found.lower, found.upper]).toEqual([expect.closeTo(lower, 4), expect.closeTo(upper, 4)]);
});

test('36/40 against 16/80 has the limits of Koopman (1984)', () => {
  const { lower, upper } = scoreRiskRatio({ events: 36, size: 40 }, { events: 16, size: 80 }, 0.95);
  expect([lower, upper]).toEqual([expect.closeTo(2.94, 2), expect.closeTo(7.15, 2)]);
});

test('random tables estimate Fisher’s exact P', async () => {
  const counts = [
    [3, 1, 4],
    [1, 5, 2],
    [0, 2, 6],
  ];
  const draws = await serialJob().map(randomTable, { counts, seed: 1 }, 20_000, '');
  expect(draws.filter(Boolean).length / draws.length).toBeCloseTo(fisherExact(counts), 2);
});

import fc from 'fast-check';
import { expect, test } from 'vitest';
import { spreadsWithout } from '../../../shared/models/spread/leave-one-out';
import { estimateMad, madAsymptotics } from '../../../shared/models/spread/mad';
import { deviationsFromMedian, targetDeviation } from '../../../shared/models/spread/other-spreads';
import { chanceAtLeast, splitDistribution } from '../../../shared/models/spread/split-distribution';
import { normalCdf, normalDensity, normalQuantile } from '../../../shared/numeric/distributions';
import { Random } from '../../../shared/numeric/random';
import { mean, median, variance } from '../../../shared/numeric/summaries';

const skewed = (n, seed) => {
  const random = new Random(seed);
  return Float64Array.from({ length: n }, () => Math.exp(random.normal()));
};

test('the asymptotic variance of the MAD has its known values', () => {
  expect(
    madAsymptotics({ density: normalDensity, cdf: normalCdf }, 0, normalQuantile(0.75)).variance,
  ).toBeCloseTo(0.618922, 5);
  const exponential = { density: (x) => Math.exp(-x), cdf: (x) => 1 - Math.exp(-x) };
  expect(madAsymptotics(exponential, Math.LN2, Math.asinh(0.5)).variance).toBeCloseTo(0.494427, 5);
});

test.each(['gld', 'kernel'])('the %s standard error follows the units and ignores the order', (method) => {
  for (const seed of [1, 2, 3, 4]) {
    const values = skewed(40, seed);
    expect(
      estimateMad(values.map((value) => 5e4 + 1e3 * value).reverse(), method).se /
        estimateMad(values, method).se,
    ).toBeCloseTo(1e3, 0);
  }
});

test('spreads without each value equal recomputed ones', () => {
  const agrees = fc.property(
    fc.array(fc.integer({ min: 0, max: 12 }), { minLength: 3, maxLength: 14 }),
    (list) => {
      const without = spreadsWithout(Float64Array.from(list));
      list.forEach((_, i) => {
        const rest = Float64Array.from(list.filter((__, j) => j !== i));
        const expected = [
          median(deviationsFromMedian(rest)),
          mean(deviationsFromMedian(rest)),
          variance(rest),
        ];
        expect([without.mad[i], without.meanDeviation[i], without.variance[i]]).toEqual(
          expected.map((value) => expect.closeTo(value, 9)),
        );
      });
    },
  );
  fc.assert(agrees, { seed: 1, numRuns: 300 });
});

test('50 distances from a target give ranks 19 and 32, which cover 0.935 (Arachchige and Prendergast 2024, Table 4)', () => {
  const found = targetDeviation(
    Float64Array.from({ length: 50 }, (_, i) => i + 1),
    0,
    0.95,
  );
  expect(found).toMatchObject({ lower: 19, upper: 32, coverage: expect.closeTo(0.935, 3) });
  // R: a <- 18; log(33 / 18) / (2 * abs(qnorm(pbinom(a - 1, 50, 0.5))))
  expect(found.logSe).toBeCloseTo(0.142015736, 7);
});

test('counting, enumerating, sampling and the saddlepoint agree on a pair’s distribution', () => {
  const whole = skewed(16, 5).map((value) => Math.round(10 * value));
  const [counted, listed] = [whole, whole.map((value) => Math.PI * value)].map((deviations) =>
    splitDistribution({ deviations, size: 7 }, 20_000, new Random(1)),
  );
  const pair = { deviations: skewed(1000, 6), size: 300 };
  const sampled = splitDistribution(pair, 100_000, new Random(1));
  expect([counted.method, listed.method, sampled.method]).toEqual(['exact', 'exact', 'random']);
  for (const c of [0.1, 0.25, 0.4]) {
    expect(chanceAtLeast(listed, c)).toBeCloseTo(chanceAtLeast(counted, c), 10);
    expect(chanceAtLeast({ ...pair, method: 'saddlepoint' }, c)).toBeCloseTo(chanceAtLeast(sampled, c), 2);
  }
});

import { expect, test } from 'vitest';
import { momentsOf, welchAnova, welchDifference } from '../../shared/models/groups/means';
import { kruskalWallis, mannWhitney } from '../../shared/models/groups/rank-tests';
import { oddsRatio, riskDifference, riskRatio } from '../../shared/models/groups/risks';
import { Random } from '../../shared/numeric/random';

const RUNS = 4000;
const draws = (n, draw) => Array.from({ length: n }, draw);
const covers = ({ lower, upper }, truth) => lower <= truth && truth <= upper;
const normal = (random, n, sd) => momentsOf(draws(n, () => sd * random.normal()));
const skewed = (random, n, shift = 0) => draws(n, () => shift + Math.exp(random.normal()));
const arms = (random) =>
  [0.3, 0.15].map((risk) => ({
    size: 40,
    events: draws(40, () => random.uniform() < risk).filter(Boolean).length,
  }));

// Methods for ranks and counts are discrete, so they may cover more than they promise, but not less.
test.each([
  [
    'Welch interval, n = 8 and 25, SD 3 and 1',
    0.965,
    (random) => covers(welchDifference(normal(random, 8, 3), normal(random, 25, 1), 0.95), 0),
  ],
  [
    'Welch ANOVA keeps the null, n = 10, 15 and 30',
    0.965,
    (random) => welchAnova([normal(random, 10, 3), normal(random, 15, 2), normal(random, 30, 1)]).p > 0.05,
  ],
  [
    'shift, lognormal, n = 12 and 15',
    0.97,
    (random) => covers(mannWhitney(skewed(random, 12, 2), skewed(random, 15), 0.95), 2),
  ],
  [
    'shift, lognormal, n = 60 and 80',
    0.965,
    (random) => covers(mannWhitney(skewed(random, 60, 2), skewed(random, 80), 0.95), 2),
  ],
  [
    'Kruskal-Wallis keeps the null, 3 groups of 12',
    0.97,
    (random) => kruskalWallis(draws(3, () => skewed(random, 12))).p > 0.05,
  ],
  [
    'risk difference, risks 0.3 and 0.15 in groups of 40',
    0.98,
    (random) => covers(riskDifference(...arms(random), 0.95), 0.15),
  ],
  ['risk ratio, the same', 0.98, (random) => covers(riskRatio(...arms(random), 0.95), 2)],
  [
    'odds ratio, the same',
    0.98,
    (random) => covers(oddsRatio(...arms(random), 0.95), 0.3 / 0.7 / (0.15 / 0.85)),
  ],
])('%s', (name, most, holds) => {
  const rate = draws(RUNS, (_, run) => holds(new Random(1, run))).filter(Boolean).length / RUNS;
  console.log(`${name}: ${rate.toFixed(3)}`);
  expect(rate).toBeGreaterThan(0.95 - 3 * Math.sqrt((0.95 * 0.05) / RUNS));
  expect(rate).toBeLessThan(most);
});

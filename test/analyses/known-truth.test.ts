// Options that no reference case covers, against R or data simulated with a known answer.
import { expect, test } from 'vitest';
import { Random } from '../../shared/numeric/random';
import { column } from '../../shared/verification/suite';
import { rowsOf, run, valueAt } from '../support/analysis';
import { simulateVisits } from '../support/repeated';

function simulate(seed) {
  const random = new Random(seed);
  const draws = (n, draw = () => random.normal()) => Array.from({ length: n }, (_, i) => draw(i));
  return { random, draws };
}
const expectNear = (value, truth, allowance) => expect(Math.abs(value - truth)).toBeLessThan(allowance);

const secondStageOf = async (y, secondStage) =>
  column(
    await run('structural-breaks', { y }, { outcome: 'y', secondStage, comparison: false }),
    'second-stage',
    'estimate',
  );

test.for([1, 2, 3, 4])(
  'the second stage finds just the two regimes of an SD that goes from 1 to 3 (seed %i)',
  async (seed) => {
    const { random, draws } = simulate(seed);
    const sds = await secondStageOf(
      draws(600, (i) => (i < 300 ? 1 : 3) * random.normal()),
      'variance',
    );
    expect(sds).toHaveLength(2);
    expectNear(sds[0], 1, 0.15);
    expectNear(sds[1], 3, 0.45);
  },
);

test('the second stage finds an autocorrelation that goes from 0.3 to −0.6', async () => {
  const { random, draws } = simulate(2);
  let last = 0;
  const correlations = await secondStageOf(
    draws(600, (i) => (last = (i < 300 ? 0.3 : -0.6) * last + random.normal())),
    'autoregression',
  );
  expect(correlations).toHaveLength(2);
  expectNear(correlations[0], 0.3, 0.15);
  expectNear(correlations[1], -0.6, 0.15);
});

test('the three linkages fit as those of R’s hclust', async () => {
  const columns = ['Ht', 'Wt', 'LBM', 'SSF', 'Bfat', 'RCC', 'Hc', 'WCC'];
  const [losses] = rowsOf(await run('cluster-trees', 'ais.csv', { columns }), 'losses');
  expect(losses.single).toBeCloseTo(1.083911808, 8);
  expect(losses.complete).toBeCloseTo(1.562696691, 8);
  expect(losses.average).toBeCloseTo(0.3808423812, 8);
  expect(losses['least-squares']).toBeLessThanOrEqual(losses.average + 1e-12);
});

test('groups whose columns pair up alike fall in one class of trees', async () => {
  const { random, draws } = simulate(3);
  const [a, d, g] = [draws(400), draws(400), draws(400, (i) => 'PQRS'[i % 4])];
  const [b, c] = [0, 1].map((swap) => draws(400, (i) => ((i + swap) % 2 ? d : a)[i] + 0.3 * random.normal()));
  const result = await run(
    'cluster-trees',
    { a, b, c, d, g },
    { columns: ['a', 'b', 'c', 'd'], group: 'g', classes: 2 },
  );
  for (const { classes } of rowsOf(result, 'classes'))
    expect(classes.split('; ').sort()).toEqual(['P + R', 'Q + S']);
  expect(rowsOf(result, 'classes')).toHaveLength(2);
});

test.for(['slices', 'pairs', 'differences'])('SIR by %s finds the direction (2, −1, 0)', async (method) => {
  const { random, draws } = simulate(4);
  const [a, b, c] = [draws(500), draws(500), draws(500)];
  const y = a.map((value, i) => Math.exp(value - b[i] / 2 + 0.1 * random.normal()));
  const result = await run(
    'sliced-inverse-regression',
    { a, b, c, y },
    { outcome: 'y', predictors: ['a', 'b', 'c'], method },
  );
  const [first, second, third] = column(result, 'directions', 'raw1');
  expectNear(second / first, -0.5, 0.05);
  expectNear(third / first, 0, 0.05);
});

test('an index for a measurement recovers the items’ weights', async () => {
  const { random, draws } = simulate(5);
  const items = Object.fromEntries(['A1', 'A2', 'B1', 'B2'].map((name) => [name, draws(1500)]));
  const y = items.A1.map((value, i) => 3 * value + items.A2[i] + random.normal());
  const result = await run(
    'item-index-prediction',
    { ...items, y },
    { outcome: 'y', items: Object.keys(items) },
  );
  expectNear(valueAt(result, 'weights', 'weight', { item: 'A1' }), 0.75, 0.03);
  expectNear(Math.max(...column(result, 'models', 'explained')), 10 / 11, 0.03);
});

test.for(['gonin-money', 'giacalone', 'geary', 'likelihood'])(
  'the %s rule finds errors of power 1.5',
  async (rule) => {
    const { random, draws } = simulate(6);
    const x = draws(5000);
    const y = x.map((value) => value + Math.sign(random.normal()) * random.gamma(1 / 1.5) ** (1 / 1.5));
    expectNear(
      valueAt(
        await run('lp-regression', { x, y }, { outcome: 'y', predictors: ['x'], rule }),
        'fit',
        'power',
      ),
      1.5,
      0.15,
    );
  },
);

test('the smoothed approximation stays near the exact fit at the median', async () => {
  const data = simulateVisits({ subjects: 30, phi: 1e-9 });
  const options = {
    outcome: 'y',
    subject: 'id',
    predictors: ['time', 'arm'],
    tau: [0.5],
    diagnostics: false,
  };
  const exact = rowsOf(await run('quantile-mixed', data, options), 'coefficients');
  const smoothed = await run('quantile-mixed', data, { ...options, method: 'laplace-smoothed' });
  exact.forEach(({ term, estimate, se }) =>
    expectNear(valueAt(smoothed, 'coefficients', 'estimate', { term }), estimate, se),
  );
});

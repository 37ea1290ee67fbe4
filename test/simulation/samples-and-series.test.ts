import { expect, test } from 'vitest';
import { rowsOf, run, valueAt } from '../support/analysis';
import { autoregression, draws, expectRates, rejects, rowCovers, simulateRates } from './rates';

const outcome = 'y';

// With 20 values the attainable levels are 95.2% and 95.9% (Hollander, Wolfe and Chicken 2014).
test('signed-rank and sign intervals, 20 values from t(3)', () =>
  expectRates('signed-rank, sign', 2000, [0.952, 0.959], 0.015, async (random) => {
    const y = draws(20, () => random.t(3));
    const results = await Promise.all(
      ['signed-rank', 'sign'].map((method) => run('one-sample-location', { y }, { outcome, method })),
    );
    return results.map((result) => rowCovers(result, 'estimates', {}, 0));
  }));

test('the 90th percentile of 100 exponential values', () =>
  expectRates('90th percentile', 2000, [0.96], 0.015, async (random) => {
    const result = await run(
      'quantile-test',
      { y: draws(100, () => random.exponential()) },
      { outcome, tau: [0.9] },
    );
    return [rowCovers(result, 'quantiles', {}, Math.log(10))];
  }));

test('size of the triples test at n = 50, and of the exchangeability test on 25 pairs', () =>
  expectRates('triples, exchangeability', 1500, [0.05, 0.05], 0.02, async (random, seed) => {
    const level = draws(25, () => random.exponential());
    const [y, x] = [0, 1].map(() => level.map((value) => value + random.normal()));
    return [
      rejects(await run('symmetry-test', { y: draws(50, () => random.normal()) }, { outcome }), 'test'),
      rejects(
        await run('exchangeability-test', { x, y }, { outcome, baseline: 'x', replicates: 1000, seed }),
        'test',
      ),
    ];
  }));

test('the planned number of patients has the planned power', async () => {
  const planned = await run('location-power', { rowCount: 0, columns: [] }, { shift: 0.5, sd: 1 });
  const n = valueAt(planned, 'size', 'needed');
  await expectRates('planned power', 2000, [valueAt(planned, 'power', 'power')], 0.025, async (random) => [
    rejects(
      await run('one-sample-location', { y: draws(n, () => 0.5 + random.normal()) }, { outcome }),
      'estimates',
    ),
  ]);
});

// The expected rates are from a separate simulation in R: the search is screening, not a 5% test.
test('false alarms of the tail-adjusted box plot in 100 values: normal, lognormal, gamma, uniform', () =>
  expectRates('tail box plot', 1500, [0.11, 0.01, 0, 0.2], 0.03, (random) =>
    Promise.all(
      [
        () => 100 + 15 * random.normal(),
        () => Math.exp(random.normal() / 2),
        () => random.gamma(2),
        () => 1 + random.uniform(),
      ].map(
        async (draw) =>
          valueAt(
            await run('tail-boxplot', { y: draws(100, draw) }, { outcome, tails: 'upper' }),
            'tails',
            'outliers',
          ) > 0,
      ),
    ),
  ));

test('false alarms of the control chart, from 20 baseline runs of 5', async () => {
  let [alarms, later] = [0, 0];
  await expectRates('control chart, any alarm in 100 later runs', 1000, [0.22], 0.05, async (random) => {
    const data = { y: draws(600, () => random.normal()), run: draws(600, (_, i) => Math.floor(i / 5)) };
    const runs = rowsOf(
      await run('sd-control-chart', data, { outcome, group: 'run', baselineRuns: 20 }),
      'runs',
    ).slice(20);
    const outside = runs.filter(({ spread, lower, upper }) => spread < lower || spread > upper).length;
    [alarms, later] = [alarms + outside, later + runs.length];
    return [outside > 0];
  });
  console.log(`control chart, false alarms a run: ${alarms / later}`);
  expect(Math.abs(alarms / later - 0.0027)).toBeLessThan(0.0007);
});

// Shao (2010), Gaussian AR(1) with coefficient 0.7.
test('self-normalized intervals at n = 150: mean, median, autocovariance, autocorrelation', () =>
  expectRates('self-normalized', 1000, [0.94, 0.924, 0.884, 0.956], 0.025, (random) => {
    const y = autoregression(random, 150, 0.7);
    return Promise.all(
      Object.entries({ mean: 0, median: 0, autocovariance: 0.7 / 0.51, autocorrelation: 0.7 }).map(
        async ([statistic, truth]) =>
          rowCovers(await run('serial-interval', { y }, { outcome, statistic }), 'estimates', {}, truth),
      ),
    );
  }));

test('size of the serial correlation test under dependence, and of the ARCH test on t(3), n = 200', () =>
  expectRates('serial correlation, ARCH', 1000, [0.05, 0.05], 0.025, async (random, seed) => {
    const shocks = draws(201, () => random.normal());
    return [
      rejects(
        await run(
          'serial-correlation-test',
          { y: draws(200, (_, i) => shocks[i] * shocks[i + 1]) },
          { outcome },
        ),
        'tests',
      ),
      rejects(
        await run('arch-test', { y: draws(200, () => random.t(3)) }, { outcome, replicates: 999, seed }),
        'tests',
      ),
    ];
  }));

const breaksIn = (result) => result.tables.find(({ id }) => id === 'breaks')?.rows.length ?? 0;

test.for([30, 100, 400])('false alarms of the break search in %i independent readings', async (n) => {
  const [rate] = await simulateRates(`breaks, n = ${n}`, n > 100 ? 300 : 1000, async (random) => [
    breaksIn(
      await run('structural-breaks', { y: draws(n, () => random.normal()) }, { outcome, comparison: false }),
    ) > 0,
  ]);
  expect(rate).toBeLessThanOrEqual(0.05);
});

test('the break search finds a step of 1.5 SD, and seldom reports a false break under AR(1) without a warning', () =>
  expectRates('breaks: found, false and unwarned', 400, [0.97, 0.05], 0.06, async (random) => {
    const search = (y) => run('structural-breaks', { y }, { outcome, comparison: false });
    const correlated = await search(autoregression(random, 100, 0.6));
    return [
      breaksIn(await search(draws(100, (_, i) => random.normal() + (i < 50 ? 0 : 1.5)))) > 0,
      breaksIn(correlated) > 0 && !correlated.checks.some(({ level }) => level === 'warning'),
    ];
  }));

test('the median trend at the middle of 300 independent readings', () =>
  expectRates('quantile trend', 500, [0.95], 0.04, async (random) => {
    const y = draws(300, (_, i) => i / 300 + random.normal());
    const result = await run('quantile-trend', { y }, { outcome, tau: [0.5], bandwidth: 0.2 });
    const { lower, upper } = rowsOf(result, 'percentiles')[1];
    return [lower <= 0.5 && upper >= 0.5];
  }));

test('simultaneous bootstrap limits of three means of 40, and the size of Cochran’s Q', () =>
  expectRates('group means, Q', 600, [0.94, 0.06], 0.03, async (random, seed) => {
    const data = { y: draws(120, () => random.normal()), g: draws(120, (_, i) => i % 3) };
    const means = rowsOf(
      await run('group-means', data, { outcome, group: 'g', replicates: 2000, seed }),
      'means',
    );
    return [
      means.every(({ lower, upper }) => lower <= 0 && upper >= 0),
      rejects(await run('group-mean-shrinkage', data, { outcome, group: 'g' }), 'smoothing'),
    ];
  }));

import { expect, test } from 'vitest';
import { normalQuantile } from '../../shared/numeric/distributions';
import { rowsOf, run } from '../support/analysis';
import { covers, draws, expectRates, panel, rejects, rowCovers, simulateRates } from './rates';

const model = { outcome: 'y', predictors: ['x'] };
const plain = { ...model, diagnostics: false };
const slopeIs1 = (result, where = {}) => rowCovers(result, 'coefficients', { term: 'x', ...where }, 1);

function line(random, n, error) {
  const x = draws(n, () => 4 * random.uniform());
  return { x, z: draws(n, () => random.normal()), y: x.map((value) => 1 + value + error(value)) };
}

test('least squares at n = 60: classical with even scatter, HC3 with uneven', () =>
  expectRates('least squares', 1500, [0.95, 0.95], 0.02, async (random) => [
    slopeIs1(
      await run(
        'linear-regression',
        line(random, 60, () => random.normal()),
        { ...plain, assumptions: false },
      ),
    ),
    slopeIs1(
      await run(
        'linear-regression',
        line(random, 60, (x) => x * random.normal()),
        { ...plain, assumptions: false, covariance: 'hc3' },
      ),
    ),
  ]));

test.for([
  ['auto', 60],
  ['auto', 2000],
  ['nid', 300],
  ['kernel', 300],
  ['bootstrap', 100],
])('quantile regression by %s at n = %i, t(3) errors: median, 90th percentile', ([inference, n]) =>
  expectRates(`quantile ${inference} ${n}`, 600, [0.95, 0.95], 0.045, async (random, seed) => {
    const options = { ...plain, tau: [0.5, 0.9], inference, replicates: 200, plots: false, seed };
    const result = await run(
      'quantile-regression',
      line(random, n, () => random.t(3)),
      options,
    );
    return [0.5, 0.9].map((tau) => slopeIs1(result, { tau }));
  }),
);

test('90% bands for the median at n = 200 with varying spread', () =>
  expectRates('bands at x = 0.2, 2, 3.8', 1000, [0.9, 0.91, 0.91], 0.03, async (random) => {
    const predict = [0.2, 2, 3.8].map((x) => ({ x }));
    const options = { ...model, predict, spread: 'varying', level: 0.9, prediction: false };
    const bands = rowsOf(
      await run(
        'quantile-bands',
        line(random, 200, (x) => (0.2 + x) * random.normal()),
        options,
      ),
      'bands',
    );
    return predict.map(({ x }, i) => covers(bands[i], 1 + x));
  }));

// The direct band is known to fall short; by how much depends on the design.
test('90% bands for the whole median line at n = 50, t(3) errors: parallel, direct', async () => {
  const [parallel, direct] = await simulateRates('whole-line bands', 1000, (random) => {
    const x = draws(50, () => random.normal());
    const data = { x, y: x.map((value) => value + random.t(3)) };
    const predict = Array.from({ length: 21 }, (_, i) => ({ x: i / 5 - 2 }));
    return Promise.all(
      ['parallel', 'direct'].map(async (method) => {
        const options = { ...model, predict, scope: 'all-x', method, level: 0.9, prediction: false };
        const bands = rowsOf(await run('quantile-bands', data, options), 'bands');
        return predict.every((at, i) => covers(bands[i], at.x));
      }),
    );
  });
  expect(Math.abs(parallel - 0.9)).toBeLessThan(0.04);
  expect(direct).toBeLessThan(0.85);
});

test('90% bands over the nine deciles at n = 100, normal errors: at one x, at all x', async () => {
  const tau = [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9];
  const rates = await simulateRates('all-quantile bands', 200, (random) => {
    const data = line(random, 100, () => random.normal());
    return Promise.all(
      Object.entries({ 'all-tau': [2], 'all-x-and-tau': [0, 2, 4] }).map(async ([scope, xs]) => {
        const options = { ...model, tau, scope, method: 'direct', level: 0.9, prediction: false };
        const result = await run('quantile-bands', data, { ...options, predict: xs.map((x) => ({ x })) });
        return tau.every((level) =>
          rowsOf(result, 'bands', { tau: level }).every((band, i) =>
            covers(band, 1 + xs[i] + normalQuantile(level)),
          ),
        );
      }),
    );
  });
  expect(Math.min(...rates)).toBeGreaterThan(0.9);
});

test('90% prediction limits at n = 100, and the size of the test of equal slopes at n = 300', () =>
  expectRates('prediction limits, equal slopes', 1500, [0.9, 0.05], 0.025, async (random) => {
    const data = (n) => line(random, n, () => random.t(3));
    const x = 4 * random.uniform();
    const limits = await run('quantile-bands', data(100), { ...model, predict: [{ x }], level: 0.9 });
    const levels = await run('quantile-regression', data(300), { ...plain, inference: 'nid', plots: false });
    return [rowCovers(limits, 'prediction', {}, 1 + x + random.t(3)), rejects(levels, 'equalSlopes')];
  }));

test('the simulated cut-off for leverage flags 5% of clean samples of 30', () =>
  expectRates('leverage false alarms', 300, [0.05], 0.035, async (random, seed) => {
    const data = { x: draws(30, () => random.normal()), y: draws(30, () => random.normal()) };
    const result = await run('quantile-leverage', data, { ...model, seed });
    return [rowsOf(result, 'leadingSets').some(({ flagged }) => flagged === true || flagged === 'Yes')];
  }));

test('size of the pretest of a doubtful predictor, n = 80', () =>
  expectRates('pretest', 1000, [0.05], 0.02, async (random) => {
    const options = { ...model, doubtful: ['z'], penalties: [], comparison: 'none' };
    return [
      rejects(
        await run(
          'quantile-shrinkage',
          line(random, 80, () => random.t(3)),
          options,
        ),
        'test',
      ),
    ];
  }));

test('Lp regression at n = 100 with t(5) errors: p = 1, 1.5 and adaptive', () =>
  expectRates('Lp', 1000, [0.95, 0.95, 0.95], 0.03, (random) => {
    const data = line(random, 100, () => random.t(5));
    return Promise.all(
      [1, 1.5, undefined].map(async (p) => slopeIs1(await run('lp-regression', data, { ...model, p }))),
    );
  }));

const visits = (random, subjects, count) =>
  panel(subjects, count, () => {
    const own = random.normal();
    return () => {
      const x = random.normal();
      return { x, y: own + x + random.normal() };
    };
  });

test('the 0.75 expectile: 200 rows, then GEE and fixed effects on 80 patients by 5', () =>
  expectRates('expectiles', 800, [0.95, 0.95, 0.95], 0.03, async (random) => {
    const options = { ...plain, tau: [0.75] };
    const data = visits(random, 80, 5);
    return [
      slopeIs1(
        await run(
          'expectile-regression',
          line(random, 200, () => random.normal()),
          options,
        ),
      ),
      slopeIs1(await run('expectile-gee', data, { ...options, subject: 'id', time: 'time' })),
      slopeIs1(await run('expectile-fixed-effects', data, { ...options, subject: 'id' })),
    ];
  }));

test('the two-part model with two classes, 100 patients by 4: odds of a zero, median amount', () =>
  expectRates('two-part', 150, [0.95, 0.95], 0.05, async (random, seed) => {
    const data = panel(100, 4, (id) => () => {
      const x = random.normal();
      const isZero = random.uniform() < 1 / (1 + Math.exp(0.5 + (id % 2) + 0.5 * x));
      return { x, y: isZero ? 0 : Math.exp(2 * (id % 2) + 0.3 * x + 0.5 * random.normal()) };
    });
    const options = {
      ...model,
      subject: 'id',
      tau: [0.5],
      classes: 2,
      starts: 3,
      replicates: 100,
      comparison: false,
      seed,
    };
    const result = await run('two-part-quantile', data, options);
    return Object.entries({ zero: -0.5, positive: 0.3 }).map(([table, truth]) => {
      const [{ ratioLower: lower, ratioUpper: upper }] = rowsOf(result, table, { term: 'x' });
      return covers({ lower, upper }, Math.exp(truth));
    });
  }));

test('two measuring methods, 60 pairs: the slope, and the mean difference', () =>
  expectRates('orthogonal line', 300, [0.95, 0.95], 0.04, async (random, seed) => {
    const truth = draws(60, () => 10 * random.uniform());
    const [x, y] = [0, 1].map(() => truth.map((value) => value + 0.5 * random.normal()));
    const result = await run(
      'orthogonal-curve-fit',
      { x, y },
      { outcome: 'y', x: 'x', shape: 'line', replicates: 200, seed },
    );
    return [covers(rowsOf(result, 'coefficients')[1], 1), rowCovers(result, 'agreement', {}, 0)];
  }));

test('size of the test for a second score in sliced inverse regression, n = 200', () =>
  expectRates('SIR', 600, [0.05], 0.03, async (random) => {
    const [a, b, c] = [0, 1, 2].map(() => draws(200, () => random.normal()));
    const y = a.map((value, i) => (value + b[i]) ** 3 + random.normal());
    return [
      rejects(
        await run('sliced-inverse-regression', { a, b, c, y }, { outcome: 'y', predictors: ['a', 'b', 'c'] }),
        'dimensions',
        { score: 2 },
      ),
    ];
  }));

test('DeLong’s interval for an area under the ROC curve of 0.76, n = 200', () =>
  expectRates('AUC', 1000, [0.95], 0.025, async (random) => {
    const y = draws(200, (_, i) => i % 2);
    const result = await run(
      'item-index-prediction',
      { y, score: y.map((value) => value + random.normal()) },
      { outcome: 'y', score: 'score' },
    );
    return [rowCovers(result, 'models', {}, 0.76025)];
  }));

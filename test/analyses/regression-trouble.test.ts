// What goes wrong in regression, and what the user is then told.
import { describe, expect, test } from 'vitest';
import { Random } from '../../shared/numeric/random';
import { expectPresentable, refusal, run, textOf, valueAt } from '../support/analysis';

const random = new Random(1);
const column = (n, value = () => random.normal()) => Array.from({ length: n }, (_, i) => value(i));
const [x, z] = [column(40), column(40)];
const y = x.map((value) => value + random.normal());
const on = (...predictors) => ({ outcome: 'y', predictors });
const warnings = ({ checks }) =>
  checks.flatMap(({ level, message }) => (['warning', 'error'].includes(level) ? message : [])).join('\n');

describe.for([
  'quantile-regression',
  'linear-regression',
  'biased-regression',
  'lp-regression',
  'expectile-regression',
])('%s refuses', (id) => {
  test.for([
    [
      'aliased columns',
      { x, z, y, w: x.map((value, i) => value + z[i]) },
      /w is an exact combination of x, z/,
    ],
    ['a factor of one level', { x, z, y, w: x.map(() => 'a') }, /w has one level/],
    ['too few rows', { x: [1, 2, 4], z: [3, 1, 2], w: [5, 9, 1], y: [1, 5, 2] }, /Too few rows/],
    ['a constant outcome', { x, z, w: column(40), y: x.map(() => 3) }, /y .*(same|constant|one value)/],
    ['text among numbers', { x, z, w: column(40), y: y.with(3, 'lost') }, /"lost" in row 4/],
  ])('%s', async ([, data, message]) => expect(await refusal(id, data, on('x', 'z', 'w'))).toMatch(message));
});

describe('a curve', () => {
  const t = column(30, (i) => 0.1 + i / 5);
  const fit = (data, options) => run('nonlinear-regression', data, { outcome: 'y', ...options });

  test('through noise alone is not reported with confidence', async () => {
    const result = await fit({ t, y: column(30) }, { curve: 'dose-response-4', x: 't' });
    expect(result.summary[0]).toMatch(/Caution|did not converge/);
  });

  test('whose skewness runs to infinity says so', async () => {
    const data = { t, y: t.map((value) => value + random.exponential() ** 2) };
    expect(warnings(await fit(data, { predictors: ['t'], errors: 'normal', skew: true }))).toMatch(
      /runs to infinity/,
    );
  });

  test('with a wholly censored group gives no number for it', async () => {
    const data = {
      g: column(30, (i) => 'ab'[i % 2]),
      y: column(30, (i) => (i % 2 ? { below: 1 } : 3 + random.normal())),
    };
    expect((await fit(data, { predictors: ['g'] })).summary[0]).toMatch(
      /did not converge.*Every value is beyond the limit/,
    );
  });

  test.for([
    ['a*log(t - b)', { a: 1, b: 3 }, /row 1 .* log of a negative number/],
    ['a*exp(-k*t)', { a: 1e6, k: -500 }, /too large .* Change the starting values/],
  ])('%s from a hopeless start gives advice', async ([curve, start, message]) =>
    expect(
      await refusal('nonlinear-regression', { t, y: column(30) }, { outcome: 'y', curve, start }),
    ).toMatch(message),
  );
});

test('the lasso finds the one real predictor among more predictors than rows', async () => {
  const names = column(30, (j) => `x${j}`);
  const data = Object.fromEntries(names.map((name) => [name, column(20)]));
  const outcome = data.x0.map((value) => 3 * value + 0.3 * random.normal());
  const result = await run(
    'quantile-shrinkage',
    { ...data, y: outcome },
    { ...on(...names), penalties: ['lasso'], comparison: 'none' },
  );
  expectPresentable(result);
  expect(valueAt(result, 'coefficients', 'lasso', { term: 'x0' })).toBeGreaterThan(2);
});

test('a steep power warns that its intervals are too narrow', async () => {
  expect(warnings(await run('lp-regression', { x, y }, { ...on('x'), p: 8 }))).toMatch(/too narrow/);
});

test('fixed effects name a predictor that is constant within patients', async () => {
  const result = await run('expectile-fixed-effects', 'pain-trial-sim.csv', {
    outcome: 'pain',
    subject: 'id',
    predictors: ['week', 'arm'],
  });
  expect(warnings(result)).toMatch(/never changes within a patient: arm/);
});

describe('the two-part model', () => {
  const cost = column(40, (i) => (i % 3 === 0 ? 0 : Math.exp(y[i])));
  const options = { ...on('x'), tau: [0.5], intervals: 'none', comparison: false };

  test('refuses a predictor that separates the zeros', async () => {
    const data = { x: cost.map((value) => Number(value === 0) + random.uniform() / 10), y: cost };
    expect(await refusal('two-part-quantile', data, { ...options, classes: 1 })).toMatch(/x tells exactly/);
  });

  test('says when there are more classes than the data can fill', async () => {
    const data = { x, y: cost, id: column(40, (i) => i >> 2) };
    const told = await run('two-part-quantile', data, { ...options, subject: 'id', classes: 6 }).then(
      warnings,
      ({ message }) => message,
    );
    expect(told).toMatch(/class/);
  });
});

test('an expectile is never called a percentile', async () => {
  const { summary } = await run('expectile-regression', { x, y }, on('x'));
  expect(summary.join()).not.toMatch(/percentile|quantile/);
  expect(textOf(await run('quantile-regression', { x, y }, on('x')))).toMatch(/25th percentile/);
});

test.for([
  ['structural-breaks', {}],
  ['quantile-trend', {}],
  ['symmetry-test', {}],
  ['exchangeability-test', { baseline: 'x' }],
  ['orthogonal-curve-fit', { x: 'x' }],
])('%s states its limit on rows', async ([id, options]) => {
  expect(await refusal(id, { x: column(20_000), y: column(20_000) }, { outcome: 'y', ...options })).toMatch(
    /20,000 .*\d000|10,000/,
  );
});

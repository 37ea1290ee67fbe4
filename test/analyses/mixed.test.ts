import { expect, test } from 'vitest';
import { column } from '../../shared/verification/suite';
import { SOYBEAN } from '../../shared/verification/cases/14-nonlinear-quantile-mixed';
import fromNlme from '../fixtures/mixed.json';
import { expectPresentable, refusal, run, textOf } from '../support/analysis';
import { VISIT_OPTIONS, simulateVisits, takeRows } from '../support/repeated';

const estimates = (result) => column(result, 'coefficients', 'estimate');
const close = (values, digits) => values.map((value) => expect.closeTo(value, digits));
const data = simulateVisits({ limit: 2.6 });

test.for(fromNlme)('with nothing censored, $options agrees with nlme', async (expected) => {
  const model = {
    outcome: 'pain',
    subject: 'id',
    time: 'week',
    predictors: ['week', 'sleep', 'arm'],
    diagnostics: false,
  };
  const result = await run('censored-mixed', 'pain-trial-sim.csv', { ...model, ...expected.options });
  expect(estimates(result)).toEqual(close(expected.estimates, 3));
  expect(column(result, 'coefficients', 'se')).toEqual(close(expected.se, 3));
  const fits = result.tables.find(({ columns }) => columns.some(({ id }) => id === 'logLikelihood'));
  expect(fits.rows[0].logLikelihood).toBeCloseTo(expected.logLikelihood, 4);
});

test.for(['ar1', 'dec'])('the unit of time does not matter under %s', async (correlation) => {
  const options = { ...VISIT_OPTIONS, correlation, random: ['time'] };
  const inDays = { ...data, time: data.time.map((time) => 100 * time) };
  const [level, slope, arm] = estimates(await run('censored-mixed', inDays, options));
  expect([level, 100 * slope, arm]).toEqual(close(estimates(await run('censored-mixed', data, options)), 3));
});

test('a variance between patients of zero is fitted, and said to be so', async () => {
  const options = { ...VISIT_OPTIONS, correlation: 'none', random: ['time'] };
  const result = await run('censored-mixed', simulateVisits({ between: 0, phi: 1e-9 }), options);
  expect(result.checks.filter(({ level }) => level === 'error')).toEqual([]);
  expect(textOf(result)).toMatch(/singular|boundary|no sign|zero/i);
  expect(Math.abs(estimates(result)[1] + 0.3)).toBeLessThan(0.07);
});

test('two readings at one time are refused by AR(1), and explained by the automatic choice', async () => {
  const repeated = { ...data, time: data.time.with(1, 0) };
  expect(await refusal('censored-mixed', repeated, VISIT_OPTIONS)).toMatch(/same time \(rows 1 and 2\)/);
  expect(textOf(await run('censored-mixed', repeated, { ...VISIT_OPTIONS, correlation: 'best' }))).toMatch(
    /same time .* were not fitted/,
  );
});

test.for(['censored-mixed', 'quantile-mixed'])(
  '%s uses patients with one visit, or with every reading below the limit',
  async (id) => {
    const rows = data.id.flatMap((_, row) => (row < 250 || row % 5 === 0 ? row : []));
    const hidden = {
      ...data,
      y: data.y.map((y, row) => (row < 5 ? 2.6 : y)),
      censored: data.censored.map((flag, row) => (row < 5 ? 1 : flag)),
    };
    const { correlation, ...shared } = VISIT_OPTIONS;
    const result = await run(id, takeRows(hidden, rows), {
      ...shared,
      ...(id === 'censored-mixed' ? { correlation } : { tau: [0.5] }),
    });
    expectPresentable(result);
    expect(textOf(result)).toContain('All 260 rows were used');
    expect(Math.abs(estimates(result)[1] + 0.3)).toBeLessThan(0.08);
  },
);

test('chains that are cut short say that they have not mixed', async () => {
  const options = {
    outcome: 'conc',
    subject: 'id',
    time: 'time',
    curve: 'one-compartment-oral',
    dose: 'dose',
    errors: 't',
  };
  const { checks } = await run('robust-nonlinear-mixed', 'theoph.csv', {
    ...options,
    maxSweeps: 200,
    effectiveSize: 5000,
    diagnostics: false,
  });
  expect(
    checks
      .filter(({ level }) => level !== 'ok' && level !== 'info')
      .map(({ message }) => message)
      .join(),
  ).toMatch(/chains/);
});

test('the normal model with growing scatter gives the NLME column of Geraci (2019), Table 7', async () => {
  const printed = [19.43, -8.84, -3.71, 1.62, 5.57, 0.15, 54.81, -2.24, -4.97, -1.3, 8.06, -0.9, -0.67];
  const result = await run('quantile-mixed', 'soybean.csv', { ...SOYBEAN, tau: [0.5], powerVariance: true });
  const gaps = column(result, 'comparison', 'normal').map((value, j) => Math.abs(value - printed[j]));
  // One unit of the last digit printed: nlme itself moves by as much with its tolerance.
  expect(Math.max(...gaps)).toBeLessThan(0.01);
});

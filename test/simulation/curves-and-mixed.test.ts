import { test } from 'vitest';
import { run } from '../support/analysis';
import { VISIT_OPTIONS, simulateVisits } from '../support/repeated';
import { draws, expectRates, panel, rejects, rowCovers } from './rates';

const covering = (result, truths, where = {}) =>
  Object.entries(truths).map(([term, truth]) => rowCovers(result, 'coefficients', { term, ...where }, truth));

const BARE = { diagnostics: false, compare: false, profiles: false, simulations: 0 };
const DECAY = { outcome: 'y', curve: 'a*exp(-k*x)', start: { a: 8, k: 0.4 }, ...BARE };

test.for([
  ['normal', 30, (random) => random.normal()],
  ['t', 60, (random) => random.t(4)],
])('a decay curve with %s errors, n = %i, a quarter below the limit', ([errors, n, error]) =>
  expectRates(`curve ${errors} ${n}`, 800, [0.95, 0.95], 0.025, async (random) => {
    const x = draws(n, (_, i) => (6 * i) / n);
    const y = Array.from(x, (at) => 10 * Math.exp(-0.5 * at) + 0.5 * error(random)).map((value) =>
      value < 1 ? { below: 1 } : value,
    );
    return covering(await run('nonlinear-regression', { x, y }, { ...DECAY, errors, scaleTest: false }), {
      a: 10,
      k: 0.5,
    });
  }),
);

/** Skew-normal or skew-t(4), with λ = 3 and mean zero. */
function skewed(random, isT) {
  const z = (3 * Math.abs(random.normal()) + random.normal()) / Math.sqrt(10);
  const mean = Math.sqrt(0.9 * (2 / Math.PI));
  // E u^(−1/2) is √(π/2) at 4 degrees of freedom.
  return isT ? z / Math.sqrt(random.chiSquared(4) / 4) - mean * Math.sqrt(Math.PI / 2) : z - mean;
}

test.for(['normal', 't'])('a decay curve with skew-%s errors, n = 100', (errors) =>
  expectRates(`curve skew-${errors}`, 600, [0.95, 0.95], 0.03, async (random) => {
    const x = draws(100, (_, i) => 0.06 * i);
    const y = x.map((at) => 10 * Math.exp(-0.5 * at) + 0.5 * skewed(random, errors === 't'));
    const options = { ...DECAY, errors, skew: true, scaleTest: false };
    return covering(await run('nonlinear-regression', { x, y }, options), { a: 10, k: 0.5 });
  }),
);

test('size of the score test for changing scatter, n = 100', () =>
  expectRates('scale test', 800, [0.05], 0.025, async (random) => {
    const x = draws(100, (_, i) => i / 20);
    const y = x.map((at) => 10 * Math.exp(-0.5 * at) + 0.5 * random.t(4));
    return [rejects(await run('nonlinear-regression', { x, y }, { ...DECAY, nu: 4 }), 'scaleTest')];
  }));

test('the mixed model with AR(1) errors, 60 patients by 5, a quarter below the limit', () =>
  expectRates('censored mixed', 300, [0.95, 0.95], 0.035, async (_, seed) =>
    covering(await run('censored-mixed', simulateVisits({ seed, limit: 2.6 }), VISIT_OPTIONS), {
      time: -0.3,
      arm: 0.5,
    }),
  ));

const decays = (random, error, limit = -Infinity) =>
  panel(30, 6, () => {
    const a = 10 + 1.5 * random.normal();
    return (time) => {
      const y = a * Math.exp(-0.4 * time) + 0.4 * error();
      return { y: y < limit ? { below: limit } : y };
    };
  });
const COURSE = {
  outcome: 'y',
  subject: 'id',
  time: 'time',
  curve: 'a*exp(-k*time)',
  start: { a: 8, k: 0.3 },
  random: ['a'],
  diagnostics: false,
};

test('the nonlinear mixed model, 30 patients by 6, with a limit', () =>
  expectRates('nonlinear mixed', 400, [0.95, 0.95], 0.035, async (random) =>
    covering(
      await run(
        'censored-nonlinear-mixed',
        decays(random, () => random.normal(), 1.6),
        { ...COURSE, correlation: 'none' },
      ),
      { a: 10, k: 0.4 },
    ),
  ));

test('the Bayesian t model, 30 patients by 6', () =>
  expectRates('Bayesian t', 200, [0.95, 0.95], 0.05, async (random, seed) => {
    const options = { ...COURSE, errors: 't', chains: 2, effectiveSize: 200, maxSweeps: 2000, seed };
    return covering(
      await run(
        'robust-nonlinear-mixed',
        decays(random, () => random.t(4)),
        options,
      ),
      { a: 10, k: 0.4 },
    );
  }));

async function quantileMixedCovers(random, options) {
  const data = panel(50, 6, (id) => {
    const own = 0.7 * random.normal();
    return (time) => ({
      x: time / 5,
      g: id % 2,
      y: 1 + time / 5 + 0.5 * (id % 2) + own + 0.5 * random.normal(),
    });
  });
  const model = { outcome: 'y', subject: 'id', predictors: ['x', 'g'], diagnostics: false };
  return covering(await run('quantile-mixed', data, { ...model, ...options }), { x: 1, g: 0.5 });
}

// The design of a separate simulation in R, which gave these rates for the sandwich.
test.for([
  [0.5, [0.96, 0.95]],
  [0.1, [0.91, 0.93]],
])('the quantile mixed model at %f, 50 patients by 6', ([tau, expected]) =>
  expectRates(`quantile mixed ${tau}`, 300, expected, 0.04, (random) =>
    quantileMixedCovers(random, { tau: [tau] }),
  ),
);

test.for([
  ['bootstrap', { intervals: 'bootstrap', replicates: 50 }],
  ['Bayesian', { method: 'bayes', chains: 2, effectiveSize: 200, maxSweeps: 2000 }],
])('the %s form of the quantile mixed model, at the lower quartile', ([name, options]) =>
  expectRates(`quantile mixed ${name}`, 200, [0.95, 0.95], 0.045, (random, seed) =>
    quantileMixedCovers(random, { ...options, tau: [0.25], seed }),
  ),
);

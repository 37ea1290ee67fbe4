// The expected rates are from separate simulations in R.
import { test } from 'vitest';
import { serialJob } from '../../shared/job';
import { permutationTests } from '../../shared/models/qanova/permutation';
import { estimateMad } from '../../shared/models/spread/mad';
import { logNormalInterval } from '../../shared/models/spread/other-spreads';
import { compareScales } from '../../shared/models/spread/scale-ratios';
import { waldEstimate } from '../../shared/numeric/wald';
import { covers, draws, expectRates } from './rates';

const SHAPES = {
  normal: (random) => random.normal(),
  exponential: (random) => random.exponential(),
  lognormal: (random) => Math.exp(random.normal()),
  'lognormal 0.7': (random) => Math.exp(0.7 * random.normal()),
  'chi-squared': (random) => random.chiSquared(5),
};

test.each([
  ['gld', 'lognormal', 25, 0.598786, [0.894, 0.94, 0.941]],
  ['gld', 'lognormal', 50, 0.598786, [0.913, 0.925, 0.935]],
  ['gld', 'chi-squared', 50, 1.894723, [0.941, 0.946, 0.949]],
  ['kernel', 'lognormal', 25, 0.598786, [0.897, 0.921, 0.924]],
  ['kernel', 'lognormal', 50, 0.598786, [0.907, 0.927, 0.949]],
  ['kernel', 'chi-squared', 50, 1.894723, [0.935, 0.951, 0.946]],
])('MAD by %s, %s, n = %i: symmetric, log and ratio intervals', (method, shape, n, truth, expected) =>
  expectRates(
    `MAD ${method} ${shape} ${n}`,
    method === 'gld' ? 1000 : 4000,
    expected,
    method === 'gld' ? 0.025 : 0.02,
    (random) => {
      const [a, b] = [0, 1].map(() =>
        estimateMad(
          draws(n, () => SHAPES[shape](random)),
          method,
        ),
      );
      const ratio = logNormalInterval(a.mad / b.mad, Math.hypot(a.se / a.mad, b.se / b.mad), 0.95);
      return [
        covers(waldEstimate(a.mad, a.se, 0.95), truth),
        covers(logNormalInterval(a.mad, a.se / a.mad, 0.95), truth),
        covers(ratio, 1),
      ];
    },
  ),
);

test.each([
  [
    [10, 10, 10, 10, 10],
    [4, 2, 1, 1, 1],
    [0.99, 0.963, 0.972],
  ],
  [
    [10, 10, 10, 10, 10],
    [1, 1, 1, 1, 1],
    [0.979, 0.934, 0.94],
  ],
  [
    [30, 30, 30, 30, 30],
    [1, 1, 1, 1, 1],
    [0.958, 0.951, 0.945],
  ],
  [
    [10, 20, 20, 30, 30],
    [4, 2, 1, 1, 1],
    [0.988, 0.954, 0.954],
  ],
])(
  'simultaneous ratios of spread, sizes %j and scales %j: normal, exponential and lognormal',
  (sizes, scales, expected) =>
    expectRates(`scales ${sizes} / ${scales}`, 1000, expected, 0.02, (random, seed) =>
      Promise.all(
        ['normal', 'exponential', 'lognormal 0.7'].map(async (shape) => {
          const groups = sizes.map((n, g) => draws(n, () => scales[g] * SHAPES[shape](random)));
          const { ratios } = await compareScales(
            groups,
            { method: 'permutation-max', level: 0.95, resamples: 1000, seed },
            serialJob(),
          );
          return ratios.every((ratio) => covers(ratio, scales[ratio.a] / scales[ratio.b]));
        }),
      ),
    ),
);

test('QANOVA, 2 by 2 with 15 a cell: chi-squared, then permutation tests, by interval, kernel and bootstrap errors', () =>
  expectRates('QANOVA', 3000, [0.032, 0.048, 0.034, 0.05, 0.05, 0.05], 0.015, async (random, seed) => {
    const cells = [0, 1, 2, 3].map(() => draws(15, () => random.normal()).sort());
    const plan = {
      cells,
      target: { levels: [0.5], combinations: [[1]] },
      hypotheses: [{ contrasts: [[1, 1, -1, -1]], parts: [0] }],
    };
    const tests = (
      await permutationTests(
        { ...plan, methods: ['interval', 'kernel', 'boot'], permutations: 199, seed, level: 0.95 },
        serialJob(),
        '',
      )
    ).flat();
    return [...tests.map(({ chiSquaredP }) => chiSquaredP <= 0.05), ...tests.map(({ p }) => p <= 0.05)];
  }));

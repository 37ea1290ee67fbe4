import { expect, test } from 'vitest';
import { rowLogLikelihood, rowScore } from '../../shared/models/quantile-mixed/laplace';
import { LineIntegral } from '../../shared/models/quantile-mixed/line-integral';
import { Random } from '../../shared/numeric/random';

// With 400 censored rows, the product of their probabilities is moved into the exponent on the way.
test.each([
  [6, 0.5],
  [9, 0.1],
  [400, 0.1],
])('the integral over %i rows with limits at τ = %f is that of a fine grid', (size, tau) => {
  const random = new Random(size);
  const sides = Int8Array.from({ length: size }, (_, j) => (size > 100 ? -1 : (j % 3) - 1));
  const [start, slope] = [random.normal() - 1, 2 / size].map((centre, k) =>
    Array.from(sides, () => (k ? centre * random.normal() : centre + random.normal())),
  );
  const line = new LineIntegral(size, tau);
  line.residuals.set([...start, ...start.map((e, j) => e - slope[j])]);
  line.positions.set([0, 1]);
  line.anchors = 2;
  const found = line.byPanels(sides, 0, 0.2);

  const STEP = 0.002;
  const grid = Array.from({ length: 10_001 }, (_, k) => STEP * k - 10);
  const logs = grid.map((t) =>
    sides.reduce(
      (total, side, j) => total + rowLogLikelihood(start[j] - slope[j] * t, side, tau),
      (-t * t) / 2,
    ),
  );
  const peak = Math.max(...logs);
  const integral = (f) => STEP * grid.reduce((total, t, k) => total + f(t) * Math.exp(logs[k] - peak), 0);
  const mass = integral(() => 1);
  expect(found).toBeCloseTo(peak + Math.log(mass / Math.sqrt(2 * Math.PI)), 4);
  const score = integral((t) => rowScore(start[0] - slope[0] * t, sides[0], tau)) / mass;
  expect(line.scores[0] + line.scores[size]).toBeCloseTo(score, 4);
});

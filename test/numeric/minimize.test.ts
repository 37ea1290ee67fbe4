import { expect, test } from 'vitest';
import { hessianFromGradient, numericalGradient, numericalHessian } from '../../shared/numeric/differences';
import { minimize, withNumericalGradient } from '../../shared/numeric/minimize';

const valley = ([x, y]) => 100 * (y - x * x) ** 2 + (1 - x) ** 2;
const slope = ([x, y]) => [-400 * x * (y - x * x) - 2 * (1 - x), 200 * (y - x * x)];
const rosenbrock = (x, gradient) => (gradient.set(slope(x)), valley(x));
const near = (values, digits) => values.map((value) => expect.closeTo(value, digits));

test.each([
  ['exact', rosenbrock],
  ['numerical', withNumericalGradient(valley)],
])('finds the minimum (1, 1) of the Rosenbrock valley with %s gradients', (_, objective) => {
  const found = minimize(objective, [-1.2, 1]);
  expect(found.converged).toBe(true);
  expect([...found.x]).toEqual(near([1, 1], 5));
  expect(found.evaluations).toBeLessThan(80);
});

test('stops on a bound, where y = x² is best, and holds a coordinate whose bounds are equal', () => {
  expect([...minimize(rosenbrock, [-1.2, 1], { upper: [0.5, 9] }).x]).toEqual(near([0.5, 0.25], 6));
  expect([...minimize(rosenbrock, [0, 0], { lower: [2, -9], upper: [2, 9] }).x]).toEqual(near([2, 4], 6));
});

test('steps back from outside the domain: x − log x is least at 1', () => {
  expect(
    minimize(
      withNumericalGradient(([x]) => x - Math.log(x)),
      [40],
    ).x[0],
  ).toBeCloseTo(1, 5);
});

test('copes with coordinates whose scales differ by ten thousand', () => {
  const found = minimize(
    withNumericalGradient(([x, y]) => (100 * (x - 1)) ** 2 + ((y - 300) / 100) ** 2),
    [0, 0],
  );
  expect([...found.x]).toEqual(near([1, 300], 2));
});

test('says why it did not converge', () => {
  expect(minimize(rosenbrock, [-1.2, 1], { maxIterations: 3 })).toMatchObject({
    converged: false,
    reason: 'iterations',
  });
  expect(minimize(() => NaN, [0]).reason).toBe('undefined');
  expect(minimize(([x], gradient) => ((gradient[0] = -1), x), [1]).reason).toBe('stalled');
});

test('differences reproduce the derivatives of the Rosenbrock valley, worked by hand', () => {
  const at = Float64Array.of(0.5, 2);
  expect([...numericalGradient(valley, at)]).toEqual(near(slope(at), 6));
  expect([...hessianFromGradient(slope, at).data]).toEqual(near([-498, -200, -200, 200], 6));
  expect([...numericalHessian(valley, at).data]).toEqual(near([-498, -200, -200, 200], 3));
});

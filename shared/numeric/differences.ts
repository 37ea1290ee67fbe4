/** Derivatives by central differences. Each function takes the steps, or chooses them for coordinates of size 1 or more. */
import { type Matrix, zeros } from './matrix';

type Point = Float64Array;

/** The cube and fourth roots of the machine precision balance rounding against truncation in first and second differences. */
const FIRST_STEP = 6e-6;
const SECOND_STEP = 1.2e-4;

const stepsFor = (x: Point, relative: number) => x.map((value) => relative * Math.max(1, Math.abs(value)));

/** Entry (i, j) is ∂f_i/∂x_j. `f` may return the same array each time. */
export function numericalJacobian(
  f: (x: Point) => ArrayLike<number>,
  x: Point,
  steps: ArrayLike<number> = stepsFor(x, FIRST_STEP),
): Matrix {
  const moved = x.slice();
  let jacobian = zeros(0, x.length);
  for (let j = 0; j < x.length; j++) {
    moved[j] = x[j] + steps[j];
    const above = Float64Array.from(f(moved));
    moved[j] = x[j] - steps[j];
    const below = f(moved);
    moved[j] = x[j];
    if (j === 0) jacobian = zeros(above.length, x.length);
    for (let i = 0; i < above.length; i++)
      jacobian.data[i * x.length + j] = (above[i] - below[i]) / (2 * steps[j]);
  }
  return jacobian;
}

export function numericalGradient(
  f: (x: Point) => number,
  x: Point,
  steps?: ArrayLike<number>,
): Float64Array {
  return numericalJacobian((at) => [f(at)], x, steps).data;
}

/** The symmetrised Jacobian of an exact gradient: 2k gradients, and more digits than `numericalHessian`. */
export function hessianFromGradient(
  gradient: (x: Point) => ArrayLike<number>,
  x: Point,
  steps?: ArrayLike<number>,
): Matrix {
  const hessian = numericalJacobian(gradient, x, steps);
  const { data, cols: k } = hessian;
  for (let i = 0; i < k; i++) {
    for (let j = 0; j < i; j++) data[i * k + j] = data[j * k + i] = (data[i * k + j] + data[j * k + i]) / 2;
  }
  return hessian;
}

/** From values alone: k² + k + 1 of them. */
export function numericalHessian(
  f: (x: Point) => number,
  x: Point,
  steps: ArrayLike<number> = stepsFor(x, SECOND_STEP),
): Matrix {
  const k = x.length;
  const centre = f(x);
  const secondDifference = (...along: number[]) => {
    const moved = (sign: number) =>
      x.map((value, j) => (along.includes(j) ? value + sign * steps[j] : value));
    return f(moved(1)) - 2 * centre + f(moved(-1));
  };
  const single = x.map((_, j) => secondDifference(j));
  const hessian = zeros(k, k);
  for (let i = 0; i < k; i++) {
    hessian.data[i * k + i] = single[i] / steps[i] ** 2;
    for (let j = 0; j < i; j++) {
      const mixed = (secondDifference(i, j) - single[i] - single[j]) / (2 * steps[i] * steps[j]);
      hessian.data[i * k + j] = hessian.data[j * k + i] = mixed;
    }
  }
  return hessian;
}

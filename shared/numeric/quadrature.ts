/** Gaussian quadrature rules, and adaptive integration. */
import { symmetricEigen } from './decompositions';
import { entry, matrixOf } from './matrix';

export interface Rule {
  nodes: Float64Array;
  weights: Float64Array;
}

/** Golub and Welsch (1969), for a symmetric weight function with the given recurrence and total mass. */
function gaussianRules(offDiagonal: (k: number) => number, mass: number): (points: number) => Rule {
  const known = new Map<number, Rule>();
  return (points) => {
    if (!known.has(points)) {
      const jacobi = matrixOf(points, points, (i, j) =>
        Math.abs(i - j) === 1 ? offDiagonal(Math.max(i, j)) : 0,
      );
      const { values, vectors } = symmetricEigen(jacobi);
      const weights = values.map((_, j) => mass * entry(vectors, 0, j) ** 2);
      known.set(points, { nodes: values.reverse(), weights: weights.reverse() });
    }
    return known.get(points)!;
  };
}

/** For ∫ f(x) dx over [−1, 1]. */
export const gaussLegendre = gaussianRules((k) => k / Math.sqrt(4 * k * k - 1), 2);

/** For E f(Z) with Z standard normal: the weights add up to 1. */
export const gaussHermite = gaussianRules(Math.sqrt, 1);

const PANEL_POINTS = 15;
const MAX_HALVINGS = 30;

/** ∫ f over a finite range, halving panels until the absolute error is about `tolerance`. */
export function integrate(f: (x: number) => number, from: number, to: number, tolerance = 1e-11): number {
  const { nodes, weights } = gaussLegendre(PANEL_POINTS);
  function panel(a: number, b: number): number {
    let total = 0;
    for (let i = 0; i < PANEL_POINTS; i++) total += weights[i] * f((a + b + (b - a) * nodes[i]) / 2);
    return (total * (b - a)) / 2;
  }
  function refine(a: number, b: number, whole: number, halvings: number): number {
    const middle = (a + b) / 2;
    const [left, right] = [panel(a, middle), panel(middle, b)];
    const isRough = Math.abs(left + right - whole) > tolerance + 1e-14 * Math.abs(whole);
    if (!isRough || halvings === MAX_HALVINGS) return left + right;
    return refine(a, middle, left, halvings + 1) + refine(middle, b, right, halvings + 1);
  }
  return refine(from, to, panel(from, to), 0);
}

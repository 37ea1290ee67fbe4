import { quantileOfSorted, sorted } from '../numeric/summaries';
import { Refusal } from '../refusal';

/**
 * A natural cubic spline with `df` columns and knots at equally spaced quantiles of x: the same space of curves
 * as R's ns(). The basis is the truncated-power one (Hastie, Tibshirani and Friedman 2009, 5.4) on x scaled to [0, 1].
 */
export function naturalSpline(x: Float64Array, df: number, name: string): ((value: number) => number)[] {
  const order = sorted(x);
  const scale = (value: number) => (value - order[0]) / (order[order.length - 1] - order[0]);
  const knots = Array.from({ length: df + 1 }, (_, j) => scale(quantileOfSorted(order, j / df)));
  if (knots.some((knot, j) => j > 0 && !(knot > knots[j - 1]))) {
    throw new Refusal(`${name} has too few distinct values for ${df} pieces. Use fewer, or a straight line.`);
  }
  const cube = (u: number) => (u > 0 ? u * u * u : 0);
  const piece = (u: number, j: number) => (cube(u - knots[j]) - cube(u - 1)) / (1 - knots[j]);
  const bends = knots
    .slice(0, df - 1)
    .map((_, j) => (value: number) => piece(scale(value), j) - piece(scale(value), df - 1));
  return [scale, ...bends];
}

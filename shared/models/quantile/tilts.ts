/** What follows from tilting the objective: how far a vertex stays optimal, and how far a flat optimum reaches. */
import { dot, times } from '../../numeric/matrix';
import type { Simplex } from './simplex';

/** A dual this close to its bound, beyond rounding error, is on it: data are not recorded more finely. */
const ON_BOUND = 1e-9;

/** A push of this size on the duals moves a fit along flat edges, and along no others. */
const NUDGE = 1e-6;

/** Ends of a range that differ by less than this share of a typical residual, at a typical row, are one value. */
const SAME_VALUE = 1e-8;

/** How fast each basis member's dual changes as the tilt grows along `vector`. */
export function dualRates(simplex: Simplex, vector: ArrayLike<number>): number[] {
  const whitened = times(simplex.space.transform, vector);
  return simplex.basis.edges.map((edge) => -dot(whitened, edge));
}

/** The most that the tilt can fall and rise along a vector with these rates before the vertex must change. */
export function tiltRange(simplex: Simplex, rates: number[]): [number, number] {
  const { lower, upper } = simplex.rows;
  let [fall, rise] = [Infinity, Infinity];
  simplex.basis.members.forEach((row, place) => {
    const dual = simplex.dual(place);
    const [down, up] = [Math.max(0, dual - lower[row]), Math.max(0, upper[row] - dual)];
    const rate = Math.abs(rates[place]);
    if (rate <= simplex.flatSlope(place) * Number.EPSILON) return;
    fall = Math.min(fall, (rates[place] > 0 ? down : up) / rate);
    rise = Math.min(rise, (rates[place] > 0 ? up : down) / rate);
  });
  return [fall, rise];
}

/** A tilt, along a vector with these rates, that is just enough to be felt. */
export function nudge(simplex: Simplex, rates: number[]): number {
  const amounts = rates.map(
    (rate, place) => Math.max(NUDGE, 1000 * simplex.flatSlope(place)) / Math.abs(rate),
  );
  return Math.min(...amounts);
}

/** vector · β at the optimum with this tilt; infinite where there is none. Leaves the solver there. */
export function tiltedValue(simplex: Simplex, vector: ArrayLike<number>, amount: number): number {
  simplex.setTilt(vector, amount);
  const status = simplex.solve();
  if (status === 'optimal') return dot(vector, simplex.coefficients());
  return status === 'unbounded' ? amount * Infinity : NaN;
}

export function unitVector(size: number, j: number): Float64Array {
  return new Float64Array(size).fill(1, j, j + 1);
}

/** The least and greatest optimal value of each coefficient, or null where the fit is unique. Needs a saved solver. */
export function optimalRanges(simplex: Simplex): [number, number][] | null {
  const { n, k, lower, upper } = simplex.rows;
  const hasFlatEdge = simplex.basis.members.some((row, place) => {
    const dual = simplex.dual(place);
    return Math.min(dual - lower[row], upper[row] - dual) < ON_BOUND + 10 * simplex.flatSlope(place);
  });
  if (!hasFlatEdge) return null;
  const ranges = Array.from(simplex.coefficients(), (estimate, j): [number, number] => {
    const vector = unitVector(k, j);
    const amount = nudge(simplex, dualRates(simplex, vector));
    const [low, high] = [-amount, amount].map((tilt) => {
      const value = tiltedValue(simplex, vector, tilt);
      simplex.restore();
      return value;
    });
    const unit = Math.sqrt(n) * Math.hypot(...times(simplex.space.transform, vector));
    return high - low > SAME_VALUE * simplex.scale * unit ? [low, high] : [estimate, estimate];
  });
  return ranges.some(([low, high]) => low < high) ? ranges : null;
}

/** Fixed points in the unit cube. Being fixed, they make the likelihood smooth and repeatable. */
import { normalCdf } from '../../numeric/distributions';
import { gaussHermite } from '../../numeric/quadrature';
import { sum } from '../../numeric/summaries';

/** A search runs on `coarse` points, and its last steps on `fine` ones. */
export type Precision = 'coarse' | 'fine';

export interface PointSet {
  /** Point k has coordinate j at points[k·dimension + j]. */
  points: Float64Array;
  weights: Float64Array;
}

/** Points an axis for 0, 1 and 2 dimensions, where a product rule beats a lattice. */
const PRODUCT_POINTS = { coarse: [1, 12, 8], fine: [1, 32, 20] };
/** Primes. */
const LATTICE_POINTS = { coarse: 127, fine: 1021 };
/** Each squared axis makes the weights less even. These gave the least error on equicorrelated orthants of 4 to 40 dimensions. */
const AXES_A_SQUARED_ONE = 5;
const MOST_SQUARED_AXES = { coarse: 3, fine: 5 };

/** Gauss-Hermite nodes mapped by Φ: the integrand is smooth in Φ⁻¹(u), but not in u. */
function productRule(dimension: number, perAxis: number): PointSet {
  const rule = gaussHermite(perAxis);
  const weights = new Float64Array(perAxis ** dimension).fill(1);
  const points = new Float64Array(weights.length * dimension);
  for (let k = 0; k < weights.length; k++) {
    for (let j = 0; j < dimension; j++) {
      const node = Math.floor(k / perAxis ** j) % perAxis;
      points[k * dimension + j] = Math.min(normalCdf(rule.nodes[node]), 1 - Number.EPSILON);
      weights[k] *= rule.weights[node];
    }
  }
  return { points, weights };
}

/** A rank-1 lattice's generator, component by component (Sloan, Kuo and Joe 2002), with weight 1/(j + 1) on axis j. */
function latticeGenerator(dimension: number, size: number): number[] {
  const bernoulli = Float64Array.from(
    { length: size },
    (_, k) => 2 * Math.PI ** 2 * ((k / size) ** 2 - k / size + 1 / 6),
  );
  const products = new Float64Array(size).fill(1);
  const generator: number[] = [];
  for (let j = 0; j < dimension; j++) {
    let [best, least] = [1, Infinity];
    for (let candidate = 1; j > 0 && candidate < size / 2; candidate++) {
      let error = 0;
      for (let k = 1, at = candidate; k < size / 2; k++, at = (at + candidate) % size)
        error += products[k] * bernoulli[at];
      if (error < least && !generator.includes(candidate)) [best, least] = [candidate, error];
    }
    generator.push(best);
    for (let k = 0; k < size; k++) products[k] *= 1 + (0.1 * bernoulli[(k * best) % size]) / (j + 1);
  }
  return generator;
}

/**
 * Periodised by the tent map. The shift makes each axis a midpoint rule, and keeps points off the faces. On the first axes
 * u = t², which puts points in the far tail, where the integrand is steepest: the error falls about tenfold.
 */
function latticeRule(dimension: number, precision: Precision): PointSet {
  const size = LATTICE_POINTS[precision];
  const squared = Math.min(MOST_SQUARED_AXES[precision], Math.ceil(dimension / AXES_A_SQUARED_ONE));
  const generator = latticeGenerator(dimension, size);
  const [points, weights] = [new Float64Array(size * dimension), new Float64Array(size).fill(1)];
  for (let k = 0; k < size; k++) {
    for (let j = 0; j < dimension; j++) {
      const t = Math.abs((2 * (((k * generator[j]) % size) + 0.25)) / size - 1);
      points[k * dimension + j] = j < squared ? t * t : t;
      if (j < squared) weights[k] *= t;
    }
  }
  const total = sum(weights);
  return { points, weights: weights.map((weight) => weight / total) };
}

const known: Record<Precision, PointSet[]> = { coarse: [], fine: [] };

export function pointSet(dimension: number, precision: Precision): PointSet {
  const perAxis = PRODUCT_POINTS[precision][dimension];
  return (known[precision][dimension] ??= perAxis
    ? productRule(dimension, perAxis)
    : latticeRule(dimension, precision));
}

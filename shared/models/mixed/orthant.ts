/**
 * P(Lz ≤ c) for standard normal z, by sequential conditioning (Genz 1992), with the moments of z in that region.
 * The moments come from differentiating the estimate itself: ∂/∂c = −L⁻ᵀE(z) and ∂/∂L = L⁻ᵀ(E(zz') − I). The score built
 * on them is therefore the exact gradient of the computed likelihood, however few the points.
 */
import {
  LOG_ROOT_TWO_PI,
  normalCdf,
  normalDensity,
  normalLogCdf,
  normalQuantile,
} from '../../numeric/distributions';
import { type Precision, pointSet } from './point-sets';

/** Beyond it Φ nears underflow, and the tail is taken as Rayleigh: z² = a² − 2 log u. */
const FAR_TAIL = -30;
/** A running product below this moves into its logarithm. Times Φ(FAR_TAIL), it still does not underflow. */
const TINY_PRODUCT = 1e-100;

export class Orthant {
  /** Inputs, for dimension d: c, and L with entry (j, k) at j·d + k. */
  readonly limits: Float64Array;
  readonly factor: Float64Array;
  /** Outputs: E(z), and Var(z) laid out as L. */
  readonly mean: Float64Array;
  readonly variance: Float64Array;
  private readonly bounds: Float64Array;
  private readonly draws: Float64Array;
  private readonly mills: Float64Array;
  private readonly drawSlopes: Float64Array;
  private readonly byDraw: Float64Array;
  private readonly byLimit: Float64Array;
  private readonly byFactor: Float64Array;

  constructor(
    most: number,
    private readonly precision: Precision,
  ) {
    const [vector, square] = [() => new Float64Array(most), () => new Float64Array(most * most)];
    [this.limits, this.mean, this.bounds, this.draws] = [vector(), vector(), vector(), vector()];
    [this.mills, this.drawSlopes, this.byDraw, this.byLimit] = [vector(), vector(), vector(), vector()];
    [this.factor, this.variance, this.byFactor] = [square(), square(), square()];
  }

  /** The log of Π Φ(a_j) at one point u, where a_j bounds z_j = Φ⁻¹(u_j Φ(a_j)). The last coordinate needs no draw. */
  private condition(d: number, points: Float64Array, at: number): number {
    const { limits, factor, bounds, draws, mills, drawSlopes } = this;
    let product = 1;
    let logRest = 0;
    for (let j = 0; j < d; j++) {
      let rest = limits[j];
      for (let k = 0; k < j; k++) rest -= factor[j * d + k] * draws[k];
      const a = (bounds[j] = rest / factor[j * d + j]);
      const u = j < d - 1 ? points[at + j] : 0;
      if (a < FAR_TAIL) {
        const logChance = normalLogCdf(a);
        logRest += logChance;
        mills[j] = Math.exp(-0.5 * a * a - LOG_ROOT_TWO_PI - logChance);
        draws[j] = -Math.sqrt(a * a - 2 * Math.log(u));
        drawSlopes[j] = a / draws[j];
        continue;
      }
      const chance = normalCdf(a);
      const density = normalDensity(a);
      mills[j] = density / chance;
      product *= chance;
      if (product < TINY_PRODUCT) {
        logRest += Math.log(product);
        product = 1;
      }
      draws[j] = u > 0 ? normalQuantile(u * chance) : 0;
      drawSlopes[j] = u > 0 ? (u * density) / normalDensity(draws[j]) : 0;
    }
    return logRest + Math.log(product);
  }

  /** Adds the point's derivatives by c and L, in reverse order of the coordinates. */
  private accumulate(d: number, weight: number): void {
    const { factor, bounds, draws, mills, drawSlopes, byDraw, byLimit, byFactor } = this;
    for (let j = 0; j < d; j++) byDraw[j] = 0;
    for (let j = d - 1; j >= 0; j--) {
      const slope = (weight * mills[j] + byDraw[j] * drawSlopes[j]) / factor[j * d + j];
      byLimit[j] += slope;
      byFactor[j * d + j] -= slope * bounds[j];
      for (let k = 0; k < j; k++) {
        byDraw[k] -= slope * factor[j * d + k];
        byFactor[j * d + k] -= slope * draws[k];
      }
    }
  }

  private rescale(d: number, by: number): void {
    for (let j = 0; j < d; j++) this.byLimit[j] = by && this.byLimit[j] * by;
    for (let at = 0; at < d * d; at++) this.byFactor[at] = by && this.byFactor[at] * by;
  }

  private storeMoments(d: number): void {
    const { factor, byLimit, byFactor, mean, variance } = this;
    for (let j = 0; j < d; j++) {
      mean[j] = 0;
      for (let l = j; l < d; l++) mean[j] -= factor[l * d + j] * byLimit[l];
      for (let k = 0; k <= j; k++) {
        let second = j === k ? 1 : 0;
        for (let l = j; l < d; l++) second += factor[l * d + j] * byFactor[l * d + k];
        variance[j * d + k] = variance[k * d + j] = second - mean[j] * mean[k];
      }
    }
  }

  /** The log probability in d dimensions. Fills `mean` and `variance`. */
  integrate(d: number): number {
    const { points, weights } = pointSet(d - 1, this.precision);
    let top = -Infinity;
    let total = 0;
    for (let k = 0; k < weights.length; k++) {
      const logValue = this.condition(d, points, k * (d - 1));
      if (logValue > top) {
        const shrink = Math.exp(top - logValue);
        this.rescale(d, shrink);
        total *= shrink;
        top = logValue;
      }
      const weight = weights[k] * Math.exp(logValue - top);
      total += weight;
      this.accumulate(d, weight);
    }
    this.rescale(d, 1 / total);
    this.storeMoments(d);
    return top + Math.log(total);
  }
}

/** The largest Euclidean norm of a k-dimensional Brownian bridge, by the series of Kiefer (1959). */
import { findRoot } from '../../numeric/search';
import { logGamma } from '../../numeric/special';

/** Values in the recurrence are scaled down at this size, so that their squares stay finite. */
const LARGE = 1e100;

/**
 * The Bessel functions J_ν(x) and J_{ν+1}(x) for whole or half-integer ν ≥ −½, by Miller's backward recurrence.
 * It is normalised by J_0² + 2ΣJ_m² = 1, or by Σ 2m·J_m² = 2x/π over m = ½, 3/2, ….
 */
function bessel(order: number, x: number): [number, number] {
  const isWhole = Number.isInteger(order);
  let [current, above, squares, wanted, next] = [1, 0, 0, 0, 0];
  for (let m = order + Math.ceil(x + 30 + 10 * Math.cbrt(x)); m > -1; m--) {
    if (m === order) [wanted, next] = [current, above];
    if (m >= 0) squares += (isWhole ? 2 - Number(m === 0) : (Math.PI * m) / x) * current * current;
    [current, above] = [((2 * m) / x) * current - above, current];
    if (Math.abs(current) < LARGE) continue;
    [current, above, wanted, next] = [current, above, wanted, next].map((value) => value / LARGE);
    squares /= LARGE * LARGE;
  }
  return [wanted / Math.sqrt(squares), next / Math.sqrt(squares)];
}

/** The positive zeros of J_ν up to `most`. They exceed ν, and are more than 3 apart. */
function besselZeros(order: number, most: number): number[] {
  const value = (x: number) => bessel(order, x)[0];
  const zeros: number[] = [];
  for (let x = Math.max(1, order); x < most; x += 2) {
    if (value(x) > 0 !== value(x + 2) > 0) zeros.push(findRoot(value, x, x + 2));
  }
  return zeros;
}

/** u with P(sup ‖B‖ ≤ u) = level. For k = 1 it is Kolmogorov's critical value. */
export function bridgeQuantile(level: number, k: number): number {
  const order = k / 2 - 1;
  // Beyond this the tail probability is below rounding error, and so are the terms of larger zeros.
  const largest = Math.sqrt(k) / 2 + 5;
  const terms = besselZeros(order, largest * (Math.sqrt(k) + 9)).map((zero) => ({
    zero,
    logFactor: 2 * order * Math.log(zero) - 2 * Math.log(Math.abs(bessel(order, zero)[1])),
  }));
  const probability = (u: number) => {
    const logConstant = (2 - k / 2) * Math.LN2 - logGamma(k / 2) - k * Math.log(u);
    return terms.reduce(
      (total, { zero, logFactor }) => total + Math.exp(logConstant + logFactor - (zero / u) ** 2 / 2),
      0,
    );
  };
  const root = findRoot((u) => probability(u) - level, 0.01, largest);
  return Number.isNaN(root) ? largest : root;
}

/**
 * The incomplete gamma function and its inverse. stdlib's are off by up to 10% once the shape passes 1,000
 * (checked against R), so large shapes use the series and the continued fraction directly.
 */
import gammainc from '@stdlib/math-base-special-gammainc';
import gammaincinv from '@stdlib/math-base-special-gammaincinv';
import { findRoot } from './search';

const LARGE_SHAPE = 500;

/** The regularized tail on x's own side of the shape: the lower one below it, the upper one above. */
function nearTail(x: number, a: number): number {
  // xᵃe⁻ˣ/Γ(a), with Stirling's series cancelling the large terms.
  const excess = (x - a) / a;
  const front =
    Math.sqrt(a / (2 * Math.PI)) *
    Math.exp(a * (Math.log1p(excess) - excess) - 1 / (12 * a) + 1 / (360 * a ** 3));
  if (!(front > 0)) return x === Infinity ? 0 : front;
  if (x < a) {
    let total = 0;
    for (let term = 1 / a, k = 1; term > Number.EPSILON * total * 1e-3; k++) {
      total += term;
      term *= x / (a + k);
    }
    return front * total;
  }
  // Legendre's continued fraction, summed from a depth at which it has settled even at x = a.
  let rest = 0;
  for (let k = Math.ceil(30 * Math.cbrt(a)); k >= 1; k--) rest = (k * (a - k)) / (x - a + 2 * k + 1 + rest);
  return front / (x - a + 1 + rest);
}

export function incompleteGamma(x: number, a: number, regularized = true, upper = false): number {
  if (!(a > LARGE_SHAPE && regularized)) return gammainc(x, a, regularized, upper);
  return upper === x >= a ? nearTail(x, a) : 1 - nearTail(x, a);
}

export function inverseIncompleteGamma(p: number, a: number, upper = false): number {
  const guess = gammaincinv(p, a, upper);
  if (!(a > LARGE_SHAPE && p > 0 && p < 1)) return guess;
  const [tail, isUpper] = p > 0.5 ? [1 - p, !upper] : [p, upper];
  return findRoot((x) => incompleteGamma(x, a, true, isUpper) - tail, 0.9 * guess, 1.1 * guess);
}

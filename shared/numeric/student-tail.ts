/** The logarithm of Student's t distribution function, for likelihoods that call it often with the same df. */
import { logBeta } from './special';

const MAX_TERMS = 500;
const PRECISION = 1e-15;

/** The continued fraction in I_x(a, b) = x^a (1 − x)^b / (a B(a, b)) × fraction (Abramowitz and Stegun 26.5.8). */
function betaFraction(x: number, a: number, b: number): number {
  // The last two convergents, rescaled at each step so that the latest denominator is 1.
  let earlierTop = 1;
  let earlierBottom = 1;
  let top = 1;
  let bottom = 1 - ((a + b) * x) / (a + 1);
  for (let m = 1; m < MAX_TERMS; m++) {
    const even = (m * (b - m) * x) / ((a + 2 * m - 1) * (a + 2 * m));
    const odd = -((a + m) * (a + b + m) * x) / ((a + 2 * m) * (a + 2 * m + 1));
    const middleTop = top + even * earlierTop;
    const middleBottom = bottom + even * earlierBottom;
    const rescale = 1 / (middleBottom + odd * bottom);
    const next = (middleTop + odd * top) * rescale;
    if (!(Math.abs(next * bottom - top) > PRECISION * Math.abs(top))) return next;
    earlierTop = middleTop * rescale;
    earlierBottom = middleBottom * rescale;
    top = next;
    bottom = 1;
  }
  return top;
}

/** log P(T ≤ t), accurate far into the lower tail. */
export function studentLogCdf(df: number): (t: number) => number {
  const a = df / 2;
  const constant = logBeta(a, 0.5);
  return (t) => {
    if (t === Infinity || t === -Infinity) return t > 0 ? 0 : t;
    const ratio = (t * t) / df;
    const x = 1 / (1 + ratio);
    const logFront = 0.5 * Math.log(ratio * x) - a * Math.log1p(ratio) - constant;
    if (x > (a + 1) / (a + 2.5))
      return Math.log(0.5 + Math.sign(t) * Math.exp(logFront) * betaFraction(ratio * x, 0.5, a));
    const fraction = betaFraction(x, a, 0.5) / df;
    return t < 0 ? logFront + Math.log(fraction) : Math.log1p(-Math.exp(logFront) * fraction);
  };
}

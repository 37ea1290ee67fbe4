/** What the sign and signed-rank procedures share: a count whose law is known. */
import { normalCdf } from '../../numeric/distributions';

export type Alternative = 'two-sided' | 'greater' | 'less';
export type ZeroRule = 'drop' | 'pratt' | 'conservative';

/** A tail that equals α up to rounding reaches it. */
const TOLERANCE = 1e-12;

/** Each tail includes the observed value; two sides double the smaller. */
export function pFromTails(lower: number, upper: number, alternative: Alternative): number {
  return Math.min(
    1,
    alternative === 'two-sided' ? 2 * Math.min(lower, upper) : alternative === 'less' ? lower : upper,
  );
}

export const normalP = (z: number, alternative: Alternative) =>
  pFromTails(normalCdf(z), normalCdf(-z), alternative);

export const sidesOf = (alternative: Alternative) => (alternative === 'two-sided' ? 2 : 1);

/** How many of t = 0, 1, …, most − 1 have cdf(t) ≤ tail. */
export function countWithin(cdf: (t: number) => number, most: number, tail: number): number {
  let [low, high] = [0, most];
  while (low < high) {
    const middle = Math.floor((low + high) / 2);
    if (cdf(middle) <= tail * (1 + TOLERANCE)) low = middle + 1;
    else high = middle;
  }
  return low;
}

export interface LocationTest {
  /** The differences that entered the test. */
  size: number;
  /** T+ or B. */
  statistic: number;
  mean: number;
  variance: number;
  /** With no continuity correction. */
  z: number;
  /** NaN where the law was not enumerated. */
  exactP: number;
  normalP: number;
  /** The test rejects from this value outward (upward, unless the alternative is `less`); NaN where it never can. */
  critical: number;
  attainedSize: number;
}

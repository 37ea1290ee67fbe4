/** The common distributions. "Upper" is the upper tail, computed directly so that small P values keep their digits. */
import {
  erfc,
  incompleteBeta,
  incompleteGamma,
  inverseErfc,
  inverseIncompleteBeta,
  inverseIncompleteGamma,
  logBeta,
  logGamma,
  scaledErfc,
} from './special';

export const LOG_ROOT_TWO_PI = 0.5 * Math.log(2 * Math.PI);

export function normalDensity(z: number): number {
  return Math.exp(-0.5 * z * z - LOG_ROOT_TWO_PI);
}

export function normalCdf(z: number): number {
  return 0.5 * erfc(-z * Math.SQRT1_2);
}

export function normalLogCdf(z: number): number {
  return z < -1 ? Math.log(0.5 * scaledErfc(-z * Math.SQRT1_2)) - 0.5 * z * z : Math.log1p(-normalCdf(-z));
}

export function normalQuantile(p: number): number {
  return 0 - Math.SQRT2 * inverseErfc(2 * p);
}

export function tLogDensity(t: number, df: number): number {
  return -logBeta(df / 2, 0.5) - 0.5 * Math.log(df) - ((df + 1) / 2) * Math.log1p((t * t) / df);
}

/** P(|T| > |t|). Infinite df gives the normal, here and below. */
export function twoSidedP(t: number, df = Infinity): number {
  if (df === Infinity) return 2 * normalCdf(-Math.abs(t));
  return fUpper(t * t, 1, df);
}

export function tCdf(t: number, df: number): number {
  const tail = twoSidedP(t, df) / 2;
  return t < 0 ? tail : 1 - tail;
}

export function tQuantile(p: number, df: number): number {
  if (df === Infinity || p === 0.5 || !(p > 0 && p < 1)) return normalQuantile(p);
  const tails = 2 * Math.min(p, 1 - p);
  const ratio = inverseIncompleteBeta(tails, 0.5, df / 2, true) / inverseIncompleteBeta(tails, df / 2, 0.5);
  return Math.sign(p - 0.5) * Math.sqrt(df * ratio);
}

/** The multiplier of a standard error in a two-sided interval. */
export function criticalValue(level: number, df = Infinity): number {
  return -tQuantile((1 - level) / 2, df);
}

export function chiSquaredCdf(x: number, df: number): number {
  return x <= 0 ? 0 : x === Infinity ? 1 : incompleteGamma(x / 2, df / 2);
}

export function chiSquaredUpper(x: number, df: number): number {
  return x <= 0 ? 1 : x === Infinity ? 0 : incompleteGamma(x / 2, df / 2, true, true);
}

export function chiSquaredQuantile(p: number, df: number): number {
  return 2 * inverseIncompleteGamma(p, df / 2);
}

export function fUpper(f: number, df1: number, df2: number): number {
  if (f <= 0) return 1;
  if (df2 === Infinity) return chiSquaredUpper(f * df1, df1);
  const scaled = df1 * f;
  return scaled > df2
    ? incompleteBeta(df2 / (df2 + scaled), df2 / 2, df1 / 2)
    : incompleteBeta(scaled / (df2 + scaled), df1 / 2, df2 / 2, true, true);
}

export function fQuantile(p: number, df1: number, df2: number): number {
  if (df2 === Infinity) return chiSquaredQuantile(p, df1) / df1;
  return (
    (df2 * inverseIncompleteBeta(p, df1 / 2, df2 / 2)) /
    (df1 * inverseIncompleteBeta(p, df2 / 2, df1 / 2, true))
  );
}

export function betaQuantile(p: number, a: number, b: number): number {
  return inverseIncompleteBeta(p, a, b);
}

export function logChoose(n: number, k: number): number {
  return logGamma(n + 1) - logGamma(k + 1) - logGamma(n - k + 1);
}

/** P(X ≤ k). */
export function binomialCdf(k: number, n: number, p: number): number {
  return k < 0 ? 0 : k >= n ? 1 : incompleteBeta(p, Math.floor(k) + 1, n - Math.floor(k), true, true);
}

/** The asymmetric Laplace distribution of e = (y − fitted)/σ, with density τ(1 − τ)exp(−ρ_τ(e)). */
import { check } from '../quantile/loss';

/** The log of a row's likelihood, without the constant log(τ(1 − τ)/σ) of a measured row. `side` is BELOW, EXACT or ABOVE. */
export function rowLogLikelihood(e: number, side: number, tau: number): number {
  if (side === 0) return -check(e, tau);
  // Above a limit is below it for −e and 1 − τ.
  const x = -side * e;
  const level = side < 0 ? tau : 1 - tau;
  return x <= 0 ? Math.log(level) + (1 - level) * x : Math.log1p((level - 1) * Math.exp(-level * x));
}

/** Its derivative by the fitted value, times σ. */
export function rowScore(e: number, side: number, tau: number): number {
  if (side === 0) return e < 0 ? tau - 1 : tau;
  const level = side < 0 ? tau : 1 - tau;
  if (side * e >= 0) return side * (1 - level);
  const tail = (1 - level) * Math.exp(level * side * e);
  return (side * level * tail) / (1 - tail);
}

/** A draw of e beyond its limit, from a uniform number. */
export function drawBeyond(limit: number, side: number, tau: number, uniform: number): number {
  const level = side < 0 ? tau : 1 - tau;
  const logP = Math.log(uniform) + rowLogLikelihood(limit, side, tau);
  const logLevel = Math.log(level);
  const x =
    logP <= logLevel ? (logP - logLevel) / (1 - level) : Math.log((1 - level) / -Math.expm1(logP)) / level;
  return -side * x;
}

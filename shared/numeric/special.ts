/** Special functions, from stdlib. */
export { default as incompleteBeta } from '@stdlib/math-base-special-betainc';
export { default as inverseIncompleteBeta } from '@stdlib/math-base-special-betaincinv';
export { default as logBeta } from '@stdlib/math-base-special-betaln';
export { default as digamma } from '@stdlib/math-base-special-digamma';
export { default as erfc } from '@stdlib/math-base-special-erfc';
export { default as inverseErfc } from '@stdlib/math-base-special-erfcinv';
export { default as scaledErfc } from '@stdlib/math-base-special-erfcx';
export { default as logGamma } from '@stdlib/math-base-special-gammaln';
export { default as trigamma } from '@stdlib/math-base-special-trigamma';
export { incompleteGamma, inverseIncompleteGamma } from './incomplete-gamma';

/** log Σ exp(values), without overflow. */
export function logSumExp(values: ArrayLike<number>): number {
  let top = -Infinity;
  for (let i = 0; i < values.length; i++) top = Math.max(top, values[i]);
  if (!Number.isFinite(top)) return top;
  let total = 0;
  for (let i = 0; i < values.length; i++) total += Math.exp(values[i] - top);
  return top + Math.log(total);
}

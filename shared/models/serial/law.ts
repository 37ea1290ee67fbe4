/** U_q, the limiting law of a self-normalized statistic with q components (Lobato 2001). */
import { chiSquaredUpper } from '../../numeric/distributions';
import { integrate } from '../../numeric/quadrature';
import { findRoot } from '../../numeric/search';
import { sum } from '../../numeric/summaries';
import { LOG_FACTOR_HISTOGRAMS } from './law-table';

/** P(U_q > u): an exact integral for q = 1, and otherwise χ² tails averaged over a simulated factor. */
export function selfNormalizedUpper(u: number, q: number): number {
  if (!(u > 0)) return Number.isNaN(u) ? NaN : 1;
  if (q === 1) {
    const integrand = (angle: number) => {
      const a = Math.sqrt(u) / Math.sin(angle);
      return Math.sqrt((2 * a) / -Math.expm1(-2 * a)) * Math.exp(-a / 2) || 0;
    };
    return (2 / Math.PI) * integrate(integrand, 0, Math.PI / 2, 1e-13);
  }
  const [first, width, ...counts] = LOG_FACTOR_HISTOGRAMS[q - 2];
  return (
    sum(counts.map((count, bin) => count * chiSquaredUpper(u / Math.exp(first + bin * width), q))) /
    sum(counts)
  );
}

const known = new Map<string, number>();

export function selfNormalizedQuantile(level: number, q: number): number {
  const key = `${level} ${q}`;
  if (!known.has(key))
    known.set(key, Math.exp(findRoot((log) => selfNormalizedUpper(Math.exp(log), q) - (1 - level), -40, 15)));
  return known.get(key)!;
}

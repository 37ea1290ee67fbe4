/** Choosing p from the shape of the residuals. Thiart (1994), section 3.1.4, and Giacalone (1997). */
import { findRoot, minimizeScalar } from '../../numeric/search';
import { logGamma } from '../../numeric/special';
import { grid, mean, sum } from '../../numeric/summaries';
import { lpNorm } from './fit';

const RANGE = [1, 10];
/** Gonin and Money's rule gives the minimax fit from this kurtosis down. */
const FLAT_KURTOSIS = 1.84;
/** Giacalone's (13) divides each index by its largest value over 0.5 ≤ p ≤ 10. */
const LARGEST = { geary: 0.86054, kurtosis: 25.2 };
const SETTLED = 1e-6;
const MOST_ROUNDS = 100;

/** Of the exponential power distribution. */
export const kurtosisAt = (p: number) => Math.exp(logGamma(5 / p) + logGamma(1 / p) - 2 * logGamma(3 / p));
const gearyAt = (p: number) => Math.exp(logGamma(2 / p) - (logGamma(1 / p) + logGamma(3 / p)) / 2);

/** σ_p, with σ_p^p the mean of |e|^p. */
export const powerScale = (residuals: Float64Array, p: number) =>
  lpNorm(residuals, p) / residuals.length ** (1 / p);

export const powerLogDensity = (e: number, scale: number, p: number) =>
  -Math.log(2 * p ** (1 / p) * scale) - logGamma(1 + 1 / p) - Math.abs(e / scale) ** p / p;

export interface Shape {
  /** From the unbiased second and fourth moments. */
  kurtosis: number;
  /** Mean absolute deviation over the standard deviation. */
  geary: number;
}

export function shapeOf(residuals: Float64Array): Shape {
  const [n, centre] = [residuals.length, mean(residuals)];
  const total = (power: number) => sum(residuals.map((e) => Math.abs(e - centre) ** power));
  const second = total(2) / (n - 1);
  const fourth =
    ((n * n - 2 * n + 3) * total(4)) / ((n - 1) * (n - 2) * (n - 3)) -
    (3 * (n - 1) * (2 * n - 3) * second ** 2) / (n * (n - 2) * (n - 3));
  return { kurtosis: fourth / second ** 2, geary: total(1) / n / Math.sqrt(second) };
}

/** By a grid, then Brent's method. */
function bestExponent(badness: (p: number) => number): number {
  const points = grid(RANGE[0], RANGE[1], 37);
  const values = points.map(badness);
  const at = values.indexOf(Math.min(...values));
  const { x, value } = minimizeScalar(badness, points[at - 1] ?? RANGE[0], points[at + 1] ?? RANGE[1], 1e-10);
  return value < values[at] ? x : points[at];
}

export const KURTOSIS_RULES = {
  barr: (kurtosis: number) => 1 + 9 / kurtosis ** 2,
  sposito: (kurtosis: number) => Math.max(1, 6 / kurtosis),
  'gonin-money': (kurtosis: number) =>
    kurtosis >= 6
      ? 1
      : kurtosis <= FLAT_KURTOSIS
        ? Infinity
        : findRoot((p) => kurtosisAt(p) - kurtosis, 1, 30),
  harter: (kurtosis: number) => (kurtosis > 3.8 ? 1 : kurtosis >= 2.2 ? 2 : Infinity),
  'harter-sposito': (kurtosis: number) =>
    kurtosis >= 6 ? 1 : kurtosis > 3 ? 1.5 : kurtosis >= 2.2 ? 2 : Infinity,
};

export type Rule = keyof typeof KURTOSIS_RULES | 'giacalone' | 'geary' | 'likelihood';

export function exponentBy(rule: Rule, residuals: Float64Array): number {
  const { kurtosis, geary } = shapeOf(residuals);
  if (rule === 'giacalone')
    return bestExponent(
      (p) =>
        ((gearyAt(p) - geary) / LARGEST.geary) ** 2 + ((kurtosisAt(p) - kurtosis) / LARGEST.kurtosis) ** 2,
    );
  if (rule === 'geary') return bestExponent((p) => (gearyAt(p) - geary) ** 2);
  if (rule === 'likelihood')
    return bestExponent((p) => 1 / p - powerLogDensity(0, powerScale(residuals, p), p));
  // In a very small sample the unbiased moments can put the kurtosis below 1, which no distribution has.
  return KURTOSIS_RULES[rule](Math.max(1, kurtosis));
}

export interface Adapted<Fit> {
  p: number;
  fit: Fit;
  /** Each p tried, from 2, with the shape of its residuals. */
  path: (Shape & { p: number })[];
  ending: 'settled' | 'cycling' | 'unsettled';
}

/** Null if a fit fails. */
export function adaptExponent<Fit extends { residuals: Float64Array }>(
  fitAt: (p: number) => Fit | null,
  rule: Rule,
  iterate: boolean,
): Adapted<Fit> | null {
  const path: Adapted<Fit>['path'] = [];
  for (let p = 2; ;) {
    const fit = fitAt(p);
    if (!fit) return null;
    path.push({ p, ...shapeOf(fit.residuals) });
    const next = exponentBy(rule, fit.residuals);
    const seen = path.findLastIndex((step) => step.p === next || Math.abs(step.p - next) < SETTLED);
    if (seen === path.length - 1 || (!iterate && path.length === 2))
      return { p, fit, path, ending: 'settled' };
    if (path[seen]?.p === next || path.length > MOST_ROUNDS)
      return { p, fit, path, ending: seen >= 0 ? 'cycling' : 'unsettled' };
    p = next;
  }
}

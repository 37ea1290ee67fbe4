/** ω², with which the covariance of an Lp fit is ω²(X'X)⁻¹. Thiart (1994), sections 3.2.2 and 5.6. */
import { normalQuantile } from '../../numeric/distributions';
import { mean, median, sorted, sum } from '../../numeric/summaries';

const Z = normalQuantile(0.975);
/** Cox and Hinkley's ranks lie this far beyond the middle. */
const REACH = 2;
/** The thesis's perturbation, as a share of the residual SD. */
const PERTURBATION = 0.00145;

/** ω = 1/(2f(0)) at p = 1, from the residuals that are not zero. */
export function medianScales(residuals: Float64Array): Record<'mckean-schrader' | 'cox-hinkley', number> {
  const e = sorted(residuals.filter((r) => r !== 0));
  const n = e.length;
  const rank = Math.max(1, Math.round((n + 1) / 2 - Z * Math.sqrt(n / 4)));
  const [low, high] = [Math.max(0, ((n - 1) >> 1) - REACH), Math.min(n - 1, (n >> 1) + REACH)];
  return {
    'mckean-schrader': (Math.sqrt(n) * (e[n - rank] - e[rank - 1])) / (2 * Z),
    'cox-hinkley': (n * (e[high] - e[low])) / (2 * (high - low)),
  };
}

/** m(2p − 2)/[(p − 1)m(p − 2)]², with m(r) the mean of (e² + c²)^(r/2). */
export function momentVariance(residuals: Float64Array, p: number, c = 0): number {
  const moment = (power: number) => mean(residuals.map((e) => (e * e + c * c) ** (power / 2)));
  return moment(2 * p - 2) / ((p - 1) * moment(p - 2)) ** 2;
}

/** The fit pulls residuals to zero, where |e|^(p − 2) is infinite. A difference quotient of ψ is not misled by them. */
function quotientVariance(residuals: Float64Array, p: number, coefficients: number): number {
  const n = residuals.length;
  const psi = (u: number) => Math.sign(u) * Math.abs(u) ** (p - 1);
  const step = 1.4826 * n ** -0.2 * median(sorted(residuals.map(Math.abs)).subarray(coefficients));
  const slope = mean(residuals.map((e) => psi(e + step) - psi(e - step))) / (2 * step);
  return sum(residuals.map((e) => psi(e) ** 2)) / (n - coefficients) / slope ** 2;
}

/** By each method that applies at this p, the default first. None at p = ∞. */
export function lpVariances(
  residuals: Float64Array,
  p: number,
  coefficients: number,
): Record<string, number> {
  const n = residuals.length;
  if (p === 1)
    return Object.fromEntries(
      Object.entries(medianScales(residuals)).map(([name, scale]) => [name, scale * scale]),
    );
  if (p === Infinity) return {};
  const sd = Math.sqrt(sum(residuals.map((e) => e * e)) / (n - coefficients));
  const [unit, factor] = [residuals.map((e) => e / sd), sd * sd * (p >= 2 ? n / (n - coefficients) : 1)];
  const byMoments = {
    'plug-in': factor * momentVariance(unit, p),
    perturbed: factor * momentVariance(unit, p, PERTURBATION),
  };
  const quotient = quotientVariance(residuals, p, coefficients);
  return p < 2 ? { quotient, ...byMoments } : { ...byMoments, quotient };
}

/**
 * Normal/independent distributions (Lange and Sinsheimer 1993): normal given a weight u that divides the variance.
 * An m-variate density at Mahalanobis distance d is (2π)^(−m/2) |Σ|^(−1/2) G_m(d), with G_m(d) = E u^(m/2) exp(−ud/2).
 */
import type { Random } from '../../numeric/random';
import { digamma, incompleteGamma, logGamma } from '../../numeric/special';

export type FamilyName = 'normal' | 't' | 'slash' | 'contaminated';

export interface ShapePriors {
  /** For the t, ν − 2 is exponential with this rate. */
  tRate: number;
  /** Gamma shape and rate of the slash's ν. */
  slash: number[];
  /** Beta parameters of the contaminated share ν, and of its weight γ. */
  share: number[];
  weight: number[];
}

/** `shape` is ν, or ν and γ. */
export interface Family {
  start: number[];
  /** log G_m(d). */
  logKernel(shape: ArrayLike<number>): (m: number, d: number) => number;
  /** A draw of u given the distance d in m dimensions. */
  drawWeight(shape: ArrayLike<number>, m: number, d: number, random: Random): number;
  meanLogWeight(shape: ArrayLike<number>): number;
  /** E(1/u): how many times larger a variance is than its scale parameter. */
  varianceFactor(shape: ArrayLike<number>): number;
  /** From the unbounded scale on which it is sampled and maximised, and back. */
  bounded(free: number): number;
  free(value: number): number;
  /** The prior's log density on the unbounded scale. */
  logPrior(shape: ArrayLike<number>, priors: ShapePriors): number;
}

const normal: Family = {
  start: [],
  logKernel: () => (_, d) => -d / 2,
  drawWeight: () => 1,
  meanLogWeight: () => 0,
  varianceFactor: () => 1,
  bounded: Math.exp,
  free: Math.log,
  logPrior: () => 0,
};

const t: Family = {
  start: [6],
  logKernel(shape) {
    const half = shape[0] / 2;
    const constants: number[] = [];
    return (m, d) =>
      (constants[m] ??= logGamma(half + m / 2) - logGamma(half) - (m / 2) * Math.log(half)) -
      (half + m / 2) * Math.log1p(d / (2 * half));
  },
  drawWeight: (shape, m, d, random) => (2 * random.gamma((shape[0] + m) / 2)) / (shape[0] + d),
  meanLogWeight: (shape) => digamma(shape[0] / 2) - Math.log(shape[0] / 2),
  varianceFactor: (shape) => shape[0] / (shape[0] - 2),
  bounded: (free) => 2 + Math.exp(free),
  free: (nu) => Math.log(nu - 2),
  logPrior: (shape, { tRate }) => Math.log(shape[0] - 2) - tRate * (shape[0] - 2),
};

/** The series below is summed while x is within this of a; further out it needs too many terms. */
const SERIES_REACH = 30;
const SERIES_TOLERANCE = 1e-14;

/** eˣ ∫₀¹ u^(a−1) e^(−ux) du = Σ xᵏ / (a(a+1)…(a+k)). */
function gammaSeries(a: number, x: number): number {
  let total = 0;
  for (let term = 1 / a, k = 1; term > SERIES_TOLERANCE * total; k++) {
    total += term;
    term *= x / (a + k);
  }
  return total;
}

/** Gamma(a, rate x) restricted to (0, 1). Where rejection would be slow, term k of the series is a Beta(a, k + 1). */
function truncatedGamma(a: number, x: number, random: Random): number {
  while (x > a) {
    const u = random.gamma(a) / x;
    if (u < 1) return u;
  }
  let left = random.uniform() * gammaSeries(a, x);
  let k = 1;
  for (let term = 1 / a; left > term && term > 0; k++) {
    left -= term;
    term *= x / (a + k);
  }
  return random.beta(a, k);
}

const slash: Family = {
  start: [2],
  logKernel(shape) {
    const nu = shape[0];
    return (m, d) => {
      const a = nu + m / 2;
      const x = d / 2;
      if (x < a + SERIES_REACH) return Math.log(nu * gammaSeries(a, x)) - x;
      return Math.log(nu * incompleteGamma(x, a)) + logGamma(a) - a * Math.log(x);
    };
  },
  drawWeight: (shape, m, d, random) => truncatedGamma(shape[0] + m / 2, d / 2, random),
  meanLogWeight: (shape) => -1 / shape[0],
  varianceFactor: (shape) => (shape[0] > 1 ? shape[0] / (shape[0] - 1) : Infinity),
  bounded: Math.exp,
  free: Math.log,
  logPrior: (shape, priors) => priors.slash[0] * Math.log(shape[0]) - priors.slash[1] * shape[0],
};

const logBetaPrior = (x: number, [a, b]: number[]) => a * Math.log(x) + b * Math.log1p(-x);

const contaminated: Family = {
  start: [0.2, 0.3],
  logKernel(shape) {
    const gamma = shape[1];
    const [logShare, logRest, logWeight] = [Math.log(shape[0]), Math.log1p(-shape[0]), Math.log(gamma)];
    return (m, d) => {
      const wide = logShare + (m * logWeight - gamma * d) / 2;
      const narrow = logRest - d / 2;
      return Math.max(wide, narrow) + Math.log1p(Math.exp(-Math.abs(wide - narrow)));
    };
  },
  drawWeight(shape, m, d, random) {
    const oddsAgainst = (1 / shape[0] - 1) * Math.exp(-(m * Math.log(shape[1]) + (1 - shape[1]) * d) / 2);
    return random.uniform() * (1 + oddsAgainst) < 1 ? shape[1] : 1;
  },
  meanLogWeight: (shape) => shape[0] * Math.log(shape[1]),
  varianceFactor: (shape) => shape[0] / shape[1] + 1 - shape[0],
  bounded: (free) => 1 / (1 + Math.exp(-free)),
  free: (value) => Math.log(value / (1 - value)),
  logPrior: (shape, priors) => logBetaPrior(shape[0], priors.share) + logBetaPrior(shape[1], priors.weight),
};

export const FAMILIES: Record<FamilyName, Family> = { normal, t, slash, contaminated };

/**
 * The distributions of U in errors Z/√U, where Z is normal or skew-normal (Branco and Dey 2001).
 * P(w) = E[U^w exp(−Uz²/2) Φ(√U λz)] and M(w, q) = E[U^w exp(−Uq/2)]. The density is √(2/π) P(½).
 */
import { LOG_ROOT_TWO_PI, normalCdf, normalLogCdf } from '../../numeric/distributions';
import { gaussLegendre } from '../../numeric/quadrature';
import type { Random } from '../../numeric/random';
import { incompleteGamma, logBeta, logGamma } from '../../numeric/special';
import { studentLogCdf } from '../../numeric/student-tail';

export type Family = 'normal' | 't' | 'slash' | 'contaminated';

/** A workspace: the log density at a point, and E[U] and E[U²] given that point. */
export class Posterior {
  logDensity = 0.5;
  u1 = 0.5;
  u2 = 0.5;
}

export interface Mixing {
  symmetric(z: number, out: Posterior): void;
  skewed(z: number, lambda: number, out: Posterior): void;
  /** log M(w, q), for w = 0, 1 or 2. */
  logMoment(w: number, q: number): number;
  /** log F(z) of the symmetric errors, for z ≤ 0. */
  logTail(z: number): number;
  /** log E[U Φ(√U z)], for z ≤ 0. */
  logWeightedTail(z: number): number;
  /** E[U^(−m/2)]; infinite where it does not exist. */
  inverseMoment(m: number): number;
  draw(random: Random): number;
}

const LOG_SKEW_CONSTANT = Math.LN2 - LOG_ROOT_TWO_PI;

export function logAdd(a: number, b: number): number {
  return a === -Infinity ? b : Math.max(a, b) + Math.log1p(Math.exp(-Math.abs(a - b)));
}

const NORMAL: Mixing = {
  symmetric(z, out) {
    out.logDensity = -0.5 * z * z - LOG_ROOT_TWO_PI;
    out.u1 = out.u2 = 1;
  },
  skewed(z, lambda, out) {
    out.logDensity = LOG_SKEW_CONSTANT - 0.5 * z * z + normalLogCdf(lambda * z);
    out.u1 = out.u2 = 1;
  },
  logMoment: (_, q) => -q / 2,
  logTail: normalLogCdf,
  logWeightedTail: normalLogCdf,
  inverseMoment: () => 1,
  draw: () => 1,
};

/** U ~ gamma(ν/2, rate ν/2). */
function student(nu: number): Mixing {
  const constant = -logBeta(nu / 2, 0.5) - 0.5 * Math.log(nu);
  const [logCdf, logCdf1, logCdf2] = [nu, nu + 1, nu + 2].map(studentLogCdf);
  const logMoment = (w: number, q: number) =>
    (w === 2 ? Math.log1p(2 / nu) : 0) - (nu / 2 + w) * Math.log1p(q / nu);
  return {
    symmetric(z, out) {
      out.logDensity = constant - 0.5 * (nu + 1) * Math.log(1 + (z * z) / nu);
      out.u1 = (nu + 1) / (nu + z * z);
      out.u2 = (out.u1 * (nu + 3)) / (nu + z * z);
    },
    // By parts, (ν + z²) P(w + 1) = (ν + 2w) P(w) + λz M(w + ½, q)/√(2π), so one distribution function serves all.
    skewed(z, lambda, out) {
      const [spread, q] = [nu + z * z, z * z * (1 + lambda * lambda)];
      out.logDensity =
        Math.LN2 +
        constant -
        0.5 * (nu + 1) * Math.log(spread / nu) +
        logCdf1(lambda * z * Math.sqrt((nu + 1) / spread));
      const pull = (lambda * z * Math.exp(logMoment(1, q) - out.logDensity)) / Math.PI;
      out.u1 = (nu + 1 + pull) / spread;
      out.u2 = ((nu + 3) * out.u1 + (pull * (nu + 2)) / (nu + q)) / spread;
    },
    logMoment,
    logTail: logCdf,
    logWeightedTail: (z) => logCdf2(z * Math.sqrt((nu + 2) / nu)),
    inverseMoment: (m) =>
      nu > m ? (nu / 2) ** (m / 2) * Math.exp(logGamma((nu - m) / 2) - logGamma(nu / 2)) : Infinity,
    draw: (random) => (2 * random.gamma(nu / 2)) / nu,
  };
}

/** Up to this far beyond a, the series below needs fewer terms than the incomplete gamma function costs. */
const SERIES_REACH = 25;
/** Relative error below 10⁻¹⁰ for |z| ≤ 1000, λ ≤ 50 and ν from 0.6 to 10. */
const SLASH_NODES = 64;

/** log ∫₀¹ u^(a−1) exp(−ux) du. */
function logTruncatedGamma(a: number, x: number): number {
  if (!(x < Infinity)) return -x;
  if (x > a + SERIES_REACH) return logGamma(a) - a * Math.log(x) + Math.log(incompleteGamma(x, a));
  let total = 1 / a;
  for (let k = 1, term = total; term > 1e-17 * total; k++) total += term *= x / (a + k);
  return Math.log(total) - x;
}

/** U ~ beta(ν, 1). */
function slash(nu: number): Mixing {
  const logMoment = (w: number, q: number) => Math.log(nu) + logTruncatedGamma(nu + w, q / 2);
  // F(z) = Φ(z) − z f(z)/(2ν), for any ν.
  const logTail = (z: number, shape: number) =>
    logAdd(normalLogCdf(z), Math.log(-z / 2) + logTruncatedGamma(shape + 0.5, (z * z) / 2) - LOG_ROOT_TWO_PI);
  const rule = gaussLegendre(SLASH_NODES);
  const squares = rule.nodes.map((node) => ((node + 1) / 2) ** 2);
  const weights = rule.weights.map((weight, i) => weight * squares[i] ** (2 * nu + 0.5));
  return {
    // The integrals for a − 1 follow from that for a, which is the stable direction.
    symmetric(z, out) {
      const x = (z * z) / 2;
      const logTop = logTruncatedGamma(nu + 2.5, x);
      const edge = Math.exp(-x - logTop);
      const middle = (x + edge) / (nu + 1.5);
      const bottom = (x * middle + edge) / (nu + 0.5);
      out.logDensity = logTop + Math.log(nu * bottom) - LOG_ROOT_TWO_PI;
      out.u1 = middle / bottom;
      out.u2 = 1 / bottom;
    },
    // With √U = top·t², where `top` cuts off the part of the range that adds nothing.
    skewed(z, lambda, out) {
      const top = Math.min(
        1,
        (10 + 2 * Math.sqrt(nu + 2.5)) / (Math.abs(z) * (lambda * z < 0 ? Math.hypot(1, lambda) : 1)),
      );
      let [total, first, second] = [0, 0, 0];
      for (let i = 0; i < SLASH_NODES; i++) {
        const root = top * squares[i];
        const u = root * root;
        const term = weights[i] * Math.exp(-0.5 * u * z * z) * normalCdf(root * lambda * z);
        total += term;
        first += term * u;
        second += term * u * u;
      }
      out.logDensity = LOG_SKEW_CONSTANT + Math.log(2 * nu * total) + (2 * nu + 1) * Math.log(top);
      out.u1 = first / total;
      out.u2 = second / total;
    },
    logMoment,
    logTail: (z) => logTail(z, nu),
    logWeightedTail: (z) => Math.log(nu / (nu + 1)) + logTail(z, nu + 1),
    inverseMoment: (m) => (2 * nu > m ? (2 * nu) / (2 * nu - m) : Infinity),
    draw: (random) => random.uniform() ** (1 / nu),
  };
}

/** U = γ with probability ν, and otherwise 1. */
function contaminated(nu: number, gamma: number): Mixing {
  const [logWide, logNarrow, logGammaValue, root] = [
    Math.log(nu),
    Math.log1p(-nu),
    Math.log(gamma),
    Math.sqrt(gamma),
  ];
  function blend(z: number, wideFactor: number, narrowFactor: number, out: Posterior): void {
    const wide = logWide + 0.5 * (logGammaValue - gamma * z * z) + wideFactor;
    const total = logAdd(wide, logNarrow - 0.5 * z * z + narrowFactor);
    const share = Math.exp(wide - total);
    out.logDensity = total - LOG_ROOT_TWO_PI;
    out.u1 = 1 - share * (1 - gamma);
    out.u2 = 1 - share * (1 - gamma * gamma);
  }
  const logTail = (z: number, w: number) =>
    logAdd(logWide + w * logGammaValue + normalLogCdf(root * z), logNarrow + normalLogCdf(z));
  return {
    symmetric: (z, out) => blend(z, 0, 0, out),
    skewed: (z, lambda, out) =>
      blend(z, Math.LN2 + normalLogCdf(root * lambda * z), Math.LN2 + normalLogCdf(lambda * z), out),
    logMoment: (w, q) => logAdd(logWide + w * logGammaValue - (gamma * q) / 2, logNarrow - q / 2),
    logTail: (z) => logTail(z, 0),
    logWeightedTail: (z) => logTail(z, 1),
    inverseMoment: (m) => nu * gamma ** (-m / 2) + 1 - nu,
    draw: (random) => (random.uniform() < nu ? gamma : 1),
  };
}

/** `tails` is empty for the normal, [ν] for the t and slash, and [ν, γ] for the contaminated normal. */
export function mixingOf(family: Family, [nu, gamma]: readonly number[]): Mixing {
  return family === 'normal'
    ? NORMAL
    : family === 't'
      ? student(nu)
      : family === 'slash'
        ? slash(nu)
        : contaminated(nu, gamma);
}

/** Power and sample size of the one-sided sign and signed-rank tests. `effect` is the shift in standard deviations of a normal difference. */
import { binomialCdf, normalCdf, normalDensity, normalQuantile } from '../../numeric/distributions';
import { Random } from '../../numeric/random';
import { countWithin } from './discrete-test';
import { binomialUpper } from './sign';
import { MOST_EXACT, untiedLaw } from './signed-rank';

/** Normal draws spent on a simulated power, within these numbers of samples. */
const SIMULATION = { draws: 2e6, most: 100_000 };

export interface Power {
  /** The test rejects from this value up; NaN where it never can. */
  critical: number;
  attainedSize: number;
  approximate: number;
}

/** Noether (1987). `divisor` is 3 for the signed-rank test, with η = P(Z + Z' > 0), and 4 for the sign test, with P(Z > 0). */
export function noetherSize(probability: number, divisor: number, alpha: number, power: number): number {
  return (normalQuantile(power) - normalQuantile(alpha)) ** 2 / (divisor * (probability - 0.5) ** 2);
}

export function signPower(n: number, p: number, alpha: number): Power & { exact: number } {
  const critical = n + 1 - countWithin((t) => binomialCdf(t, n, 0.5), n, alpha);
  if (critical > n) return { critical: NaN, attainedSize: 0, approximate: 0, exact: 0 };
  const approximate = normalCdf((n * p - critical) / Math.sqrt(n * p * (1 - p)));
  return {
    critical,
    attainedSize: binomialUpper(critical, n, 0.5),
    approximate,
    exact: binomialUpper(critical, n, p),
  };
}

/** Exact power is a sawtooth in n: the first size that suffices, and the size from which all do. */
export function exactSignSizes(p: number, alpha: number, power: number): { first: number; lasting: number } {
  const rough = noetherSize(p, 4, alpha, power);
  // The teeth are about √n wide. The formula overstates n by up to a half where p is near 1.
  const reach = 20 + 12 * Math.sqrt(rough);
  let [first, lasting] = [NaN, NaN];
  for (let n = Math.max(1, Math.floor(rough - reach)); n <= rough + reach; n++) {
    const suffices = signPower(n, p, alpha).exact >= power;
    lasting = suffices ? lasting || n : NaN;
    if (suffices) first ||= n;
  }
  return { first, lasting };
}

/** The local approximation of Lehmann (1975), at the size that the test attains. */
export function signedRankPower(n: number, effect: number, alpha: number): Power {
  const [total, sd] = [(n * (n + 1)) / 2, Math.sqrt((n * (n + 1) * (2 * n + 1)) / 24)];
  const cdf = n <= MOST_EXACT ? untiedLaw(n).cdf : (t: number) => normalCdf((t + 0.5 - total / 2) / sd);
  const edge = countWithin(cdf, total, alpha) - 1;
  if (edge < 0) return { critical: NaN, attainedSize: 0, approximate: 0 };
  const drift = ((n * (n - 1) * Math.SQRT1_2 + n) * normalDensity(0) * effect) / sd;
  return {
    critical: total - edge,
    attainedSize: cdf(edge),
    approximate: normalCdf(drift + normalQuantile(cdf(edge))),
  };
}

export function simulateSignedRankPower(
  n: number,
  effect: number,
  critical: number,
  seed: number,
): { power: number; runs: number } {
  const [random, z] = [new Random(seed), new Float64Array(n)];
  const runs = Math.min(SIMULATION.most, Math.ceil(SIMULATION.draws / n));
  let rejections = 0;
  for (let run = 0; run < runs; run++) {
    for (let i = 0; i < n; i++) z[i] = effect + random.normal();
    z.sort();
    // T+ is the number of pairs i ≤ j with a positive sum.
    let statistic = 0;
    for (let i = 0, j = n - 1; i <= j;) {
      if (z[i] + z[j] > 0) statistic += j-- - i + 1;
      else i++;
    }
    if (statistic >= critical) rejections++;
  }
  return { power: rejections / runs, runs };
}

/** Against the t test: 12σ²(∫f²)² for the signed-rank test, and 4σ²f(0)² for the sign test. */
export const EFFICIENCIES = [
  { name: 'Normal', variance: 1, square: 1 / (2 * Math.sqrt(Math.PI)), centre: normalDensity(0) },
  { name: 'Uniform', variance: 1 / 12, square: 1, centre: 1 },
  { name: 'Logistic', variance: Math.PI ** 2 / 3, square: 1 / 6, centre: 1 / 4 },
  { name: 'Laplace', variance: 2, square: 1 / 4, centre: 1 / 2 },
].map(({ name, variance, square, centre }) => ({
  name,
  signedRank: 12 * variance * square ** 2,
  sign: 4 * variance * centre ** 2,
}));

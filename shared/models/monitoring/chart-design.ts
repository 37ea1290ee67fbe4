/** A chart of S/c₄ whose limits allow for σ being estimated, and how soon it signals. Schoonhoven (2011), sections 2.3 and 2.4. */
import {
  binomialCdf,
  chiSquaredCdf,
  chiSquaredQuantile,
  chiSquaredUpper,
  fQuantile,
  normalCdf,
  normalDensity,
} from '../../numeric/distributions';
import { gaussLegendre, integrate } from '../../numeric/quadrature';
import { findRoot } from '../../numeric/search';
import { sum } from '../../numeric/summaries';
import { CHART_TABLE, RUN_COUNTS } from './chart-table';
import { type Estimator, RUN_STATISTICS, c4, expectedOrderStatistics, keptRuns } from './sigma-statistics';
import { type Moments, simulateMoments } from './simulated-moments';

/** Spent on a design that the table lacks: the divisor is then good to about 0.1%. */
const DRAWS = 400_000;
const MOST_SIMULATED_RUNS = 50;

function simulatedMoments(estimator: Estimator, n: number, k: number, c: number): Moments {
  const isMean = estimator in RUN_STATISTICS;
  const row = CHART_TABLE[estimator === 'tatum' ? `tatum-${c}` : estimator]?.[n - 2];
  if (!row) return simulateMoments(estimator, n, isMean ? 1 : Math.min(k, MOST_SIMULATED_RUNS), c, DRAWS);
  if (isMean) return [row[0], row[1]];
  // Both moments are nearly linear in 1/k.
  const at = Math.min(
    RUN_COUNTS.length - 2,
    RUN_COUNTS.findLastIndex((count) => count <= k),
  );
  const share = (1 / k - 1 / RUN_COUNTS[at]) / (1 / RUN_COUNTS[at + 1] - 1 / RUN_COUNTS[at]);
  return [0, 1].map(
    (part) => row[2 * at + part] + share * (row[2 * at + 2 + part] - row[2 * at + part]),
  ) as Moments;
}

/** The expected mean of the m smallest of k standard deviations: (k/m)∫ s(u)·P(Bin(k − 1, u) < m) du. */
function trimmedDivisor(n: number, k: number): number {
  const m = keptRuns(k);
  const integrand = (z: number) =>
    Math.sqrt(chiSquaredQuantile(normalCdf(z), n - 1) / (n - 1)) *
    binomialCdf(m - 1, k - 1, normalCdf(z)) *
    normalDensity(z);
  return (k / m) * integrate(integrand, -7, 7, 1e-7);
}

export interface Design {
  /** The raw statistic's expectation, and the degrees of freedom of the χ that its variance matches. */
  divisor: number;
  df: number;
}

export function designOf(estimator: Estimator, n: number, k: number, c: number): Design {
  if (estimator === 'pooled') return { divisor: c4(k * (n - 1) + 1), df: k * (n - 1) };
  const [simulated, spread] =
    estimator === 'mean-sd' ? [c4(n), 1 / c4(n) ** 2 - 1] : simulatedMoments(estimator, n, k, c);
  const isLinear =
    estimator === 'range' || estimator === 'iqr' || estimator === 'gini' || estimator === 'adm';
  const divisor = isLinear
    ? RUN_STATISTICS[estimator](expectedOrderStatistics(n))
    : estimator === 'trimmed-subgroups'
      ? trimmedDivisor(n, k)
      : simulated;
  // The variance is close to 1/(2·df), and log-gamma differences lose their digits where that is exact enough.
  const rough = k / (2 * spread);
  return {
    divisor,
    df:
      rough > 1e4 ? rough : findRoot((df) => 1 / c4(df + 1) ** 2 - 1 - spread / k, rough / 2, 2 * rough + 1),
  };
}

/** L and U: the limits for S/c₄ in a run of n, as multiples of the estimate. */
export function limitFactors(df: number, n: number, alpha: number): [number, number] {
  const factor = (p: number) => (Math.sqrt(fQuantile(p, n - 1, df)) * c4(df + 1)) / c4(n);
  return [factor(alpha / 2), factor(1 - alpha / 2)];
}

/** The chance that one run signals, given the estimate over the present σ. */
export function signalChance(n: number, [lower, upper]: [number, number]): (ratio: number) => number {
  const scale = (n - 1) * c4(n) ** 2;
  return (ratio) =>
    chiSquaredCdf(scale * (lower * ratio) ** 2, n - 1) + chiSquaredUpper(scale * (upper * ratio) ** 2, n - 1);
}

export interface Performance {
  chance: number;
  runLength: number;
  /** With the estimate at its 2.5% and 97.5% points. These are not bounds. */
  atLow: number;
  atHigh: number;
}

/** Averaged over the estimate's distribution, when σ has been multiplied by λ. */
export function performance(df: number, n: number, alpha: number): (lambda: number) => Performance {
  const chance = signalChance(n, limitFactors(df, n, alpha));
  const estimateAt = (p: number) => Math.sqrt(chiSquaredQuantile(p, df) / df) / c4(df + 1);
  const { nodes, weights } = gaussLegendre(96);
  const estimates = nodes.map((node) => estimateAt(normalCdf(7 * node)));
  const masses = weights.map((weight, at) => 7 * weight * normalDensity(7 * nodes[at]));
  return (lambda) => {
    const chances = estimates.map((estimate) => chance(estimate / lambda));
    const [atLow, atHigh] = [0.025, 0.975].map((p) => 1 / chance(estimateAt(p) / lambda));
    return {
      chance: sum(chances.map((p, at) => p * masses[at])),
      runLength: sum(chances.map((p, at) => masses[at] / p)),
      atLow,
      atHigh,
    };
  };
}

/** Twelve statistics for σ from k runs of n values, before division by their expectation. Schoonhoven (2011), section 2.2.1. */
import { logGamma } from '../../numeric/special';
import { mean, median, quantileOfSorted, standardDeviation, sum } from '../../numeric/summaries';
import { normalCdf, normalDensity, logChoose } from '../../numeric/distributions';
import { integrate } from '../../numeric/quadrature';

/** Each run's values in increasing order. */
export type Runs = Float64Array[];

/** E(S)/σ for m normal values. */
export const c4 = (m: number) => Math.sqrt(2 / (m - 1)) * Math.exp(logGamma(m / 2) - logGamma((m - 1) / 2));

const trimmedEnds = (n: number) => Math.ceil(n / 5);
const distances = (x: Float64Array, centre: number) => x.map((value) => Math.abs(value - centre));

/** Those that are a mean over the runs. */
export const RUN_STATISTICS = {
  'mean-sd': standardDeviation,
  'trimmed-values': (x: Float64Array) =>
    standardDeviation(x.subarray(trimmedEnds(x.length), x.length - trimmedEnds(x.length))),
  range: (x: Float64Array) => x[x.length - 1] - x[0],
  iqr: (x: Float64Array) => x[x.length - 1 - trimmedEnds(x.length)] - x[trimmedEnds(x.length)],
  gini: (x: Float64Array) =>
    (2 * x.reduce((total, value, i) => total + (2 * i + 1 - x.length) * (value - x[0]), 0)) /
    (x.length * (x.length - 1)),
  adm: (x: Float64Array) =>
    x.reduce((total, value, i) => total + Math.sign(2 * i + 1 - x.length) * (value - x[0]), 0) / x.length,
  mdm: (x: Float64Array) => median(distances(x, quantileOfSorted(x, 0.5))),
  'mad-mean': (x: Float64Array) => median(distances(x, mean(x))),
};

export type Estimator =
  keyof typeof RUN_STATISTICS | 'pooled' | 'trimmed-subgroups' | 'adm-screened' | 'tatum';

const normalScores = new Map<number, Float64Array>();

/** The expected order statistics of n standard normal values. Range, IQR, Gini and ADM are linear in them. */
export function expectedOrderStatistics(n: number): Float64Array {
  const score = (i: number) => {
    const density = (z: number) =>
      Math.exp(
        Math.log(n) +
          logChoose(n - 1, i) +
          i * Math.log(normalCdf(z)) +
          (n - 1 - i) * Math.log(normalCdf(-z)),
      ) * normalDensity(z);
    return sum(
      Array.from({ length: 16 }, (_, panel) => integrate((z) => z * density(z), panel - 8, panel - 7, 1e-10)),
    );
  };
  return (
    normalScores.get(n) ??
    normalScores
      .set(
        n,
        Float64Array.from({ length: n }, (_, i) => score(i)),
      )
      .get(n)!
  );
}

export interface ScreeningRound {
  sigma: number;
  lower: number;
  upper: number;
  /** Indices of the runs that this round removes. */
  removed: number[];
}

/** Runs whose S/c₄ is beyond three-sigma limits are removed until none is. It stops short of removing them all. */
export function screenRuns(runs: Runs): ScreeningRound[] {
  const n = runs[0].length;
  const [c, t2] = [c4(n), RUN_STATISTICS.adm(expectedOrderStatistics(n))];
  const width = (3 * Math.sqrt(1 - c * c)) / c;
  const [deviations, spreads] = [runs.map(RUN_STATISTICS.adm), runs.map((x) => standardDeviation(x) / c)];
  const rounds: ScreeningRound[] = [];
  for (let kept = [...runs.keys()]; kept.length > 0;) {
    const sigma = mean(kept.map((i) => deviations[i])) / t2;
    const [lower, upper] = [Math.max(0, 1 - width) * sigma, (1 + width) * sigma];
    const isOut = (i: number) => spreads[i] < lower || spreads[i] > upper;
    rounds.push({ sigma, lower, upper, removed: kept.filter(isOut) });
    kept = kept.some(isOut) ? kept.filter((i) => !isOut(i)) : [];
  }
  return rounds;
}

/** Tatum's (1997) biweight of the residuals from each run's median. NaN where over half of them are zero. */
export function tatum(runs: Runs, c: number): number {
  const n = runs[0].length;
  const perRun = n - (n % 2);
  const residuals = new Float64Array(runs.length * perRun);
  runs.forEach((x, i) => {
    const centre = quantileOfSorted(x, 0.5);
    for (let j = 0; j < perRun; j++) residuals[i * perRun + j] = x[2 * j < perRun ? j : j + (n % 2)] - centre;
  });
  const scale = median(residuals.map(Math.abs));
  let [above, below] = [0, 0];
  runs.forEach((x, i) => {
    const spread = (x[n - 1 - (n >> 2)] - x[n >> 2]) / scale;
    const h = spread <= 4.5 ? 1 : spread <= 7.5 ? spread - 3.5 : c;
    for (let at = i * perRun; at < (i + 1) * perRun; at++) {
      const u2 = ((h * residuals[at]) / (c * scale)) ** 2;
      if (!(u2 < 1)) continue;
      above += (residuals[at] * (1 - u2) * (1 - u2)) ** 2;
      below += (1 - u2) * (1 - 5 * u2);
    }
  });
  return ((residuals.length / Math.sqrt(residuals.length - 1)) * Math.sqrt(above)) / Math.abs(below);
}

/** The runs that `trimmed-subgroups` keeps. */
export const keptRuns = (k: number) => k - Math.ceil(k / 4);

export function rawStatistic(estimator: Estimator, runs: Runs, c: number): number {
  if (estimator === 'tatum') return tatum(runs, c);
  if (estimator === 'adm-screened') return screenRuns(runs).at(-1)!.sigma;
  if (estimator === 'pooled') return Math.sqrt(mean(runs.map((x) => standardDeviation(x) ** 2)));
  if (estimator !== 'trimmed-subgroups') return mean(runs.map(RUN_STATISTICS[estimator]));
  return mean(Float64Array.from(runs, standardDeviation).sort().subarray(0, keptRuns(runs.length)));
}

/** The smallest run that each estimator can use. */
export const smallestRun = (estimator: Estimator) =>
  estimator === 'tatum' ? 5 : estimator === 'iqr' || estimator === 'trimmed-values' ? 4 : 2;

/** The mean and relative variance of a statistic for σ in standard normal data, by seeded simulation. */
import { Random } from '../../numeric/random';
import { mean, variance } from '../../numeric/summaries';
import { type Estimator, type Runs, c4, rawStatistic } from './sigma-statistics';

/** The mean, and the variance over the squared mean times the number of runs. */
export type Moments = [mean: number, spread: number];

export function drawRuns(runs: Runs, draw: (run: number) => number): Runs {
  runs.forEach((x, i) => {
    for (let j = 0; j < x.length; j++) x[j] = draw(i);
    x.sort();
  });
  return runs;
}

export const emptyRuns = (n: number, k: number): Runs => Array.from({ length: k }, () => new Float64Array(n));

/**
 * The pooled SD is independent of a statistic's ratio to it (Basu's theorem) and has known moments, so only the ratio is
 * simulated. That is several times more precise.
 * @param draws How many normal numbers to spend.
 */
export function simulateMoments(
  estimator: Estimator,
  n: number,
  k: number,
  c: number,
  draws: number,
): Moments {
  const [random, runs] = [new Random(n, k), emptyRuns(n, k)];
  const ratios = Float64Array.from({ length: Math.ceil(draws / (n * k)) }, () => {
    drawRuns(runs, () => random.normal());
    return rawStatistic(estimator, runs, c) / rawStatistic('pooled', runs, c);
  });
  const expected = mean(ratios) * c4(k * (n - 1) + 1);
  return [expected, k * ((variance(ratios) + mean(ratios) ** 2) / expected ** 2 - 1)];
}

/** How the estimators and their charts fare when the baseline holds errors. Schoonhoven (2011), sections 2.2.2 and 2.4. */
import { defineTask } from '../../job';
import { Random } from '../../numeric/random';
import { type Design, limitFactors, signalChance } from './chart-design';
import { type Estimator, rawStatistic } from './sigma-statistics';
import { drawRuns, emptyRuns } from './simulated-moments';

/** The share of values, or of runs, that is disturbed. */
const STRAY_VALUES = 0.05;
const STRAY_RUNS = 0.1;

/** Each takes the disturbance's size; `isEarly` marks the runs that a local one strikes. */
export const CONTAMINATIONS = {
  symmetric: (random: Random, size: number) => random.normal() * (random.uniform() < STRAY_VALUES ? size : 1),
  asymmetric: (random: Random, size: number) =>
    random.normal() + (random.uniform() < STRAY_VALUES ? size * random.normal() ** 2 : 0),
  runs: (random: Random, size: number, isEarly: boolean) => random.normal() * (isEarly ? size : 1),
  shifted: (random: Random, size: number) => random.normal() + (random.uniform() < STRAY_VALUES ? size : 0),
};

export interface Scenario {
  model: keyof typeof CONTAMINATIONS;
  size: number;
  /** Multiples of σ at which the run length is wanted. */
  lambdas: number[];
}

interface Study {
  n: number;
  k: number;
  c: number;
  alpha: number;
  seed: number;
  replicates: number;
  designs: (Design & { estimator: Estimator })[];
  scenarios: Scenario[];
}

/** For one scenario: each estimator's mean squared error, and its average run lengths. */
export const contaminationTask = defineTask(
  'chart-contamination',
  ({ n, k, c, alpha, seed, replicates, designs, scenarios }: Study) => {
    const chances = designs.map(({ df }) => signalChance(n, limitFactors(df, n, alpha)));
    return (index) => {
      const { model, size, lambdas } = scenarios[index];
      const [random, runs, struck] = [
        new Random(seed, index),
        emptyRuns(n, k),
        Math.max(1, Math.round(STRAY_RUNS * k)),
      ];
      const found = designs.map(() => ({ meanSquaredError: 0, runLengths: lambdas.map(() => 0) }));
      for (let replicate = 0; replicate < replicates; replicate++) {
        drawRuns(runs, (run) => CONTAMINATIONS[model](random, size, run < struck));
        designs.forEach(({ estimator, divisor }, e) => {
          const estimate = rawStatistic(estimator, runs, c) / divisor;
          found[e].meanSquaredError += (estimate - 1) ** 2 / replicates;
          lambdas.forEach(
            (lambda, at) => (found[e].runLengths[at] += 1 / (replicates * chances[e](estimate / lambda))),
          );
        });
      }
      return found;
    };
  },
);

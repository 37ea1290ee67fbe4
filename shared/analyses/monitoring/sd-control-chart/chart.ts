/** The baseline under every estimator, and each run against the chosen one's limits. */
import { type Design, designOf, limitFactors } from '../../../models/monitoring/chart-design';
import {
  type Estimator,
  type ScreeningRound,
  c4,
  rawStatistic,
  screenRuns,
  smallestRun,
} from '../../../models/monitoring/sigma-statistics';
import { standardDeviation } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import { ESTIMATORS, type Options, type Run } from './definition';

export interface Estimate extends Design {
  estimator: Estimator;
  raw: number;
  sigma: number;
  factors: [number, number];
}

export interface Point extends Run {
  isBaseline: boolean;
  /** S/c₄, and the limits for a run of its size. NaN for a run of one value. */
  spread: number;
  lower: number;
  upper: number;
  signal?: 'High' | 'Low';
}

export interface Chart {
  n: number;
  k: number;
  estimates: Estimate[];
  chosen: Estimate;
  rounds: ScreeningRound[];
  points: Point[];
}

export function buildChart(
  baseline: Run[],
  later: Run[],
  { estimator: wanted, tuning, alpha }: Options,
): Chart {
  const runs = baseline.map(({ values }) => values);
  const [n, k] = [runs[0].length, runs.length];
  if (n < smallestRun(wanted))
    throw new Refusal(
      `This estimate needs runs of ${smallestRun(wanted)} or more, and these have ${n}. Choose another.`,
      'estimator',
    );
  const estimates = (Object.keys(ESTIMATORS) as Estimator[])
    .filter((estimator) => n >= smallestRun(estimator))
    .map((estimator) => {
      const [design, raw] = [designOf(estimator, n, k, tuning), rawStatistic(estimator, runs, tuning)];
      return {
        estimator,
        ...design,
        raw,
        sigma: raw / design.divisor,
        factors: limitFactors(design.df, n, alpha),
      };
    });
  const chosen = estimates.find(({ estimator }) => estimator === wanted)!;
  if (!(chosen.sigma > 0))
    throw new Refusal(
      'So many values within runs are equal that this estimate of the SD is zero or not defined. Record more digits, or choose the pooled SD.',
      'estimator',
    );
  const points = [...baseline, ...later].map((run, at): Point => {
    const size = run.values.length;
    const [lower, upper] = (
      size === n ? chosen.factors : size > 1 ? limitFactors(chosen.df, size, alpha) : [NaN, NaN]
    ).map((factor) => factor * chosen.sigma);
    const spread = size > 1 ? standardDeviation(run.values) / c4(size) : NaN;
    return {
      ...run,
      isBaseline: at < k,
      spread,
      lower,
      upper,
      signal: spread > upper ? 'High' : spread < lower ? 'Low' : undefined,
    };
  });
  return { n, k, estimates, chosen, points, rounds: screenRuns(runs) };
}

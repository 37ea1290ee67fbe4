import { mean, quantileOfSorted, standardDeviation } from '../summaries';
import { type Draws, pooled } from './mixing';

export interface PosteriorSummary {
  /** The posterior mean. */
  estimate: number;
  sd: number;
  median: number;
  /** The equal-tailed interval. */
  lower: number;
  upper: number;
}

export function summarizeDraws(chains: Draws, level: number): PosteriorSummary {
  const ascending = pooled(chains).sort();
  const [lower, median, upper] = [(1 - level) / 2, 0.5, (1 + level) / 2].map((p) =>
    quantileOfSorted(ascending, p),
  );
  return { estimate: mean(ascending), sd: standardDeviation(ascending), median, lower, upper };
}

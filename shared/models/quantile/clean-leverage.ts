/** What set leverage looks like in clean data: the same size of design, with independent normal predictors and errors. */
import { type Job, defineTask } from '../../job';
import { type Matrix, columnAt, entry, matrixOf, submatrix } from '../../numeric/matrix';
import { Random } from '../../numeric/random';
import { indices } from '../../numeric/summaries';
import { isTwoValued, rowOrder } from './columns';
import { elementalSets, logMeanStatistic, logStatisticOf, orthonormalRows, setAt } from './elemental';
import { quantileData } from './model';
import { spreadRows, whiten } from './whiten';

/**
 * At fixed levels, T·K/k has a limiting distribution as n grows, so larger data are simulated with this many rows.
 * The whole process is always simulated at full size.
 */
const MOST_SIMULATED_ROWS = 2000;

interface CleanInput {
  /** The columns that are kept as they are: the intercept and any indicators. */
  kept: Matrix;
  k: number;
  levels?: number[];
  bandLevels: number[];
  seed: number;
}

export interface CleanSample {
  /** The largest T·K/k among the sets, and its value at each band level. */
  largest: number;
  ratios: number[];
}

const cleanTask = defineTask(
  'quantile-clean-leverage',
  ({ kept, k, levels, bandLevels, seed }: CleanInput) => {
    return (index: number): CleanSample | null => {
      const random = new Random(seed, index);
      const space = whiten(
        matrixOf(kept.rows, k, (i, j) => (j < kept.cols ? entry(kept, i, j) : random.normal())),
      );
      const data =
        space &&
        quantileData(
          space,
          new Float64Array(kept.rows).map(() => random.normal()),
        );
      const sets = data && elementalSets(data, levels);
      if (!sets) return null;
      const q = orthonormalRows(data);
      const logMean = logMeanStatistic(q);
      const rated = sets.map((set) => ({ ...set, ratio: Math.exp(logStatisticOf(q, set.cases) - logMean) }));
      return {
        largest: rated.reduce((most, { ratio }) => Math.max(most, ratio), 0),
        ratios: bandLevels.map((tau) => setAt(rated, tau).ratio),
      };
    };
  },
);

/** Indicators make many sets singular, which inflates T·K/k for the rest. So they keep their observed values. */
function keptColumns(x: Matrix, isWhole: boolean): Matrix {
  const indicators = submatrix(
    x,
    null,
    indices(x.cols).filter((j) => isTwoValued(columnAt(x, j))),
  );
  const by = rowOrder(indicators);
  const rows = isWhole ? by : spreadRows(x.rows, MOST_SIMULATED_ROWS).map((at) => by[at]);
  const kept = submatrix(indicators, rows, null);
  return whiten(kept) ? kept : matrixOf(rows.length, 1, () => 1);
}

/** @param levels As for `elementalSets`. */
export async function simulateClean(
  x: Matrix,
  { levels, bandLevels, seed, count }: Omit<CleanInput, 'kept' | 'k'> & { count: number },
  job: Job,
): Promise<CleanSample[]> {
  const input = { kept: keptColumns(x, !levels), k: x.cols, levels, bandLevels, seed };
  const samples = await job.map(cleanTask, input, count, 'Simulating clean data');
  return samples.filter((sample) => !!sample);
}

/** The single quantities of a series, and their moving-block bootstrap (Künsch 1989). */
import { type Job, defineTask } from '../../job';
import { Random } from '../../numeric/random';
import {
  runningAutocorrelation,
  runningAutocovariance,
  runningMean,
  runningQuantile,
  runningSpectrum,
} from './running';
import { normalizeOne } from './self-normalized';

const BATCH = 250;

export interface Quantity {
  statistic: 'mean' | 'quantile' | 'autocovariance' | 'autocorrelation' | 'spectrum' | 'spectral-share';
  /** τ, the lag or the frequency. */
  at: number;
}

export function runningEstimate(x: Float64Array, { statistic, at }: Quantity): Float64Array {
  if (statistic === 'mean') return runningMean(x);
  if (statistic === 'quantile') return runningQuantile(x, at);
  if (statistic === 'autocovariance') return runningAutocovariance(x, at);
  return statistic === 'autocorrelation'
    ? runningAutocorrelation(x, at)
    : runningSpectrum(x, at, statistic === 'spectral-share');
}

interface Resampling {
  x: Float64Array;
  quantity: Quantity;
  block: number;
  replicates: number;
  seed: number;
}

/** An estimate, and its W/N. */
export type Draw = [estimate: number, scale: number];

const blocksTask = defineTask(
  'serial-blocks',
  ({ x, quantity, block, replicates, seed }: Resampling) =>
    (batch) => {
      const [random, drawn] = [new Random(seed, batch), new Float64Array(x.length)];
      return Array.from({ length: Math.min(BATCH, replicates - batch * BATCH) }, (): Draw => {
        for (let t = 0, from = 0; t < x.length; t++) {
          if (t % block === 0) from = random.integer(x.length - block + 1);
          drawn[t] = x[from++];
        }
        const { estimate, normalizer, steps } = normalizeOne(runningEstimate(drawn, quantity));
        return [estimate[0], normalizer.data[0] / steps];
      });
    },
);

/** Resamples with no estimate are left out. */
export async function blockBootstrap(input: Resampling, job: Job): Promise<Draw[]> {
  const batches = await job.map(
    blocksTask,
    input,
    Math.ceil(input.replicates / BATCH),
    `Resampling blocks of ${input.block}`,
  );
  return batches.flat().filter(([estimate]) => Number.isFinite(estimate));
}

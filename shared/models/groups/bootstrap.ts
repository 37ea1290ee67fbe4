/** Bootstrap means and medians of several groups. */
import { type Job, defineTask } from '../../job';
import { Random } from '../../numeric/random';
import { indices } from '../../numeric/summaries';

const BATCH = 10_000;

export type Draws = Record<'mean' | 'median', Float64Array>;

/** A resample's middle ranks are those of uniform order statistics, which are drawn directly. */
function drawMedian(ascending: Float64Array, random: Random): number {
  const n = ascending.length;
  const rank = Math.ceil(n / 2);
  const lower = random.beta(rank, n + 1 - rank);
  const upper = n % 2 === 1 ? lower : 1 - (1 - lower) * random.uniform() ** (1 / (n - rank));
  return (
    (ascending[Math.min(n - 1, Math.floor(lower * n))] + ascending[Math.min(n - 1, Math.floor(upper * n))]) /
    2
  );
}

const task = defineTask(
  'group-bootstrap',
  ({ groups, replicates, seed }: { groups: Float64Array[]; replicates: number; seed: number }) =>
    (index): Draws => {
      const [values, batch, random] = [
        groups[index % groups.length],
        Math.floor(index / groups.length),
        new Random(seed, index),
      ];
      const mean = new Float64Array(Math.min(BATCH, replicates - batch * BATCH));
      for (let at = 0; at < mean.length; at++) {
        let total = 0;
        for (let left = values.length; left > 0; left--) total += values[random.integer(values.length)];
        mean[at] = total / values.length;
      }
      return { mean, median: mean.map(() => drawMedian(values, random)) };
    },
);

/** @param groups Each in increasing order, and not empty. */
export async function bootstrapGroups(
  groups: Float64Array[],
  replicates: number,
  seed: number,
  job: Job,
): Promise<Draws[]> {
  const batches = Math.ceil(replicates / BATCH);
  const parts = await job.map(task, { groups, replicates, seed }, batches * groups.length, 'Resampling');
  return groups.map((_, g) => {
    const draws = { mean: new Float64Array(replicates), median: new Float64Array(replicates) };
    for (const batch of indices(batches))
      for (const kind of ['mean', 'median'] as const)
        draws[kind].set(parts[batch * groups.length + g][kind], batch * BATCH);
    return draws;
  });
}

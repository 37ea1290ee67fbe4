/** Simultaneous intervals for ratios of mean absolute deviations. Richter and McCann (2023). */
import { type Job, defineTask } from '../../job';
import { Random } from '../../numeric/random';
import { findRoot } from '../../numeric/search';
import { mean, quantileOfSorted, sorted } from '../../numeric/summaries';
import { type Ratio, deviationsFromMedian, raised, varianceRatio } from './other-spreads';
import { type SplitDistribution, chanceAtLeast, pairDistributions } from './split-distribution';

export type ScaleMethod =
  | 'permutation-max'
  | 'permutation-bonferroni'
  | 'bootstrap-max'
  | 'bootstrap-pivot-bonferroni'
  | 'bootstrap-percentile-bonferroni'
  | 'f-bonferroni';

export interface ScaleSettings {
  method: ScaleMethod;
  level: number;
  resamples: number;
  seed: number;
}

/** Group a over the later group b. The P values are always those of the permutation test. */
export interface ScaleRatio extends Ratio {
  a: number;
  b: number;
  /** The half-width on the log scale, where the interval is symmetric. */
  critical: number;
  p: number;
  adjustedP: number;
}

/** Log ratios this close are the same split, or a tied one. */
const TIED = 1e-10;

/** A finite ratio of means is never this far out on the log scale. */
const UNBOUNDED = 60;

/** A Bonferroni bootstrap needs this many resamples beyond each limit. */
const TAIL_RESAMPLES = 50;
const BATCH = 500;

/** The least c that |log ratio| exceeds, in any of the pairs, with a chance of at most α. */
function criticalSize(distributions: SplitDistribution[], alpha: number): number {
  const excess = (c: number) => chanceOfAny(distributions, c) - alpha - 1e-12;
  let high = 0.01;
  while (high < UNBOUNDED && excess(high) > 0) high *= 2;
  return high < UNBOUNDED ? findRoot(excess, 0, high, TIED) : Infinity;
}

/** The pairs are shuffled independently, so their distributions multiply. */
function chanceOfAny(distributions: SplitDistribution[], c: number): number {
  return -Math.expm1(
    distributions.reduce((total, distribution) => total + Math.log1p(-chanceAtLeast(distribution, c)), 0),
  );
}

/** A resample's mean deviation from its own median, from counts over the sorted values. */
function resampledDeviation(ascending: Float64Array, counts: Int32Array, random: Random): number {
  const n = ascending.length;
  counts.fill(0);
  for (let i = 0; i < n; i++) counts[random.integer(n)]++;
  let middle = 0;
  for (let seen = counts[0]; 2 * seen < n; seen += counts[middle]) middle++;
  // Any point between the two middle values gives the same total.
  let total = 0;
  for (let i = 0; i < n; i++) total += counts[i] * Math.abs(ascending[i] - ascending[middle]);
  return total / n;
}

/** For each group, a batch of log(resampled / observed mean deviation). */
const bootstrapBatch = defineTask(
  'scale-bootstrap',
  ({ groups, seed }: { groups: Float64Array[]; seed: number }) => {
    const prepared = groups.map((values) => ({
      ascending: sorted(values),
      counts: new Int32Array(values.length),
      observed: mean(deviationsFromMedian(values)),
    }));
    return (batch) => {
      const random = new Random(seed, batch);
      return prepared.map(({ ascending, counts, observed }) =>
        new Float64Array(BATCH).map(() => Math.log(resampledDeviation(ascending, counts, random) / observed)),
      );
    };
  },
);

export function bootstrapCount({ method, level, resamples }: ScaleSettings, pairCount: number): number {
  const needed = method === 'bootstrap-max' ? 0 : Math.round((TAIL_RESAMPLES * 2 * pairCount) / (1 - level));
  return BATCH * Math.ceil(Math.max(resamples, needed) / BATCH);
}

/** For each pair, what is added to the log ratio for its lower and its upper limit. */
async function bootstrapOffsets(
  groups: Float64Array[],
  pairs: number[][],
  settings: ScaleSettings,
  job: Job,
): Promise<number[][]> {
  const count = bootstrapCount(settings, pairs.length);
  const batches = await job.map(bootstrapBatch, { groups, seed: settings.seed }, count / BATCH, 'Resampling');
  const errors = ([a, b]: number[]) =>
    new Float64Array(count).map((_, r) => {
      const batch = batches[Math.floor(r / BATCH)];
      const error = batch[a][r % BATCH] - batch[b][r % BATCH];
      // Two resamples without any spread have no ratio; they count as extreme, on alternate sides.
      return Number.isNaN(error) ? (r % 2 ? Infinity : -Infinity) : error;
    });
  const quantileOf = (ascending: Float64Array, p: number) =>
    ascending[Math.floor(p * (count - 1))] === -Infinity ? -Infinity : quantileOfSorted(ascending, p);
  if (settings.method === 'bootstrap-max') {
    const largest = new Float64Array(count);
    for (const pair of pairs)
      errors(pair).forEach((error, r) => (largest[r] = Math.max(largest[r], Math.abs(error))));
    const c = quantileOf(largest.sort(), settings.level);
    return pairs.map(() => [-c, c]);
  }
  const tail = (1 - settings.level) / (2 * pairs.length);
  return pairs.map((pair) => {
    const ascending = errors(pair).sort();
    const [low, high] = [quantileOf(ascending, tail), quantileOf(ascending, 1 - tail)];
    return settings.method === 'bootstrap-pivot-bonferroni' ? [-high, -low] : [low, high];
  });
}

/** The maximum is of absolute log ratios: the paper's signed one depends on the order of the groups. */
export async function compareScales(groups: Float64Array[], settings: ScaleSettings, job: Job) {
  const { method, level, resamples, seed } = settings;
  const deviations = groups.map(deviationsFromMedian);
  const pairs = groups.flatMap((_, a) => groups.slice(a + 1).map((__, later) => [a, a + 1 + later]));
  const pooled = pairs.map(([a, b]) => ({
    deviations: Float64Array.from([...deviations[a], ...deviations[b]]),
    size: groups[a].length,
  }));
  const distributions = await job.map(
    pairDistributions,
    { pairs: pooled, resamples, seed },
    pairs.length,
    'Shuffling each pair',
  );
  const eachAlpha = (1 - level) / pairs.length;

  let offsets: number[][] = [];
  if (method === 'permutation-max')
    offsets = Array<number>(pairs.length)
      .fill(criticalSize(distributions, 1 - level))
      .map((c) => [-c, c]);
  else if (method === 'permutation-bonferroni')
    offsets = distributions.map((one) => criticalSize([one], eachAlpha)).map((c) => [-c, c]);
  else if (method !== 'f-bonferroni') offsets = await bootstrapOffsets(groups, pairs, settings, job);

  const ratios = pairs.map(([a, b], at): ScaleRatio => {
    const estimate = mean(deviations[a]) / mean(deviations[b]);
    const observed = Math.abs(Math.log(estimate)) - TIED;
    const p = chanceAtLeast(distributions[at], observed);
    const adjustedP = method.endsWith('bonferroni')
      ? Math.min(1, pairs.length * p)
      : chanceOfAny(distributions, observed);
    if (method === 'f-bonferroni')
      return {
        ...raised(varianceRatio(groups[a], groups[b], 1 - eachAlpha), 0.5),
        a,
        b,
        p,
        adjustedP,
        critical: NaN,
      };
    const [down, up] = offsets[at];
    return {
      a,
      b,
      estimate,
      lower: estimate * Math.exp(down),
      upper: estimate * Math.exp(up),
      p,
      adjustedP,
      critical: up === -down ? up : NaN,
    };
  });
  return {
    ratios,
    deviations,
    computedBy: [...new Set(distributions.map((distribution) => distribution.method))],
  };
}

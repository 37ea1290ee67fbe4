/** The studentized permutation test of Ditzhaus, Fried and Pauly (2021), section 4. */
import { type Job, defineTask } from '../../job';
import { chiSquaredUpper } from '../../numeric/distributions';
import type { Matrix } from '../../numeric/matrix';
import { Random } from '../../numeric/random';
import { logGamma } from '../../numeric/special';
import { selectInPlace, sum } from '../../numeric/summaries';
import type { ErrorMethod } from './cell-quantiles';
import { CellEstimates, type Hypothesis, type Target, WaldStatistic } from './wald-statistic';

export interface PermutationPlan {
  /** Each in increasing order. */
  cells: Float64Array[];
  target: Target;
  hypotheses: Hypothesis[];
  methods: ErrorMethod[];
  permutations: number;
  seed: number;
  level: number;
}

export interface QuantileTest {
  statistic: number;
  df: number;
  chiSquaredP: number;
  p: number;
  /** The standard error of `p`; 0 where every split was enumerated. */
  monteCarloError: number;
  /** The test rejects, and the confidence region ends, where the statistic passes this. */
  critical: number;
  /** In no order. */
  permuted: Float64Array;
  gap: Float64Array;
  covariance: Matrix;
  isSingular: boolean;
}

const BATCH = 250;
const TIED = 1e-9;

/** The number of splits, where that is no more than the permutations asked for. */
function fewSplits({ cells, permutations }: PermutationPlan): number | undefined {
  const sizes = cells.map(({ length }) => length);
  const splits = Math.round(Math.exp(logGamma(sum(sizes) + 1) - sum(sizes.map((n) => logGamma(n + 1)))));
  return splits <= permutations ? splits : undefined;
}

/** The next arrangement in dictionary order; after the last, the first. */
function advance(labels: Int32Array): void {
  let i = labels.length - 2;
  while (i >= 0 && labels[i] >= labels[i + 1]) i--;
  if (i >= 0) {
    let j = labels.length - 1;
    while (labels[j] <= labels[i]) j--;
    [labels[i], labels[j]] = [labels[j], labels[i]];
  }
  labels.subarray(i + 1).reverse();
}

/** The pooled values are sorted once and the labels shuffled, so one pass deals every cell its values in order. */
const permutationBatch = defineTask('qanova-permutations', (plan: PermutationPlan) => {
  const sizes = plan.cells.map(({ length }) => length);
  const pooled = Float64Array.from(plan.cells.flatMap((cell) => [...cell])).sort();
  const inOrder = Int32Array.from(sizes.flatMap((n, c) => Array<number>(n).fill(c)));
  const dealt = sizes.map((n) => new Float64Array(n));
  const filled = new Int32Array(sizes.length);
  const estimates = plan.methods.map((method) => new CellEstimates(sizes, plan.target, method));
  const statistics = plan.hypotheses.map((hypothesis) => new WaldStatistic(hypothesis));
  const splits = fewSplits(plan);
  return (batch) => {
    const [random, labels] = [new Random(plan.seed, batch), inOrder.slice()];
    const count = splits ?? Math.min(BATCH, plan.permutations - batch * BATCH);
    const found = estimates.map(() => statistics.map(() => new Float64Array(count)));
    for (let r = 0; r < count; r++) {
      if (splits) advance(labels);
      else random.shuffle(labels);
      filled.fill(0);
      for (let i = 0; i < labels.length; i++) dealt[labels[i]][filled[labels[i]]++] = pooled[i];
      for (let m = 0; m < estimates.length; m++) {
        estimates[m].update(dealt);
        for (let h = 0; h < statistics.length; h++) found[m][h][r] = statistics[h].measure(estimates[m]);
      }
    }
    return found;
  };
});

/** By method, then by hypothesis. All share each shuffle. */
export async function permutationTests(
  plan: PermutationPlan,
  job: Job,
  stage: string,
): Promise<QuantileTest[][]> {
  const splits = fewSplits(plan);
  const batches = await job.map(
    permutationBatch,
    plan,
    splits ? 1 : Math.ceil(plan.permutations / BATCH),
    stage,
  );
  const sizes = plan.cells.map(({ length }) => length);
  return plan.methods.map((method, m) => {
    const observed = new CellEstimates(sizes, plan.target, method).update(plan.cells);
    return plan.hypotheses.map((hypothesis, h) => {
      const wald = new WaldStatistic(hypothesis);
      const statistic = wald.measure(observed);
      // A random sample of splits has one more, which stands for the observed one and is always as extreme.
      const permuted = new Float64Array(splits ?? plan.permutations + 1).fill(Infinity);
      batches.forEach((batch, b) => permuted.set(batch[m][h], b * BATCH));
      let asExtreme = 0;
      for (let r = 0; r < permuted.length; r++) if (permuted[r] >= statistic * (1 - TIED)) asExtreme++;
      const p = asExtreme / permuted.length;
      const { gap, covariance, isSingular } = wald;
      return {
        statistic,
        df: gap.length,
        chiSquaredP: chiSquaredUpper(statistic, gap.length),
        p,
        monteCarloError: splits ? 0 : Math.sqrt((p * (1 - p)) / plan.permutations),
        critical: selectInPlace(
          permuted,
          permuted.length - 1 - Math.floor((1 - plan.level) * permuted.length + TIED),
        ),
        permuted,
        gap,
        covariance,
        isSingular,
      };
    });
  });
}

/** Group means that borrow strength from one another. Marečková (2019), chapter 2. */
import { type Matrix, dot, matrixOf, times } from '../../numeric/matrix';
import { minimize, withNumericalGradient } from '../../numeric/minimize';
import { mean, order, sum } from '../../numeric/summaries';

/** The search for a penalty runs over λ/(λ + mean size), up to this, which stands for an infinite λ. */
const NEARLY_ONE = 1 - 1e-9;

export interface Groups {
  means: Float64Array;
  /** Of the means: s²/n. */
  variances: Float64Array;
  sizes: Float64Array;
}

export interface Smoothed {
  means: Float64Array;
  centre: number;
  /** Cochran's statistic. Every contrast is multiplied by Q/(1 + Q). */
  q: number;
  /** The weight of group j's mean in group k's estimate. */
  weight(k: number, j: number): number;
}

/** Plug-in pairwise cross-smoothing. The double sums of equation 2.3.6 collapse to one factor. */
export function crossSmooth({ means, variances }: Groups): Smoothed {
  const precisions = variances.map((variance) => 1 / variance);
  const total = sum(precisions);
  const centre = dot(precisions, means) / total;
  const q = sum(means.map((value, j) => precisions[j] * (value - centre) ** 2));
  return {
    centre,
    q,
    means: means.map((value) => centre + (q / (1 + q)) * (value - centre)),
    weight: (k, j) => precisions[j] * (1 / total + ((means[k] - centre) * (means[j] - centre)) / (1 + q)),
  };
}

/** Row k is proportional to n_k on the diagonal and λ_kj elsewhere. */
export function penaltyWeights({ sizes }: Groups, penalty: (k: number, j: number) => number): Matrix {
  const raw = (k: number, j: number) => (k === j ? sizes[k] : penalty(k, j));
  const totals = sizes.map((_, k) => sum(sizes.map((__, j) => raw(k, j))));
  return matrixOf(sizes.length, sizes.length, (k, j) => raw(k, j) / totals[k]);
}

function estimatedRisk({ means, variances, sizes }: Groups, lambdas: Float64Array): number {
  const [total, pulled, noise] = [
    sum(lambdas),
    dot(lambdas, means),
    sum(lambdas.map((lambda, j) => lambda * lambda * variances[j])),
  ];
  return sum(
    means.map((own, k) => {
      const weight = sizes[k] + total - lambdas[k];
      return (
        ((pulled - total * own) ** 2 + noise + (sizes[k] ** 2 - lambdas[k] ** 2) * variances[k]) /
        (weight * weight * variances[k])
      );
    }),
  );
}

/** Ridge has one penalty, and the kernel one for each group. They minimise the estimated risk, from several starts. */
export function tunedSmoother(
  groups: Groups,
  isKernel: boolean,
): { means: Float64Array; lambdas: Float64Array } {
  const [count, unit] = [isKernel ? groups.sizes.length : 1, mean(groups.sizes)];
  const lambdasAt = (x: Float64Array) =>
    groups.sizes.map((_, j) => (unit * x[j % count]) / (1 - x[j % count]));
  const box = { lower: new Float64Array(count), upper: new Float64Array(count).fill(NEARLY_ONE) };
  const objective = withNumericalGradient((x) => estimatedRisk(groups, lambdasAt(x)), box);
  const [best] = [0.002, 0.05, 0.4, 0.95]
    .map((start) =>
      minimize(objective, new Float64Array(count).fill(start), { ...box, tolerance: 1e-13, maxStep: 0.2 }),
    )
    .sort((a, b) => a.value - b.value);
  const lambdas = lambdasAt(best.x);
  return {
    lambdas: lambdas.map((lambda, j) => (best.x[j % count] === NEARLY_ONE ? Infinity : lambda)),
    means: times(
      penaltyWeights(groups, (_, j) => lambdas[j]),
      groups.means,
    ),
  };
}

/** Each mean moves toward the plain average of the others. */
export function generalizedRidge({ means, variances }: Groups): Float64Array {
  const [others, total, noise] = [means.length - 1, sum(means), sum(variances)];
  return means.map((own, k) => {
    const gap = (total - own) / others - own;
    return own + (gap * variances[k]) / (variances[k] + (noise - variances[k]) / others ** 2 + gap * gap);
  });
}

/** The merging of groups with the least Mallows Cp. The best partition is contiguous in the sorted means. */
export function mergedMeans({ means, sizes }: Groups, pooledVariance: number): Float64Array {
  const by = order(means);
  const best = [{ cost: 0, from: 0, mean: NaN }];
  for (let to = 1; to <= by.length; to++) {
    best[to] = { cost: Infinity, from: 0, mean: NaN };
    for (let from = to - 1, size = 0, centre = 0, squares = 0; from >= 0; from--) {
      const [n, gap] = [sizes[by[from]], means[by[from]] - centre];
      squares += (gap * gap * size * n) / (size + n);
      centre += (gap * n) / (size += n);
      const cost = best[from].cost + squares / pooledVariance + 2;
      if (cost < best[to].cost) best[to] = { cost, from, mean: centre };
    }
  }
  const merged = means.slice();
  for (let to = by.length; to > 0; to = best[to].from)
    for (let at = best[to].from; at < to; at++) merged[by[at]] = best[to].mean;
  return merged;
}

/** The groups' means, raw and smoothed within each block, after any covariates. */
import type { Sample } from '../../../data/sample';
import { buildDesign } from '../../../formula/design';
import { type Groups, type Smoothed, crossSmooth } from '../../../models/groups/shrinkage';
import { columnAt, fromColumns, submatrix, times } from '../../../numeric/matrix';
import { leastSquares } from '../../../numeric/qr';
import { indices, mean, pick, sum, variance } from '../../../numeric/summaries';
import { Refusal } from '../../../refusal';
import { coefficientLabel } from '../../present/coefficients';
import type { Cell, Contrast } from './cells';
import type { Options } from './definition';

export interface Block extends Groups {
  name: string;
  /** Indices of its cells. */
  members: number[];
  smoothed: Smoothed;
}

export interface Means extends Groups {
  /** The outcome, less the covariates' effect. */
  values: Float64Array;
  pooledVariance: number;
  /** Of each mean's variance. */
  dfs: Float64Array;
  blocks: Block[];
  shrunken: Float64Array;
}

/** Values computed block by block, in the order of the cells. */
export const overBlocks = (blocks: Block[], of: (block: Block) => ArrayLike<number>) =>
  Float64Array.from(blocks.flatMap((block) => Array.from(of(block))));

function meansOf(sample: Sample, cells: Cell[], values: Float64Array, options: Options): Means {
  const given = (name: string | undefined, of: (own: Float64Array) => number) =>
    Float64Array.from(cells, ({ rows }) =>
      name === undefined ? of(pick(values, rows)) : sample.numbers(name)[rows[0]],
    );
  const [means, spreads, sizes] = [
    given(undefined, mean),
    given(options.variance, variance),
    given(options.size, ({ length }) => length),
  ];
  const residualDf = sum(sizes) - cells.length;
  const pooledVariance =
    sum(spreads.map((spread, j) => (sizes[j] > 1 ? spread * (sizes[j] - 1) : 0))) / residualDf;
  // A covariate that is constant in some group has no variance of its own there.
  const variances = sizes.map(
    (size, j) => (options.variances === 'separate' && spreads[j] > 0 ? spreads[j] : pooledVariance) / size,
  );
  const blocks = [...new Set(cells.map(({ block }) => block))].map((name) => {
    const members = [...cells.keys()].filter((j) => cells[j].block === name);
    const groups = {
      means: pick(means, members),
      variances: pick(variances, members),
      sizes: pick(sizes, members),
    };
    return { ...groups, name, members, smoothed: crossSmooth(groups) };
  });
  const dfs = sizes.map((size) => (options.variances === 'separate' ? size - 1 : residualDf));
  return {
    values,
    means,
    variances,
    sizes,
    pooledVariance,
    dfs,
    blocks,
    shrunken: overBlocks(blocks, ({ smoothed }) => smoothed.means),
  };
}

/** Slopes come from the outcome and the covariates, each less its smoothed group mean (appendix A.2.1). */
export function estimateMeans(
  sample: Sample,
  cells: Cell[],
  options: Options,
): Means & { slopes: { name: string; estimate: number }[] } {
  const y = sample.numbers(options.outcome);
  if (options.predictors.length === 0) return { ...meansOf(sample, cells, y, options), slopes: [] };
  const design = buildDesign(sample, options.predictors);
  const x = submatrix(design.x, null, indices(design.x.cols).subarray(1));
  const within = (values: Float64Array) => {
    const [{ shrunken }, left] = [meansOf(sample, cells, values, options), values.slice()];
    cells.forEach(({ rows }, j) => rows.forEach((row) => (left[row] -= shrunken[j])));
    return left;
  };
  const fit = leastSquares(
    fromColumns(Array.from(indices(x.cols), (j) => within(columnAt(x, j)))),
    within(y),
  );
  if (!fit?.coefficients.every(Number.isFinite))
    throw new Refusal(
      'A covariate does not vary within the groups, so its effect cannot be told from theirs. Remove it.',
      'predictors',
    );
  const adjusted = meansOf(
    sample,
    cells,
    times(x, fit.coefficients).map((part, i) => y[i] - part),
    options,
  );
  return {
    ...adjusted,
    shrunken: options.adjusted === 'raw' ? adjusted.means : adjusted.shrunken,
    slopes: Array.from(fit.coefficients, (estimate, j) => ({
      name: coefficientLabel(design.coefficients[j + 1]),
      estimate,
    })),
  };
}

/** The raw contrast's standard error: Welch's, or by patient where patients are in several groups. */
export function contrastError(
  sample: Sample,
  cells: Cell[],
  found: Means,
  { weights }: Contrast,
  options: Options,
): { se: number; df: number } {
  if (options.subject === undefined) {
    const parts = weights.map((weight, j) => weight * weight * found.variances[j]);
    const df =
      options.variances === 'pooled'
        ? found.dfs[0]
        : sum(parts) ** 2 / sum(parts.map((part, j) => (part * part) / found.dfs[j]));
    return { se: Math.sqrt(sum(parts)), df };
  }
  const [{ codes }, totals] = [sample.factor(options.subject), new Map<number, number>()];
  cells.forEach(({ rows }, j) => {
    for (const row of weights[j] ? rows : [])
      totals.set(
        codes[row],
        (totals.get(codes[row]) ?? 0) + (weights[j] * (found.values[row] - found.means[j])) / rows.length,
      );
  });
  return {
    se: Math.sqrt(
      (sum([...totals.values()].map((total) => total * total)) * totals.size) / (totals.size - 1),
    ),
    df: totals.size - 1,
  };
}

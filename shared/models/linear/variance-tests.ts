/** Tests of equal error variance, with the corrections to Thiart (1994, section 6.3.3.3) that lmtest agrees with. */
import { cholesky, choleskySolve } from '../../numeric/cholesky';
import { chiSquaredUpper, fUpper } from '../../numeric/distributions';
import { crossProduct, fromColumns, transpose } from '../../numeric/matrix';
import type { Random } from '../../numeric/random';
import { mean, order, pick, sum, variance } from '../../numeric/summaries';
import { type Auxiliary, regressOnSphered, regressRows, sphere } from './auxiliary';
import { type LinearFit, orthonormalBasis } from './fit';

/** White's regression costs rows × columns² / 2 multiplications; this many take about a second. */
const MOST_WHITE_WORK = 5e8;

/** Squared residuals that vary less than this, relative to their mean, are equal but for rounding. */
const EQUAL_SQUARES = 1e-18;

/** The entries of (I − H)∘(I − H) are at most 1, so a Cholesky pivot below this is rounding error. */
const SINGULAR_PIVOT = 1e-6;

export interface VarianceTest {
  statistic: number;
  df1: number;
  /** Set for an F test. */
  df2?: number;
  p: number;
}

const chiSquaredTest = (statistic: number, df1: number): VarianceTest =>
  df1 > 0 ? { statistic, df1, p: chiSquaredUpper(statistic, df1) } : { statistic: NaN, df1, p: NaN };

function fTest(statistic: number, df1: number, df2: number): VarianceTest {
  return df1 > 0 && df2 > 0 && Number.isFinite(statistic)
    ? { statistic, df1, df2, p: fUpper(statistic, df1, df2) }
    : { statistic: NaN, df1, df2, p: NaN };
}

/**
 * Regressions of e²/mean(e²): half the explained sum of squares (Breusch and Pagan 1979), nR² (Koenker 1981), and nR²
 * with squares and products (White 1980). Where those are too many, White's test uses the fitted value and its square.
 */
export function regressionTests({ x, fitted, white, sumOfSquares }: LinearFit) {
  const n = x.rows;
  const squares = white.residuals.map((e) => (n * e * e) / sumOfSquares);
  const studentized = ({ rank, explained, unexplained }: Auxiliary) =>
    chiSquaredTest(
      explained + unexplained > EQUAL_SQUARES * n ? (n * explained) / (explained + unexplained) : 0,
      rank - 1,
    );
  const z = sphere(x);
  const linear = regressOnSphered(z, squares);
  const width = ((z.cols + 1) * (z.cols + 2)) / 2;
  const full =
    (Math.max(n, width) * width * width) / 2 <= MOST_WHITE_WORK
      ? regressOnSphered(z, squares, true)
      : undefined;
  const isShortened = !full || full.rank >= n;
  return {
    breuschPagan: chiSquaredTest(linear.explained / 2, linear.rank - 1),
    koenker: studentized(linear),
    white: {
      ...studentized(isShortened ? regressOnSphered(sphere(fromColumns([fitted])), squares, true) : full),
      isShortened,
    },
  };
}

/** F of |e| on one variable (Glejser 1969). */
export function glejser({ white }: LinearFit, by: Float64Array): VarianceTest {
  const { rank, explained, unexplained } = regressOnSphered(
    sphere(fromColumns([by])),
    white.residuals.map(Math.abs),
  );
  const df = by.length - rank;
  return fTest(explained / (unexplained / df), rank - 1, df);
}

/** Separate fits to the rows low and high on a variable, leaving `gap` rows out between them (Goldfeld and Quandt 1965). P is for more scatter when high. */
export function goldfeldQuandt(fit: LinearFit, by: Float64Array, gap: number): VarianceTest {
  const ranked = order(by);
  const q = orthonormalBasis(fit);
  const half = Math.max(0, Math.floor((ranked.length - gap) / 2));
  const [low, high] = [ranked.subarray(0, half), ranked.subarray(half + gap)].map((rows) => {
    const { rank, unexplained } = regressRows(rows.length, q.cols, (i, row) => {
      for (let j = 0; j < q.cols; j++) row[j] = q.data[rows[i] * q.cols + j];
      row[q.cols] = fit.white.residuals[rows[i]];
    });
    return { df: rows.length - rank, meanSquare: unexplained / (rows.length - rank) };
  });
  return fTest(high.meanSquare / low.meanSquare, high.df, low.df);
}

export interface GroupVariances {
  df: Float64Array;
  variances: Float64Array;
}

export function groupVariances({ white }: LinearFit, groups: Int32Array[]): GroupVariances {
  return {
    df: Float64Array.from(groups, ({ length }) => length - 1),
    variances: Float64Array.from(groups, (members) => variance(pick(white.residuals, members))),
  };
}

/** Bartlett (1937). */
export function bartlett({ df, variances }: GroupVariances): VarianceTest {
  const total = sum(df);
  const pooled = sum(df.map((value, g) => value * variances[g])) / total;
  const correction = 1 + (sum(df.map((value) => 1 / value)) - 1 / total) / (3 * (df.length - 1));
  return chiSquaredTest(
    sum(df.map((value, g) => value * Math.log(pooled / variances[g]))) / correction,
    df.length - 1,
  );
}

/** q = ν̄ Σνs⁴/(Σνs²)² (Burr and Foster 1972). */
export function burrFoster({ df, variances }: GroupVariances): number {
  return (
    (mean(df) * sum(df.map((value, g) => value * variances[g] ** 2))) /
    sum(df.map((value, g) => value * variances[g])) ** 2
  );
}

/** q of normal groups with equal variances. */
export function drawBurrFoster(df: Float64Array, random: Random): number {
  return burrFoster({ df, variances: df.map((value) => random.chiSquared(value) / value) });
}

/** Each row's variance from ((I − H)∘(I − H))σ² = e² (Rao 1970). Some come out negative. Null where the system is singular. */
export function minque(fit: LinearFit): Float64Array | null {
  const hat = crossProduct(transpose(orthonormalBasis(fit)));
  const n = hat.rows;
  const factor = cholesky({ ...hat, data: hat.data.map((h, at) => (Number(at % (n + 1) === 0) - h) ** 2) });
  const isSingular = !factor || factor.data.some((pivot, at) => at % (n + 1) === 0 && pivot < SINGULAR_PIVOT);
  return isSingular
    ? null
    : choleskySolve(
        factor,
        fit.white.residuals.map((e) => e * e),
      );
}

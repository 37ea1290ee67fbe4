/** Pretest and Stein-type regression quantiles (Yüzbaşı, Asar and Şık 2018): full − g(W)·(full − sub-model). */
import { chiSquaredCdf, chiSquaredQuantile } from '../../numeric/distributions';
import { invertPositiveDefinite } from '../../numeric/cholesky';
import {
  type Matrix,
  add,
  diagonal,
  dot,
  fromRows,
  identity,
  multiply,
  quadraticForm,
  sandwich,
  submatrix,
  times,
} from '../../numeric/matrix';
import { Random } from '../../numeric/random';
import { logGamma } from '../../numeric/special';
import { indices, sum } from '../../numeric/summaries';
import { waldTest } from '../../numeric/wald';
import { drawCovariance } from './bootstrap';
import { iidCovariance, kernelCovariance, localDensities } from './covariance';
import { fitQuantile } from './fit';
import { type QuantileModel, fitModel, quantileData } from './model';
import { rankTest } from './rank';
import { whiten } from './whiten';

const RESAMPLES = 200;

export type BlockTest = 'rank' | 'iid' | 'nid' | 'kernel' | 'bootstrap';
export const BLENDS = ['full', 'sub-model', 'pretest', 'stein', 'positive-stein'] as const;
export type Blend = (typeof BLENDS)[number];

function resampledCovariance(model: QuantileModel, seed: number): Matrix | null {
  const draws = Array.from(indices(RESAMPLES), (index) => {
    const random = new Random(seed, index);
    return fitQuantile(model.space, model.y, model.tau, {
      weights: model.y.map(() => random.exponential()),
      start: model,
    });
  }).filter(({ converged }) => converged);
  return draws.length > 1 ? drawCovariance(fromRows(draws.map(({ coefficients }) => coefficients))) : null;
}

/** W for the coefficients from `main` on; NaN where it cannot be had. */
function blockStatistic(model: QuantileModel, main: number, test: BlockTest, seed: number): number {
  const size = model.coefficients.length;
  const block = Array.from(indices(size).subarray(main));
  if (test === 'rank') return rankTest(model, block).chiSquared;
  const covariance = {
    iid: () => iidCovariance(model),
    nid: () => localDensities(model).sandwich?.covariance,
    kernel: () => kernelCovariance(model),
    bootstrap: () => resampledCovariance(model, seed),
  }[test]();
  return covariance
    ? waldTest(model.coefficients, covariance, submatrix(identity(size), block, null)).chiSquared
    : NaN;
}

export interface Blended {
  statistic: number;
  /** g(W), and the coefficients. Stein's need three or more doubtful columns. */
  blends: Partial<Record<Blend, { pull: number; coefficients: Float64Array }>>;
}

/** @param main The first so many columns are the sub-model. Null where the full model cannot be fitted. */
export function fitBlends(
  x: Matrix,
  y: Float64Array,
  tau: number,
  main: number,
  { test, alpha, seed }: { test: BlockTest; alpha: number; seed: number },
): Blended | null {
  const space = x.rows > x.cols + 1 && whiten(x);
  const full = space && fitModel(quantileData(space, y), tau);
  if (!full || !full.converged) return null;
  const doubtful = x.cols - main;
  if (doubtful === 0)
    return { statistic: NaN, blends: { full: { pull: 0, coefficients: full.coefficients } } };
  const sub = main > 0 ? fitQuantile(submatrix(x, null, indices(main)), y, tau).coefficients : [];
  const statistic = blockStatistic(full, main, test, seed);
  const stein = doubtful >= 3 ? (doubtful - 2) / statistic : NaN;
  const pretest = Number.isNaN(statistic) ? NaN : Number(statistic < chiSquaredQuantile(1 - alpha, doubtful));
  const blends = [0, 1, pretest, stein, Math.min(1, stein)].flatMap((pull, at) =>
    Number.isFinite(pull)
      ? [
          [
            BLENDS[at],
            {
              pull,
              coefficients: full.coefficients.map((value, j) => (1 - pull) * value + pull * (sub[j] ?? 0)),
            },
          ],
        ]
      : [],
  );
  return { statistic, blends: Object.fromEntries(blends) };
}

/** E g and E g² for W ~ χ²(df, Δ), as Poisson mixtures of central ones. */
function pullMoments(
  blend: Blend,
  doubtful: number,
  df: number,
  noncentrality: number,
  critical: number,
): [number, number] {
  if (blend === 'full' || blend === 'sub-model') return blend === 'full' ? [0, 0] : [1, 1];
  const [half, c] = [noncentrality / 2, doubtful - 2];
  const cut = blend === 'pretest' ? critical : blend === 'stein' ? 0 : c;
  const moments: [number, number] = [0, 0];
  for (let k = 0; k < half + 10 * Math.sqrt(half) + 30; k++) {
    const [weight, nu] = [
      half > 0 ? Math.exp(k * Math.log(half) - half - logGamma(k + 1)) : Number(k === 0),
      df + 2 * k,
    ];
    const [below, isStein] = [chiSquaredCdf(cut, nu), blend !== 'pretest'];
    moments[0] += weight * (below + (isStein ? (c * (1 - chiSquaredCdf(cut, nu - 2))) / (nu - 2) : 0));
    moments[1] +=
      weight * (below + (isStein ? (c * c * (1 - chiSquaredCdf(cut, nu - 4))) / ((nu - 2) * (nu - 4)) : 0));
  }
  return moments;
}

export interface Risk {
  noncentrality: number;
  bias: Float64Array;
  quadraticBias: number;
  risk: number;
}

/** The limiting bias and risk of the main block, in units of w², for D = X'X/n and doubtful coefficients κ/√n. */
export function asymptoticRisk(
  d: Matrix,
  main: number,
  alpha: number,
): (blend: Blend, kappa: ArrayLike<number>) => Risk {
  const [first, rest] = [indices(main), indices(d.rows).subarray(main)];
  const inverse = invertPositiveDefinite(d)!;
  const [mainVariance, restVariance] = [submatrix(inverse, first, first), submatrix(inverse, rest, rest)];
  const a = multiply(invertPositiveDefinite(submatrix(d, first, first))!, submatrix(d, first, rest));
  const [mainPrecision, restPrecision] = [mainVariance, restVariance].map((variance) =>
    invertPositiveDefinite(variance)!,
  );
  const [saving, critical] = [sandwich(a, restVariance), chiSquaredQuantile(1 - alpha, rest.length)];
  return (blend, kappa) => {
    const [delta, noncentrality] = [times(a, kappa), quadraticForm(restPrecision, kappa)];
    const [two, four] = [2, 4].map((more) =>
      pullMoments(blend, rest.length, rest.length + more, noncentrality, critical),
    );
    const bias = delta.map((value) => value * two[0]);
    const risk =
      sum(diagonal(add(mainVariance, saving, two[1] - 2 * two[0]))) +
      dot(delta, delta) * (2 * two[0] - 2 * four[0] + four[1]);
    return { noncentrality, bias, risk, quadraticBias: quadraticForm(mainPrecision, bias) };
  };
}

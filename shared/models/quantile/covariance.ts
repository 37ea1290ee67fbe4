/** Large-sample covariances of a regression quantile (Koenker 2005, section 3.4). Each is null where it cannot be estimated. */
import { normalDensity, normalQuantile } from '../../numeric/distributions';
import { type Matrix, crossProduct, matrixOf, multiply, sandwich, scaled, zeros } from '../../numeric/matrix';
import { quantile, selectInPlace, standardDeviation } from '../../numeric/summaries';
import { fitQuantile } from './fit';
import { check } from './loss';
import { type QuantileModel, invertInformation, unwhiten } from './model';

/** Two fits closer than this share of a typical residual touch. quantreg has the same number in the outcome's units. */
const TOUCHING = Math.sqrt(Number.EPSILON);

/** The interquartile range of the standard normal, as Silverman (1986) rounds it. */
const NORMAL_IQR = 1.34;

export type BandwidthRule = 'hall-sheather' | 'bofinger';

/** On the scale of τ. Hall and Sheather (1988) depends on the confidence level; Bofinger (1975) does not. */
export function bandwidth(
  n: number,
  tau: number,
  rule: BandwidthRule = 'hall-sheather',
  level = 0.95,
): number {
  const z = normalQuantile(tau);
  const shape = normalDensity(z) ** 2 / (2 * z * z + 1);
  if (rule === 'bofinger') return ((4.5 * shape ** 2) / n) ** (1 / 5);
  return ((1.5 * shape * normalQuantile((1 + level) / 2) ** 2) / n) ** (1 / 3);
}

/** Halved until τ ± b lies between 0 and 1. */
export function innerBandwidth(n: number, tau: number, rule?: BandwidthRule): number {
  let b = bandwidth(n, tau, rule);
  while (tau - b <= 0 || tau + b >= 1) b /= 2;
  return b;
}

/** On the scale of the residuals. Zero where more than half of them are equal. */
export function kernelBandwidth({ residuals, tau }: QuantileModel, rule?: BandwidthRule): number {
  const spread = (quantile(residuals, 0.75) - quantile(residuals, 0.25)) / NORMAL_IQR;
  return normalSpan(residuals.length, tau, rule) * Math.min(standardDeviation(residuals), spread);
}

function normalSpan(n: number, tau: number, rule?: BandwidthRule): number {
  const b = innerBandwidth(n, tau, rule);
  return normalQuantile(tau + b) - normalQuantile(tau - b);
}

/** The kernel bandwidth, from the standard deviation alone where the quartiles are equal. */
export function positiveBandwidth(model: QuantileModel, rule?: BandwidthRule): number {
  const { residuals, tau } = model;
  return (
    kernelBandwidth(model, rule) || normalSpan(residuals.length, tau, rule) * standardDeviation(residuals)
  );
}

export interface Sandwich {
  tau: number;
  covariance: Matrix;
  /** H⁻¹ = (Σ f_i q_i q_i')⁻¹, in whitened coordinates. */
  bread: Matrix;
}

function sandwichOf({ space, gram, tau }: QuantileModel, densities: Float64Array): Sandwich | null {
  const bread = invertInformation(crossProduct(space.q, densities));
  return bread && { tau, bread, covariance: unwhiten(space, scaled(sandwich(bread, gram), tau * (1 - tau))) };
}

export interface LocalDensities {
  sandwich: Sandwich | null;
  /** Rows at which the fits at τ ± b touch or cross, so that their density is taken as zero. */
  crossings: number;
  /** β(τ + b) − β(τ − b), over 2b. */
  slope: Float64Array;
}

/** "nid": each row's density from the gap between the fits at τ ± b (Hendricks and Koenker 1992). */
export function localDensities(model: QuantileModel, rule?: BandwidthRule): LocalDensities {
  const { space, y, tau, coefficients, simplex } = model;
  const b = innerBandwidth(y.length, tau, rule);
  const [low, high] = [tau - b, tau + b].map((level) =>
    fitQuantile(space, y, level, { start: { coefficients } }),
  );
  const densities = new Float64Array(y.length);
  let crossings = 0;
  for (let i = 0; i < y.length; i++) {
    const gap = low.residuals[i] - high.residuals[i];
    if (gap > TOUCHING * simplex.scale) densities[i] = (2 * b) / gap;
    else crossings++;
  }
  const slope = high.coefficients.map((value, j) => (value - low.coefficients[j]) / (2 * b));
  return {
    sandwich: low.converged && high.converged ? sandwichOf(model, densities) : null,
    crossings,
    slope,
  };
}

/** Powell (1991), with a normal kernel. */
export function kernelCovariance(model: QuantileModel, rule?: BandwidthRule): Matrix | null {
  const h = kernelBandwidth(model, rule);
  if (!(h > 0)) return null;
  return (
    sandwichOf(
      model,
      model.residuals.map((r) => normalDensity(r / h) / h),
    )?.covariance ?? null
  );
}

/** 1/f(0): the median-regression slope of the smallest residuals on their ranks. NaN where too few are not zero. */
export function sparsity({ residuals, tau, coefficients }: QuantileModel, rule?: BandwidthRule): number {
  const [n, k] = [residuals.length, coefficients.length];
  const others = residuals.filter((r) => r !== 0);
  const size = Math.max(k + 1, Math.ceil(n * bandwidth(n, tau, rule))) + 1;
  if (others.length < size) return NaN;
  const limit = selectInPlace(others.map(Math.abs), size - 1);
  const inside = others.filter((r) => Math.abs(r) < limit);
  const nearest = new Float64Array(size);
  nearest.set(inside);
  nearest.set(others.filter((r) => Math.abs(r) === limit).subarray(0, size - inside.length), inside.length);
  const ranks = matrixOf(size, 2, (i, j) => (j === 0 ? 1 : i / (n - k)));
  return fitQuantile(ranks, nearest.sort(), 0.5).coefficients[1];
}

/** "iid": the same error distribution in every row. */
export function iidCovariance(model: QuantileModel, rule?: BandwidthRule): Matrix | null {
  const { space, gramInverse, tau } = model;
  const s = sparsity(model, rule);
  return s > 0 ? unwhiten(space, scaled(gramInverse, s * s * tau * (1 - tau))) : null;
}

/** The inverse empirical information of the Laplace likelihood (Benites, Lachos and Vilca, equation 16). */
export function laplaceCovariance(model: QuantileModel): { covariance: Matrix; sigmaSe: number } | null {
  const { space, residuals, duals, tau, objective } = model;
  const { rows: n, cols: k, data } = space.q;
  const sigma = objective / n;
  const scores = zeros(n, k + 1);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < k; j++) scores.data[i * (k + 1) + j] = duals[i] * data[i * k + j];
    scores.data[i * (k + 1) + k] = (check(residuals[i], tau) / sigma - 1) / Math.sqrt(n);
  }
  const inverse = invertInformation(crossProduct(scores));
  if (!inverse) return null;
  const block = matrixOf(k, k, (a, b) => sigma * sigma * inverse.data[a * (k + 1) + b]);
  return { covariance: unwhiten(space, block), sigmaSe: sigma * Math.sqrt(inverse.data.at(-1)! / n) };
}

/** Of the fits at several levels, one after another: (min(τ_a, τ_b) − τ_a τ_b) H_a⁻¹ J H_b⁻¹. */
export function jointCovariance({ space, gram }: QuantileModel, sandwiches: Sandwich[]): Matrix {
  const k = gram.rows;
  const blocks = sandwiches.map((a) =>
    sandwiches.map((b) =>
      scaled(
        unwhiten(space, multiply(multiply(a.bread, gram), b.bread)),
        Math.min(a.tau, b.tau) - a.tau * b.tau,
      ),
    ),
  );
  const size = k * sandwiches.length;
  return matrixOf(
    size,
    size,
    (i, j) => blocks[Math.floor(i / k)][Math.floor(j / k)].data[(i % k) * k + (j % k)],
  );
}

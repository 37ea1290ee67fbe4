/**
 * The two-part latent-class model of Merlo, Maruotti and Petrella (2022). In class k, logit P(y = 0) = s'γ + c'b0_k,
 * and a positive value is asymmetric Laplace about x'β + z'b1_k.
 */
import { type Matrix, times, zeros } from '../../numeric/matrix';
import { check } from '../quantile/loss';

/** Columns that all classes share, and those that differ by class, the intercept first. */
export interface PartDesign {
  common: Matrix;
  own: Matrix;
}

export interface TwoPartData {
  /** Absent where no value is zero. */
  zero?: PartDesign;
  positive: PartDesign;
  /** On the scale modelled; NaN for a zero. */
  y: Float64Array;
  /** Each row's subject. */
  subjects: Int32Array;
  subjectCount: number;
}

export interface Parameters {
  /** Each part's common coefficients, then those of each class in turn. */
  zero: Float64Array;
  positive: Float64Array;
  shares: Float64Array;
  sigma: number;
}

export const classCoefficients = ({ common, own }: PartDesign, coefficients: Float64Array, k: number) =>
  coefficients.subarray(common.cols + k * own.cols, common.cols + (k + 1) * own.cols);

/** For each class, the linear predictor in every row. */
export function predictors(design: PartDesign, coefficients: Float64Array, classes: number): Float64Array[] {
  const shared = times(design.common, coefficients);
  return Array.from({ length: classes }, (_, k) => {
    const own = times(design.own, classCoefficients(design, coefficients, k));
    for (let row = 0; row < own.length; row++) own[row] += shared[row];
    return own;
  });
}

/** log(1 + eˣ). */
export const softPlus = (x: number) => (x > 0 ? x + Math.log1p(Math.exp(-x)) : Math.log1p(Math.exp(x)));

/** Each subject's log-likelihood, and (a row each) their posterior class probabilities. */
export function expectation(
  data: TwoPartData,
  tau: number,
  { zero, positive, shares, sigma }: Parameters,
): { logLikelihoods: Float64Array; posterior: Matrix } {
  const { y, subjects, subjectCount } = data;
  const classes = shares.length;
  const [logits, locations] = [
    data.zero && predictors(data.zero, zero, classes),
    predictors(data.positive, positive, classes),
  ];
  const [posterior, constant] = [zeros(subjectCount, classes), Math.log((tau * (1 - tau)) / sigma)];
  const logs = posterior.data;
  for (let k = 0; k < classes; k++) {
    for (let row = 0; row < y.length; row++) {
      const isZero = Number.isNaN(y[row]);
      const binary = logits ? -softPlus(isZero ? -logits[k][row] : logits[k][row]) : 0;
      logs[subjects[row] * classes + k] += isZero
        ? binary
        : binary + constant - check(y[row] - locations[k][row], tau) / sigma;
    }
  }
  const logLikelihoods = new Float64Array(subjectCount);
  for (let i = 0, at = 0; i < subjectCount; i++, at += classes) {
    let [top, total] = [-Infinity, 0];
    for (let k = 0; k < classes; k++) top = Math.max(top, logs[at + k]);
    for (let k = 0; k < classes; k++) total += logs[at + k] = shares[k] * Math.exp(logs[at + k] - top);
    for (let k = 0; k < classes; k++) logs[at + k] /= total;
    logLikelihoods[i] = top + Math.log(total);
  }
  return { logLikelihoods, posterior };
}

/** The listed classes, in that order. One listed twice is split in half. */
export function arrangeClasses(data: TwoPartData, parameters: Parameters, order: number[]): Parameters {
  const arranged = (design: PartDesign | undefined, coefficients: Float64Array) =>
    design
      ? Float64Array.from([
          ...coefficients.subarray(0, design.common.cols),
          ...order.flatMap((k) => [...classCoefficients(design, coefficients, k)]),
        ])
      : coefficients;
  const shares = Float64Array.from(
    order,
    (k) => parameters.shares[k] / order.filter((other) => other === k).length,
  );
  return {
    sigma: parameters.sigma,
    shares,
    zero: arranged(data.zero, parameters.zero),
    positive: arranged(data.positive, parameters.positive),
  };
}

/** Highest amounts first. */
export function inClassOrder(data: TwoPartData, parameters: Parameters): Parameters {
  const level = (k: number) => classCoefficients(data.positive, parameters.positive, k)[0];
  return arrangeClasses(
    data,
    parameters,
    [...parameters.shares.keys()].sort((a, b) => level(b) - level(a)),
  );
}

export function parameterCount(
  { positive }: TwoPartData,
  parameters: Parameters,
  isPenalized: boolean,
): number {
  const dropped = isPenalized
    ? parameters.positive.subarray(0, positive.common.cols).filter((value) => value === 0).length
    : 0;
  return parameters.zero.length + parameters.positive.length - dropped + parameters.shares.length;
}

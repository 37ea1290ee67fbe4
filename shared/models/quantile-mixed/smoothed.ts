/** Geraci's (2019) approximation: a smoothed check loss, and Laplace's method at each subject's mode (equations 7 to 15). */
import { cholesky, choleskyInverse, choleskySolve, logDeterminant } from '../../numeric/cholesky';
import {
  type Matrix,
  dot,
  quadraticForm,
  rowOf,
  scaled,
  submatrix,
  times,
  zeros,
} from '../../numeric/matrix';
import { type Objective, minimize } from '../../numeric/minimize';
import { extent } from '../../numeric/summaries';
import { type MixedData, linearizeMean, meanEvaluator, mostRows, selectSubjects } from '../mixed/data';
import { type Coordinates, betaAt, coordinateCount, covarianceAt, lowerBounds } from './coordinates';
import type { QuantileEstimate } from './fit';

/** The paper's factor on ω between passes, and its stopping rule. */
const SHRINK = 0.2;
const RELATIVE_CHANGE = 1e-4;
/** The approximation falls without limit as ω shrinks, so the passes also end once ω is below this share of σ. */
const LEAST_WIDTH = 0.25;
const MOST_MODE_STEPS = 100;
/** For forward differences, in units of about a standard error. A shorter step would be lost in the modes' tolerance. */
const DIFFERENCE = 1e-4;

export interface SmoothedFit extends QuantileEstimate {
  omega: number;
  coordinates: Coordinates;
  x: Float64Array;
  curvature?: Matrix;
}

/** h = 2Σκ(r) + u'Ψ⁻¹u for one subject, with κ quadratic on [(τ − 1)ω, τω] and linear outside. */
function subjectModes(data: MixedData, tau: number, omega: number, q: number) {
  const evaluator = meanEvaluator(data.mean);
  const [values, h, curvature, trial] = [
    new Float64Array(mostRows(data)),
    new Float64Array(mostRows(data) * q),
    zeros(q, q),
    new Float64Array(q),
  ];
  const slope = (r: number) => Math.min(tau, Math.max(tau - 1, r / omega));
  const isInside = (r: number) => r > (tau - 1) * omega && r < tau * omega;
  function loss(i: number, beta: Float64Array, inverse: Matrix, u: Float64Array): number {
    const from = data.starts[i];
    evaluator(beta, u, from, data.starts[i + 1], values, undefined, h);
    let total = quadraticForm(inverse, u);
    for (let j = 0; from + j < data.starts[i + 1]; j++) {
      const r = (values[j] = data.y[from + j] - values[j]);
      total += slope(r) * (2 * r - omega * slope(r));
    }
    return total;
  }
  /** The Cholesky factor of J'AJ + Ψ⁻¹, where A is 1/ω for the rows inside the window. */
  function factor(rows: number, inverse: Matrix, inside: (j: number) => boolean): Matrix | null {
    curvature.data.set(inverse.data);
    for (let j = 0; j < rows; j++)
      for (let k = 0; inside(j) && k < q; k++)
        for (let l = 0; l <= k; l++) curvature.data[k * q + l] += (h[j * q + k] * h[j * q + l]) / omega;
    return cholesky(curvature, curvature);
  }
  /** Leaves u at the mode. `window` marks the rows that count as inside; it is rewritten if `renew`. */
  return (
    i: number,
    beta: Float64Array,
    inverse: Matrix,
    u: Float64Array,
    window: Uint8Array,
    renew: boolean,
  ): [number, number] => {
    const [from, rows] = [data.starts[i], data.starts[i + 1] - data.starts[i]];
    let here = loss(i, beta, inverse, u);
    for (
      let steps = 0;
      steps < MOST_MODE_STEPS && factor(rows, inverse, (j) => isInside(values[j]));
      steps++
    ) {
      const pull = times(inverse, u).map((value) => -value);
      for (let j = 0; j < rows; j++) for (let k = 0; k < q; k++) pull[k] += slope(values[j]) * h[j * q + k];
      const step = choleskySolve(curvature, pull.slice());
      if (dot(step, pull) < 1e-12 * here) break;
      let there = Infinity;
      for (let length = 1; !(there < here) && length > 1e-9; length /= 3) {
        for (let k = 0; k < q; k++) trial[k] = u[k] + length * step[k];
        there = loss(i, beta, inverse, trial);
      }
      if (!(there < here)) break;
      u.set(trial);
      here = there;
    }
    for (let j = 0; renew && j < rows; j++) window[from + j] = Number(isInside(values[j]));
    return [here, factor(rows, inverse, (j) => window[from + j] === 1) ? logDeterminant(curvature) : NaN];
  };
}

/** Σh and Σ log|ΨḦ|, with `effects` left at the modes. */
export function smoothedTerms(data: MixedData, tau: number, omega: number, q: number) {
  const [modeOf, window] = [subjectModes(data, tau, omega, q), new Uint8Array(data.y.length)];
  return (beta: Float64Array, psi: Matrix, effects: Matrix, renew: boolean) => {
    const root = cholesky(psi);
    if (!root) return { loss: NaN, volume: NaN };
    const inverse = choleskyInverse(root);
    let [loss, volume] = [0, effects.rows * logDeterminant(root)];
    for (let i = 0; i < effects.rows; i++) {
      const [own, logCurvature] = modeOf(i, beta, inverse, rowOf(effects, i), window, renew);
      loss += own;
      volume += logCurvature;
    }
    return { loss, volume };
  };
}

type Start = Pick<SmoothedFit, 'coordinates' | 'x' | 'effects' | 'curvature'>;

/** Equation 14 jumps whenever a residual crosses the window's edge, so a search holds the window's rows fixed, and is then repeated. */
function pass(
  data: MixedData,
  tau: number,
  omega: number,
  { coordinates, x, curvature, effects: first }: Start,
): SmoothedFit {
  const [size, effects] = [data.y.length, scaled(first, 1)];
  const terms = smoothedTerms(data, tau, omega, effects.cols);
  const psiAt = (at: Float64Array) => scaled(covarianceAt(coordinates, at), 1 / coordinates.sigma);
  const profile = (at: Float64Array, modes: Matrix, renew: boolean) => {
    const { loss, volume } = terms(betaAt(coordinates, at), psiAt(at), modes, renew);
    const sigma = loss / (2 * size);
    return { sigma, logLikelihood: size * (Math.log((tau * (1 - tau)) / sigma) - 1) - volume / 2 };
  };
  // σ is profiled out, so its coordinate is held.
  const box = { lower: lowerBounds(coordinates), upper: x.map(() => Infinity) };
  box.lower[coordinates.beta.length] = box.upper[coordinates.beta.length] = 0;
  // The differences start from the modes at the point itself, which one step then moves far enough.
  const objective: Objective = (at, gradient) => {
    const modes = scaled(effects, 1);
    const value = profile(at, modes, false).logLikelihood;
    for (let j = 0; j < at.length; j++) {
      const moved = at.map((entry, l) => (l === j ? entry + DIFFERENCE : entry));
      const isHeld = j === coordinates.beta.length || !Number.isFinite(value);
      gradient[j] = isHeld ? 0 : (value - profile(moved, scaled(modes, 1), false).logLikelihood) / DIFFERENCE;
    }
    return -value;
  };
  let [found, converged] = [profile(x, effects, true), false];
  for (let search = 0; search < 2; search++) {
    const minimum = minimize(objective, x, {
      ...box,
      curvature,
      tolerance: 1e-3,
      maxStep: 2,
      maxIterations: 100,
    });
    ({ x, curvature } = minimum);
    found = profile(x, effects, true);
    converged = (minimum.converged || minimum.reason === 'stalled') && Number.isFinite(found.logLikelihood);
  }
  return {
    ...found,
    tau,
    omega,
    coordinates,
    x,
    curvature,
    effects,
    converged,
    beta: betaAt(coordinates, x),
    d: scaled(psiAt(x), found.sigma),
  };
}

/** @param last The ω to end at. Without it, the passes end by the paper's rule or at LEAST_WIDTH. */
export function fitSmoothed(
  data: MixedData,
  tau: number,
  coordinates: Coordinates,
  effects: Matrix,
  last?: number,
): SmoothedFit {
  const { values } = linearizeMean(data, coordinates.beta, effects);
  const widest =
    extent(values.map((value, row) => Math.abs(data.y[row] - value)))[1] / (2 * Math.min(tau, 1 - tau));
  let fit = pass(data, tau, Math.max(widest, last ?? 0), {
    coordinates,
    effects,
    x: new Float64Array(coordinateCount(coordinates)),
  });
  while (fit.omega > (last ?? (LEAST_WIDTH * fit.sigma) / SHRINK)) {
    const before = fit.logLikelihood;
    fit = pass(data, tau, Math.max(last ?? 0, SHRINK * fit.omega), { ...fit, curvature: undefined });
    if (last === undefined && Math.abs(fit.logLikelihood / before - 1) < RELATIVE_CHANGE) break;
  }
  return fit;
}

export function refitSmoothed(data: MixedData, fit: SmoothedFit, subjects: ArrayLike<number>): SmoothedFit {
  return pass(selectSubjects(data, subjects), fit.tau, fit.omega, {
    ...fit,
    effects: submatrix(fit.effects, subjects, null),
  });
}

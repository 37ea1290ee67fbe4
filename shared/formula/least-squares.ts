/** Nonlinear least squares by the method of Levenberg (1944) and Marquardt (1963), through QR as in Moré (1978). */
import { zeros } from '../numeric/matrix';
import { type Box, clampToBox, isHeldAtBound } from '../numeric/newton';
import { solveUpper, triangularFactor } from '../numeric/qr';
import type { MeanFunction } from './curve';

/** Converged when a full Gauss-Newton step would remove less than this share of the sum of squares. */
const TOLERANCE = 1e-18;
/** When rounding stops all progress, this share will do: the estimates are then within 10⁻⁴√n standard errors. */
const STALLED_TOLERANCE = 1e-8;
/** Residuals below this share of the outcome's size are rounding error. */
const EXACT_FIT = 1e-13;
/** The slowest problem of the NIST collection, MGH10 from its far start, creeps along a valley for thousands. */
const MAX_STEPS = 2000;
const FIRST_DAMPING = 1e-3;
const DAMPING_RANGE = [1e-30, 1e20];
/** Column scales may shrink this much a step, so that one huge early derivative does not freeze its parameter. */
const SCALE_MEMORY = 0.5;

export interface CurveFitSettings extends Box {
  weights?: ArrayLike<number>;
  maxSteps?: number;
}

export interface CurveFit {
  estimate: Float64Array;
  /** Weighted. Infinite where the curve cannot be computed at the start. */
  sumOfSquares: number;
  converged: boolean;
  steps: number;
}

/** The step minimising |R·step − c|² + damping·|scale·step|², where r = [R c]; and the fall in the first term. */
function dampedStep(r: Float64Array, scale: Float64Array, damping: number) {
  const p = scale.length;
  const stacked = zeros(2 * p, p + 1);
  stacked.data.set(r.subarray(0, p * (p + 1)));
  for (let j = 0; j < p; j++) stacked.data[(p + j) * (p + 1) + j] = Math.sqrt(damping) * (scale[j] || 1);
  const factor = triangularFactor(stacked);
  const step = Float64Array.from(scale, (_, j) => factor.data[j * (p + 1) + p]);
  let promised = 0;
  for (let j = 0; j < p; j++) promised += step[j] ** 2;
  solveUpper(factor, step);
  for (let j = 0; j < p; j++) promised += damping * (scale[j] * step[j]) ** 2;
  return { step, promised };
}

export function fitLeastSquares(
  mean: MeanFunction,
  y: ArrayLike<number>,
  start: ArrayLike<number>,
  settings: CurveFitSettings = {},
): CurveFit {
  const { weights, maxSteps = MAX_STEPS } = settings;
  const { size: n, width: p } = mean;
  const residuals = new Float64Array(n);
  const jacobian = zeros(n, p);

  function squaresAt(theta: Float64Array, derivatives?: Float64Array): number {
    mean.evaluate(theta, 0, n, residuals, derivatives);
    let total = 0;
    for (let i = 0; i < n; i++) {
      residuals[i] = y[i] - residuals[i];
      total += (weights ? weights[i] : 1) * residuals[i] * residuals[i];
    }
    return Number.isNaN(total) ? Infinity : total;
  }

  /** [R c] of the linearised problem, without the parameters that press against a bound. */
  function factorAt(theta: Float64Array): Float64Array {
    squaresAt(theta, jacobian.data);
    for (let j = 0; j < p; j++) {
      if (theta[j] !== settings.lower?.[j] && theta[j] !== settings.upper?.[j]) continue;
      let ascent = 0;
      for (let i = 0; i < n; i++)
        ascent += (weights ? weights[i] : 1) * residuals[i] * jacobian.data[i * p + j];
      if (isHeldAtBound(settings, theta, j, ascent)) for (let i = 0; i < n; i++) jacobian.data[i * p + j] = 0;
    }
    return triangularFactor(jacobian, residuals, weights).data;
  }

  let estimate = clampToBox(Float64Array.from(start), settings);
  let sumOfSquares = squaresAt(estimate);
  let rounding = 0;
  for (let i = 0; i < n; i++) rounding += (weights ? weights[i] : 1) * (EXACT_FIT * y[i]) ** 2;
  const scale = new Float64Array(p);
  let damping = FIRST_DAMPING;
  let steps = 0;
  const finish = (converged: boolean) => ({ estimate, sumOfSquares, converged, steps });

  for (; steps < maxSteps && sumOfSquares < Infinity; steps++) {
    const r = factorAt(estimate);
    if (!r.every(Number.isFinite)) break;
    let removable = 0;
    for (let j = 0; j < p; j++) {
      let squares = 0;
      for (let l = 0; l <= j; l++) squares += r[l * (p + 1) + j] ** 2;
      scale[j] = Math.max(SCALE_MEMORY * scale[j], Math.sqrt(squares));
      removable += r[j * (p + 1) + p] ** 2;
    }
    if (removable <= TOLERANCE * sumOfSquares) return finish(true);
    // The damping follows the ratio of actual to promised gain (Nielsen 1999).
    for (let growth = 2; ; damping *= growth, growth *= 2) {
      if (damping > DAMPING_RANGE[1]) return finish(removable <= STALLED_TOLERANCE * sumOfSquares + rounding);
      const { step, promised } = dampedStep(r, scale, damping);
      for (let j = 0; j < p; j++) step[j] += estimate[j];
      const squares = squaresAt(clampToBox(step, settings));
      if (!(squares < sumOfSquares)) continue;
      const gain = (sumOfSquares - squares) / promised;
      damping = Math.max(DAMPING_RANGE[0], damping * Math.max(1 / 3, 1 - (2 * gain - 1) ** 3));
      [estimate, sumOfSquares] = [step, squares];
      break;
    }
  }
  return finish(false);
}

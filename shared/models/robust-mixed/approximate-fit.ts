/** Approximate maximum likelihood: the maximum of the summed subject likelihoods, with exact derivatives. */
import { CompiledCurve } from '../../formula/curve';
import { cholesky, choleskyInverse, choleskySolve } from '../../numeric/cholesky';
import { numericalGradient } from '../../numeric/differences';
import {
  type Matrix,
  dot,
  entry,
  matrixOf,
  multiply,
  rowOf,
  scaled,
  times,
  transpose,
  zeros,
} from '../../numeric/matrix';
import { type Objective, minimize } from '../../numeric/minimize';
import { sum } from '../../numeric/summaries';
import { type StartingPoint, covarianceEntries } from '../bayes-mixed/model';
import {
  type MixedData,
  fixedCount,
  meanEvaluator,
  mostRows,
  randomCount,
  subjectCount,
} from '../mixed/data';
import { FAMILIES, type FamilyName } from './families';
import { type RobustParameters, SubjectLikelihood } from './subject-likelihood';

/** Bounds on the log of a diagonal entry of D's factor, from its start, and on the unbounded shape. At them a variance is nil, or the tails are normal. */
const LOWEST_LOG_ROOT = -6;
const SHAPE_RANGE = 5;
/** In log-likelihood units: about a hundredth of a standard error. */
const TOLERANCE = 1e-4;

export interface ApproximateFit extends StartingPoint {
  shape: number[];
  logLikelihood: number;
  converged: boolean;
}

/** Derivatives of the log-likelihood by β, log σ² and the entries of D⁻¹. */
interface Slopes {
  beta: Float64Array;
  logScale: number;
  inverseD: Matrix;
}

/** W in a subject's rows, and ∂H_jk/∂β_m as `bend(j, k, m)`. */
function meanDerivatives({ mean, starts }: MixedData) {
  const [p, rows] = [fixedCount(mean), mostRows({ starts })];
  const pairs = (p * (p + 1)) / 2;
  const [values, w, second] = [
    new Float64Array(rows),
    new Float64Array(rows * p),
    new Float64Array(mean.kind === 'curve' ? rows * pairs : 0),
  ];
  const [compiled, evaluator] = [mean.kind === 'curve' && new CompiledCurve(mean.curve), meanEvaluator(mean)];
  const varying = mean.kind === 'curve' ? mean.random : [];
  return {
    w,
    varying,
    evaluate(i: number, beta: Float64Array, b: Float64Array) {
      if (!compiled) return evaluator(beta, b, starts[i], starts[i + 1], values, w);
      const theta = beta.slice();
      varying.forEach((j, k) => (theta[j] += b[k]));
      compiled.evaluate(theta, starts[i], starts[i + 1], values, w, second);
    },
    bend(j: number, k: number, m: number): number {
      if (!compiled) return 0;
      const high = Math.max(varying[k], m);
      return second[j * pairs + (high * (high + 1)) / 2 + Math.min(varying[k], m)];
    },
  };
}

/**
 * Adds one subject's slopes. The distance is differentiated with the mode held (it is a minimum). T = log|A|, with
 * A = H'H/σ² + D⁻¹, also moves with the mode: by −s'∂g/∂θ, for g = ½∂λ/∂b and s = (∂g/∂b)⁻¹ ∂T/∂b.
 */
function addSlopes(
  slopes: Slopes,
  likelihood: SubjectLikelihood,
  mean: ReturnType<typeof meanDerivatives>,
  rows: number,
  b: Float64Array,
  sigma2: number,
): void {
  const { residuals, h, factor, inverseD, kernel, distance } = likelihood;
  const [p, q] = [slopes.beta.length, b.length];
  const weight = Math.exp(kernel(rows + 2, distance) - kernel(rows, distance));
  const inverseA = choleskyInverse(factor);
  const [volume, bent] = [new Float64Array(p), zeros(q, p)];
  for (let j = 0; j < rows; j++) {
    for (let k = 0; k < q; k++) {
      let leverage = 0;
      for (let l = 0; l < q; l++) leverage += h[j * q + l] * inverseA.data[l * q + k];
      for (let m = 0; m < p; m++) {
        const bend = mean.bend(j, k, m);
        volume[m] += (2 * leverage * bend) / sigma2;
        bent.data[k * p + m] += (h[j * q + k] * mean.w[j * p + m] - residuals[j] * bend) / sigma2;
      }
    }
    for (let m = 0; m < p; m++) slopes.beta[m] += (weight * residuals[j] * mean.w[j * p + m]) / sigma2;
  }
  const s = b.map((_, k) => volume[mean.varying[k]] ?? 0);
  if (mean.varying.length > 0)
    choleskySolve(
      cholesky(matrixOf(q, q, (k, l) => entry(bent, k, mean.varying[l]) + entry(inverseD, k, l))) ?? factor,
      s,
    );
  for (let m = 0; m < p; m++) {
    slopes.beta[m] -= volume[m] / 2;
    for (let k = 0; k < q; k++) slopes.beta[m] += (s[k] * entry(bent, k, m)) / 2;
  }
  const pull = times(inverseD, b);
  slopes.logScale +=
    (weight * (distance - dot(b, pull)) - rows + q - dot(inverseA.data, inverseD.data) + dot(s, pull)) / 2;
  for (let k = 0; k < q; k++)
    for (let l = 0; l < q; l++)
      slopes.inverseD.data[k * q + l] +=
        ((s[k] * b[l] + s[l] * b[k]) / 2 - weight * b[k] * b[l] - entry(inverseA, k, l)) / 2;
}

/** The problem in coordinates that are free of units: all are 0 at the start, but for the shape. */
export function approximateProblem(
  data: MixedData,
  name: FamilyName,
  start: StartingPoint,
  covariance: Matrix,
) {
  const [family, n, p, q] = [
    FAMILIES[name],
    subjectCount(data),
    fixedCount(data.mean),
    randomCount(data.mean),
  ];
  const entries = covarianceEntries(q, false);
  const shapeAt = p + 1 + entries.length;
  const betaRoot = scaled(cholesky(covariance)!, Math.sqrt(n));
  const startRoot = cholesky(start.d)!;
  const [likelihood, mean] = [new SubjectLikelihood(data, name), meanDerivatives(data)];
  const best = { value: -Infinity, effects: start.effects };

  function parametersAt(x: Float64Array): RobustParameters {
    const relative = zeros(q, q);
    entries.forEach(
      ([k, l], a) => (relative.data[k * q + l] = k === l ? Math.exp(x[p + 1 + a]) : x[p + 1 + a]),
    );
    const beta = times(betaRoot, x).map((change, j) => start.beta[j] + change);
    return {
      beta,
      sigma2: start.scale * Math.exp(x[p]),
      root: multiply(startRoot, relative),
      shape: x.slice(shapeAt).map(family.bounded),
    };
  }

  const objective: Objective = (x, gradient) => {
    const parameters = parametersAt(x);
    const slopes = { beta: new Float64Array(p), logScale: 0, inverseD: zeros(q, q) };
    const [effects, distances] = [scaled(best.effects, 1), new Float64Array(n)];
    const rowsOf = (i: number) => data.starts[i + 1] - data.starts[i];
    likelihood.setParameters(parameters);
    let value = 0;
    for (let i = 0; i < n; i++) {
      value += likelihood.evaluate(i, rowOf(effects, i));
      if (!Number.isFinite(value)) return NaN;
      distances[i] = likelihood.distance;
      mean.evaluate(i, parameters.beta, rowOf(effects, i));
      addSlopes(slopes, likelihood, mean, rowsOf(i), rowOf(effects, i), parameters.sigma2);
    }
    if (value > best.value) Object.assign(best, { value, effects });
    // With S the slope by D⁻¹ apart from the term in log|D|, the slope by L is −2D⁻¹SD⁻¹L − nD⁻¹L.
    const inverseRoot = multiply(likelihood.inverseD, parameters.root);
    const throughInverse = multiply(multiply(likelihood.inverseD, slopes.inverseD), inverseRoot);
    const byRelative = multiply(
      transpose(startRoot),
      matrixOf(q, q, (k, l) => -2 * entry(throughInverse, k, l) - n * entry(inverseRoot, k, l)),
    );
    const byShape = numericalGradient((free) => {
      const kernel = family.logKernel(free.map(family.bounded));
      return sum(distances.map((distance, i) => kernel(rowsOf(i), distance)));
    }, x.slice(shapeAt));
    const byRoot = entries.map(
      ([k, l], a) => entry(byRelative, k, l) * (k === l ? Math.exp(x[p + 1 + a]) : 1),
    );
    gradient.set(
      [...times(transpose(betaRoot), slopes.beta), slopes.logScale, ...byRoot, ...byShape].map(
        (slope) => -slope,
      ),
    );
    return -value;
  };
  const x = Float64Array.from([...new Float64Array(shapeAt), ...family.start.map(family.free)]);
  return { objective, parametersAt, best, x, shapeAt };
}

/** @param covariance Of β in the normal fit that `start` comes from. It sets the scale of the search. */
export function fitApproximately(
  data: MixedData,
  name: FamilyName,
  start: StartingPoint,
  covariance: Matrix,
): ApproximateFit {
  const { objective, parametersAt, best, x, shapeAt } = approximateProblem(data, name, start, covariance);
  const [p, q] = [start.beta.length, start.d.rows];
  const lower = x.map((_, j) =>
    j >= shapeAt ? -SHAPE_RANGE : j > p && j <= p + q ? LOWEST_LOG_ROOT : -Infinity,
  );
  const upper = x.map((_, j) => (j >= shapeAt ? SHAPE_RANGE : Infinity));
  const curvature = matrixOf(x.length, x.length, (j, l) =>
    j !== l ? 0 : j < shapeAt ? subjectCount(data) : 2,
  );
  const minimum = minimize(objective, x, { lower, upper, curvature, tolerance: TOLERANCE, maxStep: 1 });
  const { beta, sigma2, root, shape } = parametersAt(minimum.x);
  const d = multiply(root, transpose(root));
  return {
    beta,
    scale: sigma2,
    d,
    effects: best.effects,
    shape: Array.from(shape),
    logLikelihood: -minimum.value,
    converged: minimum.converged,
  };
}

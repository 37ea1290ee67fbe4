/** Sums over subjects at given parameters: scores, the information about β, and the random effects. */
import { type Matrix, rowOf, times, zeros } from '../../numeric/matrix';
import type { Coordinates } from './coordinates';
import { subjectCount } from './data';
import type { Likelihood, Score } from './likelihood';
import type { MixedParameters } from './parameters';

export function clearScore(score: Score): Score {
  score.beta.fill(0);
  score.d.fill(0);
  score.logVariance = score.logDecay = score.shape = 0;
  return score;
}

/** Row i is ∂ℓ_i/∂θ at the coordinates' origin. */
export function subjectScores(likelihood: Likelihood, coordinates: Coordinates): Matrix {
  const { origin } = coordinates;
  const [parameters, gradient, score] = [
    coordinates.parameters(origin),
    coordinates.gradientAt(origin),
    likelihood.emptyScore(),
  ];
  const scores = zeros(subjectCount(likelihood.data), origin.length);
  for (let i = 0; i < scores.rows; i++) {
    likelihood.subject(i, parameters, clearScore(score));
    gradient(score, rowOf(scores, i));
  }
  return scores;
}

/** After `likelihood.subject(i)`: A'g, for a matrix A with a row for each row of the data. */
export function weightedSum(
  likelihood: Likelihood,
  i: number,
  { data, cols }: Matrix,
  out: Float64Array,
): Float64Array {
  const rows = likelihood.rows(i);
  out.fill(0);
  for (let j = 0; j < rows.length; j++)
    for (let a = 0; a < cols; a++) out[a] += data[rows[j] * cols + a] * likelihood.g[j];
  return out;
}

export interface Moments {
  logLikelihood: number;
  /** Row i is E(b_i | data) = DZ'g. */
  effects: Matrix;
  /** Σ X'PX, whose inverse is equation 13 of Matos, Castro and Lachos (2016). */
  fixedInformation: Matrix;
}

export function moments(likelihood: Likelihood, parameters: MixedParameters): Moments {
  const { x, z } = likelihood.data.mean;
  const [effects, fixedInformation, pull] = [
    zeros(subjectCount(likelihood.data), z.cols),
    zeros(x.cols, x.cols),
    new Float64Array(z.cols),
  ];
  let logLikelihood = 0;
  for (let i = 0; i < effects.rows; i++) {
    logLikelihood += likelihood.subject(i, parameters);
    likelihood.addWeightedSquare(i, x, fixedInformation.data);
    times(parameters.d, weightedSum(likelihood, i, z, pull), rowOf(effects, i));
  }
  return { logLikelihood, effects, fixedInformation };
}

/** Case deletion (Cook 1977; Cook and Weisberg 1982). Row i of `changes` is θ without unit i, minus θ̂. */
import type { Job, Task } from '../job';
import { cholesky, choleskySolve } from '../numeric/cholesky';
import { type Matrix, matrixOf, rowOf, scaled } from '../numeric/matrix';
import { type InfluenceModel, partitionInformation } from './model';

/** One Newton step from the full fit: −J⁻¹U_i. NaN where J is not positive definite. */
export function oneStepChanges({
  information,
  scores,
}: Pick<InfluenceModel, 'information' | 'scores'>): Matrix {
  const factor = cholesky(information);
  const changes = scaled(scores, factor ? -1 : NaN);
  for (let i = 0; factor && i < changes.rows; i++) choleskySolve(factor, rowOf(changes, i));
  return changes;
}

/** Exact changes from the model's warm refit, spread over the cores. A refit that fails (null) gives a row of NaN. */
export async function refittedChanges<Input>(
  job: Job,
  refit: Task<Input, Float64Array | null>,
  input: Input,
  units: number,
  estimate: Float64Array,
): Promise<Matrix> {
  const refits = await job.map(refit, input, units, 'Refitting without each in turn');
  return matrixOf(units, estimate.length, (i, j) => (refits[i]?.[j] ?? NaN) - estimate[j]);
}

/** Generalized Cook distance d'Jd or, for some parameters only, d'(V_11)⁻¹d with V = J⁻¹. */
export function cookDistances(
  changes: Matrix,
  information: Matrix,
  interest?: readonly number[],
): Float64Array {
  const distances = new Float64Array(changes.rows);
  const parts = partitionInformation(information, interest);
  if (!parts) return distances.fill(NaN);
  const { factor, order, skipped } = parts;
  const k = order.length;
  for (let i = 0; i < changes.rows; i++) {
    for (let j = skipped; j < k; j++) {
      let projection = 0;
      for (let l = j; l < k; l++) projection += factor.data[l * k + j] * changes.data[i * k + order[l]];
      distances[i] += projection * projection;
    }
  }
  return distances;
}

type Likely = Pick<InfluenceModel, 'estimate' | 'logLikelihood'>;

/** Gives 2[ℓ(θ̂) − ℓ(θ̂ + d_i)] for a row i of the changes; NaN outside the parameter space. It costs one likelihood. */
export function likelihoodDisplacement(model: Likely, changes: Matrix): (i: number) => number {
  const best = model.logLikelihood(model.estimate);
  return (i) => {
    const theta = rowOf(changes, i).map((change, j) => model.estimate[j] + change);
    const displacement = theta.every(Number.isFinite) ? 2 * (best - model.logLikelihood(theta)) : NaN;
    return Number.isFinite(displacement) ? displacement : NaN;
  };
}

export function likelihoodDisplacements(model: Likely, changes: Matrix): Float64Array {
  const displacement = likelihoodDisplacement(model, changes);
  return Float64Array.from({ length: changes.rows }, (_, i) => displacement(i));
}

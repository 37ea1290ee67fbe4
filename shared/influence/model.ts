/** What a likelihood model gives the influence engine. A "unit" is a case, or a subject with all its rows. */
import { cholesky } from '../numeric/cholesky';
import { type Matrix, submatrix } from '../numeric/matrix';

export interface InfluenceModel {
  estimate: Float64Array;
  /** Observed information J at the estimate. */
  information: Matrix;
  /** Row i is the score U_i of unit i. It is also Δ of the case-weight scheme. */
  scores: Matrix;
  /** Of all the data; not finite where θ is outside the parameter space. */
  logLikelihood(theta: Float64Array): number;
}

/**
 * J's Cholesky factor with the nuisance parameters first. Its trailing block is then the factor of the information
 * about the parameters of interest alone (the Schur complement). Null where J is not positive definite.
 */
export function partitionInformation(information: Matrix, interest?: readonly number[]) {
  const all = Array.from({ length: information.rows }, (_, j) => j);
  const nuisance = interest ? all.filter((j) => !interest.includes(j)) : [];
  const order = [...nuisance, ...(interest ?? all)];
  const factor = cholesky(submatrix(information, order, order));
  return factor && { factor, order, skipped: nuisance.length };
}

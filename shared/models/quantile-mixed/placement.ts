/**
 * Where each subject's nodes go. A Gaussian stand-in for the subject's likelihood makes them follow the posterior as the
 * parameters move, and it is matched to the posterior's own mean and covariance between searches.
 */
import { cholesky, choleskyInverse, choleskySolve } from '../../numeric/cholesky';
import { invert } from '../../numeric/decompositions';
import {
  type Matrix,
  add,
  entry,
  identity,
  matrixOf,
  multiply,
  rowOf,
  sandwich,
  submatrix,
  times,
  transpose,
  transposeTimes,
  zeros,
} from '../../numeric/matrix';
import { type MixedData, linearizeMean, rowsOfSubject } from '../mixed/data';

/** A censored row informs less than a measured one. Only the nodes' motion depends on how much. */
const CENSORED_WEIGHT = 0.3;

/** The stand-in's log is pull'u − ½u'Pu − u'C(β − beta). */
export interface Guide {
  beta: Float64Array;
  precision: Matrix;
  coupling: Matrix;
  pull: Float64Array;
  /** Lower triangular: turns the stand-in's spread into the posterior's. */
  correction: Matrix;
}

/** Nodes are centre + spread·x, in the standard normal z. The spread is lower triangular. */
export interface Placement {
  centre: Float64Array;
  spread: Matrix;
}

/** Of z. */
export interface Moments {
  mean: Float64Array;
  covariance?: Matrix;
}

function precisionFactor({ precision }: Pick<Guide, 'precision'>, loadings: Matrix): Matrix | null {
  return cholesky(add(sandwich(transpose(loadings), precision), identity(loadings.rows)));
}

function centreOf(guide: Guide, beta: Float64Array, loadings: Matrix, factor: Matrix): Float64Array {
  const shift = times(
    guide.coupling,
    beta.map((value, j) => value - guide.beta[j]),
  );
  return choleskySolve(
    factor,
    transposeTimes(
      loadings,
      guide.pull.map((value, k) => value - shift[k]),
    ),
  );
}

export function place(guide: Guide, beta: Float64Array, loadings: Matrix): Placement | null {
  const factor = precisionFactor(guide, loadings);
  const root = factor && cholesky(choleskyInverse(factor));
  return (
    root && { centre: centreOf(guide, beta, loadings, factor), spread: multiply(root, guide.correction) }
  );
}

/** ∂(weights'centre)/∂β. */
export function centreSlope(guide: Guide, loadings: Matrix, weights: Float64Array): Float64Array {
  const solved = choleskySolve(precisionFactor(guide, loadings)!, weights.slice());
  return transposeTimes(guide.coupling, times(loadings, solved)).map((value) => -value);
}

/** @param curvature Of a measured row's log-likelihood, on average. */
export function makeGuides(
  data: MixedData,
  beta: Float64Array,
  loadings: Matrix,
  curvature: number,
  moments: Moments[],
): Guide[] {
  const q = loadings.rows;
  const effects = zeros(moments.length, q);
  moments.forEach(({ mean }, i) => times(loadings, mean, rowOf(effects, i)));
  const { w, h } = linearizeMean(data, beta, effects);
  const inverse = invert(loadings)!;
  return moments.map(({ mean, covariance }, i) => {
    const rows = rowsOfSubject(data, i);
    const own = submatrix(h, rows, null);
    const weighted = matrixOf(
      q,
      rows.length,
      (k, j) => entry(own, j, k) * curvature * (data.sides[rows[j]] ? CENSORED_WEIGHT : 1),
    );
    const precision = multiply(weighted, own);
    const prior = transposeTimes(inverse, mean);
    const factor = precisionFactor({ precision }, loadings);
    const [guessed, found] = [
      factor && cholesky(choleskyInverse(factor)),
      covariance && cholesky(covariance),
    ];
    return {
      beta,
      precision,
      coupling: multiply(weighted, submatrix(w, rows, null)),
      pull: times(precision, rowOf(effects, i)).map((value, k) => value + prior[k]),
      correction: guessed && found ? multiply(invert(guessed)!, found) : identity(q),
    };
  });
}
